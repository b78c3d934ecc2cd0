use comma_core::prelude::*;

#[derive(Comma)]
struct Book {
    name: String,
}

fn main() {
    let books: Vec<Book> = Vec::new();
    let _ = books.to_ods(Book::DEFAULT);
}
