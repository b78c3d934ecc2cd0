//! The push writer.

use std::fmt;
use std::io::Write;

use super::{Export, Feed, drain};
use crate::base::error::{Error, Result};
use crate::base::summary::Summary;
use crate::writing::backend::Backend;
use crate::writing::encoder::Encoder;

/// Writes records one at a time. Use it when the records arrive through a callback and not from an
/// iterator.
///
/// Dropping it writes nothing more: only [`finish`](Self::finish) completes the file.
///
/// ```
/// use comma_core::prelude::*;
///
/// #[derive(Comma)]
/// struct Event { code: u16 }
///
/// let mut file = Vec::new();
/// let mut writer = Export::pushed(Event::DEFAULT).writer(Csv::new(), &mut file)?;
/// writer.write(&Event { code: 200 })?;
/// writer.finish()?;
/// assert_eq!(file, b"Code\n200\n");
/// # Ok::<(), comma_core::Error>(())
/// ```
#[must_use = "the file is incomplete until `finish` is called"]
pub struct RecordWriter<'a, T: ?Sized, W> {
    feed: Feed<'a, T>,
    /// The encoder is gone after a failure.
    encoder: Option<Box<dyn Encoder + Send>>,
    writer: W,
}

/// # Writing records one at a time
impl<'a, T: ?Sized> Export<'a, T, ()> {
    /// Starts a [`pushed`](Self::pushed) export.
    ///
    /// # Errors
    /// If a setting is wrong.
    pub fn writer<W: Write>(
        self,
        backend: impl Backend,
        writer: W,
    ) -> Result<RecordWriter<'a, T, W>> {
        let ((), description, feed) = self.into_parts()?;
        Ok(RecordWriter { feed, encoder: Some(backend.encoder(description)?), writer })
    }
}

impl<T: ?Sized, W: Write> RecordWriter<'_, T, W> {
    /// Writes one record.
    ///
    /// # Errors
    /// If the writer fails or a value does not fit. Every later call then fails too.
    pub fn write(&mut self, record: &T) -> Result<()> {
        // Taken, so that an error or a panic in mid-row leaves no encoder to go on with.
        let mut encoder = self.encoder.take().ok_or_else(has_failed)?;
        self.feed.push(record, &mut *encoder)?;
        drain(encoder.output(), &mut self.writer)?;
        self.encoder = Some(encoder);
        Ok(())
    }

    /// Completes the file and flushes the writer.
    ///
    /// # Errors
    /// If the writer fails, or an earlier call did.
    pub fn finish(mut self) -> Result<Summary> {
        let mut encoder = self.encoder.ok_or_else(has_failed)?;
        self.feed.finish(&mut *encoder, &mut self.writer)
    }
}

/// The error for each call to a push writer after one that failed.
pub(crate) fn has_failed() -> Error {
    Error::io(std::io::Error::other("an earlier record failed, so the file is incomplete"))
}

impl<T: ?Sized, W> fmt::Debug for RecordWriter<'_, T, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RecordWriter").field("records", &self.feed.records).finish_non_exhaustive()
    }
}
