//! Seeded property tests against other writers and readers.
#![cfg(feature = "all-tests")]

use crate::support::*;
use calamine::Data;
use comma_core::prelude::*;
use comma_core::{Columns, Guard, QuoteStyle, Terminator, rust_xlsxwriter};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

#[derive(Clone, Debug, Comma, serde::Serialize)]
struct Row {
    integer: i64,
    text: String,
    maybe: Option<String>,
    float: f64,
    single: f32,
    flag: bool,
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

/// Any Unicode, with plenty of what needs escaping, in every length that the scan treats apart.
fn any_text() -> impl Strategy<Value = String> {
    let piece = prop_oneof![
        6 => "[a-z]{1,9}",
        2 => any::<char>().prop_map(String::from),
        2 => select(&["\"", ",", ";", "'", "\r", "\n", "\t", " ", "&", "<", "]]>", "_x0041_", "_x0041", "=", "-", "1"][..]).prop_map(String::from),
    ];
    vec(piece, 0..7).prop_map(|pieces| pieces.concat())
}

fn any_row() -> impl Strategy<Value = Row> {
    let integer = (any::<i64>(), 0..64).prop_map(|(bits, shift)| bits >> shift);
    let short = (any::<i64>(), 10..64, 0..7)
        .prop_map(|(bits, shift, places)| (bits >> shift) as f64 / 10_f64.powi(places));
    let float = prop_oneof![any::<u64>().prop_map(f64::from_bits), short];
    let single = any::<u32>().prop_map(f32::from_bits);
    (integer, any_text(), proptest::option::of(any_text()), float, single, any::<bool>()).prop_map(
        |(integer, text, maybe, float, single, flag)| Row {
            integer,
            text,
            maybe,
            float,
            single,
            flag,
        },
    )
}

fn is_xml_text(text: &str) -> bool {
    text.chars().all(|c| matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..))
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn csv_equals_the_csv_crates(
        rows in vec(any_row(), 0..6),
        delimiter in select(&b",,,;\t .1e-\0"[..]),
        quote in select(&b"\"\"'"[..]),
        style in select(&[QuoteStyle::Necessary, QuoteStyle::Necessary, QuoteStyle::Always, QuoteStyle::NonNumeric][..]),
        terminator in select(&[Terminator::CRLF, Terminator::Any(b'\n'), Terminator::Any(b'\r'), Terminator::Any(b'a')][..]),
    ) {
        let mut builder = csv::WriterBuilder::new();
        builder.has_headers(false).delimiter(delimiter).quote(quote).quote_style(style).terminator(terminator);
        let mut oracle = builder.from_writer(Vec::new());
        oracle.write_record(Row::DEFAULT.headers()).unwrap();
        rows.iter().for_each(|row| oracle.serialize(row).unwrap());
        let expected = String::from_utf8(oracle.into_inner().unwrap()).unwrap();

        let csv = Csv::new().delimiter(delimiter).quote(quote).quote_style(style).terminator(terminator);
        prop_assert_eq!(&text(Export::new(&rows, Row::DEFAULT).guard(Guard::Off), &csv), &expected);
        let mut own = builder.from_writer(Vec::new());
        Export::new(&rows, Row::DEFAULT).guard(Guard::Off).write_to_csv_writer(&mut own).unwrap();
        prop_assert_eq!(own.get_ref(), expected.as_bytes());
    }

    #[test]
    fn dates_agree_with_chrono(seconds in -8_000_000_000_000_i64..8_000_000_000_000) {
        let moment = chrono::DateTime::from_timestamp(seconds, 0).unwrap();
        prop_assert_eq!(std::time::SystemTime::from(moment).to_cell().into_owned(), moment.to_cell());
        prop_assert_eq!(moment.naive_utc().to_cell().to_string(), moment.naive_utc().to_string());
    }

    #[test]
    fn xml_is_well_formed_and_reads_back(values in vec(any_text(), 3), keys in vec(any_text(), 3), indent in 0..3_u8) {
        let keys = [0, 1, 2].map(|index| format!("{}{index}", keys[index]));
        let map = Vec::from_iter(keys.iter().zip(&values));
        let xml = Xml::new().attributes(&keys[..1]).cdata(&keys[1..2]).indent(indent);
        let mut file = Vec::new();
        let outcome = Export::new([map], Columns::for_maps(&keys)).write(xml, &mut file);
        prop_assert_eq!(outcome.is_ok(), values.iter().all(|value| is_xml_text(value)));
        if outcome.is_ok() {
            let document = roxmltree::Document::parse(str::from_utf8(&file).unwrap()).unwrap();
            let record = document.root_element().first_element_child().unwrap();
            let elements = record.children().filter(|node| node.is_element()).map(|node| node.text().unwrap_or(""));
            prop_assert_eq!(Vec::from_iter(record.attributes().map(|found| found.value()).chain(elements)), values);
        }
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn streamed_xlsx_equals_rust_xlsxwriters(rows in vec(any_row(), 0..40)) {
        let mut oracle = rust_xlsxwriter::Workbook::new();
        Export::new(&rows, Row::DEFAULT).write_to_worksheet(oracle.add_worksheet(), "A1").unwrap();
        let expected = cells(&oracle.save_to_buffer().unwrap(), 0);
        for backend in [Xlsx::new(), Xlsx::fast()] {
            prop_assert_eq!(&cells(&bytes(Export::new(&rows, Row::DEFAULT), backend), 0), &expected);
        }
    }

    #[test]
    fn sheets_read_back_what_the_records_held(rows in vec(any_row(), 1..40)) {
        let rows = Vec::from_iter(rows.into_iter().filter(|row| is_xml_text(&row.text)));
        for backend in spreadsheets() {
            let read = cells(&bytes(Export::new(&rows, Row::DEFAULT.except(["maybe"]).unwrap()), backend), 0);
            for (row, cells) in rows.iter().zip(&read[1..]) {
                prop_assert_eq!(cells[0].to_string(), row.integer.to_string());
                prop_assert_eq!(&cells[1].to_string(), &row.text);
                prop_assert!(cells[2] == Data::Float(row.float) || !row.float.is_finite());
            }
        }
    }
}
