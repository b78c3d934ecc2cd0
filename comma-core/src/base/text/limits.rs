//! The text that XML, and so a workbook, can hold: which characters, and how many.

use crate::base::error::{Error, Result};

/// Whether XML 1.0 has no way to write this character.
pub(crate) fn xml_forbids(character: char) -> bool {
    matches!(character, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}')
}

/// The length of `text` in UTF-16 units, which is how spreadsheets count.
pub(crate) fn utf16_len(text: &str) -> usize {
    text.chars().map(char::len_utf16).sum()
}

/// The longest start of `text` that has at most `units` UTF-16 units.
pub(crate) fn utf16_prefix(text: &str, units: usize) -> &str {
    let mut used = 0;
    for (index, character) in text.char_indices() {
        used += character.len_utf16();
        if used > units {
            return &text[..index];
        }
    }
    text
}

/// Refuses the text of a setting that the file could not store. `what` names the setting.
pub(crate) fn check_setting(what: &str, text: &str, max_units: usize) -> Result<()> {
    let why = match text.chars().find(|&character| xml_forbids(character)) {
        Some(character) => format!("it has the control character {character:?}"),
        None if utf16_len(text) > max_units => format!("it has over {max_units} characters"),
        None => return Ok(()),
    };
    Err(Error::option(format!("use the {what} {:?}", utf16_prefix(text, 60)), why))
}
