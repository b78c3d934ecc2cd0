//! What is wrong with a file, in a form that can be sent back to whoever made it.

use std::fmt;

use comma_derive::Comma;

use super::ProblemKind;
use crate::base::error::{Error, ErrorKind};
use crate::base::text::xml_forbids;
use crate::spreadsheet::reference::CellRange;

/// A longer value or header is cut off in a problem.
const MAX_SHOWN: usize = 200;
/// An error's message has no more problems than this.
const MAX_IN_MESSAGE: usize = 20;

/// One thing that is wrong with an imported file. It is a record, so a list of them can be exported.
///
/// `Problem::DEFAULT` has the columns for a person. `Problem::FULL` adds the kind, the cell and the key,
/// for a program that gets the problems as JSON.
///
/// ```
/// use comma_core::{FromComma, Import, Problem, prelude::*};
///
/// #[derive(Debug, Comma, FromComma)]
/// struct Book { name: String, pages: u32 }
///
/// let error = Import::from_bytes("Name,Pages\nEmma,many\n")?.read(Book::DEFAULT).unwrap_err();
/// let problem = &error.problems()[0];
/// assert_eq!((problem.row(), problem.header(), problem.value()), (2, "Pages", "many"));
/// assert_eq!(
///     error.problems().to_comma(Problem::DEFAULT)?,
///     "Sheet,Row,Column,Value,Problem\n,2,Pages,many,this is not a number\n"
/// );
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Comma)]
#[comma(crate = "crate", sheet_name = "Problems")]
#[comma(columns(sheet, row, header => "Column", value, message => "Problem"))]
#[comma(style = "full", columns(
    kind, sheet, row, |problem| problem.cell().map(|cell| cell.to_string()) => { key = "cell", header = "Cell" },
    key, header, value, message,
))]
pub struct Problem {
    kind: ProblemKind,
    sheet: String,
    #[comma(with = |row: &u32| std::num::NonZero::new(*row))]
    row: u32,
    /// The index of the file's column.
    column: Option<u32>,
    key: String,
    header: String,
    value: String,
    message: String,
    pub(super) layout: FileLayout,
}

/// What the import has found out about the file, and what marking the problem in it needs again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct FileLayout {
    /// The number of the row that has the headers of the problem's sheet.
    pub(super) header_row: Option<u32>,
    /// The delimiter, if the file is text.
    pub(super) delimiter: Option<u8>,
    pub(super) has_spaced_delimiters: bool,
}

impl Problem {
    /// What kind of thing is wrong. See [`ProblemKind`] for an example.
    pub fn kind(&self) -> ProblemKind {
        self.kind
    }

    /// The key of the style's column, such as `publisher.name`, whatever header the file gave it. It is
    /// empty for a problem of a whole row or file, and for a column that no field reads.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The cell, which displays as `B2`. There is none for a problem of a whole row, a column that is
    /// missing or the whole file, and none below the last row that a sheet can have.
    pub fn cell(&self) -> Option<CellRange> {
        let (row, column) = (self.row.checked_sub(1)?, self.column?);
        CellRange::new(row..=row, column..=column).ok()
    }

    /// The same problem in your own words, which may be in another language.
    ///
    /// ```
    /// # use comma_core::{FromComma, Import, prelude::*};
    /// # #[derive(Debug, Comma, FromComma)]
    /// # struct Book { name: String, pages: u32 }
    /// let error = Import::from_bytes("Name,Pages\nEmma,many\n")?.read(Book::DEFAULT).unwrap_err();
    /// let problem = error.problems()[0].clone().with_message("Keine Zahl");
    /// assert_eq!((problem.key(), problem.message()), ("pages", "Keine Zahl"));
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    #[must_use]
    pub fn with_message(self, message: impl fmt::Display) -> Self {
        Self { message: exportable(&message.to_string(), 20 * MAX_SHOWN), ..self }
    }

    /// The name of the sheet. It is empty for CSV.
    pub fn sheet(&self) -> &str {
        &self.sheet
    }

    /// The row's number as a spreadsheet program shows it, or 0 for a problem of the whole file.
    pub fn row(&self) -> u32 {
        self.row
    }

    /// The column's header as the file has it. It is empty for a problem of a whole row or file.
    pub fn header(&self) -> &str {
        &self.header
    }

    /// The text of the cell, up to 200 characters.
    pub fn value(&self) -> &str {
        &self.value
    }

