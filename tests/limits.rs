//! The real limits of a sheet and of an archive. These take a lot of work, so they are for a
//! release build: `cargo test --release --test limits -- --ignored`.

mod support;

use std::io::{Cursor, copy, sink};

use comma_core::prelude::*;
use comma_core::{CellFormat, ErrorKind, Theme};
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

#[test]
#[ignore = "slow in a debug build"]
fn a_workbook_holds_65_490_cell_formats_and_no_more() {
    // The header has the workbook's default format, and each record a fill of its own.
    let export = |formats: u32| {
        let mut rgb = 0;
        column(1..formats).theme(Theme::plain()).row_format(move |_| {
            rgb += 1;
            Some(CellFormat::new().fill(rgb))
        })
    };
    let file = bytes(export(65_490), Xlsx::new());
    assert_eq!(attributes(&file, "xl/styles.xml", "cellXfs", "count"), ["65490"]);
    assert_has(&look(&file, "A65490"), &[&format!("rgb=FF{:06X}", 65_489)]);
    assert_eq!(lines(&bytes(export(65_490), Ods::new()), 0).len(), 65_490);
    for backend in spreadsheets() {
        let error = export(65_491).write(backend, sink()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert_has(&error.to_string(), &["65,490 different cell formats"]);
    }
}
