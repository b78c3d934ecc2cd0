use comma_core::prelude::*;

#[derive(Comma)]
enum Format {
    Paper,
}

#[derive(Comma)]
union Bits {
    byte: u8,
}

fn main() {}
