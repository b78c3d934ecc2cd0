//! From an async stream of records to an async stream of bytes, on any runtime.

mod owning;
mod pump;
mod state;
#[cfg(any(feature = "xlsx", feature = "ods"))]
mod workbook;

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use futures_core::{FusedStream, Stream};

use crate::base::error::{BoxError, Result};
use crate::base::summary::Summary;
use crate::records::columns::{IntoColumns, Record};
use crate::writing::backend::Backend;
use crate::writing::encoder::Encoder;
use crate::writing::export::source::RecordSource;
use crate::writing::export::{Export, RecordStream};
pub use owning::owning_stream;
use pump::{Pump, PumpRecords};
use state::{FileChunk, Producer, StreamState};
#[cfg(any(feature = "xlsx", feature = "ods"))]
pub use workbook::{AsyncWorkbook, WorkbookStream};

/// A stream of records.
#[derive(Debug)]
pub struct InfallibleStream<S>(Pin<Box<S>>);

/// A stream of results.
#[derive(Debug)]
pub struct FallibleStream<S>(Pin<Box<S>>);

impl<T: ?Sized, S: Stream<Item: Record<T>>> RecordSource<T> for InfallibleStream<S> {
    type Item = S::Item;

    fn poll_record(
        &mut self,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<S::Item, BoxError>>> {
        self.0.as_mut().poll_next(context).map(|record| record.map(Ok))
    }
}

impl<T: ?Sized, S, R: Record<T>, E: Into<BoxError>> RecordSource<T> for FallibleStream<S>
where
    S: Stream<Item = Result<R, E>>,
{
    type Item = R;

    fn poll_record(&mut self, context: &mut Context<'_>) -> Poll<Option<Result<R, BoxError>>> {
        self.0.as_mut().poll_next(context).map_err(Into::into)
    }
}

/// # Starting from an async stream
impl<'a, T: ?Sized> Export<'a, T, ()> {
    /// An export of an async stream of records, for [`into_stream`](Self::into_stream).
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # use futures::{TryStreamExt, executor::block_on, stream};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = stream::iter([Book { name: "Emma", pages: 474 }]);
    /// let chunks = Export::from_stream(books, Book::DEFAULT).into_stream(Csv::new());
    /// let chunks: Vec<_> = block_on(chunks.try_collect())?;
    /// assert_eq!(chunks.concat(), b"Name,Pages\nEmma,474\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn from_stream<S: Stream<Item: Record<T>>>(
        records: S,
        columns: impl IntoColumns<'a, S::Item, Record = T>,
    ) -> Export<'a, T, InfallibleStream<S>> {
        Export::from_source(InfallibleStream(Box::pin(records)), columns)
    }

    /// An export of an async stream of results, such as the rows of a query.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # use futures::{StreamExt, executor::block_on, stream};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let rows = stream::iter([Ok(Book { name: "Emma", pages: 474 }), Err("connection lost")]);
    /// let mut chunks = Export::try_from_stream(rows, Book::DEFAULT).into_stream(Csv::new());
    /// let error = block_on(chunks.next()).unwrap().unwrap_err();
    /// assert_eq!(error.to_string(), "cannot read from the source at record 2: connection lost");
    /// ```
    pub fn try_from_stream<S, R, E>(
        records: S,
        columns: impl IntoColumns<'a, R, Record = T>,
    ) -> Export<'a, T, FallibleStream<S>>
    where
        S: Stream<Item = Result<R, E>>,
        R: Record<T>,
        E: Into<BoxError>,
    {
        Export::from_source(FallibleStream(Box::pin(records)), columns)
    }
}

/// # Writing to an async stream
impl<'a, T: ?Sized, S: RecordStream<T>> Export<'a, T, S> {
    /// The file as an async stream of chunks. The source may be a stream or an iterator.
    /// [`from_stream`](Self::from_stream) has an example.
    #[doc(alias = "save_async", alias = "write_async")]
    pub fn into_stream(self, backend: impl Backend) -> ByteStream<'a, T, S> {
        ByteStream(StreamState::new(self.start(&backend)))
    }

    fn start(self, backend: &dyn Backend) -> Result<ExportProducer<'a, T, S>> {
        let (source, description, feed) = self.into_parts()?;
        let encoder = backend.for_async().encoder(description)?;
        Ok(ExportProducer { pump: Pump::new(source, feed), encoder })
    }
}

/// A file as a `Stream` of `Result<Bytes>`.
///
/// Records are pulled only while the stream is polled, so a slow reader slows the source. Dropping
/// the stream drops the source. No chunk is empty, no chunk comes before the first record has been
/// pulled, and an error is the last item.
///
/// ```
/// # use comma_core::prelude::*;
/// # use futures::{StreamExt, executor::block_on};
/// # #[derive(Comma)]
/// # struct Book { name: &'static str, pages: u32 }
/// let books = [Book { name: "Emma", pages: 474 }];
/// let mut chunks = Export::new(&books, Book::DEFAULT).into_stream(Csv::new());
/// let mut file = Vec::new();
/// while let Some(chunk) = block_on(chunks.next()) {
///     file.extend(chunk?);
/// }
/// assert_eq!(file, b"Name,Pages\nEmma,474\n");
/// assert_eq!(chunks.summary().unwrap().records(), 1);
/// # Ok::<(), comma_core::Error>(())
/// ```
#[must_use = "a stream does nothing until it is polled"]
pub struct ByteStream<'a, T: ?Sized, S>(StreamState<ExportProducer<'a, T, S>>);

struct ExportProducer<'a, T: ?Sized, S> {
    pump: Pump<'a, T, S>,
    encoder: Box<dyn Encoder + Send>,
}

impl<T: ?Sized, S> ByteStream<'_, T, S> {
    /// What was written, once the last chunk has been given.
    pub fn summary(&self) -> Option<&Summary> {
        self.0.summary()
    }
}

impl<T: ?Sized, S: RecordStream<T>> Producer for ExportProducer<'_, T, S> {
    fn poll_chunk(&mut self, context: &mut Context<'_>) -> Poll<Result<FileChunk>> {
        if let Some(bytes) = ready!(self.pump.poll_bytes(context, &mut *self.encoder))? {
            return Poll::Ready(Ok(FileChunk::Middle(bytes)));
        }
        let mut rest = Vec::new();
        let summary = self.pump.feed.finish(&mut *self.encoder, &mut rest)?;
        Poll::Ready(Ok(FileChunk::Last(rest, summary)))
    }
}

impl<T: ?Sized, S: RecordStream<T>> Stream for ByteStream<'_, T, S> {
    type Item = Result<Bytes>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.0.poll_next(context)
    }
}

impl<T: ?Sized, S: RecordStream<T>> FusedStream for ByteStream<'_, T, S> {
    fn is_terminated(&self) -> bool {
        self.0.has_ended()
    }
}

impl<T: ?Sized, S> fmt::Debug for ByteStream<'_, T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ByteStream").field("summary", &self.summary()).finish_non_exhaustive()
    }
}
