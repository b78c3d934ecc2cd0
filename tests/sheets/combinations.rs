//! Exports with a seeded choice of features, held against the test's own arithmetic.
#![cfg(feature = "all-tests")]

use crate::support::office::Shown;
use crate::support::reports::{Report, pick};
use crate::support::*;
use calamine::Reader;
use chrono::NaiveDate;
use comma_core::prelude::*;
use comma_core::{
    CellFormat, Formula, Input, Notation, Sheet, SpreadsheetBackend, Total, Workbook,
};
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};

#[derive(Comma)]
struct Order {
    region: String,
    code: String,
    units: u32,
    price: f64,
    sold: Option<NaiveDate>,
    note: Option<String>,
    #[comma(expand)]
    packs: Vec<u32>,
}

/// A report, and the features that an import need not cope with.
#[derive(Debug)]
struct Case {
    report: Report,
    /// The items of each record. There are none if no column is expanded.
    packs: Option<Vec<Vec<u32>>>,
    has_null_text: bool,
    has_highlight: bool,
    is_form: bool,
    is_section: bool,
}

/// What one row of records must have. A number is `None` where an earlier row has it for a total.
struct Expected {
    code: String,
    numbers: Vec<(&'static str, Option<f64>)>,
}

impl Case {
    fn new(random: &mut TestRng) -> Self {
        let mut report = Report::new(random);
        let packs =
            |_| Vec::from_iter((0..random.random_range(1..4)).map(|_| random.random_range(1..9)));
        let packs = Vec::from_iter(report.sales.iter().map(packs));
        let packs = random.random_bool(0.4).then_some(packs);
        let is_section = random.random_bool(0.2);
        // A formula cannot reach a value that stays behind on a full sheet.
        if is_section || (packs.is_some() && report.has_formula) {
            report.max_rows = None;
        }
        report.has_sheet_per_region &= !is_section;
        let functions = [None, Some(Total::Sum), Some(Total::Average), Some(Total::Max)];
        if let Some(total) = pick(random, &functions).filter(|_| report.has_formula) {
            report.totals.push(("cost", total));
        }
        Self {
            report,
            packs,
            has_null_text: random.random_bool(0.3),
            has_highlight: random.random_bool(0.3),
            is_form: random.random_bool(0.3),
            is_section,
        }
    }

