//! Works out a totals row, so that its formulas come with their results.

use super::value::{Kind, Value, excel_holds};
use crate::cell::{Cell, DateTime, Decimal, Duration, Formula, UNIX_SERIAL};
use crate::description::Total;
use crate::reference::CellRange;

/// `SUBTOTAL`, unlike `SUM`, follows the filter.
pub(crate) fn expression(total: Total, range: CellRange) -> String {
    let function = match total {
        Total::Average => 101,
        Total::Count => 103,
        Total::Max => 104,
        Total::Min => 105,
        Total::Sum => 109,
    };
    // A range even if it is one cell, so that it grows with its table.
    let (first, last) =
        (CellRange::cell(range.top, range.left), CellRange::cell(range.bottom, range.right));
    format!("SUBTOTAL({function},{first}:{last})")
}

/// One column of one sheet.
pub(super) struct RunningTotal {
    total: Total,
    filled: u64,
    numbers: u64,
    sum: f64,
    /// What rounding took from the sum (Neumaier's method).
    lost: f64,
    extreme: Option<(f64, Cell<'static>)>,
    kind: Kind,
    /// Only the spreadsheet program can tell what some cell is worth.
    unknown: bool,
}

impl RunningTotal {
    pub(super) fn new(total: Total) -> Self {
        let (sum, lost, kind) = (0.0, 0.0, Kind::Plain);
        Self { total, filled: 0, numbers: 0, sum, lost, extreme: None, kind, unknown: false }
    }

    pub(super) fn add(&mut self, cell: &Cell<'_>) {
        self.filled += u64::from(*cell != Cell::Empty && *cell != Cell::from(""));
        let cell = match cell {
            Cell::Formula(formula) => {
                self.unknown |= formula.result.is_none();
                formula.result.as_deref().unwrap_or(cell)
            }
            _ => cell,
        };
        let Some((value, kind)) = Value::typed(cell, |_| true) else { return };
        if let Value::Date(date) | Value::DateTime(date, _) = value {
            // It is text in XLSX and a date in ODS.
            self.unknown |= !excel_holds(date);
        }
        let Some(number) = value.number(UNIX_SERIAL) else { return };
        let sum = self.sum + number;
        let (large, small) =
            if self.sum.abs() >= number.abs() { (self.sum, number) } else { (number, self.sum) };
        self.lost += (large - sum) + small;
        self.sum = sum;
        self.numbers += 1;
        self.kind = if kind.index() > self.kind.index() { kind } else { self.kind };
        let beats =
            |best: f64| if self.total == Total::Min { number < best } else { number > best };
        if self.extreme.as_ref().is_none_or(|(best, _)| beats(*best)) {
            self.extreme = Some((number, cell.clone().into_owned()));
        }
    }

    /// The formula over `range`. The tally starts again, for the next sheet.
    pub(super) fn take_formula(&mut self, range: CellRange) -> Formula {
        let done = std::mem::replace(self, Self::new(self.total));
        let formula = Formula::new(expression(done.total, range));
        Formula { result: done.result().map(Box::new), ..formula }
    }

    /// Its type gives the cell a fitting number format.
    fn result(self) -> Option<Cell<'static>> {
        let number = match self.total {
            Total::Count => return Some(Cell::Integer(self.filled.into())),
            _ if self.unknown => return None,
            Total::Min | Total::Max => {
                return Some(self.extreme.map_or(Cell::Integer(0), |(_, cell)| cell));
            }
            Total::Sum => self.sum + self.lost,
            Total::Average => (self.sum + self.lost) / self.numbers as f64,
        };
        Some(match self.kind {
            _ if !number.is_finite() => return None,
            Kind::Duration(_) | Kind::Time(_) => {
                let microseconds = (number * 86_400e6).round() as u64;
                Cell::Duration(Duration::new(std::time::Duration::from_micros(microseconds)))
            }
            Kind::Date | Kind::DateTime(_) if self.total == Total::Average => {
                let milliseconds = ((number - UNIX_SERIAL as f64) * 86_400e3).round() as i64;
                let nanosecond = milliseconds.rem_euclid(1000) as u32 * 1_000_000;
                Cell::DateTime(DateTime::from_unix(milliseconds.div_euclid(1000), nanosecond)?)
            }
            Kind::Places(places @ 1..) if self.total == Total::Sum => {
                let exact = Decimal::parse(&format!("{number:.*}", places.into()));
                exact
                    .filter(|sum| sum.to_sheet_number().is_some())
                    .map_or(Cell::Float(number), Cell::Decimal)
            }
            _ => Cell::from_sheet_number(number),
        })
    }
}
