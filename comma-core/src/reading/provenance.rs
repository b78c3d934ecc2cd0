//! What a workbook's properties and ZIP headers tell of who wrote it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Limits;
use super::archive::{Archive, Entry};
use super::xml::XmlReader;
use crate::base::error::Result;
use crate::spreadsheet::sheet_note::SheetNote;

#[derive(Clone, Debug, Default)]
pub(crate) struct Provenance {
    /// The note of which sheets belong to one export, if Comma left one.
    pub(crate) note: Option<Arc<SheetNote>>,
    /// Whether the file is as an export wrote it.
    pub(crate) is_untouched: bool,
    /// Whether it is an upload that was given back with its problems marked.
    pub(crate) is_marked: bool,
    /// The delimiter that the file had, if it is a marked upload of text.
    pub(crate) former_delimiter: Option<u8>,
}

impl Provenance {
    /// `properties` is the part that has the custom properties, in XLSX or in ODS.
    pub(super) fn read(
        archive: &Archive,
        properties: Option<&Entry>,
        limits: Limits,
    ) -> Result<Self> {
        let CommaProperties { note, marked } =
            match properties.map(|entry| read_note(archive, entry, limits)).transpose() {
                Ok(noted) => noted.unwrap_or_default(),
                Err(error) if archive.is_from_comma() => return Err(error),
                // Other programs' properties may be in any state, and no cell depends on them.
                Err(_) => CommaProperties::default(),
            };
        // Only an export streams its properties. A filled template has them copied.
        let is_untouched = archive.is_from_comma()
            && marked.is_none()
            && properties.is_none_or(|entry| entry.is_streamed);
        let is_marked = marked.is_some();
        let former_delimiter =
            marked.and_then(|value| value.parse().ok()).filter(|&byte| byte != 0);
        Ok(Self { note: note.map(Arc::new), is_untouched, is_marked, former_delimiter })
    }
}

/// The custom properties that Comma writes.
#[derive(Default)]
struct CommaProperties {
    note: Option<SheetNote>,
    marked: Option<String>,
}

fn read_note(archive: &Archive, entry: &Entry, limits: Limits) -> Result<CommaProperties> {
    limits.check_held_bytes(entry.size)?;
    let mut xml = XmlReader::of_part(archive, entry, limits)?;
    let is_ods = xml.name() == "document-meta";
    if is_ods {
        xml.next_child_named(1, "meta")?;
    }
    let level = 1 + usize::from(is_ods);
    let mut pieces = BTreeMap::new();
    let mut marked = None;
    while xml.level() >= level && xml.next_child(level)? {
        let name = xml.attribute("name")?.unwrap_or_default();
        let value = match SheetNote::piece_number(&name) {
            Some(number) => pieces.entry(number).or_default(),
            None if SheetNote::is_marked_property(&name) => marked.insert(String::new()),
            None => continue,
        };
        // XLSX has the value in an element that names its type.
        if is_ods || xml.next_child(level + 1)? {
            xml.read_text(value)?;
        }
    }
    xml.finish()?;
    Ok(CommaProperties { note: SheetNote::parse(pieces), marked })
}
