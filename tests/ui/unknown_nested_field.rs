use comma_core::prelude::*;

#[derive(Comma)]
#[comma(columns(name.size))]
struct Book {
    name: String,
}

fn main() {}
