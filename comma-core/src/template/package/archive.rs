//! Opens a template's ZIP archive within limits, and says what a file is if it is no workbook.

use std::collections::HashMap;
use std::io::{self, Cursor, Read};
use std::sync::Arc;

use zip::{CompressionMethod, ZipArchive};

use crate::backend::xlsx::package::packed_part;
use crate::error::{BoxError, Error, ErrorKind, Result};
use crate::text::utf16;
use crate::zip::Zip;

pub(crate) const MAX_UNPACKED_BYTES: u64 = 1 << 30;
const MAX_PARTS: usize = 10_000;

pub(crate) fn unreadable(why: impl Into<BoxError>) -> Error {
    Error::caused_by(ErrorKind::Unreadable, "read the template", why)
}

pub(crate) fn damaged(part: &str, why: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Unreadable, format!("read the template's part {part}"), why.to_string())
}

/// Part names ignore case, and some writers put a slash before them or use backslashes.
pub(crate) fn part_key(name: &str) -> String {
    let name = percent_encoding::percent_decode_str(name).decode_utf8_lossy();
    name.replace('\\', "/").trim_start_matches('/').to_ascii_lowercase()
}

#[derive(Debug)]
pub(crate) struct Archive {
    zip: ZipArchive<Cursor<Arc<[u8]>>>,
    /// In the archive's order.
    pub(crate) names: Vec<String>,
    indices: HashMap<String, usize>,
}

impl Archive {
    pub(crate) fn open(bytes: Arc<[u8]>) -> Result<Self> {
        if !bytes.starts_with(b"PK") {
            return Err(unreadable(what_else(&bytes)));
        }
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(|error| {
            unreadable(format!(
                "the file is cut off or damaged: it has no whole ZIP directory ({error})"
            ))
        })?;
        if zip.len() > MAX_PARTS {
            return Err(unreadable("it has more than the limit of 10,000 parts"));
        }
        let (mut names, mut unpacked) = (Vec::new(), 0_u64);
        for index in 0..zip.len() {
            let part = zip
                .by_index_raw(index)
                .map_err(|error| unreadable(format!("the file is damaged: {error}")))?;
            unpacked = unpacked.saturating_add(part.size());
            if part.encrypted() {
                return Err(unreadable(
                    "it is password-protected; save a copy without the password",
                ));
            } else if unpacked > MAX_UNPACKED_BYTES {
                return Err(unreadable("it unpacks to more than the limit of 1 GiB"));
            }
            let name = part.name().map_err(unreadable)?.to_string();
            if ![CompressionMethod::Stored, CompressionMethod::DEFLATE]
                .contains(&part.compression())
            {
                return Err(damaged(&name, "it is compressed in a way that Excel does not use"));
            }
            names.push(name);
        }
        let indices =
            names.iter().enumerate().map(|(index, name)| (part_key(name), index)).collect();
        let archive = Self { zip, names, indices };
        // Most parts are copied unread, so this is the one chance to notice damage.
        (0..archive.names.len()).try_for_each(|index| archive.unpack(index, &mut io::sink()))?;
        Ok(archive)
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.indices.contains_key(&part_key(name))
    }

    pub(crate) fn text(&self, name: &str) -> Result<String> {
        let index =
            self.indices.get(&part_key(name)).ok_or_else(|| damaged(name, "it is missing"))?;
        let mut bytes = Vec::new();
        self.unpack(*index, &mut bytes)?;
        match utf16::decode_if_marked(&bytes) {
            Some(decoded) => decoded.ok(),
            None => String::from_utf8(bytes).ok(),
        }
        .ok_or_else(|| damaged(name, "it is neither UTF-8 nor UTF-16"))
    }

    /// Copies a part without unpacking it.
    pub(crate) fn copy(&self, index: usize, to: &mut Zip) -> Result<()> {
        let (name, packing, data) =
            packed_part(&mut self.zip.clone(), index).map_err(unreadable)?;
        to.add_packed(&name, packing, &data)
    }

    fn unpack(&self, index: usize, out: &mut impl io::Write) -> Result<()> {
        let failed = |why: &dyn std::fmt::Display| {
            damaged(&self.names[index], format!("it is damaged: {why}"))
        };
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

fn what_else(bytes: &[u8]) -> &'static str {
    let encrypted = Vec::from_iter("EncryptedPackage".bytes().flat_map(|byte| [byte, 0]));
    let is_text = |byte: &u8| *byte >= b' ' || byte.is_ascii_whitespace();
    if bytes.is_empty() {
        "the file is empty"
    } else if !bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        let start = &bytes[..bytes.len().min(512)];
        match start.iter().all(is_text)
            || start.starts_with(b"\xFF\xFE")
            || start.starts_with(b"\xFE\xFF")
        {
            true => {
                "it is text, such as a renamed CSV or HTML file; open it in Excel and save it as .xlsx"
            }
            false => "it is no ZIP archive, which every .xlsx file is",
        }
    } else if bytes.windows(encrypted.len()).any(|window| window == encrypted) {
        "it is password-protected; save a copy without the password"
    } else {
        "it is an .xls file of Excel 97-2003; open it in Excel and save it as .xlsx"
    }
}
