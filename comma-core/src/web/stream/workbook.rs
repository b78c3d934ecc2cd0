//! A workbook as an async stream of bytes.

use std::collections::VecDeque;
use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use futures_core::{FusedStream, Stream};

use super::pump::{Pump, PumpRecords, take_bytes, yield_now};
use super::state::{FileChunk, Producer, StreamState};
use crate::base::error::Result;
use crate::base::summary::Summary;
use crate::records::description::Properties;
use crate::spreadsheet::format::Theme;
use crate::writing::backend::Backend;
use crate::writing::export::{Export, RecordStream, WRITE_BYTES, flush};
use crate::writing::layout::{SheetEncoder, SheetWriter};
use crate::writing::sheet::Sheet;
use crate::writing::workbook::{Started, WorkbookPart, WorkbookPlan};

type AnyPump<'a> = Box<dyn PumpRecords + Send + 'a>;

/// A [`Workbook`](crate::Workbook) for async code. Its exports may come from streams, and it is
/// `Send`, so it can be held across an `.await`.
///
/// A source is first polled when its sheet begins, and is dropped when its sheet ends. So the
/// queries run one after another, and memory stays flat.
///
/// ```
/// # #[cfg(feature = "xlsx")] {
/// use comma_core::{AsyncWorkbook, Sheet, prelude::*};
/// use futures::{TryStreamExt, executor::block_on, stream};
///
/// #[derive(Comma)]
/// struct Book { title: &'static str }
///
/// let books = stream::iter([Book { title: "Emma" }]);
/// let mut chunks = AsyncWorkbook::new()
///     .sheet(Sheet::new("Cover"))
///     .export(Export::from_stream(books, Book::DEFAULT))
///     .into_stream(Xlsx::new());
/// let file: Vec<_> = block_on((&mut chunks).try_collect())?;
/// assert!(file[0].starts_with(b"PK"));
/// assert_eq!(chunks.summary().unwrap().sheets(), ["Cover", "Book"]);
/// # }
/// # Ok::<(), comma_core::Error>(())
/// ```
#[doc(alias = "SendWorkbook")]
#[derive(Default)]
#[must_use = "a workbook does nothing until it is written"]
pub struct AsyncWorkbook<'a> {
    plan: WorkbookPlan<AnyPump<'a>>,
}

impl<'a> AsyncWorkbook<'a> {
    /// A workbook with no sheets yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The theme of every export and sheet that has none of its own.
    pub fn theme(mut self, theme: Theme) -> Self {
        self.plan.theme = Some(theme);
        self
    }

    /// The document's properties.
    pub fn properties(mut self, properties: Properties) -> Self {
        self.plan.properties = Some(properties);
        self
    }

    /// Adds an export of a stream or of an iterator, on a sheet of its own or on several.
    pub fn export<T, S>(mut self, export: Export<'a, T, S>) -> Self
    where
        T: ?Sized + 'a,
        // The compiler quotes the next line, with its comment, to one who lends a pool.
        S: RecordStream<T> + Send + 'a, // A query that borrows its pool needs `owning_stream`.
    {
        let part = export.into_parts().map(|(source, description, feed)| {
            let pump: AnyPump<'a> = Box::new(Pump::new(source, feed));
            WorkbookPart::Export(Box::new(description), pump)
        });
        self.plan.parts.push(part);
        self
    }

    /// Adds a composed sheet.
    pub fn sheet(mut self, sheet: Sheet) -> Self {
        self.plan.add_sheet(sheet);
        self
    }

    /// The file as an async stream of chunks.
    ///
    /// The backend may be one that was chosen at run time. If it has no sheets, the stream's only
    /// item is an error.
    pub fn into_stream(self, backend: impl Backend) -> WorkbookStream<'a> {
        WorkbookStream(StreamState::new(self.start(&backend)))
    }

    fn start(self, backend: &dyn Backend) -> Result<WorkbookProducer<'a>> {
        let backend = backend.for_async();
        let Started { sheets, parts } = self.plan.start(&backend)?;
        Ok(WorkbookProducer { sheets: Some(sheets), open: None, parts, records: 0 })
    }
}

