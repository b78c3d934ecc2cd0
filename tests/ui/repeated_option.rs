use comma_core::prelude::*;

#[derive(Comma)]
struct Book {
    #[comma(header = "Title")]
    #[comma(header = "Name")]
    name: String,
}

fn main() {}
