//! Reads the fields of one record from its row.

use super::cursor::Cursor;
use super::declared::{Field, Fields, ReadStyle};
use super::spelling::Spelling;
use super::{CellError, ImportedCell};
use crate::columns::declared::width;
use crate::error::Result;
use crate::reading::Value;

pub(super) struct RowFields<'r> {
    cursor: &'r Cursor,
    /// The spelling of each slot.
    spellings: &'r [Spelling],
    /// Where the columns of the struct that is being read begin.
    first_slot: usize,
    /// Each cell that could not be read, by its slot.
    pub(super) errors: Vec<(usize, CellError)>,
}

impl<'r> RowFields<'r> {
    #[inline]
    pub(super) fn new(cursor: &'r Cursor, spellings: &'r [Spelling]) -> Self {
        Self { cursor, spellings, first_slot: 0, errors: Vec::new() }
    }

    /// The cell in a slot of the struct that is being read, if the file has that column.
    #[inline(always)]
    fn cell(&self, slot: usize) -> Option<ImportedCell<'r>> {
        let slot = self.first_slot + slot;
        Some(ImportedCell { value: self.cursor.value(slot)?, spelling: &self.spellings[slot] })
    }
}

impl Fields for RowFields<'_> {
    #[inline(always)]
    fn value<T>(
        &mut self,
        field: Field<T>,
        read: impl FnOnce(&ImportedCell<'_>) -> Result<T, CellError>,
    ) -> Option<T> {
        let slot = field.slot.map(|slot| self.first_slot + slot);
        let position = slot.and_then(|slot| *self.cursor.positions.get(slot)?);
        let (Some(slot), Some(position)) = (slot, position) else {
            return field.fallback.map(|fallback| fallback());
        };
        let spelling = &self.spellings[slot];
        // With two calls, the first is compiled for text alone.
        let outcome = match self.cursor.row.plain_text(position) {
            Some(text) => read(&ImportedCell { value: Value::Text(text), spelling }),
            None => read(&ImportedCell { value: self.cursor.row.get(position), spelling }),
        };
        outcome.map_err(|error| self.errors.push((slot, error))).ok()
    }

    #[inline]
    fn flattened<const NAME: u64, T: ReadStyle<NAME>>(&mut self, field: Field<T>) -> Option<T> {
        let has_column =
            |slot| (slot..slot + const { width(T::ENTRIES) }).any(|slot| self.cell(slot).is_some());
        let Some(slot) = field.slot.filter(|&slot| field.fallback.is_none() || has_column(slot))
        else {
            return field.fallback.map(|fallback| fallback());
        };
        self.first_slot += slot;
        let value = T::read(self);
        self.first_slot -= slot;
        value
    }

    fn are_empty(&self, width: usize) -> bool {
        (0..width).filter_map(|slot| self.cell(slot)).all(|cell| cell.is_empty())
    }
}
