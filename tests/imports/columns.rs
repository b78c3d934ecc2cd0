//! Which columns fill which fields.

use std::collections::{BTreeSet, HashSet};
use std::net::Ipv4Addr;

use crate::support::imports::*;
use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Columns, Decimal, ErrorKind, FromCell, FromComma, Import, Problem, Result};

#[derive(Clone, Copy, Debug, PartialEq, ToCell, FromCell)]
enum Stock {
    InStock,
    #[comma(label = "Sold out!")]
    SoldOut,
}

#[derive(Clone, Debug, PartialEq, ToCell, FromCell)]
struct Grams<T>(T);

#[derive(Clone, Debug, PartialEq, Comma, FromComma)]
struct Publisher {
    name: String,
    founded: u16,
}

#[derive(Clone, Debug, PartialEq, Comma, FromComma)]
#[comma(columns(name.len() => "Letters", .., #[cfg(any())] secret, |book| book.weight.0 * 2 => "Twice"))]
#[comma(style = "brief", columns(stock, name, weight, tags))]
#[comma(style = "names", columns(name => "Name"))]
struct Book {
    #[comma(alias = "Title")]
    name: String,
    stock: Stock,
    #[comma(flatten)]
    publisher: Option<Box<Publisher>>,
    weight: Grams<u32>,
    #[comma(join)]
    tags: BTreeSet<String>,
    #[comma(join = "/", display)]
    mirrors: Option<Vec<Ipv4Addr>>,
    #[comma(default = 100, with = money, parse_with = cents)]
    price: i128,
    #[comma(skip)]
    secret: Vec<u8>,
}

fn money(cents: &i128) -> Decimal {
    Decimal::new(*cents, 2)
}

fn cents(money: &Decimal) -> Result<i128, &'static str> {
    let factor = 2_u32.checked_sub(money.scale().into()).ok_or("a price has two decimals")?;
    Ok(money.mantissa().unwrap() * 10_i128.pow(factor))
}

fn books() -> [Book; 2] {
    let emma = Book {
        name: "Emma".into(),
        stock: Stock::SoldOut,
        publisher: Some(Box::new(Publisher { name: "Murray".into(), founded: 1768 })),
        weight: Grams(300),
        tags: ["a,b".into(), "novel".into()].into(),
        mirrors: Some(vec![Ipv4Addr::LOCALHOST; 2]),
        price: 1250,
        secret: Vec::new(),
    };
    let bare = Book {
        publisher: None,
        tags: [].into(),
        mirrors: None,
        stock: Stock::InStock,
        ..emma.clone()
    };
    [emma, bare]
}

#[test]
fn every_shape_of_column_reads_back() -> Result<()> {
    for backend in all_backends() {
        let file = bytes(Export::new(books(), Book::DEFAULT), backend);
        let mut records = Import::from_bytes(file)?.records(Book::DEFAULT)?;
        assert_eq!(records.read()?, books());
        assert!(records.unknown_columns().is_empty());
    }
    Ok(())
}

#[test]
fn a_field_outside_the_style_is_none_or_its_default() -> Result<()> {
    let [emma, _] = books();
    let read: Vec<Book> = Import::from_bytes(books().to_comma(Book::BRIEF)?)?.read("brief")?;
    assert_eq!(read[0], Book { publisher: None, mirrors: None, price: 100, ..emma });
    Ok(())
}

