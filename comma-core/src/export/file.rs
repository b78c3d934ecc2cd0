//! Writes files so that a failure leaves the old one whole.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, Result};

/// Linux follows this many symlinks.
const MAX_SYMLINKS: usize = 40;

/// Writes a new file beside `path`, and renames it over `path` if all went well.
pub(crate) fn replace<T>(path: &Path, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    let failed = failure("save", path);
    let existing = match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        found => Some(found.map_err(&failed)?),
    };
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A pipe or device must not be replaced by a file.
        return write(&mut OpenOptions::new().write(true).open(path).map_err(failed)?);
    }
    let target = follow_symlinks(path);
    let folder = match target.parent() {
        Some(folder) if folder != Path::new("") => folder,
        _ => Path::new("."),
    };
    // Opened by us, so that a new file gets the usual permissions and not a temporary file's.
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let mut new =
        tempfile::Builder::new().prefix(".comma-").make_in(folder, create).map_err(&failed)?;
    if let Some(metadata) = existing {
        new.as_file().set_permissions(metadata.permissions()).map_err(&failed)?;
    }
    let outcome = write(new.as_file_mut())?;
    new.as_file().sync_all().map_err(&failed)?;
    new.persist(target).map_err(|error| failed(error.error))?;
    Ok(outcome)
}

/// Adds to the end of `path`, and takes that back unless all went well.
pub(super) fn append<T>(path: &Path, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    if !path.exists() {
        return replace(path, write);
    }
    let failed = failure("append to", path);
    // Not in append mode, in which Windows refuses to shorten a file.
    let file = OpenOptions::new().read(true).write(true).open(path).map_err(&failed)?;
    let length = file.metadata().map_err(&failed)?.len();
    let mut appending = Appending { file, old_length: length, is_complete: false };
    let outcome = write(&mut appending.file)?;
    appending.file.sync_all().map_err(failed)?;
    appending.is_complete = true;
    Ok(outcome)
}

/// A file that is cut back to its old length if an error or a panic leaves it incomplete.
struct Appending {
    file: File,
    old_length: u64,
    is_complete: bool,
}

impl Drop for Appending {
    fn drop(&mut self) {
        if !self.is_complete {
            // The error that led here is the one to report.
            let _ = self.file.set_len(self.old_length);
        }
    }
}

/// Gives a function that turns an I/O error into "cannot {action} {path}".
pub(crate) fn failure(action: &str, path: &Path) -> impl Fn(io::Error) -> Error + use<> {
    let what = format!("{action} {path:?}");
    move |source| Error::caused_by(ErrorKind::Io, what.clone(), source)
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
fn follow_symlinks(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_SYMLINKS {
        let Some(folder) = path.parent() else { break };
        let Ok(target) = fs::read_link(&path) else { break };
        path = folder.join(target);
    }
    path
}
