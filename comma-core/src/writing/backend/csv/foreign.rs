//! Writes into the user's own `csv::Writer`, which decides the dialect.

use std::io::Write;

use csv::StringRecord;

use super::guard::looks_like_formula;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::summary::Summary;
use crate::records::description::Description;
use crate::values::cell::{Cell, Sink};
use crate::writing::encoder::{Encoder, Speller, SpeltFrom};

pub(crate) struct ForeignCsv<'w, W: Write> {
    writer: &'w mut csv::Writer<W>,
    speller: Speller,
    field: String,
    row: StringRecord,
}

impl<'w, W: Write> ForeignCsv<'w, W> {
    pub(crate) fn new(writer: &'w mut csv::Writer<W>, description: Description) -> Result<Self> {
        let has_headers = description.headers && !description.columns.is_empty();
        let speller = Speller::new(description)?;
        let mut encoder = Self { writer, speller, field: String::new(), row: StringRecord::new() };
        if has_headers {
            for header in encoder.speller.headers() {
                encoder.cell(&header.into());
            }
            encoder.end_row()?;
        }
        Ok(encoder)
    }

    fn push_field(&mut self, cell: &Cell<'_>) -> Result<()> {
        let kind = self.speller.spell(&mut self.field, cell, b' ')?;
        if kind == SpeltFrom::Text && looks_like_formula(&self.field) {
            self.speller.guard(&mut self.field);
        }
        self.row.push_field(&self.field);
        Ok(())
    }
}

impl<W: Write> Sink for ForeignCsv<'_, W> {
    fn cell(&mut self, cell: &Cell<'_>) {
        let outcome = self.push_field(cell);
        self.speller.end_cell(outcome);
    }

    fn takes_ragged_rows(&self) -> bool {
        true
    }
}

impl<W: Write> Encoder for ForeignCsv<'_, W> {
    fn end_row(&mut self) -> Result<()> {
        self.speller.end_row()?;
        self.writer.write_byte_record(self.row.as_byte_record()).map_err(|error| {
            let kind = if error.is_io_error() { ErrorKind::Io } else { ErrorKind::InvalidOption };
            Error::caused_by(kind, "write the export", error)
        })?;
        self.row.clear();
        Ok(())
    }

    fn finish(&mut self) -> Result<Summary> {
        self.writer.flush().map_err(Error::io)?;
        Ok(self.speller.summary())
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        None
    }
}
