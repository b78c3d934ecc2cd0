use comma_core::prelude::*;

#[derive(Comma)]
struct Book {
    #[comma(style = "brief")]
    tags: Vec<String>,
}

fn main() {}
