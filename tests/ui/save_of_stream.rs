use comma_core::owning_stream;
use comma_core::prelude::*;

#[derive(Comma)]
struct Book {
    name: String,
}

fn main() {
    let books = owning_stream::<_, Book, _>((), |_| unimplemented!());
    let _ = Export::from_stream(books, Book::DEFAULT).save("books.csv");
}
