//! Columns shaped at run time, expanded children, and data with no struct.

use std::collections::{BTreeMap, HashMap};
use std::error::Error;

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Cell, Columns, Decimal, ErrorKind};

#[derive(Comma, Default)]
#[comma(columns(id, name, price, secret()))]
#[comma(style = "lines", columns(id, items => { expand, prefix = "Item " }, name))]
#[comma(style = "deep", columns(items => { expand = "deep" }, id))]
#[comma(style = "pairs", columns(tags => { expand, header = "Tag" }, items => { expand }))]
struct Order {
    id: u32,
    name: &'static str,
    price: f64,
    items: Vec<Item>,
    tags: Vec<&'static str>,
    custom: BTreeMap<u32, f64>,
}

impl Order {
    fn secret(&self) -> u32 {
        panic!("the column of order {} was left out, so it must not be computed", self.id)
    }
}

#[derive(Comma)]
#[comma(columns(sku))]
#[comma(style = "deep", columns(parts => { expand }, sku))]
struct Item {
    sku: char,
    parts: Option<Vec<u8>>,
}

fn orders() -> [Order; 2] {
    let items = vec![Item { sku: 'a', parts: Some(vec![1, 2]) }, Item { sku: 'b', parts: None }];
    [
        Order {
            id: 1,
            name: "Tea",
            price: 2.0,
            items,
            tags: vec!["x", "y"],
            custom: [(2024, 0.5)].into(),
        },
        Order { id: 2, name: "Milk", ..Order::default() },
    ]
}

fn public() -> Columns<Order> {
    Order::DEFAULT.except(["secret"]).unwrap()
}

#[test]
fn only_except_rename_and_map_headers() {
    let columns = public().only(["price", "name"]).unwrap().rename("name", "Titel").unwrap();
    assert_eq!(orders().to_comma(&columns).unwrap(), "Price,Titel\n2.0,Tea\n0.0,Milk\n");
    assert_eq!(lines(&orders().to_xlsx(&columns).unwrap(), 0), ["Price|Titel", "2|Tea", "0|Milk"]);
    let columns = columns.map_headers(|key, header| format!("{key}:{}", header.to_uppercase()));
    assert_eq!(columns.headers(), ["price:PRICE", "name:TITEL"]);
    assert_eq!(columns.keys(), ["price", "name"]);
}

#[test]
fn a_bad_choice_lists_the_valid_keys() {
    let error = public().only(["secret"]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownKey);
    assert_eq!(
        error.to_string(),
        r#"cannot find the column "secret": the keys are id, name, price"#
    );
    assert_has(&public().only(["id", "id"]).unwrap_err().to_string(), &["named twice"]);
    assert_has(
        &public().only([""; 0]).unwrap_err().to_string(),
        &["keep at least one of id, name, price"],
    );
    assert_has(
        &refusal(Export::new(orders(), public()).column_width("nmae", 5), Csv::new()),
        &["the keys are"],
    );
    let left_out = Export::new(orders(), public().only(["id"]).unwrap()).column_width("name", 5);
    assert_eq!(text(left_out, Csv::new()), "Id\n1\n2\n");
}

#[test]
fn added_columns_borrow_from_the_record_and_its_surroundings() {
    let (rate, labels) = (1.5, HashMap::from([(1, String::from("first"))]));
    let columns = Order::DEFAULT
        .only(["id"])
        .unwrap()
        .add("In USD", |order| order.price * rate)
        .add("Label", |order| labels.get(&order.id))
        .add_borrowed("Id", |order| order.name.to_cell());
    assert_eq!(columns.keys(), ["id", "in_usd", "label", "id_2"]);
    assert_eq!(
        orders().to_comma(columns).unwrap(),
        "Id,In USD,Label,Id\n1,3.0,first,Tea\n2,0.0,,Milk\n"
    );
}

#[test]
fn a_style_takes_the_common_changes_directly() {
    let suffix = String::from("!");
    assert_eq!(Order::LINES.map_headers(|key, _| key.into()).headers(), Order::LINES.keys());
    assert_eq!(
        orders().to_comma(Order::DEEP.add("Mark", |_| &suffix)).unwrap().lines().last(),
        Some(",,2,!")
    );
}

#[test]
fn a_failing_column_names_its_place_and_keeps_its_error() {
    let columns = Columns::<&str>::new().try_add("Number", |text| text.parse::<u8>());
    let error = ["1", "x"].to_comma(columns).unwrap_err();
    assert_eq!(
        error.to_string(),
        r#"cannot compute the value at record 2, column number ("Number"): invalid digit found in string"#
    );
    assert!(error.source().unwrap().is::<std::num::ParseIntError>());
}

#[test]
fn expand_gives_a_row_for_each_child() {
    assert_eq!(
        orders().to_comma(Order::LINES).unwrap(),
        "Id,Item Sku,Name\n1,a,Tea\n1,b,Tea\n2,,Milk\n"
    );
    assert_eq!(orders().to_comma(Order::DEEP).unwrap(), "Parts,Sku,Id\n1,a,1\n2,a,1\n,b,1\n,,2\n");
    assert_eq!(orders().to_comma(Order::PAIRS).unwrap(), "Tag,Sku\nx,a\ny,a\nx,b\ny,b\n,\n");
    assert_eq!(
        orders().to_comma(Order::LINES.only(["name"]).unwrap()).unwrap(),
        "Name\nTea\nMilk\n"
    );
    let shaped = Order::LINES.only(["items.sku"]).unwrap().add("Price", |order| order.price);
    assert_eq!(shaped.rows(&orders()[0]).unwrap()[1], [Cell::from("b"), Cell::Float(2.0)]);
    assert_eq!(
        Export::new(orders(), Order::LINES).write(Xlsx::new(), Vec::new()).unwrap().records(),
        2
    );
}

