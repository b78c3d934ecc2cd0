//! One row of a file, in buffers that the next row uses again.

use std::sync::Arc;

use super::value::{Calendar, NumberFormat, NumberKind, Value, decimal, padded};
use crate::base::text::scan;
#[cfg(feature = "import")]
use crate::spreadsheet::formula::{Expression, Target, Token};
#[cfg(feature = "import")]
use crate::spreadsheet::reference::{MAX_COLUMNS, MAX_ROWS};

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
    /// For a shared formula, the row number and the column of the cell that `text` was written for.
    pub(crate) origin: Option<(u32, usize)>,
}

#[cfg(feature = "import")]
impl RowFormula {
    /// The formula in Excel's notation, as it reads in its own cell, which is on this row.
    pub(crate) fn expression_at(&self, row: u32) -> Expression {
        let mut expression = Expression::parse_stored(&self.text);
        let Some((first_row, first_column)) = self.origin else { return expression };
        let (down, right) =
            (row.wrapping_sub(first_row), self.column.wrapping_sub(first_column) as u32);
        for token in &mut expression.tokens {
            let Token::Reference { target: Target::Area(area), .. } = token else { continue };
            for corner in std::iter::once(&mut area.first).chain(&mut area.last) {
                for (coordinate, distance, count) in
                    [(&mut corner.row, down, MAX_ROWS), (&mut corner.column, right, MAX_COLUMNS)]
                {
                    if let Some(coordinate) =
                        coordinate.as_mut().filter(|coordinate| !coordinate.is_fixed)
                    {
                        coordinate.index = coordinate.index.wrapping_add(distance) % count;
                    }
                }
            }
        }
        expression
    }
}

/// A cell as its row holds it.
#[derive(Clone, Copy, Debug)]
pub(super) enum RowCell {
    Own(Value<Span>),
    /// One of the workbook's shared strings, which is not copied.
    Shared(Span),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    /// The number that a spreadsheet program shows.
    pub(crate) number: u32,
    pub(super) text: String,
    pub(super) cells: Vec<RowCell>,
    shared_text: Option<Arc<String>>,
    /// The length of the shared strings that its cells have.
    shared_bytes: usize,
    pub(crate) formulas: Vec<RowFormula>,
    /// The first column in which a closing quote has more text after it.
    pub(crate) stray_quote: Option<usize>,
    /// The first column whose quotes reach over the end of a line.
    pub(crate) quoted_line_end: Option<usize>,
}

/// A `Value` of the few kinds that nearly all cells have. Matching on this is faster.
pub(crate) enum CommonValue<'r> {
    Empty,
    /// Text with no quotes.
    Text(&'r str),
    Number(f64),
    Other,
}

