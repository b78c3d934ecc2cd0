//! Writes the `<row>` and `<c>` elements of a sheet.

use super::formula::stored_text;
use super::strings::{SharedStrings, StringPool};
use super::text::{Xstring, push_text_element};
use crate::cell::UNIX_SERIAL;
use crate::cell::text::{Buffer, push_float, push_integer, short_integer};
use crate::format::Points;
use crate::layout::{SheetFormula, Value};
use crate::reference::column_letters;
use crate::text::markup::put;

/// Writes rows into `out`, from where the caller takes them.
pub(crate) struct Rows {
    pub(crate) out: Vec<u8>,
    pub(crate) strings: StringPool,
    /// The serial number of 1970-01-01 in the workbook's date system.
    pub(crate) unix_serial: i64,
    /// Whether each row and cell names its place.
    cell_references: bool,
    /// The digits of the open row's number, and how many they are.
    row_number: ([u8; 8], usize),
    /// Where a reader puts a row or cell that does not name its place.
    next_row: u32,
    next_column: u32,
}

impl Rows {
    pub(crate) fn new(cell_references: bool, shared_strings: SharedStrings) -> Self {
        Self {
            out: Vec::new(),
            strings: StringPool::new(shared_strings),
            unix_serial: UNIX_SERIAL,
            cell_references,
            row_number: short_integer(1),
            next_row: 0,
            next_column: 0,
        }
    }

    pub(crate) fn begin_sheet(&mut self) {
        self.next_row = 0;
    }

    fn enter_row(&mut self, row: u32) {
        self.row_number = short_integer(row + 1);
        self.next_row = row + 1;
        self.next_column = 0;
    }

    #[inline]
    pub(crate) fn begin_row(&mut self, row: u32, height: Option<Points>) {
        let is_implied = !self.cell_references && row == self.next_row;
        self.enter_row(row);
        self.out.text("<row");
        if !is_implied {
            self.out.text(" r=\"");
            self.out.ascii(self.row_number.0, self.row_number.1);
            self.out.text("\"");
        }
        if let Some(height) = height {
            put!(self.out, r#" ht="{}" customHeight="1""#, height.get());
        }
        self.out.text(">");
    }

    #[inline]
    pub(crate) fn end_row(&mut self) {
        self.out.text("</row>");
    }

    #[inline(always)]
    pub(crate) fn cell(&mut self, column: u32, value: Value<'_>, format_index: u32) {
        if matches!(value, Value::Blank) && format_index == 0 {
            return;
        }
        if self.cell_references {
            let (letters, length) = column_letters(column);
            self.out.text("<c r=\"");
            self.out.ascii([letters[0], letters[1], letters[2], 0], length);
            self.out.ascii(self.row_number.0, self.row_number.1);
            self.out.text("\"");
        } else {
            for _ in self.next_column..column {
                self.out.text("<c/>");
            }
            self.next_column = column + 1;
            self.out.text("<c");
        }
        if format_index != 0 {
            self.out.text(" s=\"");
            push_integer(&mut self.out, format_index);
            self.out.text("\"");
        }
        self.push_value(value);
    }

    /// Writes what follows a cell's reference and format, up to the end of its element.
    #[inline(always)]
    pub(crate) fn push_value(&mut self, value: Value<'_>) {
        match value {
            Value::Blank => return self.out.text("/>"),
            Value::Text(text) => return self.text(text),
            Value::Link(link) => return self.text(link.text),
            Value::Formula(formula, result) => return self.formula(formula, *result),
            Value::Bool(_) => self.out.text(" t=\"b\"><v>"),
            _ => self.out.text("><v>"),
        }
        self.number(value);
        self.out.text("</v></c>");
    }

    #[inline]
    fn text(&mut self, text: &str) {
        if let Some(index) = self.strings.index(text) {
            self.out.text(" t=\"s\"><v>");
            push_integer(&mut self.out, index);
            self.out.text("</v></c>");
        } else {
            self.out.text(" t=\"inlineStr\"><is>");
            push_text_element(&mut self.out, text);
            self.out.text("</is></c>");
        }
    }

    #[inline(always)]
    fn number(&mut self, value: Value<'_>) {
        match value {
            Value::Integer(value) => push_integer(&mut self.out, value),
            Value::Bool(value) => self.out.push(b'0' + u8::from(value)),
            Value::Date(date) => push_integer(&mut self.out, date.unix_days() + self.unix_serial),
            other => {
                push_float(&mut self.out, other.number(self.unix_serial).unwrap_or_default());
                if self.out.ends_with(b".0") {
                    self.out.truncate(self.out.len() - 2);
                }
            }
        }
    }

    #[inline(never)]
    fn formula(&mut self, formula: &SheetFormula, result: Value<'_>) {
        self.out.text(match result {
            Value::Text(_) => " t=\"str\"><f",
            Value::Bool(_) => " t=\"b\"><f",
            _ => "><f",
        });
        if let Some(cell) = formula.array {
            put!(self.out, r#" t="array" ref="{cell}""#);
        }
        put!(self.out, ">{}</f>", Xstring(&stored_text(&formula.expression)));
        match result {
            Value::Blank => {}
            Value::Text(text) => put!(self.out, "<v>{}</v>", Xstring(text)),
            number => {
                self.out.text("<v>");
                self.number(number);
                self.out.text("</v>");
            }
        }
        self.out.text("</c>");
    }
}
