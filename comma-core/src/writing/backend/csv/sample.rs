//! The first rows of a CSV file, which show its header, its line end and its decimal mark.

use std::io::Read;

use csv::Terminator;

use crate::base::error::Result;
use crate::reading::Row;
use crate::reading::csv::{CsvRows, Dialect, LineEnd};

/// A sample has about this much text after its first row.
const SAMPLE_BYTES: usize = 64 * 1024;

/// The start of a file as it reads with one delimiter.
pub(super) struct FileStart {
    pub(super) marks: Dialect,
    /// The rows that are not blank lines.
    pub(super) rows: Vec<Vec<String>>,
    /// The line end of the first row, if it has one.
    pub(super) line_end: Option<Terminator>,
}

impl FileStart {
    pub(super) fn read(mut reader: CsvRows<impl Read>) -> Result<Self> {
        let mut sample = Self { marks: reader.marks(), rows: Vec::new(), line_end: None };
        let mut row = Row::default();
        while row.width() == 0 {
            if !reader.next_row(&mut row)? {
                return Ok(sample);
            }
        }
        sample.rows.push(row.texts());
        sample.line_end = match reader.line_end() {
            Some(LineEnd::CrLf) => Some(Terminator::CRLF),
            Some(LineEnd::Byte(byte)) => Some(Terminator::Any(byte)),
            Some(LineEnd::Missing) | None => None,
        };
        let mut bytes = 0;
        // A later row's error is found when the whole file is read, with the delimiter that it has.
        while bytes < SAMPLE_BYTES && reader.next_row(&mut row).unwrap_or(false) {
            let fields = row.texts();
            bytes += 1 + fields.iter().map(|field| field.len() + 1).sum::<usize>();
            sample.rows.push(fields);
        }
        Ok(sample)
    }

    pub(super) fn first_row(&self) -> &[String] {
        self.rows.first().map_or(&[], Vec::as_slice)
    }

    /// Whether the fractions have a decimal comma, if there are some and they all agree.
    pub(super) fn has_decimal_comma(&self) -> Option<bool> {
        let fields = || self.rows.iter().flatten();
        let has_comma = fields().any(|field| is_fraction(field, ','));
        let has_point = fields().any(|field| is_fraction(field, '.'));
        (has_comma != has_point).then_some(has_comma)
    }
}

/// Whether `mark` can only be a decimal mark in `field`. In `1,234` it may set off thousands.
fn is_fraction(field: &str, mark: char) -> bool {
    let Some((whole, fraction)) = field.trim_start_matches('-').split_once(mark) else {
        return false;
    };
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let may_be_thousands = fraction.len() == 3 && whole.len() <= 3 && whole != "0";
    let mut groups = whole.split(|character| ".,' \u{a0}\u{202f}".contains(character));
    let is_whole = groups.next().is_some_and(is_digits)
        && groups.all(|group| group.len() == 3 && is_digits(group));
    is_whole && is_digits(fraction) && !may_be_thousands
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::text::charset::Charset;
    use crate::reading::Limits;

    fn read(start: &str) -> FileStart {
        let marks = Dialect { delimiter: b';', ..Dialect::USUAL };
        let reader = CsvRows::new(start.as_bytes(), Charset::Utf8, marks, Limits::NONE).unwrap();
        FileStart::read(reader).unwrap()
    }

    #[test]
    fn a_line_break_in_quotes_is_not_the_line_end() {
        assert!(matches!(read("\"a\nb\";c\r\n").line_end, Some(Terminator::CRLF)));
        assert!(read("\"a\nb\";c").line_end.is_none());
    }

    #[test]
    fn the_decimal_mark_is_known_only_where_it_is_beyond_doubt() {
        for (start, expected) in [
            ("a;-2,5", Some(true)),
            ("0.125", Some(false)),
            ("1.234,50", Some(true)),
            ("1,234.5", Some(false)),
            ("1.2.2026", None),
            ("1,234", None),
            ("2,5;2.5", None),
        ] {
            assert_eq!(read(start).has_decimal_comma(), expected, "{start}");
        }
    }
}
