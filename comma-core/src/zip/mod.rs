//! A forward-only ZIP 2.0 writer (PKWARE's APPNOTE, section 4.3).
//!
//! The `zip` crate cannot stream an entry that is deflated in parallel chunks, hence this one.

mod deflate;

use crate::error::{Error, ErrorKind, Result};
pub(crate) use deflate::Compression;
use deflate::{CHUNK_BYTES, Chunk, Deflater};

const VERSION: u16 = 20;
const HAS_DESCRIPTOR: u16 = 1 << 3;
const NAME_IS_UTF8: u16 = 1 << 11;
/// 1980-01-01, the first day that the format has, so that the bytes are repeatable.
const DOS_DATE: u16 = 1 << 5 | 1;

/// What the headers say of an entry's data.
#[derive(Clone, Copy, Default)]
pub(crate) struct Packing {
    pub(crate) deflated: bool,
    pub(crate) crc: u32,
    pub(crate) size: u64,
    pub(crate) packed_size: u64,
}

#[derive(Default)]
struct Entry {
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
    open: Entry,
    /// Bytes of the open entry that were handed to the deflater.
    submitted: u64,
    closed: Vec<Entry>,
}

impl Zip {
    pub(crate) fn new(compression: Compression) -> Result<Self> {
        let (deflater, open) = (Deflater::new(compression)?, Entry::default());
        Ok(Self { out: Vec::new(), length: 0, deflater, open, submitted: 0, closed: Vec::new() })
    }

    /// Opens an entry whose size is not known yet.
    pub(crate) fn begin(&mut self, name: &str) -> Result<()> {
        self.submitted = 0;
        self.open_entry(name, HAS_DESCRIPTOR, Packing { deflated: true, ..Packing::default() })
    }

    /// Takes `data` for the open entry once it is a chunk's worth, and leaves it empty.
    #[inline]
    pub(crate) fn pump(&mut self, data: &mut Vec<u8>) -> Result<()> {
        if data.len() >= CHUNK_BYTES { self.submit(data, false) } else { Ok(()) }
    }

    /// Takes the rest of the open entry, and closes it.
    pub(crate) fn end(&mut self, data: &mut Vec<u8>) -> Result<()> {
        self.submit(data, true)?;
        let mut descriptor = b"PK\x07\x08".to_vec();
        self.open.push_sizes(&mut descriptor)?;
        self.push(&descriptor);
        self.closed.push(std::mem::take(&mut self.open));
        Ok(())
    }

    pub(crate) fn add(&mut self, name: &str, data: impl Into<Vec<u8>>) -> Result<()> {
        self.begin(name)?;
        self.end(&mut data.into())
    }

    /// Adds an entry as it is, with its size in the local header.
    pub(crate) fn add_packed(&mut self, name: &str, packing: Packing, data: &[u8]) -> Result<()> {
        self.open_entry(name, 0, packing)?;
        self.push(data);
        self.closed.push(std::mem::take(&mut self.open));
        Ok(())
    }

    #[cfg(feature = "ods")]
    pub(crate) fn add_stored(&mut self, name: &str, data: &[u8]) -> Result<()> {
        let (crc, size) = (zlib_rs::crc32::crc32(0, data), data.len() as u64);
        self.add_packed(name, Packing { deflated: false, crc, size, packed_size: size }, data)
    }

    /// How much of the open entry has been taken.
    pub(crate) fn entry_size(&self) -> u64 {
        self.submitted
    }

    /// Writes the directory, without which no reader takes the archive for complete.
    pub(crate) fn finish(&mut self) -> Result<()> {
        let count = u16::try_from(self.closed.len()).ok().filter(|&count| count < u16::MAX);
        let count = count.ok_or_else(|| needs_zip64("the file would have over 65,534 parts"))?;
        let mut directory = Vec::new();
        for entry in &self.closed {
            directory.extend(b"PK\x01\x02".iter().chain(&VERSION.to_le_bytes()));
            entry.push_header(&mut directory)?;
            // No comment, the first disk, and no attributes.
            directory.extend([0; 10]);
            directory.extend(narrow(entry.offset, "the file")?);
            directory.extend(entry.name.bytes());
        }
        let size = directory.len() as u64;
        directory.extend(b"PK\x05\x06\0\0\0\0");
        directory.extend([count.to_le_bytes(); 2].as_flattened());
        directory.extend(narrow(size, "the file")?);
        directory.extend(narrow(self.length, "the file")?);
        directory.extend([0; 2]);
        self.push(&directory);
        Ok(())
    }

    fn open_entry(&mut self, name: &str, flags: u16, packing: Packing) -> Result<()> {
        let flags = flags | if name.is_ascii() { 0 } else { NAME_IS_UTF8 };
        self.open = Entry { name: name.into(), flags, offset: self.length, packing };
        let mut header = b"PK\x03\x04".to_vec();
        self.open.push_header(&mut header)?;
        header.extend(name.bytes());
        self.push(&header);
        Ok(())
    }

    fn submit(&mut self, data: &mut Vec<u8>, is_last: bool) -> Result<()> {
        self.submitted += data.len() as u64;
        narrow(self.submitted, &self.open.name)?;
        for Chunk { bytes, crc, size } in self.deflater.submit(data, is_last)? {
            let packing = &mut self.open.packing;
            packing.crc = zlib_rs::crc32::crc32_combine(packing.crc, crc, size);
            packing.size += size;
            packing.packed_size += bytes.len() as u64;
            self.push(&bytes);
        }
        narrow(self.length, "the file").map(drop)
    }

    fn push(&mut self, bytes: &[u8]) {
        self.length += bytes.len() as u64;
        self.out.extend_from_slice(bytes);
    }
}

impl Entry {
    /// The fields that the local and the central header have in common.
    fn push_header(&self, out: &mut Vec<u8>) -> Result<()> {
        let method = if self.packing.deflated { 8 } else { 0 };
        out.extend([VERSION, self.flags, method, 0, DOS_DATE].map(u16::to_le_bytes).as_flattened());
        self.push_sizes(out)?;
        out.extend([self.name.len() as u16, 0].map(u16::to_le_bytes).as_flattened());
        Ok(())
    }

    fn push_sizes(&self, out: &mut Vec<u8>) -> Result<()> {
        out.extend(self.packing.crc.to_le_bytes());
        out.extend(narrow(self.packing.packed_size, &self.name)?);
        out.extend(narrow(self.packing.size, &self.name)?);
        Ok(())
    }
}

/// A size as ZIP 2.0 stores it. All ones would mean "see the ZIP64 record".
fn narrow(size: u64, of: &str) -> Result<[u8; 4]> {
    let size = u32::try_from(size).ok().filter(|&size| size < u32::MAX);
    size.map(u32::to_le_bytes).ok_or_else(|| needs_zip64(&format!("{of} would pass 4 GiB")))
}

fn needs_zip64(why: &str) -> Error {
    let why = format!("{why}, which needs ZIP64; split the export over several files");
    Error::new(ErrorKind::Limit, "write the archive", why)
}
