//! A forward-only ZIP 2.0 writer (PKWARE's APPNOTE, section 4.3).
//!
//! The `zip` crate cannot stream an entry that is deflated in parallel chunks, hence this one.

mod deflate;
mod hinted;
mod hints;
mod last_seen;

use crate::base::error::{Error, ErrorKind, Result};
pub(crate) use deflate::Compression;
use deflate::{CHUNK_BYTES, DeflatedChunk, Deflater};
pub(crate) use hints::{Hinted, cell_variant};

const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
const DESCRIPTOR: &[u8] = b"PK\x07\x08";
const CENTRAL_HEADER: &[u8] = b"PK\x01\x02";
const END_OF_DIRECTORY: &[u8] = b"PK\x05\x06";

const VERSION: u16 = 20;
const STORED: u16 = 0;
const DEFLATED: u16 = 8;
/// This flag says that the sizes follow the data, in a descriptor.
const HAS_DESCRIPTOR: u16 = 1 << 3;
const NAME_IS_UTF8: u16 = 1 << 11;
/// Every entry is dated 1980-01-01, so that the bytes are repeatable. A date has the day in its
/// lowest five bits, the month in the next four, and the years since 1980 in the rest.
const DOS_DATE: u16 = 1 << 5 | 1;
const DOS_TIME: u16 = 0;

/// What the headers say of an entry's data.
#[derive(Clone, Copy, Default)]
pub(crate) struct Packing {
    pub(crate) deflated: bool,
    pub(crate) crc: u32,
    pub(crate) size: u64,
    pub(crate) packed_size: u64,
}

#[derive(Default)]
struct ZipEntry {
    name: String,
    flags: u16,
    offset: u64,
    packing: Packing,
}

pub(crate) struct Zip {
    /// The archive's next bytes, for the caller to take.
    pub(crate) out: Vec<u8>,
    /// The length of the archive so far.
    length: u64,
    deflater: Deflater,
    open: ZipEntry,
    /// Bytes of the open entry that were handed to the deflater.
    submitted: u64,
    closed: Vec<ZipEntry>,
}

impl Zip {
    pub(crate) fn new(compression: Compression) -> Result<Self> {
        Ok(Self {
            out: Vec::new(),
            length: 0,
            deflater: Deflater::new(compression)?,
            open: ZipEntry::default(),
            submitted: 0,
            closed: Vec::new(),
        })
    }

    /// Opens an entry whose size is not known yet.
    pub(crate) fn begin(&mut self, name: &str) -> Result<()> {
        self.submitted = 0;
        self.open_entry(name, HAS_DESCRIPTOR, Packing { deflated: true, ..Packing::default() })
    }

    /// Takes `data` for the open entry once it is a chunk's worth, and leaves it empty.
    #[inline]
    pub(crate) fn pump(&mut self, data: &mut Hinted) -> Result<()> {
        if data.bytes.len() >= CHUNK_BYTES { self.submit(data, false) } else { Ok(()) }
    }

    /// Takes the rest of the open entry, and closes it.
    pub(crate) fn end(&mut self, data: &mut Hinted) -> Result<()> {
        self.submit(data, true)?;
        let mut descriptor = DESCRIPTOR.to_vec();
        self.open.push_sizes(&mut descriptor)?;
        self.push(&descriptor);
        self.closed.push(std::mem::take(&mut self.open));
        Ok(())
    }

    /// Adds a whole entry, and deflates it.
    pub(crate) fn add(&mut self, name: &str, data: impl Into<Vec<u8>>) -> Result<()> {
        self.begin(name)?;
        self.end(&mut Hinted::from(data.into()))
    }

    /// Adds a whole entry like `add`, but with its size in the local header.
    #[cfg(feature = "xlsx")]
    pub(crate) fn add_sized(&mut self, name: &str, data: Vec<u8>) -> Result<()> {
        // No entry is open, so no other chunk is under way.
        for DeflatedChunk { bytes, crc, size } in
            self.deflater.submit(&mut Hinted::from(data), true)?
        {
            let packing = Packing { deflated: true, crc, size, packed_size: bytes.len() as u64 };
            self.add_packed(name, packing, &bytes)?;
        }
        Ok(())
    }

    /// Adds an entry as it is, with its size in the local header.
    pub(crate) fn add_packed(&mut self, name: &str, packing: Packing, data: &[u8]) -> Result<()> {
        self.open_entry(name, 0, packing)?;
        self.push(data);
        self.closed.push(std::mem::take(&mut self.open));
        Ok(())
    }

