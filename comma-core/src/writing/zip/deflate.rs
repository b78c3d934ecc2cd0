//! Deflates a stream in chunks that know nothing of each other.
//!
//! Each chunk ends on a byte boundary, so their outputs join into one valid stream. Chunks are
//! cut by the data alone, so any number of threads gives the same bytes.

use std::collections::VecDeque;
use std::io;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};

use zlib_rs::{Deflate, DeflateFlush, Status};

use super::{Hinted, hinted};
use crate::base::error::{Error, Result};

pub(super) const CHUNK_BYTES: usize = 256 * 1024;
/// More threads could not be kept busy by the one thread that encodes rows.
const MAX_THREADS: usize = 8;
/// A worker holds up to this many chunks, so that it does not idle while the caller deflates one.
const BACKLOG: usize = 3;
/// The output lags by this many chunks, which rides out a thread that is held up.
const MAX_PENDING: usize = 12;
/// zlib-rs searches better than the hinted deflater, so it takes the chunks that have no hints.
const UNHINTED_LEVEL: u8 = 2;
/// For so few bytes, setting zlib-rs up takes longer than deflating them.
const SMALL_PART_BYTES: usize = 8 * 1024;
/// ZIP holds bare deflate streams, with the largest window that deflate has.
const HAS_ZLIB_HEADER: bool = false;
const WINDOW_BITS: u8 = 15;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Compression {
    /// With a level, zlib-rs deflates everything. Without, the hinted deflater takes the sheets.
    pub(crate) level: Option<u8>,
    pub(crate) threads: usize,
    /// Whether the caller may sleep until a worker is done. An async task may not.
    pub(crate) may_wait: bool,
}

impl Default for Compression {
    fn default() -> Self {
        Self { level: None, threads: 1, may_wait: true }
    }
}

pub(super) struct DeflatedChunk {
    pub(super) bytes: Vec<u8>,
    pub(super) crc: u32,
    pub(super) size: u64,
}

/// The caller is one of the threads: it deflates a chunk itself when the others have enough to do.
pub(super) struct Deflater {
    compression: Compression,
    /// Workers are started as they are needed, so a small file has none.
    workers: Vec<Worker>,
    /// The chunks that are not handed back yet, in order.
    pending: VecDeque<Pending>,
}

enum Pending {
    Done(DeflatedChunk),
    /// The worker with this index has the chunk, whose input is kept in case it is late.
    Running(usize, Arc<Hinted>),
}

struct Worker {
    inputs: Sender<Arc<Hinted>>,
    outputs: Receiver<Result<DeflatedChunk>>,
    /// How many of its next answers are for chunks that the caller has deflated itself.
    overtaken: usize,
    thread: JoinHandle<()>,
}

impl Worker {
    fn start(level: Option<u8>) -> Result<Self> {
        let (inputs, jobs) = channel::<Arc<Hinted>>();
        let (results, outputs) = channel();
        // The thread ends when the deflater hangs up on either channel.
        let work = move || {
            for input in jobs {
                if results.send(deflate(&input, level, false)).is_err() {
                    break;
                }
            }
        };
        let thread = thread::Builder::new().spawn(work).map_err(Error::io)?;
        Ok(Self { inputs, outputs, overtaken: 0, thread })
    }

    /// Waits for the worker's oldest chunk.
    fn wait(&self) -> Result<DeflatedChunk> {
        self.outputs.recv().map_err(|_| failed("a thread ended"))?
    }

    /// Takes the worker's oldest chunk, if that is ready.
    fn take_ready(&mut self) -> Option<Result<DeflatedChunk>> {
        self.skip_overtaken();
        if self.overtaken > 0 { None } else { self.outputs.try_recv().ok() }
    }

    /// Takes the worker's oldest chunk, or deflates its `input` here if that is not ready.
    fn take_or_overtake(&mut self, input: &Hinted, level: Option<u8>) -> Result<DeflatedChunk> {
        if let Some(chunk) = self.take_ready() {
            return chunk;
        }
        self.overtaken += 1;
        deflate(input, level, false)
    }

    fn skip_overtaken(&mut self) {
        while self.overtaken > 0 && self.outputs.try_recv().is_ok() {
            self.overtaken -= 1;
        }
    }
}

impl Deflater {
    pub(super) fn new(Compression { level, threads, may_wait }: Compression) -> Result<Self> {
        if let Some(level @ 10..) = level {
            return Err(Error::option(
                format!("compress at level {level}"),
                "the levels are 0 to 9",
            ));
        }
        if threads == 0 {
            return Err(Error::option("compress on 0 threads", "it takes at least one"));
        }
        let compression = Compression { level, threads: threads.min(MAX_THREADS), may_wait };
        Ok(Self { compression, workers: Vec::new(), pending: VecDeque::new() })
    }

