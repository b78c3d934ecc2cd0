//! Three styles of one struct, with every kind of column.
//!
//! `cargo run --example books [DIR]`

mod support;

use comma_core::prelude::*;

#[derive(Comma)]
#[comma(columns(
    name,
    description,
    pages.len() => "Pages",
    publisher.name,
    isbn?.number_10 => "ISBN-10",
    isbn?.number_13 => "ISBN-13",
    blurb => "Summary",
))]
#[comma(style = "brief", columns(name, description, blurb => "Summary"))]
#[comma(style = "audit", columns(
    use brief,
    shelf_mark(),
    |book| book.price * 1.2 => "Gross",
    price => { header = "Net", number_format = "#,##0.00", width = 12 },
    publisher => { flatten = "brief", prefix = "Publisher " },
    "Acme" => "Source",
    _ => "Checked",
))]
struct Book {
    name: String,
    description: String,
    blurb: String,
    price: f64,
    pages: Vec<String>,
    publisher: Publisher,
    isbn: Option<Isbn>,
}

impl Book {
    fn shelf_mark(&self) -> String {
        self.name.chars().take(3).collect::<String>().to_uppercase()
    }
}

#[derive(Comma)]
struct Publisher {
    #[comma(style = "brief")]
    name: String,
    #[comma(style = "brief")]
    city: String,
}

struct Isbn {
    number_10: String,
    number_13: String,
}

fn main() -> support::Outcome {
    let folder = support::output_folder()?;
    let books = [
        Book {
            name: "Tide Tables".into(),
            description: "A year on the estuary".into(),
            blurb: "Mud, birds and \"weather\".".into(),
            price: 12.5,
            pages: vec!["Spring".into(), "Summer".into(), "Autumn".into()],
            publisher: Publisher { name: "Heron Press".into(), city: "Norwich".into() },
            isbn: Some(Isbn { number_10: "0000000000".into(), number_13: "9780000000002".into() }),
        },
        Book {
            name: "Notes".into(),
            description: "Unpublished".into(),
            blurb: "Two lines,\nno more.".into(),
            price: 1250.0,
            pages: vec!["One".into()],
            publisher: Publisher { name: "The author".into(), city: "Leeds".into() },
            isbn: None,
        },
    ];

    for style in Book::style_names() {
        println!("{style}:\n{}", books.to_comma(*style)?);
    }
    let path = folder.join("books.xlsx");
    support::report(&path, &Export::new(&books, Book::AUDIT).save(&path)?);
    Ok(())
}
