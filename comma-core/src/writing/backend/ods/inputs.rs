//! An input as OpenDocument's content validation.

use crate::base::text::markup::{Escaped, put};
use crate::records::description::Input;
use crate::records::description::input::{InputRange, Quantity, Validation};
use crate::spreadsheet::reference::Corner;
use crate::writing::layout::{CHOICES_SHEET, LongLists};

/// Declares the input that cells refer to by `number`.
pub(super) fn push_validation(out: &mut Vec<u8>, number: usize, input: &Input, lists: &LongLists) {
    put!(*out, r#"<table:content-validation table:name="list{number}""#);
    put!(*out, r#" table:display-list="unsorted""#);
    if let Some(condition) = condition(input, lists) {
        put!(*out, r#" table:condition="of:{}""#, Escaped(&condition));
    }
    put!(*out, ">");
    if !input.hint.is_empty() {
        put!(*out, r#"<table:help-message table:display="true">"#);
        for line in input.hint.lines() {
            put!(*out, "<text:p>{}</text:p>", Escaped(line));
        }
        put!(*out, "</table:help-message>");
    }
    put!(*out, r#"<table:error-message table:display="true""#);
    match input.complaint() {
        Some(text) => put!(*out, "><text:p>{}</text:p></table:error-message>", Escaped(&text)),
        None => put!(*out, "/>"),
    }
    put!(*out, "</table:content-validation>");
}

fn condition(input: &Input, lists: &LongLists) -> Option<String> {
    match &input.demand {
        Validation::Nothing | Validation::Mistake(_) => None,
        Validation::List(choices) => {
            let list = if let Some(cells) = lists.cells(choices) {
                let first = Corner::cell(cells.top, cells.left, true);
                let last = Corner::cell(cells.bottom, cells.right, true);
                format!("[$'{CHOICES_SHEET}'.{first}:.{last}]")
            } else {
                let quoted =
                    choices.iter().map(|choice| format!("\"{}\"", choice.replace('"', "\"\"")));
                Vec::from_iter(quoted).join(";")
            };
            Some(format!("cell-content-is-in-list({list})"))
        }
        Validation::Range(quantity, limits) => {
            let kind = match quantity {
                Quantity::Number => "decimal-number",
                Quantity::WholeNumber => "whole-number",
                Quantity::Date => "date",
            };
            let test = match limits {
                InputRange::AtLeast(low) => format!("cell-content()>={}", low.formula(';')),
                InputRange::AtMost(high) => format!("cell-content()<={}", high.formula(';')),
                InputRange::Between(low, high) => {
                    format!("cell-content-is-between({},{})", low.formula(';'), high.formula(';'))
                }
            };
            Some(format!("cell-content-is-{kind}() and {test}"))
        }
    }
}
