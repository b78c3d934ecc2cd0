//! The bytes of a file, shared by readers that each have their own position.

use std::fmt::Debug;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use tempfile::SpooledTempFile;

use super::Limits;
use super::failure::from_io;
use crate::base::error::{Error, ErrorKind, Result};

/// A copy of more bytes than this goes to a temporary file.
const MAX_BYTES_IN_MEMORY: usize = 4 << 20;

trait Seekable: Read + Seek + Send + Debug {}

impl<T: Read + Seek + Send + Debug> Seekable for T {}

/// A clone starts where its original stands, and then moves alone.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    bytes: Arc<Mutex<dyn Seekable>>,
    length: u64,
    position: u64,
}

impl Source {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let failed = |error| Error::caused_by(ErrorKind::Io, format!("read {path:?}"), error);
        let file = File::open(path).map_err(failed)?;
        let metadata = file.metadata().map_err(failed)?;
        if !metadata.is_file() {
            // A pipe can be read only once.
            return Self::copy_of(file, Limits::default())
                .map_err(|error| error.doing(&format!("read {path:?}")));
        }
        Ok(Self::new(file, metadata.len()))
    }

    pub(crate) fn copy_of(reader: impl Read, limits: Limits) -> Result<Self> {
        let mut copy = SpooledTempFile::new(MAX_BYTES_IN_MEMORY);
        let length = io::copy(&mut reader.take(limits.bytes.saturating_add(1)), &mut copy)
            .map_err(from_io)?;
        limits.check_bytes(length)?;
        Ok(Self::new(copy, length))
    }

    #[cfg(any(feature = "template", feature = "testing"))]
    pub(crate) fn in_memory(bytes: Vec<u8>) -> Self {
        let length = bytes.len() as u64;
        Self::new(io::Cursor::new(bytes), length)
    }

    fn new(bytes: impl Seekable + 'static, length: u64) -> Self {
        Self { bytes: Arc::new(Mutex::new(bytes)), length, position: 0 }
    }

    pub(super) fn length(&self) -> u64 {
        self.length
    }

    /// The first `count` bytes, or all of a shorter file.
    pub(super) fn start(&self, count: u64) -> Result<Vec<u8>> {
        let mut start = Vec::new();
        self.clone().take(count).read_to_end(&mut start).map_err(from_io)?;
        Ok(start)
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut bytes = self.bytes.lock().unwrap_or_else(PoisonError::into_inner);
        bytes.seek(SeekFrom::Start(self.position))?;
        let count = bytes.read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Source {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.length.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