impl Row {
    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.cells.clear();
        self.shared_bytes = 0;
        self.formulas.clear();
        self.stray_quote = None;
        self.quoted_line_end = None;
    }

    #[inline]
    pub(crate) fn width(&self) -> usize {
        self.cells.len()
    }

    /// The length of all the text in its cells.
    #[inline]
    pub(super) fn text_bytes(&self) -> u64 {
        (self.text.len() + self.shared_bytes) as u64
    }

    /// The first column from `from` on whose text may have a letter, and the bytes of that text.
    #[inline(always)]
    pub(crate) fn first_cell_with_letters(&self, from: usize) -> Option<(usize, &[u8])> {
        // Most cells before the first word are numbers, which one search of the row's text passes.
        let first_letter = scan::first_from_a(self.text.as_bytes());
        for (column, cell) in self.cells.iter().enumerate().skip(from) {
            if matches!(cell, RowCell::Own(Value::Text(span)) if span.end <= first_letter) {
                continue;
            }
            let bytes = self.bytes(column);
            if bytes.iter().any(|&byte| byte >= b'A') {
                return Some((column, bytes));
            }
        }
        None
    }

    /// The bytes of a cell's text, and none for any other cell. This is quicker than `get`.
    #[inline(always)]
    pub(crate) fn bytes(&self, column: usize) -> &[u8] {
        let (text, span) = match (self.cells.get(column), &self.shared_text) {
            (Some(RowCell::Own(Value::Text(span) | Value::Quoted(span))), _) => (&self.text, span),
            (Some(RowCell::Shared(span)), Some(shared)) => (&**shared, span),
            _ => return &[],
        };
        text.as_bytes().get(span.start..span.end).unwrap_or_default()
    }

    /// Whether a person sees nothing in a cell.
    #[inline(always)]
    pub(crate) fn is_blank(&self, column: usize) -> bool {
        let is_number = matches!(
            self.cells.get(column),
            Some(RowCell::Own(Value::Number(_) | Value::Serial(_)))
        );
        !is_number
            && !self.bytes(column).first().is_some_and(u8::is_ascii_graphic)
            && self.get(column).is_blank()
    }

    /// Whether the file has nothing in a column, not even empty text.
    #[inline]
    pub(crate) fn lacks(&self, column: usize) -> bool {
        matches!(self.cells.get(column), None | Some(RowCell::Own(Value::Empty)))
    }

    /// The cell in a column, which is empty past the row's end.
    #[inline(always)]
    pub(crate) fn get(&self, column: usize) -> Value<&str> {
        match self.common_value(column) {
            CommonValue::Empty => Value::Empty,
            CommonValue::Text(text) => Value::Text(text),
            CommonValue::Number(number) => Value::Number(number),
            CommonValue::Other => self.rare_value(column),
        }
    }

    /// The fast path of `get`, which is small enough to inline.
    #[inline(always)]
    pub(crate) fn common_value(&self, column: usize) -> CommonValue<'_> {
        let (text, span) = match (self.cells.get(column), &self.shared_text) {
            (Some(RowCell::Own(Value::Text(span))), _) => (&self.text, span),
            (Some(RowCell::Shared(span)), Some(shared)) => (&**shared, span),
            (Some(RowCell::Own(Value::Number(number))), _) => return CommonValue::Number(*number),
            (None | Some(RowCell::Own(Value::Empty)), _) => return CommonValue::Empty,
            _ => return CommonValue::Other,
        };
        text.get(span.start..span.end).map_or(CommonValue::Other, CommonValue::Text)
    }

    /// The number of a cell whose text is a plain integer of at most eight bytes.
    #[inline(always)]
    pub(crate) fn short_integer(&self, column: usize) -> Option<i32> {
        let RowCell::Own(Value::Text(span)) = self.cells.get(column)? else { return None };
        let word = self.text.as_bytes().get(span.start..)?.first_chunk()?;
        decimal::short_integer(*word, span.end.wrapping_sub(span.start))
    }

    #[inline]
    fn rare_value(&self, column: usize) -> Value<&str> {
        match self.cells.get(column) {
            Some(RowCell::Own(cell)) => cell.map(|span| &self.text[span.start..span.end]),
            _ => Value::Damaged,
        }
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
        self.store(column, RowCell::Own(cell));
    }

    /// Sets a cell to a part of the text that the workbook's cells share.
    #[inline(always)]
    pub(super) fn set_shared(&mut self, column: usize, text: &Arc<String>, span: Span) {
        if !self.shared_text.as_ref().is_some_and(|known| Arc::ptr_eq(known, text)) {
            self.shared_text = Some(text.clone());
        }
        self.shared_bytes += span.end - span.start;
        self.store(column, RowCell::Shared(span));
    }

    #[inline(always)]
    fn store(&mut self, column: usize, cell: RowCell) {
        if column < self.cells.len() {
            self.cells[column] = cell;
            return;
        }
        while self.cells.len() < column {
            self.cells.push(RowCell::Own(Value::Empty));
        }
        self.cells.push(cell);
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
        match format.kind(number) {
            NumberKind::Number => self.set(column, Value::Number(number)),
            NumberKind::Temporal(shown_as) => {
                self.set(column, Value::Serial(calendar.serial(number, *shown_as)))
            }
            NumberKind::Padded(pieces) => match padded(number, pieces) {
                Some(shown) => self.set(column, Value::Padded(number, &shown)),
                None => self.set(column, Value::Number(number)),
            },
        }
    }

    pub(super) fn add_formula(&mut self, column: usize, text: &str) {
        self.formulas.push(RowFormula { column, text: text.into(), origin: None });
    }
}
