//! XML: an element for each record, and in it one for each column.

mod characters;
mod document;
mod elements;
mod encoder;
mod markup;
mod names;
mod nesting;

use super::{Backend, Encode};
use crate::base::error::Result;
use crate::base::text::charset::Charset;
use crate::records::description::Description;
use crate::writing::encoder::Encoder;

/// The XML backend. Elements are named by the columns' keys; headers play no part.
///
/// ```
/// use comma_core::prelude::*;
///
/// #[derive(Comma)]
/// struct Book { id: u32, name: &'static str }
///
/// let xml = Xml::new().root("books").record("book").attributes(["id"]).indent(0).declaration(false);
/// let mut file = Vec::new();
/// Export::new([Book { id: 7, name: "Q&A" }], Book::DEFAULT).write(xml, &mut file)?;
/// assert_eq!(file, br#"<books><book id="7"><name>Q&amp;A</name></book></books>"#);
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Xml {
    root: String,
    record: String,
    attributes: Vec<String>,
    cdata: Vec<String>,
    namespaces: Vec<(String, String)>,
    declaration: bool,
    doctype: Option<(Option<String>, String)>,
    indent: u8,
    indent_byte: u8,
    nested: bool,
    /// The key of a list, and the name of its items.
    items: Vec<(String, String)>,
    unwrapped: Vec<String>,
    text: Vec<String>,
    omit_empty: bool,
    rootless: bool,
    root_attributes: Vec<(String, String)>,
    standalone: Option<bool>,
    encoding: Option<String>,
    internal_subset: Option<String>,
    prefaces: Vec<document::Preface>,
}

impl Xml {
    /// `<record>` elements in `<records>`, indented by two spaces, after a declaration.
    pub fn new() -> Self {
        Self {
            root: "records".into(),
            record: "record".into(),
            attributes: Vec::new(),
            cdata: Vec::new(),
            namespaces: Vec::new(),
            declaration: true,
            doctype: None,
            indent: 2,
            indent_byte: b' ',
            nested: false,
            items: Vec::new(),
            unwrapped: Vec::new(),
            text: Vec::new(),
            omit_empty: false,
            rootless: false,
            root_attributes: Vec::new(),
            standalone: None,
            encoding: None,
            internal_subset: None,
            prefaces: Vec::new(),
        }
    }

    /// The name of the root element.
    pub fn root(self, name: impl Into<String>) -> Self {
        Self { root: name.into(), ..self }
    }

    /// The name of each record's element.
    pub fn record(self, name: impl Into<String>) -> Self {
        Self { record: name.into(), ..self }
    }

    /// Writes these columns as attributes of their parents. An empty cell gives no attribute.
    ///
    /// The keys `xml:lang`, `xml:space`, `xml:base` and `xml:id` need no namespace.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let xml = Xml::new().attributes(["name", "pages"]);
    /// let mut file = Vec::new();
    /// Export::new(&books, Book::DEFAULT).write(xml, &mut file)?;
    /// assert!(String::from_utf8(file)?.contains(r#"<record name="Emma" pages="474"/>"#));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn attributes(self, keys: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self { attributes: keys.into_iter().map(|key| key.as_ref().into()).collect(), ..self }
    }

    /// Writes the text of these columns as CDATA sections.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let xml = Xml::new().cdata(["name"]);
    /// let mut file = Vec::new();
    /// Export::new(&books, Book::DEFAULT).write(xml, &mut file)?;
    /// assert!(String::from_utf8(file)?.contains("<name><![CDATA[Emma]]></name>"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn cdata(self, keys: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self { cdata: keys.into_iter().map(|key| key.as_ref().into()).collect(), ..self }
    }

    /// Declares a namespace on the root; the prefix `""` sets the default one.
    ///
    /// Names and keys may then start with the prefix, as in `dc:title`.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let xml = Xml::new().namespace("b", "urn:books").root("b:list");
    /// let mut file = Vec::new();
    /// Export::new(&books, Book::DEFAULT).write(xml, &mut file)?;
    /// assert!(String::from_utf8(file)?.contains(r#"<b:list xmlns:b="urn:books">"#));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn namespace(mut self, prefix: impl Into<String>, uri: impl Into<String>) -> Self {
        self.namespaces.push((prefix.into(), uri.into()));
        self
    }

    /// Whether the file starts with `<?xml … ?>`.
    pub fn declaration(self, declaration: bool) -> Self {
        Self { declaration, ..self }
    }

    /// Adds a doctype that names an external DTD.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let xml = Xml::new().doctype(None, "books.dtd");
    /// let mut file = Vec::new();
    /// Export::new(&books, Book::DEFAULT).write(xml, &mut file)?;
    /// assert!(String::from_utf8(file)?.contains(r#"<!DOCTYPE records SYSTEM "books.dtd">"#));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn doctype(self, public_id: Option<&str>, system_id: &str) -> Self {
        Self { doctype: Some((public_id.map(Into::into), system_id.into())), ..self }
    }

    /// The spaces for each level. With 0, the whole file is one line.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let xml = Xml::new().indent(0);
    /// let mut file = Vec::new();
    /// Export::new(&books, Book::DEFAULT).write(xml, &mut file)?;
    /// assert!(String::from_utf8(file)?.contains("<name>Emma</name><pages>474</pages>"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn indent(self, spaces: u8) -> Self {
        Self { indent: spaces, indent_byte: b' ', ..self }
    }
}

impl Default for Xml {
    fn default() -> Self {
        Self::new()
    }
}

impl Backend for Xml {
    fn extension(&self) -> &'static str {
        "xml"
    }

    fn content_type(&self) -> String {
        let charset = Charset::for_label(self.encoding.as_deref()).unwrap_or(Charset::Utf8);
        format!("application/xml; charset={}", markup::encoding_name(charset).to_ascii_lowercase())
    }
}

impl Encode for Xml {
    fn boxed(&self) -> Box<dyn Backend> {
        Box::new(self.clone())
    }

    fn encoder(&self, description: Description) -> Result<Box<dyn Encoder + Send>> {
        Ok(Box::new(encoder::XmlEncoder::new(self, description)?))
    }
}
