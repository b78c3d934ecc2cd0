use comma_core::prelude::*;

#[derive(Comma)]
struct Book {
    #[comma(flatten, header = "Name")]
    name: String,
    #[comma(skip, style = "brief")]
    price: f64,
}

fn main() {}
