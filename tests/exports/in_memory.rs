//! Exports into bytes and strings.

use crate::support::*;
use comma_core::prelude::*;

#[test]
fn bytes_and_text_are_the_whole_file() {
    let file = column(["Café"]).title("Menu").to_bytes(Ods::new()).unwrap();
    assert_eq!(lines(&file, 0), ["Menu", "Value", "Café"]);
    assert_eq!(column(["Café"]).to_text(Csv::excel()).unwrap(), "\u{feff}Value\r\nCafé\r\n");
    assert_has(&column(["Café"]).to_text(Xml::new()).unwrap(), &["<value>Café</value>"]);
}

#[test]
fn a_file_that_is_no_text_gives_no_string() {
    let error = column([1]).to_text(Xlsx::new()).unwrap_err();
    assert_has(&error.to_string(), &["no UTF-8 text", "`to_bytes`"]);
}

#[test]
#[cfg(feature = "all-tests")]
fn utf_16_gives_no_string_though_its_bytes_would_pass() {
    let error = column([1]).to_text(Csv::new().encoding("utf-16le")).unwrap_err();
    assert_has(&error.to_string(), &["utf-16le is no UTF-8 text"]);
    assert_eq!(column([1]).to_text(Csv::new().encoding("ascii")).unwrap(), "Value\n1\n");
}