    /// Adds a whole entry without compression.
    #[cfg(feature = "ods")]
    pub(crate) fn add_stored(&mut self, name: &str, data: &[u8]) -> Result<()> {
        let crc = crc32fast::hash(data);
        let size = data.len() as u64;
        self.add_packed(name, Packing { deflated: false, crc, size, packed_size: size }, data)
    }

    /// How many bytes of the open entry have been taken.
    #[cfg(feature = "xlsx")]
    pub(crate) fn entry_size(&self) -> u64 {
        self.submitted
    }

    /// Writes the directory, without which no reader takes the archive for complete.
    pub(crate) fn finish(&mut self) -> Result<()> {
        // A count of all ones would mean "see the ZIP64 record".
        if self.closed.len() >= usize::from(u16::MAX) {
            return Err(needs_zip64("the file would have over 65,534 parts"));
        }
        let count = self.closed.len() as u16;
        let mut directory = Vec::new();
        for entry in &self.closed {
            directory.extend(CENTRAL_HEADER);
            directory.extend(VERSION.to_le_bytes());
            entry.push_header(&mut directory)?;
            // No comment, the first disk, and no attributes.
            directory.extend([0; 10]);
            directory.extend(size_field(entry.offset, "the file")?);
            directory.extend(entry.name.bytes());
        }
        let size = directory.len() as u64;
        directory.extend(END_OF_DIRECTORY);
        // There is one disk, number 0, so the count on this disk is the count in all.
        push_fields(&mut directory, &[0, 0, count, count]);
        directory.extend(size_field(size, "the file")?);
        directory.extend(size_field(self.length, "the file")?);
        // The archive has no comment.
        directory.extend([0; 2]);
        self.push(&directory);
        Ok(())
    }

    fn open_entry(&mut self, name: &str, mut flags: u16, packing: Packing) -> Result<()> {
        if !name.is_ascii() {
            flags |= NAME_IS_UTF8;
        }
        self.open = ZipEntry { name: name.into(), flags, offset: self.length, packing };
        let mut header = LOCAL_HEADER.to_vec();
        self.open.push_header(&mut header)?;
        header.extend(name.bytes());
        self.push(&header);
        Ok(())
    }

    fn submit(&mut self, data: &mut Hinted, is_last: bool) -> Result<()> {
        self.submitted += data.bytes.len() as u64;
        size_field(self.submitted, &self.open.name)?;
        for DeflatedChunk { bytes, crc, size } in self.deflater.submit(data, is_last)? {
            let packing = &mut self.open.packing;
            packing.crc = zlib_rs::crc32::crc32_combine(packing.crc, crc, size);
            packing.size += size;
            packing.packed_size += bytes.len() as u64;
            self.push(&bytes);
        }
        size_field(self.length, "the file")?;
        Ok(())
    }

    fn push(&mut self, bytes: &[u8]) {
        self.length += bytes.len() as u64;
        self.out.extend_from_slice(bytes);
    }
}

impl ZipEntry {
    /// Writes the fields that the local and the central header have in common.
    fn push_header(&self, out: &mut Vec<u8>) -> Result<()> {
        let method = if self.packing.deflated { DEFLATED } else { STORED };
        push_fields(out, &[VERSION, self.flags, method, DOS_TIME, DOS_DATE]);
        self.push_sizes(out)?;
        let extra_field_length = 0;
        push_fields(out, &[self.name.len() as u16, extra_field_length]);
        Ok(())
    }

    fn push_sizes(&self, out: &mut Vec<u8>) -> Result<()> {
        out.extend(self.packing.crc.to_le_bytes());
        out.extend(size_field(self.packing.packed_size, &self.name)?);
        out.extend(size_field(self.packing.size, &self.name)?);
        Ok(())
    }
}

fn push_fields(out: &mut Vec<u8>, fields: &[u16]) {
    for field in fields {
        out.extend(field.to_le_bytes());
    }
}

/// Gives the four bytes in which ZIP 2.0 stores a size, or an error that names `subject`.
fn size_field(size: u64, subject: &str) -> Result<[u8; 4]> {
    // A size of all ones would mean "see the ZIP64 record".
    if size >= u64::from(u32::MAX) {
        return Err(needs_zip64(&format!("{subject} would pass 4 GiB")));
    }
    Ok((size as u32).to_le_bytes())
}

fn needs_zip64(why: &str) -> Error {
    let why = format!("{why}, which needs ZIP64; split the export over several files");
    Error::new(ErrorKind::Limit, "write the archive", why)
}
