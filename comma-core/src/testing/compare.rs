//! Says how two exports differ.

use std::collections::{BTreeMap, BTreeSet};

use super::read::{SheetValues, read_back};
use crate::reading::archive::Archive;
use crate::reading::{Limits, Source, is_archive};
use crate::spreadsheet::reference::CellRange;
use crate::spreadsheet::sheet_note::SheetNote;
use crate::values::cell::Cell;

const MAX_DIFFERENCES_SHOWN: usize = 10;
/// How many bytes are shown on each side of the first that differs.
const CONTEXT_BYTES: usize = 40;

/// The contents of a file's parts. Each key names its part in a message, as in "the part meta.xml".
type Parts = BTreeMap<String, Vec<u8>>;

/// Describes how two files differ, or gives `None` if they are the same but for compression.
pub(super) fn differences(expected: &[u8], actual: &[u8]) -> Option<String> {
    let changed_parts = changed_parts(&parts(expected), &parts(actual));
    if changed_parts.is_empty() {
        return None;
    }
    let (Some(expected), Some(actual)) = (sheets(expected), sheets(actual)) else {
        return Some("  one of the two files cannot be read".into());
    };
    let mut lines = changed_cells(&expected, &actual);
    if lines.is_empty() {
        lines.push("  every cell has the same value, but".into());
        lines.extend(changed_parts);
    }
    Some(lines.join("\n"))
}

/// Describes the lines in which two texts differ, or gives `None` if they are the same.
pub(super) fn changed_lines(expected: &[u8], actual: &[u8]) -> Option<String> {
    let [expected, actual] =
        [expected, actual].map(|text| Vec::from_iter(text.split_inclusive(|&byte| byte == b'\n')));
    let mut messages = Vec::new();
    for index in 0..expected.len().max(actual.len()) {
        let [old, new] =
            [&expected, &actual].map(|lines| lines.get(index).copied().unwrap_or_default());
        if old != new && messages.len() == MAX_DIFFERENCES_SHOWN {
            messages.push("  and more lines".into());
            break;
        } else if old != new {
            messages.push(format!("  line {} differs {}", index + 1, first_difference(old, new)));
        }
    }
    (!messages.is_empty()).then(|| messages.join("\n"))
}

/// Unpacks an archive. Any other file is one part.
fn parts(bytes: &[u8]) -> Parts {
    if is_archive(bytes)
        && let Some(parts) = unpack(bytes)
    {
        return parts;
    }
    Parts::from([("the file".into(), bytes.into())])
}

fn unpack(bytes: &[u8]) -> Option<Parts> {
    let archive = Archive::open(Source::in_memory(bytes.into()), Limits::NONE).ok()?;
    let mut parts = Parts::new();
    for entry in archive.entries() {
        if let Some(bytes) = without_sheet_note(&entry.name, archive.bytes(entry).ok()?) {
            parts.insert(format!("the part {}", entry.name), bytes);
        }
    }
    Some(parts)
}

/// Removes the sheet note from a part, since a file that an earlier version approved may lack it.
/// Gives `None` for a part that holds nothing else.
fn without_sheet_note(name: &str, bytes: Vec<u8>) -> Option<Vec<u8>> {
    if !["docProps/custom.xml", "meta.xml", "_rels/.rels", "[Content_Types].xml"].contains(&name) {
        return Some(bytes);
    }
    let text = String::from_utf8_lossy(&bytes);
    let Ok(document) = roxmltree::Document::parse(&text) else { return Some(bytes) };
    let refers_to_note = |value: &str| {
        value.ends_with("docProps/custom.xml") || SheetNote::piece_number(value).is_some()
    };
    let elements = document
        .descendants()
        .filter(|node| node.attributes().any(|found| refers_to_note(found.value())));
    let mut kept = text.to_string();
    for element in elements.rev() {
        kept.replace_range(element.range(), "");
    }
    (name != "docProps/custom.xml" || kept.contains("<property ")).then(|| kept.into_bytes())
}

