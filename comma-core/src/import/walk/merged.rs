//! Gives a record the cells that it shares with the record above it.

use super::SheetRows;
use crate::base::error::Result;
use crate::import::problem;
use crate::reading::Value;

impl SheetRows {
    /// A name or a date that is merged over several rows holds for each of them. An amount may be
    /// that of each row or of all together, so the cells that it covers become problems.
    #[inline]
    pub(super) fn fill_merged_cells(&mut self) -> Result<()> {
        for &column in &self.sheet.read_columns {
            if !self.row.lacks(column) || self.row_above.lacks(column) {
                continue;
            }
            let is_merged = self.reader.is_merged(column, self.row_above.number, self.row.number);
            if is_merged.map_err(|error| problem::located(error, &self.sheet.name, 0))? {
                let above = self.row_above.get(column);
                self.row.set(column, if is_amount(above) { Value::MergedAmount } else { above });
            }
        }
        Ok(())
    }
}

/// A number with leading zeros, such as a postcode, is a name.
fn is_amount(value: Value<&str>) -> bool {
    match value {
        Value::Number(_) | Value::Duration(_) => true,
        Value::Serial(serial) => serial
            .to_cell()
            .is_none_or(|cell| matches!(cell, crate::values::cell::Cell::Duration(_))),
        _ => false,
    }
}
