//! The options for what surrounds the records, and the start of the file that they make.

use quick_xml::events::{BytesDecl, BytesPI, BytesText, Event};

use super::Xml;
use super::markup::Markup;
use super::names::is_local_name;
use crate::base::error::{Error, Result};
use crate::base::text::check_setting;

/// What stands between the declaration and the doctype.
#[derive(Clone, Debug)]
pub(super) enum Preface {
    Comment(String),
    Instruction { target: String, data: String },
}

/// # The document
///
/// ```
/// # use comma_core::prelude::*;
/// # #[derive(Comma)]
/// # struct Book { name: &'static str }
/// let xml = Xml::new().standalone(true).root_attribute("version", "2").indent(0);
/// let xml = xml.processing_instruction("xml-stylesheet", r#"href="books.css""#);
/// assert_eq!(Export::new([] as [Book; 0], Book::DEFAULT).to_text(xml)?, concat!(
///     r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#,
///     r#"<?xml-stylesheet href="books.css"?><records version="2"></records>"#,
/// ));
/// # Ok::<(), comma_core::Error>(())
/// ```
impl Xml {
    /// Adds an attribute to the root.
    pub fn root_attribute(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.root_attributes.push((name.into(), value.into()));
        self
    }

    /// Whether the root is left out. Each record then has its namespaces and attributes.
    ///
    /// One record makes a document. Any other number makes a fragment, and is an error unless
    /// there is no declaration and no doctype.
    pub fn rootless(self, rootless: bool) -> Self {
        Self { rootless, ..self }
    }

    /// Says in the declaration whether the document stands alone.
    pub fn standalone(self, standalone: bool) -> Self {
        Self { standalone: Some(standalone), ..self }
    }

    /// The encoding, by a label as for [`Csv::encoding`](crate::Csv::encoding). A character of a
    /// value that it lacks is written as a reference.
    #[cfg(feature = "encoding")]
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Indents each level by a tab.
    pub fn indent_with_tabs(self) -> Self {
        Self { indent: 1, indent_byte: b'\t', ..self }
    }

    /// Puts declarations, such as `<!ELEMENT name (#PCDATA)>`, into the doctype as they are.
    pub fn internal_subset(self, declarations: impl Into<String>) -> Self {
        Self { internal_subset: Some(declarations.into()), ..self }
    }

    /// Adds a comment before the root.
    pub fn comment(mut self, text: impl Into<String>) -> Self {
        self.prefaces.push(Preface::Comment(text.into()));
        self
    }

    /// Adds a processing instruction before the root, such as a style sheet's.
    pub fn processing_instruction(
        mut self,
        target: impl Into<String>,
        data: impl Into<String>,
    ) -> Self {
        self.prefaces.push(Preface::Instruction { target: target.into(), data: data.into() });
        self
    }

    /// Whether the file says that it is a document, which has one element at the top.
    pub(super) fn is_document(&self) -> bool {
        self.declaration || self.doctype.is_some() || self.internal_subset.is_some()
    }

    /// Writes all that comes before the first element.
    pub(super) fn write_prolog(&self, markup: &mut Markup) -> Result<()> {
        if self.declaration {
            let standalone = self.standalone.map(|is_alone| if is_alone { "yes" } else { "no" });
            let declaration = BytesDecl::new("1.0", Some(markup.encoding_name()), standalone);
            markup.write(Event::Decl(declaration))?;
        } else if self.standalone.is_some() || !markup.encoding_name().starts_with("UTF-") {
            let why = "it is where `standalone` and the encoding are said";
            return Err(Error::option("leave out the declaration", why));
        }
        for preface in &self.prefaces {
            preface.write(markup)?;
        }
        if let Some(doctype) = self.doctype_text()? {
            markup.check_literal("doctype", &doctype)?;
            markup.write(Event::DocType(BytesText::from_escaped(doctype)))?;
        }
        Ok(())
    }

