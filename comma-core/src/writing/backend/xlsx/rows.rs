//! Writes the `<row>` and `<c>` elements of a sheet.

use super::formula::stored_text;
use super::strings::{SharedStrings, StringPool};
use super::text::{Xstring, push_text_element};
use crate::base::text::Buffer;
use crate::base::text::markup::put;
use crate::spreadsheet::format::Points;
use crate::spreadsheet::reference::{MAX_COLUMNS, column_letters};
use crate::values::cell::UNIX_SERIAL;
use crate::values::cell::text::{push_float, push_integer, short_integer};
use crate::writing::layout::{SheetFormula, SheetValue};
use crate::writing::zip::{Hinted, cell_variant};

/// The digits of a row's number, which stand in the reference of each of its cells.
#[derive(Clone, Copy)]
pub(crate) struct RowNumber {
    /// The digits, which are at most seven, and the quote that ends the attribute.
    text: [u8; 8],
    length: usize,
    last_digit: u32,
}

impl RowNumber {
    /// `row` is counted from 0.
    #[inline]
    pub(crate) fn new(row: u32) -> Self {
        let (mut text, digits) = short_integer(row + 1);
        text[digits] = b'"';
        Self { text, length: digits + 1, last_digit: (row + 1) % 10 }
    }

    /// Writes a row's tag up to the end of its number.
    #[inline(always)]
    pub(crate) fn push_row_start(self, out: &mut Hinted) {
        out.text("<row r=\"");
        out.end_markup(MAX_COLUMNS);
        out.ascii(self.text, self.length);
        out.begin_markup_before(1);
    }

    /// Writes a cell's tag up to the end of its reference.
    #[inline(always)]
    pub(crate) fn push_cell_start(self, out: &mut Hinted, column: u32) {
        let (letters, length) = column_letters(column);
        out.text("<c r=\"");
        out.ascii([letters[0], letters[1], letters[2], 0], length);
        out.end_markup(column);
        out.ascii(self.text, self.length);
        // The match with the row above mostly runs on over all digits but the last. That one and
        // its quote therefore start the next run, which repeats an earlier cell of this row.
        out.begin_markup_before(2);
    }

    /// The variant of the markup between a cell's reference and its value.
    #[inline(always)]
    pub(crate) fn variant(self, format_index: u32) -> u32 {
        // The columns' variants and the row's come first. A damaged template may have any index.
        format_index.wrapping_mul(10).wrapping_add(MAX_COLUMNS + 1 + self.last_digit)
    }
}

/// Writes rows into `out`, from where the caller takes them.
pub(crate) struct XlsxRows {
    pub(crate) out: Hinted,
    pub(crate) strings: StringPool,
    /// The serial number of 1970-01-01 in the workbook's date system.
    pub(crate) unix_serial: i64,
    pub(super) outline_level: u8,
    /// Whether each row and cell names its place.
    cell_references: bool,
    row_number: RowNumber,
    /// What tells the markup before the open cell's value from other markup of its length.
    variant: u32,
    /// Where a reader puts a row or cell that does not name its place.
    next_row: u32,
    next_column: u32,
}

impl XlsxRows {
    pub(crate) fn new(cell_references: bool, shared_strings: SharedStrings) -> Self {
        Self {
            out: Hinted::default(),
            strings: StringPool::new(shared_strings),
            unix_serial: UNIX_SERIAL,
            outline_level: 0,
            cell_references,
            row_number: RowNumber::new(0),
            variant: 0,
            next_row: 0,
            next_column: 0,
        }
    }

    pub(crate) fn begin_sheet(&mut self) {
        self.next_row = 0;
    }

    fn enter_row(&mut self, row: u32) {
        self.row_number = RowNumber::new(row);
        self.next_row = row + 1;
        self.next_column = 0;
    }

