//! XML that follows a record's shape, and what surrounds the records.

#[path = "../../examples/feeds/site.rs"]
mod site;

use crate::support::*;
use comma_core::prelude::*;
use roxmltree::{Document, Node};

#[derive(Comma)]
struct Order {
    #[comma(flatten)]
    person: Option<Person>,
    #[comma(expand)]
    tags: Vec<&'static str>,
    #[comma(expand)]
    helpers: Vec<Person>,
}

#[derive(Comma)]
struct Person {
    id: u8,
    name: &'static str,
}

fn orders() -> Export<'static, Order, impl comma_core::Records<Order>> {
    let helpers = vec![Person { id: 2, name: "B" }, Person { id: 3, name: "" }];
    let first =
        Order { person: Some(Person { id: 1, name: "Ada" }), tags: vec!["x", "y"], helpers };
    Export::new([first, Order { person: None, tags: vec![], helpers: vec![] }], Order::DEFAULT)
}

fn bare() -> Xml {
    Xml::new().nested(true).record("o").rootless(true).declaration(false).indent(0)
}

#[test]
fn a_list_is_an_element_with_a_child_for_each_item() {
    assert_eq!(
        text(orders(), bare().item("helpers", "h").attributes(["helpers.id"])),
        concat!(
            "<o><person><id>1</id><name>Ada</name></person><tags><item>x</item><item>y</item></tags>",
            r#"<helpers><h id="2"><name>B</name></h><h id="3"><name/></h></helpers></o>"#,
            "<o><tags/><helpers/></o>",
        )
    );
    let xml = bare().unwrapped(["tags"]).attributes(["person.id"]).text(["person.name"]);
    assert_has(
        &text(orders(), xml.omit_empty(true)),
        &[
            r#"<o><person id="1">Ada</person><tags>x</tags><tags>y</tags>"#,
            "<item><id>3</id></item></helpers></o><o></o>",
        ],
    );
}

#[test]
fn a_dotted_key_can_be_an_attribute_of_a_value() {
    let columns = comma_core::Columns::for_maps(["title", "title.xml:lang"]);
    let export = Export::new([[("title", "Hi"), ("title.xml:lang", "en")]], columns);
    assert_eq!(
        text(export, bare().attributes(["title.xml:lang"])),
        r#"<o><title xml:lang="en">Hi</title></o>"#
    );
}

#[test]
fn what_cannot_be_well_formed_is_refused() {
    for (xml, why) in [
        (bare().attributes(["tags"]), "it is a list"),
        (bare().text(["person.name"]), "id stands beside it"),
        (bare().text(["person.name", "person.id"]), "has a text already"),
        (bare().item("tag", "a"), "the keys are tags, helpers"),
        (bare().item("tags", "a b"), "would do"),
        (bare().nested(false).unwrapped(["tags"]), "only `nested(true)`"),
        (bare().root_attribute("a", "1").root_attribute("a", "2"), "twice"),
        (bare().comment("a--><b/>"), "does not allow --"),
        (bare().processing_instruction("a", "?><b/>"), "it has ?>"),
        (bare().internal_subset("]><b/>"), "no whole declaration"),
        (bare().standalone(true), "leave out the declaration"),
    ] {
        assert_has(&refusal(orders(), xml), &[why]);
    }
    assert_has(&failure(orders(), bare().declaration(true)), &["has one record", "record 2"]);
}