    /// Gives the text that stands between `<!DOCTYPE ` and `>`.
    fn doctype_text(&self) -> Result<Option<String>> {
        if self.doctype.is_none() && self.internal_subset.is_none() {
            return Ok(None);
        }
        let mut text = if self.rootless { self.record.clone() } else { self.root.clone() };
        if let Some((public_id, system_id)) = &self.doctype {
            let is_public_id_legal =
                public_id.as_ref().is_none_or(|id| id.chars().all(may_be_in_public_id));
            if system_id.contains('"') || !is_public_id_legal {
                let why = "an identifier has a character that XML does not allow there";
                return Err(Error::option("write the doctype", why));
            }
            text += &match public_id {
                Some(public_id) => format!(r#" PUBLIC "{public_id}" "{system_id}""#),
                None => format!(r#" SYSTEM "{system_id}""#),
            };
        }
        if let Some(subset) = &self.internal_subset {
            if let Some(rest) = undeclared_rest(subset) {
                let why = format!("{rest:?} is no whole declaration");
                return Err(Error::option("write the internal subset", why));
            }
            text += &format!(" [{subset}]");
        }
        check_setting("doctype", &text, usize::MAX)?;
        Ok(Some(text))
    }
}

impl Preface {
    fn write(&self, markup: &mut Markup) -> Result<()> {
        match self {
            Self::Comment(text) => {
                if text.contains("--") {
                    return Err(Error::option("write the comment", "XML does not allow -- in it"));
                }
                markup.check_literal("comment", text)?;
                markup.write(Event::Comment(BytesText::from_escaped(format!(" {text} "))))
            }
            Self::Instruction { target, data } => {
                let is_reserved = target.eq_ignore_ascii_case("xml");
                if !is_local_name(target) || is_reserved || data.contains("?>") {
                    let what = format!("write the processing instruction {target:?}");
                    return Err(Error::option(what, "its target is no legal name, or it has ?>"));
                }
                let text = format!("{target} {data}");
                markup.check_literal("processing instruction", &text)?;
                markup.write(Event::PI(BytesPI::new(text)))
            }
        }
    }
}

fn may_be_in_public_id(character: char) -> bool {
    character.is_ascii_alphanumeric() || " -'()+,./:=?;!*#@$_%".contains(character)
}

/// Where an internal subset stops being whole declarations, and so could end the doctype early.
fn undeclared_rest(subset: &str) -> Option<&str> {
    let mut rest = subset.trim_start();
    while !rest.is_empty() {
        let Some(length) = declaration_length(rest) else { return Some(rest) };
        rest = rest[length..].trim_start();
    }
    None
}

fn declaration_length(text: &str) -> Option<usize> {
    for (start, end) in [("<!--", "-->"), ("<?", "?>"), ("%", ";")] {
        if let Some(inner) = text.strip_prefix(start) {
            return Some(start.len() + inner.find(end)? + end.len());
        }
    }
    if !text.starts_with("<!") {
        return None;
    }
    let mut quote = None;
    for (index, character) in text.char_indices() {
        match (quote, character) {
            (None, '>') => return Some(index + 1),
            (None, '"' | '\'') => quote = Some(character),
            (Some(open), _) if open == character => quote = None,
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_doctype_cannot_break_out_of_its_quotes() {
        let text = |public_id, system_id| Xml::new().doctype(public_id, system_id).doctype_text();
        assert_eq!(
            text(Some("-//A"), "a.dtd").unwrap().unwrap(),
            r#"records PUBLIC "-//A" "a.dtd""#
        );
        assert!(text(None, "a\".dtd").is_err());
        assert!(text(Some("a\""), "a.dtd").is_err());
    }

    #[test]
    fn an_internal_subset_is_whole_declarations() {
        assert_eq!(undeclared_rest(r#" <!ENTITY a "]>'"> %b; <!-- ' --><?c ]>?>"#), None);
        assert_eq!(undeclared_rest("<!ELEMENT a ANY>]><b/>"), Some("]><b/>"));
        assert_eq!(undeclared_rest("<!ENTITY a '>"), Some("<!ENTITY a '>"));
    }
}
