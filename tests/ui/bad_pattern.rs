use comma_core::prelude::*;

#[derive(Comma)]
struct Book {
    #[comma(date_pattern = "%Y %H")]
    printed: comma_core::Date,
}

fn main() {}
