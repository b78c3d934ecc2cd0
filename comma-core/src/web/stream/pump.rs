//! Moves the records of one export into an encoder, as fast as the bytes are taken.

use std::task::{Context, Poll};

use crate::base::error::Result;
use crate::records::columns::Holds;
use crate::writing::encoder::Encoder;
use crate::writing::export::{Feed, RecordStream, WRITE_BYTES};

/// How many records are encoded before other tasks get a turn.
const RECORDS_PER_TURN: u32 = 64;

pub(super) struct Pump<'a, T: ?Sized, S> {
    source: S,
    pub(super) feed: Feed<'a, T>,
    /// How many records were encoded since other tasks last had a turn.
    records_this_turn: u32,
}

/// A `Pump` without its type parameters, so that one workbook can hold exports of several types.
pub(super) trait PumpRecords {
    /// Encodes records until there is a chunk's worth, or the source waits. It gives `None` when
    /// the source has ended.
    fn poll_bytes(
        &mut self,
        context: &mut Context<'_>,
        encoder: &mut dyn Encoder,
    ) -> Poll<Result<Option<Vec<u8>>>>;

    /// How many records have been encoded.
    #[cfg(any(feature = "xlsx", feature = "ods"))]
    fn records(&self) -> u64;
}

impl<'a, T: ?Sized, S> Pump<'a, T, S> {
    pub(super) fn new(source: S, feed: Feed<'a, T>) -> Self {
        Self { source, feed, records_this_turn: 0 }
    }
}

impl<T: ?Sized, S: RecordStream<T>> PumpRecords for Pump<'_, T, S> {
    fn poll_bytes(
        &mut self,
        context: &mut Context<'_>,
        encoder: &mut dyn Encoder,
    ) -> Poll<Result<Option<Vec<u8>>>> {
        while self.records_this_turn < RECORDS_PER_TURN {
            match self.source.poll_record(context) {
                Poll::Ready(Some(item)) => {
                    self.records_this_turn += 1;
                    let item = item.map_err(|error| self.feed.source_failed(error))?;
                    self.feed.push(item.record(), encoder)?;
                    if let Some(bytes) = take_bytes(encoder.output(), WRITE_BYTES) {
                        return Poll::Ready(Ok(Some(bytes)));
                    }
                }
                Poll::Ready(None) => return Poll::Ready(Ok(None)),
                // Headers are held back, so that a query that fails at once sends nothing.
                Poll::Pending if self.feed.records == 0 => return Poll::Pending,
                // While the source waits, send the bytes that are ready, however few.
                Poll::Pending => {
                    encoder.catch_up();
                    return match take_bytes(encoder.output(), 1) {
                        Some(bytes) => Poll::Ready(Ok(Some(bytes))),
                        None => Poll::Pending,
                    };
                }
            }
        }
        self.records_this_turn = 0;
        yield_now(context)
    }

    #[cfg(any(feature = "xlsx", feature = "ods"))]
    fn records(&self) -> u64 {
        self.feed.records
    }
}

/// Takes the bytes that are ready, if there are at least `min_bytes`.
pub(super) fn take_bytes(ready: Option<&mut Vec<u8>>, min_bytes: usize) -> Option<Vec<u8>> {
    let bytes = ready?;
    if bytes.len() < min_bytes {
        return None;
    }
    Some(std::mem::take(bytes))
}

/// Lets other tasks have a turn before this one goes on.
pub(super) fn yield_now<T>(context: &Context<'_>) -> Poll<T> {
    context.waker().wake_by_ref();
    Poll::Pending
}
