//! The value of a cell: its attributes, and its paragraphs.

use super::formula;
use crate::base::error::Result;
use crate::base::text::Buffer;
use crate::base::text::markup::{Escaped, put, reference};
use crate::base::text::scan::Specials;
use crate::values::cell::text::{push_bool, push_fraction, push_integer, push_padded, push_time};
use crate::values::cell::{Date, text};
use crate::writing::layout::{Hyperlink, SheetFormula, SheetValue};
use crate::writing::zip::Hinted;

/// Writes what follows the name and the other attributes of a cell's tag, up to `/>` or `>` and
/// the content. Says whether the tag still needs its end.
///
/// The markup before the value is of this `variant`.
#[inline(always)]
pub(super) fn push_value(out: &mut Hinted, value: SheetValue<'_>, variant: u32) -> Result<bool> {
    match value {
        SheetValue::Blank => {
            out.text("/>");
            return Ok(false);
        }
        SheetValue::Text(text) => {
            push_text(out, text, variant);
            return Ok(true);
        }
        SheetValue::Link(link) => {
            push_paragraphs(out, link.text, Some(link), variant);
            return Ok(true);
        }
        SheetValue::Formula(formula, result) => {
            return push_formula(out, formula, *result, variant);
        }
        SheetValue::Bool(value) => {
            open_value(out, r#" office:value-type="boolean" office:boolean-value=""#, variant);
            push_bool(out, value);
            start_text(out);
            out.text(if value { "TRUE" } else { "FALSE" });
        }
        SheetValue::Integer(value) => {
            open_value(out, r#" office:value-type="float" office:value=""#, variant);
            push_integer(out, value);
            start_text(out);
            push_integer(out, value);
        }
        SheetValue::Float(value) => {
            open_value(out, r#" office:value-type="float" office:value=""#, variant);
            let start = out.bytes.len();
            text::push_float(out, value);
            repeat_as_text(out, start);
        }
        SheetValue::Date(date) => {
            open_value(out, r#" office:value-type="date" office:date-value=""#, variant);
            let start = out.bytes.len();
            push_date(out, date);
            repeat_as_text(out, start);
        }
        SheetValue::DateTime(date, time) => {
            open_value(out, r#" office:value-type="date" office:date-value=""#, variant);
            let start = out.bytes.len();
            push_date(out, date);
            out.text("T");
            push_time(out, time);
            repeat_as_text(out, start);
        }
        SheetValue::Time(time) => {
            push_duration(out, time.seconds().into(), time.nanosecond, variant)
        }
        SheetValue::Duration(length) => {
            push_duration(out, length.as_secs(), length.subsec_nanos(), variant)
        }
    }
    out.begin_markup();
    out.text("</text:p>");
    Ok(true)
}

/// Writes the last of the markup before a value.
#[inline(always)]
fn open_value(out: &mut Hinted, markup: &str, variant: u32) {
    out.text(markup);
    out.end_markup(variant);
}

/// Ends a typed value's attribute, and starts its text.
///
/// A spreadsheet program formats the value anew, so the text ignores the number format. Other
/// readers skip a cell that has no text, or read the value from it.
#[inline(always)]
fn start_text(out: &mut Hinted) {
    out.begin_markup();
    open_value(out, r#""><text:p>"#, 0);
}

/// Ends the attribute whose value begins at `start`, and copies that value as the cell's text.
#[inline(always)]
fn repeat_as_text(out: &mut Hinted, start: usize) {
    let end = out.bytes.len();
    start_text(out);
    out.repeat(start..end);
}

#[inline(never)]
fn push_formula(
    out: &mut Hinted,
    formula: &SheetFormula,
    result: SheetValue<'_>,
    variant: u32,
) -> Result<bool> {
    open_value(out, r#" table:formula=""#, variant);
    put!(*out, "{}", Escaped(&formula::translate(&formula.expression)?));
    out.begin_markup();
    out.text("\"");
    if formula.array.is_some() {
        out.text(
            r#" table:number-matrix-columns-spanned="1" table:number-matrix-rows-spanned="1""#,
        );
    }
    push_value(out, result, variant)
}

fn push_date(out: &mut Hinted, date: Date) {
    match date.year {
        // The schema has no plus sign before a long year.
        10_000.. => put!(*out, "{}-{:02}-{:02}", date.year, date.month, date.day),
        _ => text::push_date(out, date),
    }
}

fn push_duration(out: &mut Hinted, seconds: u64, nanosecond: u32, variant: u32) {
    open_value(out, r#" office:value-type="time" office:time-value="PT"#, variant);
    push_clock(out, seconds, nanosecond, ["H", "M"]);
    out.text("S");
    start_text(out);
    push_clock(out, seconds, nanosecond, [":", ":"]);
}

/// Writes hours, minutes and seconds, with the two `separators` between them.
fn push_clock(out: &mut Hinted, seconds: u64, nanosecond: u32, separators: [&str; 2]) {
    push_padded(out, seconds / 3600, 2);
    out.text(separators[0]);
    push_padded(out, seconds / 60 % 60, 2);
    out.text(separators[1]);
    push_padded(out, seconds % 60, 2);
    push_fraction(out, nanosecond);
}

#[inline]
fn push_text(out: &mut Hinted, text: &str, variant: u32) {
    let has_spare_spaces = text.starts_with(' ') || text.ends_with(' ') || text.contains("  ");
    if has_spare_spaces || Specials::new(*b"&<>").are_in(text.as_bytes()) {
        push_paragraphs(out, text, None, variant);
    } else {
        open_value(out, r#" office:value-type="string"><text:p>"#, variant);
        out.text(text);
        out.begin_markup();
        out.text("</text:p>");
    }
}

/// Writes any text, with a paragraph for each line.
#[inline(never)]
fn push_paragraphs(out: &mut Hinted, text: &str, link: Option<&Hyperlink<'_>>, variant: u32) {
    open_value(out, r#" office:value-type="string""#, variant);
    // Readers drop a paragraph's tabs. But LibreOffice would show this attribute on one line.
    let has_string_value = link.is_none() && text.contains(['\r', '\t']) && !text.contains('\n');
    if has_string_value {
        put!(*out, r#" office:string-value="{}""#, Escaped(text));
    }
    out.text(">");
    let empty_last_line = (text.is_empty() || text.ends_with('\n')).then_some("");
    for line in text.split_inclusive('\n').chain(empty_last_line) {
        out.text("<text:p>");
        if let Some(link) = link {
            let target = formula::link_target(&link.target);
            put!(*out, r#"<text:a xlink:type="simple" xlink:href="{}""#, Escaped(&target));
            if !link.tooltip.is_empty() {
                put!(*out, r#" office:title="{}""#, Escaped(link.tooltip));
            }
            out.text(">");
        }
        match line.strip_suffix("\r\n") {
            Some(line) => {
                push_line(out, line, has_string_value);
                // LibreOffice passes over this element, and would else show a second line end.
                out.text("<text:meta>&#13;</text:meta>");
            }
            None => push_line(out, line.trim_end_matches('\n'), has_string_value),
        }
        out.begin_markup();
        out.text(if link.is_some() { "</text:a></text:p>" } else { "</text:p>" });
    }
}

/// A reader collapses white space, so all but a single space between words is an element.
fn push_line(out: &mut Hinted, line: &str, has_string_value: bool) {
    let mut after_word = false;
    for (at, character) in line.char_indices() {
        let is_last = at + 1 == line.len();
        let markup = match character {
            ' ' if !after_word || is_last => Some("<text:s/>"),
            '\t' if has_string_value => Some("<text:tab/>"),
            _ => reference(character),
        };
        out.text(markup.unwrap_or(&line[at..at + character.len_utf8()]));
        after_word = character > ' ';
    }
}
