//! Appending to a CSV file that another program has saved again, or that is damaged.

use std::fs;

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Columns, ErrorKind, ListRecord, Notation, Records, Result};

type Lists<S> = Export<'static, dyn ListRecord, S>;

fn headed(headers: [&str; 2]) -> Lists<impl Records<dyn ListRecord> + use<>> {
    Export::new([("Café; hot", 2.5)], Columns::for_lists(headers))
}

fn coffee() -> Lists<impl Records<dyn ListRecord>> {
    headed(["Item", "Price"])
}

/// The bytes that the export adds to a file. It must leave the `old` ones as they are.
fn try_add(old: &[u8], export: Lists<impl Records<dyn ListRecord>>, csv: Csv) -> Result<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log.csv");
    fs::write(&path, old).unwrap();
    let outcome = export.append(csv, &path);
    let new = fs::read(&path).unwrap();
    let added = new.strip_prefix(old).unwrap();
    assert!(outcome.is_ok() || added.is_empty());
    outcome.map(|_| added.to_vec())
}

fn added(old: &str, export: Lists<impl Records<dyn ListRecord>>) -> String {
    String::from_utf8(try_add(old.as_bytes(), export, Csv::new()).unwrap()).unwrap()
}

fn refused(old: impl AsRef<[u8]>, export: Lists<impl Records<dyn ListRecord>>) -> String {
    try_add(old.as_ref(), export, Csv::new()).unwrap_err().to_string()
}

#[test]
fn the_rows_follow_the_file() {
    for (old, new) in [
        ("Item,Price\r\nTea,1\r\n", "Café; hot,2.5\r\n"),
        ("Item,Price\rTea,1", "\rCafé; hot,2.5\r"),
        ("Item,Price\r\nTea,1\r", "\nCafé; hot,2.5\r\n"),
        ("Item,Price", "\nCafé; hot,2.5\n"),
        ("Item;Price\nTea;1.5\n", "\"Café; hot\";2.5\n"),
        ("Item;Price\nTea;1,5\n", "\"Café; hot\";2,5\n"),
        (",Item,Price,\n0,Tea,1,\n", ",Café; hot,2.5,\n"),
        ("sep=|\r\nItem|Price\r\n", "Café; hot|2.5\r\n"),
        ("\u{feff}\"PRICE\"\t item \r\n", "2.5\tCafé; hot\r\n"),
        ("\nItem,Price\n5\" nail,1\n", "Café; hot,2.5\n"),
    ] {
        assert_eq!(added(old, coffee()), new, "{old:?}");
        assert_eq!(added(old, coffee().headers(false)), new, "{old:?}");
    }
    assert_eq!(added("Tea\t1\r\n", coffee().headers(false)), "Café; hot\t2.5\r\n");
    let german = Csv::excel().delimiter(b';').decimal_comma(true);
    assert_eq!(try_add(b"Item,Price\n", coffee(), german).unwrap(), "Café; hot,2.5\n".as_bytes());
}

#[test]
fn a_terminator_of_ones_own_is_kept() {
    let csv = Csv::new().terminator(comma_core::Terminator::Any(b'~'));
    assert_eq!(try_add(b"Item,Price~a\nb,1", coffee(), csv).unwrap(), "~Café; hot,2.5~".as_bytes());
}

#[test]
fn a_column_that_moves_keeps_its_settings_and_its_name() {
    let export = coffee().column_notation("price", Notation::new().decimals(2));
    assert_eq!(added("Price,Item\n", export), "2.50,Café; hot\n");
    let never = Csv::new().quote_style(comma_core::QuoteStyle::Never);
    assert_eq!(try_add(b"Price;Item\n", coffee(), never).unwrap_err().column(), Some("item"));
}

#[test]
fn headers_that_are_alike_or_guarded_are_matched() {
    assert_eq!(added("A,a\n", headed(["a", "A"])), "2.5,Café; hot\n");
    assert_eq!(added("NAME,Name\n", headed(["Name", "Name"])), "Café; hot,2.5\n");
    assert_eq!(added("+/-,'=x\n", headed(["=x", "+/-"])), "2.5,Café; hot\n");
}

#[test]
fn other_headers_are_refused_and_both_are_shown() {
    let error = refused("Item;Cost\n", coffee());
    assert_has(&error, &[r#"["Item", "Cost"]"#, r#"["Item", "Price"]"#]);
    for old in ["Item\n", "Item,Price,Note\n", "Item,Item\n", "\"Item,Price\"\n"] {
        assert_has(&refused(old, coffee()), &["not this export's header"]);
    }
}

#[test]
fn a_header_is_compared_past_its_line_break() {
    let export = || headed(["Item\nname", "Price"]);
    assert_eq!(added("\"Item\r\nname\",Price\r\n", export()), "Café; hot,2.5\r\n");
    assert_has(&refused("\"Item\nname\",Cost\n", export()), &["Cost", "Price"]);
}

#[test]
fn a_file_that_is_cut_off_inside_quotes_is_refused() {
    let long = format!("Item,Price\nTea,1\n\"{}", "a,1\n".repeat(50_000));
    for old in ["Item,Price\nTea,1\n\"Mi", "Item;Price\nTea;1\nMilk;\"a\"\"\n", &long] {
        for headers in [true, false] {
            let error = try_add(old.as_bytes(), coffee().headers(headers), Csv::new()).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Unreadable);
            assert_has(&error.to_string(), &["cut off", "line 3"]);
        }
    }
}

#[test]
fn a_file_with_no_rows_gets_the_header_and_no_second_mark() {
    let new = try_add("\u{feff}".as_bytes(), coffee(), Csv::excel()).unwrap();
    assert_eq!(new, "Item,Price\r\nCafé; hot,2.5\r\n".as_bytes());
    assert_eq!(added("\n", coffee()), "Item,Price\nCafé; hot,2.5\n");
}

#[test]
fn utf8_is_not_added_to_another_encoding() {
    let late = ["Item,Price\n".as_bytes(), &b"Tea,1\n".repeat(50_000), b"Caf\xE9,2\n"].concat();
    assert_has(&refused(late, coffee()), &["line 50002 is not valid UTF-8", "`Csv::encoding`"]);
    assert_has(&refused(b"Item,Price\nCaf\xC3", coffee()), &["line 2 is not valid UTF-8"]);
    assert_has(&refused(b"a\0,\0b\0\n\0", coffee().headers(false)), &["it is in UTF-16"]);
}

#[test]
#[cfg(feature = "all-tests")]
fn an_encoding_that_is_named_must_be_the_files() {
    let add = |old: &[u8], label| try_add(old, coffee(), Csv::new().encoding(label));
    assert_eq!(add(b"Item,Price\nTh\xE9,1\n", "cp1252").unwrap(), b"Caf\xE9; hot,2.5\n");
    let error = add("Item,Price\nThé,1\n".as_bytes(), "cp1252").unwrap_err();
    assert_has(&error.to_string(), &["it is in UTF-8"]);
    assert_has(&add(b"Item,Price\n", "utf-16le").unwrap_err().to_string(), &["not in UTF-16"]);

    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let old = utf16("\u{feff}Price\tItem\r\n1\t\u{2222}");
    assert_eq!(add(&old, "utf-16le").unwrap(), utf16("\r\n2.5\tCafé; hot\r\n"));
    // These two bytes are a character of UTF-8 too.
    assert!(add(b"Item,Price\n\xC5\xAE,1\n", "gbk").is_ok());
}
