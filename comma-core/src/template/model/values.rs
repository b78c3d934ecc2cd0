//! Reads the typed value of a `<c>` element.

use super::styles::StyleSheet;
use crate::cell::{Cell, DateTime, Duration, UNIX_SERIAL, detect};
use crate::format::number::{self, Piece};
use crate::template::package::element::Element;

const MILLISECONDS_PER_DAY: i64 = 86_400_000;

/// What a cell's content refers to.
#[derive(Debug)]
pub(crate) struct Values {
    pub(crate) strings: Vec<Box<str>>,
    pub(crate) styles: StyleSheet,
    /// The serial number of 1970-01-01 in the workbook's date system.
    pub(crate) unix_serial: i64,
}

impl Values {
    /// `None` if the cell is damaged. A formula gives its stored result.
    pub(crate) fn read(&self, cell: &Element) -> Option<Cell<'static>> {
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
                let code = self.styles.number_format(cell.parsed("s").unwrap_or(0));
                code.and_then(|code| self.temporal(number, &code))
                    .unwrap_or(Cell::from_sheet_number(number))
            }
        })
    }

    /// To the millisecond, which is as far as a serial number can be trusted.
    fn temporal(&self, serial: f64, code: &str) -> Option<Cell<'static>> {
        if !number::is_temporal(code) || !(0.0..2_958_466.0).contains(&serial) {
            return None;
        }
        let pieces = number::sections(code)?.concat();
        let has_date = pieces.iter().any(|piece| matches!(piece, Piece::Clock('y' | 'M' | 'd', _)));
        let is_elapsed = pieces.iter().any(|piece| matches!(piece, Piece::Elapsed(..)));
        let milliseconds = (serial * MILLISECONDS_PER_DAY as f64).round() as i64;
        // Excel counts a 29 February 1900, so the days before it are one off.
        let epoch = self.unix_serial - i64::from(self.unix_serial == UNIX_SERIAL && serial < 60.0);
        let seconds = milliseconds / 1000 - epoch * 86_400;
        let moment = DateTime::from_unix(seconds, (milliseconds % 1000) as u32 * 1_000_000)?;
        Some(match has_date {
            true if milliseconds % MILLISECONDS_PER_DAY == 0 => Cell::Date(moment.date),
            true => Cell::DateTime(moment),
            false if !is_elapsed && milliseconds < MILLISECONDS_PER_DAY => Cell::Time(moment.time),
            false => {
                Cell::Duration(Duration::new(std::time::Duration::from_millis(milliseconds as u64)))
            }
        })
    }
}

/// The text of a string with or without runs, leaving out phonetic guides.
pub(crate) fn rich_text(string: &Element) -> String {
    let runs =
        string.children.iter().filter(|child| child.is("r")).filter_map(|run| run.child("t"));
    string.child("t").into_iter().chain(runs).map(|text| decode(&text.text())).collect()
}

/// Turns each `_xHHHH_` into its UTF-16 unit.
pub(crate) fn decode(mut text: &str) -> String {
    if !text.contains("_x") {
        return text.into();
    }
    let mut units = Vec::new();
    while let Some(first) = text.chars().next() {
        let hex = text.get(..7).and_then(|code| code.strip_prefix("_x")?.strip_suffix('_'));
        match hex
            .filter(|hex| !hex.starts_with('+'))
            .and_then(|hex| u16::from_str_radix(hex, 16).ok())
        {
            Some(unit) => {
                units.push(unit);
                text = &text[7..];
            }
            None => {
                units.extend_from_slice(first.encode_utf16(&mut [0; 2]));
                text = &text[first.len_utf8()..];
            }
        }
    }
    String::from_utf16_lossy(&units)
}
