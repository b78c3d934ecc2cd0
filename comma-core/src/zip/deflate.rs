//! Deflates a stream in chunks that know nothing of each other.
//!
//! Each chunk ends on a byte boundary, so their outputs join into one valid stream. Chunks are
//! cut by the data alone, so any number of threads gives the same bytes.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};

use zlib_rs::{Deflate, DeflateFlush, Status};

use crate::error::{Error, Result};

pub(super) const CHUNK_BYTES: usize = 256 * 1024;
/// More could not be kept busy by the one thread that encodes rows.
const MAX_THREADS: usize = 8;
/// A worker's chunks: enough that it does not idle while the caller deflates one.
const BACKLOG: usize = 3;
/// How far the output lags, which rides out a thread that is held up.
const MAX_PENDING: usize = 12;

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

/// The caller is one of the threads: it deflates a chunk itself when the others have enough to do.
pub(super) struct Deflater {
    compression: Compression,
    /// Started as they are needed, so a small file has none.
    workers: Vec<Worker>,
    /// The chunks that are not handed back yet, in order.
    pending: VecDeque<Pending>,
}

enum Pending {
    Done(Chunk),
    /// The index of the worker that has it.
    Running(usize),
}

struct Worker {
    inputs: Sender<Vec<u8>>,
    outputs: Receiver<Result<Chunk>>,
    thread: JoinHandle<()>,
}

impl Worker {
    fn start(level: u8) -> Result<Self> {
        let ((inputs, jobs), (results, outputs)) = (channel::<Vec<u8>>(), channel());
        let work = move || {
            // It ends when the deflater hangs up.
            let _ = jobs.iter().try_for_each(|input| results.send(deflate(&input, level, false)));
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
        Ok(Self { compression, workers: Vec::new(), pending: VecDeque::new() })
    }

    /// Empties `data`, and returns the chunks that are due, in order: all of them after the last.
    pub(super) fn submit(&mut self, data: &mut Vec<u8>, is_last: bool) -> Result<Vec<Chunk>> {
        let Compression { level, threads } = self.compression;
        let next = match if is_last { None } else { self.free_worker()? } {
            Some(index) => {
                // With room for the row that crosses the mark, so that the buffer need not double.
                let input =
                    std::mem::replace(data, Vec::with_capacity(CHUNK_BYTES + CHUNK_BYTES / 16));
                self.workers[index].inputs.send(input).map_err(|_| failed("a thread ended"))?;
                Pending::Running(index)
            }
            None => Pending::Done(deflate(data, level, is_last)?),
        };
        data.clear();
        self.pending.push_back(next);
        // A fixed delay, so that what has been written at any point does not depend on timing.
        let kept = if is_last || threads == 1 { 0 } else { MAX_PENDING };
        let due = self.pending.drain(..self.pending.len().saturating_sub(kept));
        let finish = |pending| match pending {
            Pending::Done(chunk) => Ok(chunk),
            Pending::Running(index) => {
                self.workers[index].outputs.recv().map_err(|_| failed("a thread ended"))?
            }
        };
        due.map(finish).collect()
    }

    /// The least busy worker, unless all have enough to do.
    fn free_worker(&mut self) -> Result<Option<usize>> {
        let mut loads = vec![0; self.workers.len()];
        for pending in &mut self.pending {
            if let Pending::Running(index) = *pending {
                // A worker answers in order, so only its oldest chunk can be the one that is ready.
                match (loads[index] == 0)
                    .then(|| self.workers[index].outputs.try_recv().ok())
                    .flatten()
                {
                    Some(chunk) => *pending = Pending::Done(chunk?),
                    None => loads[index] += 1,
                }
            }
        }
        if !loads.contains(&0) && self.workers.len() + 1 < self.compression.threads {
            self.workers.push(Worker::start(self.compression.level)?);
            loads.push(0);
        }
        Ok((0..loads.len())
            .min_by_key(|&index| loads[index])
            .filter(|&index| loads[index] < BACKLOG))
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
