use comma_core::prelude::*;

#[derive(Comma)]
struct Book {
    name: String,
}

#[derive(Comma)]
struct Author {
    name: String,
}

fn main() {
    let books: Vec<Book> = Vec::new();
    let _ = books.to_comma(Author::DEFAULT);
}
