//! Where ranges come to stand when rows or columns are inserted or deleted.

use std::fmt;

use super::a1::{Coordinate, Corner};
use super::{CellRange, MAX_COLUMNS, MAX_ROWS};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Rows,
    Columns,
}

impl Axis {
    pub(crate) fn size(self) -> u32 {
        match self {
            Self::Rows => MAX_ROWS,
            Self::Columns => MAX_COLUMNS,
        }
    }

    pub(crate) fn other(self) -> Self {
        match self {
            Self::Rows => Self::Columns,
            Self::Columns => Self::Rows,
        }
    }

    /// The first and the last of the range's rows, or of its columns.
    pub(crate) fn span(self, range: CellRange) -> (u32, u32) {
        match self {
            Self::Rows => (range.top, range.bottom),
            Self::Columns => (range.left, range.right),
        }
    }

    pub(crate) fn with_span(self, range: CellRange, (first, last): (u32, u32)) -> CellRange {
        match self {
            Self::Rows => CellRange { top: first, bottom: last, ..range },
            Self::Columns => CellRange { left: first, right: last, ..range },
        }
    }
}

/// An insertion or deletion of one or more rows or columns, all on the grid. It affects the whole
/// sheet, or only the cells of `lane`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shift {
    pub(crate) axis: Axis,
    /// The first row or column that is inserted or deleted.
    pub(crate) at: u32,
    pub(crate) count: u32,
    pub(crate) inserts: bool,
    /// The strip of the sheet that is affected: whole columns if rows shift, and whole rows if
    /// columns do.
    pub(crate) lane: CellRange,
    /// Whether what is inserted takes the formats of what precedes it.
    pub(crate) takes_formats: bool,
}

impl Shift {
    pub(crate) fn insert(axis: Axis, at: u32, count: u32) -> Self {
        Self { axis, at, count, inserts: true, lane: CellRange::WHOLE_SHEET, takes_formats: false }
    }

    pub(crate) fn delete(axis: Axis, at: u32, count: u32) -> Self {
        Self { inserts: false, ..Self::insert(axis, at, count) }
    }

    /// Inserts `cells`, and pushes the cells that were there down or to the right.
    pub(crate) fn insert_cells(axis: Axis, cells: CellRange) -> Self {
        let (first, last) = axis.span(cells);
        let lane = axis.with_span(cells, (0, axis.size() - 1));
        Self { lane, ..Self::insert(axis, first, last - first + 1) }
    }

    pub(crate) fn is_whole(self) -> bool {
        self.lane == CellRange::WHOLE_SHEET
    }

    /// The cells that are moved or deleted.
    pub(crate) fn moving(self) -> CellRange {
        self.axis.with_span(self.lane, (self.at, self.axis.size() - 1))
    }

    /// Whether a part of a range would move, while a part beside it stays.
    pub(crate) fn tears(self, range: CellRange) -> bool {
        self.moving().overlaps(range) && !self.lane.encloses(range)
    }

    /// The cells that are inserted or deleted.
    pub(crate) fn band(self) -> CellRange {
        self.axis.with_span(self.lane, (self.at, self.at + self.count - 1))
    }

    /// Where a row or column of the lane comes to stand, unless it is deleted or pushed off the grid.
    pub(crate) fn index(self, index: u32) -> Option<u32> {
        if index < self.at {
            Some(index)
        } else if self.inserts {
            index.checked_add(self.count).filter(|&moved| moved < self.axis.size())
        } else {
            index.checked_sub(self.count).filter(|&moved| moved >= self.at)
        }
    }

    /// The range after the shift, or `None` if all of it is deleted. A range that reaches out of
    /// the lane is unchanged.
    pub(crate) fn range(self, range: CellRange) -> Option<CellRange> {
        let (first, last) = self.axis.span(range);
        let end = self.axis.size() - 1;
        if (first, last) == (0, end) || !self.lane.encloses(range) {
            return Some(range);
        }
        let span = if self.inserts {
            (self.index(first)?, self.index(last).unwrap_or(end))
        } else if last == end && first < last {
            // A range that ends at the edge of the sheet, such as `A2:A1048576`, still ends there.
            (self.index(first).unwrap_or(self.at), end)
        } else {
            let new_last = self.index(last).or(self.at.checked_sub(1))?;
            (self.index(first).unwrap_or(self.at), new_last)
        };
        (span.0 <= span.1).then(|| self.axis.with_span(range, span))
    }

    /// As `range`, for a conditional format or the like. If inserted cells take the formats of the
    /// cells before them, a range that ends just before them grows over them.
    pub(crate) fn formatted(self, range: CellRange) -> Option<CellRange> {
        let (first, last) = self.axis.span(range);
        if self.takes_formats && last + 1 == self.at && self.lane.encloses(range) {
            let (_, new_last) = self.axis.span(self.band());
            return Some(self.axis.with_span(range, (first, new_last)));
        }
        self.range(range)
    }

    /// Whether a range would be pulled apart, or lose a part of itself.
    pub(crate) fn cuts(self, range: CellRange) -> bool {
        let (first, last) = self.axis.span(range);
        if !self.lane.encloses(range) {
            self.tears(range)
        } else if self.inserts {
            first < self.at && self.at <= last
        } else {
            self.band().overlaps(range) && !self.band().encloses(range)
        }
    }
}

/// Completes "cannot …".
impl fmt::Display for Shift {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let first = Some(Coordinate { index: self.at, is_fixed: false });
        let (noun, first) = match self.axis {
            Axis::Rows => ("row", Corner { column: None, row: first }),
            Axis::Columns => ("column", Corner { column: first, row: None }),
        };
        let verb = if self.inserts { "insert" } else { "delete" };
        if !self.is_whole() {
            return write!(f, "{verb} the cells {}", self.band());
        }
        let plural = if self.count == 1 { "" } else { "s" };
        write!(f, "{verb} {} {noun}{plural} at {noun} {first}", self.count)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::base::property::seeded(2000))]

        #[test]
        fn a_range_spans_what_is_left_of_its_rows(
            top in 0..9_u32, height in 0..9_u32, at in 0..20_u32, count in 1..9_u32, inserts: bool,
        ) {
            let shift = Shift { inserts, ..Shift::insert(Axis::Rows, at, count) };
            let left = Vec::from_iter((top..=top + height).filter_map(|row| shift.index(row)));
            let range = shift.range(CellRange::new(top..=top + height, 0..2).unwrap());
            let expected = left.first().copied().zip(left.last().copied());
            prop_assert_eq!(range.map(|range| (range.top, range.bottom)), expected);
        }
    }
}
