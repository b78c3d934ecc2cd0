//! File names in `Content-Disposition` (RFC 6266 and RFC 8187).

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

/// File systems allow 255, and a browser may add a number.
const MAX_STEM_BYTES: usize = 200;
const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');

pub(super) fn content_disposition(name: &str, extension: &str) -> String {
    let stem = match name.rsplit_once('.') {
        Some((stem, end)) if end.eq_ignore_ascii_case(extension) => stem,
        _ => name,
    };
    // Marks of direction could make the extension appear to be another.
    let is_harmful = |character: char| {
        character.is_control()
            || r#"/\":*?<>|"#.contains(character)
            || matches!(character, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    let mut stem = stem.replace(is_harmful, "_");
    while stem.len() > MAX_STEM_BYTES {
        stem.pop();
    }
    let stem = Some(stem.trim_matches(['.', ' '])).filter(|stem| !stem.is_empty());
    let name = format!("{}.{extension}", stem.unwrap_or("export"));
    // Some clients decode `%`, or split at `;`, even inside the quotes.
    let fallback = name.replace(|c: char| !c.is_ascii() || c == '%' || c == ';', "_");
    format!(
        "attachment; filename=\"{fallback}\"; filename*=UTF-8''{}",
        utf8_percent_encode(&name, ENCODED)
    )
}
