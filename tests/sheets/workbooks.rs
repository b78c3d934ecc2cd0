//! Several sheets, composed sheets and sections.

use std::cell::Cell;

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{
    CellFormat, ErrorKind, Formula, Properties, Result, Sheet, Theme, Total, Workbook,
};

/// The same description as XLSX and as ODS.
fn both<'a>(describe: impl Fn() -> Workbook<'a>) -> [Vec<u8>; 2] {
    let (mut xlsx, mut ods) = (Vec::new(), Vec::new());
    describe().write(Xlsx::fast(), &mut xlsx).unwrap();
    describe().write(Ods::new(), &mut ods).unwrap();
    [xlsx, ods]
}

fn written(sheet: Sheet) -> Vec<u8> {
    let mut file = Vec::new();
    Workbook::new().sheet(sheet).write(Xlsx::new(), &mut file).unwrap();
    file
}

#[test]
fn sheets_of_different_types_follow_one_another() {
    #[derive(Comma)]
    #[comma(sheet_name = "People")]
    struct Person {
        name: &'static str,
    }
    let people = [Person { name: "Ada" }];
    let groups = || {
        column([1, 2, 11])
            .sheet_per(|row| if row.cell(0).to_string().len() == 1 { "Small" } else { "Large" })
    };
    let describe = || {
        Workbook::new()
            .export(Export::new(&people, Person::DEFAULT))
            .export(groups())
            .sheet(Sheet::new("people"))
    };
    for file in both(describe) {
        assert_eq!(
            calamine::Reader::sheet_names(&open(&file)),
            ["People", "Small", "Large", "people (2)"]
        );
        assert_eq!(
            [0, 1, 2, 3].map(|sheet| lines(&file, sheet).join(" ")),
            ["Name Ada", "Value 1 2", "Value 11", ""]
        );
    }
    assert_eq!(describe().write(Xlsx::new(), Vec::new()).unwrap().records(), 4);
}

#[test]
fn a_mistake_in_a_later_sheet_shows_before_any_record_is_pulled() {
    let pulled = Cell::new(false);
    let first = column([1].into_iter().inspect(|_| pulled.set(true)));
    let error = Workbook::new()
        .export(first)
        .export(column([1]).max_rows(0))
        .write(Ods::new(), Vec::new())
        .unwrap_err();
    assert_eq!((error.kind(), pulled.get()), (ErrorKind::Limit, false));
    assert!(Workbook::new().write(Xlsx::new(), Vec::new()).is_err());
    assert_has(&Workbook::new().save("a.csv").unwrap_err().to_string(), &[".xlsx, .ods"]);
}

#[test]
fn the_cursor_writes_cells_rows_and_exports() -> Result<()> {
    let mut sheet = Sheet::new("Composed");
    assert_eq!(sheet.go_to("B2")?.write("a")?.to_string(), "B2");
    assert_eq!(sheet.write_with(1, CellFormat::percent())?.to_string(), "C2");
    assert_eq!(sheet.step(1, -3)?.write_row(("b", 2.5))?.to_string(), "A3:B3");
    let placed = sheet.write_export(column([3, 4]).total("value", Total::Sum).table(true))?;
    assert_eq!((placed.range(), placed.column("value")?), ("A4:A7".parse()?, "A5:A6".parse()?));
    sheet.write(Formula::new(format!("=MAX({})", placed.column("value")?)).result(4))?;
    sheet
        .range_format("A2:D2", CellFormat::new().bold(true))?
        .merge("C3:D4")?
        .drop_down("F9:F10", ["x"])?;
    sheet.column_width(5, 20)?.row_height(11, 40)?.freeze(1, 0)?;

    for (file, name) in
        both(|| Workbook::new().sheet(sheet.clone())).iter().zip(["composed.xlsx", "composed.ods"])
    {
        assert_eq!(lines(file, 0)[1..], ["|a|1", "b|2.5|", "Value||", "3||", "4||", "7||", "4||"]);
        keep(name, file);
    }
    let file = written(sheet);
    assert_has(&look(&file, "C2"), &["<b>", "0.0%"]);
    assert_has(&look(&file, "D2"), &["<b>"]);
    assert_eq!(formula(&file, 0, 7, 0), "MAX(A5:A6)");
    Ok(())
}

