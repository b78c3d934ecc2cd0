//! The CSV preset for programs, lines that are no records, and ragged lists.

use crate::support::*;
use chrono::{DateTime, FixedOffset};
use comma_core::prelude::*;
use comma_core::{Columns, Guard, Notation, QuoteStyle};

#[derive(Comma)]
struct Call {
    #[comma(header = "Number")]
    phone: &'static str,
    made_at: DateTime<FixedOffset>,
}

fn calls(offset: i32) -> [Call; 2] {
    let moment = DateTime::from_timestamp(86_400, 5_000_000).unwrap();
    let made_at = moment.with_timezone(&FixedOffset::east_opt(offset).unwrap());
    [Call { phone: "+86 10 5555", made_at }, Call { phone: "=1", made_at }]
}

#[test]
fn programs_read_back_what_the_records_held() {
    // The last offset has seconds, which RFC 3339 lacks.
    for offset in [0, -12_600, 21_208] {
        for backend in [Csv::for_programs(), Csv::for_programs().quote_style(QuoteStyle::Always)] {
            let file = bytes(Export::new(calls(offset), Call::DEFAULT), backend);
            let mut reader = csv::Reader::from_reader(&file[..]);
            assert_eq!(reader.headers().unwrap(), vec!["phone", "made_at"]);
            let rows = Vec::from_iter(reader.records().map(Result::unwrap));
            assert_eq!(rows.len(), 2);
            for (row, call) in rows.iter().zip(calls(offset)) {
                assert_eq!(&row[0], call.phone);
                assert_eq!(&row[1][10..11], "T");
                assert_eq!(DateTime::parse_from_rfc3339(&row[1]).unwrap(), call.made_at);
            }
        }
    }
}

#[test]
fn what_is_set_goes_before_the_preset() {
    let export = Export::new(calls(0), Call::DEFAULT)
        .guard(Guard::Apostrophe)
        .notation(Notation::new().date_time_pattern("%Y"));
    assert_eq!(text(export, Csv::for_programs()), "phone,made_at\n'+86 10 5555,1970\n'=1,1970\n");
}

#[test]
fn the_preset_appends_under_its_own_header() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for _ in 0..2 {
        column(["=1"]).append(Csv::for_programs(), file.path()).unwrap();
    }
    assert_eq!(std::fs::read_to_string(file.path()).unwrap(), "value\n=1\n=1\n");
}

#[test]
fn lines_of_any_width_stand_above_and_below() {
    let csv = Csv::excel()
        .delimiter(b';')
        .decimal_comma(true)
        .line_above(("Account", "a;b", "=1", day(2026, 3, 1)))
        .line_above([""; 0])
        .line_below(("Sum", 2.5))
        .line_below([""]);
    let export = column([2.5]).notation(Notation::new().date_pattern("%d.%m."));
    let mut file = Vec::new();
    assert_eq!(export.write(csv, &mut file).unwrap().guarded(), 1);
    let expected = "\u{feff}Account;\"a;b\";'=1;01.03.\r\n\r\nValue\r\n2,5\r\nSum;2,5\r\n\"\"\r\n";
    assert_eq!(String::from_utf8(file).unwrap(), expected);
}

#[test]
fn whatever_starts_the_file_cannot_mislead() {
    assert_eq!(text(column([1]), Csv::new().line_above(["ID"])), "\"ID\"\nValue\n1\n");
    assert_eq!(
        text(column(["ID"]).headers(false), Csv::new().line_below(["End"])),
        "\"ID\"\nEnd\n"
    );
    let no_records = column([0; 0]).headers(false);
    assert_eq!(text(no_records, Csv::new().line_below(["ID"])), "\"ID\"\n");
}

#[test]
fn a_line_that_cannot_be_written_is_refused_at_once() {
    let unquoted = Csv::new().quote_style(QuoteStyle::Never).line_below(["a,b"]);
    assert_has(&refusal(column([1]), unquoted), &["a line above or below", "the delimiter"]);

    let file = tempfile::NamedTempFile::new().unwrap();
    let error = column([1]).append(Csv::new().line_below(["End"]), file.path()).unwrap_err();
    assert_has(&error.to_string(), &["`line_below`"]);
}

#[test]
fn rows_and_cells_of_any_length_are_those_of_the_csv_crate() {
    // The lengths go past each size at which the encoder empties a buffer or changes its way.
    let mut rows = Vec::new();
    for length in (0..40).chain([1023, 1024, 1025, 9000]) {
        let clean = String::from_iter(('a'..='z').cycle().take(length));
        for width in [1, 2, 9, 400] {
            rows.push(vec![clean.clone(); width]);
            rows.push(vec![format!("{clean}\""), clean.clone(), format!("é{clean}")]);
        }
    }
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for row in &rows {
        writer.write_record(row).unwrap();
    }
    let file = bytes(Export::new(&rows, Columns::for_lists([""; 0]).ragged(true)), Csv::new());
    assert!(file == writer.into_inner().unwrap());

    let numbers = vec![Vec::from_iter(-4000..12_000); 2];
    let line = Vec::from_iter(numbers[0].iter().map(i32::to_string)).join(",") + "\n";
    assert!(numbers.to_comma(Columns::for_lists([""; 0]).ragged(true)).unwrap() == line.repeat(2));
}

#[test]
fn ragged_rows_end_where_their_lists_do() {
    let rows =
        [vec![Some("a")], vec![], vec![Some("a"), None], vec![None, None, Some("=c"), Some("d,")]];
    let columns = Columns::for_lists(["A", "B"]).ragged(true);
    assert_eq!(rows.to_comma(&columns).unwrap(), "A,B\na\n\"\"\na,\n,,'=c,\"d,\"\n");
    let no_headers = Columns::for_lists([""; 0]).ragged(true);
    assert_eq!([vec![1, 2], vec![3]].to_comma(no_headers).unwrap(), "1,2\n3\n");

    let export = Export::new([[1.0, 2.0, 3.0]], Columns::for_lists(["A"]).ragged(true));
    assert_eq!(text(export.notation(Notation::new().decimals(0)), Csv::new()), "A\n1,2,3\n");
}

#[test]
fn a_list_in_a_record_can_be_ragged_if_it_is_last() {
    let shops = [("North", vec![5, 7]), ("South", vec![])];
    let columns = Columns::<(&str, Vec<u32>)>::new()
        .add("Shop", |shop| shop.0)
        .spread_list(["Sales"], |shop| &shop.1)
        .ragged(true);
    assert_eq!(shops.to_comma(&columns).unwrap(), "Shop,Sales\nNorth,5,7\nSouth\n");
    let reversed = columns.only(["sales", "shop"]);
    assert_has(&refusal(Export::new(&shops, reversed), Csv::new()), &["ragged", "the last column"]);
}

#[test]
fn other_file_types_lose_nothing_of_a_ragged_list() {
    let columns = Columns::for_lists(["A", "B"]).ragged(true);
    assert_eq!(lines(&[vec![1]].to_xlsx(&columns).unwrap(), 0), ["A|B", "1|"]);
    let mut sheet = comma_core::Sheet::new("Lists");
    let error = sheet.write_export(Export::new([[1, 2, 3]], &columns)).unwrap_err();
    assert_has(&error.to_string(), &["more than 2 values"]);
    assert_has(&failure(Export::new([[1, 2, 3]], &columns), Xml::new()), &["more than 2 values"]);
}
