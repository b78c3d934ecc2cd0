//! What a workbook tells of how it came to be.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Limits;
use super::archive::{Archive, Entry};
use super::xml::XmlReader;
use crate::error::Result;
use crate::sheet_note::SheetNote;

#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub(crate) note: Option<Arc<SheetNote>>,
    /// Whether the file is as an export wrote it.
    pub(crate) is_untouched: bool,
}

impl Origin {
    /// `properties` is the part that has the custom properties, in XLSX or in ODS.
    pub(super) fn read(
        archive: &Archive,
        properties: Option<&Entry>,
        limits: Limits,
    ) -> Result<Self> {
        let note = match properties.map(|entry| read_note(archive, entry, limits)).transpose() {
            Ok(note) => note.flatten().map(Arc::new),
            Err(error) if archive.is_from_comma() => return Err(error),
            // Other programs' properties may be in any state, and no cell depends on them.
            Err(_) => None,
        };
        // A template copies the properties, which is not streaming them.
        let is_untouched =
            archive.is_from_comma() && properties.is_none_or(|entry| entry.is_streamed);
        Ok(Self { note, is_untouched })
    }
}

fn read_note(archive: &Archive, entry: &Entry, limits: Limits) -> Result<Option<SheetNote>> {
    limits.check_held_bytes(entry.size)?;
    let mut xml = XmlReader::of_part(archive, entry, limits)?;
    let is_ods = xml.name() == "document-meta";
    if is_ods {
        xml.next_child_named(1, "meta")?;
    }
    let level = 1 + usize::from(is_ods);
    let mut pieces = BTreeMap::new();
    while xml.level() >= level && xml.next_child(level)? {
        let number = xml.attribute("name")?.and_then(|name| SheetNote::piece_number(&name));
        // XLSX has the value in an element that names its type.
        if let Some(number) = number
            && (is_ods || xml.next_child(level + 1)?)
        {
            xml.read_text(pieces.entry(number).or_default())?;
        }
    }
    xml.finish()?;
    Ok(SheetNote::parse(pieces))
}
