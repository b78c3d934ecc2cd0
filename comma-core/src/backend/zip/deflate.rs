//! Deflates a stream in chunks that know nothing of each other.
//!
//! Each chunk ends on a byte boundary, so their outputs join into one valid stream. Chunks are
//! cut by the data alone, so any number of threads gives the same bytes.

use std::io;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};

use zlib_rs::{Deflate, DeflateFlush, Status};

use crate::error::{Error, Result};

pub(super) const CHUNK_BYTES: usize = 256 * 1024;
/// More could not be kept busy by the one thread that encodes rows.
const MAX_THREADS: usize = 8;
/// Chunks that wait for a thread, so that none of them idles while rows are encoded.
const BACKLOG: usize = 3;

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
    /// Started when the first chunk is full, so a small file needs none. They take turns.
    workers: Vec<Worker>,
    sent: usize,
    received: usize,
}

struct Worker {
    inputs: Sender<Vec<u8>>,
    /// The input comes back too, to be filled again.
    outputs: Receiver<(Result<Chunk>, Vec<u8>)>,
    thread: JoinHandle<()>,
}

impl Worker {
    fn start(level: u8) -> Result<Self> {
        let ((inputs, jobs), (results, outputs)) = (channel::<Vec<u8>>(), channel());
        let work = move || {
            // It ends when the deflater hangs up.
            let _ = jobs
                .iter()
                .try_for_each(|input| results.send((deflate(&input, level, false), input)));
        };
        Ok(Self { inputs, outputs, thread: thread::Builder::new().spawn(work).map_err(Error::io)? })
    }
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
        Ok(Self { compression, workers: Vec::new(), sent: 0, received: 0 })
    }

    /// Empties `data`, and returns the chunks that are due, in order: all of them after the last.
    pub(super) fn submit(&mut self, data: &mut Vec<u8>, is_last: bool) -> Result<Vec<Chunk>> {
        let Compression { level, threads } = self.compression;
        let (own, backlog) = if threads == 1 || is_last {
            (Some(deflate(data, level, is_last)?), 0)
        } else {
            if self.workers.len() < threads {
                self.workers.push(Worker::start(level)?);
            }
            let worker = &self.workers[self.sent % threads];
            worker.inputs.send(std::mem::take(data)).map_err(|_| failed("a thread ended"))?;
            self.sent += 1;
            (None, threads + BACKLOG)
        };
        let mut due = Vec::new();
        while self.sent - self.received > backlog {
            let worker = &self.workers[self.received % threads];
            let (chunk, input) = worker.outputs.recv().map_err(|_| failed("a thread ended"))?;
            self.received += 1;
            due.push(chunk?);
            *data = input;
        }
        data.clear();
        // With room for the row that crosses the mark, so that the buffer need not double.
        data.reserve_exact(if is_last { 0 } else { CHUNK_BYTES + CHUNK_BYTES / 16 });
        due.extend(own);
        Ok(due)
    }
}

impl Drop for Deflater {
    /// No thread outlives the export.
    fn drop(&mut self) {
        for Worker { inputs, outputs, thread } in self.workers.drain(..) {
            drop((inputs, outputs));
            let _ = thread.join();
        }
    }
}

fn deflate(input: &[u8], level: u8, is_last: bool) -> Result<Chunk> {
    // A fresh state each time: a reset one keeps old bytes that can sway its choice of matches.
    let mut state = Deflate::new(level.into(), false, 15);
    let flush = if is_last { DeflateFlush::Finish } else { DeflateFlush::SyncFlush };
    let mut bytes = Vec::new();
    // It has more to give for as long as it fills the room.
    while state.total_out() == bytes.len() as u64 {
        let (read, written) = (state.total_in() as usize, bytes.len());
        bytes.resize(written + input.len() / 3 + 64, 0);
        match state.compress(&input[read..], &mut bytes[written..], flush) {
            Ok(Status::StreamEnd) => break,
            Ok(_) => {}
            Err(error) => return Err(failed(error.as_str())),
        }
    }
    bytes.truncate(state.total_out() as usize);
    Ok(Chunk { bytes, crc: zlib_rs::crc32::crc32(0, input), size: input.len() as u64 })
}

fn failed(why: &str) -> Error {
    Error::io(io::Error::other(format!("deflate failed: {why}")))
}
