//! From an async stream of records to an async stream of bytes, on any runtime.

mod owning;

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::Bytes;
use futures_core::{FusedStream, Stream};

use crate::backend::Backend;
use crate::columns::{Holds, IntoColumns, Record};
use crate::encoder::Encoder;
use crate::error::{BoxError, Error, Result};
use crate::export::source::Source;
use crate::export::{Export, Feed, RecordStream, WRITE_BYTES};
use crate::summary::Summary;
pub use owning::owning_stream;

/// How many records are encoded before other tasks get a turn.
const RECORDS_PER_TURN: u32 = 64;

/// A stream of records.
#[derive(Debug)]
pub struct InfallibleStream<S>(Pin<Box<S>>);

/// A stream of results.
#[derive(Debug)]
pub struct FallibleStream<S>(Pin<Box<S>>);

impl<T: ?Sized, S: Stream<Item: Record<T>>> Source<T> for InfallibleStream<S> {
    type Item = S::Item;

    fn poll_record(
        &mut self,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<S::Item, BoxError>>> {
        self.0.as_mut().poll_next(context).map(|record| record.map(Ok))
    }
}

impl<T: ?Sized, S, R: Record<T>, E: Into<BoxError>> Source<T> for FallibleStream<S>
where
    S: Stream<Item = Result<R, E>>,
{
    type Item = R;

    fn poll_record(&mut self, context: &mut Context<'_>) -> Poll<Option<Result<R, BoxError>>> {
        self.0.as_mut().poll_next(context).map_err(Into::into)
    }
}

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

impl<'a, T: ?Sized, S: RecordStream<T>> Export<'a, T, S> {
    /// The file as an async stream of chunks. The source may be a stream or an iterator.
    pub fn into_stream(self, backend: impl Backend) -> ByteStream<'a, T, S> {
        match self.start(&backend) {
            Ok(running) => ByteStream(State::Running(Box::new(running))),
            Err(error) => ByteStream(State::Refused(error)),
        }
    }

    fn start(self, backend: &dyn Backend) -> Result<Running<'a, T, S>> {
        let (source, description, feed) = self.into_parts()?;
        let encoder = backend.for_async().encoder(description)?;
        Ok(Running { source, feed, encoder, records_this_turn: 0 })
    }
}

/// A file as a `Stream` of `Result<Bytes>`.
///
/// Records are pulled only while it is polled, so a slow reader slows the source, and dropping
/// it drops the source. No chunk is empty, none comes before the first record, and an error is
/// the last item.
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
pub struct ByteStream<'a, T: ?Sized, S>(State<'a, T, S>);

enum State<'a, T: ?Sized, S> {
    /// A setting is wrong, and the error has not been given yet.
    Refused(Error),
    Running(Box<Running<'a, T, S>>),
    /// There is no summary after an error.
    Ended(Option<Summary>),
}

struct Running<'a, T: ?Sized, S> {
    source: S,
    feed: Feed<'a, T>,
    encoder: Box<dyn Encoder + Send>,
    /// How many records were encoded since other tasks last had a turn.
    records_this_turn: u32,
}

enum Chunk {
    /// More is to come after these bytes, which are never empty.
    Middle(Vec<u8>),
    /// These bytes, which may be none, end the file.
    Last(Vec<u8>, Summary),
}

impl<T: ?Sized, S> ByteStream<'_, T, S> {
    /// What was written, once the last chunk has been given.
    pub fn summary(&self) -> Option<&Summary> {
        match &self.0 {
            State::Ended(summary) => summary.as_ref(),
            _ => None,
        }
    }
}

impl<T: ?Sized, S: RecordStream<T>> Running<'_, T, S> {
    /// Encodes records until there is a chunk's worth, or the source waits or ends.
    fn poll_chunk(&mut self, context: &mut Context<'_>) -> Poll<Result<Chunk>> {
        while self.records_this_turn < RECORDS_PER_TURN {
            match self.source.poll_record(context) {
                Poll::Ready(Some(item)) => {
                    self.records_this_turn += 1;
                    let item = item.map_err(|error| self.feed.source_failed(error))?;
                    self.feed.push(item.record(), &mut *self.encoder)?;
                    if let Some(chunk) = self.take_chunk(WRITE_BYTES) {
                        return Poll::Ready(Ok(chunk));
                    }
                }
                Poll::Ready(None) => {
                    let mut rest = Vec::new();
                    let summary = self.feed.finish(&mut *self.encoder, &mut rest)?;
                    return Poll::Ready(Ok(Chunk::Last(rest, summary)));
                }
                // Headers are held back, so that a query that fails at once sends nothing.
                Poll::Pending if self.feed.records == 0 => return Poll::Pending,
                // While the source waits, the reader may as well have what there is.
                Poll::Pending => {
                    return match self.take_chunk(1) {
                        Some(chunk) => Poll::Ready(Ok(chunk)),
                        None => Poll::Pending,
                    };
                }
            }
        }
        self.records_this_turn = 0;
        context.waker().wake_by_ref();
        Poll::Pending
    }

    /// Takes the bytes that are ready, if there are at least `min_bytes`.
    fn take_chunk(&mut self, min_bytes: usize) -> Option<Chunk> {
        let bytes = self.encoder.output()?;
        if bytes.len() < min_bytes {
            return None;
        }
        Some(Chunk::Middle(std::mem::take(bytes)))
    }
}

impl<T: ?Sized, S: RecordStream<T>> Stream for ByteStream<'_, T, S> {
    type Item = Result<Bytes>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        // The state is taken, so that an error or a panic leaves the stream ended.
        let mut running = match std::mem::replace(&mut self.0, State::Ended(None)) {
            State::Running(running) => running,
            State::Refused(error) => return Poll::Ready(Some(Err(error))),
            ended => {
                self.0 = ended;
                return Poll::Ready(None);
            }
        };
        match running.poll_chunk(context)? {
            Poll::Pending => {
                self.0 = State::Running(running);
                Poll::Pending
            }
            Poll::Ready(Chunk::Middle(bytes)) => {
                self.0 = State::Running(running);
                Poll::Ready(Some(Ok(bytes.into())))
            }
            Poll::Ready(Chunk::Last(bytes, summary)) => {
                self.0 = State::Ended(Some(summary));
                if bytes.is_empty() {
                    return Poll::Ready(None);
                }
                Poll::Ready(Some(Ok(bytes.into())))
            }
        }
    }
}

impl<T: ?Sized, S: RecordStream<T>> FusedStream for ByteStream<'_, T, S> {
    fn is_terminated(&self) -> bool {
        matches!(self.0, State::Ended(_))
    }
}

impl<T: ?Sized, S> fmt::Debug for ByteStream<'_, T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ByteStream").field("summary", &self.summary()).finish_non_exhaustive()
    }
}
