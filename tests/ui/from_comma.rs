use comma_core::{FromCell, FromComma, prelude::*};

#[derive(ToCell)]
struct Grams(u32);

#[derive(Comma)]
struct Publisher {
    name: String,
}

#[derive(Comma, FromComma)]
struct Book {
    weight: Grams,
    #[comma(flatten)]
    publisher: Publisher,
}

#[derive(Comma, FromComma)]
#[comma(columns(name.len() => { parse_with = parse }, publisher => { flatten, alias = "House" }))]
struct Paper {
    name: String,
    publisher: Publisher,
}

#[derive(FromCell)]
struct Pair(u8, u8);

fn main() {}