    fn file(&self, backend: impl SpreadsheetBackend) -> Vec<u8> {
        let orders = self.report.sales.iter().cloned().enumerate().map(|(index, sale)| Order {
            region: sale.region,
            code: sale.code,
            units: sale.units,
            price: sale.price,
            sold: sale.sold,
            note: sale.note,
            packs: self.packs.as_ref().map_or(Vec::new(), |packs| packs[index].clone()),
        });
        let keys = self.report.keys.iter().chain(self.packs.as_ref().map(|_| &"packs"));
        let mut columns = Order::DEFAULT.only(keys).unwrap();
        if self.report.has_formula && self.packs.is_some() {
            columns = columns.add_formula("Cost", "=[@Units]*[@Packs]");
        } else if self.report.has_formula {
            columns =
                columns.add("Cost", |order| Formula::new("=[@Units]*2").result(order.units * 2));
        }
        let mut export =
            self.report.with_settings(Export::new(orders, columns), |order| &order.region);
        if self.has_null_text {
            export =
                export.column_notation("note", Notation::new().null_text("none").in_sheets(true));
        }
        if self.has_highlight {
            export = export.highlight_rows(r#"[@Code]="k01""#, CellFormat::new().bold(true));
        }
        if self.is_form {
            export = export.input("units", Input::whole_number(1..));
        }
        let book = if self.is_section {
            let mut sheet = Sheet::new("Summary");
            sheet.go_to("C3").unwrap().write_export(export).unwrap();
            Workbook::new().sheet(sheet)
        } else {
            Workbook::new().export(if self.is_form { export.protect(["units"]) } else { export })
        };
        let mut file = Vec::new();
        book.write(backend, &mut file).unwrap_or_else(|error| panic!("{error} in {self:?}"));
        file
    }

    fn expected(&self) -> Vec<Expected> {
        let has_total = |key| self.report.totals.iter().any(|(totalled, _)| *totalled == key);
        let mut rows = Vec::new();
        for (index, sale) in self.report.sales.iter().enumerate() {
            let packs = self.packs.as_ref().map_or(&[2][..], |packs| &packs[index]);
            for (item, &pack) in packs.iter().enumerate() {
                let once =
                    |key, number| (key, Some(number).filter(|_| item == 0 || !has_total(key)));
                let numbers = vec![
                    once("units", sale.units.into()),
                    once("price", sale.price),
                    ("packs", Some(pack.into())),
                    ("cost", Some((sale.units * pack).into())),
                ];
                rows.push(Expected { code: sale.code.clone(), numbers });
            }
        }
        rows
    }

    /// `is_calculated` says that every formula has its result. Otherwise one may have none.
    fn check(&self, sheets: &[Shown], is_calculated: bool) {
        let expected = self.expected();
        let mut next = 0;
        for sheet in sheets {
            let head = sheet.iter().position(|row| row.contains(&"Code".into())).unwrap();
            let column =
                |key: &str| sheet[head].iter().position(|header| header.to_lowercase() == key);
            let assert_number = |row: &[String], key, wanted: Option<f64>| {
                let Some(column) = column(key) else { return };
                let found = row[column].rsplit(' ').next().unwrap().parse::<f64>().ok();
                let is_right = match (found, wanted) {
                    (Some(found), Some(wanted)) => (found - wanted).abs() < 0.0051,
                    (None, Some(_)) => key == "cost" && !is_calculated,
                    (found, None) => found.is_none() && !row[column].starts_with('#'),
                };
                assert!(is_right, "{key} is not {wanted:?} in {row:?} of {sheet:?} for {self:?}");
            };
            let (first_of_sheet, mut first_of_group) = (next, next);
            for row in &sheet[head + 1..] {
                if let Some(label) = row.iter().find(|text| text.ends_with("Total")) {
                    let first =
                        if label == "Grand Total" { first_of_sheet } else { first_of_group };
                    for &(key, total) in &self.report.totals {
                        let all = expected[first..next].iter().flat_map(|row| &row.numbers);
                        let numbers =
                            all.filter(|(own, _)| *own == key).filter_map(|(_, number)| *number);
                        assert_number(row, key, total_of(total, &Vec::from_iter(numbers)));
                    }
                    first_of_group = next;
                } else if row[column("code").unwrap()].starts_with('k') {
                    assert_eq!(row[column("code").unwrap()], expected[next].code, "{self:?}");
                    for &(key, number) in &expected[next].numbers {
                        assert_number(row, key, number);
                    }
                    next += 1;
                } else {
                    assert!(row.iter().all(String::is_empty), "{row:?} is stray in {self:?}");
                }
            }
            let has_totals = sheet.iter().flatten().any(|text| text.ends_with("Total"));
            assert_eq!(has_totals, !self.report.totals.is_empty(), "{self:?}");
        }
        assert_eq!(next, expected.len(), "{self:?}");
    }
}

fn total_of(total: Total, numbers: &[f64]) -> Option<f64> {
    let (sum, count) = (numbers.iter().sum(), numbers.len() as f64);
    match total {
        Total::Sum => Some(sum),
        Total::Count => Some(count),
        Total::Average => (count > 0.0).then_some(sum / count),
        Total::Min => numbers.iter().copied().reduce(f64::min),
        _ => numbers.iter().copied().reduce(f64::max),
    }
}

fn cases(count: usize) -> Vec<Case> {
    let mut random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    Vec::from_iter((0..count).map(|_| Case::new(&mut random)))
}

#[test]
fn every_value_and_stored_total_is_right() {
    for case in cases(300) {
        for file in [case.file(Xlsx::new()), case.file(Ods::new())] {
            let text = |row: &Vec<_>| Vec::from_iter(row.iter().map(calamine::Data::to_string));
            let sheets = (0..open(&file).sheet_names().len()).map(|sheet| cells(&file, sheet));
            case.check(&Vec::from_iter(sheets.map(|rows| rows.iter().map(text).collect())), false);
        }
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_calculates_the_same() {
    let cases = cases(60);
    let files = Vec::from_iter(
        cases.iter().flat_map(|case| [case.file(Xlsx::new()), case.file(Ods::new())]),
    );
    for (index, sheets) in office::recalculated(&files).iter().enumerate() {
        cases[index / 2].check(sheets, true);
    }
}
