//! Rectangles of cells.

use std::fmt;
use std::ops::{Bound, RangeBounds};
use std::str::FromStr;

use super::a1::{Area, Coordinate, Corner};
use super::{MAX_COLUMNS, MAX_ROWS};
use crate::base::error::{Error, ErrorKind, Result};

const OFF_THE_GRID: &str = "that is off the grid, which is A1:XFD1048576";

/// A rectangle of one or more cells. Rows and columns count from 0, so `B3` is row 2, column 1.
///
/// It displays as its reference, ready for a formula.
///
/// ```
/// use comma_core::CellRange;
///
/// let range = CellRange::new(1..=3, 1..=2)?;
/// assert_eq!(range, "B2:C4".parse()?);
/// assert_eq!(format!("=SUM({range})"), "=SUM(B2:C4)");
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CellRange {
    pub(crate) top: u32,
    pub(crate) left: u32,
    pub(crate) bottom: u32,
    pub(crate) right: u32,
}

impl CellRange {
    pub(crate) const WHOLE_SHEET: Self =
        Self { top: 0, left: 0, bottom: MAX_ROWS - 1, right: MAX_COLUMNS - 1 };

    /// These rows by these columns. An open end runs to the edge of the sheet.
    ///
    /// ```
    /// use comma_core::CellRange;
    ///
    /// assert_eq!(CellRange::new(1.., 0..2)?.to_string(), "A2:B1048576");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If either is empty or leaves the grid.
    pub fn new(rows: impl RangeBounds<u32>, columns: impl RangeBounds<u32>) -> Result<Self> {
        let (top, bottom) = ends(rows, MAX_ROWS);
        let (left, right) = ends(columns, MAX_COLUMNS);
        Self::on_grid(top, left, bottom, right).ok_or_else(|| {
            let is_empty = top > bottom || left > right;
            let why = if is_empty { "that is no cell at all" } else { OFF_THE_GRID };
            let what = format!("use rows {top}..={bottom} by columns {left}..={right}");
            Error::new(ErrorKind::Layout, what, why)
        })
    }

    /// The top row.
    pub fn first_row(self) -> u32 {
        self.top
    }

    /// The bottom row.
    pub fn last_row(self) -> u32 {
        self.bottom
    }

    /// The leftmost column.
    pub fn first_column(self) -> u16 {
        self.left as u16
    }

    /// The rightmost column.
    pub fn last_column(self) -> u16 {
        self.right as u16
    }

    /// The same rectangle, moved down and to the right; negative steps go up and to the left.
    ///
    /// ```
    /// let range: comma_core::CellRange = "B2:C4".parse()?;
    /// assert_eq!(range.offset(10, -1)?.to_string(), "A12:B14");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it would leave the grid.
    pub fn offset(self, rows: i64, columns: i64) -> Result<Self> {
        let row = |index: u32| rows.saturating_add(index.into());
        let column = |index: u32| columns.saturating_add(index.into());
        Self::on_grid(row(self.top), column(self.left), row(self.bottom), column(self.right))
            .ok_or_else(|| {
                let what = format!("move {self} by {rows} rows and {columns} columns");
                Error::new(ErrorKind::Layout, what, OFF_THE_GRID)
            })
    }

    fn on_grid(top: i64, left: i64, bottom: i64, right: i64) -> Option<Self> {
        let has_rows = 0 <= top && top <= bottom && bottom < MAX_ROWS.into();
        let has_columns = 0 <= left && left <= right && right < MAX_COLUMNS.into();
        (has_rows && has_columns).then_some(Self {
            top: top as u32,
            left: left as u32,
            bottom: bottom as u32,
            right: right as u32,
        })
    }

    pub(crate) fn cell(row: u32, column: u32) -> Self {
        Self { top: row, left: column, bottom: row, right: column }
    }

    /// Converts a range that counts from a block's top left cell to the sheet's coordinates, for a
    /// block that starts at `corner`.
    pub(crate) fn placed_at(self, corner: Self) -> Result<Self> {
        self.offset(corner.top.into(), corner.left.into())
    }

    /// As `placed_at`, but cuts the range off at the edge of the grid where that would fail.
    pub(crate) fn clipped_at(self, corner: Self) -> Self {
        Self {
            top: self.top + corner.top,
            left: self.left + corner.left,
            bottom: (self.bottom + corner.top).min(MAX_ROWS - 1),
            right: (self.right + corner.left).min(MAX_COLUMNS - 1),
        }
    }

    /// Cuts whole columns or rows, such as `B:B`, off at the end of `written`. Any other range is
    /// unchanged.
    pub(crate) fn ending_with(mut self, written: Self) -> Self {
        if self.height() == MAX_ROWS {
            self.bottom = written.bottom;
        }
        if self.width() == MAX_COLUMNS {
            self.right = written.right;
        }
        self
    }

    pub(crate) fn has_row(self, row: u32) -> bool {
        (self.top..=self.bottom).contains(&row)
    }

    pub(crate) fn contains(self, row: u32, column: u32) -> bool {
        self.has_row(row) && (self.left..=self.right).contains(&column)
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.top <= other.bottom
            && other.top <= self.bottom
            && self.left <= other.right
            && other.left <= self.right
    }

    /// Whether all of `other` lies within this range.
    #[cfg(feature = "template")]
    pub(crate) fn encloses(self, other: Self) -> bool {
        self.union(other) == self
    }

    /// The cells that two ranges share, if any.
    #[cfg(feature = "template")]
    pub(crate) fn intersection(self, other: Self) -> Option<Self> {
        self.overlaps(other).then(|| Self {
            top: self.top.max(other.top),
            left: self.left.max(other.left),
            bottom: self.bottom.min(other.bottom),
            right: self.right.min(other.right),
        })
    }

