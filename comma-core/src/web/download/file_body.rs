//! The body of a download.

use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use futures_core::Stream;

use crate::base::error::{Error, Result};

pub(super) type ErrorCallback = Box<dyn FnOnce(&Error) + Send>;
type AnyStream = Pin<Box<dyn Stream<Item = Result<Bytes>> + Send>>;

#[derive(Default)]
pub(super) struct FileBody {
    /// The first chunk is read ahead, so that an early error can still set the HTTP status.
    first: Option<Result<Bytes>>,
    rest: Option<AnyStream>,
    /// The file's length in bytes, if the file is complete already.
    pub(super) length: Option<u64>,
    pub(super) on_error: Option<ErrorCallback>,
}

impl FileBody {
    /// Waits for the first chunk of a stream.
    pub(super) async fn read_ahead(mut stream: AnyStream) -> Self {
        let first = poll_fn(|context| stream.as_mut().poll_next(context)).await;
        Self { first, rest: Some(stream), ..Self::default() }
    }

    pub(super) fn whole(bytes: Bytes) -> Self {
        let length = Some(bytes.len() as u64);
        let first = if bytes.is_empty() { None } else { Some(Ok(bytes)) };
        Self { first, length, ..Self::default() }
    }

    /// Calls `write` to make the whole file now. A large file waits on disk.
    #[cfg(any(feature = "xlsx", feature = "ods"))]
    pub(super) fn written(write: impl FnOnce(&mut dyn std::io::Write) -> Result<()>) -> Self {
        match super::spooled::SpooledStream::new(write) {
            Ok((file, length)) => {
                Self { rest: Some(Box::pin(file)), length: Some(length), ..Self::default() }
            }
            Err(error) => Self { first: Some(Err(error)), ..Self::default() },
        }
    }

    /// Fails if an error came before the first chunk.
    pub(super) fn fail_early(self) -> Result<Self> {
        match self.first {
            Some(Err(error)) => Err(error),
            _ => Ok(self),
        }
    }
}

impl Stream for FileBody {
    type Item = Result<Bytes>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let mut chunk = self.first.take();
        if chunk.is_none()
            && let Some(rest) = &mut self.rest
        {
            chunk = ready!(rest.as_mut().poll_next(context));
        }
        if let Some(Err(error)) = &chunk
            && let Some(report) = self.on_error.take()
        {
            report(error);
        }
        Poll::Ready(chunk)
    }
}
