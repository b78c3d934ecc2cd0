//! Keeps a value text inside a cell of a GitHub table.

/// These start or end markup, HTML or a cell. `$` is GitHub's mathematics.
const PUNCTUATION: &str = "\\`*_~[]<>&|$";

/// The text as Markdown. There is none for U+0000, which every parser replaces.
pub(super) fn escaped(text: &str) -> Option<String> {
    let text = text.replace("\r\n", "\n");
    let mut out = String::with_capacity(text.len());
    for (index, character) in text.char_indices() {
        let before = &text[..index];
        let after = &text[index + character.len_utf8()..];
        // A parser trims a cell, and a control character could steer a terminal.
        let is_trimmed = character.is_whitespace() && (before.is_empty() || after.is_empty());
        if character == '\0' {
            return None;
        } else if character == '\n' || character == '\r' {
            out.push_str("<br>");
        } else if character.is_control() || is_trimmed {
            out.push_str(&format!("&#{};", u32::from(character)));
        } else {
            if is_markup(before, character, after) {
                out.push('\\');
            }
            out.push(character);
        }
    }
    Some(out)
}

fn is_markup(before: &str, character: char, after: &str) -> bool {
    match character {
        // An underscore inside a word, as in `snake_case`, is no markup.
        '_' => {
            !(before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric))
        }
        // GitHub would make a link of `https://…` or `www.…`, and show the backslashes inside it.
        ':' => after.starts_with("//"),
        '.' => before.get(before.len().saturating_sub(3)..).is_some_and(is_www),
        _ => PUNCTUATION.contains(character),
    }
}

fn is_www(text: &str) -> bool {
    text.eq_ignore_ascii_case("www")
}
