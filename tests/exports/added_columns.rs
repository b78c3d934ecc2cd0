//! Columns that are replaced, added with options, numbered, or read through a wrapper.

use std::collections::BTreeMap;

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{AddedColumn, CellFormat, Columns, ErrorKind, Guard, Notation, Total};

#[derive(Comma)]
#[comma(columns(name, price, publisher => { flatten, prefix = "Publisher " }, publisher_id))]
#[comma(style = "tags", columns(name, tags => { expand }))]
#[comma(style = "secret", columns(name, secret()))]
#[comma(style = "letters", columns(name, name.len()))]
struct Book {
    name: &'static str,
    #[comma(header = "Net", decimals = 2, number_format = "0.000", total = "sum")]
    price: f64,
    publisher: Publisher,
    publisher_id: u32,
    tags: Vec<&'static str>,
}

impl Book {
    fn secret(&self) -> u32 {
        panic!("the values of {} were replaced, so they must not be computed", self.name)
    }
}

#[derive(Comma)]
struct Publisher {
    name: &'static str,
    city: &'static str,
}

fn books() -> [Book; 2] {
    let book = |name, price, tags| {
        let publisher = Publisher { name: "Murray", city: "London" };
        Book { name, price, publisher, publisher_id: 4, tags }
    };
    [book("Emma", 8.0, vec!["novel", "old"]), book("Kim", 5.5, vec![])]
}

#[test]
fn a_result_of_columns_serves_as_columns() {
    let public = Book::TAGS.except(["tags"]);
    assert_eq!(books().to_comma(&public).unwrap(), "Name\nEmma\nKim\n");
    assert_eq!(text(Export::new(books(), public), Csv::new()), "Name\nEmma\nKim\n");
    assert_eq!(books().to_comma(Book::style("letters")).unwrap(), "Name,Len\nEmma,4\nKim,3\n");

    let mistyped = Book::TAGS.except(["tgas"]);
    let message = r#"cannot find the column "tgas": the keys are name, tags"#;
    let error = books().to_comma(&mistyped).unwrap_err();
    assert_eq!((error.kind(), error.to_string().as_str()), (ErrorKind::UnknownKey, message));
    assert_eq!(refusal(Export::new(books(), mistyped), Csv::new()), message);
}

#[test]
fn a_prefix_stands_for_its_columns() {
    let without = Book::DEFAULT.except(["publisher"]).unwrap();
    assert_eq!(without.keys(), ["name", "price", "publisher_id"]);
    let chosen = Book::DEFAULT.only(["publisher", "name"]).unwrap();
    assert_eq!(chosen.keys(), ["publisher.name", "publisher.city", "name"]);
    assert_eq!(Book::DEFAULT.except(["publish"]).unwrap_err().kind(), ErrorKind::UnknownKey);
    let twice = Book::DEFAULT.only(["publisher.city", "publisher"]).unwrap_err();
    assert_has(&twice.to_string(), &["publisher.city", "twice"]);

    assert_eq!(Book::LETTERS.except(["name"]).unwrap().keys(), ["name.len"]);
    assert_eq!(Book::LETTERS.except(["name."]).unwrap().keys(), ["name"]);
}

#[test]
fn a_replaced_column_keeps_all_but_its_values() {
    let columns = Book::DEFAULT.replace("price", |book| book.price * 2.0).unwrap();
    assert_eq!(columns.keys(), Book::DEFAULT.keys());
    let columns = columns.except(["publisher"]).unwrap();
    assert_eq!(
        books().to_comma(&columns).unwrap(),
        "Name,Net,Publisher\nEmma,16.00,4\nKim,11.00,4\n"
    );
    let file = books().to_xlsx(&columns).unwrap();
    assert_eq!(lines(&file, 0), ["Name|Net|Publisher", "Emma|16|4", "Kim|11|4", "Total|27|"]);
    assert_has(&look(&file, "B2"), &["0.000"]);

    assert_eq!(Book::DEFAULT.replace("cost", |_| 0).unwrap_err().kind(), ErrorKind::UnknownKey);
}

