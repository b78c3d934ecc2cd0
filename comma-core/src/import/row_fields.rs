//! Reads the fields of one record from its row.

use super::declared::{Field, Fields, OtherColumns, ReadStyle};
use super::inputs::InputRule;
use super::spelling::Spelling;
use super::{CellError, FromCell, ImportedCell};
use crate::base::error::Result;
use crate::reading::{CommonValue, Row, Value};
use crate::records::columns::declared::width;

/// Where a field's cell is, and how it is written.
#[derive(Clone, Default)]
pub(super) struct Slot {
    /// The file's column, if it has one for the field.
    pub(super) position: Option<usize>,
    pub(super) spelling: Spelling,
    /// The column's header, if it goes into the map of `other_columns`.
    pub(super) other_header: Option<String>,
}

pub(super) struct RowFields<'r> {
    row: &'r Row,
    /// The slots from the first of the struct that is being read.
    slots: &'r [Slot],
    slot_count: usize,
    /// Each cell that could not be read, by its slot.
    pub(super) errors: Vec<(usize, CellError)>,
}

impl<'r> RowFields<'r> {
    #[inline]
    pub(super) fn new(row: &'r Row, slots: &'r [Slot]) -> Self {
        Self { row, slots, slot_count: slots.len(), errors: Vec::new() }
    }

    /// Notes each cell that breaks its column's rule, unless it has an error already.
    pub(super) fn check_inputs(&mut self, rules: &[InputRule]) {
        for rule in rules {
            if self.errors.iter().all(|(slot, _)| *slot != rule.slot) {
                self.read_any(rule.slot, |cell| rule.check(cell));
            }
        }
    }

    /// The cell in a slot of the struct that is being read, if the file has that column.
    #[inline(always)]
    fn cell(&self, slot: usize) -> Option<ImportedCell<'r>> {
        let Slot { position, spelling, .. } = self.slots.get(slot)?;
        Some(ImportedCell { value: self.row.get((*position)?), spelling })
    }

    #[inline(always)]
    fn read_cell<T>(
        &mut self,
        slot: usize,
        cell: &ImportedCell<'_>,
        read: impl FnOnce(&ImportedCell<'_>) -> Result<T, CellError>,
    ) -> Option<T> {
        read(cell).map_err(|error| self.note_error(slot, error)).ok()
    }

    /// Keeps the code for the rarer kinds of cell out of the function that reads a record.
    #[inline(never)]
    fn read_any<T>(
        &mut self,
        slot: usize,
        read: impl FnOnce(&ImportedCell<'_>) -> Result<T, CellError>,
    ) -> Option<T> {
        self.read_cell(slot, &self.cell(slot)?, read)
    }

    #[cold]
    fn note_error(&mut self, slot: usize, error: CellError) {
        self.errors.push((self.slot_count - self.slots.len() + slot, error));
    }
}

impl Fields for RowFields<'_> {
    #[inline(always)]
    fn value<T>(
        &mut self,
        field: Field<T>,
        read: impl FnOnce(&ImportedCell<'_>) -> Result<T, CellError>,
    ) -> Option<T> {
        let found = field.slot.and_then(|slot| self.slots.get(slot));
        let (Some(slot), Some(&Slot { position: Some(position), ref spelling, .. })) =
            (field.slot, found)
        else {
            return field.fallback.map(|fallback| fallback());
        };
        // Each call of `read_cell` is compiled for its kind of cell alone.
        let cell = |value| ImportedCell { value, spelling };
        match self.row.common_value(position) {
            CommonValue::Text(text) => self.read_cell(slot, &cell(Value::Text(text)), read),
            CommonValue::Number(number) => self.read_cell(slot, &cell(Value::Number(number)), read),
            CommonValue::Empty | CommonValue::Other => self.read_any(slot, read),
        }
    }

    #[inline(always)]
    fn plain<T: FromCell>(&mut self, field: Field<T>) -> Option<T> {
        // For a type that takes no integer, the compiler drops all of this.
        if let Some(Slot { position: Some(position), spelling, .. }) =
            self.slots.get(field.slot.unwrap_or(usize::MAX))
            && spelling.notation.null_text.is_none()
            && let Some(value) = self.row.short_integer(*position).and_then(T::__from_integer)
        {
            return Some(value);
        }
        self.value(
            field,
            #[inline(always)]
            |cell| T::from_cell(cell),
        )
    }

    #[inline]
    fn flattened<const NAME: u64, T: ReadStyle<NAME>>(&mut self, field: Field<T>) -> Option<T> {
        let has_column =
            |slot| (slot..slot + const { width(T::ENTRIES) }).any(|slot| self.cell(slot).is_some());
        let Some(slot) = field.slot.filter(|&slot| field.fallback.is_none() || has_column(slot))
        else {
            return field.fallback.map(|fallback| fallback());
        };
        let outer = self.slots;
        self.slots = &outer[slot.min(outer.len())..];
        let value = T::read(self);
        self.slots = outer;
        value
    }

    fn others<M: OtherColumns>(&mut self) -> Option<M> {
        let error_count = self.errors.len();
        let mut entries = Vec::new();
        for (index, slot) in self.slots.iter().enumerate() {
            if let Some(header) = &slot.other_header
                && self.cell(index).is_some_and(|cell| !cell.is_empty() || M::Value::__ACCEPTS.none)
                && let Some(value) = self.read_any(index, M::Value::from_cell)
            {
                entries.push((header.clone(), value));
            }
        }
        (self.errors.len() == error_count).then(|| M::from_entries(entries))
    }

    fn are_empty(&self, width: usize) -> bool {
        (0..width).filter_map(|slot| self.cell(slot)).all(|cell| cell.is_empty())
    }
}
