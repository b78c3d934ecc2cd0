//! Deflates a stream in chunks that know nothing of each other.
//!
//! Each chunk ends on a byte boundary, so their outputs join into one valid stream. Chunks are
//! cut by the data alone, so any number of threads gives the same bytes.

use std::collections::VecDeque;
use std::io;
use std::thread::{self, JoinHandle};

use zlib_rs::{Deflate, DeflateFlush};

use crate::error::{Error, Result};

pub(super) const CHUNK_BYTES: usize = 256 * 1024;
/// More could not be kept busy by the one thread that encodes rows.
const MAX_THREADS: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Compression {
    pub(crate) level: u8,
    pub(crate) threads: usize,
}

impl Default for Compression {
    fn default() -> Self {
        Self { level: 2, threads: 1 }
    }
}

pub(super) struct Chunk {
    pub(super) bytes: Vec<u8>,
    pub(super) crc: u32,
    pub(super) size: u64,
}

pub(super) struct Deflater {
    compression: Compression,
    running: VecDeque<JoinHandle<Result<Chunk>>>,
}

impl Deflater {
    pub(super) fn new(Compression { level, threads }: Compression) -> Result<Self> {
        if level > 9 {
            return Err(Error::option(
                format!("compress at level {level}"),
                "the levels are 0 to 9",
            ));
        }
        if threads == 0 {
            return Err(Error::option("compress on 0 threads", "it takes at least one"));
        }
        let compression = Compression { level, threads: threads.min(MAX_THREADS) };
        Ok(Self { compression, running: VecDeque::new() })
    }

    /// Empties `data`, and returns the chunks that are due, in order: all of them after the last.
    pub(super) fn submit(&mut self, data: &mut Vec<u8>, is_last: bool) -> Result<Vec<Chunk>> {
        let Compression { level, threads } = self.compression;
        if threads == 1 || is_last {
            let own = deflate(data, level, is_last);
            data.clear();
            return self.running.drain(..).map(join).chain([own]).collect();
        }
        let due = (self.running.len() >= threads).then(|| self.running.pop_front()).flatten();
        let due = due.into_iter().map(join).collect();
        let input = std::mem::replace(data, Vec::with_capacity(CHUNK_BYTES + CHUNK_BYTES / 8));
        let worker = thread::Builder::new().spawn(move || deflate(&input, level, false));
        self.running.push_back(worker.map_err(Error::io)?);
        due
    }
}

impl Drop for Deflater {
    fn drop(&mut self) {
        // No thread outlives the export.
        self.running.drain(..).map(join).for_each(drop);
    }
}

fn join(worker: JoinHandle<Result<Chunk>>) -> Result<Chunk> {
    worker.join().unwrap_or_else(|_| Err(failed("a thread panicked")))
}

fn deflate(input: &[u8], level: u8, is_last: bool) -> Result<Chunk> {
    // A fresh state each time: a reset one keeps old bytes that can sway its choice of matches.
    let mut state = Deflate::new(level.into(), false, 15);
    let mut bytes = vec![0; input.len() + input.len() / 4 + 64];
    let flush = if is_last { DeflateFlush::Finish } else { DeflateFlush::SyncFlush };
    state.compress(input, &mut bytes, flush).map_err(|error| failed(error.as_str()))?;
    if state.total_out() == bytes.len() as u64 {
        return Err(failed("the output outgrew its bound"));
    }
    bytes.truncate(state.total_out() as usize);
    Ok(Chunk { bytes, crc: zlib_rs::crc32::crc32(0, input), size: input.len() as u64 })
}

fn failed(why: &str) -> Error {
    Error::io(io::Error::other(format!("deflate failed: {why}")))
}