#[test]
fn any_column_can_be_replaced() {
    let secret = Book::SECRET.replace("secret", |_| "***");
    assert_eq!(books().to_comma(secret).unwrap(), "Name,Secret\nEmma,***\nKim,***\n");
    let items = Book::TAGS.replace("tags", |book| book.tags.len());
    assert_eq!(books().to_comma(items).unwrap(), "Name,Tags\nEmma,2\nEmma,2\nKim,\n");
    let parent = Book::TAGS.replace("name", |book| book.name.to_uppercase());
    assert_eq!(books().to_comma(parent).unwrap(), "Name,Tags\nEMMA,novel\nEMMA,old\nKIM,\n");

    let added = Columns::<Book>::new().add("A", Book::secret).replace("a", |_| 1).unwrap();
    assert_eq!(books().to_comma(added.replace("a", |_| 2)).unwrap(), "A\n2\n2\n");
    let list = Columns::for_lists(["A", "B"]).replace("a", |list| format!("<{}>", list.cell(0)));
    assert_eq!([(1, 2)].to_comma(list).unwrap(), "A,B\n<1>,2\n");
}

#[test]
fn an_added_column_has_its_own_key_and_options() {
    let gross = AddedColumn::new("Brutto")
        .key("price")
        .notation(Notation::new().decimals(1))
        .format(CellFormat::new().bold(true))
        .width(31)
        .total(Total::Max);
    let columns = Book::DEFAULT
        .only(["name"])
        .unwrap()
        .add(gross, |book| book.price * 1.5)
        .add(AddedColumn::new("Phone").guard(Guard::Off), |_| "+1 2");
    assert_eq!(columns.keys(), ["name", "price", "phone"]);
    assert_eq!(
        books().to_comma(&columns).unwrap(),
        "Name,Brutto,Phone\nEmma,12.0,+1 2\nKim,8.3,+1 2\n"
    );
    let file = books().to_xlsx(&columns).unwrap();
    assert_eq!(lines(&file, 0)[3], "Total|12|");
    assert_has(&look(&file, "B2"), &["<b>"]);
    assert!(attributes(&file, "xl/worksheets/sheet1.xml", "col", "width")[1].starts_with("31"));
}

#[test]
fn a_chosen_key_that_is_taken_is_refused() {
    let columns = Book::DEFAULT.add(AddedColumn::new("Title").key("name"), |book| book.name);
    assert_has(
        &refusal(Export::new(books(), &columns), Csv::new()),
        &["key \"name\"", "`replace`"],
    );
    assert_eq!(columns.rows(&books()[0]).unwrap_err().kind(), ErrorKind::InvalidOption);
}

#[test]
fn each_export_numbers_its_rows_from_one() {
    let columns = Book::TAGS.columns().add_row_number(AddedColumn::new("No.").first());
    let csv = books().to_comma(&columns).unwrap();
    assert_eq!(csv, "No.,Name,Tags\n1,Emma,novel\n2,Emma,old\n3,Kim,\n");
    assert_eq!(books().to_comma(&columns).unwrap(), csv);

    let columns = columns.except(["tags"]).unwrap();
    let file = bytes(Export::new(books(), columns).max_rows(2), Ods::new());
    assert_eq!(lines(&file, 1), ["No.|Name", "2|Kim"]);
}

#[test]
fn a_style_reads_through_a_tuple_or_a_wrapper() {
    struct Stocked<'b> {
        book: &'b Book,
        stock: BTreeMap<char, u32>,
    }

    let books = books();
    let pairs = Vec::from_iter(books.iter().zip([3, 9]));
    let columns = Book::TAGS.through(|pair: &(&Book, u32)| pair.0).add("Sold", |pair| pair.1);
    assert_eq!(
        pairs.to_comma(&columns).unwrap(),
        "Name,Tags,Sold\nEmma,novel,3\nEmma,old,3\nKim,,9\n"
    );
    let summary = Export::new(&pairs, columns).write(Xlsx::new(), Vec::new()).unwrap();
    assert_eq!(summary.sheets(), ["Book"]);

    let stocked = [Stocked { book: &books[1], stock: BTreeMap::from([('A', 1)]) }];
    let columns = Book::DEFAULT
        .only(["price", "name"])
        .unwrap()
        .add("Letters", |book| book.name.len())
        .spread_list(["Tag"], |book| &book.tags)
        .through(|stocked: &Stocked| stocked.book)
        .spread_map(['A'], |stocked| &stocked.stock);
    assert_eq!(stocked.to_comma(columns).unwrap(), "Net,Name,Letters,Tag,A\n5.50,Kim,3,,1\n");
}
