//! Reads records through a set of columns.

use super::declared::Row;
use super::row_buffer::RowBuffer;
use super::sources::Computed;
use super::{Extract, ScopedColumns, entries, list};
use crate::cell::{Cell, Sink, detect};
use crate::error::{Error, Result};

/// Turns records into rows: first `load` a record, then `emit` each of its rows.
pub(crate) struct Reader<'a, T: ?Sized> {
    columns: ScopedColumns<'a, T>,
    /// There is no buffer when a style's cells can go to the sink as they come.
    buffer: Option<RowBuffer>,
    /// The slots of the computed columns that are shown.
    computed_slots: Vec<usize>,
    /// Whether each shown column numbers the rows.
    numbers_rows: Vec<bool>,
    /// The index among the spreads of the list that ends each row.
    ragged_list: Option<usize>,
    row_number: i128,
    scratch: String,
}

impl<'a, T: ?Sized> Reader<'a, T> {
    pub(crate) fn new(columns: ScopedColumns<'a, T>) -> Self {
        let as_declared =
            columns.style.as_ref().is_some_and(|style| !entries::expands(style.entries))
                && columns.spreads.is_empty()
                && columns.computed.is_empty()
                && !columns.detect_types
                && columns.order.iter().copied().eq(0..columns.all.len());
        let mut wanted_slots = Vec::new();
        let mut computed_slots = Vec::new();
        let mut numbers_rows = Vec::new();
        for &slot in &columns.order {
            let computed = columns.computed.get(&slot);
            // A list keeps its rows even if the values of its items are replaced.
            if computed.is_none() || columns.all[slot].is_expanded {
                wanted_slots.push(slot);
            }
            if computed.is_some() {
                computed_slots.push(slot);
            }
            numbers_rows.push(matches!(computed, Some(Computed::RowNumber)));
        }
        computed_slots.sort_unstable();
        let buffer = if as_declared {
            None
        } else {
            Some(RowBuffer::new(columns.all.len(), &wanted_slots, columns.ignore_unknown))
        };
        Self {
            ragged_list: columns.ragged_list(),
            columns,
            buffer,
            computed_slots,
            numbers_rows,
            row_number: 0,
            scratch: String::new(),
        }
    }

    /// Gives the record's one row to a sink that `extract` was compiled for, and says whether it
    /// could. Columns that are shaped need `load` and `emit`.
    #[inline]
    pub(crate) fn emit_inlined<S>(
        &mut self,
        record: &T,
        extract: Extract<T, S>,
        sink: &mut S,
    ) -> bool {
        let (Some(style), None) = (&self.columns.style, &self.buffer) else { return false };
        extract(record, style.index, &mut Row { sink, scratch: &mut self.scratch });
        true
    }

    /// Prepares a record for `emit`, and says how many rows it has.
    pub(crate) fn load(&mut self, record: &T) -> Result<usize> {
        let Some(buffer) = &mut self.buffer else { return Ok(1) };
        let columns = &self.columns;
        if columns.order.is_empty() && self.ragged_list.is_none() {
            return Err(Error::option("export the record", "there are no columns"));
        }
        buffer.clear();
        if let Some(style) = &columns.style {
            (style.extract)(record, &mut Row { sink: buffer, scratch: &mut self.scratch });
        }
        for (index, spread) in columns.spreads.iter().enumerate() {
            buffer.slot = spread.slots.start;
            buffer.keeps_surplus = self.ragged_list == Some(index);
            // A list or map with no columns is still read, to check that it is empty.
            let is_read = buffer.keeps_surplus || spread.slots.is_empty();
            if !is_read && !buffer.wants(spread.slots.len()) {
                continue;
            }
            if let Err(error) = (spread.fill)(record, buffer) {
                return Err(match &columns.all[spread.slots.clone()] {
                    [only] => only.blame(error),
                    _ => error,
                });
            }
        }
        for &slot in &self.computed_slots {
            if let Computed::Value(compute) = &columns.computed[&slot] {
                let outcome = compute(record, &mut buffer.overwrite(slot));
                outcome.map_err(|error| columns.all[slot].blame(error))?;
            }
        }
        Ok(buffer.row_count())
    }

    /// Gives one row of the loaded record to `sink`.
    ///
    /// In the columns that `once` marks, a value stands only on the first of its rows.
    pub(crate) fn emit(
        &mut self,
        record: &T,
        row: usize,
        once: &[bool],
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let columns = &self.columns;
        let Some(buffer) = &self.buffer else {
            if let Some(style) = &columns.style {
                (style.extract)(record, &mut Row { sink, scratch: &mut self.scratch });
            }
            return Ok(());
        };
        self.row_number += 1;
        let mut slots = &columns.order[..];
        let mut surplus = &buffer.surplus[..];
        if let Some(index) = self.ragged_list {
            let list_slots = &columns.spreads[index].slots;
            if sink.takes_ragged_rows() {
                while let [before @ .., last] = slots
                    && list_slots.contains(last)
                    && !buffer.is_filled(*last)
                {
                    slots = before;
                }
            } else if surplus.is_empty() || columns.ignore_unknown {
                surplus = &[];
            } else {
                return Err(list::too_long(list_slots.len()));
            }
        }
        for (column, &slot) in slots.iter().enumerate() {
            if self.numbers_rows[column] {
                sink.cell(&Cell::Integer(self.row_number));
            } else if once.get(column) == Some(&true) && buffer.is_repeat(row, slot) {
                sink.cell(&Cell::Empty);
            } else {
                put(&buffer.get(row, slot), columns.detect_types, sink);
            }
        }
        for cell in surplus {
            put(cell, columns.detect_types, sink);
        }
        Ok(())
    }

    /// All the rows of a record, as owned cells.
    pub(crate) fn rows(&mut self, record: &T) -> Result<Vec<Vec<Cell<'static>>>> {
        let mut rows = vec![Vec::new(); self.load(record)?];
        for (index, row) in rows.iter_mut().enumerate() {
            self.emit(record, index, &[], row)?;
        }
        Ok(rows)
    }
}

fn put(cell: &Cell<'_>, detect_types: bool, sink: &mut dyn Sink) {
    match cell {
        Cell::Text(text) if detect_types => sink.cell(&detect(text)),
        _ => sink.cell(cell),
    }
}

impl Sink for Vec<Cell<'static>> {
    fn cell(&mut self, cell: &Cell<'_>) {
        self.push(cell.clone().into_owned());
    }
}
