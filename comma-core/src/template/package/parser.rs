//! Reads XML into [`XmlElement`]s, within limits. No entity is ever expanded.

use quick_xml::Reader;
use quick_xml::escape::{partial_escape, unescape};
use quick_xml::events::{BytesStart, Event};

use super::XmlElement;
use crate::base::error::BoxError;

const MAX_DEPTH: usize = 128;
/// Rows and shared strings do not count, since they are taken out as they end.
const MAX_ELEMENTS: usize = 2_000_000;

type Parsed<T> = Result<T, BoxError>;

impl XmlElement {
    pub(crate) fn parse(xml: &str) -> Parsed<Self> {
        parse_taking(xml, "", &mut |_| Ok(()))
    }
}

/// Parses a part, but hands each child of the element `list` to `take` and leaves it out.
pub(crate) fn parse_taking(
    xml: &str,
    list: &str,
    take: &mut dyn FnMut(XmlElement) -> Parsed<()>,
) -> Parsed<XmlElement> {
    let mut reader = Reader::from_str(xml);
    let mut tree = TreeBuilder { list, take, open: Vec::new(), count: 0, root: None };
    loop {
        match reader.read_event()? {
            Event::Start(tag) => tree.start(&tag)?,
            Event::End(_) => tree.end()?,
            Event::Empty(tag) => {
                tree.start(&tag)?;
                tree.end()?;
            }
            Event::Text(text) => tree.push_text(&text.xml10_content()),
            Event::CData(text) => tree.push_text(&partial_escape(text.xml10_content())),
            Event::GeneralRef(name) => {
                tree.push_text(&known_entities(format!("&{};", name.into_inner()))?);
            }
            Event::DocType(_) => return Err("it has a DOCTYPE, which no workbook has".into()),
            Event::Eof => return Err("its XML is cut off".into()),
            _ => {}
        }
        if let Some(root) = tree.root.take() {
            return with_default_namespace(root);
        }
    }
}

/// A tree while it is built.
struct TreeBuilder<'t> {
    list: &'t str,
    take: &'t mut dyn FnMut(XmlElement) -> Parsed<()>,
    /// Each open element, with the count of elements before it.
    open: Vec<(XmlElement, usize)>,
    count: usize,
    root: Option<XmlElement>,
}

impl TreeBuilder<'_> {
    fn start(&mut self, tag: &BytesStart<'_>) -> Parsed<()> {
        if self.open.len() == MAX_DEPTH {
            return Err(format!("its XML is nested deeper than the limit of {MAX_DEPTH}").into());
        }
        if self.count == MAX_ELEMENTS {
            return Err("it has more than the limit of 2,000,000 elements".into());
        }
        let mut element = XmlElement::new(tag.name().0);
        for attribute in tag.attributes() {
            let attribute = attribute?;
            // It may have stood in single quotes, and is written in double ones.
            let value = known_entities(attribute.value.replace('"', "&quot;"))?;
            element = element.with_escaped(attribute.key.0, value);
        }
        self.open.push((element, self.count));
        self.count += 1;
        Ok(())
    }

    fn push_text(&mut self, escaped: &str) {
        if let Some((element, _)) = self.open.last_mut() {
            element.escaped_text.push_str(escaped);
        }
    }

    fn end(&mut self) -> Parsed<()> {
        let (mut element, count_before) = self.open.pop().ok_or("its XML ends an element twice")?;
        if !element.children.is_empty() && element.escaped_text.trim().is_empty() {
            element.escaped_text = String::new();
        }
        match self.open.last_mut() {
            None => self.root = Some(element),
            Some((parent, _)) if parent.is(self.list) => {
                (self.take)(element)?;
                self.count = count_before;
            }
            Some((parent, _)) => parent.children.push(element),
        }
        Ok(())
    }
}

/// Makes the root's namespace the default one, since the elements that Comma adds have no prefix.
fn with_default_namespace(mut root: XmlElement) -> Parsed<XmlElement> {
    let Some((prefix, _)) = root.name.split_once(':') else { return Ok(root) };
    let own = root.get(&format!("xmlns:{prefix}")).map(String::from);
    match (own, root.get("xmlns")) {
        (Some(own), Some(default)) if own != default => {
            return Err("its default namespace is not that of its root".into());
        }
        (Some(own), None) => root.set("xmlns", own),
        _ => {}
    }
    Ok(root)
}

/// Refuses any entity but XML's own five.
fn known_entities(escaped: String) -> Parsed<String> {
    unescape(&escaped)?;
    Ok(escaped)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_and_attributes_stay_as_they_were_escaped() {
        let root = XmlElement::parse("<a b='\"&#65;'>\n <c>&lt;<![CDATA[&]]></c> </a>").unwrap();
        assert_eq!((root.get("b").unwrap(), root.children[0].text()), ("\"A".into(), "<&".into()));
        assert!(root.to_part().ends_with(r#"<a b="&quot;&#65;"><c>&lt;&amp;</c></a>"#));
    }

    #[test]
    fn the_items_of_one_list_are_taken_out() {
        let mut taken = Vec::new();
        let mut take = |item: XmlElement| {
            taken.push(item.name);
            Ok(())
        };
        let root = parse_taking("<a><l><i/><i/></l><i/></a>", "l", &mut take).unwrap();
        assert_eq!((taken.len(), root.list("l").len(), root.children.len()), (2, 0, 2));
    }
}
