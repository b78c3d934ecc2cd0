//! What is wrong with a file, in a form that can be sent back to whoever made it.

use std::fmt;

use crate::Comma;
use crate::error::{Error, ErrorKind};
use crate::text::xml_forbids;

/// A longer value or header is cut off in a problem.
const MAX_SHOWN: usize = 200;
/// An error's message has no more problems than this.
const MAX_IN_MESSAGE: usize = 20;

/// One thing that is wrong with an imported file. It is a record, so a list of them can be exported.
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
pub struct Problem {
    sheet: String,
    #[comma(with = |row: &u32| std::num::NonZero::new(*row))]
    row: u32,
    #[comma(header = "Column")]
    header: String,
    value: String,
    #[comma(header = "Problem")]
    message: String,
}

impl Problem {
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

    pub(super) fn new(message: impl fmt::Display) -> Self {
        let message = exportable(&message.to_string(), 20 * MAX_SHOWN);
        Self { sheet: String::new(), row: 0, header: String::new(), value: String::new(), message }
    }

    pub(super) fn at(self, sheet: &str, row: u32) -> Self {
        Self { sheet: exportable(sheet, MAX_SHOWN), row, ..self }
    }

    pub(super) fn in_cell(self, header: &str, value: &str) -> Self {
        Self { header: exportable(header, MAX_SHOWN), value: exportable(value, MAX_SHOWN), ..self }
    }
}

/// The text in a form that every file type holds, whatever the upload had.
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

/// The source of an import's error.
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

/// Gives a problem to an error of the reader, if the file is at fault.
pub(super) fn located(cause: Error, sheet: &str, row: u32) -> Error {
    match cause.kind() {
        kind @ (ErrorKind::Unreadable | ErrorKind::Limit) => {
            error(kind, vec![Problem::new(cause.why()).at(sheet, row)])
        }
        _ => cause,
    }
}
