//! The scanner reads what quick-xml reads, wherever a piece of the file ends.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::scanner;
use super::sheet::SheetData;
use super::strings::StringTable;
use super::workbook::CellContext;
use crate::base::error::Result;
use crate::base::text::charset::Charset;
use crate::reading::text_stream::InPieces;
use crate::reading::value::{Calendar, NumberFormat};
use crate::reading::xml::XmlReader;
use crate::reading::xml::samples::{any_text, assert_same_for_all_pieces, mostly};
use crate::reading::{Limits, Row};
use crate::values::cell::serial::DateSystem;

fn strings(file: InPieces<'_>) -> Result<StringTable> {
    StringTable::read(XmlReader::new(file, Charset::Utf8, Limits::default())?, Limits::default())
}

fn rows(file: InPieces<'_>) -> Result<Vec<String>> {
    let context = CellContext {
        strings: strings(InPieces(b"<sst><si><t>a</t></si><si/></sst>", 100))?,
        formats: ["General", "yyyy", "000"].map(NumberFormat::parse).into(),
        calendar: Calendar { system: DateSystem::From1900, is_exact: false },
    };
    let xml = XmlReader::new(file, Charset::Utf8, Limits::default())?;
    let mut sheet = SheetData::new(xml, Limits::default())?;
    let mut rows = Vec::new();
    let mut row = Row::default();
    while sheet.next_row(&context, &mut row)? {
        rows.push(format!("{:?}", (row.number, Vec::from_iter(row.values()), &row.formulas)));
        row.clear();
    }
    Ok(rows)
}

fn any_string() -> impl Strategy<Value = String> {
    let tag = mostly(&["<t>", r#"<t xml:space="preserve">"#], &["<t >", "<r/><t>"]);
    (tag, any_text()).prop_map(|(tag, text)| format!("{tag}{text}</t>"))
}

fn any_cell() -> impl Strategy<Value = String> {
    let place = mostly(
        &["", r#" r="D2""#, r#" r="E2""#, r#" r="F22""#, r#" r="AB12""#, r#" r="C12""#],
        &[r#" r="b3""#, r#" r="A0""#, " r='C2'", r#" r="ZZZZ1""#],
    );
    let format =
        mostly(&["", r#" s="1""#, r#" s="2""#], &[r#" s="""#, r#" s="01""#, r#" s="9999999999""#]);
    let kind = mostly(
        &["", r#" t="s""#, r#" t="n""#, r#" t="b""#],
        &[r#" t="str""#, r#" t="e""#, r#" t="inlineStr""#],
    );
    let value = mostly(
        &["0", "1", "45000.5", "-1E-3", "44199.552511574075"],
        &["", "1.", "inf", " 1", "1&#50;", "1,5", "x", "e"],
    );
    let content = prop_oneof![
        6 => (kind, value).prop_map(|(kind, value)| format!("{kind}><v>{value}</v></c>")),
        3 => any_string().prop_map(|string| format!(r#" t="inlineStr"><is>{string}</is></c>"#)),
        2 => select(&["/>", " />", "></c>", "><f>A1</f><v>2</v></c>"][..]).prop_map(String::from),
    ];
    (place, format, content)
        .prop_map(|(place, format, content)| format!("<c{place}{format}{content}"))
}

fn any_row() -> impl Strategy<Value = String> {
    let attributes = mostly(
        &["", r#" r="2""#, r#" r="12" ht="1""#],
        &[r#" r="0""#, r#" r="3" a=">""#, r#" r="4" a='"'"#, r#" ht="1" r="5""#, r#" r="6"/><row"#],
    );
    (attributes, vec(any_cell(), 0..4))
        .prop_map(|(attributes, cells)| format!("<row{attributes}>{}</row>", cells.concat()))
}

#[test]
fn the_scanner_takes_what_excel_and_libreoffice_write() {
    for cell in [
        r#"<c r="A1" s="2" t="s"><v>7</v></c>"#,
        r#"<c r="B9" s="0" t="n"><v>-1.5E-3</v></c>"#,
        r#"<c r="A1" s="1"/>"#,
    ] {
        assert_eq!(
            scanner::cell(cell, &mut Default::default()).map(|(_, rest)| rest),
            Some(""),
            "{cell}"
        );
    }
    assert_eq!(scanner::row_break(r#"</row><row r="2" spans="1:3">"#), Some((Some(2), "")));
    assert_eq!(scanner::shared_string("<si><t> R&amp;D</t></si>"), Some(("R&D".into(), "")));
}

proptest! {
    #![proptest_config(crate::base::property::seeded(150))]

    #[test]
    fn both_ways_give_the_same_rows(rows_xml in vec(any_row(), 0..4)) {
        let xml = format!("<w><sheetData>{}</sheetData></w>", rows_xml.concat());
        assert_same_for_all_pieces(&xml, rows);
    }

    #[test]
    fn both_ways_give_the_same_strings(texts in vec(any_string(), 0..4)) {
        let xml = format!("<sst><si>{}</si></sst>", texts.join("</si><si>"));
        assert_same_for_all_pieces(&xml, strings);
    }
}
