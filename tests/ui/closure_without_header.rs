use comma_core::prelude::*;

#[derive(Comma)]
#[comma(columns(|book| book.name.len(), name))]
struct Book {
    name: String,
}

fn main() {}
