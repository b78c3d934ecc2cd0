//! An open file of any type, as sheets of rows.

use super::csv::Dialect;
use super::placeholder_results::{CalculatedColumns, may_have_placeholder};
use super::{FileReader, SheetInfo};
use super::{Limits, Provenance, Row, Source, TextOptions, file_type};
use crate::base::error::Result;

/// Reads the rows of one sheet at a time, and holds each row to the limits.
pub(crate) struct RowReader {
    file: Box<dyn FileReader>,
    is_text: bool,
    trusts_results: bool,
    /// Found by a second reader, when the open sheet first has a result that may be a placeholder.
    calculated_columns: Option<CalculatedColumns>,
    limits: Limits,
    /// The index of the open sheet.
    index: usize,
    sheet: SheetInfo,
    /// The rows of the sheets that the open one continues.
    earlier_rows: u64,
    last_row: u32,
    widest_row: usize,
    text_bytes: u64,
}

impl RowReader {
    pub(crate) fn new(source: Source, options: &TextOptions, limits: Limits) -> Result<Self> {
        limits.check_bytes(source.length())?;
        Ok(Self::at_start(file_type::open(source, options, limits)?, limits))
    }

    fn at_start(file: Box<dyn FileReader>, limits: Limits) -> Self {
        Self {
            is_text: file.marks().is_some(),
            trusts_results: file.is_calculated(),
            calculated_columns: None,
            file,
            limits,
            index: 0,
            sheet: SheetInfo::default(),
            earlier_rows: 0,
            last_row: 0,
            widest_row: 0,
            text_bytes: 0,
        }
    }

    /// Another reader of the same file, with no sheet open.
    pub(crate) fn duplicate(&self) -> Self {
        Self::at_start(self.file.duplicate(), self.limits)
    }

    /// Another reader of the same text, in another dialect and at its first row.
    pub(crate) fn with_marks(&self, marks: Dialect) -> Result<Self> {
        let mut reader = self.duplicate();
        reader.file.set_marks(marks);
        reader.open(0)?;
        Ok(reader)
    }

    #[inline]
    pub(crate) fn is_text(&self) -> bool {
        self.is_text
    }

    /// The dialect, if the file is text.
    pub(crate) fn marks(&self) -> Option<Dialect> {
        self.file.marks()
    }

    /// Describes the sheet at `index`, if there is one.
    ///
    /// ODS has no list of its sheets, and is read as far as this one. So no more rows can be read
    /// until a sheet is opened.
    pub(crate) fn sheet_at(&mut self, index: usize) -> Result<Option<SheetInfo>> {
        self.file.sheet(index)
    }

    pub(crate) fn provenance(&self) -> Provenance {
        self.file.provenance()
    }

    /// Keeps the rows of the open sheet from counting towards the limit, since it is not read after all.
    pub(crate) fn discard_sheet(&mut self) {
        self.last_row = 0;
    }

    /// The index of the open sheet.
    pub(crate) fn index(&self) -> usize {
        self.index
    }

    /// The name of the open sheet.
    pub(crate) fn name(&self) -> &str {
        &self.sheet.name
    }

    /// Goes to the first row of a sheet, and says whether the file has that sheet.
    pub(crate) fn open(&mut self, index: usize) -> Result<bool> {
        self.earlier_rows = 0;
        self.last_row = 0;
        self.text_bytes = 0;
        self.open_continuation(index)
    }

    /// As `open`, but the sheet's rows count towards the limit together with those read before.
    pub(crate) fn open_continuation(&mut self, index: usize) -> Result<bool> {
        let Some(sheet) = self.file.sheet(index)? else { return Ok(false) };
        (self.index, self.sheet) = (index, sheet);
        self.earlier_rows += u64::from(self.last_row);
        self.last_row = 0;
        self.widest_row = 0;
        self.calculated_columns = None;
        self.file.open(index)?;
        Ok(true)
    }

    /// Rewinds the open sheet to just after row `number`, which must have a cell. 0 is the start.
    pub(crate) fn go_back_to(&mut self, number: u32) -> Result<()> {
        self.last_row = 0;
        self.file.open(self.index)?;
        let mut row = Row::default();
        while row.number < number && self.next_row(&mut row)? {}
        Ok(())
    }

    /// Whether one merge of the open sheet has a column's cells in two rows. The lower one must be
    /// the row that was read last.
    #[inline]
    pub(crate) fn is_merged(
        &mut self,
        column: usize,
        upper_row: u32,
        lower_row: u32,
    ) -> Result<bool> {
        self.file.is_merged(column, upper_row, lower_row)
    }

    /// Whether a merge starts at a cell of the row that was read last, and takes in the next column.
    pub(crate) fn is_merged_across(&mut self, column: usize, row: u32) -> Result<bool> {
        self.file.is_merged_across(column, row)
    }

    /// Makes sure that the rows so far came from a whole file. No more can be read after this.
    pub(crate) fn finish(&mut self) -> Result<()> {
        self.file.finish()
    }

    /// From here on, drops one space after each delimiter, as in `Name, Price`.
    pub(crate) fn skip_spaces(&mut self) {
        self.file.skip_spaces();
    }

    /// Replaces `row` by the next one that has any cell, and says whether there was one.
    pub(crate) fn next_row(&mut self, row: &mut Row) -> Result<bool> {
        loop {
            row.clear();
            if !self.file.next_row(row)? {
                return Ok(false);
            }
            self.last_row = row.number;
            self.limits.check_rows(self.earlier_rows + u64::from(row.number))?;
            self.limits.check_row(row)?;
            if !self.is_text {
                self.widest_row = self.widest_row.max(row.width());
                self.limits.check_extent(row.number.into(), self.widest_row as u64)?;
                // A cell that shares its text takes a few bytes in the file, however long that is.
                self.text_bytes += row.text_bytes();
                self.limits.check_bytes(self.text_bytes)?;
            }
            if !self.trusts_results && may_have_placeholder(row) {
                self.drop_placeholders(row);
            }
            if row.width() > 0 {
                return Ok(true);
            }
        }
    }

    fn drop_placeholders(&mut self, row: &mut Row) {
        let columns = self.calculated_columns.take().unwrap_or_else(|| {
            // The look-ahead stops silently at an error. This reader reports it on reaching that
            // row.
            let mut ahead = Self { trusts_results: true, ..self.duplicate() };
            let is_open = ahead.open(self.index).unwrap_or(false);
            CalculatedColumns::find(|row| is_open && ahead.next_row(row).unwrap_or(false))
        });
        columns.drop_placeholders(row);
        self.calculated_columns = Some(columns);
    }
}
