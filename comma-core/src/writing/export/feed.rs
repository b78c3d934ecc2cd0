//! Drives records through an encoder. Every way to export ends up here.

use std::io::Write;
use std::ops::ControlFlow;
use std::task::{Context, Poll, Waker};

use super::Records;
use crate::base::error::{BoxError, Error, ErrorKind, Result};
use crate::base::summary::Summary;
use crate::records::columns::{Extract, Holds, Reader};
use crate::records::description::RecordSettings;
use crate::spreadsheet::format::CellFormat;
use crate::writing::backend::csv::CsvEncoder;
use crate::writing::encoder::Encoder;

/// Bytes are written in pieces of this size, so that a writer needs no buffer of its own.
pub(crate) const WRITE_BYTES: usize = 64 * 1024;

type Chooser<'a, T, V> = Box<dyn FnMut(&T) -> V + Send + 'a>;
type FormatChooser<'a, T> = Chooser<'a, T, Option<CellFormat>>;

/// A feed gives records to an encoder, calls the export's closures on them, and counts them.
pub(crate) struct Feed<'a, T: ?Sized> {
    reader: Reader<'a, T>,
    /// The style's extractor, compiled for the CSV encoder so that it makes no dynamic calls.
    inlined: Option<Extract<T, CsvEncoder>>,
    pub(super) progress: Option<Box<dyn FnMut(u64) -> ControlFlow<()> + Send + 'a>>,
    pub(super) group: Option<Chooser<'a, T, String>>,
    pub(super) subtotal_group: Option<Chooser<'a, T, String>>,
    /// The closures for the whole row come first, and have no column.
    pub(super) formats: Vec<(Option<usize>, FormatChooser<'a, T>)>,
    /// Whether each column has a total.
    pub(super) totalled: Vec<bool>,
    /// What those closures chose for the current record.
    settings: RecordSettings,
    pub(crate) records: u64,
}

/// A CSV encoder, with the extractor that was compiled for it if the columns are a plain style.
struct InlinedCsv<'e, T: ?Sized> {
    encoder: &'e mut CsvEncoder,
    extract: Option<Extract<T, CsvEncoder>>,
}

impl<'a, T: ?Sized> Feed<'a, T> {
    pub(super) fn new(reader: Reader<'a, T>, inlined: Option<Extract<T, CsvEncoder>>) -> Self {
        Self {
            reader,
            inlined,
            progress: None,
            group: None,
            subtotal_group: None,
            formats: Vec::new(),
            totalled: Vec::new(),
            settings: RecordSettings::default(),
            records: 0,
        }
    }

    /// Pushes one record.
    #[inline]
    pub(crate) fn push(&mut self, record: &T, encoder: &mut dyn Encoder) -> Result<()> {
        let outcome = match self.inlined_csv(encoder) {
            Some(mut csv) => self.encode_inlined(record, &mut csv),
            None => self.encode(record, encoder),
        };
        self.end_record(outcome)
    }

    /// Pushes every record of `source`, and hands `out` the bytes as they become ready.
    pub(crate) fn push_all(
        &mut self,
        mut source: impl Records<T>,
        encoder: &mut dyn Encoder,
        out: &mut dyn Write,
    ) -> Result<()> {
        // CSV has a loop of its own, in which no call to the encoder is dynamic.
        if let Some(mut csv) = self.inlined_csv(encoder) {
            while let Some(item) = self.next_item(&mut source)? {
                let outcome = self.encode_inlined(item.record(), &mut csv);
                self.end_record(outcome)?;
                drain(csv.encoder.output(), out)?;
            }
        } else {
            while let Some(item) = self.next_item(&mut source)? {
                let outcome = self.encode(item.record(), encoder);
                self.end_record(outcome)?;
                drain(encoder.output(), out)?;
            }
        }
        Ok(())
    }

    /// Makes the export's error for a source that failed to give the next record.
    pub(crate) fn source_failed(&self, source: BoxError) -> Error {
        let error = Error::caused_by(ErrorKind::Source, "read from the source", source);
        error.in_record(self.records + 1)
    }

