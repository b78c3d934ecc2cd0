//! Fills a workbook that has a logo, formulas, a table and a chart.
//!
//! `cargo run --example template [DIR]`

mod support;

use chrono::NaiveDate;
use comma_core::Template;
use comma_core::prelude::*;

#[derive(Comma)]
struct Sale {
    day: NaiveDate,
    item: &'static str,
    units: u32,
    price: f64,
}

fn main() -> support::Outcome {
    let path = support::output_folder()?.join("march.xlsx");
    let first = NaiveDate::from_ymd_opt(2026, 3, 2).unwrap_or_default();
    let items = [
        ("Desk", 3, 240.0),
        ("Chair", 12, 95.5),
        ("Lamp", 7, 38.99),
        ("Shelf", 4, 120.0),
        ("Rug", 2, 180.0),
    ];
    let sales = first.iter_weeks().zip(items).map(|(day, (item, units, price))| Sale {
        day,
        item,
        units,
        price,
    });

    // The form's table has two sample rows, a column that multiplies, and a totals row.
    let mut book = Template::from_bytes(include_bytes!("data/form.xlsx"))?;
    book.set("Sales", "Month", "March")?;
    let placed = book.fill("Sales", "A4", Export::new(sales, Sale::DEFAULT).headers(false))?;
    book.save(&path)?;
    support::report(&path, placed.summary());
    Ok(())
}
