//! Puts values into any kind of text, each spelt so that it stays text there.

use std::collections::BTreeSet;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::text::{PlaceholderText, key_in, spans};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text::utf16_len;
use crate::reading::value::escapes::decode;
use crate::spreadsheet::formula::{Expression, Token};
use crate::template::model::may_have_placeholder;
use crate::template::package::XmlElement;
use crate::writing::layout::link_target;

/// Excel refuses a longer header or footer, and a longer string in a formula.
const MAX_UNITS: usize = 255;
const MAX_FORMULA_UNITS: usize = 8192;
const IN_URL: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
const IN_ADDRESS: &AsciiSet = &IN_URL.remove(b'@').remove(b'+');

#[derive(Clone, Copy)]
pub(super) enum Filler<'f> {
    /// Fills each placeholder for which this gives a text, and leaves the others.
    Values(&'f dyn Fn(&str) -> Option<String>),
    /// Fails at any placeholder. These keys have been bound.
    NothingLeft(&'f BTreeSet<String>),
}

/// `place` is empty for a cell, and otherwise names what has the placeholder, such as "a note".
pub(super) fn unknown_placeholder(key: &str, place: &str, keys: &BTreeSet<String>) -> Error {
    let why = if keys.contains(key) {
        "a list's placeholder repeats only in the cells, formulas and links of its rows".into()
    } else {
        format!("the keys are {}", Vec::from_iter(keys.iter().map(String::as_str)).join(", "))
    };
    let of = if place.is_empty() { "" } else { " of " };
    Error::new(ErrorKind::UnknownKey, format!("fill the placeholder {{{{{key}}}}}{of}{place}"), why)
}

/// The keys of the placeholders in a formula's strings.
pub(super) fn formula_keys(formula: &str) -> Vec<String> {
    let tokens =
        if may_have_placeholder(formula) { Expression::parse(formula).tokens } else { Vec::new() };
    let strings = tokens
        .iter()
        .filter_map(|token| if let Token::Text(text) = token { Some(text) } else { None });
    strings.flat_map(|text| plain_keys(text)).collect()
}

/// The keys of the placeholders in a text that is not escaped. Braces around a quote are something
/// else, such as JSON.
pub(super) fn plain_keys(text: &str) -> Vec<String> {
    let keys = spans(text).into_iter().map(|span| key_in(&text[span]).to_owned());
    keys.filter(|key| !key.contains('"')).collect()
}

impl Filler<'_> {
    fn value(self, key: &str) -> Option<String> {
        match self {
            Self::Values(value) => value(key),
            Self::NothingLeft(_) => None,
        }
    }

    /// Whether it has a value for any of the keys.
    pub(super) fn fills(self, keys: &[String], place: &str) -> Result<bool> {
        match (self, keys.first()) {
            (Self::NothingLeft(bound), Some(key)) => Err(unknown_placeholder(key, place, bound)),
            _ => Ok(keys.iter().any(|key| self.value(key).is_some())),
        }
    }

    /// Fills an element's own text or its runs, and returns the new plain text if anything was filled.
    /// `spell` escapes each value for this kind of place.
    pub(super) fn text(
        self,
        element: &mut XmlElement,
        place: &str,
        spell: impl Fn(String) -> String,
    ) -> Result<Option<String>> {
        let mut text = PlaceholderText(element.clone());
        if !self.fills(&text.keys(), place)? {
            return Ok(None);
        }
        text.replace(|key| Some(spell(self.value(key)?).into()));
        let plain = text.plain();
        *element = text.0;
        Ok(Some(plain))
    }

    /// Fills an attribute that may have so many characters.
    pub(super) fn attribute(
        self,
        element: &mut XmlElement,
        name: &str,
        place: &str,
        max_units: usize,
    ) -> Result<()> {
        let Some(escaped) = element.get_escaped(name).filter(|text| may_have_placeholder(text))
        else {
            return Ok(());
        };
        let mut text = XmlElement::new(name);
        text.escaped_text = escaped.into();
        // In a number format, the placeholder stands between quotes.
        let spell = |value: String| {
            if name == "formatCode" { value.replace('"', r#""\"""#) } else { value }
        };
        if let Some(plain) = self.text(&mut text, place, spell)? {
            check_length(&plain, place, max_units)?;
            element.set_escaped(name, text.escaped_text);
        }
        Ok(())
    }

    /// In a page header, `&` starts a code, and the digits after one give the font's size.
    pub(super) fn page_header(self, header: &mut XmlElement) -> Result<()> {
        const PLACE: &str = "a page header or footer";
        let old = PlaceholderText(header.clone()).plain();
        let follows_size = old.match_indices("{{").any(|(at, _)| {
            let code = old[..at].trim_end_matches(|c: char| c.is_ascii_digit());
            code.len() < at && code.ends_with('&')
        });
        let spell = |value: String| {
            // Bold is turned on and off again, which ends the size and shows nothing.
            let needs_break = follows_size && value.starts_with(|c: char| c.is_ascii_digit());
            format!("{}{}", if needs_break { "&B&B" } else { "" }, value.replace('&', "&&"))
        };
        self.text(header, PLACE, spell)?.map_or(Ok(()), |new| check_length(&new, PLACE, MAX_UNITS))
    }

    /// A text that is not escaped, with what `spell` makes of each value.
    fn plain(self, text: &str, spell: impl Fn(&str) -> String) -> String {
        let mut filled = text.to_owned();
        for span in spans(text).into_iter().rev() {
            if let Some(value) = self.value(key_in(&text[span.clone()])) {
                filled.replace_range(span, &spell(&value));
            }
        }
        filled
    }

    /// The formula with its strings filled, unless nothing changes.
    pub(super) fn formula(self, formula: &str, place: &str) -> Result<Option<String>> {
        if !self.fills(&formula_keys(formula), place)? {
            return Ok(None);
        }
        let mut filled = String::new();
        let mut is_in_array = false;
        for token in Expression::parse(formula).tokens {
            is_in_array = token == Token::Sign('{') || (is_in_array && token != Token::Sign('}'));
            let Token::Text(string) = &token else {
                filled += &token.to_string();
                continue;
            };
            let is_url = filled.to_ascii_uppercase().ends_with("HYPERLINK(")
                && ["\"http", "\"mailto:"].iter().any(|start| string.starts_with(start));
            let spell =
                |value: &str| if is_url { in_url(&string[1..], value) } else { in_string(value) };
            let pieces = Expression::parse(&self.plain(string, spell));
            match Vec::from_iter(pieces.tokens.iter().flat_map(short_strings))[..] {
                [ref whole] => filled += whole,
                _ if is_in_array => {
                    return Err(Error::value("the value does not fit into one string of an array"));
                }
                ref pieces => filled += &format!("({})", pieces.concat()),
            }
        }
        check_length(&filled, "a formula", MAX_FORMULA_UNITS)?;
        Ok(Some(filled))
    }

    /// Fills the one string that has a drop-down list's choices, with commas between them.
    pub(super) fn choices(self, list: &mut XmlElement) -> Result<()> {
        const PLACE: &str = "a drop-down list";
        let commas = list.text().matches(',').count();
        let Some(filled) = self.text(list, PLACE, |value| value.replace('"', "\"\""))? else {
            return Ok(());
        };
        if filled.matches(',').count() > commas {
            return Err(Error::value("a choice of a drop-down list cannot have a comma"));
        }
        check_length(&filled, PLACE, MAX_UNITS + 2)
    }

    /// A link's target, filled, unless nothing changes. A placeholder at its start gives a URL.
    pub(super) fn url(self, target: &str) -> Result<Option<String>> {
        if !self.fills(&plain_keys(target), "a link")? {
            return Ok(None);
        }
        let start = spans(target).into_iter().next().filter(|span| span.start == 0);
        let Some((value, rest)) = start.and_then(|span| {
            Some((self.value(key_in(&target[span.clone()]))?, &target[span.end..]))
        }) else {
            return Ok(Some(self.plain(target, |value| in_url(target, value))));
        };
        if value.trim().is_empty() {
            return Ok(Some(String::new()));
        }
        let base = link_target(value.trim()).filter(|url| !url.starts_with('#'));
        let base = base
            .ok_or_else(|| Error::value(format!("{value:?} is no address that a link can have")))?;
        Ok(Some(base + &self.plain(rest, |value| in_url(target, value))))
    }
}

fn in_url(url: &str, value: &str) -> String {
    utf8_percent_encode(value, if url.starts_with("mailto:") { IN_ADDRESS } else { IN_URL })
        .to_string()
}

fn check_length(text: &str, place: &str, max_units: usize) -> Result<()> {
    if utf16_len(text) > max_units {
        return Err(Error::value(format!("{place} has at most {max_units} characters")));
    }
    Ok(())
}

/// Escapes a value for a string in a formula. The string is broken after each brace, as in
/// `"{"&"{"`, so that the value cannot be taken for a placeholder. It is broken likewise within
/// what looks like an escape, such as `_x000A_`.
fn in_string(value: &str) -> String {
    let has_escape = decode(value) != value;
    let mut spelt = String::new();
    for character in value.chars() {
        match character {
            '"' => spelt += "\"\"",
            '{' => spelt += "{\"&\"",
            '_' if has_escape => spelt += "_\"&\"",
            '\0'..' ' => spelt += &format!("\"&CHAR({})&\"", u32::from(character)),
            '\u{fffe}' | '\u{ffff}' => spelt.push(char::REPLACEMENT_CHARACTER),
            _ => spelt.push(character),
        }
    }
    spelt
}

/// A token as it is written, but a long string as several with `&` between them.
fn short_strings(token: &Token) -> Vec<String> {
    let Token::Text(string) = token else { return vec![token.to_string()] };
    let text = string[1..string.len() - 1].replace("\"\"", "\"");
    if utf16_len(&text) <= MAX_UNITS {
        return vec![string.clone()];
    }
    let characters = Vec::from_iter(text.chars());
    let quoted = |piece: &[char]| format!("\"{}\"", String::from_iter(piece).replace('"', "\"\""));
    characters.chunks(MAX_UNITS / 2).flat_map(|piece| ["&".into(), quoted(piece)]).skip(1).collect()
}
