//! Works out a total as a spreadsheet program will, so that its formula comes with its result.

use super::totals::{calls, is_subtotal, may_be_blank};
use super::value::{SheetValue, ValueKind};
use crate::records::description::Total;
use crate::values::cell::{Cell, Date, DateTime, Decimal, Duration, Formula, UNIX_SERIAL};

/// A sum of floats that tracks its rounding errors, and adds them back at the end (Neumaier's
/// method).
#[derive(Default)]
struct CompensatedSum {
    rounded: f64,
    lost: f64,
}

impl CompensatedSum {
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
pub(crate) struct RunningTotal {
    pub(crate) total: Total,
    /// How many cells are not empty.
    filled: u64,
    /// How many cells have a number, a date or a time.
    numbers: u64,
    sum: CompensatedSum,
    /// The smallest or largest number so far, and its cell.
    extreme: Option<(f64, Cell<'static>)>,
    /// The kind of value that the total shows as.
    kind: ValueKind,
    /// Whether there is a fraction that has no fixed number of decimals.
    has_float_fraction: bool,
    /// Whether a cell's value is known only to the spreadsheet program, as for a formula with no
    /// result.
    is_unknown: bool,
}

/// The error for a value that looks as if it counts, but that a sheet's total skips, such as the
/// text "12".
pub(crate) struct LeftOut;

impl RunningTotal {
    pub(crate) fn new(total: Total) -> Self {
        Self {
            total,
            filled: 0,
            numbers: 0,
            sum: CompensatedSum::default(),
            extreme: None,
            kind: ValueKind::Plain,
            has_float_fraction: false,
            is_unknown: false,
        }
    }

    /// Takes the column's next cell. `holds` says whether the file type has a given day.
    pub(crate) fn add(
        &mut self,
        cell: &Cell<'_>,
        holds: impl Fn(Date) -> bool,
    ) -> Result<(), LeftOut> {
        if let Cell::Formula(formula) = cell {
            return self.add_formula(formula, holds);
        }
        if *cell == Cell::Empty || *cell == Cell::from("") {
            return Ok(());
        }
        self.filled += 1;
        self.add_value(cell, holds)
    }

    fn add_formula(
        &mut self,
        formula: &Formula,
        holds: impl Fn(Date) -> bool,
    ) -> Result<(), LeftOut> {
        if is_subtotal(formula) {
            return Ok(());
        }
        // Whether `SUBTOTAL` passes over this function too depends on the program.
        self.is_unknown |= calls(formula, "AGGREGATE");
        self.filled += 1;
        let result = formula.result.as_deref().unwrap_or(&Cell::Empty);
        if self.total == Total::Count {
            // A count leaves out each formula that gives `""`.
            self.filled -= u64::from(*result == Cell::from(""));
            self.is_unknown |= *result == Cell::Empty && may_be_blank(formula);
            return Ok(());
        }
        match (result, SheetValue::typed(result, &holds)) {
            (Cell::Bool(_), _) => {
                // LibreOffice adds it, and Excel does not.
                self.is_unknown = true;
                Err(LeftOut)
            }
            (Cell::Text(_), _) => self.add_value(result, holds),
            // The program will calculate a number where the file has none.
            (Cell::Empty, _) | (_, None) => {
                self.is_unknown = true;
                Ok(())
            }
            (_, Some(_)) => self.add_value(result, holds),
        }
    }

    fn add_value(&mut self, cell: &Cell<'_>, holds: impl Fn(Date) -> bool) -> Result<(), LeftOut> {
        if self.total == Total::Count || is_remark(cell) {
            return Ok(());
        }
        let (value, kind) = SheetValue::typed(cell, holds).ok_or(LeftOut)?;
        let number = value.number(UNIX_SERIAL).ok_or(LeftOut)?;
        self.sum.add(number);
        self.numbers += 1;
        self.has_float_fraction |= kind == ValueKind::Number && number.fract() != 0.0;
        if kind.index() > self.kind.index() {
            self.kind = kind;
        }
        if self.is_new_extreme(number) {
            self.extreme = Some((number, cell.clone().into_owned()));
        }
        Ok(())
    }

    fn is_new_extreme(&self, number: f64) -> bool {
        match self.extreme {
            None => true,
            Some((smallest, _)) if self.total == Total::Min => number < smallest,
            Some((largest, _)) => number > largest,
        }
    }

    /// The result, if it is known. Its type gives the cell a fitting number format.
    pub(crate) fn result(self) -> Option<Cell<'static>> {
        let number = match self.total {
            _ if self.is_unknown => return None,
            Total::Count => return Some(Cell::Integer(self.filled.into())),
            Total::Min | Total::Max => return self.extreme.map(|(_, cell)| cell),
            Total::Sum => self.sum.get(),
            Total::Average => self.sum.get() / self.numbers as f64,
        };
        if !number.is_finite() {
            return None;
        }
        let typed = match self.kind {
            ValueKind::Duration { .. } | ValueKind::Time { .. } if number >= 0.0 => {
                Some(duration(number))
            }
            ValueKind::Date | ValueKind::DateTime { .. } if self.total == Total::Average => {
                date_time(number)
            }
            ValueKind::Places(places @ 1..)
                if self.total == Total::Sum && !self.has_float_fraction =>
            {
                Decimal::parse(&format!("{number:.*}", places.into())).map(Cell::Decimal)
            }
            _ => None,
        };
        // A result must not become text, as one beyond the limits of its type would.
        match typed {
            Some(cell) if SheetValue::typed(&cell, |_| true).is_some() => Some(cell),
            _ => Some(Cell::from_sheet_number(number)),
        }
    }
}

/// Whether the cell is text without a digit, such as "n/a", which a person would pass over too.
fn is_remark(cell: &Cell<'_>) -> bool {
    let text = match cell {
        Cell::Text(text) => text,
        Cell::Link(link) => link.shown(),
        _ => return false,
    };
    !text.contains(char::is_numeric)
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
