//! Gathers the cells of a record before its rows are given out, as lists, maps and `expand` need.

use std::ops::Range;

use super::declared::RowSink;
use super::formula_rows::FormulaRows;
use super::row_buffer::RowBuffer;
use super::slots::Slots;
use super::sources::Computed;
use super::{ScopedColumns, list};
use crate::base::error::{Error, Result};
use crate::values::cell::{Cell, Sink, detect};

/// What stands for a value that an earlier row has. A sheet leaves the cell blank, and does not take
/// it for a missing value, which may have a null text.
const LEFT_OUT: Cell<'static> = Cell::Text(std::borrow::Cow::Borrowed(""));

/// The rows of the current record, and what is known beforehand about filling them.
pub(super) struct Gathered {
    buffer: RowBuffer,
    /// The slots of the computed columns that are shown.
    computed_slots: Vec<usize>,
    /// Whether each shown column numbers the rows.
    numbers_rows: Vec<bool>,
    /// The list that ends each row: its index among the spreads, and its slots.
    ragged_list: Option<(usize, Range<usize>)>,
    row_number: i128,
    /// This is set if the record has formulas, and several rows.
    formula_rows: Option<FormulaRows>,
}

impl Gathered {
    pub(super) fn new<T: ?Sized>(columns: &ScopedColumns<'_, T>) -> Self {
        let mut wanted_slots = Vec::new();
        let mut computed_slots = Vec::new();
        let mut numbers_rows = Vec::new();
        for &slot in &columns.slots.order {
            let computed = columns.computed.get(slot);
            // A list keeps its rows even if the values of its items are replaced.
            if computed.is_none() || columns.slots.all[slot].is_expanded() {
                wanted_slots.push(slot);
            }
            if computed.is_some() {
                computed_slots.push(slot);
            }
            numbers_rows.push(matches!(computed, Some(Computed::RowNumber)));
        }
        computed_slots.sort_unstable();
        Self {
            buffer: RowBuffer::new(
                columns.slots.all.len(),
                &wanted_slots,
                columns.slots.ignore_unknown,
            ),
            computed_slots,
            numbers_rows,
            ragged_list: columns
                .ragged_list()
                .map(|index| (index, columns.spreads[index].slots.clone())),
            row_number: 0,
            formula_rows: None,
        }
    }

    /// Reads a record, and says how many rows it has.
    pub(super) fn load<T: ?Sized>(
        &mut self,
        record: &T,
        columns: &ScopedColumns<'_, T>,
        scratch: &mut String,
    ) -> Result<usize> {
        let buffer = &mut self.buffer;
        if columns.slots.order.is_empty() && self.ragged_list.is_none() {
            return Err(Error::option("export the record", "there are no columns"));
        }
        buffer.clear();
        if let Some(style) = &columns.style {
            (style.extract)(record, &mut RowSink::new(buffer, scratch));
        }
        self.add_others(record, columns)?;
        Ok(self.buffer.row_count())
    }

    /// Reads a record without its style, into one row whose other slots are not filled.
    #[cfg(any(feature = "xml", feature = "json"))]
    pub(super) fn load_others<T: ?Sized>(
        &mut self,
        record: &T,
        columns: &ScopedColumns<'_, T>,
    ) -> Result<&RowBuffer> {
        self.buffer.clear();
        self.add_others(record, columns)?;
        if let Some((_, list_slots)) = &self.ragged_list
            && !self.buffer.surplus.is_empty()
            && !columns.slots.ignore_unknown
        {
            return Err(list::too_long(list_slots.len()));
        }
        self.row_number += 1;
        for (&slot, &numbers_rows) in columns.slots.order.iter().zip(&self.numbers_rows) {
            if numbers_rows {
                self.buffer.overwrite(slot).cell(&Cell::Integer(self.row_number));
            }
        }
        Ok(&self.buffer)
    }

    /// Adds the values that no style has: those of lists, maps and closures.
    fn add_others<T: ?Sized>(&mut self, record: &T, columns: &ScopedColumns<'_, T>) -> Result<()> {
        let buffer = &mut self.buffer;
        for (index, spread) in columns.spreads.iter().enumerate() {
            buffer.slot = spread.slots.start;
            buffer.keeps_surplus = matches!(self.ragged_list, Some((list, _)) if list == index);
            // A list or map with no columns is still read, to check that it is empty.
            let is_read = buffer.keeps_surplus || spread.slots.is_empty();
            if !is_read && !buffer.wants(spread.slots.len()) {
                continue;
            }
            if let Err(error) = (spread.fill)(record, buffer) {
                return Err(match &columns.slots.all[spread.slots.clone()] {
                    [only] => only.blame(error),
                    _ => error,
                });
            }
        }
        for &slot in &self.computed_slots {
            if let Some(Computed::Value(compute)) = columns.computed.get(slot) {
                let list_depth =
                    columns.slots.all[slot].groups.iter().filter(|group| group.is_list).count();
                let outcome = if list_depth > 0 && buffer.is_filled(slot) {
                    compute(record, &mut buffer.overwrite_items(slot, list_depth))
                } else {
                    compute(record, &mut buffer.overwrite(slot))
                };
                outcome.map_err(|error| columns.slots.all[slot].blame(error))?;
            }
        }
        Ok(())
    }

    /// Gives one row of the loaded record to `sink`.
    pub(super) fn emit(
        &mut self,
        row: usize,
        columns: &Slots,
        once: &[bool],
        sink: &mut dyn Sink,
    ) -> Result<()> {
        if row == 0 {
            let is_expanded = self.buffer.row_count() > 1;
            self.formula_rows = is_expanded
                .then(|| FormulaRows::new(&self.buffer, columns, &self.numbers_rows))
                .flatten();
        }
        let buffer = &self.buffer;
        self.row_number += 1;
        let mut slots = &columns.order[..];
        let mut surplus = &buffer.surplus[..];
        if let Some((_, list_slots)) = &self.ragged_list {
            if sink.takes_ragged_rows() {
                while let [before @ .., last] = slots
                    && list_slots.contains(last)
                    && !buffer.is_filled(*last)
                {
                    slots = before;
                }
            } else if surplus.is_empty() || columns.ignore_unknown {
                surplus = &[];
            } else if !sink.takes_longer_rows() {
                return Err(list::too_long(list_slots.len()));
            }
        }
        let rows_up =
            self.formula_rows.as_ref().map(|formula_rows| formula_rows.rows_up(row, once));
        if let Some(rows_up) = &rows_up {
            sink.values_stand_above(rows_up);
        }
        for (column, &slot) in slots.iter().enumerate() {
            let stands_above = match &rows_up {
                Some(rows_up) => rows_up.get(column).is_some_and(|&distance| distance > 0),
                None => once.get(column) == Some(&true) && buffer.is_repeat(row, slot),
            };
            if self.numbers_rows[column] {
                sink.cell(&Cell::Integer(self.row_number));
            } else if stands_above {
                sink.cell(&LEFT_OUT);
            } else if let Some(formula_rows) = &self.formula_rows {
                put(&formula_rows.cell(buffer, row, slot), columns.detect_types, sink);
            } else {
                put(&buffer.get(row, slot), columns.detect_types, sink);
            }
        }
        for cell in surplus {
            put(cell, columns.detect_types, sink);
        }
        Ok(())
    }
}

fn put(cell: &Cell<'_>, detect_types: bool, sink: &mut dyn Sink) {
    match cell {
        Cell::Text(text) if detect_types => sink.cell(&detect(text)),
        _ => sink.cell(cell),
    }
}
