//! An upload that is hostile or damaged is refused, and takes neither the memory nor the process.
#![cfg(feature = "all-tests")]

use crate::support::imports::*;
use crate::support::*;
use comma_core::prelude::*;
use comma_core::{ErrorKind, FromComma, Import, Records, Result, Total};

const SHEET: &str = "xl/worksheets/sheet1.xml";

#[derive(Debug, Comma, FromComma)]
struct Line {
    name: String,
    count: u32,
    due: Option<chrono::NaiveDate>,
}

fn export() -> Export<'static, Line, impl Records<Line>> {
    let line =
        |count| Line { name: format!("Café, no.  {count}"), count, due: Some(day(2026, 3, 1)) };
    Export::new((1..4).map(line), Line::DEFAULT).total("count", Total::Sum)
}

fn read(file: impl AsRef<[u8]>) -> Result<Vec<Line>> {
    Import::from_bytes(file)?.read(Line::DEFAULT)
}

#[track_caller]
fn assert_limit(outcome: Result<Vec<Line>>, cause: &str) {
    let error = outcome.map(|lines| lines.len()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    assert_has(error.problems().last().unwrap().message(), &[cause]);
}

#[test]
fn text_is_held_to_the_limits() {
    let with_row = |row: String| read(format!("Name,Count,Due\n{row}"));
    assert_limit(with_row("x".repeat(1_100_000) + ",1,"), "a cell has more");
    assert_limit(with_row(format!("\"{}", "x".repeat(3_000_000))), "a cell has more");
    assert_limit(with_row("x".repeat(17_000_000)), "a row has more");
    assert_limit(with_row(",".repeat(20_000)), "16384 columns");
    assert_eq!(with_row("x".repeat(1_000_000) + ",1,").unwrap().len(), 1);
}

#[test]
fn the_user_can_lower_the_limits() -> Result<()> {
    for backend in all_backends() {
        let file = bytes(export(), backend);
        assert_limit(Import::from_bytes(&file)?.max_rows(3).read(Line::DEFAULT), "3 rows");
        assert_eq!(Import::from_bytes(&file)?.max_rows(5).read(Line::DEFAULT)?.len(), 3);
        let limit = if file.starts_with(b"PK") { file.len() } else { file.len() - 1 };
        assert_limit(
            Import::from_bytes(&file)?.max_bytes(limit as u64).read(Line::DEFAULT),
            "unpacked",
        );
    }
    Ok(())
}

#[test]
fn a_reader_is_not_read_past_its_limit() {
    let mut upload = std::io::Read::take(std::io::repeat(b'x'), 5000);
    let import = Import::from_reader_limited(&mut upload, 1000);
    assert_limit(import.and_then(|import| import.read(Line::DEFAULT)), "1000 bytes");
    assert_eq!(upload.limit(), 3999);
}

#[test]
fn xlsx_is_held_to_the_limits() {
    let file = bytes(export(), Xlsx::new());
    let with_row =
        |row: &str| with_replaced(&file, SHEET, "</sheetData>", &format!("{row}</sheetData>"));
    assert_limit(
        read(with_row(r#"<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>"#)),
        "far from the list",
    );
    assert_limit(
        read(with_row(&format!("<row>{}</row>", "<c><v>1</v></c>".repeat(20_000)))),
        "columns",
    );
    let mut bomb = with_row(&" ".repeat(8_000_000));
    assert_limit(read(&bomb), "a cell has more");

    // The size in the archive's directory stands 22 bytes before the part's name.
    let size = bomb.windows(SHEET.len()).rposition(|bytes| bytes == SHEET.as_bytes()).unwrap() - 22;
    bomb[size..size + 4].copy_from_slice(&4_000_000_000_u32.to_le_bytes());
    assert_limit(read(&bomb), "unpacked");
    bomb[size..size + 4].copy_from_slice(&1000_u32.to_le_bytes());
    assert_has(&problems(read(&bomb))[0], &["damaged"]);
}

#[test]
fn ods_is_held_to_the_limits() {
    let file = bytes(export(), Ods::new());
    let with_rows = |rows: u64, columns: u64, text: &str| {
        let kind = if text.is_empty() { "" } else { r#"office:value-type="string""# };
        let row = format!(
            r#"<table:table-row table:number-rows-repeated="{rows}"><table:table-cell {kind} table:number-columns-repeated="{columns}"><text:p>{text}</text:p></table:table-cell></table:table-row></table:table>"#
        );
        read(with_replaced(&file, "content.xml", "</table:table>", &row))
    };
    assert_limit(with_rows(1_000_000_000, 1, "x"), "rows");
    assert_limit(with_rows(u64::MAX, u64::MAX, ""), "rows");
    assert_limit(with_rows(2_000_000, 1, "x"), "1048576 rows");
    assert_limit(with_rows(1, 1_000_000_000, "x"), "columns");
    assert_limit(with_rows(1_000_000, 100, "x"), "repeated cells");
    assert_limit(with_rows(1_000_000, 1, &"x".repeat(1000)), "repeated text");
    assert_limit(with_rows(100_000, 1, r#"<text:s text:c="30000"/>"#), "repeated text");
    // This is how LibreOffice ends a sheet that has formats.
    assert_eq!(with_rows(1_048_000, 16_384, "").unwrap().len(), 3);
}

#[test]
fn what_is_no_spreadsheet_is_called_so() {
    let document =
        with_replaced(&bytes(export(), Ods::new()), "mimetype", "spreadsheet", "presentation");
    for file in [&b"%PDF-1.7\n\xE2\xE3"[..], b"<html><table>", b"\x89PNG\r\n", &document] {
        assert_has(&problems(read(file))[0], &["no spreadsheet"]);
    }
}
