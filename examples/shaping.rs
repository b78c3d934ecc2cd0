//! Shapes exports at run time: picked and translated columns, children, and data with no struct.
//!
//! `cargo run --example shaping [DIR]`

mod support;

use std::collections::BTreeMap;

use comma_core::prelude::*;
use comma_core::{Columns, Notation};

#[derive(Comma)]
#[comma(columns(id, customer, total, paid))]
#[comma(style = "lines", columns(id, customer, items => { expand, prefix = "Item " }))]
struct Order {
    id: u32,
    customer: &'static str,
    total: f64,
    paid: bool,
    items: Vec<Item>,
    custom: BTreeMap<&'static str, &'static str>,
}

#[derive(Comma)]
struct Item {
    name: &'static str,
    quantity: u32,
}

fn main() -> support::Outcome {
    let folder = support::output_folder()?;
    let orders = [
        Order {
            id: 1,
            customer: "Bäckerei Süß",
            total: 1234.5,
            paid: true,
            items: vec![Item { name: "Flour", quantity: 40 }, Item { name: "Yeast", quantity: 2 }],
            custom: BTreeMap::from([("Region", "Süd")]),
        },
        Order {
            id: 2,
            customer: "Café Nord",
            total: 80.0,
            paid: false,
            items: Vec::new(),
            custom: BTreeMap::from([("Tier", "Gold")]),
        },
    ];

    // A German viewer picked three columns, and wants dollars and the custom fields as well.
    let german = BTreeMap::from([("customer", "Kunde"), ("total", "Betrag"), ("paid", "Bezahlt")]);
    let dollars_per_euro = 1.1;
    let columns = Order::DEFAULT
        .only(["customer", "paid", "total"])?
        .map_headers(|key, header| german.get(key).unwrap_or(&header).to_string())
        .add("USD", |order| order.total * dollars_per_euro)
        .spread_map(["Region", "Tier"], |order| &order.custom);
    let path = folder.join("bestellungen.csv");
    let summary = Export::new(&orders, &columns)
        .notation(Notation::new().decimals(2).true_text("ja").false_text("nein"))
        .save_as(Csv::excel().delimiter(b';').decimal_comma(true), &path)?;
    support::report(&path, &summary);

    let path = folder.join("order-lines.xml");
    let xml = Xml::new().root("lines").record("line").attributes(["id"]);
    support::report(&path, &Export::new(&orders, Order::LINES).save_as(xml, &path)?);

    // Text from elsewhere: the dates and amounts become typed cells, and the codes stay text.
    let rows = [["007", "2024-03-01", "19.90"], ["042", "2024-03-02", "5.00"]];
    let columns = Columns::for_lists(["Code", "Day", "Amount"]).detect_types(true);
    let path = folder.join("untyped.xlsx");
    support::report(&path, &Export::new(&rows, columns).save(&path)?);
    Ok(())
}
