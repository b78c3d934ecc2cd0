use comma_core::prelude::*;

#[derive(Comma)]
struct Book {
    #[comma(flatten = "brief")]
    publisher: Option<Publisher>,
}

#[derive(Comma)]
struct Publisher {
    name: String,
}

fn main() {}
