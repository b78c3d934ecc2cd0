//! Text as SpreadsheetML stores it (ECMA-376 part 1, 22.9.2.19).

use std::fmt;

use crate::base::text::Buffer;
use crate::base::text::markup::{put, reference};
use crate::base::text::scan::Specials;
use crate::base::text::xml_forbids;
use crate::writing::zip::Hinted;

/// Displays any text so that it is safe in an attribute or an element, and reads back the same.
pub(crate) struct Xstring<'t>(pub(crate) &'t str);

impl fmt::Display for Xstring<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = Vec::new();
        push_escaped(&mut out, self.0, true);
        f.write_str(&String::from_utf8_lossy(&out))
    }
}

/// Writes `<t>text</t>`. The start tag ends a run of markup, which is of this `variant`.
#[inline(always)]
pub(crate) fn push_text_element(out: &mut Hinted, text: &str, variant: u32) {
    let bytes = text.as_bytes();
    // 0xEF leads U+FFFE and U+FFFF.
    const SPECIALS: Specials<5> = Specials::new([b'&', b'<', b'>', b'_', 0xEF]);
    let is_blank = |end: Option<&u8>| end.is_some_and(|&byte| byte <= b' ');
    // Readers trim white space unless they are told not to.
    if is_blank(bytes.first()) || is_blank(bytes.last()) {
        out.text(r#"<t xml:space="preserve">"#);
    } else {
        out.text("<t>");
    }
    out.end_markup(variant);
    if !SPECIALS.copy_if_clean(&mut out.bytes, bytes) {
        push_escaped(&mut out.bytes, text, false);
    }
    out.begin_markup();
    out.text("</t>");
}

/// Writes text with references for markup, and codes of the form `_xHHHH_` for what XML forbids.
#[inline(never)]
fn push_escaped(out: &mut Vec<u8>, text: &str, in_attribute: bool) {
    let mut copied = 0;
    for (at, character) in text.char_indices() {
        let reference = match character {
            '"' | '\t' | '\n' if !in_attribute => None,
            _ => reference(character),
        };
        let needs_code =
            xml_forbids(character) || (character == '_' && starts_code(&text[at + 1..]));
        if reference.is_some() || needs_code {
            out.extend_from_slice(&text.as_bytes()[copied..at]);
            copied = at + character.len_utf8();
            match reference {
                Some(reference) => out.extend_from_slice(reference.as_bytes()),
                None => put!(*out, "_x{:04X}_", u32::from(character)),
            }
        }
    }
    out.extend_from_slice(&text.as_bytes()[copied..]);
}

/// Whether an underscore before `rest` would be read as the start of `_xHHHH_`. The closing
/// underscore may be the first of a code that we write ourselves.
fn starts_code(rest: &str) -> bool {
    let Some((hex, after)) = rest.strip_prefix('x').and_then(|rest| rest.split_at_checked(4))
    else {
        return false;
    };
    hex.bytes().all(|byte| byte.is_ascii_hexdigit())
        && after.starts_with(|c| c == '_' || xml_forbids(c))
}
