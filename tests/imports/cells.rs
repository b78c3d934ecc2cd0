//! A cell has the value that a person sees in it, whichever program wrote the file.
#![cfg(feature = "all-tests")]

use crate::support::imports::*;
use crate::support::*;
use comma_core::prelude::*;
use comma_core::{
    Cell, CellFormat, Columns, Decimal, Formula, FromComma, Import, ListRecord, Records, Result,
    Sheet, Template, Workbook, read_back,
};

const SHEET: &str = "xl/worksheets/sheet1.xml";

fn case(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[derive(Debug, Comma, FromComma)]
struct Texts {
    #[comma(alias = "Name")]
    a: String,
    #[comma(alias = "City", default)]
    value: Option<String>,
}

/// Each row's cells as text, or its problem.
fn rows(file: impl AsRef<[u8]>) -> Vec<String> {
    let records = Import::from_bytes(file).unwrap().records(Texts::DEFAULT).unwrap();
    let shown = |outcome: Result<Texts>| match outcome {
        Ok(Texts { a, value: None }) => a,
        Ok(Texts { a, value: Some(value) }) => format!("{a}|{value}"),
        Err(error) => error.problems()[0].to_string(),
    };
    records.map(shown).collect()
}

#[test]
fn an_unusual_xlsx_is_read() {
    assert_eq!(rows(case("timestamps.xlsx")), ["Ann|Berlin"]);
    assert_eq!(rows(case("dimension.xlsx")), ["a|1", "b|2"]);
    for name in ["utf16", "renamed-strings", "renamed-styles", "thai-date"] {
        assert_eq!(rows(case(&format!("{name}.xlsx"))), ["one", "2023-03-15"], "{name}");
    }
    assert_eq!(rows(case("entities.xlsx")), ["a<b", "a<b", "12", "123", "in v", "last"]);
}

#[test]
fn a_unit_in_a_number_format_makes_no_date() {
    let rows = rows(case("units.xlsx"));
    assert_eq!(rows[..7], ["1234"; 7]);
    assert_eq!(rows[7..], ["1903-05-18"; 2]);
}

#[test]
fn a_string_that_is_not_there_is_a_problem_of_its_cell() {
    let rows = rows(case("string-index.xlsx"));
    assert_eq!([&rows[0], &rows[3]], ["one", "one"]);
    assert_has(&rows[1], &["row 3, column \"A\"", "damaged"]);
    assert_has(&rows[2], &["row 4", "damaged"]);
}

#[test]
fn a_series_of_hours_has_not_drifted() {
    let rows = rows(case("drift.xlsx"));
    assert_eq!(rows[..2], ["24h|2017-10-11", "25h|2017-10-11 01:00:00"]);
    assert_eq!(rows[3], "144h|2017-10-16");
    assert!(rows.iter().any(|row| row.ends_with("00:14:59.995")), "{rows:?}");
}

#[test]
fn imports_templates_and_tests_agree_on_a_value() -> Result<()> {
    #[derive(Comma, FromComma)]
    struct Any {
        value: Cell<'static>,
    }
    let file = |number: f64, format: &str| {
        bytes(
            column([number]).column_format("value", CellFormat::new().number_format(format)),
            Xlsx::new(),
        )
    };
    let clock = file(0.75, "hh:mm");
    let evening = Cell::Time(comma_core::Time::new(18, 0, 0, 0).unwrap());
    assert_eq!(Import::from_bytes(&clock)?.read(Any::DEFAULT)?[0].value, evening);
    assert_eq!(Template::from_bytes(&clock)?.get("Sheet1", "A2")?, evening);
    assert!(matches!(read_back(&clock)?[0].rows()[1][0], Cell::Duration(_)));

    let false_day = file(60.0, "yyyy-mm-dd");
    let failed = with_replaced(&clock, SHEET, "><v>0.75</v>", r#" t="e"><v>#N/A</v>"#);
    for (file, cell) in [(false_day, Cell::Integer(60)), (failed, Cell::Error("#N/A".into()))] {
        assert_eq!(Template::from_bytes(&file)?.get("Sheet1", "A2")?, cell);
        assert_eq!(read_back(&file)?[0].rows()[1][0], cell);
        assert!(Import::from_bytes(&file)?.read(Any::DEFAULT).is_err());
    }
    Ok(())
}

#[test]
fn an_ods_cell_has_only_its_own_text() {
    assert_eq!(rows(case("anchored.ods"))[0], "Ann|Berlin");
    assert!(rows(case("anchored.ods"))[1].ends_with("|Paris"));
    assert_eq!(rows(case("indented.ods")), ["Oak|007"]);
    assert_eq!(rows(case("untyped.ods")), ["one", "two", "three"]);
}

#[test]
fn a_password_is_named() {
    let problems = problems(Import::from_bytes(case("password.ods")).unwrap().read(Texts::DEFAULT));
    assert_has(&problems[0], &["password"]);
}

#[test]
fn an_xls_has_its_whole_text_in_any_code_page() {
    assert!(rows(case("code-page.xls")).concat().contains("café €"));
    let long = &rows(case("long-result.xls"))[0];
    assert_eq!(long.rsplit('|').next().unwrap().chars().count(), 5000);
}

#[test]
fn an_old_format_is_named() {
    let xml =
        r#"<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">"#;
    for (file, name) in [
        (&b"\x09\0\x04\0\x02\0\x10\0"[..], "Excel 4 or older"),
        (xml.as_bytes(), "XML Spreadsheet 2003"),
    ] {
        let problems = problems(Import::from_bytes(file).unwrap().read(Texts::DEFAULT));
        assert_has(&problems[0], &[name, "save it as XLSX"]);
    }
}

#[derive(Debug, PartialEq, Comma, FromComma)]
struct Order {
    item: String,
    customer: String,
    due: Option<chrono::NaiveDate>,
    fee: Option<u32>,
}

/// Three orders, of which the first two share their cells in these columns.
fn merged_orders(columns: &[&str]) -> [Vec<u8>; 2] {
    let mut sheet = Sheet::new("Orders");
    sheet.write_row(("Item", "Customer", "Due", "Fee")).unwrap();
    sheet.write_row(("Desk", "Ann", day(2026, 3, 1), 10)).unwrap();
    sheet.write_row(("Lamp",)).unwrap();
    sheet.write_row(("Sofa",)).unwrap();
    for column in columns {
        sheet.merge(format!("{column}2:{column}3").as_str()).unwrap();
    }
    office::both(|| Workbook::new().sheet(sheet.clone()))
}

fn assert_merges_are_read(shared: &[u8], with_fee: &[u8]) {
    let orders = Import::from_bytes(shared).unwrap().read(Order::DEFAULT).unwrap();
    let cells = Vec::from_iter(orders.iter().map(|order| (&*order.customer, order.due, order.fee)));
    let due = Some(day(2026, 3, 1));
    assert_eq!(cells, [("Ann", due, Some(10)), ("Ann", due, None), ("", None, None)]);
    let problems = problems(Import::from_bytes(with_fee).unwrap().read(Order::DEFAULT));
    assert_eq!(problems.len(), 1);
    assert_has(&problems[0], &["row 3, column \"Fee\"", "merged"]);
}

#[test]
fn merged_text_and_dates_go_to_each_row_and_a_merged_number_is_a_problem() {
    for (shared, with_fee) in merged_orders(&["B", "C"]).iter().zip(merged_orders(&["D"])) {
        assert_merges_are_read(shared, &with_fee);
    }
    let rows = rows(case("merged.xlsx"));
    assert_eq!(rows[0], "Desk|10");
    assert!(rows[1].contains("merged") && rows[2].contains("merged"));
}

#[test]
fn text_that_looks_like_the_end_of_the_cells_hides_no_merge() {
    let file =
        with_replaced(&case("merged.xlsx"), SHEET, "Sofa", "<![CDATA[</sheetData></worksheet>]]>");
    assert_has(&rows(file)[1], &["merged"]);
}

#[test]
#[ignore = "needs LibreOffice"]
fn merges_are_read_as_libreoffice_saves_them() {
    let files = [&["B", "C"][..], &["D"]].map(|columns| merged_orders(columns)[0].clone());
    for extension in ["xlsx", "xls", "ods"] {
        let saved = office::saved_as(extension, &files);
        assert_merges_are_read(&saved[0], &saved[1]);
    }
}

#[test]
fn a_stand_in_for_a_result_is_no_value() -> Result<()> {
    for name in ["uncalculated.xlsx", "uncalculated.xls"] {
        let rows = rows(case(name));
        assert!(
            !rows.is_empty() && rows.iter().all(|row| row.contains("has no result")),
            "{rows:?}"
        );
    }
    // Whoever gave one result has given them all.
    let given = with_replaced(
        &case("uncalculated.xlsx"),
        SHEET,
        "<v>0</v></c><c r=\"C2\"",
        "<v>15</v></c><c r=\"C2\"",
    );
    assert_eq!(rows(given), ["a|15", "b|0"]);
    let own =
        [("a", Formula::new("=1-1").result(0))].to_xlsx(Columns::for_lists(["A", "Value"]))?;
    assert_eq!(rows(own), ["a|0"]);
    Ok(())
}

fn codes_and_rests() -> Export<'static, dyn ListRecord, impl Records<dyn ListRecord>> {
    let rest = Formula::new("=(43.1-43.2)+0.1").result((43.1 - 43.2) + 0.1);
    let rows = [(1067, rest)];
    Export::new(rows, Columns::for_lists(["Code", "Rest"]))
        .column_format("code", CellFormat::new().number_format("00000"))
}

fn assert_codes_and_rests(file: &[u8]) {
    #[derive(Comma, FromComma)]
    struct Town<Code> {
        code: Code,
        rest: Decimal,
    }
    let town = &Import::from_bytes(file).unwrap().read(Town::<String>::DEFAULT).unwrap()[0];
    assert_eq!((&*town.code, town.rest), ("01067", Decimal::new(0, 0)));
    assert_eq!(Import::from_bytes(file).unwrap().read(Town::<u32>::DEFAULT).unwrap()[0].code, 1067);
}

#[test]
fn a_number_has_its_leading_zeros_and_no_rest_of_a_subtraction() {
    for backend in spreadsheets() {
        assert_codes_and_rests(&bytes(codes_and_rests(), backend));
    }
    let tiny: Vec<Texts> =
        Import::from_bytes([(1e-12,)].to_xlsx(Columns::for_lists(["A"])).unwrap())
            .unwrap()
            .read(Texts::DEFAULT)
            .unwrap();
    assert_eq!(tiny[0].a, "0.000000000001");
}

#[test]
#[ignore = "needs LibreOffice"]
fn zeros_and_rests_are_read_as_libreoffice_saves_them() {
    for extension in ["xlsx", "xls", "ods"] {
        assert_codes_and_rests(
            &office::saved_as(extension, &[bytes(codes_and_rests(), Xlsx::new())])[0],
        );
    }
}

#[test]
fn a_merge_in_a_large_sheet_is_read_or_refused() {
    #[derive(Debug, Comma, FromComma)]
    struct Note {
        text: String,
        owner: String,
    }
    let note = |index| Note {
        text: "x".repeat(30_000) + &format!("{index}"),
        owner: if index == 0 { "Ann" } else { "" }.into(),
    };
    let file = bytes(Export::new((0..150).map(note), Note::DEFAULT), Xlsx::fast());
    let merge = r#"</sheetData><mergeCells><mergeCell ref="B2:B3"/></mergeCells>"#;
    let left_out = with_replaced(&file, SHEET, "</sheetData>", merge);
    let read = |file: &[u8]| Import::from_bytes(file)?.read(Note::DEFAULT);
    assert_has(&problems(read(&left_out))[0], &["at cell B3", "merged"]);
    let written =
        with_replaced(&left_out, SHEET, "x1</t></is></c>", r#"x1</t></is></c><c r="B3"/>"#);
    assert_eq!(read(&written).unwrap()[1].owner, "Ann");
}

#[test]
fn a_cell_format_in_alternate_content_counts_once() {
    let file = bytes(Export::new([(day(2023, 3, 15),)], Columns::for_lists(["A"])), Xlsx::new());
    let styles = part(&file, "xl/styles.xml");
    let start = styles.find("<cellXfs").unwrap();
    let start = start + styles[start..].find("<xf ").unwrap();
    let first = &styles[start..start + styles[start..].find("/>").unwrap() + 2];
    let wrapped = format!(
        r#"{}<mc:AlternateContent xmlns:mc="m"><mc:Choice>{first}</mc:Choice><mc:Fallback>{first}</mc:Fallback></mc:AlternateContent>{}"#,
        &styles[..start],
        &styles[start + first.len()..]
    );
    assert_eq!(rows(with_part(&file, "xl/styles.xml", |_| wrapped.into())), ["2023-03-15"]);
}

#[test]
fn an_ods_cell_is_read_in_its_rarer_forms() {
    let file = bytes(Export::new([("x",)], Columns::for_lists(["A"])), Ods::new());
    let read = |cell: &str| {
        let row = format!(
            "<table:table-row><table:table-cell {cell}</table:table-cell></table:table-row></table:table>"
        );
        rows(with_replaced(&file, "content.xml", "</table:table>", &row)).remove(1)
    };
    let failed = r#"table:formula="of:=1/0" office:value-type="float" office:value="0"><text:p>#DIV/0!</text:p>"#;
    assert_has(&read(failed), &["shows an error"]);
    assert_eq!(
        read(r#"office:value-type="date" office:date-value="2023-03-15T24:00:00">"#),
        "2023-03-16"
    );
    assert_eq!(read(r#"office:value-type="time" office:time-value="P0Y0M0DT2H">"#), "02:00:00");
}

#[test]
fn zero_bytes_at_the_start_or_the_end_are_damage() {
    for file in [[&b"A\nx"[..], &[0; 600]].concat(), [&[0; 600][..], b"A\nx"].concat()] {
        let problems = problems(Import::from_bytes(file).unwrap().read(Texts::DEFAULT));
        assert_has(&problems[0], &["damaged"]);
    }
}

/// LibreOffice 7.4 saved these values, which we typed, as Excel 97.
#[test]
fn an_xls_gives_each_type_of_value() -> Result<()> {
    #[derive(Debug, PartialEq, Comma, FromComma)]
    struct Book {
        name: String,
        copies: i32,
        price: f64,
        published: chrono::NaiveDate,
        in_stock: bool,
    }
    let book = |name: &str, copies, price, published, in_stock| Book {
        name: name.into(),
        copies,
        price,
        published,
        in_stock,
    };
    let expected = [
        book("Emma", 3, 8.5, day(2024, 2, 29), true),
        book("Żółw, \"the\" tortoise", -1, 1234.56, day(1999, 12, 31), false),
    ];
    assert_eq!(Import::from_bytes(case("books.xls"))?.read(Book::DEFAULT)?, expected);
    Ok(())
}
