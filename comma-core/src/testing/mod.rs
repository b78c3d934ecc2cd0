//! Helpers for users' tests of their exports: `assert_approved` checks an export against an
//! approved file, `compare` describes how the two differ, and `read` gives an export back as cells.
//!
//! It is the top wing, so it may use any other; it needs `base`, `values`, `spreadsheet` and
//! `reading`. Start at `assert_approved`, or at `read::read_back`.

mod compare;
mod read;

use std::fs;
use std::path::{Path, PathBuf};

pub use read::{SheetValues, read_back};

const APPROVE: &str = "COMMA_APPROVE";
/// Files with these extensions are compared line by line, since `read_back` cannot read them.
const LINE_EXTENSIONS: [&str; 5] = ["json", "jsonl", "ndjson", "md", "markdown"];

/// Asserts that an export, in any backend, is the same as an approved file.
///
/// With the environment variable `COMMA_APPROVE` set, it rewrites the approved file and still
/// fails, so that approval cannot be left switched on.
///
/// ```
/// # use comma_core::prelude::*;
/// # #[derive(Comma)]
/// # struct Book { name: &'static str }
/// # let books = [Book { name: "Emma" }];
/// # let folder = tempfile::tempdir()?;
/// # let approved = folder.path();
/// # std::fs::write(approved.join("books.csv"), "Name\nEmma\n")?;
/// comma_core::assert_approved(books.to_comma(Book::DEFAULT)?, approved.join("books.csv"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Panics
/// If the approved file is missing or differs in more than its compression. The message names
/// the cells or lines that differ, or else the part. The new file is left beside the approved one, as
/// `books.new.csv` for `books.csv`.
#[track_caller]
pub fn assert_approved(actual: impl AsRef<[u8]>, approved: impl AsRef<Path>) {
    if let Err(message) = check(actual.as_ref(), approved.as_ref()) {
        panic!("{message}");
    }
}

fn check(actual: &[u8], approved: &Path) -> Result<(), String> {
    let new = path_of_new_file(approved);
    // A new file that an earlier run left behind would mislead, so remove it if there is one.
    let _ = fs::remove_file(&new);
    if is_approving() {
        store(approved, actual)?;
        return Err(format!(
            "{approved:?} was rewritten; look at it, then run again without {APPROVE}"
        ));
    }
    let extension = approved.extension().unwrap_or_default();
    let has_cells = !LINE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known));
    let differences = if has_cells { compare::differences } else { compare::changed_lines };
    let problem = match fs::read(approved) {
        Ok(expected) => match differences(&expected, actual) {
            None => return Ok(()),
            Some(differences) => format!("the export differs from {approved:?}:\n{differences}"),
        },
        Err(error) => format!("cannot read the approved file {approved:?}: {error}"),
    };
    let advice = match store(&new, actual) {
        Ok(()) => format!("The new file is {new:?}. To approve it, run with {APPROVE}=1."),
        Err(failure) => failure,
    };
    Err(format!("{problem}\n{advice}"))
}

fn is_approving() -> bool {
    std::env::var_os(APPROVE).is_some_and(|value| !value.is_empty() && value != "0")
}

/// Gives `books.new.csv` for `books.csv`.
fn path_of_new_file(approved: &Path) -> PathBuf {
    let mut new = approved.with_extension("new");
    if let Some(extension) = approved.extension() {
        new.as_mut_os_string().push(".");
        new.as_mut_os_string().push(extension);
    }
    new
}

fn store(path: &Path, bytes: &[u8]) -> Result<(), String> {
    let failed = |error| format!("cannot write {path:?}: {error}");
    fs::create_dir_all(path.parent().unwrap_or(path)).map_err(failed)?;
    fs::write(path, bytes).map_err(failed)
}
