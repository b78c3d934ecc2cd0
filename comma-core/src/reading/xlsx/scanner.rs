//! Reads the usual form of a cell straight from its bytes, which is several times as fast as
//! quick-xml.
//!
//! Each function takes one whole element from the start of the text, and gives what follows it.
//! It gives `None` for anything else, also for an element that the text ends in, and then quick-xml
//! reads that element. So a scanner can decline, but never fail.

use std::borrow::Cow;

use super::cell::{CellContent, CellElement, CellReference, CellType};
use super::rich_text::decode_piece;
use crate::base::text::scan;
use crate::reading::value::decimal;
use crate::reading::xml::scan_text;

/// The row in the last reference. The cells of a row all spell it alike, and comparing is quicker than
/// reading digits.
#[derive(Default)]
pub(super) struct LastRow {
    number: u32,
    /// Its digits and the closing quote, as the first `length` bytes of a word.
    spelling: u64,
    length: usize,
    mask: u64,
}

impl LastRow {
    /// Reads a reference such as `B12`, and the quote after it.
    #[inline(always)]
    fn reference<'x>(&mut self, text: &'x [u8]) -> Option<(CellReference, &'x [u8])> {
        let (letter, digits) =
            text.split_first().filter(|(letter, _)| letter.is_ascii_uppercase())?;
        let word = digits.first_chunk().map(|bytes| u64::from_le_bytes(*bytes));
        if self.length > 0 && word.is_some_and(|word| word & self.mask == self.spelling) {
            let place = CellReference { row: self.number, column: (letter - b'A').into() };
            return Some((place, digits.get(self.length..)?));
        }
        let (place, length) = CellReference::scan(text)?;
        let rest = text.get(length..)?.strip_prefix(b"\"")?;
        if let Some(word) = word.filter(|_| place.column < 26 && length <= 8) {
            let mask = u64::MAX >> (64 - 8 * length);
            *self = Self { number: place.row, spelling: word & mask, length, mask };
        }
        Some((place, rest))
    }
}

/// Reads `<c r="B2" s="1" t="s"><v>7</v></c>`, an inline string or a blank cell, but no formula.
#[inline(always)]
pub(super) fn cell<'x>(xml: &'x str, last_row: &mut LastRow) -> Option<(CellElement<'x>, &'x str)> {
    let mut cell = CellElement::default();
    let mut rest = xml.as_bytes().strip_prefix(b"<c")?;
    if let Some(reference) = rest.strip_prefix(b" r=\"") {
        let (place, after) = last_row.reference(reference)?;
        (cell.place, rest) = (Some(place), after);
    }
    if let Some(index) = rest.strip_prefix(b" s=\"") {
        (cell.format, rest) = quoted_number(index)?;
    }
    if let Some(name) = rest.strip_prefix(b" t=\"") {
        (cell.kind, rest) = match name {
            [b's', b'"', rest @ ..] => (CellType::SharedString, rest),
            [b'n', b'"', rest @ ..] => (CellType::Number, rest),
            [b'b', b'"', rest @ ..] => (CellType::Bool, rest),
            _ => (CellType::Text, name.strip_prefix(b"inlineStr\"")?),
        };
    }
    let as_text = |rest: &[u8]| xml.get(xml.len() - rest.len()..);
    if cell.kind == CellType::Text {
        let (text, rest) = plain_string(as_text(rest.strip_prefix(b"><is>")?)?)?;
        cell.value = CellContent::Text(text);
        return Some((cell, rest.strip_prefix("</is></c>")?));
    }
    let Some(rest) = rest.strip_prefix(b"><v>") else {
        return Some((cell, as_text(rest.strip_prefix(b"/>")?)?));
    };
    if cell.kind == CellType::SharedString {
        let (index, length @ 1..=9) = decimal::add_digits(rest, 0, 0) else { return None };
        cell.value = CellContent::Index(index as u32);
        return Some((cell, as_text(rest.get(length..)?.strip_prefix(b"</v></c>")?)?));
    }
    let (number, length) = match decimal::scan(rest) {
        Some(decimal) if rest.get(decimal.length) == Some(&b'<') => (decimal.value, decimal.length),
        _ => long_number(as_text(rest)?)?,
    };
    cell.value = CellContent::Number(number);
    Some((cell, as_text(rest.get(length..)?.strip_prefix(b"</v></c>")?)?))
}

/// Reads a number that has an exponent or many digits, and gives its length.
fn long_number(xml: &str) -> Option<(f64, usize)> {
    let length = scan::first_of(*b"<", xml.as_bytes())?;
    let text =
        xml.get(..length).filter(|text| text.ends_with(|last: char| last.is_ascii_digit()))?;
    Some((text.parse().ok()?, length))
}

/// Reads the end of a `<row>` and the start of the next, and gives that row's number if it has one.
#[inline]
pub(super) fn row_break(xml: &str) -> Option<(Option<u32>, &str)> {
    let rest = xml.strip_prefix("</row><row")?;
    if let Some(rest) = rest.strip_prefix('>') {
        return Some((None, rest));
    }
    let (number, rest) = quoted_number(rest.as_bytes().strip_prefix(b" r=\"")?)?;
    if let Some(rest) = rest.strip_prefix(b">") {
        return Some((Some(number), xml.get(xml.len() - rest.len()..)?));
    }
    let end = memchr::memchr2(b'>', b'\'', rest)?;
    let is_in_quotes = rest[..end].iter().fold(false, |is_in, &byte| is_in ^ (byte == b'"'));
    if rest[end] != b'>' || is_in_quotes || rest[..end].ends_with(b"/") {
        return None;
    }
    Some((Some(number), xml.get(xml.len() - rest.len() + end + 1..)?))
}

/// Reads an `<si>` that has no runs.
#[inline]
pub(super) fn shared_string(xml: &str) -> Option<(Cow<'_, str>, &str)> {
    let (text, rest) = plain_string(xml.strip_prefix("<si>")?)?;
    Some((text, rest.strip_prefix("</si>")?))
}

/// Reads a `<t>`.
#[inline(always)]
fn plain_string(xml: &str) -> Option<(Cow<'_, str>, &str)> {
    let (preserves_spaces, rest) = match xml.strip_prefix("<t>") {
        Some(rest) => (false, rest),
        None => (true, xml.strip_prefix(r#"<t xml:space="preserve">"#)?),
    };
    // Nearly all text has no entity, line end or escape to decode.
    let (plain, after) = rest.split_at_checked(scan::first_of(*b"<&\r_", rest.as_bytes())?)?;
    if let Some(after) = after.strip_prefix("</t>") {
        return Some((if preserves_spaces { plain } else { plain.trim_ascii() }.into(), after));
    }
    let (written, rest) = scan_text(rest)?;
    let text = match written {
        Cow::Borrowed(written) => decode_piece(written, preserves_spaces),
        Cow::Owned(written) => decode_piece(&written, preserves_spaces).into_owned().into(),
    };
    Some((text, rest.strip_prefix("</t>")?))
}

/// Reads one to nine digits, and the quote after them.
#[inline(always)]
fn quoted_number(text: &[u8]) -> Option<(u32, &[u8])> {
    let mut number = 0;
    for (index, byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' if index < 9 => number = number * 10 + u32::from(byte - b'0'),
            b'"' if index > 0 => return Some((number, &text[index + 1..])),
            _ => break,
        }
    }
    None
}
