//! Whether a row of CSV has its values in the columns of their headers.
//!
//! Some faults show in the row itself, such as a stray quote. A row that is only shorter or longer
//! than the headers is compared with the `widths` of the other rows.

mod widths;

use crate::import::walk::{SheetRows, Walk};
use crate::import::{Problem, ProblemKind};
use crate::reading::Value;
use widths::MisalignedRows;

const QUOTE_IT: &str = "if a comma or the like is part of a value, put that value in quotes, or use \
    the setting `dialect`";

pub(super) struct AlignmentCheck {
    /// With the setting `dialect`, quotes that span lines are taken to be meant.
    trusts_quotes: bool,
    /// `None` until the first row of an unusual width.
    misaligned_rows: Option<MisalignedRows>,
}

impl AlignmentCheck {
    pub(super) fn new(walk: &Walk) -> Self {
        Self { trusts_quotes: walk.settings.has_dialect(), misaligned_rows: None }
    }

    /// What the row itself shows to be out of place.
    #[inline]
    pub(super) fn misplaced_value(&self, rows: &SheetRows) -> Option<Problem> {
        let row = &rows.row;
        let is_usual = row.stray_quote.is_none()
            && row.quoted_line_end.is_none()
            && row.width() <= rows.sheet.headers.named_width;
        if is_usual { None } else { self.find_misplaced_value(rows) }
    }

    fn find_misplaced_value(&self, rows: &SheetRows) -> Option<Problem> {
        if let Some(column) = rows.row.stray_quote {
            let message =
                "text follows the closing quote; a quote may be missing, or needs to be doubled";
            return Some(rows.cell_problem(column, ProblemKind::MisplacedValue, message));
        }
        let spanning = rows.row.quoted_line_end.filter(|_| !self.trusts_quotes);
        if let Some(column) = spanning.filter(|&column| has_swallowed_rows(rows, column)) {
            let message = "a quote opens this value and is closed on a later line, but the lines \
                look like rows of their own; remove the quotes, or use the setting `dialect`";
            return Some(rows.cell_problem(column, ProblemKind::MisplacedValue, message));
        }
        let column = value_under_no_header(rows)?;
        Some(rows.cell_problem(
            column,
            ProblemKind::MisplacedValue,
            format!("the row has more values than there are headers; {QUOTE_IT}"),
        ))
    }

    /// The problem of a row that is shorter or longer than the others, for no reason that they show.
    #[inline]
    pub(super) fn unusual_width(&mut self, walk: &Walk) -> Option<Problem> {
        let (row, headers) = (&walk.rows.row, &walk.rows.sheet.headers);
        if (headers.named_width..=headers.texts.len()).contains(&row.width()) {
            return None;
        }
        let is_long = row.width() > headers.texts.len();
        if is_long && !may_be_shifted(walk) {
            return None;
        }
        let misaligned_rows =
            self.misaligned_rows.get_or_insert_with(|| MisalignedRows::find(&walk.rows));
        misaligned_rows.has(row.number).then(|| {
            let (than, fix) = if is_long {
                ("more", QUOTE_IT)
            } else {
                ("fewer", "complete it, join it to its other half, or delete it if it is no entry")
            };
            let (width, usual) = (row.width(), headers.texts.len());
            walk.rows.problem(
                ProblemKind::MisplacedValue,
                format!(
                    "the row has {than} fields than the others, {width} and not {usual}; {fix}"
                ),
            )
        })
    }
}

fn value_under_no_header(rows: &SheetRows) -> Option<usize> {
    let (row, headers) = (&rows.row, &rows.sheet.headers);
    let starts_with_digit = |text: &str| text.starts_with(|first: char| first.is_ascii_digit());
    (headers.named_width..row.width()).find(|&column| match row.get(column) {
        value if value.is_blank() => false,
        // A note may stand under an empty header. But digits right after the last header may be the
        // `234` of a split `1,234`.
        value if column < headers.texts.len() => {
            column == headers.named_width && value.text().is_some_and(starts_with_digit)
        }
        _ => true,
    })
}

/// Whether a long row could be one of the right length in which a value has a delimiter. Its last
/// columns would then be the blank ones.
fn may_be_shifted(walk: &Walk) -> bool {
    let (row, headers) = (&walk.rows.row, &walk.rows.sheet.headers);
    let blank_count =
        (0..row.width()).rev().take_while(|&column| row.get(column).is_blank()).count();
    let first_blank = headers.texts.len().saturating_sub(blank_count);
    let mut columns = walk.plan.columns.iter().zip(&headers.positions);
    first_blank > 0
        && columns.all(|(wanted, column)| wanted.accepts.blanks || *column < Some(first_blank))
}

/// Whether each line of a row that has several would be a whole row, if its quotes were plain text.
#[cold]
fn has_swallowed_rows(rows: &SheetRows, column: usize) -> bool {
    let (Some(marks), Value::Quoted(text)) = (rows.reader.marks(), rows.row.get(column)) else {
        return false;
    };
    let delimiter = char::from(marks.delimiter);
    // A program doubles the quotes that a text has, and prose has a space after its commas.
    let is_prose = text.split(delimiter).skip(1).any(|rest| rest.starts_with(' '));
    if is_prose || text.contains(char::from(marks.quote)) {
        return false;
    }
    let text = text.replace("\r\n", "\n");
    let lines = text.split(['\r', '\n']);
    let mut widths = Vec::from_iter(lines.map(|line| line.split(delimiter).count()));
    let [first, .., last] = &mut widths[..] else { return false };
    *first += column;
    *last += rows.row.width() - column - 1;
    // Two lines of two fields match by chance too easily. They count only if the quotes look like
    // inch or ditto marks.
    let usual = rows.sheet.headers.texts.len();
    usual > 1
        && widths.iter().all(|&width| width == usual)
        && (widths.len() > 2
            || usual > 2
            || text.starts_with([delimiter, '\r', '\n'])
            || text.ends_with(|last: char| last.is_ascii_digit()))
}
