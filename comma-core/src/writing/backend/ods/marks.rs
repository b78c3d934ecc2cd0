//! The rules that ODS repeats on each cell of their ranges: merges and drop-down lists.

use std::collections::{BTreeMap, BTreeSet};

use crate::spreadsheet::reference::CellRange;
use crate::writing::layout::RangeIndex;

#[derive(Clone, Copy)]
pub(super) enum Mark {
    Merge,
    /// The list's number, among those that the file declares.
    DropDown(usize),
}

/// What one cell's tag must say.
#[derive(Clone, Copy, Default)]
pub(super) struct CellMarks {
    pub(super) column: u32,
    pub(super) merge: Option<CellRange>,
    pub(super) drop_down: Option<usize>,
}

/// The marks of one sheet.
#[derive(Default)]
pub(super) struct SheetMarks {
    marks: Vec<Mark>,
    /// The range of each mark, under its position in `marks`.
    ranges: RangeIndex,
    /// The rows on which a range starts, and those right below the end of one.
    edges: BTreeSet<u32>,
}

impl SheetMarks {
    pub(super) fn push(&mut self, range: CellRange, mark: Mark) {
        self.marks.push(mark);
        self.ranges.push(range);
        self.edges.extend([range.top, range.bottom + 1]);
    }

    /// The cells of `row` that have a mark, from the left.
    pub(super) fn on_row(&self, row: u32) -> Vec<CellMarks> {
        let mut cells = BTreeMap::new();
        for number in self.ranges.on_row(row) {
            let range = self.ranges.ranges()[number];
            for column in range.left..=range.right {
                let cell =
                    cells.entry(column).or_insert(CellMarks { column, ..Default::default() });
                match self.marks[number] {
                    Mark::Merge => cell.merge = Some(range),
                    Mark::DropDown(list) => cell.drop_down = Some(list),
                }
            }
        }
        cells.into_values().collect()
    }

    /// The first row below `row` whose marks may differ from its own, or `u32::MAX`.
    pub(super) fn next_change(&self, row: u32) -> u32 {
        self.edges.range(row + 1..).next().copied().unwrap_or(u32::MAX)
    }

    /// The row below the last that has a mark, or 0.
    pub(super) fn end(&self) -> u32 {
        self.edges.last().copied().unwrap_or(0)
    }
}
