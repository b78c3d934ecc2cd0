//! The options for XML that follows a record's shape.

use super::Xml;

/// # Nesting
///
/// Elements, like columns, are chosen by key: that of the list `#[comma(expand)] lines` is `lines`.
///
/// ```
/// use comma_core::prelude::*;
///
/// #[derive(Comma)]
/// struct Team { #[comma(expand)] people: Vec<Person> }
/// #[derive(Comma)]
/// struct Person { id: u32, name: &'static str }
///
/// let team = Team { people: vec![Person { id: 1, name: "Ada" }] };
/// let xml = Xml::new().nested(true).item("people", "person").unwrapped(["people"]);
/// let xml = xml.attributes(["people.id"]).text(["people.name"]);
/// let xml = xml.rootless(true).record("team").declaration(false).indent(0);
/// let text = Export::new([team], Team::DEFAULT).to_text(xml)?;
/// assert_eq!(text, r#"<team><person id="1">Ada</person></team>"#);
/// # Ok::<(), comma_core::Error>(())
/// ```
impl Xml {
    /// Whether a flattened value or a dotted key is an element with children, and an expanded
    /// column a list inside its record. A missing object has no element.
    pub fn nested(self, nested: bool) -> Self {
        Self { nested, ..self }
    }

    /// The name of the elements for a list's items, in place of `item`.
    pub fn item(mut self, list: impl Into<String>, name: impl Into<String>) -> Self {
        self.items.push((list.into(), name.into()));
        self
    }

    /// Leaves out the element around the items of these lists. Items with no name take the list's.
    pub fn unwrapped(self, lists: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self { unwrapped: lists.into_iter().map(|key| key.as_ref().into()).collect(), ..self }
    }

    /// Writes each of these columns as the text of its parent, whose other columns are attributes.
    pub fn text(self, keys: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self { text: keys.into_iter().map(|key| key.as_ref().into()).collect(), ..self }
    }

    /// Whether the element of an empty cell or list is left out, as most schemas expect of an
    /// optional element.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// #[derive(Comma)]
    /// struct Book { name: &'static str, pages: Option<u32> }
    ///
    /// let xml = Xml::new().omit_empty(true).declaration(false).indent(0);
    /// let text = Export::new([Book { name: "Emma", pages: None }], Book::DEFAULT).to_text(xml)?;
    /// assert_eq!(text, "<records><record><name>Emma</name></record></records>");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn omit_empty(self, omit_empty: bool) -> Self {
        Self { omit_empty, ..self }
    }
}
