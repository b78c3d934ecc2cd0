//! Backends that users write, and backends chosen by name.

use std::fs;
use std::io::Write;

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Backend, Cell, ColumnInfo, Custom, Notation, RowResult, RowWriter};

/// Writes `key=value` lines, and their count at the end.
#[derive(Clone, Default)]
struct Pairs {
    count: u32,
}

impl RowWriter for Pairs {
    fn begin(&mut self, columns: &[ColumnInfo], out: &mut Vec<u8>) -> RowResult {
        Ok(writeln!(out, "# {}", columns[0].header().unwrap_or("none"))?)
    }

    fn row(&mut self, columns: &[ColumnInfo], cells: &[Cell<'_>], out: &mut Vec<u8>) -> RowResult {
        if cells[0] == Cell::Integer(13) {
            return Err("unlucky".into());
        }
        self.count += 1;
        Ok(writeln!(out, "{}={}", columns[0].key(), columns[0].text(&cells[0]))?)
    }

    fn finish(&mut self, _: &[ColumnInfo], out: &mut Vec<u8>) -> RowResult {
        Ok(write!(out, "{}", self.count)?)
    }
}

fn pairs() -> Custom<Pairs> {
    Custom::new("ini", "text/plain", Pairs::default())
}

#[test]
fn each_export_has_a_fresh_writer_and_the_columns_notation() {
    let backend = pairs();
    let export = column([1.25, 2.0]).notation(Notation::new().decimals(1));
    assert_eq!(export.to_text(&backend).unwrap(), "# Value\nvalue=1.3\nvalue=2.0\n2");
    assert_eq!(text(column([7]).headers(false), &backend), "# none\nvalue=7\n1");
}

#[test]
fn a_failure_names_the_record_and_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ini");
    let error = column([1, 13]).save_as(pairs(), &path).unwrap_err();
    assert_has(&error.to_string(), &["unlucky", "record 2"]);
    assert!(!path.exists());
    assert_has(&failure(column([Cell::Garbled("a".into())]), pairs()), &["no exact form"]);
    let forged = Custom::new("ini", "text/plain\r\nA: b", Pairs::default());
    assert_has(&refusal(column([1]), forged), &["printable ASCII"]);
}

#[cfg(feature = "all-tests")]
#[test]
fn it_serves_streams_and_downloads() {
    use axum::response::IntoResponse;
    use comma_core::{Columns, Download, DownloadRequest};

    let backend = DownloadRequest::new("/a.ini", "", "").backend(&[&Csv::new(), &pairs()]).unwrap();
    let export = Export::from_stream(futures::stream::iter([(5,)]), Columns::for_lists(["N"]));
    let response = futures::executor::block_on(Download::new(export, backend, "a")).into_response();
    assert_eq!(response.headers()["content-type"], "text/plain");
    assert_has(response.headers()["content-disposition"].to_str().unwrap(), &["a.ini"]);
    let body = futures::executor::block_on(axum::body::to_bytes(response.into_body(), 100));
    assert_eq!(body.unwrap(), "# N\nn=5\n1");
}

#[test]
fn a_name_or_an_extension_gives_a_backend() {
    for (name, extension) in
        [("CSV", "csv"), (".jsonl", "jsonl"), ("markdown", "md"), ("ods", "ods")]
    {
        assert_eq!(name.parse::<Box<dyn Backend>>().unwrap().clone().extension(), extension);
    }
    let error = "pdf".parse::<Box<dyn Backend>>().unwrap_err();
    assert_has(&error.to_string(), &["\"pdf\"", "csv, tsv, xlsx, ods, xml, json, jsonl, md"]);

    let folder = tempfile::tempdir().unwrap();
    for (name, start) in [("a.JSON", "[\n{"), ("a.jsonl", "{"), ("a.md", "| Value |")] {
        column([1]).save(folder.path().join(name)).unwrap();
        assert!(fs::read_to_string(folder.path().join(name)).unwrap().starts_with(start));
    }
}

#[cfg(feature = "all-tests")]
#[test]
fn approval_names_the_line_of_json_that_differs() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.json");
    column([1, 2]).save(&path).unwrap();
    comma_core::assert_approved(bytes(column([1, 2]), comma_core::Json::new()), &path);
    let changed = bytes(column([1, 3]), comma_core::Json::new());
    let panic =
        std::panic::catch_unwind(|| comma_core::assert_approved(changed, &path)).unwrap_err();
    assert_has(panic.downcast_ref::<String>().unwrap(), &["line 3 differs", ":2}", ":3}"]);
}
