//! Reads an export back as cells.

use roxmltree::Node;

use crate::base::error::{BoxError, Error, ErrorKind, Result};
use crate::reading::csv::Dialect;
use crate::reading::csv::dialect::{self, DelimiterScore};
use crate::reading::{Limits, Row, RowReader, Source, TextOptions, Value};
use crate::values::cell::Cell;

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
/// A whole number is an `Integer` and any other a `Float`, a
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
/// If the file is damaged or of another type, or if the rows of a CSV file differ in length.
pub fn read_back(file: impl AsRef<[u8]>) -> Result<Vec<SheetValues>> {
    let bytes = file.as_ref();
    let sheets = if bytes.starts_with(b"<") { xml(bytes) } else { sheets(bytes) };
    sheets.map_err(|error| Error::caused_by(ErrorKind::Unreadable, "read the export back", error))
}

fn sheets(bytes: &[u8]) -> Result<Vec<SheetValues>, BoxError> {
    let read = || {
        let mut reader =
            RowReader::new(Source::in_memory(bytes.into()), &TextOptions::default(), Limits::NONE)?;
        if let Some(expected) = reader.marks() {
            return Ok(vec![SheetValues {
                name: String::new(),
                rows: csv_rows(&reader, expected)?,
            }]);
        }
        let mut sheets = Vec::new();
        while reader.open(sheets.len())? {
            let name = reader.name().to_owned();
            sheets.push(SheetValues { name, rows: rows_from_a1(&mut reader)? });
        }
        Ok(sheets)
    };
    read().map_err(|error: Error| error.why().into())
}

type Rows = Vec<Vec<Cell<'static>>>;

/// The rectangle from A1 to a sheet's last value.
fn rows_from_a1(reader: &mut RowReader) -> Result<Rows> {
    let mut row = Row::default();
    let mut rows = Rows::new();
    while reader.next_row(&mut row)? {
        let mut values = Vec::from_iter(row.values());
        while matches!(values.last(), Some(Value::Empty | Value::NoResult)) {
            values.pop();
        }
        if !values.is_empty() {
            let cells = values.into_iter().map(to_cell).collect::<Option<_>>();
            let why = || format!("a cell in row {} is damaged", row.number);
            rows.resize(rows.len().max(row.number as usize), Vec::new());
            rows[row.number as usize - 1] =
                cells.ok_or_else(|| Error::new(ErrorKind::Unreadable, "read the file", why()))?;
        }
    }
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    for cells in &mut rows {
        cells.resize(width, Cell::Empty);
    }
    Ok(rows)
}

fn to_cell(value: Value<&str>) -> Option<Cell<'static>> {
    Some(match value.to_rounded_cell()? {
        Cell::Time(time) => Cell::Duration(time.since_midnight()),
        // A formula's empty result is text, and no blank cell.
        Cell::Empty if value.text().is_some() => Cell::from(""),
        cell => cell,
    })
}

/// Reads CSV with the delimiter that gives every row the same, largest, number of fields.
fn csv_rows(file: &RowReader, expected: Dialect) -> Result<Rows> {
    dialect::search(expected, |marks| {
        let rows = rows_of_equal_width(file.with_marks(marks)?)?;
        let fields = rows.first().map_or(0, Vec::len);
        Ok((DelimiterScore::Partly { found: 1, fields }, rows))
    })
}

fn rows_of_equal_width(mut reader: RowReader) -> Result<Rows> {
    let mut row = Row::default();
    let mut rows = Rows::new();
    while reader.next_row(&mut row)? {
        if let Some(first) = rows.first()
            && first.len() != row.width()
        {
            let why = format!(
                "row {} has {} fields, and the first {}",
                row.number,
                row.width(),
                first.len()
            );
            return Err(Error::new(ErrorKind::Unreadable, "read the file", why));
        }
        rows.push(row.texts().into_iter().map(text_cell).collect());
    }
    Ok(rows)
}

fn text_cell(field: String) -> Cell<'static> {
    if field.is_empty() { Cell::Empty } else { field.into() }
}

/// Reads XML as one sheet with no name.
fn xml(bytes: &[u8]) -> Result<Vec<SheetValues>, BoxError> {
    let rows = xml_rows(str::from_utf8(bytes)?)?;
    let rows = rows.into_iter().map(|row| row.into_iter().map(text_cell).collect()).collect();
    Ok(vec![SheetValues { name: String::new(), rows }])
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
