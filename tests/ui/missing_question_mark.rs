use comma_core::prelude::*;

#[derive(Comma)]
#[comma(columns(isbn.number))]
struct Book {
    isbn: Option<Isbn>,
}

struct Isbn {
    number: String,
}

fn main() {}
