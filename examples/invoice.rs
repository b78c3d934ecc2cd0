//! Fills an invoice that has a logo, a line that repeats, tax below it, a chart and a footer.
//!
//! `cargo run --example invoice [DIR]`

mod support;

use chrono::NaiveDate;
use comma_core::Template;
use comma_core::prelude::*;

#[derive(Comma)]
struct Invoice {
    number: &'static str,
    date: NaiveDate,
    tax_rate: f64,
    #[comma(flatten)]
    customer: Customer,
}

#[derive(Comma)]
struct Customer {
    name: &'static str,
    town: &'static str,
}

#[derive(Comma)]
struct Line {
    item: &'static str,
    units: u32,
    price: f64,
}

fn main() -> support::Outcome {
    let path = support::output_folder()?.join("invoice.xlsx");
    let invoice = Invoice {
        number: "2026-041",
        date: "2026-03-02".parse()?,
        tax_rate: 0.19,
        customer: Customer { name: "Sample & Sons", town: "Exampleton" },
    };
    let lines = [
        Line { item: "Desk", units: 3, price: 240.0 },
        Line { item: "Chair", units: 12, price: 95.5 },
        Line { item: "Lamp", units: 7, price: 38.99 },
        Line { item: "Shelf", units: 4, price: 120.0 },
        Line { item: "Rug", units: 2, price: 180.0 },
    ];

    // The template says where things go, with {{number}}, {{lines.item}} and so on.
    let mut book = Template::from_bytes(include_bytes!("data/invoice.xlsx"))?;
    book.bind(&invoice, Invoice::DEFAULT)?;
    let summary = book.bind_rows("lines", Export::new(&lines, Line::DEFAULT))?;
    book.save(&path)?;
    support::report(&path, &summary);
    Ok(())
}
