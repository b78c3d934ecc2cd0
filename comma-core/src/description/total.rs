//! The kinds of total.

/// What the totals row shows for a column. Rows that a filter hides are left out of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Total {
    /// The sum of the numbers.
    Sum,
    /// Their mean.
    Average,
    /// How many cells are not empty.
    Count,
    /// The smallest number or earliest date.
    Min,
    /// The largest number or latest date.
    Max,
}
