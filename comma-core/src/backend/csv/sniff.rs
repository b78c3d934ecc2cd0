//! Finds the dialect of a CSV file from the start of its text.

use csv::Terminator;

use super::rows::{self, Marks, Row};

/// The delimiters that spreadsheet programs save with.
pub(crate) const DELIMITERS: [u8; 4] = *b",;\t|";

/// The start of a file as it reads with one delimiter.
pub(super) struct Reading {
    pub(super) marks: Marks,
    pub(super) rows: Vec<Row>,
    /// The line end of the first row, if it is CR, LF or CRLF.
    pub(super) line_end: Option<Terminator>,
}

/// Reads `start` with each delimiter that it may have, and first with the `expected` one.
///
/// There is one reading if the file names its delimiter in Excel's way, by a line such as `sep=;`.
pub(super) fn readings(start: &str, expected: Marks) -> Vec<Reading> {
    if let Some((delimiter, rest)) = declared_delimiter(start) {
        return vec![Reading::new(rest, Marks { delimiter, ..expected })];
    }
    let mut readings = vec![Reading::new(start, expected)];
    for delimiter in DELIMITERS {
        if !expected.has(delimiter) {
            readings.push(Reading::new(start, Marks { delimiter, ..expected }));
        }
    }
    readings
}

/// Gives the delimiter of a `sep=` line, and the text after it.
pub(crate) fn declared_delimiter(start: &str) -> Option<(u8, &str)> {
    let (line, rest) = start.split_at_checked("sep=;".len())?;
    let is_declaration =
        line.to_ascii_lowercase().starts_with("sep=") && rest.starts_with(['\r', '\n']);
    is_declaration.then(|| (line.as_bytes()[4], rest))
}

impl Reading {
    fn new(text: &str, marks: Marks) -> Self {
        let rows = rows::split(text, marks);
        let after_first_row = rows.first().and_then(|row| row.end).map(|end| &text[end..]);
        let line_end = match after_first_row.unwrap_or_default().as_bytes() {
            [b'\r', b'\n', ..] => Some(Terminator::CRLF),
            [byte @ (b'\r' | b'\n'), ..] => Some(Terminator::Any(*byte)),
            _ => None,
        };
        Self { marks, rows, line_end }
    }

    pub(super) fn first_row(&self) -> &[String] {
        self.rows.first().map_or(&[], |row| &row.fields)
    }

    /// Whether the fractions have a decimal comma, if there are some and they all agree.
    pub(super) fn has_decimal_comma(&self) -> Option<bool> {
        let fields = || self.rows.iter().flat_map(|row| &row.fields);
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

    fn read(start: &str) -> Vec<Reading> {
        readings(start, Marks { delimiter: b';', quote: b'"', terminator: None })
    }

    #[test]
    fn a_declared_delimiter_is_the_only_one() {
        let readings = read("SEP=|\r\na|b;c\r\n");
        assert_eq!(readings.len(), 1);
        assert_eq!(readings[0].first_row(), ["a", "b;c"]);
        assert_eq!(read("sep=;a\n").len(), DELIMITERS.len());
    }

    #[test]
    fn a_line_break_in_quotes_is_not_the_line_end() {
        assert!(matches!(read("\"a\nb\";c\r\n")[0].line_end, Some(Terminator::CRLF)));
        assert!(read("\"a\nb\";c")[0].line_end.is_none());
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
            assert_eq!(read(start)[0].has_decimal_comma(), expected, "{start}");
        }
    }
}
