//! Plain text: how files measure it, what they cannot hold, and how it is escaped.

#[cfg(any(feature = "xlsx", feature = "ods"))]
pub(crate) mod markup;
pub(crate) mod scan;
#[cfg(any(feature = "template", feature = "testing"))]
pub(crate) mod utf16;

use crate::error::{Error, Result};

/// Whether XML 1.0 has no way to write this character.
pub(crate) fn xml_forbids(character: char) -> bool {
    matches!(character, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}')
}

/// The length as spreadsheets count it.
pub(crate) fn utf16_len(text: &str) -> usize {
    text.chars().map(char::len_utf16).sum()
}

/// The longest start of `text` that has at most `units` UTF-16 units.
pub(crate) fn utf16_prefix(text: &str, units: usize) -> &str {
    let mut used = 0;
    let end = text.find(|character: char| {
        used += character.len_utf16();
        used > units
    });
    &text[..end.unwrap_or(text.len())]
}

/// Refuses the text of a setting that a workbook could not store.
pub(crate) fn check_setting(what: &str, text: &str, max_units: usize) -> Result<()> {
    let why = match text.chars().find(|&character| xml_forbids(character)) {
        Some(character) => format!("it has the control character {character:?}"),
        None if utf16_len(text) > max_units => format!("it has over {max_units} characters"),
        None => return Ok(()),
    };
    Err(Error::option(format!("use the {what} {:?}", utf16_prefix(text, 60)), why))
}

/// Through capitals first, so that names are one if either way of ignoring case says so.
pub(crate) fn fold(name: &str) -> String {
    name.to_lowercase().to_uppercase().to_lowercase()
}
