//! Looks up the merged cells of a sheet: those merged down a column, and titles merged across.

use std::collections::{BTreeMap, BTreeSet};

/// A merged value stands in its merge's first column, so only that column is kept.
#[derive(Debug, Default)]
pub(super) struct MergeIndex {
    /// The number of each merge's last row, by its column and the number of its first row.
    last_rows: BTreeMap<(usize, u32), u32>,
    /// The column and the row at which a merge of several columns starts, in the first rows.
    titles: BTreeSet<(usize, u32)>,
}

/// No title stands lower than this.
const MAX_TITLE_ROW: u32 = 100;

impl MergeIndex {
    pub(super) fn add(&mut self, column: usize, first_row: u32, last_row: u32) {
        if last_row > first_row {
            self.last_rows.insert((column, first_row), last_row);
        }
    }

    /// Notes that the merge which starts at a cell has several columns.
    pub(super) fn add_across(&mut self, column: usize, row: u32) {
        if row <= MAX_TITLE_ROW {
            self.titles.insert((column, row));
        }
    }

    pub(super) fn is_across(&self, column: usize, row: u32) -> bool {
        self.titles.contains(&(column, row))
    }

    /// Adds a merge, and forgets the one above it, which a reader that streams has passed.
    pub(super) fn replace(&mut self, column: usize, first_row: u32, last_row: u32) {
        if let Some((above, _)) = self.last_from(column, first_row) {
            self.last_rows.remove(&(column, above));
        }
        self.add(column, first_row, last_row);
    }

    pub(super) fn count(&self) -> u64 {
        (self.last_rows.len() + self.titles.len()) as u64
    }

    /// Whether one merge has a column's cells in both rows.
    #[inline]
    pub(super) fn joins(&self, column: usize, upper_row: u32, lower_row: u32) -> bool {
        !self.last_rows.is_empty()
            && upper_row < lower_row
            && self.last_from(column, upper_row).is_some_and(|(_, last_row)| lower_row <= last_row)
    }

    /// The first and last row of the nearest merge in the column that starts at or above `row`.
    fn last_from(&self, column: usize, row: u32) -> Option<(u32, u32)> {
        let ((_, first_row), last_row) =
            self.last_rows.range((column, 0)..=(column, row)).next_back()?;
        Some((*first_row, *last_row))
    }
}
