//! What takes an export's rows, and what the encoders of all file types share.

mod losses;
mod speller;

use crate::base::error::Result;
use crate::base::summary::Summary;
use crate::records::description::RecordSettings;
use crate::values::cell::Sink;
pub(crate) use losses::Losses;
pub(crate) use speller::{Speller, SpeltFrom};

/// An encoder turns the rows of one export into a file. After an error, nothing more is asked of it.
pub trait Encoder: Sink {
    /// Whether the file has sheets. If not, it has no totals, and `begin_record` has no effect.
    fn has_sheets(&self) -> bool {
        false
    }

    /// Sets the group and the cell formats of the next record's rows.
    fn begin_record(&mut self, _settings: &RecordSettings) -> Result<()> {
        Ok(())
    }

    /// Starts a row, whose cells follow.
    fn begin_row(&mut self) -> Result<()> {
        Ok(())
    }

    /// Ends the row, and reports the first of its cells that failed.
    fn end_row(&mut self) -> Result<()>;

    /// Whether records come to `tree`, and not as rows.
    #[cfg(any(feature = "xml", feature = "json"))]
    fn takes_trees(&self) -> bool {
        false
    }

    /// Takes a whole record, with its objects and lists.
    #[cfg(any(feature = "xml", feature = "json"))]
    fn tree(&mut self, _record: crate::records::tree::Branch<'_>) -> Result<()> {
        Ok(())
    }

    /// The order in which `stream_tree` takes the columns, if it can serve in place of `tree`.
    #[cfg(any(feature = "xml", feature = "json"))]
    fn streamed_order(&self) -> Option<&[usize]> {
        None
    }

    /// Takes a record as the style's extractor gives it to a sink, groups and all.
    #[cfg(any(feature = "xml", feature = "json"))]
    fn stream_tree(&mut self, _extract: &mut dyn FnMut(&mut dyn Sink) -> Result<()>) -> Result<()> {
        Ok(())
    }

    /// Ends the file. The caller fills in the count of records.
    fn finish(&mut self) -> Result<Summary>;

    /// Adds to `output` the bytes of any whole rows that are still held back.
    #[cfg(feature = "stream")]
    fn catch_up(&mut self) {}

    /// The bytes that are ready, for the caller to take.
    fn output(&mut self) -> Option<&mut Vec<u8>>;
}
