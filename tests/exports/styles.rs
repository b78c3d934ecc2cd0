//! Declaring styles. Generated code must raise no warning, even for styles that nothing uses.
#![deny(warnings, clippy::pedantic)]

use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use comma_core::ErrorKind;
use comma_core::prelude::*;

#[derive(Comma, serde::Serialize)]
#[serde(rename_all = "camelCase")]
struct User {
    #[comma(style = "brief")]
    #[comma(style = "end-user", style = "unused")]
    first_name: &'static str,
    #[comma(style = "brief", header = "E-mail")]
    #[serde(rename = "mail")]
    email: Option<&'static str>,
    #[comma(skip)]
    password_hash: Vec<u8>,
    #[cfg(any())]
    absent: Missing,
}

fn ada() -> User {
    User { first_name: "Ada", email: None, password_hash: vec![1] }
}

#[test]
fn tags_make_styles_beside_the_default() {
    assert_eq!([ada()].to_comma(User::DEFAULT).unwrap(), "First name,E-mail\nAda,\n");
    assert_eq!([ada()].to_comma(User::END_USER).unwrap(), "First name\nAda\n");
    assert_eq!(User::style_names(), ["default", "brief", "end-user", "unused"]);
    assert_eq!(User::END_USER.name(), "end-user");
}

#[test]
fn records_may_be_behind_pointers() {
    let (expected, user) = ("First name\nAda\n", ada());
    assert_eq!([&user].to_comma("end-user").unwrap(), expected);
    assert_eq!([Rc::new(ada())].to_comma(User::END_USER).unwrap(), expected);
    assert_eq!([Arc::new(ada())][..].to_comma(String::from("end-user")).unwrap(), expected);
    let boxes = vec![Box::new(ada())];
    assert_eq!(crate::support::text(Export::new(&boxes, "end-user"), Csv::new()), expected);
    assert_eq!(crate::support::text(Export::new(boxes, User::END_USER), Csv::new()), expected);
}

#[derive(Comma)]
#[comma(style = "brief", columns(name, publisher.name))]
#[comma(style = "audit", columns(
    use brief,
    pages.len() => "Pages",
    pages.first()?.len(),
    isbn?.number_10,
    excerpt(2, "…"),
    parsed::<u8>(),
    |book| book.price * 2.0 => "Gross price",
    |book| &book.name[1..] => "Rest",
    price => { header = "Net", key = "net", with = |price| -price },
    name => { with = str::to_uppercase },
    "Acme" => "Source",
    -1 => "Sign",
    VAT => "VAT",
    Self::SHELF => "Shelf",
    #[cfg(any())]
    gone,
    _ => "Checked",
))]
#[comma(style = "nested", columns(
    publisher => { flatten = "brief", prefix = "Publisher " },
    previous => { flatten = "brief", prefix = "Previous " },
    previous?.publisher => { flatten },
    |book| &book.publisher => { flatten = "brief", prefix = "Again " },
    name,
))]
#[comma(style = "all", columns(_, ..))]
struct Book {
    name: String,
    price: f64,
    #[comma(skip)]
    pages: Vec<&'static str>,
    #[comma(flatten)]
    publisher: Publisher,
    #[comma(skip)]
    isbn: Option<Isbn>,
    #[comma(skip)]
    previous: Option<Box<Book>>,
}

const VAT: u8 = 20;

impl Book {
    const SHELF: &str = "B";

    fn excerpt(&self, length: usize, end: &str) -> String {
        format!("{}{end}", &self.name[..length])
    }

    fn parsed<T: std::str::FromStr>(&self) -> Option<T> {
        self.name.parse().ok()
    }
}

#[derive(Comma)]
struct Publisher {
    #[comma(style = "brief")]
    name: &'static str,
    city: &'static str,
}

struct Isbn {
    number_10: &'static str,
}

fn book(name: &str) -> Book {
    let publisher = Publisher { name: "Heron", city: "Leeds" };
    Book { name: name.into(), price: 2.5, pages: vec![], publisher, isbn: None, previous: None }
}

