//! Holds a file that was written at once until its client has read it.

use std::io::{Read, Seek, Write};
use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::Bytes;
use futures_core::Stream;
use tempfile::SpooledTempFile;

use crate::base::error::{Error, Result};
use crate::writing::export::WRITE_BYTES;

/// A larger file goes to a temporary file that has no name, and so cannot be left behind.
const IN_MEMORY_BYTES: usize = 1 << 20;

/// Streams a finished file in chunks. The file is dropped after its last chunk, or at an error.
pub(super) struct SpooledStream(Option<SpooledTempFile>);

impl SpooledStream {
    /// Gives the file and its length.
    pub(super) fn new(write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<(Self, u64)> {
        let mut file = SpooledTempFile::new(IN_MEMORY_BYTES);
        write(&mut file)?;
        let length = file.stream_position().map_err(Error::io)?;
        file.rewind().map_err(Error::io)?;
        Ok((Self(Some(file)), length))
    }
}

impl Stream for SpooledStream {
    type Item = Result<Bytes>;

    fn poll_next(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let Some(mut file) = self.0.take() else { return Poll::Ready(None) };
        let mut bytes = Vec::with_capacity(WRITE_BYTES);
        (&mut file).take(WRITE_BYTES as u64).read_to_end(&mut bytes).map_err(Error::io)?;
        if bytes.is_empty() {
            return Poll::Ready(None);
        }
        self.0 = Some(file);
        Poll::Ready(Some(Ok(bytes.into())))
    }
}
