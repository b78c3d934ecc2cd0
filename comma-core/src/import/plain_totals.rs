//! Finds a row of totals that has no formulas left, by its label and its sums.

use super::cursor::Cursor;
use super::row_fields::Slot;
use super::spelling::{Habit, Spelling};
use super::totals::LABELS;
use super::{FromCell, ImportedCell};
use crate::reading::{Row, Value};

/// Finds the totals row of a sheet that was saved as CSV, where no formula is left.
#[derive(Default)]
pub(super) struct PlainTotals {
    /// The sheet and the row of the totals, once they have been looked for.
    place: Option<Option<(usize, u32)>>,
}

impl PlainTotals {
    #[inline]
    pub(super) fn is_at(&mut self, cursor: &Cursor, slots: &[Slot]) -> bool {
        label_position(&cursor.row).is_some()
            && *self.place.get_or_insert_with(|| find(cursor, slots))
                == Some((cursor.sheet, cursor.row.number))
    }
}

/// The column of the row's first text, if that is a label such as "Total".
#[inline]
fn label_position(row: &Row) -> Option<usize> {
    let (position, first) = row.values().enumerate().find(|(_, value)| !value.is_blank())?;
    // Most rows start with a number, and are spared the comparisons.
    let text = first
        .text()
        .filter(|text| !text.starts_with(|first: char| first.is_ascii_digit()))?
        .trim_end_matches([' ', ':']);
    let is_label = |label: &&str| {
        text.eq_ignore_ascii_case(label)
            || (!label.is_ascii() && text.len() == label.len() && text.to_lowercase() == *label)
    };
    LABELS.iter().any(is_label).then_some(position)
}

/// A record may be named "Total" too. So the row must be the last, and each of its other cells
/// must be in a column that the style totals, or be the sum of the numbers above it.
fn find(cursor: &Cursor, slots: &[Slot]) -> Option<(usize, u32)> {
    let mut scan = cursor.restarted().ok()?;
    // A sum is taken with each decimal mark, so that no doubt about one has to be settled first.
    let mut sums = vec![[0.0; 2]; scan.plan.columns.len()];
    let mut count: u64 = 0;
    let mut place = None;
    while scan.advance().ok()? {
        let label = label_position(&scan.row);
        let mut has_total = false;
        let mut has_other = false;
        for ((wanted, position), sums) in
            scan.plan.columns.iter().zip(&scan.headers.positions).zip(&mut sums)
        {
            let value = position
                .filter(|_| *position != label)
                .map_or(Value::Empty, |position| scan.row.get(position));
            if value.is_blank() {
                continue;
            }
            let mut is_total = wanted.column.total.is_some();
            for (mark, sum) in ['.', ','].into_iter().zip(sums) {
                let spelling = Spelling {
                    decimal_mark: Habit::Set(mark),
                    is_guarded: slots[wanted.slot].spelling.is_guarded,
                    ..Spelling::default()
                };
                let Ok(number) = f64::from_cell(&ImportedCell { value, spelling: &spelling })
                else {
                    continue;
                };
                // The numbers may have been saved as they are shown, rounded to cents.
                let rounding = if number.fract() == 0.0 && *sum % 1.0 == 0.0 {
                    0.0
                } else {
                    0.005 * (count + 1) as f64
                };
                is_total |= count >= 2 && (number - *sum).abs() <= rounding;
                *sum += number;
            }
            has_total |= is_total;
            has_other |= !is_total;
        }
        place =
            (label.is_some() && has_total && !has_other).then_some((scan.sheet, scan.row.number));
        count += 1;
    }
    place
}
