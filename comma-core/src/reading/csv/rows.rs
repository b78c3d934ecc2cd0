//! Splits text into rows and fields.
//!
//! The fields are those of the `csv` crate. That crate would skip blank lines, which count as rows
//! in a spreadsheet, and would not tell of a quote that is left open or has text after it.

use std::io::Read;
use std::ops::Range;

use super::dialect::{Dialect, declared_delimiter};
use crate::base::error::{Error, Result};
use crate::base::text::charset::Charset;
use crate::base::text::scan;
use crate::reading::failure::{damaged, unreadable};
use crate::reading::row::{RowCell, Span};
use crate::reading::text_stream::TextStream;
use crate::reading::{Limits, Row, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LineEnd {
    /// The text ends with the row.
    Missing,
    CrLf,
    /// CR, LF, or the dialect's own terminator.
    Byte(u8),
}

impl LineEnd {
    fn length(self) -> usize {
        match self {
            Self::Missing => 0,
            Self::Byte(_) => 1,
            Self::CrLf => 2,
        }
    }
}

pub(crate) struct CsvRows<R> {
    text: TextStream<R>,
    splitter: FieldSplitter,
    row_count: u32,
    line_end: Option<LineEnd>,
}

impl<R: Read> CsvRows<R> {
    /// A first line such as `sep=;` is no row, and its delimiter replaces that of `marks`.
    pub(crate) fn new(file: R, charset: Charset, marks: Dialect, limits: Limits) -> Result<Self> {
        let mut text = TextStream::new(file, charset, not_in_encoding);
        while text.rest().len() < "\u{feff}sep=;\r\n".len() && text.may_have_more() {
            text.read_more()?;
        }
        if text.rest().starts_with('\u{feff}') {
            text.consume('\u{feff}'.len_utf8());
        }
        let mut splitter =
            FieldSplitter { marks, limits, skips_spaces: false, escaped: Vec::new() };
        if let Some(delimiter) = declared_delimiter(text.rest()) {
            splitter.marks.delimiter = delimiter;
            text.consume("sep=;".len());
            text.consume(if text.rest().starts_with("\r\n") { 2 } else { 1 });
        }
        Ok(Self { text, splitter, row_count: 0, line_end: None })
    }

    pub(crate) fn marks(&self) -> Dialect {
        self.splitter.marks
    }

    /// From here on, one space after a delimiter is no part of the field.
    pub(crate) fn skip_spaces(&mut self) {
        self.splitter.skips_spaces = true;
    }

    /// How the last row ended, if there was one.
    pub(crate) fn line_end(&self) -> Option<LineEnd> {
        self.line_end
    }

    /// Replaces `row` by the next one, and says whether there was one. A blank line has no cells.
    pub(crate) fn next_row(&mut self, row: &mut Row) -> Result<bool> {
        row.number = self.row_count.saturating_add(1);
        let mut is_at_end = false;
        loop {
            row.clear();
            let rest = self.text.rest();
            if is_at_end && rest.is_empty() {
                return Ok(false);
            }
            let is_cut_in_crlf = |length| length + 1 == rest.len() && self.text.may_have_more();
            match self.splitter.split(rest.as_bytes(), row)? {
                Some((_, LineEnd::Missing)) if !is_at_end => {}
                Some((length, LineEnd::Byte(b'\r'))) if is_cut_in_crlf(length) => {}
                Some((_, LineEnd::Missing)) if rest.ends_with("\0\0") => {
                    return Err(damaged(
                        "it ends in zero bytes, as a copy does that was cut short",
                    ));
                }
                Some((length, line_end)) => {
                    self.splitter.copy_text(&rest[..length], row);
                    self.text.consume(length + line_end.length());
                    self.line_end = Some(line_end);
                    self.row_count = row.number;
                    return Ok(true);
                }
                None if is_at_end => {
                    let why = "a quote is opened and never closed; the file may be cut off";
                    return Err(unreadable(why));
                }
                None => {}
            }
            self.splitter.limits.check_row_bytes(rest.len() as u64)?;
            is_at_end = !self.text.read_more()?;
        }
    }
}

fn not_in_encoding(charset: Charset) -> Error {
    unreadable(format!(
        "the text is not in the encoding {}; save the file as \"CSV UTF-8\" or as XLSX, or name its \
         code page with the setting `encoding`",
        charset.name()
    ))
}

struct FieldSplitter {
    marks: Dialect,
    limits: Limits,
    skips_spaces: bool,
    /// The columns of the last row whose text is not simply what stands between their quotes.
    escaped: Vec<usize>,
}

impl FieldSplitter {
    /// Gives `row` a cell for each field of the row that `text` starts with.
    ///
    /// It returns the row's length and its line end, or `None` if the text ends inside quotes.
    #[inline]
    fn split(&mut self, text: &[u8], row: &mut Row) -> Result<Option<(usize, LineEnd)>> {
        let Dialect { delimiter, quote, terminator } = self.marks;
        let [one_end, other_end] = terminator.map_or(*b"\r\n", |terminator| [terminator; 2]);
        self.escaped.clear();
        let mut field_start = 0;
        let mut at = 0;
        loop {
            let found = memchr::memchr3(one_end, other_end, quote, &text[at..]);
            let stop = found.map_or(text.len(), |offset| at + offset);
            field_start = self.split_unquoted(text, at..stop, field_start, row)?;
            if text.get(stop) != Some(&quote) {
                if stop > 0 {
                    row.cells
                        .push(RowCell::Own(Value::Text(Span { start: field_start, end: stop })));
                }
                return Ok(Some((stop, self.line_end_at(&text[stop..]))));
            }
            if stop != field_start {
                // Only a quote at the start of a field opens, so `5" nail` is plain text.
                at = stop + 1;
                continue;
            }
            let Some(end) = self.take_quoted(text, stop, [one_end, other_end], row)? else {
                return Ok(None);
            };
            if text.get(end) != Some(&delimiter) {
                return Ok(Some((end, self.line_end_at(&text[end..]))));
            }
            field_start = self.start_after(text, end);
            at = field_start;
        }
    }

    /// Ends a field at each delimiter in a part of the text, and gives the start of the one that is left.
    #[inline(always)]
    fn split_unquoted(
        &self,
        text: &[u8],
        part: Range<usize>,
        mut start: usize,
        row: &mut Row,
    ) -> Result<usize> {
        for from in part.clone().step_by(64) {
            let in_part = u64::MAX >> (from + 64).saturating_sub(part.end);
            let mut delimiters = scan::mark_equal(&text[from..], self.marks.delimiter) & in_part;
            while delimiters != 0 {
                let end = from + delimiters.trailing_zeros() as usize;
                delimiters &= delimiters - 1;
                row.cells.push(RowCell::Own(Value::Text(Span { start, end })));
                start = self.start_after(text, end);
            }
            self.limits.check_columns(row.cells.len() as u64)?;
        }
        Ok(start)
    }

    #[inline(always)]
    fn start_after(&self, text: &[u8], delimiter: usize) -> usize {
        let is_skipped = self.skips_spaces && text.get(delimiter + 1) == Some(&b' ');
        delimiter + 1 + usize::from(is_skipped)
    }

    /// Takes the field whose quote opens at `open`, and gives its end unless that quote stays open.
    fn take_quoted(
        &mut self,
        text: &[u8],
        open: usize,
        [one_end, other_end]: [u8; 2],
        row: &mut Row,
    ) -> Result<Option<usize>> {
        let Dialect { delimiter, quote, .. } = self.marks;
        let column = row.cells.len();
        self.limits.check_columns(column as u64)?;
        let mut has_doubled_quote = false;
        let mut close = open + 1;
        loop {
            let Some(offset) = memchr::memchr3(quote, one_end, other_end, &text[close..]) else {
                // A doubled quote is two bytes for one, so the cell is at least half this long.
                self.limits.check_cell_bytes((text.len() - open) as u64 / 2)?;
                return Ok(None);
            };
            close += offset;
            if text[close] != quote {
                row.quoted_line_end.get_or_insert(column);
                close += 1;
                continue;
            }
            if text.get(close + 1) != Some(&quote) {
                break;
            }
            has_doubled_quote = true;
            close += 2;
        }
        let is_in_field = |byte: &&u8| ![delimiter, one_end, other_end].contains(byte);
        let end = close + 1 + text[close + 1..].iter().take_while(is_in_field).count();
        let has_tail = end > close + 1;
        if has_tail {
            row.stray_quote.get_or_insert(column);
        }
        if has_tail || has_doubled_quote {
            self.escaped.push(column);
            row.cells.push(RowCell::Own(Value::Quoted(Span { start: open + 1, end })));
        } else {
            row.cells.push(RowCell::Own(Value::Quoted(Span { start: open + 1, end: close })));
        }
        Ok(Some(end))
    }

    fn line_end_at(&self, text: &[u8]) -> LineEnd {
        match text {
            [] => LineEnd::Missing,
            [b'\r', b'\n', ..] if self.marks.terminator.is_none() => LineEnd::CrLf,
            [byte, ..] => LineEnd::Byte(*byte),
        }
    }

    /// Copies the line into the row, since most cells point into it. The text of each escaped field
    /// follows it, unescaped.
    #[inline]
    fn copy_text(&self, line: &str, row: &mut Row) {
        row.text.push_str(line);
        let quote = char::from(self.marks.quote);
        for &column in &self.escaped {
            let RowCell::Own(Value::Quoted(written)) = row.cells[column] else { continue };
            let mut rest = &line[written.start..written.end];
            let start = row.text.len();
            while let Some((before, after)) = rest.split_once(quote) {
                row.text.push_str(before);
                rest = after;
                let Some(after_doubled) = after.strip_prefix(quote) else { break };
                row.text.push(quote);
                rest = after_doubled;
            }
            row.text.push_str(rest);
            row.cells[column] = RowCell::Own(Value::Quoted(Span { start, end: row.text.len() }));
        }
        // `Row::short_integer` takes eight bytes at once, also in the last cell.
        row.text.push_str("        ");
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::reading::text_stream::InPieces;

    fn rows(text: &str, piece_bytes: usize) -> Result<Vec<(u32, Vec<String>, LineEnd)>> {
        let file = InPieces(text.as_bytes(), piece_bytes);
        let mut reader = CsvRows::new(file, Charset::Utf8, Dialect::USUAL, Limits::default())?;
        let mut row = Row::default();
        let mut rows = Vec::new();
        while reader.next_row(&mut row)? {
            if row.width() > 0 {
                rows.push((row.number, row.texts(), reader.line_end().unwrap()));
            }
        }
        Ok(rows)
    }

    #[test]
    fn a_blank_line_is_a_row_and_a_line_end_in_quotes_is_none() {
        for piece_bytes in 1..30 {
            let rows = rows("sep=,\r\na\r\n\r\n\"b\nc\"\r\n\nd\re", piece_bytes).unwrap();
            let ends = Vec::from_iter(rows.iter().map(|(number, _, end)| (*number, *end)));
            let [crlf, cr] = [LineEnd::CrLf, LineEnd::Byte(b'\r')];
            assert_eq!(ends, [(1, crlf), (3, crlf), (5, cr), (6, LineEnd::Missing)]);
        }
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(2000))]

        #[test]
        fn the_fields_are_those_of_the_csv_crate(
            text in "(x{60}\n?)?[aé,\"\r\n]{0,24}",
            piece_bytes in 1..90_usize,
        ) {
            let fields = |text: &str| {
                let mut builder = csv::ReaderBuilder::new();
                let reader = builder.has_headers(false).flexible(true).from_reader(text.as_bytes());
                Vec::from_iter(reader.into_records().map(Result::unwrap))
            };
            // A line end changes the last field only if it falls in an open quote.
            let is_cut_off = fields(&text) != fields(&format!("{text}\n"));
            match rows(&text, piece_bytes) {
                Ok(rows) if !is_cut_off => {
                    prop_assert_eq!(fields(&text), Vec::from_iter(rows.into_iter().map(|(_, row, _)| row)));
                }
                outcome => prop_assert!(is_cut_off && outcome.is_err()),
            }
        }
    }
}
