//! Reads the typed value of a `<c>` element.

use super::{CellXml, StyleSheet, WorkbookModel};
use crate::cell::serial::{self, DateSystem};
use crate::cell::{Cell, detect};
use crate::error::{Error, ErrorKind, Result};
use crate::format::number::{self, Piece};
use crate::reference::CellRange;
use crate::template::package::{Element, damaged};

const MAX_VALUES: usize = 50_000_000;

impl WorkbookModel {
    /// The value of a cell. A formula gives its stored result, unless that is outdated.
    pub(crate) fn value(&self, sheet: usize, at: CellRange) -> Result<Cell<'static>> {
        match self.sheet(sheet)?.cell(at)? {
            Some(cell) => self.value_of(sheet, at, &cell),
            None => Ok(Cell::Empty),
        }
    }

    /// The values of a sheet from A1 on, without the empty cells that end a row or the sheet.
    pub(crate) fn values(&self, sheet: usize) -> Result<Vec<Vec<Cell<'static>>>> {
        let mut values = Vec::new();
        let mut count = 0;
        let mut rows = self.sheet(sheet)?.rows_from(0);
        while let Some(row) = rows.next_row()? {
            let mut cells = Vec::new();
            for (column, cell) in &row.cells {
                let value = self.value_of(sheet, CellRange::cell(row.index, *column), cell)?;
                if value != Cell::Empty {
                    cells.resize(*column as usize, Cell::Empty);
                    cells.push(value);
                }
            }
            count += cells.len();
            if count > MAX_VALUES {
                let why = "with the empty cells between them, they are over 50,000,000";
                return Err(Error::new(ErrorKind::Limit, "read the sheet's values", why));
            }
            if !cells.is_empty() {
                values.resize(row.index as usize, Vec::new());
                values.push(cells);
            }
        }
        Ok(values)
    }

    fn value_of(&self, sheet: usize, at: CellRange, cell: &CellXml<'_>) -> Result<Cell<'static>> {
        if cell.is_blank() || self.is_outdated(sheet, at, cell.has_formula)? {
            return Ok(Cell::Empty);
        }
        self.read_value(&cell.element()).ok_or_else(|| {
            damaged(
                &self.sheets[sheet].part,
                format!("the value of {at} is not of its stated type"),
            )
        })
    }

    /// A cell that is damaged gives `None`.
    fn read_value(&self, cell: &Element) -> Option<Cell<'static>> {
        let stored = cell.child("v").map(Element::text).unwrap_or_default();
        let text = |text: String| if text.is_empty() { Cell::Empty } else { text.into() };
        Some(match &*cell.get("t").unwrap_or_default() {
            "inlineStr" => text(cell.child("is").map(rich_text).unwrap_or_default()),
            _ if stored.is_empty() => Cell::Empty,
            "s" => text(self.strings.texts.get(stored.trim().parse::<usize>().ok()?)?.to_string()),
            "str" => text(decode(&stored)),
            "e" => Cell::Error(stored.into()),
            "b" => Cell::Bool(matches!(stored.trim(), "1" | "true")),
            "d" => iso_moment(stored.trim()),
            _ => {
                let number = stored.trim().parse().ok()?;
                let format = cell.parsed("s").unwrap_or(0);
                let temporal = temporal(number, format, &self.styles, self.date_system);
                temporal.unwrap_or(Cell::from_sheet_number(number))
            }
        })
    }
}

/// A date, a time or both in the notation of ISO 8601.
fn iso_moment(text: &str) -> Cell<'static> {
    match detect(&format!("2000-01-01T{}", text.trim_start_matches('T'))) {
        Cell::DateTime(moment) => Cell::Time(moment.time),
        // A cell has no zone, and some writers add a Z all the same.
        _ => detect(text.trim_end_matches('Z')).into_owned(),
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
        // Day 60 is a 29 February that only Excel has, so it stays a number.
        let is_false_day = system == DateSystem::From1900 && number.floor() == 60.0;
        serial::date(number, system).filter(|_| !is_false_day)
    } else if has(|piece| matches!(piece, Piece::Elapsed(..))) {
        serial::duration(number)
    } else if has(|piece| matches!(piece, Piece::Clock(..))) {
        // A format of the clock alone may hide a date, or the days of a duration.
        const DAYS_OF_A_LONG_DURATION: f64 = 3653.0;
        if number < DAYS_OF_A_LONG_DURATION {
            serial::time(number)
        } else {
            serial::date(number, system)
        }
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
