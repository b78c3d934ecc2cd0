//! How a stream of a file's bytes starts and ends, whatever makes them.

use std::task::{Context, Poll};

use bytes::Bytes;

use crate::base::error::{Error, Result};
use crate::base::summary::Summary;

/// A producer makes a file chunk by chunk. After an error or the last chunk it is dropped.
pub(super) trait Producer {
    fn poll_chunk(&mut self, context: &mut Context<'_>) -> Poll<Result<FileChunk>>;
}

pub(super) enum FileChunk {
    /// More is to come after these bytes, which are never empty.
    Middle(Vec<u8>),
    /// These bytes, which may be none, end the file.
    Last(Vec<u8>, Summary),
}

pub(super) enum StreamState<P> {
    /// A setting is wrong. The error will be the stream's only item.
    FailedToStart(Error),
    Running(Box<P>),
    /// The stream has ended. The summary is `None` if it ended with an error.
    Ended(Option<Summary>),
}

impl<P> StreamState<P> {
    pub(super) fn new(started: Result<P>) -> Self {
        match started {
            Ok(producer) => Self::Running(Box::new(producer)),
            Err(error) => Self::FailedToStart(error),
        }
    }

    pub(super) fn summary(&self) -> Option<&Summary> {
        match self {
            Self::Ended(summary) => summary.as_ref(),
            _ => None,
        }
    }

    pub(super) fn has_ended(&self) -> bool {
        matches!(self, Self::Ended(_))
    }
}

impl<P: Producer> StreamState<P> {
    pub(super) fn poll_next(&mut self, context: &mut Context<'_>) -> Poll<Option<Result<Bytes>>> {
        // The state is taken, so that an error or a panic leaves the stream ended.
        let mut producer = match std::mem::replace(self, Self::Ended(None)) {
            Self::Running(producer) => producer,
            Self::FailedToStart(error) => return Poll::Ready(Some(Err(error))),
            ended => {
                *self = ended;
                return Poll::Ready(None);
            }
        };
        match producer.poll_chunk(context)? {
            Poll::Pending => {
                *self = Self::Running(producer);
                Poll::Pending
            }
            Poll::Ready(FileChunk::Middle(bytes)) => {
                *self = Self::Running(producer);
                Poll::Ready(Some(Ok(bytes.into())))
            }
            Poll::Ready(FileChunk::Last(bytes, summary)) => {
                *self = Self::Ended(Some(summary));
                if bytes.is_empty() {
                    return Poll::Ready(None);
                }
                Poll::Ready(Some(Ok(bytes.into())))
            }
        }
    }
}
