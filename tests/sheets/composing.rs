//! The cursor's jumps, empty sections, whole rows and columns, and the rarer cell formats.

use std::process::Command;

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{
    Align, Border, Cell, CellFormat, CellRange, Edge, Formula, Result, Sheet, Template, Workbook,
};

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
fn libreoffice_finds_the_rarer_formats_and_a_columns_list_in_ods() {
    let folder = tempfile::tempdir().unwrap();
    let mut lists = Sheet::new("Lists");
    lists.drop_down("D:D", ["yes"]).unwrap().write(1).unwrap();
    with_rarer_formats().sheet(lists).save(folder.path().join("formats.ods")).unwrap();
    let mut command = Command::new("soffice");
    command.arg(format!("-env:UserInstallation=file://{}/profile", folder.path().display()));
    command.args(["--headless", "--convert-to", "xlsx", "formats.ods"]).current_dir(&folder);
    assert!(command.output().unwrap().status.success());
    let converted = std::fs::read(folder.path().join("formats.xlsx")).unwrap();
    assert_has(&look(&converted, "A1"), &["horizontal=justify"]);
    assert_has(&look(&converted, "A2"), &["<top style=hair>"]);
    assert_has(&look(&converted, "A3"), &["shrinkToFit=true"]);
    let lists = attributes(&converted, "xl/worksheets/sheet2.xml", "dataValidation", "sqref");
    // LibreOffice saves only about a thousand of the rows below the last value.
    let range: CellRange = lists[0].parse().unwrap();
    assert!(lists[0].starts_with("D1:D") && range.last_row() >= 999, "{lists:?}");
}

#[test]
fn the_cursor_jumps_by_row_or_by_column_alone() -> Result<()> {
    let mut sheet = Sheet::new("Jumps");
    sheet.go_to("C2")?.go_to_row(0)?.write("up")?;
    assert!(sheet.go_to_row(1_048_576).is_err() && sheet.go_to_column(16_384).is_err());
    sheet.go_to_column(0)?.write("left")?;
    assert_eq!(lines(&Workbook::new().sheet(sheet).to_bytes(Xlsx::new())?, 0), ["left||up"]);
    Ok(())
}

#[test]
fn an_empty_section_takes_no_room() -> Result<()> {
    let mut empty = Sheet::section();
    empty.range_format("A:A", CellFormat::new().bold(true))?.write_section(&Sheet::section())?;
    let mut sheet = Sheet::new("Report");
    sheet.write_row(["above"])?;
    assert_eq!(sheet.write_section(&empty)?.to_string(), "A2");
    sheet.write_row(["below"])?;
    let file = Workbook::new().sheet(sheet).to_bytes(Xlsx::new())?;
    assert_eq!(lines(&file, 0), ["above", "below"]);
    assert!(!look(&file, "A2").contains("<b>"));
    Ok(())
}

#[test]
fn cells_are_read_where_they_came_to_stand() -> Result<()> {
    let mut section = Sheet::section();
    section.write_export(column([7]))?;
    section.write(Formula::new("=A2*2"))?;
    let mut sheet = Sheet::new("Report");
    sheet.go_to("B2")?.write_section(&section)?;
    assert_eq!(sheet.get("B4")?, Formula::new("=B3*2").to_cell());
    assert_eq!(sheet.get("Z9")?, Cell::Empty);
    let rows = Vec::from_iter(sheet.rows().iter().map(|row| texts(row).join("|")));
    assert_eq!(rows[..3], ["", "|Value", "|7"]);
    Ok(())
}

#[test]
fn whole_columns_and_rows_are_ranges() -> Result<()> {
    assert_eq!("B:C".parse::<CellRange>()?, CellRange::new(.., 1..3)?);
    assert_eq!("$2:$4".parse::<CellRange>()?, CellRange::new(1..4, ..)?);
    let bold = CellFormat::new().bold(true);
    let export = bytes(column([1, 2]).range_format("A:A", bold.clone()), Xlsx::new());
    assert_has(&look(&export, "A3"), &["<b>"]);

    let mut section = Sheet::section();
    section.range_format("B:B", bold)?.write_row((1, 2))?;
    let mut sheet = Sheet::new("Report");
    sheet.range_format("A:Z", CellFormat::new().italic(true))?.drop_down("D:D", ["yes"])?;
    sheet.range_format("3:3", CellFormat::new().strike(true))?;
    assert_eq!(sheet.go_to("A2")?.write_section(&section)?.to_string(), "A2:B2");
    sheet.write_row((3, 4))?;
    let [xlsx, ods] = office::both(|| Workbook::new().sheet(sheet.clone()));
    assert_has(&look(&xlsx, "B2"), &["<b>", "<i>"]);
    assert_has(&look(&xlsx, "B3"), &["<strike>", "<i>"]);
    assert!(!look(&xlsx, "B3").contains("<b>") && !look(&xlsx, "C3").contains("<strike>"));
    assert_eq!(attributes(&xlsx, "xl/worksheets/sheet1.xml", "row", "r"), ["1", "2", "3"]);
    assert!(part(&ods, "content.xml").len() < 50_000);
    Ok(())
}

#[test]
fn what_goes_after_an_empty_section_takes_its_place() -> Result<()> {
    let mut sheet = Sheet::new("Report");
    let empty = sheet.go_to("B2")?.write_section(&Sheet::section())?;
    assert_eq!(sheet.go_right_of(empty, 1)?.cursor()?, empty);
    let written = sheet.go_below(empty, 1)?.write("x")?;
    assert_eq!(written, empty);
    assert_eq!(sheet.go_below(written, 0)?.cursor()?.to_string(), "B3");
    Ok(())
}

#[test]
fn a_whole_column_is_not_merged() {
    assert_has(&Sheet::new("Report").merge("F:F").unwrap_err().to_string(), &["name its corners"]);
}
