//! What each file type must offer to a `RowReader`.

use super::csv::Dialect;
use super::{Provenance, Row};
use crate::base::error::Result;

/// Reads the sheets and rows of one type of file.
pub(super) trait FileReader: Send {
    /// Describes the sheet at `index`, if there is one. This may close the open sheet.
    fn sheet(&mut self, index: usize) -> Result<Option<SheetInfo>>;

    /// Goes to the first row of a sheet that the file has.
    fn open(&mut self, index: usize) -> Result<()>;

    /// Fills the empty `row` with the next one, if there is one. It may leave out blank rows.
    fn next_row(&mut self, row: &mut Row) -> Result<bool>;

    /// Whether one merge of the open sheet has a column's cells in two rows that have been read.
    fn is_merged(&mut self, _column: usize, _upper_row: u32, _lower_row: u32) -> Result<bool> {
        Ok(false)
    }

    /// Whether a merge starts at a cell of the row that was read last, and takes in the next column.
    fn is_merged_across(&mut self, _column: usize, _row: u32) -> Result<bool> {
        Ok(false)
    }

    /// Whether the stored results of formulas are known to come from a calculation.
    fn is_calculated(&self) -> bool {
        true
    }

    /// Checks that the file is not cut off, for a type in which the end of a sheet does not prove
    /// that.
    fn finish(&mut self) -> Result<()> {
        Ok(())
    }

    fn provenance(&self) -> Provenance {
        Provenance::default()
    }

    /// The dialect, if the file is text.
    fn marks(&self) -> Option<Dialect> {
        None
    }

    /// Changes the dialect with which a text is opened.
    fn set_marks(&mut self, _: Dialect) {}

    /// From here on, a space after a delimiter is no part of the field.
    fn skip_spaces(&mut self) {}

    /// Another reader of the same file, which has a position of its own.
    fn duplicate(&self) -> Box<dyn FileReader>;
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SheetInfo {
    /// This is empty for a text file.
    pub(crate) name: String,
    pub(crate) is_hidden: bool,
}