    /// What is wrong, without the place, which `Display` adds.
    pub fn message(&self) -> &str {
        &self.message
    }

    pub(super) fn new(kind: ProblemKind, message: impl fmt::Display) -> Self {
        let (sheet, key, header, value, layout) = Default::default();
        let problem = Self {
            kind,
            sheet,
            row: 0,
            column: None,
            key,
            header,
            value,
            message: String::new(),
            layout,
        };
        problem.with_message(message)
    }

    /// `column` is the file's, if it has that column.
    pub(super) fn in_column(self, key: &str, column: Option<usize>) -> Self {
        Self { key: key.to_owned(), column: column.map(|column| column as u32), ..self }
    }

    #[cfg(any(feature = "xlsx", feature = "ods"))]
    pub(super) fn is_on(&self, sheet: &str) -> bool {
        self.sheet == exportable(sheet, MAX_SHOWN)
    }

    pub(super) fn in_file(self, layout: FileLayout) -> Self {
        Self { layout, ..self }
    }

    pub(super) fn at(self, sheet: &str, row: u32) -> Self {
        Self { sheet: exportable(sheet, MAX_SHOWN), row, ..self }
    }

    pub(super) fn in_cell(self, header: &str, value: &str) -> Self {
        Self { header: exportable(header, MAX_SHOWN), value: exportable(value, MAX_SHOWN), ..self }
    }
}

/// Shortens the text and replaces what XML forbids, so that a problem can be exported to any file
/// type.
fn exportable(text: &str, max_characters: usize) -> String {
    let mut characters = text.chars();
    let held =
        |character| if xml_forbids(character) { char::REPLACEMENT_CHARACTER } else { character };
    let mut kept: String = characters.by_ref().take(max_characters).map(held).collect();
    if characters.next().is_some() {
        kept.push('…');
    }
    kept
}

/// Lists headers or names for a message.
pub(super) fn listed<'n>(names: impl IntoIterator<Item = &'n str>) -> String {
    let quoted = names.into_iter().map(|name| format!("\"{}\"", exportable(name, MAX_SHOWN)));
    Vec::from_iter(quoted).join(", ")
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut place = Vec::new();
        if !self.sheet.is_empty() {
            place.push(format!("sheet {:?}", self.sheet));
        }
        if self.row > 0 {
            place.push(format!("row {}", self.row));
        }
        if !self.header.is_empty() {
            place.push(format!("column {:?}", self.header));
        }
        if !self.value.is_empty() {
            place.push(format!("value {:?}", self.value));
        }
        if !place.is_empty() {
            write!(f, "{}: ", place.join(", "))?;
        }
        f.write_str(&self.message)
    }
}

/// The problems inside an import's error, which holds them as its `source`.
#[derive(Debug)]
struct Problems(Vec<Problem>);

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (last, others) = match &self.0[..] {
            [] => return Ok(()),
            [only] => return only.fmt(f),
            [others @ .., last] => (last, others),
        };
        f.write_str("it has these problems")?;
        for problem in others.iter().take(MAX_IN_MESSAGE) {
            write!(f, "\n  {problem}")?;
        }
        if others.len() > MAX_IN_MESSAGE {
            write!(f, "\n  … ({} more)", others.len() - MAX_IN_MESSAGE)?;
        }
        // The last one says why the reading has stopped, if it has.
        write!(f, "\n  {last}")
    }
}

impl std::error::Error for Problems {}

impl Error {
    /// What is wrong with an imported file. See [`Problem`] for an example.
    ///
    /// A file that is damaged or too large has one problem that says so. The list is empty if the
    /// fault is not the file's, as with a style that cannot be read or a path that does not exist.
    pub fn problems(&self) -> &[Problem] {
        let source = std::error::Error::source(self);
        source
            .and_then(|source| source.downcast_ref::<Problems>())
            .map_or(&[], |problems| &problems.0)
    }
}

pub(super) fn error(kind: ErrorKind, problems: Vec<Problem>) -> Error {
    Error::caused_by(kind, "import the file", Problems(problems))
}

/// Turns a reader's error into a problem at this sheet and row, if the file is at fault.
pub(super) fn located(cause: Error, sheet: &str, row: u32) -> Error {
    let kind = match cause.kind() {
        ErrorKind::Unreadable => ProblemKind::Unreadable,
        ErrorKind::Limit => ProblemKind::TooLarge,
        _ => return cause,
    };
    error(cause.kind(), vec![Problem::new(kind, cause.why()).at(sheet, row)])
}
