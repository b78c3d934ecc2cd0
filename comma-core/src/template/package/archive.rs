//! Opens a template's ZIP archive within limits, and says what a file is if it is no workbook.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::{self, Cursor, Read};
use std::sync::Arc;

use zip::{CompressionMethod, ZipArchive};

use super::part_key;
use crate::backend::xlsx::package::packed_part;
use crate::error::{Error, ErrorKind, Result};
use crate::text::utf16;
use crate::zip::Zip;

pub(crate) const MAX_UNPACKED_BYTES: u64 = 1 << 30;
const MAX_PARTS: usize = 10_000;
const HAS_PASSWORD: &str = "it is password-protected; save a copy without the password";

pub(crate) fn unreadable(why: impl Display) -> Error {
    Error::new(ErrorKind::Unreadable, "read the template", why.to_string())
}

pub(crate) fn damaged(part: &str, why: impl Display) -> Error {
    Error::new(ErrorKind::Unreadable, format!("read the template's part {part}"), why.to_string())
}

#[derive(Debug)]
pub(super) struct Archive {
    zip: ZipArchive<Cursor<Arc<[u8]>>>,
    /// In the archive's order.
    names: Vec<String>,
    /// By `part_key`.
    indices: HashMap<String, usize>,
}

impl Archive {
    pub(super) fn open(bytes: &[u8]) -> Result<Self> {
        if bytes.len() as u64 > MAX_UNPACKED_BYTES {
            return Err(unreadable("it is larger than the limit of 1 GiB"));
        }
        if !bytes.starts_with(b"PK") {
            return Err(unreadable(what_else(bytes)));
        }
        let zip = ZipArchive::new(Cursor::new(bytes.into())).map_err(|error| {
            let why = "the file is cut off or damaged: it has no whole ZIP directory";
            unreadable(format!("{why} ({error})"))
        })?;
        let mut archive = Self { zip, names: Vec::new(), indices: HashMap::new() };
        archive.read_directory()?;
        // Most parts are copied unread, so this is the one chance to notice damage.
        for index in 0..archive.names.len() {
            archive.unpack(index, &mut io::sink())?;
        }
        Ok(archive)
    }

    fn read_directory(&mut self) -> Result<()> {
        if self.zip.len() > MAX_PARTS {
            return Err(unreadable("it has more than the limit of 10,000 parts"));
        }
        let mut unpacked_bytes = 0_u64;
        for index in 0..self.zip.len() {
            let part = self.zip.by_index_raw(index);
            let part = part.map_err(|error| unreadable(format!("the file is damaged: {error}")))?;
            if part.encrypted() {
                return Err(unreadable(HAS_PASSWORD));
            }
            unpacked_bytes = unpacked_bytes.saturating_add(part.size());
            if unpacked_bytes > MAX_UNPACKED_BYTES {
                return Err(unreadable("it unpacks to more than the limit of 1 GiB"));
            }
            let name = part.name().map_err(unreadable)?.to_string();
            let methods = [CompressionMethod::Stored, CompressionMethod::DEFLATE];
            if !methods.contains(&part.compression()) {
                return Err(damaged(&name, "it is compressed in a way that Excel does not use"));
            }
            self.indices.insert(part_key(&name), index);
            self.names.push(name);
        }
        Ok(())
    }

    pub(super) fn names(&self) -> &[String] {
        &self.names
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.index(name).is_ok()
    }

    pub(super) fn text(&self, name: &str) -> Result<String> {
        let mut bytes = Vec::new();
        self.unpack(self.index(name)?, &mut bytes)?;
        let text = match utf16::decode_if_marked(&bytes) {
            Some(decoded) => decoded.ok(),
            None => String::from_utf8(bytes).ok(),
        };
        text.ok_or_else(|| damaged(name, "it is neither UTF-8 nor UTF-16"))
    }

    /// Copies a part without unpacking it.
    pub(super) fn copy(&self, name: &str, to: &mut Zip) -> Result<()> {
        let part = packed_part(&mut self.zip.clone(), self.index(name)?);
        let (_, packing, data) = part.map_err(unreadable)?;
        to.add_packed(name, packing, &data)
    }

    fn index(&self, name: &str) -> Result<usize> {
        self.indices.get(&part_key(name)).copied().ok_or_else(|| damaged(name, "it is missing"))
    }

    fn unpack(&self, index: usize, out: &mut impl io::Write) -> Result<()> {
        let failed =
            |why: &dyn Display| damaged(&self.names[index], format!("it is damaged: {why}"));
        let mut zip = self.zip.clone();
        let part = zip.by_index(index).map_err(|error| failed(&error))?;
        let size = part.size();
        match io::copy(&mut part.take(size + 1), out) {
            Ok(copied) if copied == size => Ok(()),
            Ok(_) => Err(failed(&"its size is not the one stated")),
            Err(error) => Err(failed(&error)),
        }
    }
}

/// Says what a file is that is no ZIP archive.
fn what_else(bytes: &[u8]) -> &'static str {
    if bytes.is_empty() {
        return "the file is empty";
    }
    // Old workbooks and encrypted ones are both compound files, whose names are in UTF-16.
    if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        let name = Vec::from_iter("EncryptedPackage".bytes().flat_map(|byte| [byte, 0]));
        if bytes.windows(name.len()).any(|window| window == name) {
            return HAS_PASSWORD;
        }
        return "it is an .xls file of Excel 97-2003; open it in Excel and save it as .xlsx";
    }
    let is_utf16 = bytes.starts_with(b"\xFF\xFE") || bytes.starts_with(b"\xFE\xFF");
    if is_utf16 || bytes.iter().take(512).all(|byte| *byte >= b' ' || byte.is_ascii_whitespace()) {
        "it is text, such as a renamed CSV or HTML file; open it in Excel and save it as .xlsx"
    } else {
        "it is no ZIP archive, which every .xlsx file is"
    }
}
