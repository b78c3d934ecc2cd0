//! Helpers for users' tests of their exports.

mod compare;
mod read;

use std::fs;
use std::path::Path;

pub use read::{SheetValues, read_back};

const APPROVE: &str = "COMMA_APPROVE";

/// Asserts that an export, in any backend, is the same as an approved file.
///
/// With the environment variable `COMMA_APPROVE` set, it rewrites the approved file and still
/// fails, so that approval cannot be left switched on.
///
/// ```no_run
/// # use comma_core::prelude::*;
/// # #[derive(Comma)]
/// # struct Book { name: &'static str }
/// # let books = [Book { name: "Emma" }];
/// comma_core::assert_approved(books.to_comma(Book::DEFAULT)?, "tests/approved/books.csv");
/// # Ok::<(), comma_core::Error>(())
/// ```
///
/// # Panics
/// If the approved file is missing or differs in more than its compression. The message names
/// the cells that differ, or else the part. The new file is left beside the approved one, as
/// `books.new.csv` for `books.csv`.
#[track_caller]
pub fn assert_approved(actual: impl AsRef<[u8]>, approved: impl AsRef<Path>) {
    if let Err(message) = check(actual.as_ref(), approved.as_ref()) {
        panic!("{message}");
    }
}

fn check(actual: &[u8], approved: &Path) -> Result<(), String> {
    let mut new = approved.with_extension("new");
    if let Some(extension) = approved.extension() {
        new.as_mut_os_string().extend([".".as_ref(), extension]);
    }
    // One from an earlier run would mislead. There may be none.
    let _ = fs::remove_file(&new);
    let store = |path: &Path| {
        let folder = fs::create_dir_all(path.parent().unwrap_or(path));
        folder
            .and_then(|()| fs::write(path, actual))
            .map_err(|error| format!("cannot write {path:?}: {error}"))
    };
    if std::env::var_os(APPROVE).is_some_and(|value| !value.is_empty() && value != "0") {
        store(approved)?;
        return Err(format!(
            "{approved:?} was rewritten; look at it, then run again without {APPROVE}"
        ));
    }
    let problem = match fs::read(approved) {
        Ok(expected) => match compare::differences(&expected, actual) {
            None => return Ok(()),
            Some(differences) => format!("the export differs from {approved:?}:\n{differences}"),
        },
        Err(error) => format!("cannot read the approved file {approved:?}: {error}"),
    };
    match store(&new) {
        Ok(()) => {
            Err(format!("{problem}\nThe new file is {new:?}. To approve it, run with {APPROVE}=1."))
        }
        Err(failure) => Err(format!("{problem}\n{failure}")),
    }
}
