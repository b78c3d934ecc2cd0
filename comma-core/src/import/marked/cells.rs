//! What an upload's cell becomes in the marked file.

use std::borrow::Cow;

use crate::import::raw::plain_cell;
use crate::reading::{Row, Value};
use crate::spreadsheet::format::CellFormat;
use crate::spreadsheet::formula::{Expression, Target, Token};
use crate::values::cell::{Cell, Formula};

/// With these, totals stay right while the file is mended. None of them reaches outside its sheet.
const KEPT_FUNCTIONS: [&str; 13] = [
    "AVERAGE",
    "COUNT",
    "COUNTA",
    "IF",
    "LEN",
    "MAX",
    "MIN",
    "OFFSET",
    "ROUND",
    "ROW",
    "SUBTOTAL",
    "SUM",
    "SUMPRODUCT",
];
/// Excel takes no longer formula.
const MAX_FORMULA_BYTES: usize = 8000;

/// The cell, and the format that it needs to read as it did.
pub(super) fn copy_of(row: &Row, column: usize, is_guarded: bool) -> (Cell<'_>, CellFormat) {
    let mut format = CellFormat::new();
    let value = match row.get(column) {
        Value::Number(number) if number.abs() >= 1e15 => Cell::Float(number),
        Value::Padded(number, shown)
            if shown.len() < 16 && shown.bytes().all(|byte| byte.is_ascii_digit()) =>
        {
            format = format.number_format("0".repeat(shown.len()));
            Cell::Float(number)
        }
        Value::Padded(_, shown) => Cell::from(shown),
        value => plain_cell(value, is_guarded).unwrap_or_default(),
    };
    let formula = row
        .formulas
        .iter()
        .find(|formula| formula.column == column && formula.text.len() <= MAX_FORMULA_BYTES);
    match formula.map(|formula| formula.expression_at(row.number)).filter(is_kept) {
        Some(expression) => {
            let formula = Formula::new(expression.to_string());
            let formula = match (row.get(column), value) {
                (Value::NoResult | Value::Error(_), _) => formula,
                (_, Cell::Empty) => formula.result(""),
                (_, value) => formula.result(value),
            };
            (Cell::Formula(Cow::Owned(formula)), format)
        }
        None => (value, format),
    }
}

fn is_kept(expression: &Expression) -> bool {
    let is_plain = |token: &Token| match token {
        Token::Reference { sheets, target } => {
            sheets.is_none() && matches!(target, Target::Area(_))
        }
        Token::Function(name) => KEPT_FUNCTIONS.contains(&name.as_str()),
        Token::TablePart { .. } | Token::Error(_) => false,
        _ => true,
    };
    expression.tokens.iter().all(is_plain) && expression.clone().check().is_ok()
}
