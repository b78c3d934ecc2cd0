//! A subtotal below each group, an outline, and a grand total that counts nothing twice.

use crate::support::office::both;
use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Records, Sheet, Template, Workbook, rust_xlsxwriter};

const SHEET: &str = "xl/worksheets/sheet1.xml";
const LINES: [&str; 7] = [
    "Region|Units|Price|Item",
    "East|2|10|Desk",
    "East|3|20|Desk",
    "East Total|5|15|2",
    "West|4|60|Desk",
    "West Total|4|60|1",
    "Grand Total|9|30|3",
];

#[derive(Comma)]
struct Sale {
    region: &'static str,
    #[comma(total = "sum")]
    units: u32,
    #[comma(total = "average")]
    price: u32,
    #[comma(total = "count")]
    item: &'static str,
}

fn sales(regions: &'static [&str]) -> Export<'static, Sale, impl Records<Sale>> {
    let numbers = [(2, 10), (3, 20), (4, 60)].into_iter().zip(regions);
    let sales = numbers.map(|((units, price), region)| Sale { region, units, price, item: "Desk" });
    Export::new(sales, Sale::DEFAULT).subtotals_per(|sale| sale.region)
}

fn sorted() -> Export<'static, Sale, impl Records<Sale>> {
    sales(&["East", "East", "West"])
}

fn composed() -> Sheet {
    let mut section = Sheet::section();
    section.write_export(sorted().headers(false)).unwrap();
    let mut sheet = Sheet::new("Composed");
    sheet.go_to("B3").unwrap().write_section(&section).unwrap();
    sheet
}

/// The outline level of each row of an ODS file's sheets, as digits.
fn ods_levels(file: &[u8]) -> String {
    let xml = part(file, "content.xml");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let mut levels = String::new();
    for row in document.descendants().filter(|node| node.has_tag_name("table-row")) {
        let groups = row.ancestors().filter(|node| node.has_tag_name("table-row-group"));
        levels += &groups.count().to_string();
    }
    levels
}

