//! The one error type.

use std::{error, fmt, io};

/// `Result` with Comma's [`Error`].
///
/// ```
/// # use comma_core::prelude::*;
/// # #[derive(Comma)]
/// # struct Book { name: &'static str, pages: u32 }
/// fn report(books: &[Book]) -> comma_core::Result<String> {
///     books.to_comma(Book::DEFAULT)
/// }
/// assert_eq!(report(&[])?, "Name,Pages\n");
/// # Ok::<(), comma_core::Error>(())
/// ```
pub type Result<T, E = Error> = std::result::Result<T, E>;

pub(crate) type BoxError = Box<dyn error::Error + Send + Sync>;

/// The class of an [`Error`].
///
/// ```
/// # use comma_core::{ErrorKind, prelude::*};
/// # #[derive(Comma)]
/// # struct Book { name: &'static str, pages: u32 }
/// let books = [Book { name: "Emma", pages: 474 }];
/// let error = Export::new(&books, Book::DEFAULT).save("books.docx").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::InvalidOption);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The writer or the file system failed.
    Io,
    /// The source of records, or a column's closure, failed.
    Source,
    /// The progress callback stopped the export.
    Cancelled,
    /// The type has no style of that name.
    UnknownStyle,
    /// No column has that key.
    UnknownKey,
    /// An option is invalid, or contradicts another.
    InvalidOption,
    /// The file type cannot hold a value unchanged.
    Value,
    /// The export is larger than the file type allows.
    Limit,
    /// A cell reference is bad, or two things claim the same cell.
    Layout,
    /// A file that was to be read is of another type, damaged, or too large.
    Unreadable,
    /// An imported file lacks a sheet or a column, or has values that do not fit. `Error::problems`
    /// lists them.
    Problems,
}

/// What failed, where and why.
///
/// ```
/// use comma_core::{ErrorKind, prelude::*};
///
/// #[derive(Comma)]
/// struct Book { name: String }
///
/// let error = Book::style("brief").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::UnknownStyle);
/// assert_eq!(error.to_string(), r#"cannot use the style "brief": the styles of Book are default"#);
/// ```
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    what: String,
    why: String,
    source: Option<BoxError>,
    /// Whether `Display` leaves out `why`, which is the source's text.
    leaves_why_to_source: bool,
    sheet: Option<String>,
    cell: Option<String>,
    record: Option<u64>,
    column: Option<ColumnName>,
}

#[derive(Clone)]
struct ColumnName {
    key: String,
    header: String,
}

