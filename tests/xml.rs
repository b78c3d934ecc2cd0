//! The XML backend.

mod support;

use comma_core::Columns;
use comma_core::prelude::*;
use support::*;

#[derive(Comma)]
struct Book {
    #[comma(key = "dc:title")]
    title: &'static str,
    id: u8,
    note: Option<&'static str>,
    added: chrono::NaiveDateTime,
}

fn books() -> [Book; 1] {
    [Book { title: "=A & B]]>", id: 7, note: None, added: day(2024, 1, 2).into() }]
}

#[test]
fn the_default_is_an_element_for_each_column() {
    assert_eq!(
        books().to_xml(Book::DEFAULT).unwrap(),
        r#"<?xml version="1.0" encoding="UTF-8"?>
<records>
  <record>
    <dc_title>=A &amp; B]]&gt;</dc_title>
    <id>7</id>
    <note/>
    <added>2024-01-02T00:00:00</added>
  </record>
</records>
"#
    );
}

#[test]
fn attributes_cdata_namespaces_and_doctype() {
    let xml =
        Xml::new().root("dc:books").record("book").namespace("", "urn:a").namespace("dc", "urn:b");
    let xml = xml.attributes(["id", "note"]).cdata(["dc:title"]).doctype(Some("-//A//EN"), "b.dtd");
    assert_eq!(
        text(
            Export::new(books(), Book::DEFAULT.except(["added"]).unwrap()),
            xml.declaration(false).indent(0)
        ),
        r#"<!DOCTYPE dc:books PUBLIC "-//A//EN" "b.dtd"><dc:books xmlns="urn:a" xmlns:dc="urn:b"><book id="7"><dc:title><![CDATA[=A & B]]]]><![CDATA[>]]></dc:title></book></dc:books>"#
    );
}

#[test]
fn keys_become_legal_and_distinct_names() {
    let keys = ["1 a", "1?a", "", "xmlns", "größe"];
    let export = Export::new([keys.map(|key| (key, 1))], Columns::for_maps(keys));
    let xml = text(export, Xml::new().attributes(keys).declaration(false).indent(0));
    assert_eq!(
        xml,
        r#"<records><record _1_a="1" _1_a_2="1" _="1" _xmlns="1" größe="1"/></records>"#
    );
}

#[test]
fn options_that_would_break_the_file_are_refused() {
    for (xml, why) in [
        (Xml::new().root("my books"), r#""my_books" would do"#),
        (Xml::new().record("x:book"), r#""x_book" would do"#),
        (Xml::new().attributes(["isbn"]), "the keys are dc:title, id, note, added"),
        (Xml::new().attributes(["id"]).cdata(["id"]), "both an attribute and CDATA"),
        (Xml::new().namespace("a", "urn:a").namespace("a", "urn:b"), "declared twice"),
        (Xml::new().doctype(None, "a\">"), "cannot write the doctype"),
    ] {
        assert_has(&refusal(Export::new(books(), Book::DEFAULT), xml), &[why]);
    }
}