#[test]
fn maps_and_lists_spread_over_columns() {
    let id = || Order::DEFAULT.only(["id"]).unwrap();
    let columns = id()
        .spread_map(2023..=2024, |order| &order.custom)
        .spread_list(["A", "B", "C"], |order| &order.tags);
    assert_eq!(orders().to_comma(columns).unwrap(), "Id,2023,2024,A,B,C\n1,,0.5,x,y,\n2,,,,,\n");
    let narrow = id().spread_list(["A"], |order| &order.tags);
    assert_has(
        &orders().to_comma(&narrow).unwrap_err().to_string(),
        &["record 1", "more than 1 values"],
    );
    assert_eq!(orders().to_comma(narrow.ignore_unknown(true)).unwrap(), "Id,A\n1,x\n2,\n");
}

#[test]
fn lists_and_tuples_are_records() {
    let rows = vec![vec![Cell::from("a"), Cell::Integer(1)], vec![Cell::Bool(true)]];
    assert_eq!(
        text(Export::new(&rows, Columns::for_lists(["X", "Y"])), Csv::new()),
        "X,Y\na,1\ntrue,\n"
    );
    assert_eq!(
        [[1, 2]].to_comma(Columns::for_lists(["X", "Y"]).only(["y"]).unwrap()).unwrap(),
        "Y\n2\n"
    );
}

#[test]
fn maps_are_records() {
    let rows = [HashMap::from([("c", 1), ("b", 2)]), HashMap::from([("a", 3)])];
    assert_eq!(rows.to_comma(Columns::for_all_keys(&rows)).unwrap(), "b,c,a\n2,1,\n,,3\n");
    let error = rows.to_comma(Columns::for_maps(["b", "c"])).unwrap_err();
    assert_eq!(error.to_string(), r#"cannot find the column "a" at record 2: the keys are b, c"#);
    assert_eq!(
        rows.to_comma(Columns::for_maps(["b", "a"]).ignore_unknown(true)).unwrap(),
        "b,a\n2,\n,3\n"
    );
    assert_has(
        &[[("a", 1), ("a", 2)]].to_comma(Columns::for_maps(["a"])).unwrap_err().to_string(),
        &["twice"],
    );

    let none = &rows[..0];
    assert_eq!(none.to_comma(Columns::for_all_keys(none)).unwrap(), "");
    keep("no-columns.xlsx", &none.to_xlsx(Columns::for_all_keys(none)).unwrap());
    keep("no-columns.ods", &none.to_ods(Columns::for_all_keys(none)).unwrap());
}

#[test]
#[cfg(feature = "all-tests")]
fn json_objects_are_records() {
    use serde_json::json;
    let rows = [json!({"z": 1, "a": null}), json!({"m": {"k": true}, "z": "x"}), json!(7)];
    assert_eq!(
        rows[..2].to_comma(Columns::for_all_keys(&rows)).unwrap(),
        "z,a,m\n1,,\nx,,\"{\"\"k\"\":true}\"\n"
    );
    assert_has(
        &rows.to_comma(Columns::for_all_keys(&rows)).unwrap_err().to_string(),
        &["record 3", "no JSON object"],
    );
}

#[test]
fn detection_leaves_alone_what_it_would_change() {
    let detected = |text: &'static str| {
        Columns::for_lists([""]).detect_types(true).rows(&[text]).unwrap().remove(0).remove(0)
    };
    assert_eq!(detected("-12"), Cell::Integer(-12));
    assert_eq!(detected("0.50"), Cell::Decimal(Decimal::new(50, 2)));
    assert_eq!(detected("TRUE"), Cell::Bool(true));
    assert_eq!(detected("2024-02-29"), day(2024, 2, 29).to_cell());
    assert_eq!(
        detected("2024-02-29T01:02:03.5Z"),
        day(2024, 2, 29).and_hms_milli_opt(1, 2, 3, 500).unwrap().and_utc().to_cell()
    );
    for text in [
        "007",
        "1234567890123456",
        "+49",
        "1e5",
        "1.",
        ".5",
        "-0",
        " 1",
        "1,000",
        "2023-02-29",
        "2024-1-2",
        "2024-01-02 ",
        "١٢",
    ] {
        assert_eq!(detected(text), Cell::from(text));
    }
}

#[test]
fn a_numbered_key_leaves_a_field_its_own() {
    #[derive(Comma)]
    #[comma(columns(line, line => "Again", line_2))]
    struct Address {
        line: &'static str,
        line_2: &'static str,
    }
    assert_eq!(Address::DEFAULT.keys(), ["line", "line_3", "line_2"]);
    let addresses = [Address { line: "first", line_2: "second" }];
    let chosen = Address::DEFAULT.only(["line_2"]).unwrap();
    assert_eq!(addresses.to_comma(&chosen).unwrap(), "Line 2\nsecond\n");
    assert_eq!(chosen.add("Line", |_| 1).keys(), ["line_2", "line_4"]);
    assert_eq!(Columns::for_lists(["A", "A", "A 2"]).keys(), ["a", "a_3", "a_2"]);
}

#[test]
fn detection_needs_no_seconds_and_loses_no_offset() {
    let rows = [["2050-01-01T12:00"], ["2050-01-01T12:00:00+02:00"], ["2050-01-01 12:00-03:30"]];
    let columns = Columns::for_lists(["At"]).detect_types(true);
    assert_eq!(
        columns.rows(&rows[0]).unwrap(),
        [[day(2050, 1, 1).and_hms_opt(12, 0, 0).to_cell()]]
    );
    for backend in spreadsheets() {
        let file = bytes(Export::new(rows, &columns), backend);
        assert_eq!(lines(&file, 0)[2..], [rows[1][0], rows[2][0]]);
    }
}
