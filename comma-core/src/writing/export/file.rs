//! Writes files so that a failure leaves the old one whole.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use crate::base::error::{Error, ErrorKind, Result};

/// Linux follows this many symlinks.
const MAX_SYMLINKS: usize = 40;

/// Writes a new file beside `path`, and puts it in the place of `path` if all went well.
pub(crate) fn replace<T>(path: &Path, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    let failed = failure("save", path);
    let target = follow_symlinks(path);
    if is_descriptor(&target) {
        return write(&mut open_descriptor(&target).map_err(failed)?);
    }
    let existing = match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        found => Some(found.map_err(&failed)?),
    };
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A pipe or device must not be replaced by a file.
        return write(&mut OpenOptions::new().write(true).open(path).map_err(failed)?);
    }
    // Opened by us, so that a new file gets the usual permissions and not a temporary file's.
    let create = |path: &Path| File::create_new(path);
    let new = tempfile::Builder::new().prefix(".comma-").make_in(folder_of(&target), create);
    let mut new = new.map_err(&failed)?;
    // The old file is written over only where a renamed one could not stand in for it.
    let mut to_overwrite = None;
    if let Some(old) = existing {
        check_writable(&old).map_err(&failed)?;
        if !take_identity(new.as_file(), &old) {
            to_overwrite = Some(OpenOptions::new().write(true).open(path).map_err(&failed)?);
        }
        new.as_file().set_permissions(old.permissions()).map_err(&failed)?;
    }
    let outcome = write(new.as_file_mut())?;
    if let Some(old) = to_overwrite {
        overwrite(old, new.as_file_mut()).map_err(failed)?;
    } else {
        new.as_file().sync_all().map_err(&failed)?;
        new.persist(target).map_err(|error| failed(error.error))?;
    }
    Ok(outcome)
}

/// Refuses a read-only file. The system would not: renaming asks only the folder, and root may write.
fn check_writable(file: &Metadata) -> io::Result<()> {
    if file.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    Ok(())
}

/// Gives `new` the owner and group of `old`, and says whether it can then stand in for it. It cannot
/// if we may not give it away, or if other names would go on leading to the old file.
#[cfg(unix)]
fn take_identity(new: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};

    let has_owner =
        new.metadata().is_ok_and(|new| new.uid() == old.uid() && new.gid() == old.gid());
    let is_owned_alike = has_owner || fchown(new, Some(old.uid()), Some(old.gid())).is_ok();
    is_owned_alike && old.nlink() <= 1
}

#[cfg(not(unix))]
fn take_identity(_new: &File, _old: &Metadata) -> bool {
    true
}

/// Copies `new` over `old`. What lies past the old end goes first, so that a full disk is met while
/// the old content is still whole.
fn overwrite(old: File, new: &mut File) -> io::Result<()> {
    let old_length = old.metadata()?.len();
    let mut old = Appending { file: old, old_length, is_complete: false };
    new.seek(SeekFrom::Start(old_length))?;
    old.file.seek(SeekFrom::Start(old_length))?;
    io::copy(new, &mut old.file)?;
    old.file.sync_all()?;
    old.is_complete = true;

    new.rewind()?;
    old.file.rewind()?;
    io::copy(&mut new.take(old_length), &mut old.file)?;
    old.file.set_len(new.metadata()?.len())?;
    old.file.sync_all()
}

/// Whether `path` stands for a file that a process has open, as `/dev/fd/1` does.
fn is_descriptor(path: &Path) -> bool {
    let Ok(folder) = fs::canonicalize(folder_of(path)) else { return false };
    folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
}

/// Opens a descriptor's file so that what it has stays. Whoever opened it has emptied it if need be.
fn open_descriptor(path: &Path) -> io::Result<File> {
    // A copy of a standard stream shares its position, so later output follows ours.
    #[cfg(unix)]
    if fs::canonicalize(folder_of(path)).ok() == fs::canonicalize("/dev/fd").ok() {
        use std::io::Write;
        use std::os::fd::AsFd;

        if path.ends_with("1") {
            io::stdout().flush()?;
            return Ok(io::stdout().as_fd().try_clone_to_owned()?.into());
        }
        if path.ends_with("2") {
            return Ok(io::stderr().as_fd().try_clone_to_owned()?.into());
        }
    }
    OpenOptions::new().append(true).open(path)
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if folder != Path::new("") => folder,
        _ => Path::new("."),
    }
}

/// Adds to the end of `path`, and takes that back unless all went well.
pub(super) fn append<T>(path: &Path, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    if !path.exists() {
        return replace(path, write);
    }
    let failed = failure("append to", path);
    // Not in append mode, in which Windows refuses to shorten a file.
    let file = OpenOptions::new().read(true).write(true).open(path).map_err(&failed)?;
    let metadata = file.metadata().map_err(&failed)?;
    check_writable(&metadata).map_err(&failed)?;
    let mut appending = Appending { file, old_length: metadata.len(), is_complete: false };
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

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet, and stops
/// at a descriptor.
fn follow_symlinks(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_SYMLINKS {
        let Some(folder) = path.parent() else { break };
        let Ok(target) = fs::read_link(&path) else { break };
        if is_descriptor(&path) {
            break;
        }
        path = folder.join(target);
    }
    path
}
