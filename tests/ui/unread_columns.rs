// These are warnings. Only `price`, `stock` and `is_admin` have one.
#![deny(warnings)]

use comma_core::{FromComma, prelude::*};
use serde::Deserialize;

fn money(cents: &Option<u32>) -> Option<String> {
    cents.map(|cents| format!("{cents} ct"))
}

#[derive(Comma, FromComma)]
pub struct Book {
    #[comma(with = money)]
    price: Option<u32>,
    #[comma(default, with = u32::to_string)]
    stock: u32,
    #[comma(with = money, import = false)]
    cost: Option<u32>,
    #[comma(with = money, parse_with = |text: &str| text.parse().map(Some))]
    tax: Option<u32>,
}

#[derive(Comma, FromComma, Deserialize)]
pub struct User {
    #[serde(skip_deserializing)]
    is_admin: bool,
    #[serde(skip_deserializing)]
    #[comma(import = false)]
    id: u32,
    #[serde(skip)]
    #[comma(import = true)]
    note: String,
    #[serde(skip)]
    #[comma(skip)]
    pub salt: String,
}

fn main() {}
