//! Formulas as XLSX stores them.

use crate::spreadsheet::formula::{Expression, Function, Token};

/// The formula's text in a file, where a newer function has a prefix, as in `_xlfn.CONCAT`.
pub(super) fn stored_text(expression: &Expression) -> String {
    let mut text = String::new();
    for token in &expression.tokens {
        let function = match token {
            Token::Function(name) => Function::named(name),
            _ => None,
        };
        text += &function.map_or_else(|| token.to_string(), Function::xlsx_name);
    }
    text
}
