//! A template's file: its parts as they came, and what the file is if it is no workbook.

use std::fmt::Display;

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text::charset::Charset;
use crate::base::text::charset::decoder::Decoder;
use crate::reading::archive::{Archive, Entry};
use crate::reading::{Limits, Source, has_password};
use crate::writing::zip::{Packing, Zip};

pub(crate) fn unreadable(why: impl Display) -> Error {
    Error::new(ErrorKind::Unreadable, "read the template", why.to_string())
}

pub(crate) fn damaged(part: &str, why: impl Display) -> Error {
    Error::new(ErrorKind::Unreadable, format!("read the template's part {part}"), why.to_string())
}

#[derive(Debug)]
pub(super) struct TemplateFile(Archive);

impl TemplateFile {
    pub(super) fn open(bytes: &[u8]) -> Result<Self> {
        if !bytes.starts_with(b"PK") {
            return Err(not_a_zip_error(bytes));
        }
        let open = || {
            let limits = Limits::for_templates();
            limits.check_bytes(bytes.len() as u64)?;
            let archive = Archive::open(Source::in_memory(bytes.to_vec()), limits)?;
            // Most parts are copied unread, so this is the one chance to notice damage.
            for entry in archive.entries() {
                archive.part(entry)?.finish()?;
            }
            Ok(Self(archive))
        };
        open().map_err(|error: Error| unreadable(error.why()))
    }

    pub(super) fn is_from_comma(&self) -> bool {
        self.0.is_from_comma()
    }

    /// In the archive's order.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.entries().iter().map(|entry| entry.name.as_str())
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.0.entry(name).is_some()
    }

    pub(super) fn text(&self, name: &str) -> Result<String> {
        let bytes = self.0.bytes(self.entry(name)?)?;
        let charset = Charset::of_xml(&bytes);
        let mut decoder = Decoder::new(charset);
        let mut text = String::new();
        if !decoder.push(&bytes, &mut text) || !decoder.push(&[], &mut text) {
            return Err(damaged(name, format!("it is not valid {}", charset.name())));
        }
        Ok(text.strip_prefix('\u{feff}').map(String::from).unwrap_or(text))
    }

    /// Copies a part without unpacking it.
    pub(super) fn copy(&self, name: &str, to: &mut Zip) -> Result<()> {
        let entry = self.entry(name)?;
        let data = self.0.packed_bytes(entry)?;
        let packing = Packing {
            deflated: entry.is_deflated,
            crc: entry.crc,
            size: entry.size,
            packed_size: data.len() as u64,
        };
        to.add_packed(name, packing, &data)
    }

    fn entry(&self, name: &str) -> Result<&Entry> {
        self.0.entry(name).ok_or_else(|| damaged(name, "it is missing"))
    }
}

/// Says what a file is that is no ZIP archive.
fn not_a_zip_error(bytes: &[u8]) -> Error {
    if bytes.is_empty() {
        return unreadable("the file is empty");
    }
    // Old workbooks and encrypted ones are both compound files, whose names are in UTF-16.
    if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        let name = Vec::from_iter("EncryptedPackage".bytes().flat_map(|byte| [byte, 0]));
        if bytes.windows(name.len()).any(|window| window == name) {
            return unreadable(has_password().why());
        }
        return unreadable(
            "it is an .xls file of Excel 97-2003; open it in Excel and save it as .xlsx",
        );
    }
    let is_utf16 = bytes.starts_with(b"\xFF\xFE") || bytes.starts_with(b"\xFE\xFF");
    if is_utf16 || bytes.iter().take(512).all(|byte| *byte >= b' ' || byte.is_ascii_whitespace()) {
        unreadable(
            "it is text, such as a renamed CSV or HTML file; open it in Excel and save it as .xlsx",
        )
    } else {
        unreadable("it is no ZIP archive, which every .xlsx file is")
    }
}