    #[inline]
    pub(crate) fn begin_row(&mut self, row: u32, height: Option<Points>) {
        let is_implied = !self.cell_references && row == self.next_row;
        self.enter_row(row);
        if is_implied {
            self.out.text("<row");
        } else {
            self.row_number.push_row_start(&mut self.out);
        }
        if let Some(height) = height {
            put!(self.out, r#" ht="{}" customHeight="1""#, height.get());
        }
        if self.outline_level > 0 {
            put!(self.out, r#" outlineLevel="{}""#, self.outline_level);
        }
        self.out.text(">");
    }

    #[inline]
    pub(crate) fn end_row(&mut self) {
        self.out.text("</row>");
    }

    #[inline(always)]
    pub(crate) fn cell(&mut self, column: u32, value: SheetValue<'_>, format_index: u32) {
        if matches!(value, SheetValue::Blank) && format_index == 0 {
            return;
        }
        if self.cell_references {
            self.row_number.push_cell_start(&mut self.out, column);
            self.variant = self.row_number.variant(format_index);
        } else {
            if self.next_column < column {
                self.skip_to(column);
            }
            self.next_column = column + 1;
            self.out.text("<c");
            self.variant = cell_variant(column, format_index);
        }
        if format_index != 0 {
            self.out.text(" s=\"");
            push_integer(&mut self.out, format_index);
            self.out.text("\"");
        }
        self.push_value(value);
    }

    /// Writes empty cells up to `column`, which cannot name its place.
    #[inline(never)]
    fn skip_to(&mut self, column: u32) {
        for _ in self.next_column..column {
            self.out.text("<c/>");
        }
    }

    /// Writes what follows a cell's reference and format, up to the end of its element.
    #[inline(always)]
    pub(crate) fn push_value(&mut self, value: SheetValue<'_>) {
        match value {
            SheetValue::Blank => return self.out.text("/>"),
            SheetValue::Text(text) => return self.text(text),
            SheetValue::Link(link) => return self.text(link.text),
            SheetValue::Formula(formula, result) => return self.formula(formula, *result),
            SheetValue::Bool(_) => self.out.text(" t=\"b\"><v>"),
            _ => self.out.text("><v>"),
        }
        self.out.end_markup(self.variant);
        self.number(value);
        self.out.begin_markup();
        self.out.text("</v></c>");
    }

    #[inline]
    fn text(&mut self, text: &str) {
        if let Some(index) = self.strings.index(text) {
            self.out.text(" t=\"s\"><v>");
            self.out.end_markup(self.variant);
            push_integer(&mut self.out, index);
            self.out.begin_markup();
            self.out.text("</v></c>");
        } else {
            self.out.text(" t=\"inlineStr\"><is>");
            push_text_element(&mut self.out, text, self.variant);
            self.out.text("</is></c>");
        }
    }

    #[inline(always)]
    fn number(&mut self, value: SheetValue<'_>) {
        push_number(&mut self.out.bytes, value, self.unix_serial);
    }

    #[inline(never)]
    fn formula(&mut self, formula: &SheetFormula, result: SheetValue<'_>) {
        self.out.text(match result {
            SheetValue::Text(_) => " t=\"str\"><f",
            SheetValue::Bool(_) => " t=\"b\"><f",
            _ => "><f",
        });
        self.out.end_markup(self.variant);
        if let Some(cell) = formula.array {
            put!(self.out, r#" t="array" ref="{cell}""#);
        }
        put!(self.out, ">{}</f>", Xstring(&stored_text(&formula.expression)));
        match result {
            SheetValue::Blank => {}
            SheetValue::Text(text) => put!(self.out, "<v>{}</v>", Xstring(text)),
            number => {
                self.out.text("<v>");
                self.number(number);
                self.out.text("</v>");
            }
        }
        self.out.begin_markup();
        self.out.text("</c>");
    }
}

/// Writes what the `<v>` of a value that is no text has.
#[inline(always)]
pub(crate) fn push_number(out: &mut Vec<u8>, value: SheetValue<'_>, unix_serial: i64) {
    match value {
        SheetValue::Integer(value) => push_integer(out, value),
        SheetValue::Bool(value) => out.push(b'0' + u8::from(value)),
        SheetValue::Date(date) => push_integer(out, date.unix_days() + unix_serial),
        other => {
            push_float(out, other.number(unix_serial).unwrap_or_default());
            if out.ends_with(b".0") {
                out.truncate(out.len() - 2);
            }
        }
    }
}
