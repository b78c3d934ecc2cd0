//! An input as SpreadsheetML's data validation (ECMA-376 part 1, 18.3.1.32).

use super::text::Xstring;
use crate::base::text::markup::put;
use crate::records::description::Input;
use crate::records::description::input::{InputRange, Quantity, Validation};
use crate::spreadsheet::reference::CellRange;
use crate::writing::layout::{CHOICES_SHEET, LongLists};

pub(super) fn push_validation(
    out: &mut Vec<u8>,
    range: CellRange,
    input: &Input,
    lists: Option<&LongLists>,
) {
    put!(*out, "<dataValidation");
    let mut formulas = Vec::new();
    match &input.demand {
        Validation::Nothing | Validation::Mistake(_) => {}
        Validation::List(choices) => {
            put!(*out, r#" type="list""#);
            formulas.push(match lists.and_then(|lists| lists.cells(choices)) {
                Some(cells) => format!("'{CHOICES_SHEET}'!{}", cells.absolute()),
                None => format!("\"{}\"", choices.join(",").replace('"', "\"\"")),
            });
        }
        Validation::Range(quantity, limits) => {
            let kind = match quantity {
                Quantity::Number => "decimal",
                Quantity::WholeNumber => "whole",
                Quantity::Date => "date",
            };
            let (operator, ends) = match limits {
                InputRange::AtLeast(low) => ("greaterThanOrEqual", vec![low]),
                InputRange::AtMost(high) => ("lessThanOrEqual", vec![high]),
                InputRange::Between(low, high) => ("between", vec![low, high]),
            };
            put!(*out, r#" type="{kind}" operator="{operator}""#);
            formulas.extend(ends.into_iter().map(|limit| limit.formula(',')));
        }
    }
    put!(*out, r#" allowBlank="1" showErrorMessage="1""#);
    if let Some(complaint) = input.complaint() {
        put!(*out, r#" error="{}""#, Xstring(&complaint));
    }
    if !input.hint.is_empty() {
        put!(*out, r#" showInputMessage="1" prompt="{}""#, Xstring(&input.hint));
    }
    put!(*out, r#" sqref="{range}">"#);
    for (formula, number) in formulas.iter().zip(1..) {
        // Quotes need no escape between tags.
        let text = Xstring(formula).to_string().replace("&quot;", "\"");
        put!(*out, "<formula{number}>{text}</formula{number}>");
    }
    put!(*out, "</dataValidation>");
}
