use comma_core::prelude::*;

#[derive(Comma)]
struct Book {
    #[comma(flatten)]
    sequel: Option<Box<Book>>,
}

fn main() {}
