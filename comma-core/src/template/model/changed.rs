//! The cells of a sheet whose values have changed, each with the number of the last edit that did so.

use std::collections::BTreeMap;

use crate::spreadsheet::reference::CellRange;

/// How many of the latest ranges `extend` tries. One `append` marks only a few.
const RECENT_RANGES: usize = 8;

#[derive(Clone, Debug, Default)]
pub(crate) struct ChangedCells {
    /// By column, then by row.
    cells: BTreeMap<u32, BTreeMap<u32, u32>>,
    ranges: Vec<(CellRange, u32)>,
}

impl ChangedCells {
    pub(crate) fn add(&mut self, range: CellRange, edit: u32) {
        if range.area() == 1 {
            let known = self.cells.entry(range.left).or_default().entry(range.top).or_default();
            *known = edit.max(*known);
        } else {
            self.ranges.push((range, edit));
        }
    }

    /// As `add`, but joins the range to a recent one that ends right above it. That keeps the ranges
    /// few, however often a list is appended to.
    pub(crate) fn extend(&mut self, range: CellRange, edit: u32) {
        let is_continued = |(known, _): &&mut (CellRange, u32)| {
            (known.left, known.right) == (range.left, range.right)
                && (known.top..=known.bottom + 1).contains(&range.top)
        };
        match self.ranges.iter_mut().rev().take(RECENT_RANGES).find(is_continued) {
            Some(known) => *known = (known.0.union(range), edit),
            None => self.ranges.push((range, edit)),
        }
    }

    pub(super) fn has_after(&self, range: CellRange, edit: u32) -> bool {
        let columns = self.cells.range(range.left..=range.right);
        let mut cells = columns.flat_map(|(_, rows)| rows.range(range.top..=range.bottom));
        cells.any(|(_, &changed)| changed > edit)
            || self.ranges.iter().any(|&(other, changed)| changed > edit && other.overlaps(range))
    }

    /// Puts each cell and range where `place` says that it has come to stand.
    pub(crate) fn move_all(&mut self, place: impl Fn(CellRange) -> Option<CellRange>) {
        let Self { cells, ranges } = std::mem::take(self);
        self.ranges
            .extend(ranges.into_iter().filter_map(|(range, edit)| Some((place(range)?, edit))));
        for (column, rows) in cells {
            for (row, edit) in rows {
                if let Some(cell) = place(CellRange::cell(row, column)) {
                    self.add(cell, edit);
                }
            }
        }
    }
}
