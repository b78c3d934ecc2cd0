//! The real limits of a sheet and of an archive. These take gigabytes of work, so they are for a
//! release build: `cargo test --release --test limits -- --ignored`.

mod support;

use std::io::{Cursor, copy, sink};

use comma_core::ErrorKind;
use comma_core::prelude::*;
use support::*;

#[test]
#[ignore = "slow in a debug build"]
fn rows_past_the_grid_go_on_a_new_sheet() {
    for backend in spreadsheets() {
        let file = bytes(column(1..=1_048_576), backend);
        assert_eq!(lines(&file, 0).last().unwrap(), "1048575");
        assert_eq!(lines(&file, 1), ["Value", "1048576"]);
    }
}

#[test]
#[ignore = "slow in a debug build"]
fn a_sheet_rolls_over_before_4_gib() {
    let (text, mut file) = ("x".repeat(32_000), Vec::new());
    let summary = column((0..140_000).map(|_| &text))
        .write(Xlsx::fast().compression(1).threads(2), &mut file)
        .unwrap();
    assert_eq!(summary.sheets(), ["Sheet1", "Sheet1 (2)"]);
    let mut archive = zip::ZipArchive::new(Cursor::new(file)).unwrap();
    let sizes = [1, 2].map(|n| {
        copy(&mut archive.by_name(&format!("xl/worksheets/sheet{n}.xml")).unwrap(), &mut sink())
            .unwrap()
    });
    assert!(sizes[0] < 1 << 32 && sizes[0] + sizes[1] > 1 << 32, "{sizes:?}");
}

#[test]
#[ignore = "slow in a debug build"]
fn an_archive_that_would_need_zip64_fails() {
    let text = "x".repeat(32_000);
    let export = || column((0..140_000).map(|_| &text));
    for outcome in [
        export().write(Xlsx::fast().compression(0), sink()),
        export().write(Ods::new().compression(1), sink()),
    ] {
        let error = outcome.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert_has(&error.to_string(), &["4 GiB"]);
    }
}
