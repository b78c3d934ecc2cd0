//! The note in which a workbook of Comma's says which of its sheets belong to one export.
//!
//! It is stored as custom document properties, which spreadsheet programs keep when they save.
//! docs/importing.md describes the format.

use std::collections::{BTreeMap, HashMap};

use crate::base::text::fold;

const PROPERTY: &str = "Comma sheets";
/// A marked upload has this property too.
const MARKED_PROPERTY: &str = "Comma marked";
const VERSION: &str = "1";
/// Excel keeps no more of a property.
const MAX_PROPERTY_LENGTH: usize = 255;
const HASH_LENGTH: usize = 8;

/// Why an export began a sheet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SheetRole {
    First,
    /// The first sheet of a later group of `sheet_per`.
    Group,
    /// The export has rolled over to it.
    Continuation,
}

const SIGNS: [(SheetRole, char); 3] =
    [(SheetRole::First, ';'), (SheetRole::Group, ','), (SheetRole::Continuation, '+')];

/// A sheet's name is stored as its hash (32-bit FNV-1a), so that a deleted sheet leaves no name behind.
pub(crate) fn hash(name: &str) -> u32 {
    let mix = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    fold(name).bytes().fold(0x811C_9DC5, mix)
}

/// A note that is being written.
#[derive(Clone, Debug)]
pub(crate) struct NoteText {
    sheets: String,
    /// The value of the property that a marked upload has.
    marked: Option<String>,
}

impl Default for NoteText {
    fn default() -> Self {
        Self { sheets: VERSION.into(), marked: None }
    }
}

impl NoteText {
    /// The note for an upload whose problems were marked. It keeps the upload's own note, and
    /// records the delimiter if the upload was CSV.
    pub(crate) fn of_marked(note: Option<&SheetNote>, delimiter: Option<u8>) -> Self {
        let sheets = note.map(|note| note.text.clone()).unwrap_or_default();
        Self { sheets, marked: Some(delimiter.unwrap_or(0).to_string()) }
    }

    pub(crate) fn add(&mut self, name: &str, role: SheetRole) {
        self.sheets.extend(SIGNS.iter().filter(|(known, _)| *known == role).map(|(_, sign)| sign));
        self.sheets += &format!("{:0HASH_LENGTH$x}", hash(name));
    }

    /// The names and the values of its properties, which need no escapes.
    pub(crate) fn properties(&self) -> impl Iterator<Item = (String, &str)> {
        let starts = (0..self.sheets.len()).step_by(MAX_PROPERTY_LENGTH);
        let pieces = starts.zip(1..).map(|(start, number)| {
            let end = self.sheets.len().min(start + MAX_PROPERTY_LENGTH);
            (format!("{PROPERTY} {number}"), &self.sheets[start..end])
        });
        pieces.chain(self.marked.as_deref().map(|value| (MARKED_PROPERTY.into(), value)))
    }
}

/// Where a sheet stands among the exports of its workbook.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct NotedSheet {
    pub(crate) export: usize,
    pub(crate) group: usize,
    pub(crate) role: SheetRole,
}

/// A note that has been read.
#[derive(Debug, Default)]
pub(crate) struct SheetNote {
    text: String,
    sheets: HashMap<u32, NotedSheet>,
    /// How many sheets each export has.
    sizes: Vec<usize>,
}

impl SheetNote {
    /// A long note is split over properties. This gives 2 for `Comma sheets 2`, and `None` for a
    /// property that is no piece of the note.
    pub(crate) fn piece_number(property: &str) -> Option<u32> {
        property.strip_prefix(PROPERTY)?.trim_start().parse().ok()
    }

    pub(crate) fn is_marked_property(property: &str) -> bool {
        property == MARKED_PROPERTY
    }

    /// Gives nothing for a note that is missing, has been changed, or is of a later version.
    pub(crate) fn parse(pieces: BTreeMap<u32, String>) -> Option<Self> {
        let text = String::from_iter(pieces.into_values());
        let mut rest = text.strip_prefix(VERSION)?;
        let mut note = Self::default();
        let mut group = 0;
        while !rest.is_empty() {
            let (role, entry) =
                SIGNS.iter().find_map(|(role, sign)| Some((*role, rest.strip_prefix(*sign)?)))?;
            let (digits, after) = entry.split_at_checked(HASH_LENGTH)?;
            if role == SheetRole::First {
                note.sizes.push(0);
            }
            *note.sizes.last_mut()? += 1;
            group += usize::from(role != SheetRole::Continuation);
            let sheet = NotedSheet { export: note.sizes.len() - 1, group, role };
            note.sheets.insert(u32::from_str_radix(digits, 16).ok()?, sheet);
            rest = after;
        }
        Some(Self { text, ..note })
    }

    pub(crate) fn sheet(&self, name: &str) -> Option<NotedSheet> {
        self.sheets.get(&hash(name)).copied()
    }

    /// How many sheets were written for the export that `sheet` belongs to.
    pub(crate) fn size_of_export(&self, sheet: NotedSheet) -> usize {
        self.sizes[sheet.export]
    }

    pub(crate) fn size_of_largest_export(&self) -> usize {
        self.sizes.iter().copied().max().unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Option<SheetNote> {
        SheetNote::parse(BTreeMap::from([(1, text.to_owned())]))
    }

    #[test]
    fn a_long_note_is_read_from_its_pieces() {
        let mut text = NoteText::default();
        for (number, (role, _)) in SIGNS.into_iter().cycle().take(300).enumerate() {
            text.add(&format!("Sheet {number}"), role);
        }
        let pieces = text
            .properties()
            .map(|(name, value)| (SheetNote::piece_number(&name).unwrap(), value.into()));
        let note = SheetNote::parse(pieces.collect()).unwrap();
        let last = NotedSheet { export: 99, group: 200, role: SheetRole::Continuation };
        assert_eq!((note.sheet("SHEET 299"), note.sheet("Other")), (Some(last), None));
        assert_eq!(note.size_of_export(last), 3);
    }

    #[test]
    fn the_format_is_fixed_and_anything_else_is_no_note() {
        assert!(parse("1;e40c292c").unwrap().sheet("A").is_some());
        for text in ["", "2;e40c292c", "1+e40c292c", "1;e40c", "1;e40c292é", "1;zzzzzzzz"] {
            assert!(parse(text).is_none(), "{text}");
        }
    }
}
