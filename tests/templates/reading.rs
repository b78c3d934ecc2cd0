//! Reading a template, and the edits that leave its values alone.

use crate::samples::generated::report;
use crate::samples::*;
use crate::support::*;
use comma_core::{
    Align, Border, Cell, CellFormat, DateTime, Decimal, Edge, Formula, Link, Ods, Result, Template,
    Time, VerticalAlign, Xlsx, rust_xlsxwriter as xlsx,
};

const SHEET: &str = "xl/worksheets/sheet1.xml";

/// The workbook of rust_xlsxwriter with these cells in its first row.
fn with_cells(cells: &str) -> Vec<u8> {
    let mut book = xlsx::Workbook::new();
    let clock = xlsx::Format::new().set_num_format("hh:mm:ss");
    book.add_worksheet().write_with_format(1, 0, 0, &clock).unwrap();
    with_part(&book.save_to_buffer().unwrap(), SHEET, |xml| {
        let row = format!(r#"<sheetData><row r="1">{cells}</row>"#);
        String::from_utf8(xml).unwrap().replace("<sheetData>", &row).into()
    })
}

#[test]
fn errors_times_and_hidden_dates_are_read_for_what_they_are() -> Result<()> {
    let mut book = Template::from_bytes(with_cells(
        r#"<c t="e"><v>#N/A</v></c><c t="str"><v>#N/A</v></c><c t="d"><v>10:10:10</v></c>
        <c s="1"><v>44382.75</v></c><c s="1"><v>1.5</v></c>"#,
    ))?;
    let time = |hour, minute, second| Time::new(hour, minute, second, 0).unwrap();
    let row = book.rows("Sheet1")?.remove(0);
    assert_eq!(
        row[..3],
        [Cell::Error("#N/A".into()), Cell::from("#N/A"), Cell::Time(time(10, 10, 10))]
    );
    assert_eq!(texts(&row[3..]), ["2021-07-05 18:00:00", "36:00:00"]);
    book.set("Sheet1", "A3", &row[0])?;
    book.set("Sheet1", "A4", Cell::Error("A1".into()))?;
    assert_eq!(texts_of(&saved(&book), SHEET, "f"), ["#N/A"]);
    Ok(())
}

#[test]
fn a_sheet_with_no_part_does_not_stop_the_others() -> Result<()> {
    let template = with_part(&report(), "xl/workbook.xml", |xml| {
        let module = r#"<sheet name="Module" sheetId="9" state="veryHidden" r:id=""/></sheets>"#;
        String::from_utf8(xml).unwrap().replace("</sheets>", module).into()
    });
    let mut book = Template::from_bytes(template)?;
    book.insert_rows("Data", "A1", 1)?;
    assert_has(&book.get("Module", "A1").unwrap_err().to_string(), &["it has no cells"]);
    assert_eq!(Template::from_bytes(saved(&book))?.sheets().len(), 4);
    Ok(())
}

#[test]
fn the_used_range_and_formulas_are_read_as_edited() -> Result<()> {
    let mut book = Template::from_bytes(report())?;
    assert_eq!(book.used_range("Data")?, Some("A4:F11".parse()?));
    assert_eq!(book.formula("Summary", "A2")?, Some(Formula::new("=Rate*100").result(50)));
    book.fill("Data", "H20", column([Formula::new("=IFS(TRUE,1)")]))?;
    assert_eq!(book.used_range("Data")?, Some("A4:H21".parse()?));
    assert_eq!(book.formula("Data", "H21")?.unwrap().expression(), "IFS(TRUE,1)");
    assert_eq!(book.formula("Data", "H20")?, None);
    book.set("Plain", "A1", ())?;
    assert_eq!((book.used_range("Plain")?, book.rows("Plain")?.len()), (None, 0));
    Ok(())
}

#[test]
fn a_format_reads_back_as_it_was_set() -> Result<()> {
    let format =
        CellFormat::percent().font_name("Arial").font_size(9).font_color(0x123456).bold(true);
    let format =
        format.fill(0xFFEECC).align(Align::Right).vertical_align(VerticalAlign::Top).wrap(true);
    let format = format.indent(2).rotation(-45).border(Edge::All, Border::Dashed, 0xFF0000);
    let mut book = Template::from_bytes(report())?;
    book.set_with("Plain", "A1", 1, format.clone())?;
    let read = Template::from_bytes(saved(&book))?.format("Plain", "A1")?;
    assert_eq!(read, format);
    assert_eq!(read.get_border(Edge::All), Some((Border::Dashed, 0xFF0000)));
    // The colour of plain text is the theme's.
    let plain = book.format("Plain", "Z9")?;
    assert_eq!((plain.get_font_name(), plain.get_font_color()), (Some("Calibri"), Some(0)));
    Ok(())
}

#[test]
fn formats_sizes_and_merges_leave_the_values_alone() -> Result<()> {
    let mut book = Template::from_bytes(report())?;
    book.fill("Data", "H1", column([day(2024, 1, 2)]))?;
    let before = book.rows("Data")?;
    book.range_format("Data", "D1:H6", CellFormat::thousands().fill(0xFFEECC))?;
    book.range_format("Data", "A:A", CellFormat::new().strike(true))?;
    book.column_width("Data", "B:C", 12)?;
    book.row_height("Data", "A2", 33)?;
    book.merge("Data", "A1:C2")?;
    for (range, why) in [("A9:B9", "hide the value in B9"), ("C2:D2", "the merge A1:C2")] {
        assert_has(&book.merge("Data", range).unwrap_err().to_string(), &[why]);
    }
    let file = saved(&book);
    assert_eq!(Template::from_bytes(&file)?.rows("Data")?, before);
    assert_has(&look(&file, "E5"), &["<b>", "FFFFEECC", "#,##0"]);
    assert_has(&look(&file, "H2"), &["FFFFEECC", "yyyy-mm-dd"]);
    assert_has(&look(&file, "G3"), &["FFFFEECC"]);
    assert_has(&look(&file, "A5"), &["<i>", "<strike>"]);
    assert_eq!(book.format("Data", "A999")?.get_strike(), Some(true));
    assert_eq!(attributes(&file, SHEET, "col", "width")[1..3], ["12.7109375"; 2]);
    assert_eq!(attributes(&file, SHEET, "row", "ht"), ["33", "24"]);
    keep("formatted.xlsx", &file);
    Ok(())
}

#[test]
fn our_value_types_give_back_what_they_hold() {
    let date = comma_core::Date::new(2024, 2, 29).unwrap();
    let moment = DateTime::new(date, Time::new(1, 2, 3, 4).unwrap()).offset(60);
    assert_eq!(
        (moment.date().year(), date.month(), date.day(), moment.get_offset()),
        (2024, 2, 29, Some(60))
    );
    let time = moment.time();
    assert_eq!((time.hour(), time.minute(), time.second(), time.nanosecond()), (1, 2, 3, 4));
    assert_eq!(Decimal::new(i128::MIN, 3).mantissa(), Some(i128::MIN));
    let link = Link::new("#A1").text("Up");
    assert_eq!((link.url(), link.get_text(), link.get_tooltip()), ("#A1", Some("Up"), None));
    let back = comma_core::Duration::new(std::time::Duration::from_secs(5)).negative(true);
    assert_eq!((back.length().as_secs(), back.is_negative()), (5, true));
}

#[test]
#[ignore = "reads ../shared/workbooks"]
fn public_workbooks_open_and_keep_their_values_through_an_edit() -> Result<()> {
    for path in public_workbooks() {
        let mut book = Template::open(&path)?;
        let name = path.file_name().unwrap().to_str().unwrap();
        let sheet = book.sheets()[0].to_owned();
        let before = book.rows(&sheet)?;
        let expected = match name {
            "date_iso.xlsx" => Some(("A3", "10:10:10")),
            "TestIssue267.xlsx" => Some(("F1", "2021-07-05 15:02:46")),
            _ => None,
        };
        if let Some((cell, text)) = expected {
            assert_eq!(book.get(&sheet, cell)?.to_string(), text);
        }
        book.set(&sheet, "ZZ5000", Link::new("https://example.com"))?;
        let file = saved(&book);
        if ["table09.xlsx", "link-external-workbook-b.xlsx"].contains(&name) {
            assert_eq!(Template::from_bytes(&file)?.rows(&sheet)?[..before.len()], before);
        }
        if name == "dates-1900-LibreOffice.xlsx" {
            assert_has(
                &part(&file, "[Content_Types].xml"),
                &["/xl/worksheets/_rels/sheet1.xml.rels"],
            );
        }
        if name == "PivotTableWithTableSource.xlsx" {
            let cache = "xl/pivotCache/pivotCacheDefinition1.xml";
            assert!(!part(&file, cache).contains("refreshOnLoad"));
            book.insert_rows(&sheet, "A3", 1)?;
            assert_has(&part(&saved(&book), cache), &[r#"refreshOnLoad="1""#]);
        }
    }
    Ok(())
}

fn rare_looks() -> [CellFormat; 2] {
    let diagonal = |edge| CellFormat::new().border(edge, Border::Dashed, 0xFF0000);
    let spread = diagonal(Edge::DiagonalUp).align(comma_core::Align::Distributed);
    [
        spread.vertical_align(comma_core::VerticalAlign::Distributed),
        diagonal(Edge::DiagonalDown).stacked(true),
    ]
}

#[track_caller]
fn assert_has_rare_looks(file: Vec<u8>) {
    let book = Template::from_bytes(file).unwrap();
    let rare = |format: &CellFormat| {
        let diagonals = [Edge::DiagonalUp, Edge::DiagonalDown].map(|edge| format.get_border(edge));
        let is_spread = format.get_vertical_align() == Some(comma_core::VerticalAlign::Distributed);
        (diagonals, is_spread, format.get_stacked(), format.get_align().filter(|_| is_spread))
    };
    for (cell, format) in ["A2", "A3"].into_iter().zip(rare_looks()) {
        assert_eq!(rare(&book.format("Sheet1", cell).unwrap()), rare(&format), "{cell}");
    }
}

fn with_rare_looks(backend: impl comma_core::Backend) -> Vec<u8> {
    let [first, second] = rare_looks();
    bytes(column(["a", "b"]).range_format("A2", first).range_format("A3", second), backend)
}

#[test]
fn diagonals_and_spread_or_stacked_text_are_written_and_read() {
    keep("rare-looks.xlsx", &with_rare_looks(Xlsx::new()));
    assert_has_rare_looks(with_rare_looks(Xlsx::new()));
    let mut book = Template::from_bytes(bytes(column(["a", "b"]), Xlsx::new())).unwrap();
    for (cell, format) in ["A2", "A3"].into_iter().zip(rare_looks()) {
        book.range_format("Sheet1", cell, format).unwrap();
    }
    let mut file = Vec::new();
    book.write(&mut file).unwrap();
    assert_has_rare_looks(file);
    let crossed = rare_looks()[0].clone().border(Edge::DiagonalDown, Border::Thick, 0);
    assert_has(
        &refusal(column([1]).body_format(crossed), Xlsx::new()),
        &["two different diagonals"],
    );
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_finds_the_same_rare_looks_in_ods() {
    assert_has_rare_looks(office::saved_as("xlsx", &[with_rare_looks(Ods::new())]).remove(0));
}
