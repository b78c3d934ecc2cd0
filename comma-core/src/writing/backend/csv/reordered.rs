//! Writes an export's columns in the order that a file has them in.

use super::CsvEncoder;
use crate::base::error::Result;
use crate::base::summary::Summary;
use crate::values::cell::{Cell, Sink};
use crate::writing::encoder::Encoder;

/// An encoder that holds each row until it is whole, and then passes it on in another order.
pub(super) struct Reordered {
    encoder: CsvEncoder,
    /// For each of the file's columns, the index of the export's.
    order: Vec<usize>,
    row: Vec<Cell<'static>>,
}

impl Reordered {
    pub(super) fn new(encoder: CsvEncoder, order: Vec<usize>) -> Self {
        Self { encoder, order, row: Vec::new() }
    }
}

impl Sink for Reordered {
    fn cell(&mut self, cell: &Cell<'_>) {
        self.row.push(cell.clone().into_owned());
    }
}

impl Encoder for Reordered {
    fn end_row(&mut self) -> Result<()> {
        self.encoder.begin_row()?;
        // A column that only the file has stays empty.
        self.row.resize(self.order.len(), Cell::Empty);
        for &index in &self.order {
            self.encoder.cell(&self.row[index]);
        }
        self.row.clear();
        self.encoder.end_row()
    }

    fn finish(&mut self) -> Result<Summary> {
        self.encoder.finish()
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        self.encoder.output()
    }
}
