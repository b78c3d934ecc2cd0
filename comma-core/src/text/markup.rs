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

/// The reference for a character that would end, or be changed in, an attribute or element.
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

/// Displays text that XML can hold so that it is safe in an attribute or an element.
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