#[test]
fn lists_take_paths_methods_closures_and_constants() {
    let full = Book { pages: vec!["abc"], isbn: Some(Isbn { number_10: "007" }), ..book("42") };
    assert_eq!(
        [book("Emma"), full].to_comma(Book::AUDIT).unwrap(),
        "Name,Name,Pages,Len,Number 10,Excerpt,Parsed,Gross price,Rest,Net,Name,Source,Sign,VAT,Shelf,Checked\n\
         Emma,Heron,0,,,Em…,,5.0,mma,-2.5,EMMA,Acme,-1,20,B,\n\
         42,Heron,1,3,007,42…,42,5.0,2,-2.5,42,Acme,-1,20,B,\n"
    );
    assert_eq!(
        Book::AUDIT.keys().join(" "),
        "name publisher.name pages.len pages.first.len isbn.number_10 excerpt parsed gross_price \
         rest net name_2 source sign vat shelf checked"
    );
}

#[test]
fn flatten_gives_one_empty_cell_a_column_for_none() {
    let sequel = Book { previous: Some(Box::new(book("First"))), ..book("Second") };
    assert_eq!(
        [book("First"), sequel].to_comma(Book::NESTED).unwrap(),
        "Publisher Name,Previous Name,Previous Name,Name,City,Again Name,Name\n\
         Heron,,,,,Heron,First\n\
         Heron,First,Heron,Heron,Leeds,Heron,Second\n"
    );
    assert_eq!(Book::NESTED.keys()[2], "previous.publisher.name");
}

#[test]
fn two_dots_stand_for_the_fields_not_skipped() {
    assert_eq!(Book::ALL.headers(), ["", "Name", "Price", "Name", "City"]);
    assert_eq!(
        crate::support::texts(&Book::ALL.row(&book("Emma"))),
        ["", "Emma", "2.5", "Heron", "Leeds"]
    );
}

#[test]
fn a_struct_with_lists_has_no_hidden_default() {
    let error = [book("Emma")].to_comma("default").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownStyle);
    assert_eq!(
        error.to_string(),
        r#"cannot use the style "default": the styles of Book are brief, audit, nested, all"#
    );
}

struct Shown(u8);

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

#[derive(ToCell, PartialEq, Eq, PartialOrd, Ord)]
enum Stock {
    InStock,
    #[comma(label = "Sold out!")]
    SoldOut,
}

#[derive(ToCell)]
struct Grams(u32);

#[derive(ToCell)]
struct Named<T> {
    inner: T,
}

#[test]
fn display_join_and_derived_cells() {
    #[derive(Comma)]
    #[comma(columns(.., one => "Again", list => { with = Vec::len, display }))]
    struct Row {
        #[comma(display, header = "First")]
        one: Shown,
        #[comma(display)]
        maybe: Option<Shown>,
        #[comma(join = "/")]
        states: BTreeSet<Stock>,
        #[comma(join, display)]
        list: Vec<Shown>,
        #[comma(join)]
        none: Option<Vec<u8>>,
        weight: Named<Grams>,
    }
    let row = Row {
        one: Shown(1),
        maybe: None,
        states: [Stock::InStock, Stock::SoldOut].into(),
        list: vec![Shown(2), Shown(3)],
        none: None,
        weight: Named { inner: Grams(5) },
    };
    assert_eq!(Row::DEFAULT.row(&row)[5], comma_core::Cell::Integer(5));
    assert_eq!(
        [row].to_comma(Row::DEFAULT).unwrap(),
        "First,Maybe,States,List,None,Weight,Again,List\n#1,,In stock/Sold out!,\"#2, #3\",,5,#1,2\n"
    );
}

