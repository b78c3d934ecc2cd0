//! Holds filled rows, as finished XML, until the template is saved.
//!
//! This lets `fill` report its errors and where it ended, in flat memory: past a few megabytes
//! the rows go to a temporary file that has no name, and so cannot be left behind.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::SpooledTempFile;

use crate::error::{Error, ErrorKind, Result};

const IN_MEMORY_BYTES: usize = 4 << 20;
const BUFFER_BYTES: usize = 64 << 10;

fn failed(source: io::Error) -> Error {
    Error::caused_by(ErrorKind::Io, "hold the filled rows in a temporary file", source)
}

pub(crate) struct SpoolWriter(BufWriter<SpooledTempFile>);

impl SpoolWriter {
    pub(crate) fn new() -> Self {
        Self(BufWriter::with_capacity(BUFFER_BYTES, SpooledTempFile::new(IN_MEMORY_BYTES)))
    }

    pub(crate) fn push(&mut self, cells: &[u8]) -> Result<()> {
        self.0
            .write_all(&cells.len().to_le_bytes())
            .and_then(|()| self.0.write_all(cells))
            .map_err(failed)
    }

    pub(crate) fn finish(self) -> Result<Spool> {
        self.0
            .into_inner()
            .map(|file| Spool(Mutex::new(file)))
            .map_err(|error| failed(error.into_error()))
    }
}

#[derive(Debug)]
pub(crate) struct Spool(Mutex<SpooledTempFile>);

impl Spool {
    pub(crate) fn reader(&self) -> Result<SpoolReader<'_>> {
        // Reading changes nothing but the position, which is set afresh.
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        file.rewind().map_err(failed)?;
        Ok(SpoolReader(BufReader::with_capacity(BUFFER_BYTES, Locked(file))))
    }

    /// The cells of one row, found by reading past those before it.
    pub(crate) fn row(&self, index: u32) -> Result<String> {
        let (mut reader, mut cells) = (self.reader()?, Vec::new());
        for _ in 0..=index {
            cells.clear();
            reader.next_row(&mut cells)?;
        }
        Ok(String::from_utf8_lossy(&cells).into())
    }
}

pub(crate) struct SpoolReader<'s>(BufReader<Locked<'s>>);

impl SpoolReader<'_> {
    /// Appends the cells of the next row to `out`.
    pub(crate) fn next_row(&mut self, out: &mut Vec<u8>) -> Result<()> {
        let (mut length, start) = ([0; size_of::<usize>()], out.len());
        self.0.read_exact(&mut length).map_err(failed)?;
        out.resize(start + usize::from_le_bytes(length), 0);
        self.0.read_exact(&mut out[start..]).map_err(failed)
    }
}

struct Locked<'s>(MutexGuard<'s, SpooledTempFile>);

impl Read for Locked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}