fn changed_parts(expected: &Parts, actual: &Parts) -> Vec<String> {
    let names: BTreeSet<&String> = expected.keys().chain(actual.keys()).collect();
    let mut lines = Vec::new();
    for name in names {
        match (expected.get(name), actual.get(name)) {
            (Some(old), Some(new)) if old == new => {}
            (Some(old), Some(new)) => {
                lines.push(format!("  {name} differs {}", first_difference(old, new)));
            }
            (Some(_), None) => lines.push(format!("  {name} is missing")),
            (None, _) => lines.push(format!("  {name} is new")),
        }
    }
    lines
}

fn first_difference(expected: &[u8], actual: &[u8]) -> String {
    let at = expected.iter().zip(actual).take_while(|(old, new)| old == new).count();
    let expected = text_around(expected, at);
    let actual = text_around(actual, at);
    format!("at byte {at}:\n    expected {expected:?}\n    actual   {actual:?}")
}

fn text_around(bytes: &[u8], at: usize) -> String {
    let start = at.saturating_sub(CONTEXT_BYTES);
    let end = bytes.len().min(at + CONTEXT_BYTES);
    String::from_utf8_lossy(&bytes[start..end]).into_owned()
}

fn sheets(bytes: &[u8]) -> Option<Vec<SheetValues>> {
    match read_back(bytes) {
        Ok(sheets) => Some(sheets),
        Err(_) if is_archive(bytes) => None,
        Err(_) => {
            // Text in a legacy encoding is still worth comparing by its cells.
            let latin_1: String = bytes.iter().map(|&byte| char::from(byte)).collect();
            read_back(latin_1).ok()
        }
    }
}

fn changed_cells(expected: &[SheetValues], actual: &[SheetValues]) -> Vec<String> {
    let expected_names: Vec<&str> = expected.iter().map(SheetValues::name).collect();
    let actual_names: Vec<&str> = actual.iter().map(SheetValues::name).collect();
    if expected_names != actual_names {
        return vec![format!("  the sheets: expected {expected_names:?}, actual {actual_names:?}")];
    }
    let mut changes = CellChanges::default();
    for (old, new) in expected.iter().zip(actual) {
        changes.compare(old, new);
    }
    changes.into_lines()
}

/// The cells that differ: a line for each of the first few, and a count of the rest.
#[derive(Default)]
struct CellChanges {
    lines: Vec<String>,
    not_shown: usize,
}

impl CellChanges {
    fn compare(&mut self, expected: &SheetValues, actual: &SheetValues) {
        let sheet = match expected.name() {
            "" => String::new(),
            name => format!("sheet {name:?}, "),
        };
        let height = expected.rows().len().max(actual.rows().len());
        let width = width(expected).max(width(actual));
        for row in 0..height {
            for column in 0..width {
                let old = cell_at(expected, row, column);
                let new = cell_at(actual, row, column);
                if old != new {
                    self.add(&sheet, CellRange::cell(row as u32, column as u32), old, new);
                }
            }
        }
    }

    fn add(&mut self, sheet: &str, cell: CellRange, expected: &Cell<'_>, actual: &Cell<'_>) {
        if self.lines.len() == MAX_DIFFERENCES_SHOWN {
            self.not_shown += 1;
            return;
        }
        let expected = shown(expected);
        let actual = shown(actual);
        self.lines.push(format!("  {sheet}cell {cell}: expected {expected}, actual {actual}"));
    }

    fn into_lines(mut self) -> Vec<String> {
        if self.not_shown > 0 {
            self.lines.push(format!("  and {} more cells", self.not_shown));
        }
        self.lines
    }
}

fn width(sheet: &SheetValues) -> usize {
    sheet.rows().iter().map(Vec::len).max().unwrap_or(0)
}

fn cell_at(sheet: &SheetValues, row: usize, column: usize) -> &Cell<'static> {
    let cell = sheet.rows().get(row).and_then(|cells| cells.get(column));
    cell.unwrap_or(&Cell::Empty)
}

fn shown(cell: &Cell<'_>) -> String {
    match cell {
        Cell::Empty => "nothing".into(),
        Cell::Text(text) => format!("{text:?}"),
        other => other.to_string(),
    }
}
