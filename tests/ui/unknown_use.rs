use comma_core::prelude::*;

#[derive(Comma)]
#[comma(style = "brief", columns(use breif, name))]
#[comma(style = "audit", columns(use brief))]
struct Book {
    name: String,
}

fn main() {}
