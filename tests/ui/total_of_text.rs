use comma_core::prelude::*;

#[derive(Comma)]
#[comma(columns(.., net => { display, key = "shown" }))]
struct Order {
    #[comma(display, total = "sum")]
    price: f64,
    #[comma(join, total = "max")]
    weights: Vec<u32>,
    #[comma(total = "average")]
    net: f64,
    #[comma(display, total = "count")]
    code: u32,
}

fn main() {}
