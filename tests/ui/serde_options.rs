use comma_core::prelude::*;

#[derive(Comma)]
#[comma(rename_all = "camelCase")]
struct Book {
    #[comma(rename = "Title")]
    name: String,
    #[comma(skip_serializing)]
    cost: u32,
}

#[derive(ToCell)]
#[comma(rename_all = "lowercase")]
enum Stock {
    #[comma(rename = "gone")]
    SoldOut,
}

fn main() {}
