//! What takes an export's rows, and what the encoders of all file types share.

mod losses;
mod speller;

use std::any::Any;

use crate::cell::Sink;
use crate::description::RecordSettings;
use crate::error::Result;
use crate::summary::Summary;
pub(crate) use losses::Losses;
pub(crate) use speller::{Speller, Spelt};

/// One file being written. After an error, nothing more is asked of it.
pub trait Encoder: Sink {
    /// Whether `begin_record` has any effect, and so whether the closures behind it are worth calling.
    fn has_sheets(&self) -> bool {
        false
    }

    /// Sets the look of the next record's rows.
    fn begin_record(&mut self, _look: &RecordSettings) -> Result<()> {
        Ok(())
    }

    /// Comes before the cells of each row.
    fn begin_row(&mut self) -> Result<()> {
        Ok(())
    }

    /// Comes after them, and reports the first that failed.
    fn end_row(&mut self) -> Result<()>;

    /// Ends the file. The caller fills in the count of records.
    fn finish(&mut self) -> Result<Summary>;

    /// The bytes that are ready, for the caller to take.
    fn output(&mut self) -> Option<&mut Vec<u8>>;

    /// The encoder itself, if it is so fast that a dynamic call for each cell would show.
    fn as_any(&mut self) -> Option<&mut dyn Any> {
        None
    }
}
