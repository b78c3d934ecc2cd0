//! Splits a text file into rows, piece by piece.
//!
//! `csv::Reader` would skip blank lines, which count as rows, and would not tell of a quote that
//! is left open. So a line with no quote is split here, and `csv-core` reads the others.

use std::io::Read;

use csv_core::{ReadFieldResult, Terminator};

use super::file::TextFile;
use crate::backend::csv::Marks;
use crate::error::Result;
use crate::reading::row::Span;
use crate::reading::{Row, Value, source, unreadable};
use crate::text::charset::decoder::Decoder;
use crate::text::scan;

const PIECE_BYTES: u64 = 64 * 1024;

pub(super) struct TextRows {
    file: TextFile,
    marks: Marks,
    /// Whether one space after a delimiter belongs to that.
    pub(super) skips_spaces: bool,
    decoder: Decoder,
    piece: Vec<u8>,
    state: State,
    /// Decoded text. The next row begins at `start`.
    text: String,
    start: usize,
    /// Whether the last row ended in a CR, to which an LF may belong.
    is_after_cr: bool,
    row_count: u32,
    parser: csv_core::Reader,
    field: Vec<u8>,
}

#[derive(PartialEq)]
enum State {
    Reading,
    Ended,
    /// What follows `text` is not valid in the file's encoding.
    Invalid,
}

impl TextRows {
    pub(super) fn new(file: TextFile, marks: Marks) -> Result<Self> {
        let mut builder = csv_core::ReaderBuilder::new();
        builder.delimiter(marks.delimiter).quote(marks.quote);
        builder.terminator(marks.terminator.map_or(Terminator::CRLF, Terminator::Any));
        let mut rows = Self {
            decoder: Decoder::new(file.charset),
            file,
            marks,
            skips_spaces: false,
            piece: Vec::new(),
            state: State::Reading,
            text: String::new(),
            start: 0,
            is_after_cr: false,
            row_count: 0,
            parser: builder.build(),
            field: vec![0; 1024],
        };
        // The parser drops a byte-order mark from its first input, which is not the file's start.
        rows.parser.read_field(&[rows.line_ends()[1]], &mut [0]);
        rows.read_more()?;
        if rows.text.starts_with('\u{feff}') {
            rows.start = '\u{feff}'.len_utf8();
        }
        if rows.file.declares_delimiter {
            rows.end_row_at("sep=;".len());
            rows.row_count = 0;
        }
        Ok(rows)
    }

    pub(super) fn next_row(&mut self, row: &mut Row) -> Result<bool> {
        row.number = self.row_count.saturating_add(1);
        if self.rest().is_empty() && !self.read_more()? {
            return Ok(false);
        }
        if std::mem::take(&mut self.is_after_cr) && self.rest().starts_with(b"\n") {
            self.start += 1;
            return self.next_row(row);
        }
        let [one_end, other_end] = self.line_ends();
        let quote = self.marks.quote;
        let mut searched = 0;
        loop {
            if let Some(index) =
                memchr::memchr3(one_end, other_end, quote, &self.rest()[searched..])
            {
                searched += index;
                break;
            }
            searched = self.rest().len();
            if !self.read_more()? {
                break;
            }
        }
        if self.rest().get(searched).is_some_and(|&byte| byte != one_end && byte != other_end) {
            self.parse_with_quotes(row)?;
        } else {
            self.split(searched, row)?;
        }
        Ok(true)
    }

    fn line_ends(&self) -> [u8; 2] {
        self.marks.terminator.map_or(*b"\r\n", |terminator| [terminator; 2])
    }

    fn rest(&self) -> &[u8] {
        &self.text.as_bytes()[self.start..]
    }

    /// Steps over a row of this length, and its line end.
    fn end_row_at(&mut self, length: usize) {
        self.is_after_cr =
            self.marks.terminator.is_none() && self.rest().get(length) == Some(&b'\r');
        self.start = self.text.len().min(self.start + length + 1);
        self.row_count = self.row_count.saturating_add(1);
    }

    fn split(&mut self, length: usize, row: &mut Row) -> Result<()> {
        row.text.push_str(&self.text[self.start..self.start + length]);
        self.end_row_at(length);
        let mut start = 0;
        let line = row.text.as_bytes();
        for (index, block) in line.chunks(64).enumerate() {
            let mut marks = scan::mark_equal(block, self.marks.delimiter);
            while marks != 0 {
                let end = 64 * index + marks.trailing_zeros() as usize;
                marks &= marks - 1;
                row.cells.push(Value::Text(Span { start, end }));
                start = end + 1;
                start += usize::from(self.skips_spaces && line.get(start) == Some(&b' '));
            }
            self.file.limits.check_columns(row.cells.len() as u64)?;
        }
        if length > 0 {
            row.cells.push(Value::Text(Span { start, end: length }));
        }
        Ok(())
    }

