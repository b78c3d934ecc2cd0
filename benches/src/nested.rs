//! Times JSON of records that have an object and a list, which the other workloads lack.

use std::io::{BufWriter, Write};
use std::time::Instant;

use comma_core::Json;
use comma_core::prelude::*;
use serde::Serialize;

use crate::writers::Counter;
use crate::{Outcome, ROUNDS};

const RECORDS: u32 = 300_000;

#[derive(Comma, Serialize)]
struct Order {
    id: u32,
    #[comma(flatten)]
    customer: Customer,
    #[comma(expand)]
    lines: Vec<Line>,
}

#[derive(Comma, Serialize)]
struct Customer {
    name: String,
    town: String,
}

#[derive(Comma, Serialize)]
struct Line {
    item: String,
    units: u32,
    price: f64,
}

fn order(id: u32) -> Order {
    let line = |units| Line {
        item: format!("Article {}", id % 977 + units),
        units,
        price: f64::from(id % 9000) / 100.0,
    };
    let customer = Customer { name: format!("Customer {id}"), town: format!("Town {}", id % 50) };
    Order { id, customer, lines: (1..=1 + id % 5).map(line).collect() }
}

pub fn report() -> Outcome {
    let orders = Vec::from_iter((0..RECORDS).map(order));
    let mut theirs = f64::MAX;
    let mut ours = f64::MAX;
    let mut picked = f64::MAX;
    // These are all the columns, so that the peer writes as much.
    let columns =
        Order::DEFAULT.only(["lines.price", "lines.item", "lines.units", "id", "customer"])?;
    for _ in 0..ROUNDS {
        let start = Instant::now();
        let mut out = BufWriter::with_capacity(64 * 1024, Counter::default());
        for order in &orders {
            serde_json::to_writer(&mut out, order)?;
            out.write_all(b"\n")?;
        }
        out.flush()?;
        theirs = theirs.min(start.elapsed().as_secs_f64());

        let start = Instant::now();
        Export::new(&orders, Order::DEFAULT).write(Json::lines(), Counter::default())?;
        ours = ours.min(start.elapsed().as_secs_f64());

        let start = Instant::now();
        Export::new(&orders, &columns).write(Json::lines(), Counter::default())?;
        picked = picked.min(start.elapsed().as_secs_f64());
    }
    println!("\n| nested, {RECORDS} records | ms | speed |\n|---|--:|--:|");
    println!("| serde_json | {:.1} | 1.00 |", theirs * 1e3);
    println!("| Json::lines() | {:.1} | {:.2} |", ours * 1e3, theirs / ours);
    println!("| the same, from picked columns | {:.1} | {:.2} |", picked * 1e3, theirs / picked);
    Ok(())
}
