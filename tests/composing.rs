//! The cursor's jumps, empty sections, whole rows and columns, and the rarer cell formats.

mod support;

use std::process::Command;

use comma_core::prelude::*;
use comma_core::{Align, Border, CellFormat, Edge, Result, Sheet, Template, Workbook};
use support::*;

/// The formats of A1, A2 and so on, each with what its XLSX cell must have and must lack.
fn rarer_formats() -> [(CellFormat, &'static str, &'static str); 4] {
    let format = CellFormat::new;
    [
        (format().align(Align::Justify).indent(2), "horizontal=justify", "indent=2"),
        (format().border(Edge::Top, Border::Hair, 0), "<top style=hair>", "style=thin"),
        (format().wrap(true).shrink_to_fit(true), "shrinkToFit=1", "wrapText=1"),
        (format().shrink_to_fit(true).wrap(true), "wrapText=1", "shrinkToFit=1"),
    ]
}

fn with_rarer_formats() -> Workbook<'static> {
    let mut sheet = Sheet::new("Formats");
    for (format, _, _) in rarer_formats() {
        sheet.write_row_with(["text"], format).unwrap();
    }
    Workbook::new().sheet(sheet)
}

#[track_caller]
fn assert_rarer_formats(xlsx: &[u8]) {
    for ((_, wanted, unwanted), row) in rarer_formats().into_iter().zip(1..) {
        let look = look(xlsx, &format!("A{row}"));
        assert!(look.contains(wanted) && !look.contains(unwanted), "A{row} is {look}");
    }
}

#[test]
fn text_is_justified_or_shrunk_and_a_line_is_a_hair() -> Result<()> {
    let [xlsx, ods] = office::both(with_rarer_formats);
    assert_rarer_formats(&xlsx);
    assert_has(
        &part(&ods, "styles.xml"),
        &["\"justify\"", "0.06pt solid", "shrink-to-fit=\"true\""],
    );
    keep("rarer-formats.xlsx", &xlsx);
    keep("rarer-formats.ods", &ods);

    let wrapped = column([1, 2, 3, 4]).headers(false).body_format(CellFormat::new().wrap(true));
    let mut book = Template::from_bytes(bytes(wrapped, Xlsx::new()))?;
    for ((format, _, _), row) in rarer_formats().into_iter().zip(1..) {
        book.set_with("Sheet1", &format!("A{row}"), "text", format)?;
    }
    assert_eq!(book.format("Sheet1", "A1")?.get_align(), Some(Align::Justify));
    assert_eq!(book.format("Sheet1", "A2")?.get_border(Edge::Top), Some((Border::Hair, 0)));
    assert_eq!(book.format("Sheet1", "A3")?.get_shrink_to_fit(), Some(true));
    let mut filled = Vec::new();
    book.write(&mut filled)?;
    assert_rarer_formats(&filled);
    keep("rarer-formats-filled.xlsx", &filled);
    Ok(())
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_finds_the_rarer_formats_in_ods() {
    let folder = tempfile::tempdir().unwrap();
    with_rarer_formats().save(folder.path().join("formats.ods")).unwrap();
    let mut command = Command::new("soffice");
    command.arg(format!("-env:UserInstallation=file://{}/profile", folder.path().display()));
    command.args(["--headless", "--convert-to", "xlsx", "formats.ods"]).current_dir(&folder);
    assert!(command.output().unwrap().status.success());
    let converted = std::fs::read(folder.path().join("formats.xlsx")).unwrap();
    assert_has(&look(&converted, "A1"), &["horizontal=justify"]);
    assert_has(&look(&converted, "A2"), &["<top style=hair>"]);
    assert_has(&look(&converted, "A3"), &["shrinkToFit=true"]);
}