#[test]
fn headers_follow_the_rule_of_the_struct() {
    macro_rules! headers {
        ($($rule:literal)?) => {{
            #[derive(Comma)]
            $(#[comma(headers = $rule)])?
            struct Row {
                id: u8,
                author_id: u8,
                number_10: u8,
                r#type: u8,
                über_größe: u8,
                #[comma(header = "as_given_id")]
                other: u8,
            }
            Row::DEFAULT.headers().join("|")
        }};
    }
    assert_eq!(headers!(), "Id|Author|Number 10|Type|Über größe|as_given_id");
    assert_eq!(headers!("sentence"), "Id|Author id|Number 10|Type|Über größe|as_given_id");
    assert_eq!(headers!("title"), "Id|Author Id|Number 10|Type|Über Größe|as_given_id");
    assert_eq!(headers!("snake"), "id|author_id|number_10|type|über_größe|as_given_id");
    assert_eq!(headers!("lower_camel"), "id|authorId|number10|type|überGröße|as_given_id");
}

#[test]
fn generic_structs_are_bounded_by_what_they_use() {
    struct NoCell;

    #[derive(Comma)]
    struct Wide<'a, A, B: ?Sized, C, D, E, F = NoCell, const N: usize = 2>
    where
        A: Copy,
    {
        plain: Option<A>,
        #[comma(display)]
        shown: &'a B,
        #[comma(join = "+")]
        items: [C; N],
        #[comma(flatten = "brief")]
        inner: Option<D>,
        #[comma(expand)]
        children: &'a [E],
        #[comma(skip)]
        _ignored: F,
    }
    let (shown, children) = (Shown(1), [Publisher { name: "P", city: "Q" }]);
    let rows = [Wide {
        plain: Some(1),
        shown: &shown,
        items: [2, 3],
        inner: Some(ada()),
        children: &children,
        _ignored: NoCell,
    }];
    let csv = "Plain,Shown,Items,First name,E-mail,Name,City\n1,#1,2+3,Ada,,P,Q\n";
    assert_eq!(rows.to_comma(Wide::DEFAULT).unwrap(), csv);
}

#[test]
fn tuple_structs_name_their_fields_by_number() {
    #[derive(Comma)]
    #[comma(columns(1.len() => "Length", .., 7 => "Constant"))]
    struct Pair(#[comma(header = "Count")] u8, &'static str);
    assert_eq!(
        [Pair(4, "ab")].to_comma(Pair::DEFAULT).unwrap(),
        "Length,Count,1,Constant\n2,4,ab,7\n"
    );
}

#[test]
fn generated_code_needs_no_names_of_the_prelude() {
    #[no_implicit_prelude]
    mod bare {
        use ::comma_core as renamed;

        #[derive(renamed::Comma)]
        #[comma(crate = "renamed", columns(row, record?, |row| row.row => "Row", inner => { flatten }))]
        pub struct Outer {
            #[comma(width = 9, total = "sum", decimals = 1, guard = "off", date_pattern = "%Y")]
            pub row: u8,
            pub record: ::core::option::Option<Label>,
            pub inner: Inner,
        }

        #[derive(::comma_core::Comma, ::comma_core::ToCell)]
        pub struct Inner(#[comma(header = "Inner")] pub u8);

        #[derive(renamed::ToCell)]
        #[comma(crate = "renamed")]
        pub enum Label {
            Only,
        }
    }
    let rows = [bare::Outer { row: 1, record: Some(bare::Label::Only), inner: bare::Inner(2) }];
    assert_eq!(rows.to_comma(bare::Outer::DEFAULT).unwrap(), "Row,Record,Row,Inner\n1,Only,1,2\n");
}

#[test]
#[allow(warnings, reason = "tests/ui has the warning")]
fn options_beside_expand_compile_for_structs_and_apply_to_plain_items() {
    #[derive(Comma)]
    struct Item {
        price: u32,
    }
    #[derive(Comma)]
    struct Order<T> {
        #[comma(expand, header = "Item", total = "sum")]
        items: Vec<T>,
        #[comma(expand, header = "Kilos", decimals = 2)]
        weights: Vec<f64>,
    }
    let orders = [Order { items: vec![Item { price: 3 }], weights: vec![0.5] }];
    assert_eq!(orders.to_comma(Order::DEFAULT).unwrap(), "Price,Kilos\n3,0.50\n");
}
