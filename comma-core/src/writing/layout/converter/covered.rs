//! Notices the values that a merge hides.

use std::collections::HashMap;

use crate::spreadsheet::reference::CellRange;
use crate::values::cell::Cell;
use crate::writing::layout::{RangeIndex, Rules};

/// The merges of the open sheet, and the value that each of them shows.
#[derive(Default)]
pub(super) struct CoveredCells {
    merges: RangeIndex,
    /// No merge reaches down to this row.
    end: u32,
    shown: HashMap<usize, Cell<'static>>,
}

impl CoveredCells {
    pub(super) fn new(rules: &Rules) -> Self {
        let ranges = || rules.iter().filter(|rule| rule.is_merge()).map(|rule| rule.range);
        let end = ranges().map(|range| range.bottom + 1).max().unwrap_or(0);
        Self { merges: ranges().collect(), end, shown: HashMap::new() }
    }

    /// Whether a merge covers the cell, and shows another value in its place.
    #[inline]
    pub(super) fn hides(&mut self, row: u32, column: u32, cell: &Cell<'_>) -> bool {
        row < self.end && self.differs_from_corner(CellRange::cell(row, column), cell)
    }

    #[inline(never)]
    fn differs_from_corner(&mut self, at: CellRange, cell: &Cell<'_>) -> bool {
        let Some(&number) = self.merges.overlapping(at).first() else { return false };
        let merge = self.merges.ranges()[number];
        if (merge.top, merge.left) == (at.top, at.left) {
            self.shown.insert(number, cell.clone().into_owned());
            return false;
        }
        let is_blank = *cell == Cell::Empty || *cell == Cell::from("");
        !is_blank && self.shown.get(&number) != Some(cell)
    }
}
