use comma_core::prelude::*;

#[derive(Comma)]
#[comma(style = "brief", columns(name))]
#[comma(style = "brief", columns(name))]
struct Book {
    name: String,
}

fn main() {
    let _ = Book::BRIEF.headers();
}
