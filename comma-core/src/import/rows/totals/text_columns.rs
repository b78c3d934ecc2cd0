//! The columns in which every record has text, and which totals therefore leave blank.

use super::amount::Amount;
use crate::reading::Row;

/// Some of a sheet's first 64 columns, a bit for each.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ColumnSet(u64);

impl ColumnSet {
    #[inline]
    pub(super) fn has_any(self) -> bool {
        self.0 != 0
    }

    pub(super) fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    fn of(is_in: impl Fn(usize) -> bool) -> Self {
        Self((0..64).filter(|&column| is_in(column)).map(|column| 1 << column).sum())
    }

    pub(super) fn blank_in(row: &Row) -> Self {
        Self::of(|column| row.get(column).is_blank())
    }
}

/// The first record shows which columns have text, and any record that is blank in one rules it out.
#[derive(Default)]
pub(super) struct TextColumns(Option<ColumnSet>);

impl TextColumns {
    /// The text columns in which the row is blank.
    #[inline]
    pub(super) fn blank_in(&self, row: &Row) -> ColumnSet {
        let mut left = self.0.unwrap_or_default().0;
        let mut blank = 0;
        while left != 0 {
            let column = left.trailing_zeros();
            blank |= u64::from(row.is_blank(column as usize)) << column;
            left &= left - 1;
        }
        ColumnSet(blank)
    }

    /// Notes a record. The columns in which it is `blank` are text columns no longer.
    #[inline]
    pub(super) fn add_record(&mut self, row: &Row, blank: ColumnSet) {
        match &mut self.0 {
            Some(columns) => columns.0 &= !blank.0,
            None => self.0 = Some(with_text(row)),
        }
    }

    pub(super) fn include_any_of(&self, columns: ColumnSet) -> bool {
        self.0.is_some_and(|own| own.0 & columns.0 != 0)
    }
}

/// A date counts as text here, since totals seldom have one, and so does an id in the first column.
#[cold]
fn with_text(row: &Row) -> ColumnSet {
    ColumnSet::of(|column| {
        let value = row.get(column);
        !value.is_blank() && (column == 0 || Amount::of(value).is_none_or(|amount| amount.is_date))
    })
}
