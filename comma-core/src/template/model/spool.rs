//! Holds filled rows until the template is saved.
//!
//! This lets an edit report its errors and where it ended, in flat memory: past a few megabytes
//! the rows go to a temporary file that has no name, and so cannot be left behind.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tempfile::SpooledTempFile;

use crate::base::error::{Error, ErrorKind, Result};

const IN_MEMORY_BYTES: usize = 4 << 20;

/// All fills of a template share one spool. Nothing in it is ever overwritten, so a clone of the
/// template's model can add to it and be dropped.
#[derive(Clone, Debug)]
pub(crate) struct Spool(Arc<Mutex<SpooledTempFile>>);

/// Where some bytes are in the spool.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SpoolSpan {
    offset: u64,
    length: usize,
}

impl Spool {
    pub(crate) fn new() -> Self {
        Self(Arc::new(Mutex::new(SpooledTempFile::new(IN_MEMORY_BYTES))))
    }

    pub(super) fn store(&self, bytes: &[u8]) -> Result<SpoolSpan> {
        let mut file = self.lock();
        let offset = file.seek(SeekFrom::End(0)).map_err(failed)?;
        file.write_all(bytes).map_err(failed)?;
        Ok(SpoolSpan { offset, length: bytes.len() })
    }

    /// Replaces the content of `bytes` by what was stored.
    pub(super) fn load(&self, stored: SpoolSpan, bytes: &mut Vec<u8>) -> Result<()> {
        let mut file = self.lock();
        bytes.resize(stored.length, 0);
        file.seek(SeekFrom::Start(stored.offset)).map_err(failed)?;
        file.read_exact(bytes).map_err(failed)
    }

    fn lock(&self) -> MutexGuard<'_, SpooledTempFile> {
        // A panic can leave only the position wrong, and that is set before each use.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn failed(source: io::Error) -> Error {
    Error::caused_by(ErrorKind::Io, "hold the filled rows in a temporary file", source)
}
