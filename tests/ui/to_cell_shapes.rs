use comma_core::prelude::*;

#[derive(ToCell)]
enum Format {
    Paper(u8),
}

#[derive(ToCell)]
struct Size(u8, u8);

fn main() {}