    fn parse_with_quotes(&mut self, row: &mut Row) -> Result<()> {
        let mut start = 0;
        loop {
            let field = self.parse_field(start)?;
            let written = &self.rest()[start..field.end];
            let text = String::from_utf8_lossy(&self.field[..field.length]);
            let column = row.width();
            self.file.limits.check_columns(column as u64)?;
            if written.first() == Some(&self.marks.quote) {
                if !is_well_quoted(written, &text, self.marks.quote) {
                    row.stray_quote.get_or_insert(column);
                }
                row.set(column, Value::Quoted(&text));
            } else {
                row.set(column, Value::Text(&text));
            }
            if field.ends_row {
                self.end_row_at(field.end);
                return Ok(());
            }
            start = field.end + 1;
            if self.skips_spaces && (start < self.rest().len() || self.read_more()?) {
                start += usize::from(self.rest()[start] == b' ');
            }
        }
    }

    /// Reads the field that begins so far into the row.
    fn parse_field(&mut self, start: usize) -> Result<Field> {
        let mut end = start;
        let mut length = 0;
        loop {
            let is_at_end = end == self.rest().len() && !self.read_more()?;
            // An empty input would close an open quote without a word. A line end does not.
            let last_line_end = [self.line_ends()[1]];
            let input =
                if is_at_end { &last_line_end } else { &self.text.as_bytes()[self.start + end..] };
            let (outcome, read, written) = self.parser.read_field(input, &mut self.field[length..]);
            end += read;
            length += written;
            match outcome {
                ReadFieldResult::Field { record_end } => {
                    return Ok(Field { end: end - 1, length, ends_row: record_end });
                }
                _ if is_at_end && read > 0 => {
                    return Err(unreadable(
                        "a quote is opened and never closed; the file may be cut off",
                    ));
                }
                ReadFieldResult::OutputFull => {
                    self.file.limits.check_cell_bytes(length as u64)?;
                    self.field.resize(2 * self.field.len(), 0);
                }
                ReadFieldResult::InputEmpty | ReadFieldResult::End => {}
            }
        }
    }

    /// Adds to the text, and drops the rows that were read. It says whether there was more.
    fn read_more(&mut self) -> Result<bool> {
        self.text.drain(..self.start);
        self.start = 0;
        let length = self.text.len();
        self.file.limits.check_row_bytes(length as u64)?;
        while self.state == State::Reading && self.text.len() == length {
            self.piece.clear();
            let mut source = self.file.source.by_ref().take(PIECE_BYTES);
            source.read_to_end(&mut self.piece).map_err(source::failure)?;
            if !self.decoder.push(&self.piece, &mut self.text) {
                self.state = State::Invalid;
            } else if self.piece.is_empty() {
                self.state = State::Ended;
            }
        }
        if self.text.len() == length && self.state == State::Invalid {
            return Err(unreadable(format!(
                "the text is not in the encoding {}; save the file as \"CSV UTF-8\" or as XLSX, or \
                 name its code page with the setting `encoding`",
                self.file.charset.name()
            )));
        }
        Ok(self.text.len() > length)
    }
}

/// Whether the field ends in a quote, and has each quote of its text twice.
fn is_well_quoted(written: &[u8], text: &str, quote: u8) -> bool {
    let inner_quotes = text.bytes().filter(|&byte| byte == quote).count();
    written.trim_ascii_end().last() == Some(&quote)
        && written.len() == text.len() + inner_quotes + 2
}

/// A field that the parser has read.
struct Field {
    /// Where in the row the delimiter or line end after it stands.
    end: usize,
    /// The length of its text, without the quotes.
    length: usize,
    ends_row: bool,
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::reading::{Limits, Row, RowReader, Source, TextOptions};

    fn rows(text: &str) -> crate::Result<Vec<(u32, Vec<String>)>> {
        let source = Source::copy_of(text.as_bytes())?;
        let mut reader = RowReader::new(source, &TextOptions::default(), Limits::default())?;
        reader.open(0)?;
        let mut row = Row::default();
        let mut rows = Vec::new();
        while reader.next_row(&mut row)? {
            rows.push((
                row.number,
                row.values().map(|value| value.text().unwrap().into()).collect(),
            ));
        }
        Ok(rows)
    }

    #[test]
    fn a_blank_line_is_a_row_and_a_line_end_in_quotes_is_none() {
        let rows = rows("sep=,\r\na\r\n\r\n\"b\nc\"\r\n\nd").unwrap();
        assert_eq!(Vec::from_iter(rows.iter().map(|(number, _)| *number)), [1, 3, 5]);
    }

    proptest! {
        #![proptest_config(crate::property::seeded(500))]

        #[test]
        fn the_fields_are_those_of_the_csv_crate(
            end in "[aé,\"\r\n]{0,14}",
            // This brings the end of a piece into the text.
            padding in prop_oneof![9 => Just(0), 1 => 65_520..65_536_usize],
        ) {
            let text = "x".repeat(padding) + "\n" + &end;
            let fields = |text: &str| {
                let mut builder = csv::ReaderBuilder::new();
                let reader = builder.has_headers(false).flexible(true).from_reader(text.as_bytes());
                Vec::from_iter(reader.into_records().map(Result::unwrap))
            };
            // A line end changes the last field only if it falls in an open quote.
            let is_cut_off = fields(&text) != fields(&format!("{text}\n"));
            match rows(&text) {
                Ok(rows) if !is_cut_off => {
                    prop_assert_eq!(fields(&text), Vec::from_iter(rows.into_iter().map(|(_, row)| row)));
                }
                outcome => prop_assert!(is_cut_off && outcome.is_err()),
            }
        }
    }
}
