//! Holds the cells of one record, so that they can be reordered and repeated.

use std::ops::Range;

use crate::values::cell::{Cell, CellStore, Sink};

/// The rows of one record. Its vectors are reused from record to record.
///
/// A record starts as one row, with a slot for each column. Each further child of an expanded
/// column copies the rows that its parent had, and then writes over the children's slots.
#[derive(Default)]
pub(super) struct RowBuffer {
    /// Whether the value that a style, list or map has for each slot is needed.
    wanted: Vec<bool>,
    /// The slot of the next cell.
    pub(super) slot: usize,
    pub(super) ignore_unknown: bool,
    /// Whether the list that is being read is ragged.
    pub(super) keeps_surplus: bool,
    /// The values of a ragged list that come after its last column.
    pub(super) surplus: Vec<Cell<'static>>,
    cells: CellStore,
    /// For each of `cells`, the first row that has it.
    first_rows: Vec<usize>,
    /// For each of `cells`, how many lists it is in an item of. The blanks of an empty list lack one.
    depths: Vec<usize>,
    /// Row after row, each slot's index into `cells`.
    rows: Vec<Option<usize>>,
    /// The next cell goes into every row from this index of `rows` on.
    scope: usize,
    /// The expanded columns that are being filled, the innermost last.
    parents: Vec<Parent>,
}

/// Where the children of an expanded column began.
struct Parent {
    /// The first slot of a child.
    slot: usize,
    /// The part of the buffer's `rows` that each further child copies.
    rows: Range<usize>,
}

impl RowBuffer {
    pub(super) fn new(slots: usize, wanted_slots: &[usize], ignore_unknown: bool) -> Self {
        let mut wanted = vec![false; slots];
        for &slot in wanted_slots {
            wanted[slot] = true;
        }
        Self { wanted, ignore_unknown, ..Self::default() }
    }

    pub(super) fn clear(&mut self) {
        self.surplus.clear();
        self.cells.clear();
        self.first_rows.clear();
        self.depths.clear();
        self.rows.clear();
        self.rows.resize(self.wanted.len(), None);
        self.slot = 0;
        self.scope = 0;
    }

    pub(super) fn row_count(&self) -> usize {
        // A ragged list may have no columns at all.
        self.rows.len().checked_div(self.wanted.len()).unwrap_or(1)
    }

    pub(super) fn is_filled(&self, slot: usize) -> bool {
        self.rows[slot].is_some()
    }

    /// Whether the cell only repeats a value that an earlier row has.
    pub(super) fn is_repeat(&self, row: usize, slot: usize) -> bool {
        self.rows[row * self.wanted.len() + slot].is_some_and(|index| self.first_rows[index] < row)
    }

    /// The number of the cell's value. Cells that repeat a value have the same.
    pub(super) fn value_number(&self, row: usize, slot: usize) -> Option<usize> {
        self.rows[row * self.wanted.len() + slot]
    }

    /// The values that are formulas, each with its number.
    pub(super) fn formulas(&self) -> Vec<(usize, &crate::values::cell::Formula)> {
        self.cells.formulas()
    }

    pub(super) fn get(&self, row: usize, slot: usize) -> Cell<'_> {
        let Some(index) = self.rows[row * self.wanted.len() + slot] else { return Cell::Empty };
        self.cells.get(index)
    }

    /// A sink whose cell takes this slot in every row, in place of any value that is there.
    pub(super) fn overwrite(&mut self, slot: usize) -> impl Sink {
        self.slot = slot;
        Overwrite(self)
    }

    fn store(&mut self, cell: &Cell<'_>) {
        let stored = self.cells.push(cell);
        for index in (self.scope + self.slot..self.rows.len()).step_by(self.wanted.len()) {
            self.rows[index] = Some(stored);
        }
        self.slot += 1;
        self.first_rows.push(self.scope / self.wanted.len());
        self.depths.push(self.parents.len());
    }

    /// A sink whose one cell takes the place of each item's own, in a slot so many lists deep.
    pub(super) fn overwrite_items(&mut self, slot: usize, depth: usize) -> impl Sink {
        OverwriteItems { buffer: self, slot, depth }
    }
}

struct OverwriteItems<'b> {
    buffer: &'b mut RowBuffer,
    slot: usize,
    depth: usize,
}

impl Sink for OverwriteItems<'_> {
    fn cell(&mut self, cell: &Cell<'_>) {
        let RowBuffer { rows, cells, depths, wanted, .. } = self.buffer;
        for &index in rows[self.slot..].iter().step_by(wanted.len()).flatten() {
            if depths[index] == self.depth {
                cells.replace(index, cell);
            }
        }
    }
}

struct Overwrite<'b>(&'b mut RowBuffer);

impl Sink for Overwrite<'_> {
    fn cell(&mut self, cell: &Cell<'_>) {
        self.0.store(cell);
    }
}

impl Sink for RowBuffer {
    fn cell(&mut self, cell: &Cell<'_>) {
        if self.wants(1) {
            self.store(cell);
        }
    }

    fn wants(&mut self, width: usize) -> bool {
        let wanted = self.wanted[self.slot..self.slot + width].contains(&true);
        if !wanted {
            self.slot += width;
        }
        wanted
    }

    fn begin_children(&mut self) {
        self.parents.push(Parent { slot: self.slot, rows: self.scope..self.rows.len() });
    }

    fn next_child(&mut self) {
        if let Some(parent) = self.parents.last() {
            self.slot = parent.slot;
            self.scope = self.rows.len();
            self.rows.extend_from_within(parent.rows.clone());
        }
    }

    fn end_children(&mut self) {
        if let Some(parent) = self.parents.pop() {
            self.scope = parent.rows.start;
        }
    }
}