impl Error {
    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The name of the sheet being written.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }, Book { name: "Kim", pages: 368 }];
    /// let export = Export::new(&books, Book::DEFAULT).max_rows(2).roll_over(false);
    /// let error = export.sheet_name("Novels").write(Xlsx::new(), Vec::new()).unwrap_err();
    /// assert_eq!(error.sheet(), Some("Novels"));
    /// # }
    /// ```
    pub fn sheet(&self) -> Option<&str> {
        self.0.sheet.as_deref()
    }

    /// The position of the record in its source, counted from 1.
    ///
    /// ```
    /// # use comma_core::{QuoteStyle, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }, Book { name: "Red, Black", pages: 576 }];
    /// let unquoted = Csv::new().quote_style(QuoteStyle::Never);
    /// let error = Export::new(&books, Book::DEFAULT).write(unquoted, Vec::new()).unwrap_err();
    /// assert_eq!(error.record(), Some(2));
    /// assert_eq!(error.column(), Some("name"));
    /// ```
    pub fn record(&self) -> Option<u64> {
        self.0.record
    }

    /// The key of the column.
    pub fn column(&self) -> Option<&str> {
        self.0.column.as_ref().map(|column| column.key.as_str())
    }

    /// The same error for a reporter that prints the chain of sources, such as `anyhow`.
    ///
    /// An error's message normally ends with its cause. If the error has a
    /// [`source`](error::Error::source), the returned error leaves the cause out of its message, so
    /// that the chain shows the cause only once.
    ///
    /// ```
    /// use comma_core::{Columns, ToComma};
    /// use std::error::Error;
    ///
    /// let columns = Columns::<&str>::new().try_add("N", |text| text.parse::<u8>());
    /// let error = ["x"].to_comma(columns).unwrap_err().for_chain();
    /// assert_eq!(error.to_string(), r#"cannot compute the value at record 1, column n ("N")"#);
    /// assert_eq!(error.source().unwrap().to_string(), "invalid digit found in string");
    /// ```
    #[must_use]
    pub fn for_chain(mut self) -> Self {
        self.0.leaves_why_to_source = self.0.source.is_some();
        self
    }

    /// Makes an error that reads "cannot {what}: {why}".
    #[cold]
    pub(crate) fn new(kind: ErrorKind, what: impl Into<String>, why: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            what: what.into(),
            why: why.into(),
            source: None,
            leaves_why_to_source: false,
            sheet: None,
            cell: None,
            record: None,
            column: None,
        }))
    }

    pub(crate) fn caused_by(
        kind: ErrorKind,
        what: impl Into<String>,
        source: impl Into<BoxError>,
    ) -> Self {
        let source = source.into();
        let mut error = Self::new(kind, what, source.to_string());
        error.0.source = Some(source);
        error
    }

    /// Makes an error with the same kind and message. A source cannot be cloned, and is left out.
    pub(crate) fn duplicate(&self) -> Self {
        let details = &self.0;
        let mut copy = Self::new(details.kind, &details.what, &details.why);
        copy.0.sheet.clone_from(&details.sheet);
        copy.0.cell.clone_from(&details.cell);
        copy.0.record = details.record;
        copy.0.column.clone_from(&details.column);
        copy
    }

    pub(crate) fn io(source: io::Error) -> Self {
        Self::caused_by(ErrorKind::Io, "write the export", source)
    }

    pub(crate) fn option(what: impl Into<String>, why: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidOption, what, why)
    }

    pub(crate) fn value(why: impl Into<String>) -> Self {
        Self::new(ErrorKind::Value, "write the value", why)
    }

    pub(crate) fn unknown_key<'k>(key: &str, valid: impl IntoIterator<Item = &'k str>) -> Self {
        let why = format!("the keys are {}", Vec::from_iter(valid).join(", "));
        Self::new(ErrorKind::UnknownKey, format!("find the column {key:?}"), why)
    }

    /// Names the sheet, unless code that was nearer to the fault has done so.
    #[cfg(any(feature = "xlsx", feature = "ods"))]
    pub(crate) fn in_sheet(mut self, name: &str) -> Self {
        self.0.sheet.get_or_insert_with(|| name.to_owned());
        self
    }

    #[cfg(any(feature = "xlsx", feature = "ods"))]
    pub(crate) fn in_cell(mut self, reference: impl fmt::Display) -> Self {
        self.0.cell = Some(reference.to_string());
        self
    }

    /// The cause, without what was being done and where.
    pub(crate) fn why(&self) -> &str {
        &self.0.why
    }

    /// Replaces the `what` of "cannot {what}: {why}", where the caller knows it more exactly.
    pub(crate) fn doing(mut self, what: &str) -> Self {
        self.0.what = what.into();
        self
    }

    pub(crate) fn in_record(mut self, number: u64) -> Self {
        self.0.record = Some(number);
        self
    }

    pub(crate) fn in_column(mut self, key: &str, header: &str) -> Self {
        // An overlong header may itself be the fault.
        let header = header.chars().take(60).collect();
        self.0.column = Some(ColumnName { key: key.to_owned(), header });
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let details = &self.0;
        let mut location = Vec::new();
        if let Some(name) = &details.sheet {
            location.push(format!("sheet {name:?}"));
        }
        if let Some(cell) = &details.cell {
            location.push(format!("cell {cell}"));
        }
        if let Some(number) = details.record {
            location.push(format!("record {number}"));
        }
        if let Some(ColumnName { key, header }) = &details.column {
            location.push(format!("column {key} ({header:?})"));
        }
        write!(f, "cannot {}", details.what)?;
        if !location.is_empty() {
            write!(f, " at {}", location.join(", "))?;
        }
        if details.leaves_why_to_source {
            return Ok(());
        }
        write!(f, ": {}", details.why)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.0.kind)?;
        // `unwrap` and `main` print `Debug` without the chain of sources, so the cause must be
        // here.
        if self.0.leaves_why_to_source {
            write!(f, ": {}", self.0.why)?;
        }
        Ok(())
    }
}

impl error::Error for Error {
    fn source(&self) -> Option<&(dyn error::Error + 'static)> {
        self.0.source.as_deref().map(|source| source as _)
    }
}
