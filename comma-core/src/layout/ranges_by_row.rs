//! Finds the ranges on each row without looking through all of them for every row.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::reference::CellRange;

pub(crate) struct RangesByRow {
    /// With their indices, and the topmost last.
    ahead: Vec<(usize, CellRange)>,
    open: BTreeMap<usize, CellRange>,
}

impl RangesByRow {
    pub(crate) fn new(ranges: impl Iterator<Item = CellRange>) -> Self {
        let mut ahead = Vec::from_iter(ranges.enumerate());
        ahead.sort_by_key(|(_, range)| Reverse(range.top));
        Self { ahead, open: BTreeMap::new() }
    }

    /// The ranges on `row`, by their indices. Rows must be asked for from the top down.
    pub(crate) fn at(&mut self, row: u32) -> &BTreeMap<usize, CellRange> {
        while let Some((index, range)) = self.ahead.pop_if(|(_, range)| range.top <= row) {
            self.open.insert(index, range);
        }
        self.open.retain(|_, range| range.bottom >= row);
        &self.open
    }
}
