//! The default deflater holds the same parts as zlib-rs, in about the same room.

use std::process::Command;

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Backend, CellFormat, Formula, Link, Records, Template, Total};

const ROWS: u32 = 4000;

#[derive(Comma)]
struct Order {
    id: u32,
    customer: String,
    note: Option<String>,
    paid: bool,
    amount: f64,
    due: chrono::NaiveDate,
    page: Option<Link>,
    doubled: Option<Formula>,
}

fn scrambled(number: u32) -> u32 {
    number.wrapping_mul(0x9E37_79B9).rotate_left(15).wrapping_mul(0x85EB_CA6B)
}

fn order(id: u32) -> Order {
    const WORDS: [&str; 8] = ["late", "refund", "<b>", "invoice", "&", "call\n", "café", "order"];
    let random = scrambled(id);
    let words = (0..random % 9).map(|step| WORDS[(random >> (3 * step + 5)) as usize % 8]);
    Order {
        id,
        customer: format!("Customer {}", random % 700),
        note: (!random.is_multiple_of(5)).then(|| Vec::from_iter(words).join(" ")),
        paid: random.is_multiple_of(3),
        amount: f64::from(random % 100_000) / 100.0,
        due: day(2024, random % 12 + 1, random % 28 + 1),
        page: id.is_multiple_of(50).then(|| Link::new(format!("https://example.com/{id}"))),
        doubled: id.is_multiple_of(70).then(|| Formula::new("=2*3").result(6)),
    }
}

fn report() -> Export<'static, Order, impl Records<Order>> {
    Export::new((0..ROWS).map(order), Order::DEFAULT)
        .band_format(CellFormat::new().fill(0xF2F2F2))
        .total("amount", Total::Sum)
}

/// Each backend as it is by default, on three threads, and with zlib-rs.
fn backends() -> [[Box<dyn Backend>; 3]; 3] {
    let xlsx = |xlsx: Xlsx| -> [Box<dyn Backend>; 3] {
        [Box::new(xlsx.clone()), Box::new(xlsx.clone().threads(3)), Box::new(xlsx.compression(2))]
    };
    [
        xlsx(Xlsx::new()),
        xlsx(Xlsx::fast()),
        [
            Box::new(Ods::new()),
            Box::new(Ods::new().threads(3)),
            Box::new(Ods::new().compression(2)),
        ],
    ]
}

fn filled_template() -> Vec<u8> {
    let mut book = Template::from_bytes(include_bytes!("../../examples/data/form.xlsx")).unwrap();
    book.fill("Notes", "A4", report()).unwrap();
    let mut file = Vec::new();
    book.write(&mut file).unwrap();
    file
}

#[test]
fn the_default_has_the_parts_of_level_2_and_about_its_size_on_any_threads() {
    for [usual, on_threads, level_2] in backends() {
        let file = bytes(report(), usual);
        let other = bytes(report(), level_2);
        assert!(file == bytes(report(), on_threads));
        assert!(file != other);
        assert!(file.len() < other.len() * 11 / 10, "{} {}", file.len(), other.len());
        assert_eq!(part_names(&file), part_names(&other));
        for name in part_names(&file) {
            assert!(part_bytes(&file, &name) == part_bytes(&other, &name), "{name}");
        }
    }
}

#[test]
fn a_filled_template_is_packed_as_well_as_an_export() {
    let file = filled_template();
    let inline = Xlsx::new().shared_strings(comma_core::SharedStrings::None).compression(2);
    let export = bytes(report(), inline);
    assert!(file.len() < export.len() * 11 / 10, "{} {}", file.len(), export.len());
    let sheets = part_names(&file).into_iter().filter(|name| name.contains("worksheets/sheet"));
    let xml = String::from_iter(sheets.map(|name| part(&file, &name)));
    assert_eq!(xml.matches("<t>Customer ").count(), ROWS as usize);
}

#[test]
fn rows_that_are_too_wide_for_the_hints_still_shrink() {
    let mut columns = Order::DEFAULT.columns();
    for number in 0..1500 {
        columns = columns.add(format!("Extra {number}"), move |order| {
            scrambled(order.id * 1500 + number) % 1000
        });
    }
    let export = || Export::new((0..10).map(order), &columns);
    for [usual, _, level_2] in backends() {
        let size = bytes(export(), usual).len();
        let other = bytes(export(), level_2).len();
        assert!(size < other * 3 / 2, "{size} {other}");
    }
}

#[test]
fn texts_that_start_alike_are_shared_apart() {
    let texts = Vec::from_iter((1..30).flat_map(|n| ["a".repeat(n), "a".repeat(n) + "b"]));
    let twice = texts.iter().chain(&texts).map(String::as_str);
    let file = bytes(column(twice), Xlsx::new());
    assert!(lines(&file, 0).ends_with(&[texts.clone(), texts].concat()));
}

#[test]
#[ignore = "needs Python"]
fn the_zlib_of_python_inflates_each_kind_of_file() {
    let mut files = Vec::from(backends().map(|[usual, ..]| bytes(report(), usual)));
    files.push(filled_template());
    let script = "import sys, zipfile; sys.exit(zipfile.ZipFile(sys.argv[1]).testzip())";
    for file in files {
        let saved = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&saved, file).unwrap();
        let status = Command::new("python3").args(["-c", script]).arg(saved.path()).status();
        assert!(status.unwrap().success());
    }
}
