//! A tree for the parts that are edited. It keeps prefixes and unknown content as they are, and
//! finds things by their local name.

use std::borrow::Cow;
use std::str::FromStr;

use quick_xml::escape::unescape;

use crate::base::text::markup::{DECLARATION, Escaped};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct XmlElement {
    /// With its prefix, if it has one.
    pub(crate) name: String,
    /// The values are still escaped.
    attributes: Vec<(String, String)>,
    /// SpreadsheetML has no mixed content, so the text may as well precede the children.
    pub(crate) escaped_text: String,
    pub(crate) children: Vec<XmlElement>,
}

impl XmlElement {
    pub(crate) fn new(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub(crate) fn local_name(&self) -> &str {
        self.name.split_once(':').map_or(&self.name, |(_, local)| local)
    }

    pub(crate) fn is(&self, name: &str) -> bool {
        self.local_name() == name
    }

    /// The value of an attribute.
    pub(crate) fn get(&self, name: &str) -> Option<Cow<'_, str>> {
        unescape(self.get_escaped(name)?).ok()
    }

    pub(crate) fn get_escaped(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    pub(crate) fn parsed<T: FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.trim().parse().ok()
    }

    pub(crate) fn flag(&self, name: &str) -> bool {
        self.get(name).is_some_and(|value| value == "1" || value == "true")
    }

    /// The attribute `r:id`, whatever its prefix.
    pub(crate) fn relationship_id(&self) -> Option<Cow<'_, str>> {
        self.get(self.relationship_attribute()?)
    }

    pub(crate) fn set_relationship_id(&mut self, id: &str) {
        let name = self.relationship_attribute().unwrap_or("r:id").to_owned();
        self.set(&name, id);
    }

    fn relationship_attribute(&self) -> Option<&str> {
        let mut names = self.attributes.iter().map(|(name, _)| name.as_str());
        names.find(|name| name.ends_with(":id") && !name.starts_with("xmlns:"))
    }

    pub(crate) fn set(&mut self, name: &str, value: impl ToString) {
        self.set_escaped(name, Escaped(&value.to_string()));
    }

    pub(crate) fn set_escaped(&mut self, name: &str, escaped: impl ToString) {
        match self.attributes.iter_mut().find(|(known, _)| known == name) {
            Some((_, old)) => *old = escaped.to_string(),
            None => self.attributes.push((name.into(), escaped.to_string())),
        }
    }

    /// Takes over the attributes of `top`, in place of its own of the same names.
    pub(crate) fn set_all(&mut self, top: &Self) {
        for (name, escaped) in &top.attributes {
            self.set_escaped(name, escaped);
        }
    }

    pub(crate) fn unset(&mut self, name: &str) {
        self.attributes.retain(|(known, _)| known != name);
    }

    pub(crate) fn with(mut self, name: &str, value: impl ToString) -> Self {
        self.set(name, value);
        self
    }

    pub(crate) fn with_escaped(mut self, name: &str, escaped: impl ToString) -> Self {
        self.set_escaped(name, escaped);
        self
    }

    pub(crate) fn text(&self) -> Cow<'_, str> {
        unescape(&self.escaped_text).unwrap_or_default()
    }

    pub(crate) fn set_text(&mut self, text: &str) {
        self.escaped_text = Escaped(text).to_string();
    }

    pub(crate) fn with_text(mut self, text: &str) -> Self {
        self.set_text(text);
        self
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

    pub(crate) fn list_mut(&mut self, name: &str) -> &mut [Self] {
        self.child_mut(name).map_or(&mut [], |list| &mut list.children)
    }

    /// All elements below this one.
    pub(crate) fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut ahead = Vec::from_iter(&self.children);
        std::iter::from_fn(move || {
            let next = ahead.pop()?;
            ahead.extend(&next.children);
            Some(next)
        })
    }

    pub(crate) fn for_each_descendant(&mut self, change: &mut impl FnMut(&mut Self)) {
        for child in &mut self.children {
            change(child);
            child.for_each_descendant(change);
        }
    }

    /// Removes the child of this name, and returns its children.
    pub(crate) fn take_list(&mut self, name: &str) -> Vec<Self> {
        let index = self.children.iter().position(|child| child.is(name));
        index.map_or_else(Vec::new, |index| self.children.remove(index).children)
    }

    pub(crate) fn remove(&mut self, name: &str) {
        self.children.retain(|child| !child.is(name));
    }

    /// The child of this name. A new one goes where `order`, which is the schema's, has it.
    pub(crate) fn ensure(&mut self, name: &str, order: &str) -> &mut Self {
        if let Some(index) = self.children.iter().position(|child| child.is(name)) {
            return &mut self.children[index];
        }
        self.insert_in_order(Self::new(name), order)
    }

    /// Adds a child where `order` has it, after any others of its name.
    pub(crate) fn insert_in_order(&mut self, new: Self, order: &str) -> &mut Self {
        let name = new.local_name();
        let earlier = Vec::from_iter(order.split(' ').take_while(|known| *known != name));
        let is_earlier = |child: &Self| child.is(name) || earlier.contains(&child.local_name());
        let index = self.children.iter().rposition(is_earlier).map_or(0, |last| last + 1);
        self.children.insert(index, new);
        &mut self.children[index]
    }

    /// Adds to a list that states its length, and returns the new item's index.
    pub(crate) fn push_counted(&mut self, item: Self) -> u32 {
        self.children.push(item);
        self.set("count", self.children.len());
        self.children.len() as u32 - 1
    }

    /// Writes the attributes, each after a space.
    pub(crate) fn write_attributes(&self, out: &mut String) {
        for (name, value) in &self.attributes {
            out.extend([" ", name, "=\"", value, "\""]);
        }
    }

    /// Writes all that follows the element's name.
    pub(crate) fn write_after_name(&self, out: &mut String) {
        self.write_attributes(out);
        if self.escaped_text.is_empty() && self.children.is_empty() {
            out.push_str("/>");
            return;
        }
        out.extend([">", &self.escaped_text]);
        for child in &self.children {
            child.write(out);
        }
        out.extend(["</", &self.name, ">"]);
    }

    pub(crate) fn write(&self, out: &mut String) {
        out.extend(["<", &self.name]);
        self.write_after_name(out);
    }

    /// The text of a part that has this root.
    pub(crate) fn to_part(&self) -> String {
        let mut out = String::from(DECLARATION);
        self.write(&mut out);
        out
    }
}
