//! Reads the typed value of a `<c>` element.

use super::{StyleSheet, WorkbookModel};
use crate::cell::serial::{self, DateSystem};
use crate::cell::{Cell, detect};
use crate::error::Result;
use crate::format::number::{self, Piece};
use crate::reference::CellRange;
use crate::template::package::{Element, damaged};

impl WorkbookModel {
    /// The value of a cell. A formula gives its stored result.
    pub(crate) fn value(&self, sheet: usize, at: CellRange) -> Result<Cell<'static>> {
        let sheet = self.sheet(sheet)?;
        let Some(cell) = sheet.cell(at)? else { return Ok(Cell::Empty) };
        self.read_value(&cell.element()).ok_or_else(|| {
            damaged(&sheet.part, format!("the value of {at} is not of its stated type"))
        })
    }

    /// A cell that is damaged gives `None`.
    fn read_value(&self, cell: &Element) -> Option<Cell<'static>> {
        let stored = cell.child("v").map(Element::text).unwrap_or_default();
        let text = |text: String| if text.is_empty() { Cell::Empty } else { text.into() };
        Some(match &*cell.get("t").unwrap_or_default() {
            "inlineStr" => text(cell.child("is").map(rich_text).unwrap_or_default()),
            _ if stored.is_empty() => Cell::Empty,
            "s" => text(self.strings.get(stored.trim().parse::<usize>().ok()?)?.to_string()),
            "str" | "e" => text(decode(&stored)),
            "b" => Cell::Bool(matches!(stored.trim(), "1" | "true")),
            "d" => detect(&stored).into_owned(),
            _ => {
                let number = stored.trim().parse().ok()?;
                let format = cell.parsed("s").unwrap_or(0);
                let temporal = temporal(number, format, &self.styles, self.date_system);
                temporal.unwrap_or(Cell::from_sheet_number(number))
            }
        })
    }
}

/// The date, time or duration that a number is, if its format shows it as one.
fn temporal(
    number: f64,
    format: u32,
    styles: &StyleSheet,
    system: DateSystem,
) -> Option<Cell<'static>> {
    let pieces = number::sections(&styles.number_format(format)?)?.concat();
    let has = |test: fn(&Piece) -> bool| pieces.iter().any(test);
    if has(|piece| matches!(piece, Piece::Clock('y' | 'M' | 'd', _))) {
        serial::date(number, system)
    } else if has(|piece| matches!(piece, Piece::Elapsed(..))) {
        serial::duration(number)
    } else if has(|piece| matches!(piece, Piece::Clock(..))) {
        serial::time(number)
    } else {
        None
    }
}

/// The text of a string with or without runs, leaving out phonetic guides.
pub(crate) fn rich_text(string: &Element) -> String {
    let runs = string.children.iter().filter(|child| child.is("r"));
    let texts = string.child("t").into_iter().chain(runs.filter_map(|run| run.child("t")));
    texts.map(|text| decode(&text.text())).collect()
}

/// Turns each `_xHHHH_` into its UTF-16 unit.
pub(crate) fn decode(mut text: &str) -> String {
    const CODE_LENGTH: usize = "_xHHHH_".len();
    if !text.contains("_x") {
        return text.into();
    }
    let unit = |code: &str| {
        let hex = code.strip_prefix("_x")?.strip_suffix('_').filter(|hex| !hex.starts_with('+'))?;
        u16::from_str_radix(hex, 16).ok()
    };
    let mut units = Vec::new();
    while let Some(first) = text.chars().next() {
        if let Some(unit) = text.get(..CODE_LENGTH).and_then(unit) {
            units.push(unit);
            text = &text[CODE_LENGTH..];
        } else {
            units.extend_from_slice(first.encode_utf16(&mut [0; 2]));
            text = &text[first.len_utf8()..];
        }
    }
    String::from_utf16_lossy(&units)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_become_their_characters() {
        assert_eq!(decode("a_x000D__xD83D__xDE00_"), "a\r😀");
        assert_eq!(decode("_x005F_x0041_ _x+041_ _x41_ _xé"), "_x0041_ _x+041_ _x41_ _xé");
    }
}
