//! Reads an export back with other programs' readers.

use std::io::Cursor;

use calamine::{Data, ExcelDateTime, ExcelDateTimeType, Range, Reader};
use roxmltree::Node;

use crate::cell::serial::{self, DateSystem};
use crate::cell::{Cell, DateTime, detect};
use crate::error::{BoxError, Error, ErrorKind, Result};
use crate::text::utf16;

/// The values of one sheet that was [read back](read_back).
///
/// ```
/// # #[cfg(feature = "xlsx")] {
/// # use comma_core::{Cell, read_back, prelude::*};
/// # #[derive(Comma)]
/// # struct Book { name: &'static str, pages: u32 }
/// let books = [Book { name: "Emma", pages: 474 }];
/// let sheets = read_back(books.to_xlsx(Book::DEFAULT)?)?;
/// assert_eq!(sheets[0].name(), "Book");
/// assert_eq!(sheets[0].rows()[1], [Cell::from("Emma"), Cell::Integer(474)]);
/// # }
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct SheetValues {
    name: String,
    rows: Vec<Vec<Cell<'static>>>,
}

impl SheetValues {
    /// The sheet's name. CSV and XML give an empty one.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The rows from A1 on, headers included.
    pub fn rows(&self) -> &[Vec<Cell<'static>>] {
        &self.rows
    }
}

/// Reads CSV, XLSX, ODS or flat XML back into sheets of cells, for ordinary assertions.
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
    let mut sheets = Vec::new();
    for name in workbook.sheet_names() {
        let range = workbook.worksheet_range(&name)?;
        sheets.push(SheetValues { name, rows: rows_from_a1(&range) });
    }
    Ok(sheets)
}

/// A range of calamine starts at its first value, so this puts back the empty cells before that.
fn rows_from_a1(range: &Range<Data>) -> Vec<Vec<Cell<'static>>> {
    let Some((last_row, last_column)) = range.end() else { return Vec::new() };
    let mut rows = Vec::new();
    for row in 0..=last_row {
        let values = (0..=last_column).map(|column| range.get_value((row, column)));
        rows.push(values.map(|value| value.map_or(Cell::Empty, to_cell)).collect());
    }
    rows
}

fn to_cell(data: &Data) -> Cell<'static> {
    match data {
        Data::Empty => Cell::Empty,
        Data::Bool(value) => Cell::Bool(*value),
        Data::Int(value) => Cell::Integer((*value).into()),
        Data::Float(value) => Cell::from_sheet_number(*value),
        Data::DateTime(value) => from_serial(value),
        Data::DateTimeIso(text) => from_iso_date(text),
        Data::DurationIso(text) => from_iso_duration(text).unwrap_or_else(|| text.clone().into()),
        other => other.to_string().into(),
    }
}

/// Reads a number of XLSX that has a date or time format. One that is no date stays a number.
fn from_serial(value: &ExcelDateTime) -> Cell<'static> {
    let days = value.as_f64();
    let cell = if value.is_duration() || days < 1.0 {
        serial::duration(days)
    } else {
        serial::date(days, date_system(value))
    };
    cell.unwrap_or_else(|| Cell::from_sheet_number(days))
}

/// calamine does not say which system a date counts in, but its dates are equal only in the same.
fn date_system(date: &ExcelDateTime) -> DateSystem {
    let in_1904 = ExcelDateTime::new(date.as_f64(), ExcelDateTimeType::DateTime, true);
    if *date == in_1904 { DateSystem::From1904 } else { DateSystem::From1900 }
}

/// Reads a date of ODS. Midnight gives a plain date, as it must in XLSX.
fn from_iso_date(text: &str) -> Cell<'static> {
    match detect(text).into_owned() {
        Cell::DateTime(DateTime { date, time, .. }) if time.seconds() + time.nanosecond == 0 => {
            Cell::Date(date)
        }
        cell => cell,
    }
}

/// Reads a time or duration of ODS, such as `PT36H05M00.5S`.
fn from_iso_duration(text: &str) -> Option<Cell<'static>> {
    const SECONDS_PER_DAY: f64 = 86_400.0;
    let (hours, rest) = text.strip_prefix("PT")?.split_once('H')?;
    let (minutes, rest) = rest.split_once('M')?;
    let seconds = rest.strip_suffix('S')?;
    let mut total = 0.0;
    for number in [hours, minutes, seconds] {
        total = total * 60.0 + number.parse::<f64>().ok()?;
    }
    serial::duration(total / SECONDS_PER_DAY)
}

