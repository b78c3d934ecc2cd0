//! The direct way: the fast path for cells that need no notation, guard or change of encoding.

use std::any::Any;

use csv::QuoteStyle;

use super::stage::{HALF_FULL, MAX_CELL_BYTES};
use super::{CsvEncoder, push_quoted};
use crate::base::text::Buffer;
use crate::base::text::scan::ByteBuffer;
use crate::values::cell::text::{self};
use crate::values::cell::{Cell, Sink};
use crate::writing::backend::csv::{Charset, Csv, guard};

/// Whether numbers, dates and bools never need quotes or changes under these options.
pub(super) fn is_allowed(options: &Csv, charset: Charset) -> bool {
    let may_be_in_value = |byte: u8| byte.is_ascii_alphanumeric() || b"+-.: ".contains(&byte);
    matches!(options.quote_style, QuoteStyle::Necessary)
        && !may_be_in_value(options.delimiter)
        && !may_be_in_value(options.quote)
        && options.line_end().ends_with(b"\n")
        && !options.decimal_comma
        && charset.is_unicode()
}

impl Sink for CsvEncoder {
    // Inlined into the extractor, where the kind of cell is known, the match costs nothing.
    // A debug build would only compile it again in the user's crate.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn cell(&mut self, cell: &Cell<'_>) {
        // These two are passed on by value, so that the cell need never be put in memory.
        match *cell {
            Cell::Text(ref text) => return self.text_cell(text),
            Cell::Integer(value) => return self.integer_cell(value),
            _ if !self.stage.has_room() => return self.general_cell(cell),
            Cell::Empty => {}
            Cell::Float(value) => text::push_float(&mut self.stage, value),
            Cell::Float32(value) => text::push_any_float(&mut self.stage, value),
            Cell::Decimal(value) => text::push_decimal(&mut self.stage, value),
            Cell::Bool(value) => text::push_bool(&mut self.stage, value),
            Cell::Date(date) => text::push_date(&mut self.stage, date),
            Cell::Time(time) => text::push_time(&mut self.stage, time),
            Cell::DateTime(value) if self.options.moved_to_utc(value).is_none() => {
                text::push_date_time(&mut self.stage, value, self.options.time_separator());
            }
            _ => return self.general_cell(cell),
        }
        self.end_direct_cell();
    }

    fn takes_ragged_rows(&self) -> bool {
        true
    }

    fn as_any(&mut self) -> Option<&mut dyn Any> {
        Some(self)
    }
}

impl CsvEncoder {
    #[inline]
    fn text_cell(&mut self, text: &str) {
        // Short text gets a copy of `clean_text` that calls nothing, and so saves no registers.
        if text.len() < 16 { self.clean_text(text) } else { self.long_text(text) }
    }

    #[inline(never)]
    fn long_text(&mut self, text: &str) {
        self.clean_text(text);
    }

    #[inline(always)]
    fn clean_text(&mut self, text: &str) {
        let bytes = text.as_bytes();
        if !self.stage.has_room()
            || bytes.len() > MAX_CELL_BYTES
            || bytes.first().is_some_and(|&first| guard::may_start_formula(first))
            || !self.specials.copy_if_clean(&mut self.stage, bytes)
        {
            return self.special_text(text);
        }
        self.end_direct_cell();
    }

    /// Writes text that is long, or may need the guard or quotes.
    #[inline(never)]
    fn special_text(&mut self, text: &str) {
        if !self.stage.has_room() || guard::looks_like_formula(text) {
            return self.general_cell(&text.into());
        }
        self.stage.move_to(&mut self.out);
        let bytes = text.as_bytes();
        if self.specials.are_in(bytes) && self.dialect.should_quote(bytes) {
            push_quoted(&mut self.out, bytes, self.options.quote);
        } else {
            self.out.extend_from_slice(bytes);
        }
        self.end_direct_cell();
    }

    #[inline(always)]
    fn integer_cell(&mut self, value: i128) {
        if self.stage.has_room()
            && let Some((digits, length)) = text::small_integer(value)
        {
            self.stage.ascii(digits.to_le_bytes(), length);
            self.end_direct_cell();
        } else {
            self.other_integer(value);
        }
    }

    #[inline(never)]
    fn other_integer(&mut self, value: i128) {
        if !self.stage.has_room() {
            return self.general_cell(&Cell::Integer(value));
        }
        text::push_integer(&mut self.stage, value);
        self.end_direct_cell();
    }

    #[inline(always)]
    fn end_direct_cell(&mut self) {
        self.stage.ascii([self.options.delimiter], 1);
        self.speller.column += 1;
    }

    /// Ends a row on the stage if nothing about it is special, and says whether it did.
    #[inline]
    pub(super) fn end_direct_row(&mut self) -> bool {
        let is_blank = self.out.len() + self.stage.len() <= self.row_start + 1;
        // Half of the stage is left for the next row, which would be slower if it filled up.
        let is_staged = (1..=HALF_FULL).contains(&self.stage.len());
        if is_blank || !is_staged || self.charset != Charset::Utf8 {
            return false;
        }
        // The last delimiter goes.
        self.stage.truncate(self.stage.len() - 1);
        match self.line_end[..] {
            [byte] => self.stage.ascii([byte], 1),
            _ => self.stage.ascii(*b"\r\n", 2),
        }
        true
    }
}
