use comma_core::prelude::*;

#[derive(Comma)]
#[comma(headers = "shouting")]
struct Book {
    #[comma(width = "12")]
    name: String,
    #[comma(total = "median")]
    price: f64,
}

fn main() {}
