//! The merged ranges of a sheet. Those that repeat on each record's rows take no memory each.

use crate::spreadsheet::reference::CellRange;

/// The runs are grouped in chunks of this size, so that a search can skip a whole chunk.
const CHUNK: usize = 64;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SheetMerges {
    runs: Vec<MergeRun>,
    /// For each chunk of the runs, a range that holds them all.
    bounds: Vec<CellRange>,
}

/// Ranges of one size, each `step` rows below the one before.
#[derive(Clone, Copy, Debug, PartialEq)]
struct MergeRun {
    first: CellRange,
    count: u32,
    step: u32,
}

impl MergeRun {
    fn nth(self, index: u32) -> CellRange {
        let down = index * self.step;
        CellRange { top: self.first.top + down, bottom: self.first.bottom + down, ..self.first }
    }

    fn overlapping(self, range: CellRange) -> impl Iterator<Item = CellRange> {
        let shares_columns = self.first.left <= range.right && range.left <= self.first.right;
        let count = if shares_columns { self.count } else { 0 };
        let above = range.top.saturating_sub(self.first.bottom).div_ceil(self.step);
        let ranges = (above..count).map(move |index| self.nth(index));
        ranges.take_while(move |merge| merge.top <= range.bottom)
    }
}

impl SheetMerges {
    pub(crate) fn push(&mut self, range: CellRange) {
        self.push_to_runs(range);
        match self.bounds.get_mut((self.runs.len() - 1) / CHUNK) {
            Some(bounds) => *bounds = bounds.union(range),
            None => self.bounds.push(range),
        }
    }

    fn push_to_runs(&mut self, range: CellRange) {
        if let Some(run) = self.runs.last_mut()
            && range.top > run.first.top
        {
            let step = if run.count == 1 { range.top - run.first.top } else { run.step };
            let longer = MergeRun { count: run.count + 1, step, ..*run };
            if longer.nth(run.count) == range {
                *run = longer;
                return;
            }
        }
        self.runs.push(MergeRun { first: range, count: 1, step: 1 });
    }

    pub(crate) fn count(&self) -> u64 {
        self.runs.iter().map(|run| u64::from(run.count)).sum()
    }

    pub(crate) fn overlapping(&self, range: CellRange) -> impl Iterator<Item = CellRange> {
        let chunks = self.runs.chunks(CHUNK).zip(&self.bounds);
        let near =
            chunks.filter(move |(_, bounds)| bounds.overlaps(range)).flat_map(|(runs, _)| runs);
        near.flat_map(move |run| run.overlapping(range))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = CellRange> {
        self.overlapping(CellRange::WHOLE_SHEET)
    }
}

impl FromIterator<CellRange> for SheetMerges {
    /// A range that is one cell is no merge.
    fn from_iter<I: IntoIterator<Item = CellRange>>(ranges: I) -> Self {
        let mut merges = Self::default();
        for range in ranges.into_iter().filter(|range| range.area() > 1) {
            merges.push(range);
        }
        merges
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merges_at_even_steps_are_one_run() {
        let ranges =
            ["A1:B2", "A4:B5", "A7:B8", "A9:B10", "C1:D1"].map(|text| text.parse().unwrap());
        let merges = SheetMerges::from_iter(ranges);
        assert_eq!((merges.runs.len(), Vec::from_iter(merges.iter())), (3, ranges.to_vec()));
        assert_eq!(Vec::from_iter(merges.overlapping("B3:B7".parse().unwrap())), ranges[1..3]);
        assert_eq!(merges.overlapping("A6:D6".parse().unwrap()).count(), 0);
    }
}
