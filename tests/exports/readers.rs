//! What other programs need of a file. `.ci/readers.sh` has them read the files that are left here.

use std::time::Duration;

use crate::support::*;
use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use comma_core::prelude::*;
use comma_core::{
    Backend, Columns, Decimal, Formula, Link, Properties, SharedStrings, Sheet, Theme, Workbook,
};

const SHEET: &str = "xl/worksheets/sheet1.xml";

/// A value of each type. `.ci/readers/judge.py` has the values that it expects for these.
#[derive(Comma)]
struct Sample {
    id: u32,
    text: &'static str,
    spaces: &'static str,
    lines: &'static str,
    digits: &'static str,
    empty: Option<u32>,
    long_integer: i64,
    float: f64,
    decimal: Decimal,
    #[comma(number_format = "#,##0.00 USD")]
    amount: f64,
    flag: bool,
    date: NaiveDate,
    time: NaiveTime,
    date_time: NaiveDateTime,
    duration: Duration,
    link: Link,
    formula: Formula,
}

fn sample(id: u32) -> Sample {
    let moment = day(2024, 3, 9).and_hms_opt(14, 30, 5).unwrap();
    Sample {
        id,
        text: "Zoë & <漢> \"😀\"",
        spaces: " a  b ",
        lines: "one\ntwo",
        digits: "007",
        empty: None,
        long_integer: -123_456_789_012_345,
        float: f64::from(id) / 8.0,
        decimal: Decimal::new(1250, 2),
        amount: 1234.567,
        flag: id.is_multiple_of(2),
        date: moment.date(),
        time: moment.time(),
        date_time: moment,
        duration: Duration::from_secs(5400),
        link: Link::new("https://example.com/").text("Home"),
        formula: Formula::new("=6*7").result(42),
    }
}

/// Gives the file of each case for the judge, under its name.
fn cases(backend: &dyn Backend) -> [(&'static str, Vec<u8>); 6] {
    let export = |count| Export::new((1..=count).map(sample), Sample::DEFAULT);
    let fraction = day(2024, 3, 9).and_hms_milli_opt(14, 30, 5, 250).unwrap();
    let fractions = Export::new([(fraction.time(), fraction)], Columns::for_lists(["A", "B"]));
    // Digits that hardly compress make each part that has them large.
    let noise = String::from_iter((1..4000_u64).map(|n| (n.pow(5) % 99_991).to_string()));
    let properties = Properties::new().comment(noise);
    [
        ("small", bytes(export(3), backend)),
        ("large", bytes(export(1100), backend)),
        ("table", bytes(export(300).table(true).properties(properties), backend)),
        ("groups", bytes(export(300).sheet_per(|sample| (sample.id / 250).to_string()), backend)),
        ("fractions", bytes(fractions, backend)),
        ("days", bytes(column([Duration::from_secs(90_061)]), backend)),
    ]
}

#[test]
fn each_case_is_left_for_the_judge() {
    for (name, backend) in ["new", "fast", "ods"].iter().zip(spreadsheets()) {
        for (case, file) in cases(&*backend) {
            assert!(lines(&file, 0).len() > 1);
            keep(&format!("readers-{name}-{case}.{}", backend.extension()), &file);
        }
    }
}

#[test]
fn xlsx_starts_with_the_parts_that_tell_its_type() {
    let plain = bytes(column([1]), Xlsx::new());
    assert_eq!(part_names(&plain)[..3], ["[Content_Types].xml", "_rels/.rels", SHEET]);
    let table = bytes(column([1]).table(true), Xlsx::new());
    assert_eq!(part_names(&table)[..3], ["_rels/.rels", "xl/theme/theme1.xml", SHEET]);
    // The theme that is written early is the one that the workbook would have had.
    let arial = || column([1]).theme(Theme::new().font("Arial", 9));
    let early = part(&bytes(arial().table(true), Xlsx::new()), "xl/theme/theme1.xml");
    assert_eq!(early, part(&bytes(arial(), Xlsx::new()), "xl/theme/theme1.xml"));
}

#[test]
#[ignore = "needs file"]
fn libmagic_knows_a_workbook_with_a_long_list_of_parts() {
    let mut workbook = Workbook::new();
    for number in 0..200 {
        workbook = workbook.sheet(Sheet::new(number.to_string()));
    }
    let mut file = tempfile::NamedTempFile::new().unwrap();
    workbook.write(Xlsx::new().compression(0), &mut file).unwrap();
    let mut command = std::process::Command::new("file");
    let output = command.args(["--brief", "--mime-type"]).arg(file.path()).output().unwrap();
    assert_eq!(String::from_utf8(output.stdout).unwrap().trim(), Xlsx::new().content_type());
}

#[test]
fn a_sheet_has_its_dimension_if_it_ends_within_the_rows_held_back() {
    let dimension = |file: &[u8]| attributes(file, SHEET, "dimension", "ref");
    assert_eq!(dimension(&bytes(column(0..1000), Xlsx::fast())), ["A1:A1001"]);
    assert!(dimension(&bytes(column(0..5000), Xlsx::new())).is_empty());

    let mut sheet = Sheet::new("Scattered");
    sheet.go_to("D2").unwrap().write(1).unwrap();
    sheet.go_to("B7").unwrap().write(2).unwrap();
    let [file, _] =
        office::both(|| Workbook::new().sheet(sheet.clone()).sheet(Sheet::new("Empty")));
    assert_eq!(dimension(&file), ["B2:D7"]);
    assert_eq!(attributes(&file, "xl/worksheets/sheet2.xml", "dimension", "ref"), ["A1"]);
}

#[test]
fn shared_strings_count_their_cells() {
    for (mode, expected) in [(SharedStrings::Capped, ["4", "3"]), (SharedStrings::None, ["0", "0"])]
    {
        let file = bytes(column(["a", "b", "a"]), Xlsx::new().shared_strings(mode));
        let count = |name| attributes(&file, "xl/sharedStrings.xml", "sst", name).concat();
        assert_eq!([count("count"), count("uniqueCount")], expected);
    }
}

#[test]
fn typed_ods_cells_have_their_text() {
    let file = bytes(Export::new([sample(3)], Sample::DEFAULT), Ods::new());
    let xml = part(&file, "content.xml");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let typed = document.descendants().filter(|node| {
        node.attributes().any(|found| found.name() == "value-type" && found.value() != "string")
    });
    let texts = Vec::from_iter(typed.map(|cell| cell.first_child().unwrap().text().unwrap()));
    assert_eq!(texts[..6], ["3", "-123456789012345", "0.375", "12.5", "1234.567", "FALSE"]);
    assert_eq!(texts[6..], ["2024-03-09", "14:30:05", "2024-03-09T14:30:05", "01:30:00", "42"]);
}

#[test]
fn each_ods_sheet_has_a_master_page() {
    let file = bytes(column([1, 2]).max_rows(2), Ods::new());
    assert_eq!(attributes(&file, "content.xml", "table", "style-name"), ["sheet"; 2]);
    assert_eq!(attributes(&file, "content.xml", "style", "master-page-name"), ["Shrunk"]);
    assert_eq!(attributes(&file, "styles.xml", "master-page", "name"), ["Default", "Shrunk"]);
}
