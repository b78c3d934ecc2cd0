//! Reads and writes A1 notation, for ranges and for formulas alike.

use std::fmt;

use super::{MAX_COLUMNS, MAX_ROWS};

/// A row or a column as a reference names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Coordinate {
    /// Counted from 0.
    pub(crate) index: u32,
    /// Whether it has a `$`, and so stays when the formula is copied.
    pub(crate) is_fixed: bool,
}

/// One end of an area: a cell such as `$B3`, a column such as `B`, or a row such as `3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Corner {
    pub(crate) column: Option<Coordinate>,
    pub(crate) row: Option<Coordinate>,
}

/// `B3`, `B2:$C$4`, `B:C` or `2:4`. Both corners are of the same kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Area {
    pub(crate) first: Corner,
    pub(crate) last: Option<Corner>,
}

impl Corner {
    pub(crate) fn cell(row: u32, column: u32, is_fixed: bool) -> Self {
        Self {
            column: Some(Coordinate { index: column, is_fixed }),
            row: Some(Coordinate { index: row, is_fixed }),
        }
    }

    fn parse(text: &str) -> Option<Self> {
        let letters_end = text.rfind(|c: char| c.is_ascii_alphabetic()).map_or(0, |at| at + 1);
        let (letters, digits) = text.split_at(letters_end);
        let mut corner = Self { column: None, row: None };
        if !letters.is_empty() {
            corner.column = Some(parse_coordinate(letters, parse_column)?);
        }
        if !digits.is_empty() {
            corner.row = Some(parse_coordinate(digits, parse_row)?);
        }
        if text.is_empty() { None } else { Some(corner) }
    }

    pub(crate) fn is_cell(self) -> bool {
        self.column.is_some() && self.row.is_some()
    }

    fn is_like(self, other: Self) -> bool {
        self.column.is_some() == other.column.is_some() && self.row.is_some() == other.row.is_some()
    }
}

impl Area {
    /// The area that the whole of `text` spells, if it is on the grid.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let Some((first, last)) = text.split_once(':') else {
            let cell = Corner::parse(text).filter(|corner| corner.is_cell())?;
            return Some(Self { first: cell, last: None });
        };
        let first = Corner::parse(first)?;
        let last = Corner::parse(last).filter(|last| last.is_like(first))?;
        Some(Self { first, last: Some(last) })
    }
}

fn parse_coordinate(text: &str, parse_index: fn(&str) -> Option<u32>) -> Option<Coordinate> {
    let index = parse_index(text.strip_prefix('$').unwrap_or(text))?;
    Some(Coordinate { index, is_fixed: text.starts_with('$') })
}

/// The letters count in base 26 with no zero: `A` is 1, `Z` is 26 and `AA` is 27.
fn parse_column(letters: &str) -> Option<u32> {
    let mut number = 0;
    for letter in letters.bytes() {
        if !letter.is_ascii_alphabetic() {
            return None;
        }
        number = number * 26 + u32::from(letter.to_ascii_uppercase() - b'A') + 1;
        if number > MAX_COLUMNS {
            return None;
        }
    }
    number.checked_sub(1)
}

/// The index of the row that has this number.
pub(crate) fn parse_row(digits: &str) -> Option<u32> {
    if digits.starts_with(['+', '0']) {
        return None;
    }
    let number: u32 = digits.parse().ok()?;
    (number <= MAX_ROWS).then(|| number - 1)
}

/// The letters of a column, and how many they are.
#[inline]
pub(crate) fn column_letters(column: u32) -> ([u8; 3], usize) {
    let letter = |index: u32| b'A' + (index % 26) as u8;
    // 26 columns have one letter, and the next 26 * 26 have two.
    match column {
        0..26 => ([letter(column), 0, 0], 1),
        26..702 => ([letter(column / 26 - 1), letter(column), 0], 2),
        _ => ([letter((column - 26) / 676 - 1), letter(column / 26 - 1), letter(column)], 3),
    }
}

impl fmt::Display for Corner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dollar = |coordinate: Coordinate| if coordinate.is_fixed { "$" } else { "" };
        if let Some(column) = self.column {
            let (letters, length) = column_letters(column.index);
            write!(f, "{}{}", dollar(column), letters[..length].escape_ascii())?;
        }
        if let Some(row) = self.row {
            write!(f, "{}{}", dollar(row), row.index + 1)?;
        }
        Ok(())
    }
}

impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.last {
            Some(last) => write!(f, "{}:{last}", self.first),
            None => write!(f, "{}", self.first),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn every_kind_of_area_reads_back() {
        for text in ["A1", "$XFD$1048576", "B$2:$C4", "A:C", "$A:$A", "2:$4", "C4:B2"] {
            assert_eq!(Area::parse(text).unwrap().to_string(), text);
        }
        assert_eq!(Area::parse("aa10").unwrap().first, Corner::cell(9, 26, false));
    }

    #[test]
    fn what_is_no_area_is_refused() {
        let texts = ["", "A", "1", "$", "A0", "A01", "A+1", "XFE1", "A1048577", "1A", "A$", "$$A1"];
        for text in texts.into_iter().chain(["A1:B", "A:1", "A1:", "A1:B2:C3", "Ä1", "A 1"]) {
            assert_eq!(Area::parse(text), None, "{text}");
        }
    }

    #[test]
    fn every_column_has_letters_that_read_back() {
        for column in 0..MAX_COLUMNS {
            let (letters, length) = column_letters(column);
            assert_eq!(parse_column(str::from_utf8(&letters[..length]).unwrap()), Some(column));
        }
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(2000))]

        #[test]
        fn whatever_is_read_is_written_as_it_was(text in "[$AXZa:0-9é]{0,8}") {
            if let Some(area) = Area::parse(&text) {
                prop_assert_eq!(area.to_string(), text.to_uppercase());
            }
        }
    }
}
