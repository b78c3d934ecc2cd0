//! Finds the ranges that overlap another, without looking through all of them.

use std::collections::{BTreeMap, BTreeSet};

use crate::spreadsheet::reference::CellRange;

/// Ranges, numbered from 0 in the order in which they were added.
///
/// Ranges of about one size are kept together, sorted by their top left corners. Among those, only
/// a range that starts less than that size above and to the left of a cell can reach it.
#[derive(Clone, Debug, Default)]
pub(crate) struct RangeIndex {
    ranges: Vec<CellRange>,
    by_size: BTreeMap<SizeClass, Bands>,
}

/// The height and width of a range, each rounded up to a power of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct SizeClass {
    rows: u32,
    columns: u32,
}

/// The sheet is cut into bands of `SizeClass::rows` rows. Each band has the left column and the number
/// of every range whose top row is in it.
type Bands = BTreeMap<u32, BTreeSet<(u32, usize)>>;

impl RangeIndex {
    pub(crate) fn push(&mut self, range: CellRange) {
        let size = SizeClass {
            rows: (range.bottom.saturating_sub(range.top) + 1).next_power_of_two(),
            columns: (range.right.saturating_sub(range.left) + 1).next_power_of_two(),
        };
        let bands = self.by_size.entry(size).or_default();
        let band = bands.entry(range.top / size.rows).or_default();
        band.insert((range.left, self.ranges.len()));
        self.ranges.push(range);
    }

    /// All ranges, by their numbers.
    pub(crate) fn ranges(&self) -> &[CellRange] {
        &self.ranges
    }

    /// The numbers of the ranges that share a cell with `wanted`, from the lowest up.
    pub(crate) fn overlapping(&self, wanted: CellRange) -> Vec<usize> {
        let mut found = Vec::new();
        for (size, bands) in &self.by_size {
            let first_band = wanted.top.saturating_sub(size.rows - 1) / size.rows;
            let last_band = wanted.bottom / size.rows;
            let first_column = wanted.left.saturating_sub(size.columns - 1);
            for (_, band) in bands.range(first_band..=last_band) {
                for &(_, number) in band.range((first_column, 0)..=(wanted.right, usize::MAX)) {
                    if self.ranges[number].overlaps(wanted) {
                        found.push(number);
                    }
                }
            }
        }
        found.sort_unstable();
        found
    }

    /// The earliest added of the ranges that share a cell with `wanted`.
    pub(crate) fn first_overlapping(&self, wanted: CellRange) -> Option<CellRange> {
        self.overlapping(wanted).first().map(|&number| self.ranges[number])
    }

    /// The numbers of the ranges that have a cell on `row`, from the lowest up.
    pub(crate) fn on_row(&self, row: u32) -> Vec<usize> {
        self.overlapping(CellRange { top: row, bottom: row, ..CellRange::WHOLE_SHEET })
    }
}

impl FromIterator<CellRange> for RangeIndex {
    fn from_iter<I: IntoIterator<Item = CellRange>>(ranges: I) -> Self {
        let mut index = Self::default();
        for range in ranges {
            index.push(range);
        }
        index
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn any_range() -> impl Strategy<Value = CellRange> {
        (0..60u32, 0..60u32, 0..20u32, 0..20u32).prop_map(|(top, left, rows, columns)| CellRange {
            top,
            left,
            bottom: top + rows,
            right: left + columns,
        })
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(256))]

        #[test]
        fn finds_what_a_search_of_all_ranges_finds(
            ranges in prop::collection::vec(any_range(), 0..40),
            wanted in any_range(),
        ) {
            let index = RangeIndex::from_iter(ranges.iter().copied());
            let expected = (0..ranges.len()).filter(|&number| ranges[number].overlaps(wanted));
            prop_assert_eq!(index.overlapping(wanted), Vec::from_iter(expected));
        }
    }
}
