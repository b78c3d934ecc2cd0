//! Stores copies of borrowed cells, without allocating for each text.

use std::ops::Range;

use super::{Cell, ToCell};

/// The cells of one record. Its vectors are reused from record to record.
#[derive(Default)]
pub(crate) struct CellStore {
    /// The text of all text cells, end to end.
    text: String,
    cells: Vec<StoredCell>,
}

enum StoredCell {
    /// A part of the store's `text`.
    Text(Range<usize>),
    Other(Cell<'static>),
}

impl CellStore {
    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.cells.clear();
    }

    /// Keeps a cell, and gives its index.
    #[inline]
    pub(crate) fn push(&mut self, cell: &Cell<'_>) -> usize {
        let value = match cell {
            Cell::Text(text) => {
                let start = self.text.len();
                self.text.push_str(text);
                StoredCell::Text(start..self.text.len())
            }
            other => StoredCell::Other(other.clone().into_owned()),
        };
        self.cells.push(value);
        self.cells.len() - 1
    }

    /// Replaces the cell at `index`.
    pub(crate) fn replace(&mut self, index: usize, cell: &Cell<'_>) {
        self.push(cell);
        self.cells.swap_remove(index);
    }

    /// The cells that are formulas, each with its index.
    pub(crate) fn formulas(&self) -> Vec<(usize, &super::Formula)> {
        let mut formulas = Vec::new();
        for (index, value) in self.cells.iter().enumerate() {
            if let StoredCell::Other(Cell::Formula(formula)) = value {
                formulas.push((index, &**formula));
            }
        }
        formulas
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Cell<'_> {
        match &self.cells[index] {
            StoredCell::Text(range) => Cell::from(&self.text[range.clone()]),
            StoredCell::Other(cell) => cell.to_cell(),
        }
    }
}
