//! One row of a file, in buffers that the next row uses again.

use std::sync::Arc;

use super::value::{Calendar, Meaning, NumberFormat, Value, padded};

/// Where a text starts and ends in its row's buffer.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub(super) start: usize,
    pub(super) end: usize,
}

/// The formula of one of a row's cells, in its file's own notation.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RowFormula {
    pub(crate) column: usize,
    pub(crate) text: Arc<str>,
    /// The row's number and the column of the cell that the text was written for, if that is another
    /// cell, whose formula this one shares.
    pub(crate) origin: Option<(u32, usize)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    /// The number that a spreadsheet program shows.
    pub(crate) number: u32,
    pub(super) text: String,
    pub(super) cells: Vec<Value<Span>>,
    pub(crate) formulas: Vec<RowFormula>,
    /// The first column in which a closing quote has more text after it.
    pub(crate) stray_quote: Option<usize>,
}

impl Row {
    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.cells.clear();
        self.formulas.clear();
        self.stray_quote = None;
    }

    #[inline]
    pub(crate) fn width(&self) -> usize {
        self.cells.len()
    }

    /// Whether the file has nothing in a column, not even empty text.
    #[inline]
    pub(crate) fn lacks(&self, column: usize) -> bool {
        matches!(self.cells.get(column), None | Some(Value::Empty))
    }

    /// The cell in a column, which is empty past the row's end.
    #[inline(always)]
    pub(crate) fn get(&self, column: usize) -> Value<&str> {
        match self.plain_text(column) {
            Some(text) => Value::Text(text),
            None => self.resolved(column),
        }
    }

    /// The cell if it is text with no quotes, as nearly all of CSV is. This is small, and inlines.
    #[inline(always)]
    pub(crate) fn plain_text(&self, column: usize) -> Option<&str> {
        match self.cells.get(column)? {
            Value::Text(span) => self.text.get(span.start..span.end),
            _ => None,
        }
    }

    #[inline(always)]
    fn resolved(&self, column: usize) -> Value<&str> {
        let cell = self.cells.get(column).unwrap_or(&Value::Empty);
        cell.map(|span| &self.text[span.start..span.end])
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = Value<&str>> {
        (0..self.width()).map(|column| self.get(column))
    }

    /// The fields of a row of CSV.
    pub(crate) fn texts(&self) -> Vec<String> {
        self.values().map(|value| value.text().unwrap_or_default().to_owned()).collect()
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, column: usize, value: Value<&str>) {
        let cell = value.map(|text| {
            let start = self.text.len();
            self.text.push_str(text);
            Span { start, end: self.text.len() }
        });
        if column == self.cells.len() {
            self.cells.push(cell);
        } else {
            self.cells.resize(self.cells.len().max(column + 1), Value::Empty);
            self.cells[column] = cell;
        }
    }

    /// Sets a number as what its format shows it to be.
    #[inline(always)]
    pub(super) fn set_number(
        &mut self,
        column: usize,
        number: f64,
        format: &NumberFormat,
        calendar: Calendar,
    ) {
        match format.meaning(number) {
            Meaning::Number => self.set(column, Value::Number(number)),
            Meaning::Temporal(shown_as) => {
                self.set(column, Value::Serial(calendar.serial(number, *shown_as)))
            }
            Meaning::Padded(pieces) => match padded(number, pieces) {
                Some(shown) => self.set(column, Value::Padded(number, &shown)),
                None => self.set(column, Value::Number(number)),
            },
        }
    }

    pub(super) fn add_formula(&mut self, column: usize, text: &str) {
        self.formulas.push(RowFormula { column, text: text.into(), origin: None });
    }
}
