//! Finds the rows of a CSV file that have the wrong number of fields. Some odd widths are normal
//! for the program that wrote the file, and those pass.
//!
//! Excel saves a sheet in blocks of 16 rows, each as wide as its own widest row. Some programs leave
//! out the empty fields at the end of every row, and some end every row with a delimiter.

use std::collections::{HashMap, HashSet};

use crate::import::walk::SheetRows;
use crate::reading::Value;
use crate::reading::csv::dialect::DELIMITERS;

const EXCEL_BLOCK: u32 = 16;
/// This many rows of one width are a pattern. Fewer may be mistakes.
const SEVERAL: usize = 3;
/// As `SEVERAL`, for rows that are more often mistakes: lines of plain text, and long rows.
const MANY: usize = 8;

/// The numbers of the rows that have a wrong width, in order.
pub(super) struct MisalignedRows(Vec<u32>);

impl MisalignedRows {
    /// Reads the sheet again. It stops silently at an error, which the import reports on reaching
    /// that row.
    #[cold]
    pub(super) fn find(of: &SheetRows) -> Self {
        let headers = &of.sheet.headers;
        let mut widths = WidthCounts {
            min_width: headers.named_width,
            max_width: headers.texts.len(),
            ..WidthCounts::default()
        };
        let mut rows = SheetRows::new(of.reader.duplicate());
        let is_open = rows.start_over(&of.sheet).is_ok();
        while is_open && rows.advance().unwrap_or(false) {
            widths.add(&rows);
        }
        Self(widths.misaligned_rows())
    }

    pub(super) fn has(&self, row: u32) -> bool {
        self.0.binary_search(&row).is_ok()
    }
}

#[derive(Default)]
struct WidthCounts {
    /// A row of a usual width has at least `min_width` fields, and at most `max_width`.
    min_width: usize,
    max_width: usize,
    /// How many rows that are not blank have each width.
    counts: HashMap<usize, usize>,
    /// Whether a row ends with an empty field, so that its writer does not leave those out.
    has_padding: bool,
    run: SameWidthRows,
    widths_of_blocks: HashSet<usize>,
    /// The number and the width of each unusual row that is in no block.
    lone_rows: Vec<(u32, usize)>,
    /// The rows that are wrong whatever the others are like.
    broken_rows: Vec<u32>,
}

/// Rows of one width, one after the other.
#[derive(Default)]
struct SameWidthRows {
    width: usize,
    first_row: u32,
    length: usize,
    /// Its first rows that are not blank, if their width is unusual.
    rows: Vec<u32>,
}

impl WidthCounts {
    fn is_usual(&self, width: usize) -> bool {
        (self.min_width..=self.max_width).contains(&width)
    }

    fn add(&mut self, rows: &SheetRows) {
        let (number, width) = (rows.row.number, rows.row.width());
        if self.is_broken(rows) {
            return self.broken_rows.push(number);
        }
        if width != self.run.width {
            self.end_run(false);
            self.run = SameWidthRows { width, first_row: number, ..SameWidthRows::default() };
        }
        self.run.length += 1;
        if rows.is_blank {
            return;
        }
        *self.counts.entry(width).or_default() += 1;
        self.has_padding |= width <= self.max_width && rows.row.get(width - 1).is_blank();
        if !self.is_usual(width) && self.run.rows.len() < MANY {
            self.run.rows.push(number);
        }
    }

    /// Whether a short row is a whole one with another delimiter or in one pair of quotes, or a long
    /// row has a value that starts as the second half of `Smith, John` does.
    fn is_broken(&self, rows: &SheetRows) -> bool {
        let texts = || rows.row.values().filter_map(Value::text);
        if rows.row.width() > self.max_width {
            return texts().skip(1).any(|text| text.starts_with(' ') && !text.trim().is_empty());
        }
        let splits_fully = |&delimiter: &u8| {
            let count: usize =
                texts().map(|text| text.matches(char::from(delimiter)).count()).sum();
            // Among two columns, a comma is more likely part of a name.
            count + 1 == self.max_width && (self.max_width > 2 || delimiter != b',')
        };
        rows.row.width() < self.min_width && DELIMITERS.iter().any(splits_fully)
    }

    fn end_run(&mut self, is_last: bool) {
        let SameWidthRows { width, first_row, length, rows } = std::mem::take(&mut self.run);
        let is_likely_mistake = width == 1 || width > self.max_width;
        // The last block has as many rows as are left.
        let is_last_block = is_last
            && (self.widths_of_blocks.contains(&width)
                || (first_row % EXCEL_BLOCK == 1 && first_row > 1 && !is_likely_mistake));
        if is_last_block || length >= if is_likely_mistake { MANY } else { SEVERAL } {
            self.widths_of_blocks.insert(width);
        } else {
            self.lone_rows.extend(rows.into_iter().map(|row| (row, width)));
        }
    }

    fn misaligned_rows(mut self) -> Vec<u32> {
        self.end_run(true);
        let count = |is_counted: &dyn Fn(usize) -> bool| -> usize {
            self.counts
                .iter()
                .filter(|(width, _)| is_counted(**width))
                .map(|(_, count)| count)
                .sum()
        };
        let usual_count = count(&|width| self.is_usual(width));
        let leaves_out_fields =
            !self.has_padding && (usual_count == 0 || self.has_many_short_rows(count(&|_| true)));
        let is_explained = |width: usize| {
            if width > self.max_width {
                self.counts.get(&width) > Some(&usual_count)
            } else {
                leaves_out_fields
            }
        };
        let unexplained = self.lone_rows.iter().filter(|(_, width)| !is_explained(*width));
        let mut misaligned_rows = Vec::from_iter(unexplained.map(|(row, _)| *row));
        misaligned_rows.extend(&self.broken_rows);
        misaligned_rows.sort_unstable();
        misaligned_rows
    }

    /// Lines of plain text and the halves of broken lines do not count, unless most rows are such.
    fn has_many_short_rows(&self, all_rows: usize) -> bool {
        let is_half = |index: usize| {
            let mut pairs =
                self.lone_rows[index.saturating_sub(1)..].windows(2).take(1 + index.min(1));
            pairs.any(|pair| {
                pair[0].0 + 1 == pair[1].0 && pair[0].1 + pair[1].1 == self.max_width + 1
            })
        };
        let is_short = |width: usize| width < self.min_width && (width > 1 || self.min_width == 2);
        let short = self
            .lone_rows
            .iter()
            .enumerate()
            .filter(|(index, (_, width))| is_short(*width) && !is_half(*index));
        let count = short.count();
        let with_halves = self.lone_rows.iter().filter(|(_, width)| is_short(*width)).count();
        (count >= SEVERAL && count * 10 >= all_rows)
            || (with_halves >= SEVERAL && with_halves * 3 > all_rows * 2)
    }
}