#[test]
fn the_prolog_is_what_a_parser_expects() {
    let xml = Xml::new().standalone(true).indent_with_tabs().root_attribute("by", "a\"&");
    let xml =
        xml.comment("Made by us-").processing_instruction("xml-stylesheet", r#"href="a.css""#);
    let file = text(column([1]), xml.internal_subset("<!ELEMENT value (#PCDATA)>"));
    let expected = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<!-- Made by us- -->
<?xml-stylesheet href="a.css"?>
<!DOCTYPE records [<!ELEMENT value (#PCDATA)>]>
<records by="a&quot;&amp;">
"#;
    assert_eq!(
        file,
        format!("{expected}\t<record>\n\t\t<value>1</value>\n\t</record>\n</records>\n")
    );
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = Document::parse_with_options(&file, options).unwrap();
    assert_eq!(document.root_element().attribute("by"), Some("a\"&"));
}

#[cfg(feature = "all-tests")]
#[test]
fn what_an_encoding_lacks_is_a_reference() {
    use comma_core::Backend;

    let value = "é€\r名";
    for (label, name) in
        [("latin1", "ISO-8859-1"), ("shift_jis", "Shift_JIS"), ("utf-16be", "UTF-16")]
    {
        let plain = Xml::new().encoding(label);
        assert!(plain.content_type().ends_with(&name.to_lowercase()));
        for xml in [plain.clone(), plain.clone().cdata(["value"]), plain.attributes(["value"])] {
            let file = bytes(column([value]), xml);
            let (decoded, ..) =
                encoding_rs::Encoding::for_label(name.as_bytes()).unwrap().decode(&file);
            assert_has(&decoded, &[&format!("encoding=\"{name}\"")]);
            let document = Document::parse(&decoded).unwrap();
            let record = document.root_element().first_element_child().unwrap();
            assert_eq!(
                record.attribute("value").or_else(|| record.first_element_child()?.text()),
                Some(value)
            );
        }
    }
    assert_has(
        &refusal(column([1]), Xml::new().encoding("ascii").record("é")),
        &["US-ASCII lacks"],
    );
}

fn children<'d>(parent: Node<'d, 'd>, name: &str) -> Vec<Node<'d, 'd>> {
    parent.children().filter(|child| child.tag_name().name() == name).collect()
}

fn only_text<'d>(parent: Node<'d, 'd>, name: &str) -> &'d str {
    let [child] = children(parent, name)[..] else { panic!("there must be one {name}") };
    child.text().unwrap()
}

fn assert_all_in(document: &Document<'_>, namespace: &str) {
    let mut elements = document.descendants().filter(Node::is_element);
    assert!(elements.all(|element| element.tag_name().namespace() == Some(namespace)));
}

#[test]
fn the_sitemap_keeps_to_its_protocol() {
    let posts = site::feed().unwrap().posts;
    let file = text(Export::new(&posts, site::Post::SITEMAP), site::sitemap());
    let document = Document::parse(&file).unwrap();
    assert_all_in(&document, "http://www.sitemaps.org/schemas/sitemap/0.9");
    assert_eq!(document.root_element().tag_name().name(), "urlset");
    let [first, second] = children(document.root_element(), "url")[..] else { panic!("{file}") };
    assert_eq!(only_text(first, "loc"), "https://example.com/posts?id=2&lang=en");
    assert!(chrono::DateTime::parse_from_rfc3339(only_text(first, "lastmod")).is_ok());
    assert_eq!(only_text(first, "priority"), "0.8");
    // The schema fixes the order, and an empty priority would be no number.
    let names = second.children().filter(Node::is_element).map(|child| child.tag_name().name());
    assert_eq!(Vec::from_iter(names), ["loc", "lastmod"]);
}

#[test]
fn the_feed_keeps_to_rfc_4287() {
    let file = text(Export::new([site::feed().unwrap()], site::Feed::DEFAULT), site::atom());
    let document = Document::parse(&file).unwrap();
    assert_all_in(&document, "http://www.w3.org/2005/Atom");
    let feed = document.root_element();
    assert_eq!(feed.tag_name().name(), "feed");
    assert_eq!(only_text(children(feed, "author")[0], "name"), "The shop");
    assert_eq!(children(feed, "link")[0].attribute("rel"), Some("self"));
    let entries = children(feed, "entry");
    assert_eq!(feed.last_element_child(), Some(entries[1]));
    for element in [feed, entries[0], entries[1]] {
        assert!(
            only_text(element, "id").starts_with("https://")
                && !only_text(element, "title").is_empty()
        );
        assert!(chrono::DateTime::parse_from_rfc3339(only_text(element, "updated")).is_ok());
        // An entry with no content must link to it.
        assert!(children(element, "link")[0].has_attribute("href"));
    }
    let terms =
        children(entries[0], "category").into_iter().map(|category| category.attribute("term"));
    assert_eq!(Vec::from_iter(terms), [Some("desks"), Some("lamps")]);
}

#[test]
fn what_only_a_code_page_has_becomes_a_reference() {
    for (label, encoding, value, expected) in [
        ("shift_jis", encoding_rs::SHIFT_JIS, "高①髙～", "高&#9312;&#39641;&#65374;"),
        ("euc-kr", encoding_rs::EUC_KR, "한똠", "한&#46624;"),
    ] {
        let file = bytes(column([value]), Xml::new().encoding(label));
        assert_has(&encoding.decode(&file).0, &[expected]);
    }
}

#[test]
fn a_failed_export_with_no_root_is_no_document() {
    let mut file = Vec::new();
    let export = column(["x".repeat(200_000), "y".into()]);
    assert!(export.write(Xml::new().rootless(true), &mut file).is_err());
    assert_eq!(file.len(), 0);
}
