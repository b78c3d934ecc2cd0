//! Works out a totals row, so that its formulas come with their results.

use super::value::{Value, ValueKind, excel_holds};
use crate::cell::{Cell, DateTime, Decimal, Duration, Formula, UNIX_SERIAL};
use crate::description::Total;
use crate::reference::CellRange;

/// The formula for a total over `range`. It uses `SUBTOTAL`, which unlike `SUM` follows the filter.
pub(crate) fn expression(total: Total, range: CellRange) -> String {
    let function = match total {
        Total::Average => 101,
        Total::Count => 103,
        Total::Max => 104,
        Total::Min => 105,
        Total::Sum => 109,
    };
    // It names two corners even if they are one cell, so that it grows with its table.
    let first = CellRange::cell(range.top, range.left);
    let last = CellRange::cell(range.bottom, range.right);
    format!("SUBTOTAL({function},{first}:{last})")
}

/// A sum that keeps what rounding takes from it (Neumaier's method).
#[derive(Default)]
struct Sum {
    rounded: f64,
    lost: f64,
}

impl Sum {
    fn add(&mut self, number: f64) {
        let sum = self.rounded + number;
        // It is the smaller of the two that loses digits.
        if self.rounded.abs() >= number.abs() {
            self.lost += (self.rounded - sum) + number;
        } else {
            self.lost += (number - sum) + self.rounded;
        }
        self.rounded = sum;
    }

    fn get(&self) -> f64 {
        self.rounded + self.lost
    }
}

/// The total of one column on one sheet, as far as it is written.
pub(super) struct RunningTotal {
    total: Total,
    /// How many cells are not empty.
    filled: u64,
    /// How many cells have a number, a date or a time.
    numbers: u64,
    sum: Sum,
    /// The smallest or largest number so far, and its cell.
    extreme: Option<(f64, Cell<'static>)>,
    /// The kind of value that the total shows as.
    kind: ValueKind,
    /// Whether there is a cell whose worth only the spreadsheet program can tell.
    is_unknown: bool,
}

impl RunningTotal {
    pub(super) fn new(total: Total) -> Self {
        Self {
            total,
            filled: 0,
            numbers: 0,
            sum: Sum::default(),
            extreme: None,
            kind: ValueKind::Plain,
            is_unknown: false,
        }
    }

    pub(super) fn add(&mut self, mut cell: &Cell<'_>) {
        if *cell != Cell::Empty && *cell != Cell::from("") {
            self.filled += 1;
        }
        if let Cell::Formula(formula) = cell {
            let Some(result) = formula.result.as_deref() else {
                self.is_unknown = true;
                return;
            };
            cell = result;
        }
        let Some((value, kind)) = Value::typed(cell, |_| true) else { return };
        if let Value::Date(date) | Value::DateTime(date, _) = value
            && !excel_holds(date)
        {
            // It is text in XLSX and a date in ODS.
            self.is_unknown = true;
        }
        let Some(number) = value.number(UNIX_SERIAL) else { return };
        self.sum.add(number);
        self.numbers += 1;
        if kind.index() > self.kind.index() {
            self.kind = kind;
        }
        if self.is_new_extreme(number) {
            self.extreme = Some((number, cell.clone().into_owned()));
        }
    }

    fn is_new_extreme(&self, number: f64) -> bool {
        match self.extreme {
            None => true,
            Some((smallest, _)) if self.total == Total::Min => number < smallest,
            Some((largest, _)) => number > largest,
        }
    }

    /// The formula over `range`. The total starts again, for the next sheet.
    pub(super) fn take_formula(&mut self, range: CellRange) -> Formula {
        let done = std::mem::replace(self, Self::new(self.total));
        let formula = Formula::new(expression(done.total, range));
        Formula { result: done.result().map(Box::new), ..formula }
    }

    /// The result, if it is known. Its type gives the cell a fitting number format.
    fn result(self) -> Option<Cell<'static>> {
        let number = match self.total {
            Total::Count => return Some(Cell::Integer(self.filled.into())),
            _ if self.is_unknown => return None,
            Total::Min | Total::Max => {
                return Some(self.extreme.map_or(Cell::Integer(0), |(_, cell)| cell));
            }
            Total::Sum => self.sum.get(),
            Total::Average => self.sum.get() / self.numbers as f64,
        };
        if !number.is_finite() {
            return None;
        }
        match self.kind {
            ValueKind::Duration { .. } | ValueKind::Time { .. } => Some(duration(number)),
            ValueKind::Date | ValueKind::DateTime { .. } if self.total == Total::Average => {
                date_time(number)
            }
            ValueKind::Places(places @ 1..) if self.total == Total::Sum => {
                Some(decimal(number, places))
            }
            _ => Some(Cell::from_sheet_number(number)),
        }
    }
}

fn duration(days: f64) -> Cell<'static> {
    let microseconds = (days * 86_400e6).round() as u64;
    Cell::Duration(Duration::new(std::time::Duration::from_micros(microseconds)))
}

fn date_time(serial: f64) -> Option<Cell<'static>> {
    let milliseconds = ((serial - UNIX_SERIAL as f64) * 86_400e3).round() as i64;
    let nanosecond = milliseconds.rem_euclid(1000) as u32 * 1_000_000;
    DateTime::from_unix(milliseconds.div_euclid(1000), nanosecond).map(Cell::DateTime)
}

/// The number with exactly so many decimals, if a sheet can hold them all.
fn decimal(number: f64, places: u8) -> Cell<'static> {
    match Decimal::parse(&format!("{number:.*}", places.into())) {
        Some(exact) if exact.to_sheet_number().is_some() => Cell::Decimal(exact),
        _ => Cell::Float(number),
    }
}
