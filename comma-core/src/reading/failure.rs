//! The errors of reading, in words for the person who sent the file.

use std::fmt::Display;
use std::io;

use crate::error::{Error, ErrorKind};

pub(crate) fn unreadable(why: impl Into<String>) -> Error {
    Error::new(ErrorKind::Unreadable, "read the file", why)
}

pub(super) fn no_spreadsheet() -> Error {
    unreadable("the file is no spreadsheet; save it as XLSX, ODS or CSV")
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

/// Our own readers wrap their errors in an `io::Error`, and those come back out unchanged.
pub(super) fn from_io(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(|error| Error::caused_by(ErrorKind::Io, "read the file", error))
}