/// Reads CSV or XML as one sheet with no name.
fn text(bytes: &[u8]) -> Result<Vec<SheetValues>, BoxError> {
    let text = match utf16::decode_if_marked(bytes) {
        Some(decoded) => decoded?,
        None => str::from_utf8(bytes)?.trim_start_matches('\u{feff}').to_owned(),
    };
    let rows = if bytes.starts_with(b"<") { xml_rows(&text)? } else { csv_rows(&text)? };
    let rows = rows.into_iter().map(to_text_cells).collect();
    Ok(vec![SheetValues { name: String::new(), rows }])
}

fn to_text_cells(fields: Vec<String>) -> Vec<Cell<'static>> {
    let to_cell = |field: String| if field.is_empty() { Cell::Empty } else { field.into() };
    fields.into_iter().map(to_cell).collect()
}

/// Reads CSV with the delimiter that gives every row the same, largest, number of fields.
fn csv_rows(text: &str) -> csv::Result<Vec<Vec<String>>> {
    let width = |rows: &[Vec<String>]| rows.first().map_or(0, Vec::len);
    // Among equals the earlier delimiter wins, and if none fits the error is that of the comma.
    let mut best = csv_rows_with(text, b',');
    for delimiter in [b';', b'\t', b'|'] {
        let Ok(rows) = csv_rows_with(text, delimiter) else { continue };
        match &best {
            Ok(best_rows) if width(best_rows) >= width(&rows) => {}
            _ => best = Ok(rows),
        }
    }
    best
}

fn csv_rows_with(text: &str, delimiter: u8) -> csv::Result<Vec<Vec<String>>> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).delimiter(delimiter);
    let mut rows = Vec::new();
    for row in builder.from_reader(text.as_bytes()).into_records() {
        rows.push(row?.iter().map(String::from).collect());
    }
    Ok(rows)
}

/// Reads XML as a row of names, in the order that they first appear, and a row for each record.
fn xml_rows(text: &str) -> Result<Vec<Vec<String>>, BoxError> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(text, options)?;
    let mut names = Vec::new();
    let mut rows = Vec::new();
    for record in document.root_element().children().filter(Node::is_element) {
        let mut row = vec![String::new(); names.len()];
        for (name, value) in xml_fields(record) {
            match names.iter().position(|known| known == name) {
                Some(column) => row[column] = value.into(),
                None => {
                    names.push(name.to_owned());
                    row.push(value.into());
                }
            }
        }
        rows.push(row);
    }
    for row in &mut rows {
        row.resize(names.len(), String::new());
    }
    rows.insert(0, names);
    Ok(rows)
}

/// Gives the name and text of each attribute of a record, and then of each element in it.
fn xml_fields<'d>(record: Node<'d, 'd>) -> Vec<(&'d str, &'d str)> {
    let mut fields = Vec::new();
    for attribute in record.attributes() {
        fields.push((attribute.name(), attribute.value()));
    }
    for element in record.children().filter(Node::is_element) {
        fields.push((element.tag_name().name(), element.text().unwrap_or("")));
    }
    fields
}

#[cfg(test)]
mod tests {
    use super::*;

    fn date(days: f64, is_1904: bool) -> Cell<'static> {
        to_cell(&Data::DateTime(ExcelDateTime::new(days, ExcelDateTimeType::DateTime, is_1904)))
    }

    #[test]
    fn a_serial_number_is_read_in_the_system_of_its_workbook() {
        assert_eq!(date(25_569.5, false).to_string(), "1970-01-01 12:00:00");
        assert_eq!(date(24_107.0, true).to_string(), "1970-01-01");
        assert_eq!(date(-1.5, false), Cell::Float(-1.5));
    }

    #[test]
    fn a_duration_of_ods_is_read_or_stays_text() {
        let read = |text: &str| to_cell(&Data::DurationIso(text.into()));
        let length = std::time::Duration::from_millis((36 * 3600 + 5 * 60) * 1000 + 500);
        assert_eq!(read("PT36H05M00.5S"), Cell::Duration(crate::Duration::new(length)));
        assert_eq!(read("P1D"), Cell::from("P1D"));
    }
}