    /// Empties `data`, and returns the chunks that are due, in order: all of them after the last.
    pub(super) fn submit(
        &mut self,
        data: &mut Hinted,
        is_last: bool,
    ) -> Result<Vec<DeflatedChunk>> {
        let Compression { level, threads, may_wait } = self.compression;
        let worker = if is_last { None } else { self.free_worker()? };
        let next = match worker {
            Some(index) => {
                // With room for the row that crosses the mark, so that the buffer need not double.
                let input = Arc::new(data.take(CHUNK_BYTES + CHUNK_BYTES / 16));
                self.workers[index]
                    .inputs
                    .send(input.clone())
                    .map_err(|_| failed("a thread ended"))?;
                Pending::Running(index, input)
            }
            None => Pending::Done(deflate(data, level, is_last)?),
        };
        data.clear();
        self.pending.push_back(next);
        // A fixed delay, so that what has been written at any point does not depend on timing.
        let kept = if is_last || threads == 1 { 0 } else { MAX_PENDING };
        let due_count = self.pending.len().saturating_sub(kept);
        let mut due = Vec::new();
        for pending in self.pending.drain(..due_count) {
            due.push(match pending {
                Pending::Done(chunk) => chunk,
                Pending::Running(index, _) if may_wait => self.workers[index].wait()?,
                Pending::Running(index, input) => {
                    self.workers[index].take_or_overtake(&input, level)?
                }
            });
        }
        Ok(due)
    }

    /// Finds the least busy worker, or starts one, unless all have enough to do.
    fn free_worker(&mut self) -> Result<Option<usize>> {
        let mut loads = self.collect_ready()?;
        let may_start_another = self.workers.len() + 1 < self.compression.threads;
        if !loads.contains(&0) && may_start_another {
            self.workers.push(Worker::start(self.compression.level)?);
            loads.push(0);
        }
        let least_busy = (0..loads.len()).min_by_key(|&index| loads[index]);
        Ok(least_busy.filter(|&index| loads[index] < BACKLOG))
    }

    /// Takes the chunks that workers have finished, and counts those that each still has.
    fn collect_ready(&mut self) -> Result<Vec<usize>> {
        let mut loads = Vec::new();
        for worker in &mut self.workers {
            worker.skip_overtaken();
            loads.push(worker.overtaken);
        }
        for pending in &mut self.pending {
            let Pending::Running(index, _) = *pending else { continue };
            // A worker answers in order, so only its oldest chunk can be the one that is ready.
            let is_oldest = loads[index] == 0;
            if is_oldest && let Some(chunk) = self.workers[index].take_ready() {
                *pending = Pending::Done(chunk?);
            } else {
                loads[index] += 1;
            }
        }
        Ok(loads)
    }
}

impl Drop for Deflater {
    /// No thread outlives the export. If the caller may not wait, each ends after its present chunk.
    fn drop(&mut self) {
        for Worker { inputs, outputs, thread, .. } in self.workers.drain(..) {
            drop((inputs, outputs));
            if self.compression.may_wait {
                let _ = thread.join();
            }
        }
    }
}

fn deflate(input: &Hinted, level: Option<u8>, is_last: bool) -> Result<DeflatedChunk> {
    let Hinted { bytes: input, hints, .. } = input;
    let bytes = match level {
        Some(level) => deflate_at_level(input, level, is_last)?,
        None if hints.is_empty() && input.len() > SMALL_PART_BYTES => {
            deflate_at_level(input, UNHINTED_LEVEL, is_last)?
        }
        None => hinted::deflate(input, hints, is_last),
    };
    Ok(DeflatedChunk { bytes, crc: crc32fast::hash(input), size: input.len() as u64 })
}

fn deflate_at_level(input: &[u8], level: u8, is_last: bool) -> Result<Vec<u8>> {
    // A fresh state each time: a reset one keeps old bytes that can sway its choice of matches.
    let mut state = Deflate::new(level.into(), HAS_ZLIB_HEADER, WINDOW_BITS);
    let flush = if is_last { DeflateFlush::Finish } else { DeflateFlush::SyncFlush };
    let mut bytes = Vec::new();
    // The state has more to give for as long as it fills the room.
    while state.total_out() == bytes.len() as u64 {
        let read = state.total_in() as usize;
        let written = bytes.len();
        bytes.resize(written + input.len() / 3 + 64, 0);
        match state.compress(&input[read..], &mut bytes[written..], flush) {
            Ok(Status::StreamEnd) => break,
            Ok(_) => {}
            Err(error) => return Err(failed(error.as_str())),
        }
    }
    bytes.truncate(state.total_out() as usize);
    Ok(bytes)
}

fn failed(why: &str) -> Error {
    Error::io(io::Error::other(format!("deflate failed: {why}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_caller_that_may_not_wait_gets_by_without_a_worker_that_is_held_up() {
        let compression = Compression { threads: 2, may_wait: false, ..Compression::default() };
        let mut deflater = Deflater::new(compression).unwrap();
        let (inputs, jobs) = channel();
        let (results, outputs) = channel();
        let thread = thread::spawn(|| {});
        deflater.workers.push(Worker { inputs, outputs, overtaken: 0, thread });
        let mut sizes = Vec::new();
        for size in 1..=40 {
            // The worker answers once, long after its first chunks were due.
            if size == 20 {
                for input in jobs.try_iter() {
                    results.send(deflate(&input, None, false)).unwrap();
                }
            }
            let due = deflater.submit(&mut vec![b'x'; size].into(), size == 40).unwrap();
            sizes.extend(due.iter().map(|chunk| chunk.size));
        }
        assert_eq!(sizes, Vec::from_iter(1..=40));
        assert_eq!(jobs.try_iter().count(), BACKLOG);
    }
}
