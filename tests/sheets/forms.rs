//! Sheets to fill in: lists, limits, hints, empty rows and protection.

use crate::support::office::both;
use crate::support::*;
use comma_core::prelude::*;
use comma_core::rust_xlsxwriter;
use comma_core::{Choices, Input, Records, Sheet, Template, Total, Workbook};

const SHEET: &str = "xl/worksheets/sheet1.xml";

#[derive(ToCell)]
enum Size {
    Small,
    #[comma(label = "Very large")]
    Large,
}

#[derive(Comma)]
struct Order {
    town: &'static str,
    #[comma(input = Input::list_of::<Size>())]
    size: Size,
    #[comma(number_format = "0.0", input = Input::number(0.5..=9.0).hint("Tea & <milk>"))]
    weight: f64,
    due: Option<chrono::NaiveDate>,
}

fn orders(count: usize) -> Export<'static, Order, impl Records<Order>> {
    let order = |size| Order { town: "Ely", size, weight: 1.0, due: None };
    Export::new([Size::Small, Size::Large].map(order).into_iter().take(count), Order::DEFAULT)
}

fn towns() -> Input {
    Input::list((0..5000).map(|number| format!("Town {number}, UK")))
}

fn form() -> Workbook<'static> {
    let due = Input::date(day(2026, 1, 1)..=day(2026, 12, 31));
    let export = orders(2).input("town", towns()).input("due", due);
    Workbook::new().export(export.empty_rows(3).protect(["town", "weight"]))
}

fn reach(file: &[u8]) -> Vec<String> {
    attributes(file, SHEET, "dataValidation", "sqref")
}

#[track_caller]
fn assert_is_the_form(file: &[u8]) {
    assert_has(
        &part(file, SHEET),
        &[
            "_choices",
            "!$A$1:$A$5000",
            "Small,Very large",
            "<formula1>0.5</formula1><formula2>9</formula2>",
            "<formula1>DATE(2026,1,1)</formula1><formula2>DATE(2026,12,31)</formula2>",
            "Tea &amp; &lt;milk&gt;",
            "Enter a number from 0.5 to 9.",
        ],
    );
    assert_eq!(attributes(file, SHEET, "sheetProtection", "sheet").len(), 1);
    assert_eq!(attributes(file, "xl/workbook.xml", "sheet", "state").last().unwrap(), "hidden");
    let mut ranges = reach(file);
    ranges.sort();
    assert_eq!(ranges, ["A2:A6", "B2:B6", "C2:C6", "D2:D6"]);
    for (cell, is_open) in [("A1", false), ("A2", true), ("B2", false), ("C6", true)] {
        let look = look(file, cell);
        assert_eq!(look.contains("locked=0") || look.contains("locked=false"), is_open, "{cell}");
    }
}

