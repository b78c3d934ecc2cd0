//! Reads the usual form of a cell straight from its bytes, which is several times as fast as
//! quick-xml. Like the scanner of XLSX, it can decline an element, but never fail.

use super::cell::{TableCell, ValueAttribute};
use crate::reading::xml::scan_text;
use crate::values::cell::small_number;

/// Reads a `<table:table-cell>` that has at most one plain paragraph, and no formula or merge. It
/// gives what follows the element.
#[inline(always)]
pub(super) fn cell(xml: &str) -> Option<(TableCell<'_>, &str)> {
    let mut cell = TableCell::BLANK;
    let mut rest = xml.strip_prefix("<table:table-cell")?;
    while let Some(attribute) = rest.strip_prefix(' ') {
        rest = take_attribute(attribute, &mut cell)?;
    }
    let Some(paragraph) = rest.strip_prefix("><text:p>") else {
        return Some((cell, rest.strip_prefix("/>")?));
    };
    let (text, rest) = scan_text(paragraph)?;
    // A line end may be indentation.
    if memchr::memchr(b'\n', &paragraph.as_bytes()[..paragraph.len() - rest.len()]).is_some() {
        return None;
    }
    cell.text = Some(text);
    Some((cell, rest.strip_prefix("</text:p></table:table-cell>")?))
}

#[inline(always)]
fn take_attribute<'x>(xml: &'x str, cell: &mut TableCell<'x>) -> Option<&'x str> {
    let rest;
    if let Some(name) = xml
        .strip_prefix("office:value-type=\"")
        .or_else(|| xml.strip_prefix("calcext:value-type=\""))
    {
        let type_name;
        (type_name, rest) = quoted(name)?;
        cell.set_value_type(type_name);
    } else if let Some((kind, value)) = value_attribute(xml) {
        let stored;
        (stored, rest) = quoted(value)?;
        cell.value = Some((kind, stored.into()));
    } else if let Some(name) = xml.strip_prefix("table:style-name=\"") {
        let style;
        (style, rest) = quoted(name)?;
        cell.style = Some(style.into());
    } else if let Some(number) = xml.strip_prefix("table:number-columns-repeated=\"") {
        let count;
        (count, rest) = quoted(number)?;
        cell.count = small_number(count)?.into();
    } else {
        (_, rest) = quoted(xml.strip_prefix("office:currency=\"")?)?;
    }
    Some(rest)
}

#[inline(always)]
fn value_attribute(xml: &str) -> Option<(ValueAttribute, &str)> {
    let name = xml.strip_prefix("office:")?;
    let after = |prefix: &str, kind| Some((kind, name.strip_prefix(prefix)?));
    after("value=\"", ValueAttribute::Number)
        .or_else(|| after("date-value=\"", ValueAttribute::Date))
        .or_else(|| after("boolean-value=\"", ValueAttribute::Bool))
        .or_else(|| after("time-value=\"", ValueAttribute::Time))
}

/// Reads an attribute's value up to its closing quote, if it has no space and no entity.
#[inline(always)]
fn quoted(xml: &str) -> Option<(&str, &str)> {
    // The quote, the ampersand, the space and all control characters come before the `'` in ASCII.
    let (value, rest) = xml.split_at_checked(xml.bytes().position(|byte| byte < b'\'')?)?;
    Some((value, rest.strip_prefix('"')?))
}
