//! Carries on a CSV file in the dialect that it has, which a person's saving may have changed.

use std::io::{Read, Seek, SeekFrom};

use csv::Terminator;

use super::reordered::Reordered;
use super::sample::FileStart;
use super::{Charset, Csv, CsvEncoder, header};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text::charset::decoder;
use crate::reading::csv::dialect::{self, DelimiterScore};
use crate::reading::csv::{CsvRows, Dialect, LineEnd};
use crate::reading::{Limits, Row};
use crate::records::description::{Column, Description};
use crate::writing::encoder::Encoder;

impl Csv {
    /// Makes an encoder whose output belongs at the end of `file`.
    pub(crate) fn encoder_after(
        &self,
        file: &mut (impl Read + Seek),
        mut description: Description,
    ) -> Result<Box<dyn Encoder>> {
        let charset = self.check()?;
        if self.has_extra_lines() {
            let why = "the lines of `line_above` and `line_below` would end up among the records";
            return Err(Error::option("append to the file", why));
        }
        self.apply_preset(&mut description);
        if file.seek(SeekFrom::End(0)).map_err(Error::io)? == 0 {
            return Ok(Box::new(CsvEncoder::new(self, description)?));
        }
        let headers = self.written_headers(&description, charset)?;
        check_charset(file, charset)?;
        let (sample, order) = self.find_dialect(file, charset, &headers, description.headers)?;
        let order = match order {
            Some(order) => order,
            None if description.headers && !sample.rows.is_empty() => {
                return Err(header_mismatch(&sample, &headers));
            }
            None => (0..headers.len()).collect(),
        };
        let dialect = self.in_dialect_of(&sample);
        let line_end = dialect.missing_line_end(file, charset)?;

        let is_as_exported = order.iter().copied().eq(0..description.columns.len());
        description.columns.resize(order.len(), Column::default());
        description.headers &= sample.rows.is_empty();
        description.columns =
            order.iter().map(|&index| description.columns[index].clone()).collect();
        let encoder = CsvEncoder::new(&dialect, description)?.continuing(line_end);
        if is_as_exported {
            return Ok(Box::new(encoder));
        }
        Ok(Box::new(Reordered::new(encoder, order)))
    }

    pub(crate) fn marks(&self) -> Dialect {
        let terminator = match self.terminator {
            Terminator::Any(byte) if byte != b'\r' && byte != b'\n' => Some(byte),
            _ => None,
        };
        Dialect { delimiter: self.delimiter, quote: self.quote, terminator }
    }

    /// The headers as a file of this export has them: guarded, and perhaps changed to fit.
    fn written_headers(&self, description: &Description, charset: Charset) -> Result<Vec<String>> {
        if !description.headers {
            return Ok(description.columns.iter().map(|column| column.header.clone()).collect());
        }
        let mut encoder = CsvEncoder::new(self, description.clone())?;
        let bytes = encoder.output().map(std::mem::take).unwrap_or_default();
        let written =
            FileStart::read(CsvRows::new(&bytes[..], charset, self.marks(), Limits::NONE)?)?;
        Ok(written.first_row().to_vec())
    }

    /// Reads the file's start with the delimiter that gives the export's headers, or else as many
    /// columns. With those headers, it gives for each of the file's columns the index of the export's.
    fn find_dialect(
        &self,
        file: &mut (impl Read + Seek),
        charset: Charset,
        headers: &[String],
        has_headers: bool,
    ) -> Result<(FileStart, Option<Vec<usize>>)> {
        dialect::search(self.marks(), |marks| {
            let sample = FileStart::read(rows_of(file, charset, marks)?)
                .map_err(|error| cut_off(error, 1))?;
            let order = header::column_order(sample.first_row(), headers);
            let fields = sample.first_row().len();
            let fit = match order {
                Some(_) => DelimiterScore::Fully,
                None if fields == headers.len() => DelimiterScore::Partly { found: 1, fields },
                // If no delimiter fits, the error shows the one that gives the most fields. A file
                // with no header row keeps the export's delimiter.
                None => DelimiterScore::Nothing { fields: if has_headers { fields } else { 0 } },
            };
            Ok((fit, (sample, order)))
        })
    }

    /// These options, changed to the dialect of a file that has begun already.
    fn in_dialect_of(&self, sample: &FileStart) -> Self {
        let delimiter = sample.marks.delimiter;
        let mut dialect = self.clone().byte_order_mark(false).delimiter(delimiter);
        if let Some(line_end) = sample.line_end {
            dialect.terminator = line_end;
        }
        // A program that saves with another delimiter does so because of its decimal mark.
        if delimiter != self.delimiter {
            let has_decimal_comma = sample.has_decimal_comma().unwrap_or(self.decimal_comma);
            dialect.decimal_comma = has_decimal_comma && delimiter != b',';
        }
        dialect
    }

    /// Gives what must follow the file before another row can.
    ///
    /// It reads all of the file, since nothing else tells whether the end is inside quotes.
    fn missing_line_end(&self, file: &mut (impl Read + Seek), charset: Charset) -> Result<Vec<u8>> {
        let mut reader = rows_of(file, charset, self.marks())?;
        let mut row = Row::default();
        let mut line = 1;
        while reader.next_row(&mut row).map_err(|error| cut_off(error, line))? {
            let fields = row.values().filter_map(|value| value.text());
            line += 1 + fields.map(|field| field.matches('\n').count()).sum::<usize>();
        }
        let line_end = self.line_end();
        let missing: &[u8] = match reader.line_end() {
            Some(LineEnd::Missing) => &line_end,
            Some(LineEnd::Byte(b'\r')) if line_end.ends_with(b"\n") => b"\n",
            _ => b"",
        };
        Ok(charset.converted(missing))
    }
}

fn rows_of<F: Read + Seek>(
    file: &mut F,
    charset: Charset,
    marks: Dialect,
) -> Result<CsvRows<&mut F>> {
    file.rewind().map_err(Error::io)?;
    CsvRows::new(file, charset, marks, Limits::NONE)
}

/// The charset has been checked, so a row that cannot be read has a quote that is left open.
fn cut_off(error: Error, line: usize) -> Error {
    if error.kind() != ErrorKind::Unreadable {
        return error;
    }
    let why = format!(
        "it is cut off inside the quotes of the row on line {line}; mend or remove that row"
    );
    Error::new(ErrorKind::Unreadable, "append to the file", why)
}

fn header_mismatch(sample: &FileStart, headers: &[String]) -> Error {
    let why = format!(
        "its first row {} is not this export's header {}; \
        to append all the same, use `headers(false)`",
        header::shown(sample.first_row()),
        header::shown(headers),
    );
    Error::option("append to the file", why)
}

fn check_charset(file: &mut (impl Read + Seek), charset: Charset) -> Result<()> {
    file.rewind().map_err(Error::io)?;
    let Some(why) = decoder::mismatch(file, charset)? else { return Ok(()) };
    let fix = "name its encoding with `Csv::encoding`, of the feature `encoding`";
    Err(Error::option("append to the file", format!("{why}; {fix}")))
}