/// An [`AsyncWorkbook`]'s file as a `Stream` of `Result<Bytes>`, which behaves as a
/// [`ByteStream`](crate::ByteStream) does.
#[must_use = "a stream does nothing until it is polled"]
pub struct WorkbookStream<'a>(StreamState<WorkbookProducer<'a>>);

struct WorkbookProducer<'a> {
    /// The file's writer, between two exports. During an export, the encoder in `open` owns it.
    sheets: Option<Box<dyn SheetWriter + Send>>,
    open: Option<OpenExport<'a>>,
    /// The parts that have not been begun.
    parts: VecDeque<WorkbookPart<AnyPump<'a>>>,
    records: u64,
}

struct OpenExport<'a> {
    sheet_name: String,
    pump: AnyPump<'a>,
    encoder: SheetEncoder<Box<dyn SheetWriter + Send>>,
}

impl WorkbookProducer<'_> {
    /// Opens the next export, or writes the next composed sheet, or ends the file.
    fn advance(&mut self, mut sheets: Box<dyn SheetWriter + Send>) -> Result<Option<FileChunk>> {
        if let Some(bytes) = take_bytes(sheets.output(), WRITE_BYTES) {
            self.sheets = Some(sheets);
            return Ok(Some(FileChunk::Middle(bytes)));
        }
        let mut bytes = Vec::new();
        match self.parts.pop_front() {
            Some(WorkbookPart::Export(description, pump)) => {
                let sheet_name = description.sheet_options.sheet_name.clone();
                let encoder = SheetEncoder::new(sheets, *description, None)?;
                self.open = Some(OpenExport { sheet_name, pump, encoder });
                Ok(None)
            }
            Some(WorkbookPart::Whole(whole)) => {
                self.records += whole.write(&mut *sheets, &mut bytes)?;
                self.sheets = Some(sheets);
                Ok(if bytes.is_empty() { None } else { Some(FileChunk::Middle(bytes)) })
            }
            None => {
                let summary = Summary { records: self.records, ..sheets.finish()? };
                flush(sheets.output(), &mut bytes)?;
                Ok(Some(FileChunk::Last(bytes, summary)))
            }
        }
    }
}

impl Producer for WorkbookProducer<'_> {
    fn poll_chunk(&mut self, context: &mut Context<'_>) -> Poll<Result<FileChunk>> {
        if let Some(open) = &mut self.open {
            let pumped = ready!(open.pump.poll_bytes(context, &mut open.encoder));
            if let Some(bytes) = pumped.map_err(|error| error.in_sheet(&open.sheet_name))? {
                return Poll::Ready(Ok(FileChunk::Middle(bytes)));
            }
        }
        // The source has ended. It is dropped here, and so frees its connection for the next.
        if let Some(ended) = self.open.take() {
            self.records += ended.pump.records();
            self.sheets = Some(ended.encoder.into_writer()?);
        }
        if let Some(sheets) = self.sheets.take()
            && let Some(chunk) = self.advance(sheets)?
        {
            return Poll::Ready(Ok(chunk));
        }
        yield_now(context)
    }
}

impl WorkbookStream<'_> {
    /// What was written, once the last chunk has been given.
    pub fn summary(&self) -> Option<&Summary> {
        self.0.summary()
    }
}

impl Stream for WorkbookStream<'_> {
    type Item = Result<Bytes>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.0.poll_next(context)
    }
}

impl FusedStream for WorkbookStream<'_> {
    fn is_terminated(&self) -> bool {
        self.0.has_ended()
    }
}

impl fmt::Debug for AsyncWorkbook<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = self.plan.parts.len();
        f.debug_struct("AsyncWorkbook").field("parts", &parts).finish_non_exhaustive()
    }
}

impl fmt::Debug for WorkbookStream<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WorkbookStream").field("summary", &self.summary()).finish_non_exhaustive()
    }
}