    /// What is left above, beside and below `other`.
    #[cfg(feature = "template")]
    pub(crate) fn without(self, other: Self) -> Vec<Self> {
        let Some(hole) = self.intersection(other) else { return vec![self] };
        let rest = [
            (self.top < hole.top).then(|| Self { bottom: hole.top - 1, ..self }),
            (self.left < hole.left).then(|| Self { left: self.left, right: hole.left - 1, ..hole }),
            (hole.right < self.right).then(|| Self {
                left: hole.right + 1,
                right: self.right,
                ..hole
            }),
            (hole.bottom < self.bottom).then(|| Self { top: hole.bottom + 1, ..self }),
        ];
        rest.into_iter().flatten().collect()
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            top: self.top.min(other.top),
            left: self.left.min(other.left),
            bottom: self.bottom.max(other.bottom),
            right: self.right.max(other.right),
        }
    }

    /// The reference with a `$` before each part, as in `$B$2:$C$4`.
    pub(crate) fn absolute(self) -> String {
        let first = Corner::cell(self.top, self.left, true);
        let last = Corner::cell(self.bottom, self.right, true);
        format!("{first}:{last}")
    }

    pub(crate) fn height(self) -> u32 {
        self.bottom - self.top + 1
    }

    pub(crate) fn width(self) -> u32 {
        self.right - self.left + 1
    }

    pub(crate) fn area(self) -> u64 {
        u64::from(self.height()) * u64::from(self.width())
    }
}

/// The first and the last index of a range, on an axis of `size` indices.
fn ends(range: impl RangeBounds<u32>, size: u32) -> (i64, i64) {
    let first = match range.start_bound() {
        Bound::Included(&first) => first.into(),
        Bound::Excluded(&before) => i64::from(before) + 1,
        Bound::Unbounded => 0,
    };
    let last = match range.end_bound() {
        Bound::Included(&last) => last.into(),
        Bound::Excluded(&after) => i64::from(after) - 1,
        Bound::Unbounded => i64::from(size) - 1,
    };
    (first, last)
}

impl Area {
    /// The cells that the area covers, whichever corner it names first.
    pub(crate) fn cells(self) -> CellRange {
        let last = self.last.unwrap_or(self.first);
        let span = |one: Option<Coordinate>, other: Option<Coordinate>, size| match (one, other) {
            (Some(one), Some(other)) => (one.index.min(other.index), one.index.max(other.index)),
            _ => (0, size - 1),
        };
        let (top, bottom) = span(self.first.row, last.row, MAX_ROWS);
        let (left, right) = span(self.first.column, last.column, MAX_COLUMNS);
        CellRange { top, left, bottom, right }
    }
}

impl FromStr for CellRange {
    type Err = Error;

    fn from_str(reference: &str) -> Result<Self> {
        match Area::parse(reference) {
            Some(area) => Ok(area.cells()),
            None => Err(Error::new(
                ErrorKind::Layout,
                format!("read the reference {reference:?}"),
                r#"write a cell such as "B3" or a range such as "B2:C4" or "B:B", within A1:XFD1048576"#,
            )),
        }
    }
}

impl fmt::Display for CellRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Corner::cell(self.top, self.left, false))?;
        if self.area() > 1 {
            write!(f, ":{}", Corner::cell(self.bottom, self.right, false))?;
        }
        Ok(())
    }
}

impl fmt::Debug for CellRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Names cells: a reference such as `"B3"`, `"B2:C4"`, `"B:C"` or `"2:4"`, or a [`CellRange`].
///
/// ```
/// # #[cfg(feature = "xlsx")] {
/// use comma_core::{CellRange, Sheet};
///
/// let mut sheet = Sheet::new("Plan");
/// sheet.merge("A1:C1")?.merge(CellRange::new(1..=1, 0..3)?)?;
/// assert!(sheet.merge("C2:C3").is_err());
/// # }
/// # Ok::<(), comma_core::Error>(())
/// ```
pub trait IntoRange: sealed::ToRange {}

impl<R: sealed::ToRange> IntoRange for R {}

mod sealed {
    use super::{Area, CellRange, Result};

    pub trait ToRange {
        fn to_range(&self) -> Result<CellRange>;

        /// Whether it names only columns or only rows, as `"B:B"` and `"2:4"` do.
        fn is_open_ended(&self) -> bool {
            false
        }
    }

    impl ToRange for CellRange {
        fn to_range(&self) -> Result<CellRange> {
            Ok(*self)
        }
    }

    impl<S: AsRef<str>> ToRange for S {
        fn to_range(&self) -> Result<CellRange> {
            self.as_ref().parse()
        }

        fn is_open_ended(&self) -> bool {
            Area::parse(self.as_ref()).is_some_and(|area| !area.first.is_cell())
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn corners_may_come_in_any_order_and_with_dollars() {
        for text in ["B2:C4", "C4:B2", "B4:C2", "$b$2:c$4"] {
            assert_eq!(text.parse::<CellRange>().unwrap(), CellRange::new(1..4, 1..3).unwrap());
        }
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(500))]

        #[test]
        fn a_range_reads_back_and_moves_back(
            rows in (0..MAX_ROWS, 0..MAX_ROWS),
            columns in (0..MAX_COLUMNS, 0..MAX_COLUMNS),
            down in -9000..9000_i64,
        ) {
            let range = CellRange::cell(rows.0, columns.0).union(CellRange::cell(rows.1, columns.1));
            prop_assert_eq!(range.to_string().parse::<CellRange>().unwrap(), range);
            if let Ok(moved) = range.offset(down, 1) {
                prop_assert_eq!(moved.offset(-down, -1).unwrap(), range);
            }
        }
    }
}