#[test]
fn sections_take_their_formulas_and_merges_along() -> Result<()> {
    let mut section = Sheet::section();
    section.write_export(column([1, 2]).total("value", Total::Sum))?;
    section.write(Formula::new(r#"=$A$2+LOG10(A3)+Other!A1+LEN("A1")+SUM(A:A)"#))?;
    section.merge("A5:B5")?;

    let mut sheet = Sheet::new("Report");
    let first = sheet.write_section(&section)?;
    let right = sheet.go_right_of(first, 1)?.write_section(&section)?;
    let below = sheet.go_below(right, 2)?.write_section(&section)?;
    assert_eq!([first, right, below].map(|range| range.to_string()), ["A1:B5", "D1:E5", "D8:E12"]);
    let file = written(sheet);
    assert_eq!(formula(&file, 0, 10, 3), "SUBTOTAL(109,D9:D10)");
    assert_eq!(formula(&file, 0, 11, 3), r#"$D$9+LOG10(D10)+Other!A1+LEN("A1")+SUM(D:D)"#);
    assert_eq!(
        attributes(&file, "xl/worksheets/sheet1.xml", "mergeCell", "ref"),
        ["A5:B5", "D5:E5", "D12:E12"]
    );
    Ok(())
}

#[test]
fn the_workbooks_theme_reaches_exports_on_composed_sheets() -> Result<()> {
    let mut sheet = Sheet::new("Themed");
    sheet.write_export(column([1]))?;
    sheet.write_export(column([1]).theme(Theme::new()))?;
    let mut file = Vec::new();
    let theme = Theme::new().header_format(CellFormat::new().italic(true));
    Workbook::new().sheet(sheet).theme(theme).write(Xlsx::new(), &mut file)?;
    assert_has(&look(&file, "A1"), &["<i>"]);
    assert_has(&look(&file, "A3"), &["<b>"]);
    Ok(())
}

#[test]
fn overlaps_and_bad_places_are_named_and_change_nothing() -> Result<()> {
    let mut sheet = Sheet::new("Strict");
    sheet.go_to("B2")?.write("kept")?;
    sheet.merge("D1:E1")?.go_to("G1")?.write_export(column([1]))?;
    let before = written(sheet.clone());
    let errors = [
        (sheet.go_to("A2")?.write_row((1, 2)).err(), "cannot write A2:B2: B2 is written already"),
        (
            sheet.go_to("B1")?.write_export(column([1])).err(),
            "cannot write B1:B2: B2 is written already",
        ),
        (sheet.go_to("E1")?.write(1).err(), "cannot write E1: it overlaps the merge D1:E1"),
        (
            sheet.go_to("G2")?.write_section(&Sheet::section()).err(),
            "overlaps the section or export at G1:G2",
        ),
        (sheet.merge("E1:F2").err(), "cannot merge E1:F2: it overlaps the merge D1:E1"),
        (sheet.merge("A1:B2").err(), "would hide the value in B2"),
        (sheet.go_to("3B").err(), r#"cannot read the reference "3B""#),
        (sheet.go_to("XFE1").err(), r#"cannot read the reference "XFE1""#),
        (
            sheet.go_to("A1")?.step(-1, 0).err(),
            "cannot move A1 by -1 rows and 0 columns: that is off the grid",
        ),
        (sheet.go_to("XFD1")?.write_row((1, 2)).err(), "off the grid"),
    ];
    for (error, message) in errors {
        assert_eq!(error.as_ref().unwrap().kind(), ErrorKind::Layout);
        assert_has(&error.unwrap().to_string(), &[message]);
    }
    assert_eq!(written(sheet), before);
    Ok(())
}

#[test]
fn a_value_that_does_not_fit_names_its_cell() -> Result<()> {
    let mut sheet = Sheet::new("Notes");
    sheet.lossy(true).write("\0")?;
    assert_eq!(Workbook::new().sheet(sheet.clone()).write(Ods::new(), Vec::new())?.altered(), 1);
    sheet.lossy(false).write("\0")?;
    let error = Workbook::new().sheet(sheet).write(Ods::new(), Vec::new()).unwrap_err();
    assert_has(&error.to_string(), &[r#"at sheet "Notes", cell B1"#]);
    Ok(())
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_calculates_a_section_where_it_stands() -> Result<()> {
    let mut section = Sheet::section();
    section.write_row((2, 3, Formula::new("=A1*B1").result(0)))?;
    let mut sheet = Sheet::new("Moved");
    sheet.go_to("B2")?.write_section(&section)?;
    let files = office::both(|| Workbook::new().sheet(sheet.clone()));
    for file in office::recalculated(&files) {
        assert_eq!(file[0][1], ["", "2", "3", "6"]);
    }
    Ok(())
}

#[test]
fn an_exports_merge_does_not_hide_a_neighbours_value() -> Result<()> {
    let mut sheet = Sheet::new("Neighbours");
    sheet.go_to("B2")?.write("kept")?;
    let before = written(sheet.clone());
    let error = sheet.go_to("A1")?.write_export(column([1]).merge("A2:B2")).unwrap_err();
    assert_eq!(error.to_string(), "cannot merge A2:B2: that would hide the value in B2");
    assert_eq!(written(sheet.clone()), before);

    sheet.write_export(column([1]).merge("A1:B1"))?;
    assert_has(&sheet.go_to("B1")?.write("late").unwrap_err().to_string(), &["the merge A1:B1"]);
    Ok(())
}

#[test]
fn a_bad_format_on_a_later_sheet_shows_before_any_record_is_pulled() {
    let bad = || CellFormat::new().rotation(100);
    let later = || column([1]);
    let mut exports = vec![
        later().header_format(bad()),
        later().body_format(bad()),
        later().band_format(bad()),
        later().column_format("value", bad()),
        later().range_format("A2", bad()),
    ];
    let themes = [
        Theme::new().title_format(bad()),
        Theme::new().header_format(bad()),
        Theme::new().body_format(bad()),
        Theme::new().band_format(bad()),
        Theme::new().totals_format(bad()),
        Theme::new().link_format(bad()),
        Theme::new().date_format("%d.%m.%Y"),
        Theme::new().font("", 11),
    ];
    let first = || {
        let records = std::iter::repeat_with(|| -> u8 { panic!("a record was pulled") });
        Workbook::new().export(column(records))
    };
    let mut workbooks = Vec::new();
    for theme in themes {
        exports.push(later().theme(theme.clone()));
        let mut sheet = Sheet::new("Later");
        sheet.theme(theme);
        assert!(Sheet::new("Outer").write_section(&sheet).is_err());
        workbooks.push(first().sheet(sheet));
    }
    workbooks.extend(exports.into_iter().map(|export| first().export(export)));
    for workbook in workbooks {
        let error = workbook.write(Xlsx::new(), Vec::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidOption);
    }
}

#[test]
fn a_lossy_sheet_has_lossy_exports_and_sections() -> Result<()> {
    let mut section = Sheet::section();
    section.write("\0")?;
    let mut sheet = Sheet::new("Notes");
    sheet.lossy(true).write_export(column(["\0"]))?;
    sheet.write_section(&section)?;
    assert_eq!(Workbook::new().sheet(sheet).write(Ods::new(), Vec::new())?.altered(), 2);
    Ok(())
}

#[test]
fn every_export_can_set_properties() -> Result<()> {
    let mut sheet = Sheet::new("Composed");
    sheet.write_export(column([1]).properties(Properties::new().subject("Third")))?;
    let mut file = Vec::new();
    Workbook::new()
        .properties(Properties::new().title("First"))
        .export(column([1]).properties(Properties::new().title("Other").author("Second")))
        .sheet(sheet)
        .write(Xlsx::new(), &mut file)?;
    assert_has(&part(&file, "docProps/core.xml"), &["title>First", ">Second<", "subject>Third"]);
    Ok(())
}

#[test]
fn an_export_on_a_composed_sheet_freezes_only_what_it_is_told_to() -> Result<()> {
    let frozen = |sheet| attributes(&written(sheet), "xl/worksheets/sheet1.xml", "pane", "ySplit");
    let mut sheet = Sheet::new("Composed");
    sheet.write_export(column([1]))?;
    assert_eq!(frozen(sheet.clone()), [""; 0]);
    sheet.write_export(column([1]).freeze(3, 0))?;
    assert_eq!(frozen(sheet), ["3"]);
    Ok(())
}

#[test]
fn a_backend_that_is_chosen_by_name_writes_a_workbook() -> comma_core::Result<()> {
    let write = |name: &str| {
        let backend: Box<dyn comma_core::Backend> = name.parse()?;
        Workbook::new().export(column([7])).to_bytes(backend)
    };
    assert_eq!(lines(&write("ods")?, 0), ["Value", "7"]);
    assert_has(&write("csv").unwrap_err().to_string(), &["only XLSX and ODS have sheets"]);
    Ok(())
}
