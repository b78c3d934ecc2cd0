//! A tree for the parts that are edited. It keeps prefixes and unknown content as they are, and
//! finds things by local name. No entity is ever expanded.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::escape::{partial_escape, unescape};
use quick_xml::events::{BytesStart, Event};

use crate::error::BoxError;
use crate::text::markup::{DECLARATION, Escaped};

const MAX_DEPTH: usize = 128;
/// Not counting rows and shared strings, which are taken out as they end.
const MAX_ELEMENTS: usize = 2_000_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Element {
    pub(crate) name: String,
    /// The values are still escaped.
    attributes: Vec<(String, String)>,
    /// Still escaped. SpreadsheetML has no mixed content, so it may as well precede the children.
    text: String,
    pub(crate) children: Vec<Element>,
}

fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

impl Element {
    pub(crate) fn new(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub(crate) fn parse(xml: &str) -> Result<Self, BoxError> {
        Self::parse_taking(xml, ["", ""], |_| Ok(()))
    }

    /// Hands each `item` of a `list` to `take` when it ends, and leaves it out of the tree.
    pub(crate) fn parse_taking(
        xml: &str,
        [list, item]: [&str; 2],
        mut take: impl FnMut(Self) -> Result<(), BoxError>,
    ) -> Result<Self, BoxError> {
        // Each open element, with the count of elements before it.
        let (mut reader, mut open, mut count) =
            (Reader::from_str(xml), Vec::<(Self, usize)>::new(), 0);
        loop {
            let event = reader.read_event()?;
            if let Event::Start(tag) | Event::Empty(tag) = &event {
                open.push((Self::from_tag(tag)?, count));
                count += 1;
                if open.len() > MAX_DEPTH {
                    return Err(
                        format!("its XML is nested deeper than the limit of {MAX_DEPTH}").into()
                    );
                } else if count > MAX_ELEMENTS {
                    return Err("it has more than the limit of 2,000,000 elements".into());
                }
            }
            let text = match event {
                Event::End(_) | Event::Empty(_) => {
                    let (mut element, before) =
                        open.pop().ok_or("its XML ends an element twice")?;
                    if !element.children.is_empty() && element.text.trim().is_empty() {
                        element.text = String::new();
                    }
                    match open.last_mut() {
                        None => return element.with_default_namespace(),
                        Some((parent, _)) if parent.is(list) && element.is(item) => {
                            take(element).map(|()| count = before)?
                        }
                        Some((parent, _)) => parent.children.push(element),
                    }
                    continue;
                }
                Event::Text(text) => text.xml10_content(),
                Event::CData(text) => partial_escape(text.xml10_content()),
                Event::GeneralRef(name) => checked(format!("&{};", name.into_inner()))?.into(),
                Event::DocType(_) => return Err("it has a DOCTYPE, which no workbook has".into()),
                Event::Eof => return Err("its XML is cut off".into()),
                _ => continue,
            };
            if let Some((element, _)) = open.last_mut() {
                element.text.push_str(&text);
            }
        }
    }

    fn from_tag(tag: &BytesStart<'_>) -> Result<Self, BoxError> {
        let mut element = Self::new(tag.name().0);
        for attribute in tag.attributes() {
            let attribute = attribute?;
            element
                .attributes
                .push((attribute.key.0.into(), checked(attribute.value.replace('"', "&quot;"))?));
        }
        Ok(element)
    }

    /// What we add has no prefix, so the root's namespace must be the default one too.
    fn with_default_namespace(mut self) -> Result<Self, BoxError> {
        let Some((prefix, _)) = self.name.split_once(':') else { return Ok(self) };
        match (self.get(&format!("xmlns:{prefix}")).map(Cow::into_owned), self.get("xmlns")) {
            (Some(own), Some(default)) if own != default => {
                return Err("its default namespace is not that of its root".into());
            }
            (Some(own), None) => self.set("xmlns", own),
            _ => {}
        }
        Ok(self)
    }

    pub(crate) fn local_name(&self) -> &str {
        local(&self.name)
    }

    pub(crate) fn is(&self, name: &str) -> bool {
        self.local_name() == name
    }

    pub(crate) fn get(&self, name: &str) -> Option<Cow<'_, str>> {
        self.attributes
            .iter()
            .find(|(known, _)| known == name)
            .and_then(|(_, value)| unescape(value).ok())
    }

