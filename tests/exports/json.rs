//! The JSON backend, and through it the shape of a record.

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Cell, Columns, Decimal, Formula, IntoColumns, Json, Link, Records};

#[derive(Comma)]
struct Order {
    id: u32,
    #[comma(flatten)]
    customer: Option<Customer>,
    #[comma(expand)]
    lines: Vec<Line>,
    #[comma(expand)]
    tags: Vec<&'static str>,
}

#[derive(Comma)]
struct Customer {
    #[comma(flatten)]
    address: Option<Address>,
}

#[derive(Comma)]
struct Address {
    town: Option<&'static str>,
}

#[derive(Comma)]
struct Line {
    #[comma(expand)]
    sizes: Vec<u8>,
    item: &'static str,
}

fn orders() -> [Order; 3] {
    let lines = vec![Line { sizes: vec![1, 2], item: "a" }, Line { sizes: vec![], item: "b" }];
    let customer = |address| Some(Customer { address });
    [
        Order {
            id: 1,
            customer: customer(Some(Address { town: None })),
            lines,
            tags: vec!["x", "y"],
        },
        Order { id: 2, customer: customer(None), lines: vec![], tags: vec![] },
        Order { id: 3, customer: None, lines: vec![], tags: vec!["z"] },
    ]
}

fn json_lines<T: ?Sized>(export: Export<'_, T, impl Records<T>>) -> Vec<String> {
    text(export, Json::lines()).lines().map(String::from).collect()
}

fn shaped(columns: impl IntoColumns<'static, Order, Record = Order>) -> Vec<String> {
    json_lines(Export::new(orders(), columns))
}

#[test]
fn objects_and_lists_stand_inside_their_one_record() {
    assert_eq!(
        shaped(Order::DEFAULT),
        [
            r#"{"id":1,"customer":{"address":{"town":null}},"lines":[{"sizes":[1,2],"item":"a"},{"sizes":[],"item":"b"}],"tags":["x","y"]}"#,
            r#"{"id":2,"customer":{"address":null},"lines":[],"tags":[]}"#,
            r#"{"id":3,"customer":null,"lines":[],"tags":["z"]}"#,
        ]
    );
}

