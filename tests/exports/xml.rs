//! The XML backend.

use std::process::Command;

use crate::support::*;
use comma_core::Columns;
use comma_core::prelude::*;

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

/// A file of one record, in which each key has the value 1.
fn with_keys(keys: &[impl AsRef<str>], xml: Xml) -> String {
    let pairs = Vec::from_iter(keys.iter().map(|key| (key.as_ref().to_owned(), 1)));
    let columns = Columns::for_maps(keys.iter().map(AsRef::as_ref));
    text(Export::new([pairs], columns), xml.declaration(false).indent(0))
}

#[test]
fn names_are_those_of_the_fourth_edition() {
    let keys = ["preț", "मूल्य", "ชื่อ", "pre_"];
    assert_eq!(
        with_keys(&keys, Xml::new().attributes(keys)),
        r#"<records><record pre__2="1" मूल्य="1" ชื่อ="1" pre_="1"/></records>"#
    );
    assert_has(&refusal(column([1]), Xml::new().root("prețuri")), &[r#""pre_uri" would do"#]);
}

#[test]
fn xml_lang_needs_no_namespace() {
    let file = with_keys(&["xml:lang"], Xml::new().attributes(["xml:lang"]));
    let document = roxmltree::Document::parse(&file).unwrap();
    let record = document.root_element().first_child().unwrap();
    assert_eq!(record.attribute((roxmltree::NS_XML_URI, "lang")), Some("1"));
}

/// Reads a file with a column for each character at the start of a name, and one for it further in.
/// It prints the code of each character that was changed without need.
const EXPAT_CHECK: &str = r#"
import pyexpat, sys

def is_name(name: str) -> bool:
    found: list[str] = []
    parser = pyexpat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler = lambda element, _: found.append(element)
    try:
        parser.Parse(f"<{name}/>".encode(), True)
    except pyexpat.ExpatError:
        return False
    return found == [name]

names: set[str] = set()
parser = pyexpat.ParserCreate(namespace_separator=" ")
parser.StartElementHandler = lambda element, _: names.add(element)
parser.ParseFile(open(sys.argv[1], "rb"))
for code in [*range(0xD800), *range(0xE000, 0x10000)]:
    for key in [f"{chr(code)}a", f"a{chr(code)}"]:
        if key not in names and is_name(key):
            print(hex(code))
"#;

#[test]
#[ignore = "needs Python"]
fn expat_reads_a_name_of_any_character_and_none_is_changed_without_need() {
    // No name has a character past U+FFFF, so a sample of those will do.
    let all = Vec::from_iter(('\0'..='\u{ffff}').chain(('\u{10000}'..=char::MAX).step_by(101)));
    let mut file = String::from("<all>");
    for characters in all.chunks(10_000) {
        let mut keys = Vec::from_iter(characters.iter().map(|first| format!("{first}a")));
        keys.extend(characters.iter().map(|last| format!("a{last}")).filter(|key| key != "aa"));
        file += &with_keys(&keys, Xml::new());
    }
    file += "</all>";
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("names.xml");
    std::fs::write(&path, file).unwrap();
    let output = Command::new("python3").args(["-c", EXPAT_CHECK]).arg(path).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(String::from_utf8_lossy(&output.stdout), "");
}
