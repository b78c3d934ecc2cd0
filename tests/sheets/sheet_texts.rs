//! The true, false and null texts in sheets.

use crate::support::*;
use calamine::Data;
use comma_core::prelude::*;
use comma_core::{Notation, Total};

#[derive(Comma)]
struct Line {
    #[comma(true_text = "ja", false_text = "nein")]
    paid: bool,
    sent: bool,
    amount: Option<u32>,
}

const LINES: [Line; 2] = [
    Line { paid: true, sent: true, amount: None },
    Line { paid: false, sent: false, amount: Some(4) },
];

fn asked() -> Notation {
    Notation::new().null_text("=n/a").in_sheets(true)
}

#[test]
fn a_sheet_has_the_texts_only_if_asked() {
    for backend in spreadsheets() {
        let export = || Export::new(&LINES, Line::DEFAULT);
        let typed = bytes(export().notation(asked().in_sheets(false)), &backend);
        assert_eq!(cells(&typed, 0)[1], [Data::Bool(true), Data::Bool(true), Data::Empty]);

        let file = bytes(export().notation(asked()).total("amount", Total::Sum), &backend);
        assert_eq!(lines(&file, 0)[1..], ["ja|true|=n/a", "nein|false|4", "Total||4"]);
        assert_eq!(cells(&file, 0)[1][1], Data::Bool(true));

        let one = bytes(export().column_notation("amount", asked()), &backend);
        assert_eq!(lines(&one, 0)[1], "true|true|=n/a");
    }
}

#[test]
fn texts_that_would_mislead_are_refused() {
    let counted =
        Export::new(&LINES, Line::DEFAULT).notation(asked()).total("amount", Total::Count);
    assert_has(&refusal(counted, Xlsx::new()), &["column amount", "would count it"]);
    let same = Export::new(&LINES, Line::DEFAULT).notation(asked().true_text("x").false_text("x"));
    assert_has(&refusal(same, Ods::new()), &["column sent", "both true and false"]);
}

#[test]
fn a_value_that_is_left_out_for_its_total_has_no_null_text() {
    #[derive(Comma)]
    struct Order {
        #[comma(total = "sum")]
        fee: u32,
        #[comma(expand)]
        items: Vec<u32>,
    }
    for backend in spreadsheets() {
        let orders = [Order { fee: 10, items: vec![1, 2] }, Order { fee: 5, items: vec![] }];
        let notation = Notation::new().null_text("nil").in_sheets(true);
        let file = bytes(Export::new(orders, Order::DEFAULT).notation(notation), backend);
        assert_eq!(lines(&file, 0)[1..], ["10|1", "|2", "5|nil", "15|Total"]);
    }
}
