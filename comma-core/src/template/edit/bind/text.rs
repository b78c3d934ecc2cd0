//! Finds `{{key}}` in a text, and puts values in its place.
//!
//! It works on text that is still escaped. A brace of a value is written as a character reference,
//! which every reader takes for the brace and this never does. So a value stays text.

use std::borrow::Cow;
use std::ops::Range;

use quick_xml::escape::unescape;

use crate::base::error::Result;
use crate::reading::value::escapes::decode;
use crate::spreadsheet::reference::CellRange;
use crate::template::model::{CellXml, Strings, WorkbookModel};
use crate::template::package::XmlElement;
use crate::writing::backend::xlsx::text::Xstring;

/// `escaped`, with each brace in a form that is no part of a placeholder.
pub(crate) fn escape_braces(escaped: &str) -> String {
    escaped.replace('{', "&#123;").replace('}', "&#125;")
}

struct Placeholder {
    key: String,
    span: Range<usize>,
}

/// Where a text has its placeholders, with their braces.
pub(super) fn spans(text: &str) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    let mut from = 0;
    while let Some(length) = text[from..].find("}}") {
        let close = from + length;
        found.extend(text[from..close].rfind("{{").map(|open| from + open..close + 2));
        from = close + 2;
    }
    found
}

/// What stands between the braces.
pub(super) fn key_in(placeholder: &str) -> &str {
    placeholder[2..placeholder.len() - 2].trim()
}

fn find(escaped: &str) -> Vec<Placeholder> {
    let placeholder = |span: Range<usize>| {
        let key = unescape(key_in(&escaped[span.clone()])).unwrap_or_default();
        Placeholder { key: decode(key.trim()).into(), span }
    };
    spans(escaped).into_iter().map(placeholder).collect()
}

/// A text that may have placeholders: a cell's or a paragraph's in runs, or any element's own.
#[derive(Clone)]
pub(crate) struct PlaceholderText(pub(crate) XmlElement);

impl PlaceholderText {
    /// The text of a cell, if it has a placeholder.
    pub(crate) fn of(cell: &CellXml<'_>, strings: &Strings) -> Option<Self> {
        let may_be_shared = !strings.with_braces.is_empty() && cell.is_shared_string();
        if cell.has_formula || !(may_be_shared || cell.rest.contains(&b'{')) {
            return None;
        }
        let cell = cell.element();
        let string = match cell.child("v") {
            Some(index) if may_be_shared => {
                strings.with_braces.get(&index.text().trim().parse().ok()?)?
            }
            _ => cell.child("is")?,
        };
        let text = Self(string.clone());
        (!text.keys().is_empty()).then_some(text)
    }

    /// The elements that hold its characters, in order. Phonetic guides are left out.
    fn pieces(&mut self) -> Vec<&mut XmlElement> {
        if self.0.children.is_empty() {
            return vec![&mut self.0];
        }
        let pieces = self.0.children.iter_mut().filter_map(|child| match child.local_name() {
            "t" => Some(child),
            "r" => child.child_mut("t"),
            _ => None,
        });
        pieces.collect()
    }

    fn escaped(&self) -> String {
        self.clone().pieces().iter().map(|piece| piece.escaped_text.as_str()).collect()
    }

    pub(crate) fn plain(&self) -> String {
        decode(&unescape(&self.escaped()).unwrap_or_default()).into()
    }

    pub(crate) fn keys(&self) -> Vec<String> {
        find(&self.escaped()).into_iter().map(|placeholder| placeholder.key).collect()
    }

    /// The key, if the text is one placeholder and no more.
    pub(crate) fn only_key(&self) -> Option<String> {
        let escaped = self.escaped();
        let first = find(&escaped).into_iter().next()?;
        let is_blank = |around| decode(&unescape(around).unwrap_or_default()).trim().is_empty();
        let is_alone =
            is_blank(&escaped[..first.span.start]) && is_blank(&escaped[first.span.end..]);
        is_alone.then_some(first.key)
    }

    /// Replaces each placeholder for which `value` has a text. That takes the look of the run in
    /// which the placeholder starts.
    pub(crate) fn replace<'v>(&mut self, value: impl Fn(&str) -> Option<Cow<'v, str>>) {
        let placeholders = find(&self.escaped());
        // A paragraph of a drawing keeps its spaces without being told to.
        let may_lose_spaces = !self.0.is("p");
        // From the end, so that the spans before stay true.
        for Placeholder { key, span } in placeholders.into_iter().rev() {
            let Some(value) = value(&key) else { continue };
            let mut replacement = escape_braces(&Xstring(&value).to_string());
            let mut start = 0;
            for piece in self.pieces() {
                let end = start + piece.escaped_text.len();
                if span.start < end && start < span.end {
                    let within = span.start.saturating_sub(start)..span.end.min(end) - start;
                    piece.escaped_text.replace_range(within, &std::mem::take(&mut replacement));
                    if piece.is("t") && may_lose_spaces {
                        piece.set("xml:space", "preserve");
                    }
                }
                start = end;
            }
        }
    }

    /// The text as the content of a cell.
    pub(crate) fn into_inline(mut self) -> XmlElement {
        // The guides count characters, which have changed.
        self.0.remove("rPh");
        self.0.name = "is".into();
        // A shared string may have had the prefix of its own part.
        self.0.for_each_descendant(&mut |element| element.name = element.local_name().into());
        self.0
    }
}

/// The cells of a sheet that have placeholders, row by row.
pub(crate) fn placeholder_cells(
    book: &WorkbookModel,
    index: usize,
) -> Result<Vec<(CellRange, PlaceholderText)>> {
    let mut found = Vec::new();
    let mut rows = book.sheet(index)?.rows_with(|fill| fill.has_braces);
    while let Some(row) = rows.next_row()? {
        for (column, cell) in &row.cells {
            let at = CellRange::cell(row.index, *column);
            found.extend(PlaceholderText::of(cell, &book.strings).map(|text| (at, text)));
        }
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn in_runs(runs: &[&str]) -> PlaceholderText {
        let mut string = XmlElement::new("si");
        for run in runs {
            string
                .children
                .push(XmlElement::new("r").with_child(XmlElement::new("t").with_text(run)));
        }
        PlaceholderText(string)
    }

    #[test]
    fn only_closed_double_braces_are_placeholders() {
        let text = in_runs(&["{a} }} {{{ b&c }} {{d", "}}{{e}"]);
        assert_eq!((text.keys(), text.only_key()), (vec!["b&c".into(), "d".into()], None));
        assert_eq!(in_runs(&["\n {", "{a}} "]).only_key().unwrap(), "a");
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(500))]

        #[test]
        fn a_value_stays_text_however_the_runs_are_cut(
            value in "(\\{\\{b\\}\\}|[{}&<_x0 \n])*", first in 0..=13_usize, second in 0..=13_usize,
        ) {
            let whole = "<{{a}}&{{b}}>";
            let (first, second) = (first.min(second), first.max(second));
            let mut text = in_runs(&[&whole[..first], &whole[first..second], &whole[second..]]);
            text.replace(|key| (key == "a").then(|| value.as_str().into()));
            prop_assert_eq!(text.keys(), ["b"]);
            text.replace(|_| Some("B".into()));
            prop_assert_eq!(text.plain(), format!("<{value}&B>"));
        }
    }
}
