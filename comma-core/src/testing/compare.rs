//! Says how two exports differ.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, Read};

use super::read::{SheetValues, is_archive, read_back};
use crate::cell::Cell;
use crate::reference::CellRange;

const MAX_CELLS_SHOWN: usize = 10;

/// `None` if they are the same but for compression.
pub(super) fn differences(expected: &[u8], actual: &[u8]) -> Option<String> {
    let (expected_parts, actual_parts) = (parts(expected), parts(actual));
    let names = BTreeSet::from_iter(expected_parts.keys().chain(actual_parts.keys()));
    let changed_parts = Vec::from_iter(names.into_iter().filter_map(|name| {
        match (expected_parts.get(name), actual_parts.get(name)) {
            (Some(old), Some(new)) => {
                first_difference(old, new).map(|how| format!("  {name} differs {how}"))
            }
            (Some(_), None) => Some(format!("  {name} is missing")),
            (None, _) => Some(format!("  {name} is new")),
        }
    }));
    if changed_parts.is_empty() {
        return None;
    }
    // Text in a legacy encoding is still worth comparing by its cells.
    let read = |bytes: &[u8]| {
        let as_latin_1 =
            || read_back(String::from_iter(bytes.iter().copied().map(char::from))).ok();
        read_back(bytes).ok().or_else(|| as_latin_1().filter(|_| !is_archive(bytes)))
    };
    let mut lines = match read(expected).zip(read(actual)) {
        Some((expected, actual)) => changed_cells(&expected, &actual),
        None => vec!["  one of the two files cannot be read".into()],
    };
    if lines.is_empty() {
        lines.push("  every cell has the same value, but".into());
        lines.extend(changed_parts);
    }
    Some(lines.join("\n"))
}

/// The unpacked parts of an archive. Any other file is one part.
fn parts(bytes: &[u8]) -> BTreeMap<String, Vec<u8>> {
    let unpacked = || {
        let mut archive =
            zip::ZipArchive::new(Cursor::new(bytes)).ok().filter(|_| is_archive(bytes))?;
        let count = archive.len();
        let part = |index| {
            let (mut part, mut data) = (archive.by_index(index).ok()?, Vec::new());
            part.read_to_end(&mut data).ok()?;
            Some((format!("the part {}", part.name().ok()?), data))
        };
        (0..count).map(part).collect::<Option<BTreeMap<_, _>>>()
    };
    unpacked().unwrap_or_else(|| [("the file".into(), bytes.into())].into())
}

fn first_difference(expected: &[u8], actual: &[u8]) -> Option<String> {
    let at = expected.iter().zip(actual).take_while(|(old, new)| old == new).count();
    let around = |bytes: &[u8]| {
        String::from_utf8_lossy(&bytes[at.saturating_sub(40)..bytes.len().min(at + 40)])
            .into_owned()
    };
    (expected != actual).then(|| {
        format!(
            "at byte {at}:\n    expected {:?}\n    actual   {:?}",
            around(expected),
            around(actual)
        )
    })
}

fn changed_cells(expected: &[SheetValues], actual: &[SheetValues]) -> Vec<String> {
    let names =
        |sheets: &[SheetValues]| Vec::from_iter(sheets.iter().map(|sheet| sheet.name().to_owned()));
    if names(expected) != names(actual) {
        return vec![format!(
            "  the sheets: expected {:?}, actual {:?}",
            names(expected),
            names(actual)
        )];
    }
    let mut changes = expected.iter().zip(actual).flat_map(|(old, new)| {
        let sheet =
            if old.name().is_empty() { String::new() } else { format!("sheet {:?}, ", old.name()) };
        let rows = || old.rows().iter().chain(new.rows());
        let (height, width) =
            (old.rows().len().max(new.rows().len()), rows().map(Vec::len).max().unwrap_or(0));
        let places = (0..height).flat_map(move |row| (0..width).map(move |column| (row, column)));
        places.filter_map(move |(row, column)| {
            let [was, is] = [old, new].map(|sheet| {
                sheet.rows().get(row).and_then(|row| row.get(column)).unwrap_or(&Cell::Empty)
            });
            (was != is).then(|| {
                let cell = CellRange::cell(row as u32, column as u32);
                format!("  {sheet}cell {cell}: expected {}, actual {}", shown(was), shown(is))
            })
        })
    });
    let mut lines = Vec::from_iter(changes.by_ref().take(MAX_CELLS_SHOWN));
    lines.extend(
        Some(changes.count())
            .filter(|&more| more > 0)
            .map(|more| format!("  and {more} more cells")),
    );
    lines
}

fn shown(cell: &Cell<'_>) -> String {
    match cell {
        Cell::Empty => "nothing".into(),
        Cell::Text(text) => format!("{text:?}"),
        other => other.to_string(),
    }
}
