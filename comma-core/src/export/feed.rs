//! Drives records through an encoder. Every way to export ends up here.

use std::io::Write;
use std::ops::ControlFlow;
use std::task::{Context, Poll, Waker};

use super::Records;
use crate::backend::csv::CsvEncoder;
use crate::columns::{Extract, Holds, Reader};
use crate::description::RecordSettings;
use crate::encoder::Encoder;
use crate::error::{BoxError, Error, ErrorKind, Result};
use crate::format::CellFormat;
use crate::summary::Summary;

/// Large enough that a writer needs no buffer of its own.
pub(crate) const WRITE_BYTES: usize = 64 * 1024;

type Chooser<'a, T, V> = Box<dyn FnMut(&T) -> V + Send + 'a>;
type FormatChooser<'a, T> = Chooser<'a, T, Option<CellFormat>>;

pub(crate) struct Feed<'a, T: ?Sized> {
    reader: Reader<'a, T>,
    inlined: Option<Extract<T, CsvEncoder>>,
    pub(super) progress: Option<Box<dyn FnMut(u64) -> ControlFlow<()> + Send + 'a>>,
    pub(super) group: Option<Chooser<'a, T, String>>,
    /// Those for the whole row come first, and have no column.
    pub(super) formats: Vec<(Option<usize>, FormatChooser<'a, T>)>,
    settings: RecordSettings,
    pub(crate) records: u64,
}

impl<'a, T: ?Sized> Feed<'a, T> {
    pub(super) fn new(reader: Reader<'a, T>, inlined: Option<Extract<T, CsvEncoder>>) -> Self {
        let (formats, settings) = (Vec::new(), RecordSettings::default());
        Self { reader, inlined, progress: None, group: None, formats, settings, records: 0 }
    }

    #[inline]
    pub(crate) fn push(
        &mut self,
        record: Result<&T, BoxError>,
        encoder: &mut dyn Encoder,
    ) -> Result<()> {
        self.records += 1;
        let unread = |source| Error::caused_by(ErrorKind::Source, "read from the source", source);
        let outcome = record.map_err(unread).and_then(|record| self.encode(record, encoder));
        outcome.map_err(|error| error.in_record(self.records))?;
        if self.progress.as_mut().is_some_and(|report| report(self.records).is_break()) {
            let error = Error::new(ErrorKind::Cancelled, "finish the export", "it was cancelled");
            return Err(error.in_record(self.records));
        }
        Ok(())
    }

    #[inline]
    fn encode(&mut self, record: &T, encoder: &mut dyn Encoder) -> Result<()> {
        if let Some(extract) = self.inlined
            && let Some(csv) = encoder.as_any().and_then(|any| any.downcast_mut::<CsvEncoder>())
        {
            csv.begin_row()?;
            if self.reader.emit_inlined(record, extract, csv) {
                return csv.end_row();
            }
        }
        if (self.group.is_some() || !self.formats.is_empty()) && encoder.has_sheets() {
            self.settings.group = self.group.as_mut().map(|group| group(record));
            self.settings.formats.clear();
            for (column, choose) in &mut self.formats {
                self.settings.formats.extend(choose(record).map(|format| (*column, format)));
            }
            encoder.begin_record(&self.settings)?;
        }
        for row in 0..self.reader.load(record)? {
            encoder.begin_row()?;
            self.reader.emit(record, row, encoder);
            encoder.end_row()?;
        }
        Ok(())
    }

    /// Pushes every record of `source`, and hands `out` the bytes as they become ready.
    pub(crate) fn push_all(
        &mut self,
        mut source: impl Records<T>,
        encoder: &mut dyn Encoder,
        out: &mut dyn Write,
    ) -> Result<()> {
        let mut context = Context::from_waker(Waker::noop());
        while let Poll::Ready(Some(item)) = source.poll_record(&mut context) {
            self.push_item(item, encoder)?;
            drain(encoder.output(), out)?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn push_item(
        &mut self,
        item: Result<impl Holds<T>, BoxError>,
        encoder: &mut dyn Encoder,
    ) -> Result<()> {
        match item {
            Ok(item) => self.push(Ok(item.record()), encoder),
            Err(source) => self.push(Err(source), encoder),
        }
    }

    pub(crate) fn finish(&self, encoder: &mut dyn Encoder, out: &mut dyn Write) -> Result<Summary> {
        let summary = encoder.finish()?;
        flush(encoder.output(), out)?;
        Ok(Summary { records: self.records, ..summary })
    }
}

/// Hands `out` the bytes that are ready, if they are worth a write.
#[inline]
pub(crate) fn drain(ready: Option<&mut Vec<u8>>, out: &mut dyn Write) -> Result<()> {
    if let Some(bytes) = ready.filter(|bytes| bytes.len() >= WRITE_BYTES) {
        out.write_all(bytes).map_err(Error::io)?;
        bytes.clear();
    }
    Ok(())
}

/// Hands `out` the last bytes.
pub(crate) fn flush(ready: Option<&mut Vec<u8>>, out: &mut dyn Write) -> Result<()> {
    let bytes = ready.map(std::mem::take).unwrap_or_default();
    out.write_all(&bytes).and_then(|()| out.flush()).map_err(Error::io)
}
