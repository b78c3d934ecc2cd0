//! Reads a file back into the structs that a style exports.
//!
//! This wing has `Import`, the traits `FromComma` and `FromCell`, and the `Problem`s of a file. It
//! may use `base`, `values`, `spreadsheet`, `records`, `reading` and `writing`. It needs `writing`
//! for CSV's dialect and formula guard, and to write a marked upload.
//!
//! Start at `Import::records` below, and follow a file through these steps:
//!
//! 1. `plan` says which columns fill which fields.
//! 2. `search` finds the sheet, the delimiter and the row that has the `headers`.
//! 3. `walk` gives the rows below the headers, sheet after sheet.
//! 4. `rows` decides whether each row is a record.
//! 5. `records` makes a record or problems of it, through `row_fields` and each type's `cell`.
//!
//! `spelling` parses numbers and dates in text, and `survey` reads ahead when one is ambiguous.
//! `raw` gives rows without a struct, `marked` gives an upload back with its problems, and
//! `declared` is what the derives' code calls.

mod cell;
pub(crate) mod declared;
mod headers;
mod inputs;
mod kind;
#[cfg(any(feature = "xlsx", feature = "ods"))]
mod marked;
mod messages;
mod plan;
mod problem;
mod raw;
mod records;
mod row_fields;
mod rows;
mod search;
mod settings;
mod spelling;
mod survey;
mod walk;

use std::fmt;
use std::io::Read;
use std::path::Path;

pub use cell::{Accepts, CellError, FromCell, ImportedCell};
pub use kind::ProblemKind;
pub use problem::Problem;
pub use raw::{ImportedRow, ImportedRows};
pub use records::ImportedRecords;
pub use spelling::DateOrder;

use crate::base::error::Result;
use crate::reading::{Limits, RowReader, Source};
use crate::records::columns::{Comma, IntoColumns};
use inputs::InputRule;
use plan::ImportPlan;
use settings::ImportSettings;
use walk::Walk;

/// A struct that can be read from the columns of its styles. Derive it, beside `Comma`.
///
/// ```
/// use comma_core::{FromComma, Import, prelude::*};
///
/// fn load<T: FromComma>(file: &str) -> comma_core::Result<Vec<T>> {
///     Import::from_bytes(file)?.read("default")
/// }
///
/// #[derive(Comma, FromComma)]
/// struct Book { name: String }
///
/// assert_eq!(load::<Book>("Name\nEmma\n")?[0].name, "Emma");
/// # Ok::<(), comma_core::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be imported",
    note = "add `#[derive(FromComma)]` to the struct"
)]
pub trait FromComma: Comma + declared::ReadStyles {}

/// A CSV, TSV, XLSX, XLSM, XLS or ODS file to read records from. Its content tells which it is.
///
/// ```
/// use comma_core::{FromComma, Import, prelude::*};
///
/// #[derive(Debug, PartialEq, Comma, FromComma)]
/// struct Book { name: String, price: f64 }
///
/// let edited = "Our books\n\nPRICE;name\n8,50 €;Emma\n";
/// let books = Import::from_bytes(edited)?.read(Book::DEFAULT)?;
/// assert_eq!(books, [Book { name: "Emma".into(), price: 8.5 }]);
/// # Ok::<(), comma_core::Error>(())
/// ```
#[must_use]
pub struct Import {
    source: Source,
    settings: ImportSettings,
}

impl Import {
    /// The file at this path.
    ///
    /// # Errors
    /// If it cannot be opened.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_source(Source::open(path.as_ref()))
    }

    /// The file that has these bytes. They are copied, past 4 MiB into a temporary file.
    ///
    /// # Errors
    /// If the copy fails, or has over 2 GiB.
    pub fn from_bytes(bytes: impl AsRef<[u8]>) -> Result<Self> {
        Self::from_reader(bytes.as_ref())
    }

    /// All that the reader gives, which is copied as in [`from_bytes`](Self::from_bytes). A file may
    /// have to be read twice, and a workbook is read from its end.
    ///
    /// # Errors
    /// If the reader or the copy fails, or there are over 2 GiB.
    pub fn from_reader(reader: impl Read) -> Result<Self> {
        Self::from_source(Source::copy_of(reader, Limits::default()))
    }

    /// As [`from_reader`](Self::from_reader), but it stops as soon as the reader has given more than
    /// `max_bytes`. The setting [`max_bytes`](Self::max_bytes) applies only after the copy.
    ///
    /// ```
    /// use comma_core::{ErrorKind, Import};
    ///
    /// let endless = std::io::repeat(b'x');
    /// assert_eq!(Import::from_reader_limited(endless, 1000).unwrap_err().kind(), ErrorKind::Limit);
    /// ```
    ///
    /// # Errors
    /// If the reader or the copy fails, or there are more bytes than that.
    pub fn from_reader_limited(reader: impl Read, max_bytes: u64) -> Result<Self> {
        let mut limits = Limits::default();
        limits.bytes = max_bytes;
        Self::from_source(Source::copy_of(reader, limits))
    }

    fn from_source(source: Result<Source>) -> Result<Self> {
        let source = source.map_err(|error| problem::located(error, "", 0))?;
        Ok(Self { source, settings: ImportSettings::new() })
    }

    /// All the records, by a style, a style's name or `Columns`.
    ///
    /// # Errors
    /// As [`records`](Self::records), or with the [problems](crate::Error::problems) of every row.
    pub fn read<'c, T: FromComma>(
        self,
        columns: impl IntoColumns<'c, T, Record = T>,
    ) -> Result<Vec<T>> {
        self.records(columns)?.read()
    }

    /// Finds the headers, and gives the records one by one. See [`ImportedRecords`] for an example.
    ///
    /// # Errors
    /// If the columns leave a field with no value, the file cannot be read, or it lacks the sheet or
    /// a column.
    pub fn records<'a, 'c, T: FromComma>(
        self,
        columns: impl IntoColumns<'c, T, Record = T>,
    ) -> Result<ImportedRecords<'a, T>> {
        let settings = &self.settings;
        let plan = ImportPlan::new(&columns.into_unshaped()?)?;
        for wanted in &plan.columns {
            settings
                .notation_of(&wanted.column)
                .check()
                .map_err(|error| wanted.column.blame(error))?;
        }
        let inputs =
            if settings.checks_inputs { InputRule::of_columns(&plan.columns)? } else { Vec::new() };
        Ok(ImportedRecords::new(Walk::new(self.reader()?, plan, self.settings)?, inputs))
    }

    fn reader(&self) -> Result<RowReader> {
        let Self { source, settings } = self;
        let reader = RowReader::new(source.clone(), &settings.text_options()?, settings.limits);
        reader.map_err(|error| problem::located(error, "", 0))
    }
}

impl fmt::Debug for Import {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Import").field("settings", &self.settings).finish_non_exhaustive()
    }
}