#[test]
fn each_group_has_its_subtotal_and_its_place_in_the_outline() {
    let [xlsx, ods] = both(|| Workbook::new().export(sorted()));
    keep("subtotals.xlsx", &xlsx);
    keep("subtotals.ods", &ods);
    assert_eq!(lines(&xlsx, 0), LINES);
    assert_eq!(lines(&ods, 0), LINES);
    // 109 would give 0 once the groups are folded.
    assert_eq!(formula(&xlsx, 0, 3, 1), "SUBTOTAL(9,B2:B3)");
    assert_eq!(formula(&xlsx, 0, 6, 1), "SUBTOTAL(9,B2:B6)");
    assert_eq!(attributes(&xlsx, SHEET, "row", "outlineLevel").concat(), "22121");
    assert_eq!(attributes(&xlsx, SHEET, "sheetFormatPr", "outlineLevelRow"), ["2"]);
    assert!(!part(&xlsx, SHEET).contains("autoFilter"));
    assert_eq!(ods_levels(&ods), "0221210");
    assert_eq!(text(sorted(), Csv::new()).lines().count(), 4);
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_calculates_the_stored_results() {
    let files =
        both(|| Workbook::new().export(sorted()).export(sorted().max_rows(4)).sheet(composed()));
    for (file, sheets) in files.iter().zip(office::recalculated(&files)) {
        assert_eq!(sheets.len(), 5);
        for (index, sheet) in sheets.iter().enumerate() {
            let line = |row: &Vec<String>| {
                Vec::from_iter(row.iter().map(|cell| office::figure(cell))).join("|")
            };
            assert_eq!(Vec::from_iter(sheet.iter().map(line)), lines(file, index));
        }
    }
}

#[test]
fn each_sheet_totals_its_own_records() {
    for file in both(|| Workbook::new().export(sorted().max_rows(4).totals_label("Sum"))) {
        assert_eq!(lines(&file, 1)[1..], ["East|3|20|Desk", "East Sum|3|20|1", "Sum|3|20|1"]);
    }
    // Each sheet may have a group of the same name.
    let by_size = sales(&["East", "West", "East"]).sheet_per(|sale| (sale.units / 4).to_string());
    assert_eq!(lines(&bytes(by_size, Xlsx::new()), 1)[2], "East Total|4|60|1");
    assert_eq!(lines(&bytes(sales(&[]), Xlsx::new()), 0)[2], "Grand Total|0||0");
}

#[test]
fn the_label_goes_where_there_is_room() {
    let sale = Sale { region: "East", units: 2, price: 10, item: "Desk" };
    let export = Export::new([sale], Sale::DEFAULT.only(["item", "region"]));
    let file = bytes(export.subtotals_per(|sale| sale.region), Xlsx::new());
    assert_eq!(lines(&file, 0)[2..], ["1|East Total", "1|Grand Total"]);
}

#[test]
fn a_section_a_template_and_a_worksheet_get_the_outline() {
    let [xlsx, ods] = both(|| Workbook::new().sheet(composed()));
    keep("subtotals-composed.ods", &ods);
    assert_eq!(formula(&xlsx, 0, 4, 2), "SUBTOTAL(9,C3:C4)");
    assert_eq!(ods_levels(&ods), "0221210");

    let mut book = Template::from_bytes(&xlsx).unwrap();
    let error = book.fill("Composed", "K1", sorted()).unwrap_err();
    assert_has(&error.to_string(), &["`subtotals_per`", "`add_sheet`"]);
    book.add_sheet(sorted()).unwrap();
    let mut added = Vec::new();
    book.write(&mut added).unwrap();
    keep("subtotals-template.xlsx", &added);

    let mut workbook = rust_xlsxwriter::Workbook::new();
    sorted().write_to_worksheet(workbook.add_worksheet(), "A1").unwrap();
    let own = workbook.save_to_buffer().unwrap();
    assert_eq!(lines(&own, 0), LINES);
    for (file, sheet) in [(xlsx, SHEET), (added, "xl/worksheets/sheet2.xml"), (own, SHEET)] {
        assert_eq!(attributes(&file, sheet, "row", "outlineLevel").concat(), "22121");
        assert_eq!(attributes(&file, sheet, "sheetFormatPr", "outlineLevelRow"), ["2"]);
    }
}

#[test]
fn what_would_give_wrong_subtotals_is_refused() {
    for backend in spreadsheets() {
        let unsorted = failure(sales(&["East", "West", "East"]), &backend);
        assert_has(&unsorted, &["record 3", "\"East\"", "sort the records"]);
        assert_has(&refusal(sorted().table(true), &backend), &["turn `table` off"]);
        assert_has(&refusal(sorted().subtotals_per(|_| ""), &backend), &["one level"]);
        assert_has(&refusal(sorted().max_rows(3), &backend), &["no room"]);
        assert_has(&refusal(column([1]).subtotals_per(|_| ""), &backend), &["no column has"]);
    }
    let error = composed().go_to("H1").unwrap().write_export(sorted()).unwrap_err();
    assert_has(&error.to_string(), &["row 3 is in the outline"]);
}

#[test]
fn folding_changes_no_total_of_an_export_on_the_same_rows() {
    let plain = || column([1, 2]).total("value", comma_core::Total::Sum).table(true);
    let mut sheet = Sheet::new("Beside");
    sheet.write_export(plain()).unwrap();
    sheet.go_to("C1").unwrap().write_export(sorted()).unwrap();
    sheet.go_to("A10").unwrap().write_export(plain()).unwrap();
    let [xlsx, ods] = both(|| Workbook::new().sheet(sheet.clone()));
    assert_eq!(formula(&xlsx, 0, 3, 0), "SUBTOTAL(9,A2:A3)");
    assert_has(&part(&xlsx, "xl/tables/table1.xml"), &["SUBTOTAL(9,A2:A3)"]);
    assert_has(&formula(&ods, 0, 3, 0), &["SUBTOTAL(9;"]);
    assert_eq!(formula(&xlsx, 0, 12, 0), "SUBTOTAL(109,A11:A12)");
}
