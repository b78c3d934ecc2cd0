// These are warnings. Only `password_hash` and `token` have one.
#![deny(warnings)]

use comma_core::prelude::*;
use serde::Serialize;

#[derive(Comma, Serialize)]
pub struct User {
    #[serde(rename = "skip", skip_serializing_if = "String::is_empty")]
    name: String,
    #[serde(default, skip_serializing)]
    password_hash: String,
    #[serde(skip_serializing)]
    #[comma(skip)]
    pub salt: String,
    #[serde(skip_serializing)]
    #[comma()]
    note: String,
}

#[derive(Comma, Serialize)]
#[comma(columns(..))]
pub struct Login {
    #[serde(skip)]
    token: String,
}

#[derive(Comma, Serialize)]
#[comma(columns(cost))]
pub struct Book {
    #[serde(skip)]
    cost: u32,
    #[serde(skip)]
    pub margin: u32,
}

fn main() {}
