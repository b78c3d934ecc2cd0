//! Opens a ZIP archive within limits, for XLSX and ODS alike.
//!
//! The `zip` crate reads the directory. Its reader of a part borrows the archive, so a part that
//! streams for as long as an import lasts is unpacked by `part`.

pub(crate) mod names;
mod part;

use std::collections::HashMap;
use std::io::{BufReader, Read, Seek, SeekFrom};

use zip::{CompressionMethod, ZipArchive};

use super::failure::{damaged, from_io, has_password, unreadable};
use super::{Limits, Source};
use crate::base::error::Result;
use names::part_key;
pub(crate) use part::Part;

#[derive(Debug)]
pub(crate) struct Archive {
    source: Source,
    /// In the archive's order.
    entries: Vec<Entry>,
    /// By `part_key`.
    indices: HashMap<String, usize>,
    is_from_comma: bool,
}

/// What the directory says of a part.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) name: String,
    pub(crate) is_deflated: bool,
    /// Whether its size follows its data.
    pub(crate) is_streamed: bool,
    pub(crate) crc: u32,
    pub(crate) size: u64,
    packed_size: u64,
    start: u64,
}

impl Archive {
    /// Checks the limits against the sizes that the directory states. A part that turns out larger
    /// than its stated size is damaged.
    pub(crate) fn open(source: Source, limits: Limits) -> Result<Self> {
        let mut zip = ZipArchive::new(BufReader::new(source.clone())).map_err(|error| {
            damaged(format!("it is cut off, or has no whole ZIP directory: {error}"))
        })?;
        limits.check_parts(zip.len() as u64)?;
        let mut entries = Vec::new();
        let mut unpacked_bytes: u64 = 0;
        let mut has_comma_headers = true;
        let mut has_streamed_part = false;
        for index in 0..zip.len() {
            let part = zip.by_index_raw(index).map_err(damaged)?;
            if part.encrypted() {
                return Err(has_password());
            }
            unpacked_bytes = unpacked_bytes.saturating_add(part.size());
            limits.check_bytes(unpacked_bytes)?;
            let name = String::from_utf8_lossy(part.name_raw()).into_owned();
            let is_deflated = part.compression() == CompressionMethod::DEFLATE;
            if !is_deflated && part.compression() != CompressionMethod::Stored {
                return Err(unreadable(format!(
                    "the file's part {name} is compressed in a way that spreadsheet programs do not use"
                )));
            }
            let date = part.last_modified().map(|date| (date.year(), date.month(), date.day()));
            has_comma_headers &= date == Some((1980, 1, 1))
                && part.version_made_by() == (2, 0)
                && part.external_attributes() == 0;
            let is_streamed = part.flags().is_using_data_descriptor();
            has_streamed_part |= is_streamed;
            let start = part.data_start().ok_or_else(|| damaged("a part has no data"))?;
            let (crc, size, packed_size) = (part.crc32(), part.size(), part.compressed_size());
            entries.push(Entry { name, is_deflated, is_streamed, crc, size, packed_size, start });
        }
        let keys = entries.iter().map(|entry| part_key(&entry.name));
        let indices = keys.zip(0..).collect();
        Ok(Self { source, entries, indices, is_from_comma: has_comma_headers && has_streamed_part })
    }

    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub(crate) fn entry(&self, name: &str) -> Option<&Entry> {
        self.indices.get(&part_key(name)).map(|&index| &self.entries[index])
    }

    /// Whether the ZIP headers are as Comma writes them, so that no program has saved the file since.
    pub(crate) fn is_from_comma(&self) -> bool {
        self.is_from_comma
    }

    /// Unpacks a part as it is read. Its size and its checksum are checked when it ends.
    pub(crate) fn part(&self, entry: &Entry) -> Result<Part> {
        Ok(Part::new(self.packed(entry)?, entry.clone()))
    }

    pub(crate) fn bytes(&self, entry: &Entry) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.part(entry)?.read_to_end(&mut bytes).map_err(from_io)?;
        Ok(bytes)
    }

    /// A part's data as the archive has it, to be copied into another.
    #[cfg(feature = "template")]
    pub(crate) fn packed_bytes(&self, entry: &Entry) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.packed(entry)?.read_to_end(&mut bytes).map_err(from_io)?;
        Ok(bytes)
    }

    fn packed(&self, entry: &Entry) -> Result<std::io::Take<Source>> {
        let mut source = self.source.clone();
        source.seek(SeekFrom::Start(entry.start)).map_err(from_io)?;
        Ok(source.take(entry.packed_size))
    }
}