#[test]
fn columns_are_chosen_added_and_replaced_in_the_tree() -> comma_core::Result<()> {
    assert_eq!(
        shaped(Order::DEFAULT.only(["tags", "lines.item", "id", "lines.sizes"]))[0],
        r#"{"tags":["x","y"],"lines":[{"item":"a","sizes":[1,2]},{"item":"b","sizes":[]}],"id":1}"#
    );
    let columns = Order::DEFAULT.only(["customer.address.town", "lines.item"])?;
    let columns = columns
        .replace("lines.item", |order| order.id)?
        .add("Line count", |order| order.lines.len());
    let found = shaped(columns);
    assert_eq!(
        found[0],
        r#"{"customer":{"address":{"town":null}},"lines":[{"item":1},{"item":1}],"line_count":2}"#
    );
    assert_eq!(found[2], r#"{"customer":null,"lines":[],"line_count":0}"#);
    Ok(())
}

#[test]
fn a_dotted_key_is_an_object_unless_its_start_names_a_value_or_a_list() {
    struct Author {
        name: &'static str,
    }
    #[derive(Comma)]
    #[comma(columns(name, name.len(), author?.name, tags.len(), tags => { expand }))]
    struct Book {
        name: &'static str,
        author: Option<Author>,
        tags: Vec<u8>,
    }
    let book = |author| Book { name: "Emma", author, tags: vec![5] };
    assert_eq!(
        json_lines(Export::new([book(Some(Author { name: "Jane" })), book(None)], Book::DEFAULT)),
        [
            r#"{"name":"Emma","name.len":4,"author":{"name":"Jane"},"tags.len":1,"tags":[5]}"#,
            r#"{"name":"Emma","name.len":4,"author":null,"tags.len":1,"tags":[5]}"#,
        ]
    );
    let map = [[("a.b", "1"), ("a.c", "x")]];
    let columns = Columns::for_maps(["a.b", "a.c"]).detect_types(true);
    assert_eq!(json_lines(Export::new(map, columns)), [r#"{"a":{"b":1,"c":"x"}}"#]);
}

#[test]
fn values_are_typed_and_exact() {
    let moment = day(2024, 1, 2).and_hms_milli_opt(3, 4, 5, 60).unwrap().and_utc();
    for (cell, expected) in [
        (Cell::Integer(i128::MIN), "-170141183460469231731687303715884105728"),
        (Cell::Decimal(Decimal::new(12_345_678_901_234_567_890, 19)), "1.2345678901234567890"),
        (Cell::Float(1e300), "1e300"),
        (Cell::Float32(0.1), "0.1"),
        (Cell::Bool(true), "true"),
        (moment.to_cell(), r#""2024-01-02T03:04:05.060+00:00""#),
        (day(2024, 1, 2).to_cell(), r#""2024-01-02""#),
        (Cell::from(""), r#""""#),
        (Cell::from("=\"\\\n\u{1}é"), r#""=\"\\\n\u0001é""#),
        (Link::new("https://example.com/").to_cell(), r#""https://example.com/""#),
        (Formula::new("=1+1").result(2).to_cell(), "2"),
    ] {
        assert_eq!(json_lines(column([cell])), [format!(r#"{{"value":{expected}}}"#)]);
    }
}

#[test]
fn an_array_is_closed_only_if_all_went_well() {
    assert_eq!(text(column([0; 0]), Json::new()), "[]\n");
    assert_eq!(text(column([1, 2]), Json::new()), "[\n{\"value\":1},\n{\"value\":2}\n]\n");

    let values = || (0..20_000).map(f64::from).chain([f64::NAN]);
    let mut file = Vec::new();
    let error = column(values()).write(Json::new(), &mut file).unwrap_err();
    assert_has(&error.to_string(), &["JSON has no number NaN", "record 20001", "Value"]);
    assert!(file.starts_with(b"[") && !file.contains(&b']'));

    let mut file = Vec::new();
    assert_eq!(column(values()).lossy(true).write(Json::new(), &mut file).unwrap().altered(), 1);
    assert!(file.ends_with(b"{\"value\":null}\n]\n"));
}

#[cfg(feature = "all-tests")]
proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn serde_json_writes_the_same_of_the_same_structs(
        parts in proptest::collection::vec((proptest::option::of("(?s).{0,20}"), proptest::collection::vec(-9..9_i64, 0..3)), 0..4),
    ) {
        #[derive(Comma, serde::Serialize)]
        struct Whole { #[comma(expand)] left: Vec<Part>, #[comma(expand)] right: Vec<Part> }
        #[derive(Clone, Comma, serde::Serialize)]
        struct Part { #[comma(flatten)] label: Option<Label>, #[comma(expand)] numbers: Vec<i64> }
        #[derive(Clone, Comma, serde::Serialize)]
        struct Label { text: String }

        let part = |(text, numbers): (Option<String>, _)| Part { label: text.map(|text| Label { text }), numbers };
        let left = Vec::from_iter(parts.into_iter().map(part));
        let whole = Whole { right: left.iter().rev().cloned().collect(), left };
        let ours = text(Export::new([&whole], Whole::DEFAULT), Json::lines());
        proptest::prop_assert_eq!(ours, serde_json::to_string(&whole).unwrap() + "\n");
    }
}

#[test]
fn an_offset_with_seconds_is_written_in_utc() {
    let zone = chrono::FixedOffset::east_opt(1172).unwrap();
    let json = text(column([chrono::DateTime::UNIX_EPOCH.with_timezone(&zone)]), Json::lines());
    assert_has(&json, &["1970-01-01T00:00:00+00:00"]);
}

#[test]
fn an_item_that_is_none_is_null() {
    #[derive(Comma)]
    struct Stop {
        city: Option<u8>,
    }
    #[derive(Comma)]
    struct Route {
        #[comma(expand)]
        stops: Vec<Option<Stop>>,
    }
    let export =
        || Export::new([Route { stops: vec![None, Some(Stop { city: None })] }], Route::DEFAULT);
    assert_eq!(text(export(), Json::lines()).trim(), r#"{"stops":[null,{"city":null}]}"#);
    assert_has(
        &text(export(), Xml::new().nested(true).indent(0)),
        &["<item/><item><city/></item>"],
    );
}

mod streamed {
    use proptest::collection::vec;
    use proptest::option;
    use proptest::prelude::*;

    use super::*;

    #[derive(Clone, Debug, Comma)]
    struct Leaf {
        #[comma(expand)]
        values: Vec<Option<u8>>,
        last: Option<u8>,
    }

    #[derive(Clone, Debug, Comma)]
    struct Branch {
        #[comma(flatten)]
        leaf: Option<Leaf>,
        #[comma(expand)]
        leaves: Option<Vec<Option<Leaf>>>,
    }

    #[derive(Debug, Comma)]
    struct Root {
        #[comma(expand)]
        branches: Vec<Branch>,
        #[comma(flatten)]
        branch: Option<Branch>,
    }

    fn any_branch() -> impl Strategy<Value = Branch> {
        let leaf = || {
            (vec(any::<Option<u8>>(), 0..3), any::<Option<u8>>())
                .prop_map(|(values, last)| Leaf { values, last })
        };
        (option::of(leaf()), option::of(vec(option::of(leaf()), 0..3)))
            .prop_map(|(leaf, leaves)| Branch { leaf, leaves })
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        /// `detect_types` changes none of these values, but has the record held as a tree.
        #[test]
        fn a_streamed_record_is_the_same_as_a_held_one(branches in vec(any_branch(), 0..3), branch in option::of(any_branch())) {
            let roots = [Root { branches, branch }];
            let held = text(Export::new(&roots, Root::DEFAULT.columns().detect_types(true)), Json::new());
            prop_assert!(serde_json::from_str::<serde_json::Value>(&held).is_ok());
            prop_assert_eq!(text(Export::new(&roots, Root::DEFAULT), Json::new()), held);
        }
    }
}

#[test]
fn any_pick_of_columns_is_streamed_as_it_would_be_written_from_a_tree() {
    #[derive(Comma)]
    struct Order {
        id: u32,
        #[comma(flatten)]
        first: Option<Line>,
        #[comma(expand)]
        lines: Vec<Option<Line>>,
    }
    #[derive(Comma)]
    struct Line {
        item: &'static str,
        #[comma(expand)]
        tags: Vec<u8>,
    }
    let line = |item, tags: &[u8]| Some(Line { item, tags: tags.into() });
    let orders = [
        Order {
            id: 1,
            first: line("a", &[1, 2]),
            lines: vec![line("b", &[]), None, line("c", &[3])],
        },
        Order { id: 2, first: None, lines: Vec::new() },
    ];
    let all = Order::DEFAULT.add_row_number("No");
    let keys = all.keys();
    for number in 0..keys.len().pow(4) {
        let mut picked = Vec::new();
        for key in (0..4).map(|place| &keys[number / keys.len().pow(place) % keys.len()]) {
            if !picked.contains(&key) {
                picked.push(key);
            }
        }
        let columns = all.clone().only(&picked).unwrap();
        // Detecting types changes none of these values, but needs the tree.
        let held = text(Export::new(&orders, columns.clone().detect_types(true)), Json::lines());
        assert_eq!(text(Export::new(&orders, columns), Json::lines()), held, "{picked:?}");
    }
}
