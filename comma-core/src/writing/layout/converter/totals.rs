//! Adds up the columns that have a total, so that each total's formula is stored with its result.

use std::collections::BTreeMap;

use crate::records::description::Total;
use crate::values::cell::{Cell, Date};
use crate::writing::layout::cells::running_total::{LeftOut, RunningTotal};

/// The total so far of each column, since the last formula that ended one.
#[derive(Default)]
pub(super) struct ColumnTotals(BTreeMap<u32, RunningTotal>);

impl ColumnTotals {
    /// Adds the column's next cell. `holds` says whether the file type has a given day.
    #[inline]
    pub(super) fn add(
        &mut self,
        column: u32,
        total: Total,
        cell: &Cell<'_>,
        holds: impl Fn(Date) -> bool,
    ) -> Result<(), LeftOut> {
        self.0.entry(column).or_insert_with(|| RunningTotal::new(total)).add(cell, holds)
    }

    /// Ends the column's total. Its next cell starts another.
    pub(super) fn take(&mut self, column: u32, total: Total) -> RunningTotal {
        self.0.remove(&column).unwrap_or_else(|| RunningTotal::new(total))
    }
}
