//! Checks one name or one quoted text of a formula, apart from the tokens around it.

use super::Checked;
use crate::base::text::utf16_len;
use crate::spreadsheet::reference::r1c1_length;

const MAX_TEXT_UNITS: usize = 255;

/// Refuses a word that cannot be a defined name or a table's name, such as `$5`, `2x` or `R1C1`.
pub(super) fn check_name(name: &str) -> Checked<()> {
    if name.contains('$') {
        Err(format!("`{name}` is no cell; write an amount of money with no `$`"))
    } else if name.starts_with(|first: char| first.is_ascii_digit() || ".?".contains(first)) {
        Err(format!("`{name}` is neither a number nor a name; to multiply, write a `*`"))
    } else if r1c1_length(name) == name.len() {
        Err(format!("`{name}` is in R1C1 notation; write a cell as in B2"))
    } else {
        Ok(())
    }
}

/// Refuses signs such as `≥` and `“`, which a word processor puts in. The lexer takes them for part
/// of a name.
pub(super) fn check_typographic_signs(name: &str) -> Checked<()> {
    let plain = |sign| match sign {
        '“' | '”' | '„' => Some("\""),
        '≥' => Some(">="),
        '≤' => Some("<="),
        '≠' => Some("<>"),
        '×' => Some("*"),
        '÷' => Some("/"),
        '−' | '–' => Some("-"),
        _ => None,
    };
    match name.chars().find_map(|sign| Some((sign, plain(sign)?))) {
        Some((sign, plain)) => Err(format!("{sign} is no sign of a formula; write {plain}")),
        None => Ok(()),
    }
}

pub(super) fn check_text(quoted: &str) -> Checked<()> {
    let length = utf16_len(&quoted[1..quoted.len() - 1].replace("\"\"", "\""));
    if length > MAX_TEXT_UNITS {
        let fix = "join shorter ones with `&`, or put it in a cell";
        return Err(format!("a text in it has {length} characters, and 255 fit; {fix}"));
    }
    Ok(())
}