#[test]
fn a_form_has_its_rules_and_a_hidden_sheet_of_choices() {
    assert_eq!(Size::LABELS, ["Small", "Very large"]);
    let [xlsx, ods] = both(form);
    keep("order-form.xlsx", &xlsx);
    keep("order-form.ods", &ods);
    assert_is_the_form(&xlsx);
    for file in [xlsx, ods] {
        let choices = cells(&file, 1);
        assert_eq!(choices.len(), 5000);
        assert_eq!(choices[4999][0].to_string(), "Town 4999, UK");
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_finds_the_same_form_in_ods() {
    let [_, ods] = both(form);
    assert_is_the_form(&office::saved_as("xlsx", &[ods])[0]);
}

#[test]
fn sheets_share_a_long_list_and_leave_its_sheet_the_name() {
    for file in both(|| {
        let mut sheet = Sheet::new("_Choices");
        sheet.input("A1:A3", towns()).unwrap().input("B1", Input::list(["a,b"])).unwrap();
        sheet.protect(["A1:B3"]).unwrap();
        Workbook::new().sheet(sheet).export(orders(1).input("town", towns()))
    }) {
        assert_eq!(
            calamine::Reader::sheet_names(&open(&file)),
            ["_Choices (2)", "Order", "_choices"]
        );
        assert_eq!(cells(&file, 2)[0].len(), 2);
    }
}

#[test]
fn a_blank_form_reaches_its_empty_rows() {
    let file = bytes(orders(0), Xlsx::new());
    assert_eq!(reach(&file), ["B2:B1001", "C2:C1001"]);
    assert_has(&look(&file, "C1001"), &["formatCode=0.0"]);
    assert_has(&look(&file, "C1"), &["horizontal=right"]);
    assert_eq!(lines(&file, 0).len(), 1);
    let ods = part(&bytes(orders(0), Ods::new()), "content.xml");
    assert_eq!(ods.matches("content-validation-name").count(), 2000);

    assert_eq!(reach(&bytes(orders(0).empty_rows(0), Xlsx::new())), ["B2", "C2"]);
    assert_has(&look(&bytes(orders(0).table(true), Xlsx::new()), "C2"), &["formatCode=0.0"]);
    assert_eq!(reach(&bytes(orders(2), Xlsx::new())), ["B2:B3", "C2:C3"]);
}

#[test]
fn empty_rows_count_in_totals_and_end_with_the_sheet() {
    let file = bytes(orders(2).empty_rows(3).total("weight", Total::Sum), Xlsx::new());
    assert_has(&formula(&file, 0, 6, 2), &["C2:C6"]);
    let file = bytes(orders(2).empty_rows(u32::MAX).max_rows(5), Xlsx::new());
    assert_eq!(reach(&file), ["B2:B5", "C2:C5"]);
    let placed = Sheet::new("A").write_export(orders(1).empty_rows(2)).unwrap();
    assert_eq!(placed.column("weight").unwrap().to_string(), "C2:C4");
}

#[test]
fn a_senseless_input_is_refused_before_the_first_byte() {
    for backend in spreadsheets() {
        for (input, why) in [
            (Input::number(2.0..=1.0), "its range is empty"),
            (Input::number(f64::NAN..), "NaN is no number"),
            (Input::whole_number(1..9), "must include its ends"),
            (Input::date("soon"..), "soon is no date"),
            (Input::list([""; 0]), "no choices"),
            (Input::list(vec!["a"; 40_000]), "32,767"),
            (Input::any().hint("x".repeat(256)), "over 255 characters"),
        ] {
            assert_has(&refusal(orders(1).input("town", input), &backend), &[why, "town"]);
        }
        assert_has(&refusal(orders(1).protect(["twon"]), &backend), &["twon"]);
    }
}

#[test]
fn a_template_and_a_worksheet_apply_or_refuse() {
    let mut book = Template::from_bytes(bytes(column(["x"]), Xlsx::new())).unwrap();
    let name = book.sheets()[0].to_string();
    for (export, why) in [
        (orders(1).input("town", towns()), "no hidden sheet"),
        (orders(1).protect([]), "`protect`"),
        (orders(1).empty_rows(1), "`empty_rows`"),
    ] {
        assert_has(&book.fill(&name, "C1", export).unwrap_err().to_string(), &[why]);
    }
    book.fill(&name, "C1", orders(2)).unwrap();
    let mut filled = Vec::new();
    book.write(&mut filled).unwrap();
    assert_eq!(reach(&filled), ["D2:D3", "E2:E3"]);

    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet();
    let error = orders(1).input("town", towns()).write_to_worksheet(sheet, "A1").unwrap_err();
    assert_has(&error.to_string(), &["no hidden sheet"]);
    orders(1).empty_rows(1).protect(["town"]).write_to_worksheet(sheet, "A1").unwrap();
    let own = workbook.save_to_buffer().unwrap();
    assert_eq!(reach(&own), ["B2:B3", "C2:C3"]);
    assert_has(&part(&own, SHEET), &["sheetProtection", "Tea &amp; &lt;milk&gt;"]);
    assert_has(&look(&own, "A3"), &["locked=0"]);
}

#[test]
fn a_blank_form_has_room_for_what_people_type() {
    let form = || {
        let sizes = Input::list(["Small", "Larger than any other that we sell"]);
        orders(0).input("size", sizes).input("due", Input::date(day(2026, 1, 1)..))
    };
    let mut sheet = Sheet::new("Composed");
    sheet.write_export(form().empty_rows(20)).unwrap();
    let [composed, _] = both(|| Workbook::new().sheet(sheet.clone()));
    for file in [bytes(form(), Xlsx::new()), bytes(form().empty_rows(20), Xlsx::new()), composed] {
        let widths = attributes(&file, SHEET, "col", "width");
        assert_eq!(widths.len(), 4);
        for (width, room) in widths.iter().zip([16.0..19.0, 28.0..38.0, 8.0..14.0, 12.0..19.0]) {
            assert!(room.contains(&width.parse::<f64>().unwrap()), "{widths:?}");
        }
        assert_has(&look(&file, "D21"), &["formatCode=yyyy-mm-dd"]);
    }
    let ods = bytes(form().empty_rows(1), Ods::new());
    assert_has(&(part(&ods, "styles.xml") + &part(&ods, "content.xml")), &["number:date-style"]);
}
