use comma_core::prelude::*;

#[derive(Comma)]
struct Book {
    name: String,
}

fn main() {
    let books: Vec<Result<Book, std::io::Error>> = Vec::new();
    let _ = Export::new(books, Book::DEFAULT);
}
