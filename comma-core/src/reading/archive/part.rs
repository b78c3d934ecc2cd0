//! Unpacks one part of an archive, and proves that it is whole.

use std::io::{self, BufRead, BufReader, Read, Take};

use zlib_rs::{Inflate, InflateFlush, Status};

use super::Entry;
use crate::base::error::Result;
use crate::reading::Source;
use crate::reading::failure::{damaged, from_io};

const PACKED_PIECE_BYTES: u64 = 64 * 1024;
/// The largest window of deflate has 2 to the power of this many bytes.
const WINDOW_BITS: u8 = 15;

pub(crate) struct Part {
    packed: BufReader<Take<Source>>,
    entry: Entry,
    /// `None` for a part that is stored uncompressed.
    inflate: Option<Inflate>,
    has_ended: bool,
    size: u64,
    /// On recent processors, this is four times as fast as the checksum of zlib-rs.
    crc: crc32fast::Hasher,
}

impl Part {
    pub(super) fn new(packed: Take<Source>, entry: Entry) -> Self {
        let capacity = entry.packed_size.min(PACKED_PIECE_BYTES) as usize;
        Self {
            packed: BufReader::with_capacity(capacity, packed),
            inflate: entry.is_deflated.then(|| Inflate::new(false, WINDOW_BITS)),
            has_ended: entry.packed_size == 0,
            entry,
            size: 0,
            crc: crc32fast::Hasher::new(),
        }
    }

    /// Reads what is left, so that the checksum is checked.
    pub(crate) fn finish(&mut self) -> Result<()> {
        io::copy(self, &mut io::sink()).map_err(from_io)?;
        Ok(())
    }

    fn read_checked(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let count = self.unpack(buffer)?;
        self.size += count as u64;
        self.crc.update(&buffer[..count]);
        let fault = if self.size > self.entry.size {
            "is larger than the archive says"
        } else if count == 0 && self.size < self.entry.size {
            "is cut off"
        } else if count == 0 && self.crc.clone().finalize() != self.entry.crc {
            "has a wrong checksum"
        } else {
            return Ok(count);
        };
        Err(damaged(format!("the part {} {fault}", self.entry.name)))
    }

    /// Gives 0 only at the end of the data.
    fn unpack(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let Some(inflate) = &mut self.inflate else {
            return self.packed.read(buffer).map_err(from_io);
        };
        while !self.has_ended {
            let input = self.packed.fill_buf().map_err(from_io)?;
            let (read_before, written_before) = (inflate.total_in(), inflate.total_out());
            let status = inflate
                .decompress(input, buffer, InflateFlush::NoFlush)
                .map_err(|_| damaged(format!("the part {} cannot be unpacked", self.entry.name)))?;
            let read = (inflate.total_in() - read_before) as usize;
            let written = (inflate.total_out() - written_before) as usize;
            self.packed.consume(read);
            self.has_ended = matches!(status, Status::StreamEnd) || read + written == 0;
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}

impl Read for Part {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if buffer.is_empty() {
            return Ok(0);
        }
        self.read_checked(buffer).map_err(io::Error::other)
    }
}
