//! Carries on a CSV file in the dialect that it has, which a person's saving may have changed.

use std::io::{Read, Seek, SeekFrom};

use csv::Terminator;

use super::reordered::Reordered;
use super::rows::{self, Marks, Scanner};
use super::sniff::{self, Reading};
use super::{Charset, Csv, CsvEncoder, header};
use crate::description::{Column, Description};
use crate::encoder::Encoder;
use crate::error::{Error, ErrorKind, Result};
use crate::text::charset::decoder;

/// The dialect is found from about this much text after the header.
const SAMPLE_BYTES: usize = 64 * 1024;

/// How the rows of an export go into a file.
struct Fit {
    reading: Reading,
    /// For each of the file's columns, the index of the export's.
    order: Vec<usize>,
}

impl Csv {
    /// Makes an encoder whose output belongs at the end of `file`.
    pub(crate) fn encoder_after(
        &self,
        file: &mut (impl Read + Seek),
        mut description: Description,
    ) -> Result<Box<dyn Encoder>> {
        let charset = self.check()?;
        if self.has_own_lines() {
            let why = "the lines of `line_above` and `line_below` would end up among the records";
            return Err(Error::option("append to the file", why));
        }
        self.apply_preset(&mut description);
        if file.seek(SeekFrom::End(0)).map_err(Error::io)? == 0 {
            return Ok(Box::new(CsvEncoder::new(self, description)?));
        }
        let headers = self.written_headers(&description, charset)?;
        let readings = sniff::readings(&read_start(file, charset, &headers)?, self.marks());
        let Fit { reading, order } = choose(readings, &headers, description.headers)?;
        let dialect = self.following(&reading);
        let line_end = dialect.missing_line_end(file, charset)?;

        let is_as_exported = order.iter().copied().eq(0..description.columns.len());
        description.columns.resize(order.len(), Column::default());
        description.headers &= reading.rows.is_empty();
        description.columns =
            order.iter().map(|&index| description.columns[index].clone()).collect();
        let encoder = CsvEncoder::new(&dialect, description)?.continuing(line_end);
        if is_as_exported {
            return Ok(Box::new(encoder));
        }
        Ok(Box::new(Reordered::new(encoder, order)))
    }

    pub(crate) fn marks(&self) -> Marks {
        let terminator = match self.terminator {
            Terminator::Any(byte) if byte != b'\r' && byte != b'\n' => Some(byte),
            _ => None,
        };
        Marks { delimiter: self.delimiter, quote: self.quote, terminator }
    }

    /// The headers as a file of this export has them: guarded, and perhaps changed to fit.
    fn written_headers(&self, description: &Description, charset: Charset) -> Result<Vec<String>> {
        if !description.headers {
            return Ok(description.columns.iter().map(|column| column.header.clone()).collect());
        }
        let mut encoder = CsvEncoder::new(self, description.clone())?;
        let bytes = encoder.output().map(std::mem::take).unwrap_or_default();
        let mut text = String::new();
        decoder::decode(&bytes[..], charset, |piece| text.push_str(piece))?;
        Ok(rows::split(&text, self.marks()).pop().unwrap_or_default().fields)
    }

    /// These options, changed to the dialect of a file that has begun already.
    fn following(&self, reading: &Reading) -> Self {
        let delimiter = reading.marks.delimiter;
        let mut dialect = self.clone().byte_order_mark(false).delimiter(delimiter);
        if let Some(line_end) = reading.line_end {
            dialect.terminator = line_end;
        }
        // A program that saves with another delimiter does so because of its decimal mark.
        if delimiter != self.delimiter {
            let has_decimal_comma = reading.has_decimal_comma().unwrap_or(self.decimal_comma);
            dialect.decimal_comma = has_decimal_comma && delimiter != b',';
        }
        dialect
    }

    /// Gives what must follow the file before another row can.
    ///
    /// It reads all of the file, since nothing else tells whether the end is inside quotes.
    fn missing_line_end(&self, file: &mut (impl Read + Seek), charset: Charset) -> Result<Vec<u8>> {
        let mut scanner = Scanner::new(self.marks());
        let mut last_character = None;
        read_text(file, charset, |text| {
            scanner.push(text);
            last_character = text.chars().next_back().or(last_character);
        })?;
        if let Some(line) = scanner.open_quote_line() {
            let why = format!(
                "it is cut off inside the quotes that open on line {line}; mend or remove that row"
            );
            return Err(Error::new(ErrorKind::Unreadable, "append to the file", why));
        }
        let line_end = self.line_end();
        let missing: &[u8] = if !scanner.is_between_rows() {
            &line_end
        } else if last_character == Some('\r') && line_end.ends_with(b"\n") {
            b"\n"
        } else {
            b""
        };
        Ok(charset.converted(missing))
    }
}

/// Chooses the reading that has the export's headers. Without one, an export that has no header row
/// takes the first that has as many columns, or else the first of all.
fn choose(mut readings: Vec<Reading>, headers: &[String], needs_header: bool) -> Result<Fit> {
    for (index, reading) in readings.iter().enumerate() {
        if let Some(order) = header::column_order(reading.first_row(), headers) {
            return Ok(Fit { reading: readings.swap_remove(index), order });
        }
    }
    if needs_header && !readings[0].rows.is_empty() {
        return Err(other_header(&readings, headers));
    }
    let as_wide = readings.iter().position(|reading| reading.first_row().len() == headers.len());
    let reading = readings.swap_remove(as_wide.unwrap_or(0));
    Ok(Fit { reading, order: (0..headers.len()).collect() })
}

fn other_header(readings: &[Reading], headers: &[String]) -> Error {
    let widest = readings.iter().map(Reading::first_row).max_by_key(|row| row.len());
    let why = format!(
        "its first row {} is not this export's header {}; \
        to append all the same, use `headers(false)`",
        header::shown(widest.unwrap_or_default()),
        header::shown(headers),
    );
    Error::option("append to the file", why)
}

/// Reads enough text for a header like `headers` and some rows.
fn read_start(
    file: &mut (impl Read + Seek),
    charset: Charset,
    headers: &[String],
) -> Result<String> {
    // The file may quote and pad each header.
    let header_bytes: usize = headers.iter().map(|header| 2 * header.len() + 8).sum();
    let mut start = String::new();
    read_text(file, charset, |text| {
        if start.len() < header_bytes + SAMPLE_BYTES {
            start.push_str(text);
        }
    })?;
    Ok(start)
}

/// Hands `take` all the text of the file, which must be in `charset`.
fn read_text(
    file: &mut (impl Read + Seek),
    charset: Charset,
    take: impl FnMut(&str),
) -> Result<()> {
    file.rewind().map_err(Error::io)?;
    let Some(why) = decoder::decode(file, charset, take)? else { return Ok(()) };
    let fix = "name its encoding with `Csv::encoding`, of the feature `encoding`";
    Err(Error::option("append to the file", format!("{why}; {fix}")))
}
