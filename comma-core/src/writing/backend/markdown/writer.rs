//! Writes the table. Its first rows are held back, since they decide alignments and widths.

use unicode_width::UnicodeWidthStr;

use super::escape::escaped;
use crate::values::cell::Cell;
use crate::writing::backend::custom::{ColumnInfo, RowResult, RowWriter};

const MAX_HELD_ROWS: usize = 1000;
const MAX_HELD_BYTES: usize = 1 << 20;
/// One long value must not pad every other row.
const MAX_PADDED_WIDTH: usize = 80;
/// The line under a header, such as `--:`.
const MIN_WIDTH: usize = 3;

#[derive(Clone)]
pub(super) struct MarkdownWriter {
    is_padded: bool,
    fits: Vec<ColumnFit>,
    /// The headers and the first rows, until they are written.
    held: Option<Vec<Vec<String>>>,
    held_bytes: usize,
}

/// What the held rows have shown of a column.
#[derive(Clone, Default)]
struct ColumnFit {
    width: usize,
    has_numbers: bool,
    has_others: bool,
}

impl ColumnFit {
    fn note(&mut self, cell: &Cell<'_>) {
        match cell {
            Cell::Empty => {}
            Cell::Integer(_)
            | Cell::Float(_)
            | Cell::Float32(_)
            | Cell::Decimal(_)
            | Cell::LongDecimal(_) => self.has_numbers = true,
            Cell::Formula(formula) => self.note(formula.get_result().unwrap_or(&Cell::Empty)),
            _ => self.has_others = true,
        }
    }

    fn is_aligned_right(&self) -> bool {
        self.has_numbers && !self.has_others
    }

    fn rule(&self) -> String {
        let end = if self.is_aligned_right() { ":" } else { "-" };
        "-".repeat(self.width.max(MIN_WIDTH) - 1) + end
    }
}

impl MarkdownWriter {
    pub(super) fn new(is_padded: bool) -> Self {
        Self { is_padded, fits: Vec::new(), held: None, held_bytes: 0 }
    }

    fn write_held_rows(&mut self, out: &mut Vec<u8>) {
        let Some(rows) = self.held.take() else { return };
        if self.is_padded {
            for (column, fit) in self.fits.iter_mut().enumerate() {
                let widest = rows.iter().map(|row| row[column].width()).max();
                fit.width = widest.unwrap_or(0).clamp(MIN_WIDTH, MAX_PADDED_WIDTH);
            }
        }
        self.write_line(&rows[0], out);
        self.write_line(&Vec::from_iter(self.fits.iter().map(ColumnFit::rule)), out);
        for row in &rows[1..] {
            self.write_line(row, out);
        }
    }

    fn write_line(&self, texts: &[String], out: &mut Vec<u8>) {
        out.push(b'|');
        for (text, fit) in texts.iter().zip(&self.fits) {
            let padding = if self.is_padded { fit.width.saturating_sub(text.width()) } else { 0 };
            let before = if fit.is_aligned_right() { padding } else { 0 };
            out.resize(out.len() + 1 + before, b' ');
            out.extend_from_slice(text.as_bytes());
            out.resize(out.len() + 1 + padding - before, b' ');
            out.push(b'|');
        }
        out.push(b'\n');
    }
}

fn escaped_in(column: &ColumnInfo, text: &str) -> Result<String, String> {
    escaped(text).ok_or_else(|| format!("Markdown cannot hold U+0000, in {:?}", column.key()))
}

impl RowWriter for MarkdownWriter {
    /// A table must have a header row, so without headers that row is blank.
    fn begin(&mut self, columns: &[ColumnInfo], _: &mut Vec<u8>) -> RowResult {
        let mut headers = Vec::new();
        for column in columns {
            headers.push(escaped_in(column, column.header().unwrap_or_default())?);
        }
        self.fits = vec![ColumnFit::default(); columns.len()];
        self.held = (!columns.is_empty()).then(|| vec![headers]);
        Ok(())
    }

    fn row(&mut self, columns: &[ColumnInfo], cells: &[Cell<'_>], out: &mut Vec<u8>) -> RowResult {
        let mut texts = Vec::new();
        for (column, cell) in columns.iter().zip(cells) {
            texts.push(escaped_in(column, &column.text(cell))?);
        }
        let Some(held) = &mut self.held else {
            self.write_line(&texts, out);
            return Ok(());
        };
        for (fit, cell) in self.fits.iter_mut().zip(cells) {
            fit.note(cell);
        }
        self.held_bytes += texts.iter().map(String::len).sum::<usize>();
        held.push(texts);
        if held.len() > MAX_HELD_ROWS || self.held_bytes > MAX_HELD_BYTES {
            self.write_held_rows(out);
        }
        Ok(())
    }

    fn finish(&mut self, _: &[ColumnInfo], out: &mut Vec<u8>) -> RowResult {
        self.write_held_rows(out);
        Ok(())
    }
}
