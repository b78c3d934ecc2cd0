//! Backends that users write.

use std::error;
use std::fmt;

use super::{Backend, Encode};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::summary::Summary;
use crate::records::description::Description;
use crate::values::cell::{Cell, CellStore, Sink};
use crate::values::notation::Notation;
use crate::writing::encoder::{Encoder, Speller};

/// What a [`RowWriter`]'s methods return. An error ends the export, which names the record.
pub type RowResult = Result<(), Box<dyn error::Error + Send + Sync>>;

/// A file type of your own: it is given the columns, then rows of typed cells, and then finishes.
///
/// It adds its bytes to `out` and does no I/O. [`Custom`] makes a [`Backend`] of it, and gives
/// each export a clone.
///
/// ```
/// use std::io::Write;
///
/// use comma_core::{Cell, ColumnInfo, Custom, RowResult, RowWriter, prelude::*};
///
/// #[derive(Clone)]
/// struct Debugged;
///
/// impl RowWriter for Debugged {
///     fn row(&mut self, _: &[ColumnInfo], cells: &[Cell<'_>], out: &mut Vec<u8>) -> RowResult {
///         Ok(writeln!(out, "{cells:?}")?)
///     }
/// }
///
/// #[derive(Comma)]
/// struct Book { pages: u32 }
///
/// let backend = Custom::new("txt", "text/plain; charset=utf-8", Debugged);
/// assert_eq!(Export::new([Book { pages: 474 }], Book::DEFAULT).to_text(backend)?, "[Integer(474)]\n");
/// # Ok::<(), comma_core::Error>(())
/// ```
pub trait RowWriter: Clone + Send + Sync + 'static {
    /// Starts the file.
    ///
    /// # Errors
    /// Return an error if the file type cannot hold these columns. It ends the export.
    fn begin(&mut self, columns: &[ColumnInfo], out: &mut Vec<u8>) -> RowResult {
        let _ = (columns, out);
        Ok(())
    }

    /// Takes a row, which has a cell for each column. A record that expands gives several.
    ///
    /// # Errors
    /// Return an error if the file type cannot hold this row. It ends the export, whose own error
    /// names the record.
    fn row(&mut self, columns: &[ColumnInfo], cells: &[Cell<'_>], out: &mut Vec<u8>) -> RowResult;

    /// Ends the file. It is not called after an error.
    ///
    /// # Errors
    /// Return an error if the file cannot be completed. It fails the export.
    fn finish(&mut self, columns: &[ColumnInfo], out: &mut Vec<u8>) -> RowResult {
        let _ = (columns, out);
        Ok(())
    }
}

/// What a [`RowWriter`] is told about a column.
#[derive(Clone, Debug)]
pub struct ColumnInfo {
    key: String,
    header: Option<String>,
    notation: Notation,
}

impl ColumnInfo {
    /// The column's key.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The column's header, unless the export has `headers(false)`.
    pub fn header(&self) -> Option<&str> {
        self.header.as_deref()
    }

    /// A cell's text as CSV spells it, by the column's [`Notation`], and with no guard or quotes.
    pub fn text(&self, cell: &Cell<'_>) -> String {
        let mut text = String::new();
        self.notation.push(&mut text, cell.result_or_self(), b' ');
        text
    }
}

/// The backend that a [`RowWriter`] makes.
#[derive(Clone)]
#[must_use]
pub struct Custom<W> {
    extension: &'static str,
    content_type: String,
    writer: W,
}

impl<W: RowWriter> Custom<W> {
    /// Takes a file name's extension without the dot, and the value for a `Content-Type` header.
    pub fn new(extension: &'static str, content_type: impl Into<String>, writer: W) -> Self {
        Self { extension, content_type: content_type.into(), writer }
    }
}

impl<W> fmt::Debug for Custom<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Custom").field("extension", &self.extension).finish_non_exhaustive()
    }
}

impl<W: RowWriter> Backend for Custom<W> {
    fn extension(&self) -> &'static str {
        self.extension
    }

    fn content_type(&self) -> String {
        self.content_type.clone()
    }
}

impl<W: RowWriter> Encode for Custom<W> {
    fn boxed(&self) -> Box<dyn Backend> {
        Box::new(self.clone())
    }

    fn encoder(&self, description: Description) -> Result<Box<dyn Encoder + Send>> {
        // Both go into HTTP headers.
        let is_name =
            |text: &str| text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'.');
        let is_printable = |text: &str| text.bytes().all(|byte| matches!(byte, b' '..=b'~'));
        if !is_name(self.extension) || !is_printable(&self.content_type) {
            let what = format!("use {:?} with {:?}", self.extension, self.content_type);
            let why = "an extension is letters and digits, and a content type printable ASCII";
            return Err(Error::option(what, why));
        }
        let mut columns = Vec::new();
        for column in &description.columns {
            let header = description.headers.then(|| column.header.clone());
            let notation = column.notation.clone();
            columns.push(ColumnInfo { key: column.key.clone(), header, notation });
        }
        let speller = Speller::new(description)?;
        let mut writer = self.writer.clone();
        let mut out = Vec::new();
        writer.begin(&columns, &mut out).map_err(|error| failed("begin the file", error))?;
        Ok(Box::new(CustomEncoder { writer, columns, cells: CellStore::default(), speller, out }))
    }
}

fn failed(what: &str, error: Box<dyn error::Error + Send + Sync>) -> Error {
    Error::caused_by(ErrorKind::Value, what, error)
}

struct CustomEncoder<W> {
    writer: W,
    columns: Vec<ColumnInfo>,
    cells: CellStore,
    speller: Speller,
    out: Vec<u8>,
}

impl<W> Sink for CustomEncoder<W> {
    /// Text that is not exact never reaches the writer unless the export is lossy.
    fn cell(&mut self, cell: &Cell<'_>) {
        self.cells.push(cell);
        self.speller.losses.next_cell();
        let outcome = match cell.result_or_self() {
            Cell::Garbled(_) => self.speller.losses.accept_garbled(),
            _ => Ok(()),
        };
        self.speller.end_cell(outcome);
    }
}

impl<W: RowWriter> Encoder for CustomEncoder<W> {
    fn end_row(&mut self) -> Result<()> {
        self.speller.end_row()?;
        let cells = Vec::from_iter((0..self.columns.len()).map(|index| self.cells.get(index)));
        let outcome = self.writer.row(&self.columns, &cells, &mut self.out);
        self.cells.clear();
        outcome.map_err(|error| failed("write the row", error))
    }

    fn finish(&mut self) -> Result<Summary> {
        let outcome = self.writer.finish(&self.columns, &mut self.out);
        outcome.map_err(|error| failed("finish the file", error))?;
        Ok(self.speller.summary())
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        Some(&mut self.out)
    }
}
