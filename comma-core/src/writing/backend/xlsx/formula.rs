//! Formulas as XLSX stores them.

use crate::spreadsheet::formula::{Expression, Function, Token};

/// A newer function has a prefix that people never see.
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
