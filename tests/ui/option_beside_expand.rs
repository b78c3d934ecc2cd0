// These are warnings. Only the struct `Order` has any.
#![deny(warnings)]

use comma_core::prelude::*;

#[derive(Comma)]
pub struct Item {
    price: f64,
}

#[derive(Comma)]
pub struct Order {
    #[comma(expand, header = "Item", total = "sum")]
    items: Vec<Item>,
}

#[derive(Comma)]
#[comma(columns(weights, items => { expand }, |_| [1, 2] => { expand, header = "Copy" }))]
pub struct Parcel {
    #[comma(expand, header = "Weight", total = "sum")]
    weights: Option<Vec<u32>>,
    #[comma(header = "For other styles")]
    items: Vec<Item>,
}

fn main() {}
