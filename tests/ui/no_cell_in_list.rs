use comma_core::prelude::*;

#[derive(Comma)]
#[comma(columns(tags.clone()))]
struct Book {
    tags: Vec<String>,
}

fn main() {}
