//! Reads exports back with other programs' readers.
#![allow(dead_code, reason = "each test program uses its own part of this")]

pub mod imports;
pub mod office;
#[cfg(feature = "all-tests")]
pub mod reports;

use std::io::{Cursor, Read};
use std::ops::ControlFlow;
use std::path::Path;

use calamine::{Data, Reader};
use chrono::NaiveDate;
use comma_core::prelude::*;
use comma_core::{Backend, Cell, Columns, ListRecord, Records};

pub fn day(year: i32, month: u32, day: u32) -> NaiveDate {
    NaiveDate::from_ymd_opt(year, month, day).unwrap()
}

pub fn bytes<T: ?Sized>(export: Export<'_, T, impl Records<T>>, backend: impl Backend) -> Vec<u8> {
    let mut file = Vec::new();
    export.write(backend, &mut file).unwrap();
    file
}

pub fn text<T: ?Sized>(export: Export<'_, T, impl Records<T>>, backend: impl Backend) -> String {
    String::from_utf8(bytes(export, backend)).unwrap()
}

/// The message of an export that must fail before its first record and its first byte.
#[track_caller]
pub fn refusal<T: ?Sized>(export: Export<'_, T, impl Records<T>>, backend: impl Backend) -> String {
    // Output is buffered, so an empty file alone proves little. An export that gets as far as a
    // record fails there or is cancelled there, and either error names the record.
    let export = export.progress(|_| ControlFlow::Break(()));
    let mut file = Vec::new();
    let error = export.write(backend, &mut file).unwrap_err();
    assert_eq!(error.record(), None, "a record was pulled; if it may be, use `failure`: {error}");
    assert_eq!(file, b"");
    error.to_string()
}

/// The message of an export that must fail at a record, and name it.
#[track_caller]
pub fn failure<T: ?Sized>(export: Export<'_, T, impl Records<T>>, backend: impl Backend) -> String {
    let error = export.write(backend, Vec::new()).unwrap_err();
    assert!(error.record().is_some(), "no record is named: {error}");
    error.to_string()
}

/// An export of one column, headed "Value".
pub fn column<'v, V: ToCell + 'v>(
    values: impl IntoIterator<Item = V>,
) -> Export<'static, dyn ListRecord + 'v, impl Records<dyn ListRecord + 'v>> {
    Export::new(values.into_iter().map(|value| (value,)), Columns::for_lists(["Value"]))
}

pub fn spreadsheets() -> [Box<dyn Backend>; 3] {
    [Box::new(Xlsx::new()), Box::new(Xlsx::fast()), Box::new(Ods::new())]
}

pub fn open(file: &[u8]) -> calamine::Sheets<Cursor<&[u8]>> {
    calamine::open_workbook_auto_from_rs(Cursor::new(file)).unwrap()
}

/// The cells of a sheet from A1 on.
pub fn cells(file: &[u8], sheet: usize) -> Vec<Vec<Data>> {
    let range = open(file).worksheet_range_at(sheet).unwrap().unwrap();
    let (height, width) = range.end().map_or((0, 0), |(row, column)| (row + 1, column + 1));
    let cell = |row, column| range.get_value((row, column)).cloned().unwrap_or_default();
    (0..height).map(|row| (0..width).map(|column| cell(row, column)).collect()).collect()
}

/// The rows of a sheet, with `|` between the cells.
pub fn lines(file: &[u8], sheet: usize) -> Vec<String> {
    let line = |row: &Vec<Data>| Vec::from_iter(row.iter().map(Data::to_string)).join("|");
    cells(file, sheet).iter().map(line).collect()
}

pub fn formula(file: &[u8], sheet: usize, row: u32, column: u32) -> String {
    let mut workbook = open(file);
    let name = workbook.sheet_names()[sheet].clone();
    workbook.worksheet_formula(&name).unwrap().get_value((row, column)).cloned().unwrap_or_default()
}

pub fn part_names(file: &[u8]) -> Vec<String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(file)).unwrap();
    (0..archive.len())
        .map(|index| archive.by_index(index).unwrap().name().unwrap().into())
        .collect()
}

pub fn part_bytes(file: &[u8], name: &str) -> Vec<u8> {
    let (mut archive, mut data) = (zip::ZipArchive::new(Cursor::new(file)).unwrap(), Vec::new());
    archive.by_name(name).unwrap().read_to_end(&mut data).unwrap();
    data
}

pub fn part(file: &[u8], name: &str) -> String {
    String::from_utf8(part_bytes(file, name)).unwrap()
}

/// An attribute, by its local name, of each element of a name.
pub fn attributes(file: &[u8], name: &str, element: &str, attribute: &str) -> Vec<String> {
    let xml = part(file, name);
    let document = roxmltree::Document::parse(&xml).unwrap();
    let elements = document.descendants().filter(|node| node.tag_name().name() == element);
    elements.filter_map(|node| node.attribute(attribute).map(String::from)).collect()
}

/// The font, fill, border, alignment and number format of a cell of the first XLSX sheet, as words.
pub fn look(file: &[u8], cell: &str) -> String {
    let (sheet, styles) = (part(file, "xl/worksheets/sheet1.xml"), part(file, "xl/styles.xml"));
    let [sheet, styles] = [&sheet, &styles].map(|xml| roxmltree::Document::parse(xml).unwrap());
    let item = |list: &str, index: Option<&str>| {
        let list = styles.descendants().find(|node| node.tag_name().name() == list).unwrap();
        list.children()
            .filter(|node| node.is_element())
            .nth(index.map_or(0, |n| n.parse().unwrap()))
            .unwrap()
    };
    let cell = sheet.descendants().find(|node| node.attribute("r") == Some(cell)).unwrap();
    let style = item("cellXfs", cell.attribute("s"));
    let parts = [("fonts", "fontId"), ("fills", "fillId"), ("borders", "borderId")];
    let parts = parts.map(|(list, id)| item(list, style.attribute(id)));
    let code = styles.descendants().find(|node| {
        node.tag_name().name() == "numFmt"
            && node.attribute("numFmtId") == style.attribute("numFmtId")
    });
    let nodes = parts
        .iter()
        .flat_map(|part| part.descendants())
        .chain([style])
        .chain(style.children())
        .chain(code);
    let words = nodes.filter(|node| node.is_element()).map(|node| {
        let values = node
            .attributes()
            .map(|attribute| format!(" {}={}", attribute.name(), attribute.value()));
        format!("<{}{}>", node.tag_name().name(), String::from_iter(values))
    });
    words.collect()
}

#[track_caller]
pub fn assert_has(text: &str, wanted: &[&str]) {
    for wanted in wanted {
        assert!(text.contains(wanted), "no {wanted:?} in {text}");
    }
}

/// Leaves a file where `.ci/run` puts it through the strict validator.
pub fn keep(name: &str, file: &[u8]) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("validate");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(name), file).unwrap();
}

pub fn texts(cells: &[Cell<'_>]) -> Vec<String> {
    cells.iter().map(Cell::to_string).collect()
}
