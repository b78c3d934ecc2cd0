//! Reads records through a set of columns.

use super::declared::Row;
use super::row_buffer::RowBuffer;
use super::{Extract, ScopedColumns};
use crate::cell::{Cell, Sink, detect};
use crate::error::{Error, Result};

/// Turns records into rows: first `load` a record, then `emit` each of its rows.
pub(crate) struct Reader<'a, T: ?Sized> {
    columns: ScopedColumns<'a, T>,
    /// There is no buffer when a style's cells can go to the sink as they come.
    buffer: Option<RowBuffer>,
    scratch: String,
}

impl<'a, T: ?Sized> Reader<'a, T> {
    pub(crate) fn new(columns: ScopedColumns<'a, T>) -> Self {
        let as_declared = columns.style.as_ref().is_some_and(|style| !style.expands)
            && columns.closures.is_empty()
            && !columns.detect_types
            && columns.order.iter().copied().eq(0..columns.all.len());
        let buffer = if as_declared {
            None
        } else {
            Some(RowBuffer::new(columns.all.len(), &columns.order, columns.ignore_unknown))
        };
        Self { columns, buffer, scratch: String::new() }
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
        if self.columns.order.is_empty() {
            return Err(Error::option("export the record", "there are no columns"));
        }
        buffer.clear();
        if let Some(style) = &self.columns.style {
            let mut row = Row { sink: buffer as &mut dyn Sink, scratch: &mut self.scratch };
            (style.extract)(record, style.index, &mut row);
        }
        for (slots, fill) in &self.columns.closures {
            buffer.slot = slots.start;
            // A closure with no columns still checks that its list or map is empty.
            if !slots.is_empty() && !buffer.wants(slots.len()) {
                continue;
            }
            if let Err(error) = fill(record, buffer) {
                return Err(match &self.columns.all[slots.clone()] {
                    [only] => only.blame(error),
                    _ => error,
                });
            }
        }
        Ok(buffer.row_count())
    }

    /// Gives one row of the loaded record to `sink`.
    ///
    /// In the columns that `once` marks, a value stands only on the first of its rows.
    pub(crate) fn emit(&mut self, record: &T, row: usize, once: &[bool], sink: &mut dyn Sink) {
        if let Some(buffer) = &self.buffer {
            for (column, &slot) in self.columns.order.iter().enumerate() {
                if once.get(column) == Some(&true) && buffer.is_repeat(row, slot) {
                    sink.cell(&Cell::Empty);
                    continue;
                }
                match buffer.get(row, slot) {
                    Cell::Text(text) if self.columns.detect_types => sink.cell(&detect(&text)),
                    cell => sink.cell(&cell),
                }
            }
        } else if let Some(style) = &self.columns.style {
            (style.extract)(record, style.index, &mut Row { sink, scratch: &mut self.scratch });
        }
    }

    /// All the rows of a record, as owned cells.
    pub(crate) fn rows(&mut self, record: &T) -> Result<Vec<Vec<Cell<'static>>>> {
        let mut rows = vec![Vec::new(); self.load(record)?];
        for (index, row) in rows.iter_mut().enumerate() {
            self.emit(record, index, &[], row);
        }
        Ok(rows)
    }
}

impl Sink for Vec<Cell<'static>> {
    fn cell(&mut self, cell: &Cell<'_>) {
        self.push(cell.clone().into_owned());
    }
}