#[test]
fn a_field_with_no_source_refuses_the_columns_before_the_file() -> Result<()> {
    let refusal = |columns: Result<Columns<Book>>| {
        let error = Import::from_bytes(b"PK\x03\x04").unwrap().records(columns).unwrap_err();
        assert_eq!((error.kind(), error.problems().len()), (ErrorKind::InvalidOption, 0));
        error.to_string()
    };
    assert_has(&refusal(Ok(Book::NAMES.columns())), &["`stock` or `weight` or `tags`"]);
    assert_has(&refusal(Book::DEFAULT.except(["publisher.founded"])), &["`publisher.founded`"]);
    assert_has(&refusal(Book::BRIEF.replace("stock", |_| "da")), &["`stock`"]);
    assert_has(&refusal(Ok(Book::BRIEF.through(|book: &Book| book))), &["its own styles"]);

    #[derive(Debug, Comma, FromComma)]
    struct Order(u32, #[comma(expand, default, key = "lines")] Vec<u32>);
    let error = Import::from_bytes("0\n1\n")?.read(Order::DEFAULT).unwrap_err();
    assert_has(&error.to_string(), &["`lines` is expanded"]);
    Ok(())
}

#[test]
fn shaped_columns_read_what_they_write() -> Result<()> {
    let columns = Book::DEFAULT
        .only(["price", "tags", "publisher", "weight", "stock", "name", "mirrors"])?
        .map_headers(|key, _| format!("Spalte {}", key.len() % 3))
        .add("Extra", |_| 1);
    assert_eq!(Import::from_bytes(books().to_xlsx(&columns)?)?.read(&columns)?, books());
    Ok(())
}

#[test]
fn a_generic_struct_is_bounded_by_its_fields() -> Result<()> {
    #[derive(Debug, PartialEq, Comma, FromComma)]
    struct Tagged<T, U, V> {
        #[comma(flatten)]
        inner: T,
        #[comma(join)]
        values: Vec<U>,
        #[comma(skip)]
        cache: V,
    }
    let read: Vec<Tagged<Publisher, f32, u8>> =
        Import::from_bytes("Name,Founded,Values\nM,1768,\"1.234, 2\"\n")?.read("default")?;
    assert_eq!(
        (read[0].inner.founded, &read[0].values[..], read[0].cache),
        (1768, &[1.234, 2.0][..], 0)
    );
    Ok(())
}

#[test]
fn a_row_gives_every_problem_in_the_order_of_the_file() {
    let file = "Price,Weight,Title,Stock,Name,Founded,Tags,Mirrors\n1.5555,,Emma,gone,,,,1.2/x\n";
    let columns = Book::DEFAULT
        .rename("publisher.name", "Name")
        .and_then(|columns| columns.rename("name", "Titel"));
    assert_eq!(
        problems(Import::from_bytes(file).unwrap().read(columns)),
        [
            r#"row 2, column "Price", value "1.5555": a price has two decimals"#,
            r#"row 2, column "Weight": a value is missing"#,
            r#"row 2, column "Stock", value "gone": this is not one of "In stock", "Sold out!""#,
            r#"row 2, column "Mirrors", value "1.2/x": in the item "1.2", invalid IPv4 address syntax"#,
        ]
    );
}

#[test]
fn a_variant_is_found_by_label_or_name_in_any_case() {
    for text in ["Sold out!", " SOLD OUT! ", "SoldOut", "sold_out"] {
        assert_eq!(Stock::from_cell(&text.into()), Ok(Stock::SoldOut));
    }
    assert!(Stock::from_cell(&"In stock-".into()).is_err());
}

#[test]
fn a_missing_or_doubled_column_is_named_with_those_that_were_found() {
    let read = |file| problems(Import::from_bytes(file).unwrap().read(Publisher::DEFAULT));
    assert_eq!(
        read("Publishers\nName;Funded\nMurray;1768\n"),
        [
            r#"row 2, column "Founded": this column is missing; the headers found are "Name", "Funded""#
        ]
    );
    assert_has(&read("Name,Founded,NAME\n")[0], &["\"Name\": two columns have this header"]);
    assert_has(&read("")[0], &["\"Name\", \"Founded\""]);
    assert_eq!(read("a,b\n").len(), 2);
}

#[test]
fn own_checks_report_as_ours_do() -> Result<()> {
    let mut seen = HashSet::new();
    let mut records = Import::from_bytes("Name,FOUNDED\nA,1\nB,x\nA,3000\n")?
        .records(Publisher::DEFAULT)?
        .check(|record| if seen.insert(record.name.clone()) { Ok(()) } else { Err("again") })
        .check_column(
            "founded",
            |record| if record.founded > 2026 { Err("too late") } else { Ok(()) },
        )?;
    assert_eq!(
        problems(records.read())[1..],
        ["row 4: again", r#"row 4, column "FOUNDED", value "3000": too late"#]
    );
    assert_eq!(records.check_column("age", |_| Err("")).unwrap_err().kind(), ErrorKind::UnknownKey);
    Ok(())
}

#[test]
fn the_list_of_problems_is_capped_and_can_be_exported() -> Result<()> {
    let file =
        format!("Name,Founded\nA,=1+\u{1}\nB,{}\n{}", "9".repeat(40_000), "C,x\n".repeat(2000));
    let error = Import::from_bytes(file)?.read(Publisher::DEFAULT).unwrap_err();
    assert_eq!((error.kind(), error.problems().len()), (ErrorKind::Problems, 1001));
    assert!(error.to_string().ends_with(
        "row 1002: there are more problems from here on; only the first 1000 are listed"
    ));
    for backend in spreadsheets() {
        let rows = lines(&bytes(Export::new(error.problems(), Problem::DEFAULT), backend), 0);
        assert_eq!(
            rows[..2],
            ["Sheet|Row|Column|Value|Problem", "|2|Founded|=1+\u{fffd}|this is not a number"]
        );
    }
    Ok(())
}

#[test]
fn an_import_can_move_to_another_thread() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("books.csv");
    Export::new(books(), Book::DEFAULT).save_as(Xlsx::new(), &path)?;
    let mut records = Import::open(&path)?.records(Book::DEFAULT)?;
    assert_eq!(std::thread::spawn(move || records.read()).join().unwrap()?, books());
    assert_eq!(Import::open(folder.path().join("none")).unwrap_err().kind(), ErrorKind::Io);
    Ok(())
}

#[test]
fn a_filled_column_that_is_not_read_is_listed() -> Result<()> {
    #[derive(Debug, Comma, FromComma)]
    struct User {
        name: String,
        #[comma(import = false)]
        is_admin: bool,
    }
    let mut users = Import::from_bytes("Name,Is admin\nAnn,yes\n")?.records(User::DEFAULT)?;
    assert!(!users.read()?[0].is_admin);
    assert_eq!(users.unread_columns(), ["Is admin"]);
    Ok(())
}
