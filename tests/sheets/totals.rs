//! A total is the number that a person would get from the records.

use std::time::Duration;

use crate::support::*;
use chrono::TimeDelta;
use comma_core::prelude::*;
use comma_core::{Cell, CellFormat, Decimal, Formula, Records, Result, Sheet, Total, Workbook};

#[derive(Comma)]
struct Order {
    id: u32,
    #[comma(total = "sum")]
    shipping: u32,
    #[comma(expand)]
    items: Vec<Item>,
    #[comma(expand, total = "sum")]
    payments: Vec<u32>,
    #[comma(total = "count")]
    note: &'static str,
}

#[derive(Comma)]
struct Item {
    #[comma(total = "sum")]
    price: u32,
    #[comma(expand, total = "sum")]
    fees: Vec<u32>,
}

fn orders() -> Export<'static, Order, impl Records<Order>> {
    let items = vec![Item { price: 10, fees: vec![1, 1] }, Item { price: 10, fees: vec![3] }];
    let orders = [
        Order { id: 1, shipping: 5, items, payments: vec![100, 200], note: "a" },
        Order { id: 2, shipping: 7, items: Vec::new(), payments: vec![400], note: "b" },
    ];
    Export::new(orders, Order::DEFAULT)
}

#[test]
fn a_totalled_value_stands_on_its_first_row_only() {
    for backend in spreadsheets() {
        assert_eq!(
            lines(&bytes(orders(), backend), 0)[1..],
            [
                "1|5|10|1|100|a",
                "1|||1||",
                "1||10|3||",
                "1||||200|",
                "1|||||",
                "1|||||",
                "2|7|||400|b",
                "Total|12|20|5|700|2",
            ]
        );
    }
    assert_eq!(text(orders(), Csv::new()).lines().nth(6), Some("1,5,10,3,200,a"));
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_counts_each_expanded_value_once() {
    for file in office::recalculated(&office::both(|| Workbook::new().export(orders()))) {
        assert_eq!(file[0][8], ["Total", "12", "20", "5", "700", "Count 2"]);
    }
}

fn third() -> Decimal {
    Decimal::new(33_333_333_333_333_333_333_333_333_333, 27)
}

fn owned(values: &[&dyn ToCell]) -> Vec<Cell<'static>> {
    values.iter().map(|value| value.to_cell().into_owned()).collect()
}

/// Values that are no numbers in XLSX or ODS.
fn strays() -> Vec<Cell<'static>> {
    owned(&[
        &TimeDelta::hours(-1),
        &1_000_000_000_000_000_i64,
        &Decimal::new(12_345_678_901_234_565, 1),
        &f64::NAN,
        &day(1500, 1, 1),
        &"12",
        &true,
    ])
}

/// Columns, each with its total and what that shows in a lossy export.
fn cases() -> Vec<(Vec<Cell<'static>>, Total, &'static str)> {
    let nested = Formula::new("=SUBTOTAL(9,A2:A3)").result(5);
    let mut cases = vec![
        (owned(&[&third(), &Decimal::new(1000, 2)]), Total::Sum, "43.3333333333333"),
        (owned(&[&2, &3, &nested]), Total::Sum, "5"),
        (owned(&[&2, &3, &nested]), Total::Count, "2"),
        (owned(&[&2, &3, &nested]), Total::Max, "3"),
        (owned(&[&2, &Formula::new("=A2*2").result(4)]), Total::Average, "3"),
        (owned(&[&Decimal::new(15, 1), &0.04]), Total::Sum, "1.54"),
        (owned(&[&Decimal::new(15, 1), &Decimal::new(4, 2), &1]), Total::Sum, "2.54"),
        (owned(&[&2, &"n/a", &(), &4]), Total::Average, "3"),
        (owned(&[]), Total::Sum, "0"),
        (owned(&[]), Total::Average, ""),
        (owned(&[&()]), Total::Min, ""),
        (owned(&[&"n/a"]), Total::Max, ""),
        (strays(), Total::Count, "7"),
        (strays(), Total::Average, ""),
    ];
    for stray in strays() {
        cases.push((vec![Cell::Integer(2), stray], Total::Sum, "2"));
    }
    cases
}

fn all_cases() -> Workbook<'static> {
    let mut workbook = Workbook::new();
    for (values, total, _) in cases() {
        workbook = workbook.export(column(values).total("value", total).lossy(true).table(true));
    }
    workbook
}

