//! A total is the number that a person would get from the records.

mod support;

use comma_core::prelude::*;
use comma_core::{Records, Total, Workbook};
use support::*;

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
        assert_eq!(file[0][8], ["Total", "12", "20", "5", "700", "2"]);
    }
}
