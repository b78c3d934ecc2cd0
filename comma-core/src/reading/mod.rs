//! Reads CSV, XLSX, XLS and ODS files as rows of values, within limits.

mod archive;
mod csv;
mod held;
mod limits;
mod ods_size;
mod row;
mod source;

mod workbook;
mod xls_records;
mod xlsx;

pub(crate) use csv::file::TextOptions;
pub(crate) use limits::Limits;
pub(crate) use row::{Row, Value};
pub(crate) use source::Source;

use crate::error::{Error, ErrorKind, Result};

/// A file type's way to its rows.
trait Sheets: Send {
    /// Goes to the first row of a sheet.
    fn open(&mut self, index: usize) -> Result<()>;

    /// Fills the empty `row` with the next one, if there is one. It may leave out blank rows.
    fn next_row(&mut self, row: &mut Row) -> Result<bool>;

    /// From here on, a space after a delimiter is no part of the field.
    fn skip_spaces(&mut self) {}

    /// Another reader of the same file, which has a position of its own.
    fn duplicate(&self) -> Result<Box<dyn Sheets>>;
}

/// One way into a file: a sheet of a workbook, or a delimiter that a text may have.
#[derive(Clone, Debug, Default)]
pub(crate) struct SheetInfo {
    /// This is empty in a text file.
    pub(crate) name: String,
    pub(crate) is_hidden: bool,
    /// Only a text file has one.
    pub(crate) delimiter: Option<u8>,
}

/// An open file of any type. It holds each row to the limits.
pub(crate) struct RowReader {
    file: Box<dyn Sheets>,
    pub(crate) sheets: Vec<SheetInfo>,
    limits: Limits,
    /// The rows of the sheets that the open one continues.
    earlier_rows: u64,
    last_row: u32,
    widest_row: usize,
    text_bytes: u64,
}

impl RowReader {
    /// Tells the file's type by its first bytes.
    pub(crate) fn new(source: Source, options: &TextOptions, limits: Limits) -> Result<Self> {
        limits.check_bytes(source.length())?;
        let start = source.start(8)?;
        let (file, sheets) = if is_archive(&start) {
            archive::open(source, limits)?
        } else if start == b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1" {
            held::open_xls(source, limits)?
        } else {
            csv::file::open(source, options, limits)?
        };
        Ok(Self::at_start(file, sheets, limits))
    }

    fn at_start(file: Box<dyn Sheets>, sheets: Vec<SheetInfo>, limits: Limits) -> Self {
        Self { file, sheets, limits, earlier_rows: 0, last_row: 0, widest_row: 0, text_bytes: 0 }
    }

    /// Another reader of the same file, with no sheet open.
    pub(crate) fn duplicate(&self) -> Result<Self> {
        Ok(Self::at_start(self.file.duplicate()?, self.sheets.clone(), self.limits))
    }

    pub(crate) fn is_text(&self) -> bool {
        self.sheets.first().is_some_and(|sheet| sheet.delimiter.is_some())
    }

    pub(crate) fn open(&mut self, sheet: usize) -> Result<()> {
        self.earlier_rows = 0;
        self.last_row = 0;
        self.text_bytes = 0;
        self.open_further(sheet)
    }

    /// Opens a sheet whose rows count together with those before it.
    pub(crate) fn open_further(&mut self, sheet: usize) -> Result<()> {
        self.earlier_rows += u64::from(self.last_row);
        self.last_row = 0;
        self.widest_row = 0;
        self.file.open(sheet)
    }

    /// Returns to the place after a row of the open sheet that was read already.
    pub(crate) fn go_back_to(&mut self, sheet: usize, number: u32) -> Result<()> {
        self.last_row = 0;
        self.file.open(sheet)?;
        let mut row = Row::default();
        while self.next_row(&mut row)? && row.number < number {}
        Ok(())
    }

    /// For text that has a space after each delimiter.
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
            self.widest_row = self.widest_row.max(row.width());
            // A cell that shares its text takes a few bytes in the file, whatever the text's length.
            self.text_bytes += row.text.len() as u64;
            self.limits.check_bytes(self.text_bytes)?;
            self.limits.check_rows(self.earlier_rows + u64::from(row.number))?;
            self.limits.check_row(row)?;
            if !self.is_text() {
                self.limits.check_extent(row.number.into(), self.widest_row as u64)?;
            }
            if row.width() > 0 {
                return Ok(true);
            }
        }
    }
}

/// A file type's reader, and the ways into its file.
type Opened = (Box<dyn Sheets>, Vec<SheetInfo>);

pub(crate) fn is_archive(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04")
}

fn unreadable(why: impl Into<String>) -> Error {
    Error::new(ErrorKind::Unreadable, "read the file", why)
}

fn no_spreadsheet() -> Error {
    unreadable("the file is no spreadsheet; save it as XLSX, ODS or CSV")
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    unreadable(format!(
        "the file is damaged; save it again and send that (in technical terms: {cause})"
    ))
}