    /// Ends the file, and hands `out` its last bytes.
    pub(crate) fn finish(&self, encoder: &mut dyn Encoder, out: &mut dyn Write) -> Result<Summary> {
        let summary = encoder.finish()?;
        flush(encoder.output(), out)?;
        Ok(Summary { records: self.records, ..summary })
    }

    #[inline]
    fn next_item<S: Records<T>>(&self, source: &mut S) -> Result<Option<S::Item>> {
        // An iterator never waits, so there is nobody to wake.
        match source.poll_record(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(Some(Ok(item))) => Ok(Some(item)),
            Poll::Ready(Some(Err(error))) => Err(self.source_failed(error)),
            Poll::Ready(None) | Poll::Pending => Ok(None),
        }
    }

    #[inline]
    fn inlined_csv<'e>(&self, encoder: &'e mut dyn Encoder) -> Option<InlinedCsv<'e, T>> {
        let encoder = encoder.as_any()?.downcast_mut()?;
        Some(InlinedCsv { encoder, extract: self.inlined })
    }

    #[inline]
    fn encode_inlined(&mut self, record: &T, csv: &mut InlinedCsv<'_, T>) -> Result<()> {
        csv.encoder.begin_row()?;
        if self.reader.emit_inlined(record, csv.extract, csv.encoder)? {
            return csv.encoder.end_row();
        }
        // The cells have to be gathered first, so nothing was written.
        self.encode(record, csv.encoder)
    }

    #[inline]
    fn encode(&mut self, record: &T, encoder: &mut dyn Encoder) -> Result<()> {
        #[cfg(any(feature = "xml", feature = "json"))]
        if encoder.takes_trees() {
            if encoder.streamed_order().is_some_and(|order| self.reader.can_stream(order)) {
                return encoder.stream_tree(&mut |sink| self.reader.stream_tree(record, sink));
            }
            return encoder.tree(self.reader.load_tree(record)?);
        }
        let has_closures =
            self.group.is_some() || self.subtotal_group.is_some() || !self.formats.is_empty();
        if has_closures && encoder.has_sheets() {
            self.choose_settings(record);
            encoder.begin_record(&self.settings)?;
        }
        let row_count = self.reader.load(record)?;
        // A total would count a parent's value again on the row of each further child.
        let once: &[bool] =
            if row_count > 1 && encoder.has_sheets() { &self.totalled } else { &[] };
        for row in 0..row_count {
            encoder.begin_row()?;
            self.reader.emit(record, row, once, encoder)?;
            encoder.end_row()?;
        }
        Ok(())
    }

    fn choose_settings(&mut self, record: &T) {
        self.settings.group = self.group.as_mut().map(|group| group(record));
        self.settings.subtotal_group = self.subtotal_group.as_mut().map(|group| group(record));
        self.settings.formats.clear();
        for (column, choose) in &mut self.formats {
            if let Some(format) = choose(record) {
                self.settings.formats.push((*column, format));
            }
        }
    }

    /// Counts a record, and then names it in its error or reports the progress.
    #[inline]
    fn end_record(&mut self, outcome: Result<()>) -> Result<()> {
        self.records += 1;
        outcome.map_err(|error| error.in_record(self.records))?;
        if let Some(report) = &mut self.progress
            && report(self.records).is_break()
        {
            let error = Error::new(ErrorKind::Cancelled, "finish the export", "it was cancelled");
            return Err(error.in_record(self.records));
        }
        Ok(())
    }
}

/// Hands `out` the bytes that are ready, if they are worth a write.
#[inline]
pub(crate) fn drain(ready: Option<&mut Vec<u8>>, out: &mut dyn Write) -> Result<()> {
    if let Some(bytes) = ready
        && bytes.len() >= WRITE_BYTES
    {
        out.write_all(bytes).map_err(Error::io)?;
        bytes.clear();
    }
    Ok(())
}

/// Hands `out` the last bytes.
pub(crate) fn flush(ready: Option<&mut Vec<u8>>, out: &mut dyn Write) -> Result<()> {
    let bytes = ready.map(std::mem::take).unwrap_or_default();
    out.write_all(&bytes).map_err(Error::io)?;
    out.flush().map_err(Error::io)
}
