//! Small helpers for the XML inside XLSX and ODS.

use std::fmt::{self, Write};

pub(crate) const DECLARATION: &str =
    "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";

/// Does what `write!` does, into a `Vec<u8>`, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)+) => {{
        let _ = std::io::Write::write_fmt(&mut $out, format_args!($($format)+));
    }};
}

pub(crate) use put;

/// The XML escape for a character that cannot stand as it is in an attribute or an element.
pub(crate) fn reference(character: char) -> Option<&'static str> {
    Some(match character {
        '&' => "&amp;",
        '<' => "&lt;",
        '>' => "&gt;",
        '"' => "&quot;",
        '\t' => "&#9;",
        '\n' => "&#10;",
        '\r' => "&#13;",
        _ => return None,
    })
}

/// Displays text with XML escapes. The text must have no character that XML forbids.
pub(crate) struct Escaped<'t>(pub(crate) &'t str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for character in self.0.chars() {
            match reference(character) {
                Some(reference) => f.write_str(reference)?,
                None => f.write_char(character)?,
            }
        }
        Ok(())
    }
}

/// Finds `attribute` on the last `tag` in `xml`, which Comma wrote. The range includes the space
/// before the attribute. If the tag lacks the attribute, the range is the empty place to insert it.
pub(crate) fn last_attribute(
    xml: &[u8],
    tag: &str,
    attribute: &str,
) -> Option<std::ops::Range<usize>> {
    let find = |from: usize, wanted: &[u8]| {
        Some(from + xml[from..].windows(wanted.len()).position(|bytes| bytes == wanted)?)
    };
    let opening = format!("<{tag}");
    let start = xml.windows(opening.len()).rposition(|bytes| bytes == opening.as_bytes())?;
    let end = find(start, b">")?;
    let name = format!(" {attribute}=\"");
    match find(start, name.as_bytes()) {
        Some(at) if at < end => Some(at..find(at + name.len(), b"\"")? + 1),
        _ => Some(end..end),
    }
}