    pub(crate) fn parsed<T: std::str::FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.trim().parse().ok()
    }

    pub(crate) fn flag(&self, name: &str) -> bool {
        self.get(name).is_some_and(|value| value == "1" || value == "true")
    }

    /// `r:id`, whatever the prefix.
    pub(crate) fn relationship_id(&self) -> Option<Cow<'_, str>> {
        let mut names = self.attributes.iter().map(|(name, _)| name);
        self.get(names.find(|name| name.ends_with(":id") && !name.starts_with("xmlns:"))?)
    }

    pub(crate) fn set(&mut self, name: &str, value: impl ToString) {
        let value = Escaped(&value.to_string()).to_string();
        match self.attributes.iter_mut().find(|(known, _)| known == name) {
            Some((_, old)) => *old = value,
            None => self.attributes.push((name.into(), value)),
        }
    }

    pub(crate) fn with(mut self, name: &str, value: impl ToString) -> Self {
        self.set(name, value);
        self
    }

    pub(crate) fn with_escaped(mut self, name: &str, escaped: impl ToString) -> Self {
        self.attributes.push((name.into(), escaped.to_string()));
        self
    }

    pub(crate) fn unset(&mut self, name: &str) {
        self.attributes.retain(|(known, _)| known != name);
    }

    pub(crate) fn text(&self) -> Cow<'_, str> {
        unescape(&self.text).unwrap_or_default()
    }

    pub(crate) fn with_text(self, text: &str) -> Self {
        Self { text: Escaped(text).to_string(), ..self }
    }

    pub(crate) fn with_child(mut self, child: Self) -> Self {
        self.children.push(child);
        self
    }

    pub(crate) fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.is(name))
    }

    pub(crate) fn child_mut(&mut self, name: &str) -> Option<&mut Self> {
        self.children.iter_mut().find(|child| child.is(name))
    }

    /// The children of the child of this name.
    pub(crate) fn list(&self, name: &str) -> &[Self] {
        self.child(name).map_or(&[], |list| &list.children)
    }

    pub(crate) fn remove(&mut self, name: &str) {
        self.children.retain(|child| !child.is(name));
    }

    /// The child of this name. A new one goes where `order`, the schema's, has it.
    pub(crate) fn ensure(&mut self, name: &str, order: &str) -> &mut Self {
        let index = self.children.iter().position(|child| child.is(name)).unwrap_or_else(|| {
            let earlier = || order.split(' ').take_while(|known| *known != name);
            let last_earlier =
                self.children.iter().rposition(|child| earlier().any(|known| child.is(known)));
            let index = last_earlier.map_or(0, |index| index + 1);
            self.children.insert(index, Self::new(name));
            index
        });
        &mut self.children[index]
    }

    /// Adds to a list that states its length, and returns the new item's index.
    pub(crate) fn push_counted(&mut self, item: Self) -> u32 {
        self.children.push(item);
        self.set("count", self.children.len());
        self.children.len() as u32 - 1
    }

    pub(crate) fn write_start(&self, out: &mut String) {
        out.extend(["<", &self.name]);
        for (name, value) in &self.attributes {
            out.extend([" ", name, "=\"", value, "\""]);
        }
        out.push('>');
    }

    pub(crate) fn write_end(&self, out: &mut String) {
        out.extend(["</", &self.name, ">"]);
    }

    pub(crate) fn write(&self, out: &mut String) {
        self.write_start(out);
        if self.text.is_empty() && self.children.is_empty() {
            return out.insert(out.len() - 1, '/');
        }
        out.push_str(&self.text);
        self.children.iter().for_each(|child| child.write(out));
        self.write_end(out);
    }

    pub(crate) fn to_part(&self) -> String {
        let mut out = String::from(DECLARATION);
        self.write(&mut out);
        out
    }
}

/// Refuses any entity but XML's own five.
fn checked(escaped: String) -> Result<String, BoxError> {
    unescape(&escaped)?;
    Ok(escaped)
}
