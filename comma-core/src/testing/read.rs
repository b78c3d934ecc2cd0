//! Reads an export back with other programs' readers.

use std::io::Cursor;

use calamine::{Data, Reader};

use crate::cell::{Cell, DateTime, Duration, detect};
use crate::error::{BoxError, Error, ErrorKind, Result};
use crate::text::utf16;

/// The values of one sheet that was [read back](read_back).
#[derive(Clone, Debug, PartialEq)]
pub struct SheetValues {
    name: String,
    rows: Vec<Vec<Cell<'static>>>,
}

impl SheetValues {
    /// The sheet's name. That of CSV or XML is empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The rows from A1 on, headers included.
    pub fn rows(&self) -> &[Vec<Cell<'static>>] {
        &self.rows
    }
}

/// Reads an export of any backend back into sheets of cells, for ordinary assertions.
///
/// XLSX and ODS are read by calamine. A whole number is an `Integer` and any other a `Float`, a
/// formula is its stored result, and a link its text. Times keep their milliseconds, and a time
/// of day is a `Duration`. CSV and XML give text, with a first row of headers or names; CSV must
/// be Unicode, and its delimiter is guessed.
///
/// ```
/// use comma_core::{Cell, prelude::*, read_back};
///
/// #[derive(Comma)]
/// struct Book { name: &'static str }
///
/// let sheets = read_back([Book { name: "Emma" }].to_comma(Book::DEFAULT)?)?;
/// assert_eq!(sheets[0].rows(), [[Cell::from("Name")], [Cell::from("Emma")]]);
/// # Ok::<(), comma_core::Error>(())
/// ```
///
/// # Errors
/// If the reader refuses the file.
pub fn read_back(file: impl AsRef<[u8]>) -> Result<Vec<SheetValues>> {
    let bytes = file.as_ref();
    let sheets = if is_archive(bytes) { spreadsheet(bytes) } else { text(bytes) };
    sheets.map_err(|error| Error::caused_by(ErrorKind::Unreadable, "read the export back", error))
}

pub(super) fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn spreadsheet(bytes: &[u8]) -> Result<Vec<SheetValues>, BoxError> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))?;
    let names = workbook.sheet_names();
    let read = |name: String| {
        let range = workbook.worksheet_range(&name)?;
        let (height, width) = range.end().map_or((0, 0), |(row, column)| (row + 1, column + 1));
        let cell = |row, column| range.get_value((row, column)).map_or(Cell::Empty, to_cell);
        let rows = (0..height).map(|row| (0..width).map(|column| cell(row, column)).collect());
        Ok(SheetValues { name, rows: rows.collect() })
    };
    names.into_iter().map(read).collect()
}

fn to_cell(data: &Data) -> Cell<'static> {
    let span = |seconds: f64| {
        let length = std::time::Duration::from_millis((seconds * 1e3).round() as u64);
        Cell::Duration(Duration::new(length))
    };
    let cell = match data {
        Data::Empty => Cell::Empty,
        Data::Bool(value) => Cell::Bool(*value),
        Data::Int(value) => Cell::Integer((*value).into()),
        Data::Float(value) => Cell::from_sheet_number(*value),
        Data::DateTime(serial) if serial.is_duration() || serial.as_f64() < 1.0 => {
            span(serial.as_f64() * 86_400.0)
        }
        Data::DateTime(serial) => {
            let (year, month, day, hour, minute, second, millisecond) = serial.to_ymd_hms_milli();
            let text = format!(
                "{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{millisecond:03}"
            );
            detect(&text).into_owned()
        }
        Data::DateTimeIso(text) => detect(text).into_owned(),
        Data::DurationIso(text) => {
            let parts = text.trim_start_matches("PT").split_terminator(['H', 'M', 'S']);
            span(parts.fold(0.0, |sum, part| sum * 60.0 + part.parse().unwrap_or(f64::NAN)))
        }
        other => other.to_string().into(),
    };
    match cell {
        // XLSX does not tell a date from its midnight.
        Cell::DateTime(DateTime { date, time, .. }) if time.seconds() + time.nanosecond == 0 => {
            Cell::Date(date)
        }
        cell => cell,
    }
}

fn text(bytes: &[u8]) -> Result<Vec<SheetValues>, BoxError> {
    let text = match utf16::decode_if_marked(bytes) {
        Some(decoded) => decoded?,
        None => str::from_utf8(bytes)?.trim_start_matches('\u{feff}').to_owned(),
    };
    let rows = if bytes.starts_with(b"<") { xml_rows(&text)? } else { csv_rows(&text)? };
    let cell = |field: String| if field.is_empty() { Cell::Empty } else { field.into() };
    let rows = rows.into_iter().map(|row| row.into_iter().map(cell).collect()).collect();
    Ok(vec![SheetValues { name: String::new(), rows }])
}

/// The delimiter is the one that gives every row the same, largest, number of fields.
fn csv_rows(text: &str) -> Result<Vec<Vec<String>>, BoxError> {
    let read = |delimiter: u8| {
        let mut builder = csv::ReaderBuilder::new();
        let rows = builder
            .has_headers(false)
            .delimiter(delimiter)
            .from_reader(text.as_bytes())
            .into_records();
        rows.map(|row| Ok(row?.iter().map(String::from).collect()))
            .collect::<csv::Result<Vec<Vec<_>>>>()
    };
    let readings = b"|\t;,".map(read).into_iter();
    let best =
        readings.max_by_key(|reading| reading.as_ref().ok().map(|rows| rows.first().map(Vec::len)));
    Ok(best.transpose()?.unwrap_or_default())
}

fn xml_rows(text: &str) -> Result<Vec<Vec<String>>, BoxError> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(text, options)?;
    let (mut names, mut rows) = (Vec::<String>::new(), Vec::new());
    for record in document.root_element().children().filter(|node| node.is_element()) {
        let attributes = record.attributes().map(|attribute| (attribute.name(), attribute.value()));
        let elements = record.children().filter(|node| node.is_element());
        let mut row = Vec::new();
        for (name, value) in attributes
            .chain(elements.map(|node| (node.tag_name().name(), node.text().unwrap_or(""))))
        {
            let column = names.iter().position(|known| known == name).unwrap_or_else(|| {
                names.push(name.into());
                names.len() - 1
            });
            row.resize(row.len().max(column + 1), String::new());
            row[column] = value.into();
        }
        rows.push(row);
    }
    rows.iter_mut().for_each(|row| row.resize(names.len(), String::new()));
    Ok([names].into_iter().chain(rows).collect())
}
