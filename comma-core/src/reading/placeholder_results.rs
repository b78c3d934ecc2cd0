//! Finds the results that a library has stored for formulas which it could not calculate.
//!
//! Such a library writes 0 or empty text as a placeholder. A real result may be 0 or empty too. So
//! these count as placeholders only in a file that no spreadsheet program has calculated, and in a
//! column where no formula has any other result.

use std::collections::HashSet;

use super::{Row, Value};

/// The columns of a sheet in which some formula has a real result.
pub(super) struct CalculatedColumns(HashSet<usize>);

impl CalculatedColumns {
    /// `next_row` reads the sheet's next row, and says whether there was one.
    pub(super) fn find(mut next_row: impl FnMut(&mut Row) -> bool) -> Self {
        let mut columns = HashSet::new();
        let mut row = Row::default();
        while next_row(&mut row) {
            let has_result = |&column: &usize| {
                !may_be_placeholder(row.get(column)) && row.get(column) != Value::NoResult
            };
            columns.extend(row.formulas.iter().map(|formula| formula.column).filter(has_result));
        }
        Self(columns)
    }

    pub(super) fn drop_placeholders(&self, row: &mut Row) {
        for index in 0..row.formulas.len() {
            let column = row.formulas[index].column;
            if may_be_placeholder(row.get(column)) && !self.0.contains(&column) {
                row.set(column, Value::NoResult);
            }
        }
    }
}

pub(super) fn may_have_placeholder(row: &Row) -> bool {
    row.formulas.iter().any(|formula| may_be_placeholder(row.get(formula.column)))
}

fn may_be_placeholder(result: Value<&str>) -> bool {
    match result {
        Value::Serial(serial) => serial.days == 0.0,
        _ => result.number() == Some(0.0) || result.text() == Some(""),
    }
}
