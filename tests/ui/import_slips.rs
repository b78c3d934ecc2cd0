use comma_core::{FromComma, Import, prelude::*};

struct Secret;

#[derive(Comma, FromComma)]
struct User {
    name: String,
    #[comma(skip)]
    secret: Secret,
    #[comma(other_columns)]
    rest: Vec<String>,
}

#[derive(Comma, FromComma)]
struct Order {
    #[comma(parse_with = count)]
    copies: usize,
}

fn count(text: &str) -> usize {
    text.len()
}

#[derive(Comma, FromComma)]
struct Book {
    #[comma(skip_deserializing)]
    name: String,
    #[comma(default = "EUR")]
    currency: String,
}

#[derive(Comma)]
struct Shelf {
    name: String,
}

fn read(import: Import) {
    let _ = import.read(Shelf::DEFAULT);
}

fn deserialize(import: Import) {
    let _ = import.deserialize::<Order>();
}

fn main() {}
