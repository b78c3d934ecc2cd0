//! File names in `Content-Disposition` (RFC 6266 and RFC 8187).

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::base::error::{Error, Result};

/// File systems allow 255, and a browser may add a number.
const MAX_STEM_BYTES: usize = 200;
const MAX_EXTENSION_BYTES: usize = 16;
const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');

/// Gives the header's value, with the name twice: in ASCII for old clients, and in full.
pub(super) fn content_disposition(name: &str, extension: &str) -> String {
    let name = format!("{}.{extension}", safe_stem(name, extension));
    // Some clients decode `%`, or split at `;`, even inside the quotes.
    let is_misread = |character: char| !character.is_ascii() || matches!(character, '%' | ';');
    let ascii = name.replace(is_misread, "_");
    let encoded = utf8_percent_encode(&name, ENCODED);
    format!("attachment; filename=\"{ascii}\"; filename*=UTF-8''{encoded}")
}

/// Refuses an extension that could not stand in the header as it is.
pub(super) fn check_extension(extension: &str) -> Result<()> {
    let fits = (1..=MAX_EXTENSION_BYTES).contains(&extension.len());
    if fits && extension.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return Ok(());
    }
    let why = format!("it must be 1 to {MAX_EXTENSION_BYTES} ASCII letters and digits");
    Err(Error::option(format!("use the extension {extension:?}"), why))
}

/// Makes the part of the file's name that comes before the extension.
fn safe_stem(name: &str, extension: &str) -> String {
    let stem = match name.rsplit_once('.') {
        Some((stem, end)) if end.eq_ignore_ascii_case(extension) => stem,
        _ => name,
    };
    let mut stem = stem.replace(is_harmful, "_");
    while stem.len() > MAX_STEM_BYTES {
        stem.pop();
    }
    match stem.trim_matches(['.', ' ']) {
        "" => "export".into(),
        trimmed => trimmed.into(),
    }
}

fn is_harmful(character: char) -> bool {
    let is_reserved_in_paths = r#"/\":*?<>|"#.contains(character);
    // Marks of direction could make the extension appear to be another.
    let changes_direction_or_line = matches!(
        character,
        '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}'
    );
    character.is_control() || is_reserved_in_paths || changes_direction_or_line
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_name_is_given_in_ascii_and_in_full() {
        assert_eq!(
            content_disposition("März 5%;", "csv"),
            "attachment; filename=\"M_rz 5__.csv\"; filename*=UTF-8''M%C3%A4rz%205%25%3B.csv"
        );
    }

    #[test]
    fn the_extension_is_not_doubled() {
        assert_eq!(safe_stem("books.CSV", "csv"), "books");
        assert_eq!(safe_stem("books.xlsx", "csv"), "books.xlsx");
    }

    #[test]
    fn paths_line_ends_and_marks_of_direction_are_replaced() {
        assert_eq!(safe_stem("../a\\b", "csv"), "_a_b");
        assert_eq!(safe_stem("a\"\r\nb", "csv"), "a___b");
        assert_eq!(safe_stem("a\u{202e}fdp", "csv"), "a_fdp");
    }

    #[test]
    fn a_stem_is_neither_empty_nor_too_long() {
        for name in ["", " . ", ".csv"] {
            assert_eq!(safe_stem(name, "csv"), "export");
        }
        assert_eq!(safe_stem(&"€".repeat(100), "csv"), "€".repeat(66));
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(500))]

        #[test]
        fn any_name_stays_within_its_parameters(name in "[\\x00-\\xff€]{0,30}") {
            let header = content_disposition(&name, "csv");
            prop_assert!(header.bytes().all(|byte| (b' '..=b'~').contains(&byte)));
            prop_assert_eq!(header.matches('"').count(), 2);
            prop_assert_eq!(header.matches(';').count(), 2);
        }
    }
}
