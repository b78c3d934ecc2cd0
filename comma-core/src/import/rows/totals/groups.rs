//! The groups of rows that a total may be over.
//!
//! A subtotal is over the rows since the last total. A total of a higher level is also over the
//! groups of the levels below it, back to the last total of its own level.

use super::tally::Tally;
use crate::reading::Row;

/// Reports have a few levels. With no limit, a file could make each row cost as much as all above it.
const MAX_LEVEL: u8 = 16;

#[derive(Clone, Debug, Default)]
pub(super) struct RowGroup {
    pub(super) records: Tally,
    /// The rows that look like totals, and are not proven to be.
    pub(super) suspects: Tally,
    /// The number of its first row, or 0 while it has none.
    pub(super) first_row: u32,
}

impl RowGroup {
    fn add(&mut self, other: &Self) {
        self.records.add(&other.records);
        self.suspects.add(&other.suspects);
        if self.first_row == 0 || (1..self.first_row).contains(&other.first_row) {
            self.first_row = other.first_row;
        }
    }
}

#[derive(Default)]
pub(super) struct RowGroups {
    /// For each level from the highest, its groups that no higher total has covered yet, as one.
    closed: Vec<(u8, RowGroup)>,
    /// The rows since the last total.
    open: RowGroup,
}

impl RowGroups {
    pub(super) fn add_record(&mut self, row: &Row) {
        self.open_at(row).records.add_row(row);
    }

    pub(super) fn add_suspect(&mut self, row: &Row) {
        self.open_at(row).suspects.add_row(row);
    }

    fn open_at(&mut self, row: &Row) -> &mut RowGroup {
        if self.open.first_row == 0 {
            self.open.first_row = row.number;
        }
        &mut self.open
    }

    /// Whether the last row was a total.
    pub(super) fn has_just_closed(&self) -> bool {
        self.open.first_row == 0 && !self.closed.is_empty()
    }

    /// What a total may be over, from the narrowest group on. Each comes with the number of closed
    /// levels that it takes in.
    pub(super) fn candidates(&self) -> Vec<(usize, RowGroup)> {
        let mut group = self.open.clone();
        let mut candidates = vec![(0, group.clone())];
        for (depth, (_, closed)) in self.closed.iter().rev().enumerate() {
            group.add(closed);
            candidates.push((depth + 1, group.clone()));
        }
        candidates.retain(|(_, group)| group.first_row > 0);
        candidates
    }

    /// Ends the narrowest group, for a total that is not known to be over more.
    pub(super) fn close_narrowest(&mut self) {
        self.close(usize::from(self.has_just_closed()));
    }

    /// Ends the open group, together with the innermost `depth` closed levels.
    pub(super) fn close(&mut self, depth: usize) {
        let mut group = std::mem::take(&mut self.open);
        let mut level = 1;
        for _ in 0..depth {
            let Some((inner_level, inner)) = self.closed.pop() else { break };
            group.add(&inner);
            level = MAX_LEVEL.min(inner_level + 1);
        }
        match self.closed.last_mut() {
            Some((last_level, last)) if *last_level == level => last.add(&group),
            _ => self.closed.push((level, group)),
        }
    }
}
