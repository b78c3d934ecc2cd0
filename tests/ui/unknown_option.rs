use comma_core::prelude::*;

#[derive(Comma)]
struct Book {
    #[comma(heder = "Title", style = "brief")]
    name: String,
}

fn main() {
    let _ = Book::BRIEF.headers();
}
