//! One cell, as XML that does not say where the cell stands, so that it can move.

use std::borrow::Cow;

use crate::cell::text::{Buffer, push_integer};
use crate::reference::column_letters;
use crate::template::package::Element;
use crate::text::markup::{Escaped, put};

const BLANK: &[u8] = b"/>";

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

    /// A formula, in the file's own notation, with no result.
    pub(crate) fn formula(format: u32, text: &str) -> Self {
        let mut rest = Vec::new();
        put!(rest, "><f>{}</f></c>", Escaped(text));
        Self { format, has_formula: true, rest: rest.into() }
    }

    pub(crate) fn from_element(mut cell: Element) -> Self {
        let format = cell.parsed("s").unwrap_or(0);
        cell.name = "c".into();
        cell.unset("r");
        cell.unset("s");
        let mut rest = String::new();
        cell.write_after_name(&mut rest);
        Self { format, has_formula: cell.child("f").is_some(), rest: rest.into_bytes().into() }
    }

    /// Whether a `<c>` element has a value or a formula, rather than only a format.
    pub(crate) fn element_has_content(cell: &Element) -> bool {
        let is_content =
            |child: &Element| child.is("f") || child.is("is") || !child.escaped_text.is_empty();
        cell.children.iter().any(is_content)
    }
}

impl CellXml<'_> {
    pub(crate) fn element(&self) -> Element {
        let rest = String::from_utf8_lossy(&self.rest);
        // It was written from an element or by our own encoder, so it parses.
        Element::parse(&format!(r#"<c s="{}"{rest}"#, self.format)).unwrap_or_default()
    }

    pub(crate) fn into_owned(self) -> CellXml<'static> {
        CellXml { rest: self.rest.into_owned().into(), ..self }
    }

    pub(crate) fn borrowed(&self) -> CellXml<'_> {
        CellXml { rest: Cow::Borrowed(&self.rest), ..*self }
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

    /// Writes the `<c>` element.
    #[inline]
    pub(crate) fn write(&self, row: u32, column: u32, out: &mut Vec<u8>) {
        let (letters, length) = column_letters(column);
        out.text("<c r=\"");
        out.ascii(letters, length);
        push_integer(out, row + 1);
        if self.format != 0 {
            out.text("\" s=\"");
            push_integer(out, self.format);
        }
        out.text("\"");
        out.extend_from_slice(&self.rest);
    }
}
