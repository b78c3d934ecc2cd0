//! What the XML of a cell means, and that the scanner reads what quick-xml reads.

use proptest::collection::vec;
use proptest::prelude::*;

use super::content::ContentReader;
use super::scanner;
use super::styles::StyleCatalog;
use crate::base::error::Result;
use crate::base::text::charset::Charset;
use crate::reading::text_stream::InPieces;
use crate::reading::value::Calendar;
use crate::reading::xml::XmlReader;
use crate::reading::xml::samples::{any_text, assert_same_for_all_pieces, mostly};
use crate::reading::{Limits, Row};
use crate::values::cell::serial::DateSystem;

fn document(cells: &str) -> String {
    let styles = r#"<number-style name="n"><number min-integer-digits="3"><embedded-text position="1">-</embedded-text></number></number-style><style name="zip" family="table-cell" data-style-name="n"/>"#;
    format!(
        "<d><automatic-styles>{styles}</automatic-styles><body><spreadsheet><table><table-row>{cells}</table-row></table></spreadsheet></body></d>"
    )
}

fn values(file: InPieces<'_>) -> Result<String> {
    let xml = XmlReader::new(file, Charset::Utf8, Limits::default())?;
    let calendar = Calendar { system: DateSystem::From1900, is_exact: false };
    let mut content =
        ContentReader::new(xml, StyleCatalog::default(), calendar, Limits::default())?;
    content.next_sheet()?;
    let mut row = Row::default();
    content.next_row(&mut row)?;
    Ok(format!("{:?}", Vec::from_iter(row.values())))
}

#[test]
fn a_cell_has_its_own_text_and_no_indentation() {
    for (cell, expected) in [
        ("><p>\n a\n <span>b</span>\n</p><p/>", r#"[Text("a b\n")]"#),
        ("><p>a &amp;\nb<s c='2'/>\n c<tab/></p>", r#"[Text("a &\nb  c\t")]"#),
        ("><annotation><p>note</p></annotation><p>a<frame><p>b</p></frame></p>", r#"[Text("a")]"#),
        (" value-type='string' string-value='1'><p>one</p>", r#"[Text("1")]"#),
        (" style-name='zip' value='12'>", r#"[Padded(12.0, "01-2")]"#),
        (" formula='=1'>", "[NoResult]"),
        (" formula='=1'><p/>", r#"[Text("")]"#),
        (
            " value-type='string' string-value='' x:value-type='error'><p>#N/A</p>",
            r##"[Error("#N/A")]"##,
        ),
    ] {
        let xml = document(&format!("<table-cell{cell}</table-cell>"));
        assert_eq!(values(InPieces(xml.as_bytes(), 99)).unwrap(), expected);
    }
}

#[test]
fn the_scanner_takes_what_libreoffice_writes() {
    let cell = r#"<table:table-cell table:style-name="ce1" office:value-type="currency" office:currency="EUR" office:value="2.5" calcext:value-type="currency"><text:p>2,50 €</text:p></table:table-cell>"#;
    assert_eq!(scanner::cell(cell).map(|(_, rest)| rest), Some(""));
}

fn any_cell() -> impl Strategy<Value = String> {
    let usual = &[
        r#" office:value-type="string""#,
        r#" calcext:value-type="error""#,
        r#" office:value-type="float" office:value="7""#,
        r#" office:date-value="2024-03-09""#,
        r#" office:time-value="PT1H""#,
        r#" office:boolean-value="true""#,
        r#" table:style-name="zip""#,
        r#" table:number-columns-repeated="2""#,
    ];
    let rare = &[
        r#" office:value="1&#50;""#,
        r#" office:value=" 1""#,
        r#" office:value="a>'""#,
        " office:value='3'",
        r#" table:number-columns-repeated="x""#,
        r#" table:number-columns-repeated="0""#,
        " ",
    ];
    let content = prop_oneof![
        1 => Just("/>".to_owned()),
        3 => any_text().prop_map(|text| format!("><text:p>{text}</text:p></table:table-cell>")),
    ];
    (vec(mostly(usual, rare), 0..3), content).prop_map(|(attributes, content)| {
        format!("<table:table-cell{}{content}", attributes.concat())
    })
}

proptest! {
    #![proptest_config(crate::base::property::seeded(60))]

    #[test]
    fn both_ways_give_the_same_row(cells in vec(any_cell(), 1..5)) {
        assert_same_for_all_pieces(&document(&cells.concat()), values);
    }
}
