//! The helpers for users' own tests.
#![cfg(feature = "all-tests")]

use std::fs;
use std::panic::catch_unwind;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Backend, Cell, CellFormat, Columns, assert_approved, read_back};
use tempfile::tempdir;

fn failure(actual: &[u8], approved: &Path) -> String {
    *catch_unwind(|| assert_approved(actual, approved)).unwrap_err().downcast().unwrap()
}

#[test]
fn a_mismatch_names_the_cell_and_leaves_the_new_file() {
    let backends: [&dyn Backend; 5] =
        [&Csv::excel(), &Csv::new().encoding("latin1"), &Xml::new(), &Xlsx::new(), &Ods::new()];
    for backend in backends {
        let folder = tempdir().unwrap();
        let [approved, new] = ["a", "a.new"]
            .map(|stem| folder.path().join(format!("{stem}.{}", backend.extension())));
        let [old, changed] = ["b", "c"].map(|last| bytes(column(["é", last]), backend));
        assert_has(
            &failure(&old, &approved),
            &["cannot read the approved file", "COMMA_APPROVE=1"],
        );
        fs::rename(&new, &approved).unwrap();
        let message = failure(&changed, &approved);
        assert_has(&message, &[r#"cell A3: expected "b", actual "c""#]);
        assert_eq!(message.contains(r#"sheet "Sheet1""#), old.starts_with(b"PK"));
        assert_eq!(fs::read(&new).unwrap(), changed);
        assert_approved(&old, &approved);
        assert!(!new.exists());
    }
}

#[test]
fn appearance_counts_and_compression_does_not() {
    let folder = tempdir().unwrap();
    let approved = folder.path().join("a.xlsx");
    let filled = |rgb| column([1]).body_format(CellFormat::new().fill(rgb));
    filled(1).save(&approved).unwrap();
    assert_approved(bytes(filled(1), Xlsx::new().compression(0)), &approved);
    assert_has(
        &failure(&bytes(filled(2), Xlsx::new()), &approved),
        &["the same value", "the part xl/styles.xml", "FF000002"],
    );
}

/// The variable is set for a process of its own, which runs this same test.
#[test]
fn approving_rewrites_the_file_and_still_fails() {
    if let Some(path) = std::env::var_os("APPROVAL_TEST_PATH") {
        return assert_approved("new", path);
    }
    let folder = tempdir().unwrap();
    let path = folder.path().join("approved/a.csv");
    for _whether_it_differs_or_not in 0..2 {
        let mut test = Command::new(std::env::current_exe().unwrap());
        let output = test
            .arg("approving_rewrites")
            .env("APPROVAL_TEST_PATH", &path)
            .env("COMMA_APPROVE", "1")
            .output()
            .unwrap();
        assert!(!output.status.success());
        assert_eq!(fs::read(&path).unwrap(), b"new");
    }
}

#[test]
fn exports_read_back_as_cells() {
    let moment = day(2024, 1, 2).and_hms_milli_opt(3, 4, 5, 600).unwrap();
    let row = ("a;b", 7, 0.5, true, None::<u8>, moment.date(), moment, Duration::from_secs(90_061));
    let export = || Export::new([row], Columns::for_lists(1..=8));
    let expected = Columns::for_lists(1..=8).rows(&row).unwrap().remove(0);
    for backend in spreadsheets() {
        let sheets = read_back(bytes(export(), backend)).unwrap();
        assert_eq!((sheets[0].name(), &sheets[0].rows()[1]), ("Sheet1", &expected));
    }
    for csv in [Csv::new(), Csv::tsv(), Csv::excel().delimiter(b';').encoding("utf-16le")] {
        let sheets = read_back(bytes(export(), csv)).unwrap();
        assert_eq!(
            (&sheets[0].rows()[0][0], texts(&sheets[0].rows()[1])),
            (&Cell::from("1"), texts(&expected))
        );
    }
    assert!(read_back(b"PK\x03\x04").is_err());
}

#[test]
fn the_note_of_the_sheets_is_no_part_of_what_is_approved() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("approved.xlsx");
    let file = bytes(column([1, 2]).sheet_per(|_| "All"), Xlsx::new());
    let other_note =
        imports::with_replaced(&file, "docProps/custom.xml", "</vt:lpwstr>", " </vt:lpwstr>");
    assert_ne!(part(&other_note, "docProps/custom.xml"), part(&file, "docProps/custom.xml"));
    fs::write(&path, other_note).unwrap();
    assert_approved(&file, &path);
}