#[test]
fn totals_are_stored_with_the_right_result() {
    for (file, name) in office::both(all_cases).iter().zip(["totals.xlsx", "totals.ods"]) {
        for (sheet, (values, total, shown)) in cases().into_iter().enumerate() {
            let stored = lines(file, sheet).get(values.len().max(1) + 1).cloned();
            assert_eq!(stored.unwrap_or_default(), shown, "{name}: {total:?} of {values:?}");
        }
        keep(name, file);
    }
    let mixed = column(owned(&[&Duration::from_secs(86_400), &-3])).total("value", Total::Sum);
    assert_eq!(lines(&bytes(mixed, Xlsx::new()), 0)[3], "-2");
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_calculates_the_stored_results() {
    let cents = CellFormat::new().number_format("0.00");
    let prices = || column([third(), Decimal::new(1000, 2)]).total("value", Total::Sum);
    let files = office::both(|| all_cases().export(prices().body_format(cents.clone())));
    for file in office::recalculated(&files).iter().chain(&office::opened(&files)) {
        for (sheet, (values, total, shown)) in file.iter().zip(cases()) {
            let row = sheet.get(values.len().max(1) + 1);
            let figure = office::figure(row.map_or("", |row| &row[0]));
            assert_eq!(figure, shown, "{total:?} of {values:?}");
        }
        assert_eq!(file[cases().len()].concat(), ["Value", "33.33", "10.00", "43.33"]);
    }
}

#[test]
fn a_long_fraction_is_rounded_and_counted() {
    for backend in spreadsheets() {
        let export = column([third(), Decimal::new(1000, 2)]).total("value", Total::Sum);
        assert_eq!(export.write(backend, Vec::new()).unwrap().altered(), 1);
    }
}

#[test]
fn a_value_that_a_total_would_leave_out_is_refused_or_counted() {
    for backend in spreadsheets() {
        for stray in strays() {
            let export = || column([&Cell::Integer(2), &stray]).total("value", Total::Sum);
            assert_has(&failure(export(), &backend), &["cell A3, record 2", "would leave it out"]);
            assert_eq!(export().lossy(true).write(&backend, Vec::new()).unwrap().altered(), 1);
        }
    }
}

#[test]
fn a_total_on_a_composed_sheet_knows_the_file_type() -> Result<()> {
    let mut section = Sheet::section();
    section
        .write_export(column([day(1815, 12, 10), day(2000, 1, 1)]).total("value", Total::Min))?;
    let mut sheet = Sheet::new("Born");
    sheet.write_export(column([day(1700, 1, 1)]).total("value", Total::Min).lossy(true))?;
    sheet.write_section(&section)?;

    let mut file = Vec::new();
    Workbook::new().sheet(sheet.clone()).write(Ods::new(), &mut file)?;
    assert_eq!(lines(&file, 0)[6], "1815-12-10");
    let error = Workbook::new().sheet(sheet).write(Xlsx::new(), Vec::new()).unwrap_err();
    assert_has(&error.to_string(), &["cell A5", "would leave it out"]);
    Ok(())
}

#[test]
fn a_table_has_the_formula_of_its_totals_cell() {
    let export = column([Some(1), None]).total("value", Total::Average).table(true).max_rows(3);
    let file = bytes(export, Xlsx::new());
    let formulas = ["SUBTOTAL(101,A2:A2)", r#"IF(SUBTOTAL(102,A2:A2)=0,"",SUBTOTAL(101,A2:A2))"#];
    for (sheet, expected) in formulas.into_iter().enumerate() {
        assert_eq!(formula(&file, sheet, 2, 0), expected);
        let table = part(&file, &format!("xl/tables/table{}.xml", sheet + 1));
        assert_has(&table, &[&format!("<totalsRowFormula>{expected}<")]);
    }
}

#[test]
fn a_replaced_value_counts_for_each_item_and_for_no_empty_list() {
    #[derive(Comma)]
    struct Order {
        id: u32,
        #[comma(expand, total = "sum")]
        items: Vec<Option<u32>>,
    }
    let orders = [Order { id: 1, items: vec![Some(1), None] }, Order { id: 2, items: vec![] }];
    let export = || Export::new(&orders, Order::DEFAULT.replace("items", |_| 7));
    assert_eq!(text(export(), Csv::new()), "Id,Items\n1,7\n1,7\n2,\n");
    assert_eq!(lines(&bytes(export(), Xlsx::new()), 0)[1..], ["1|7", "1|7", "2|", "Total|14"]);
}
