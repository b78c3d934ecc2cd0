//! One cell, as XML that does not say where the cell stands, so that it can move.

use std::borrow::Cow;

use quick_xml::events::Event;

use crate::base::error::Result;
use crate::base::text::Buffer;
use crate::base::text::markup::put;
use crate::spreadsheet::reference::CellRange;
use crate::template::package::{XmlElement, attributes_in, markup_in};

const BLANK: &[u8] = b"/>";
const PLAIN_FORMULA_START: &str = "><f>";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CellXml<'x> {
    /// The index of its cell format in the workbook.
    pub(crate) format: u32,
    pub(crate) has_formula: bool,
    /// What follows `<c r="…" s="…"`: the other attributes, the content and the end tag.
    pub(crate) rest: Cow<'x, [u8]>,
}

impl CellXml<'static> {
    pub(crate) fn blank(format: u32) -> Self {
        Self { format, has_formula: false, rest: BLANK.into() }
    }

    /// Turns the cell into a formula with no result. `push_text` appends the escaped formula. For an
    /// array formula, `array` is the cell's own position.
    #[inline]
    pub(crate) fn set_formula(
        &mut self,
        format: u32,
        array: Option<CellRange>,
        push_text: impl FnOnce(&mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        (self.format, self.has_formula) = (format, true);
        let mut rest = std::mem::take(&mut self.rest).into_owned();
        rest.clear();
        match array {
            Some(cell) => put!(rest, r#"><f t="array" ref="{cell}">"#),
            None => rest.text(PLAIN_FORMULA_START),
        }
        push_text(&mut rest)?;
        rest.text("</f></c>");
        self.rest = rest.into();
        Ok(())
    }

    /// `runs` is an `<is>` element.
    pub(crate) fn inline_text(format: u32, runs: XmlElement) -> Self {
        Self::from_element(
            XmlElement::new("c").with("s", format).with("t", "inlineStr").with_child(runs),
        )
    }

    pub(crate) fn from_element(mut cell: XmlElement) -> Self {
        let format = cell.parsed("s").unwrap_or(0);
        cell.name = "c".into();
        cell.unset("r");
        cell.unset("s");
        let is_content =
            |child: &XmlElement| child.is("f") || child.is("is") || !child.escaped_text.is_empty();
        if !cell.children.iter().any(is_content) {
            return Self::blank(format);
        }
        let mut rest = String::new();
        cell.write_after_name(&mut rest);
        Self { format, has_formula: cell.child("f").is_some(), rest: rest.into_bytes().into() }
    }
}

impl CellXml<'_> {
    pub(crate) fn element(&self) -> XmlElement {
        let rest = String::from_utf8_lossy(&self.rest);
        // It was written from an element or by our own encoder, so it parses.
        XmlElement::parse(&format!(r#"<c s="{}"{rest}"#, self.format)).unwrap_or_default()
    }

    pub(crate) fn into_owned(self) -> CellXml<'static> {
        CellXml { rest: self.rest.into_owned().into(), ..self }
    }

    pub(crate) fn borrowed(&self) -> CellXml<'_> {
        CellXml { rest: Cow::Borrowed(&self.rest), ..*self }
    }

    /// Whether the cell has only a format, and neither a value nor a formula.
    pub(crate) fn is_blank(&self) -> bool {
        *self.rest == *BLANK
    }

    /// The `t` attribute of the cell, which says what type its value has.
    fn value_type(&self) -> Option<Cow<'_, str>> {
        let start_tag = self.rest.split(|&byte| byte == b'>').next()?;
        Some(attributes_in(start_tag).find(|attribute| attribute.key.0 == "t")?.value)
    }

    /// Whether its value is the index of a shared string.
    pub(crate) fn is_shared_string(&self) -> bool {
        self.value_type().is_some_and(|kind| kind == "s")
    }

    /// Whether its value is text, which may be a formula's result.
    pub(crate) fn is_text(&self) -> bool {
        matches!(self.value_type().as_deref(), Some("s" | "inlineStr" | "str"))
    }

    /// Whether it has an array formula.
    pub(crate) fn is_array(&self) -> bool {
        // Every repeated formula is asked, so the usual form is known without a parser.
        if !self.has_formula || self.rest.starts_with(PLAIN_FORMULA_START.as_bytes()) {
            return false;
        }
        markup_in(&String::from_utf8_lossy(&self.rest)).any(|(_, event)| {
            let (Event::Start(tag) | Event::Empty(tag)) = event else { return false };
            tag.local_name().into_inner() == "f"
                && matches!(tag.try_get_attribute("t"), Ok(Some(kind)) if kind.value == "array")
        })
    }

    /// The text of its formula, unless it shares another cell's.
    pub(crate) fn own_formula(&self) -> Option<String> {
        if !self.has_formula {
            return None;
        }
        self.element().child("f").map(|formula| formula.text().into())
    }

    /// The same cell with what `change` makes of its formula's text.
    pub(crate) fn with_formula(&self, change: impl FnOnce(&str) -> String) -> CellXml<'static> {
        let mut cell = self.element();
        if let Some(formula) = cell.child_mut("f") {
            formula.set_text(&change(&formula.text()));
        }
        CellXml::from_element(cell)
    }

    /// The same cell after a move. An array formula names its own range, which becomes `cells`.
    pub(crate) fn with_array_at(&self, cells: CellRange) -> CellXml<'static> {
        if !self.has_formula {
            return self.clone().into_owned();
        }
        let mut cell = self.element();
        if let Some(formula) = cell.child_mut("f").filter(|formula| formula.get("ref").is_some()) {
            formula.set("ref", cells);
        }
        CellXml::from_element(cell)
    }

    /// The same formula, with no stored result.
    pub(crate) fn without_result(&self) -> CellXml<'static> {
        let mut cell = self.element();
        cell.remove("v");
        cell.remove("is");
        cell.unset("t");
        cell.unset("vm");
        CellXml::from_element(cell)
    }
}
