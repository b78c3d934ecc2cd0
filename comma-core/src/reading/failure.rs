//! The errors of reading, in words for the person who sent the file.

use std::fmt::Display;
use std::io;

use crate::base::error::{Error, ErrorKind};
use crate::spreadsheet::reference::{CellRange, MAX_COLUMNS, MAX_ROWS};

pub(crate) fn unreadable(why: impl Into<String>) -> Error {
    Error::new(ErrorKind::Unreadable, "read the file", why)
}

pub(super) fn no_spreadsheet() -> Error {
    unreadable("the file is no spreadsheet; save it as XLSX, ODS or CSV")
}

/// For a spreadsheet in a format that Comma does not read.
pub(super) fn other_format(name: &str) -> Error {
    unreadable(format!("the file is {name}, which cannot be read; open it and save it as XLSX"))
}

pub(crate) fn has_password() -> Error {
    unreadable("the file is password-protected; save a copy that has no password")
}

pub(super) fn damaged(cause: impl Display) -> Error {
    unreadable(format!(
        "the file is damaged; save it again and send that (in technical terms: {cause})"
    ))
}

pub(super) fn over_limit(why: String) -> Error {
    Error::new(ErrorKind::Limit, "read the file", why)
}

/// Names the cell at which reading has failed, by its row's number and its column's index.
#[cold]
pub(super) fn in_cell(error: Error, row: u32, column: usize) -> Error {
    let is_on_grid = (1..=MAX_ROWS).contains(&row) && column < MAX_COLUMNS as usize;
    if error.kind() == ErrorKind::Io || !is_on_grid {
        return error;
    }
    let cell = CellRange::cell(row - 1, column as u32);
    Error::new(error.kind(), "read the file", format!("at cell {cell}, {}", error.why()))
}

/// Our own readers wrap their errors in an `io::Error`, and those come back out unchanged.
pub(super) fn from_io(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(|error| Error::caused_by(ErrorKind::Io, "read the file", error))
}
