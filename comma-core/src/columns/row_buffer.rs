//! Holds the cells of one record, so that they can be reordered and repeated.

use std::ops::Range;

use crate::cell::{Cell, Sink, ToCell};

/// Its buffers are reused from record to record.
#[derive(Default)]
pub(super) struct RowBuffer {
    /// By slot.
    wanted: Vec<bool>,
    /// The slot of the next cell.
    pub(super) slot: usize,
    pub(super) ignore_unknown: bool,
    text: String,
    values: Vec<Value>,
    /// Row after row, for each slot, an index into `values`.
    rows: Vec<Option<usize>>,
    /// A cell goes into every row from this index of `rows` on.
    scope: usize,
    parents: Vec<Parent>,
}

enum Value {
    Text(Range<usize>),
    Other(Cell<'static>),
}

/// Where the children of an expanded column began.
struct Parent {
    slot: usize,
    rows: Range<usize>,
}

impl RowBuffer {
    pub(super) fn new(slots: usize, shown: &[usize], ignore_unknown: bool) -> Self {
        let mut wanted = vec![false; slots];
        shown.iter().for_each(|&slot| wanted[slot] = true);
        Self { wanted, ignore_unknown, ..Self::default() }
    }

    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.values.clear();
        self.rows.clear();
        self.rows.resize(self.wanted.len(), None);
        (self.slot, self.scope) = (0, 0);
    }

    pub(super) fn row_count(&self) -> usize {
        self.rows.len() / self.wanted.len()
    }

    pub(super) fn is_filled(&self, slot: usize) -> bool {
        self.rows[slot].is_some()
    }

    pub(super) fn get(&self, row: usize, slot: usize) -> Cell<'_> {
        match self.rows[row * self.wanted.len() + slot].map(|index| &self.values[index]) {
            Some(Value::Text(range)) => Cell::from(&self.text[range.clone()]),
            Some(Value::Other(cell)) => cell.to_cell(),
            None => Cell::Empty,
        }
    }
}

impl Sink for RowBuffer {
    fn cell(&mut self, cell: &Cell<'_>) {
        if !self.wants(1) {
            return;
        }
        for index in (self.scope + self.slot..self.rows.len()).step_by(self.wanted.len()) {
            self.rows[index] = Some(self.values.len());
        }
        self.slot += 1;
        self.values.push(match cell {
            Cell::Text(text) => {
                self.text.push_str(text);
                Value::Text(self.text.len() - text.len()..self.text.len())
            }
            other => Value::Other(other.clone().into_owned()),
        });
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
            (self.slot, self.scope) = (parent.slot, self.rows.len());
            self.rows.extend_from_within(parent.rows.clone());
        }
    }

    fn end_children(&mut self) {
        if let Some(parent) = self.parents.pop() {
            self.scope = parent.rows.start;
        }
    }
}
