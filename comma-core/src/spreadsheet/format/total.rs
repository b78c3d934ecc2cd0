//! The kinds of total.

/// What the totals row shows for a column. Rows that a filter hides are left out of it.
///
/// ```
/// # #[cfg(all(feature = "xlsx", feature = "testing"))] {
/// use comma_core::{Cell, Columns, Total, prelude::*, read_back};
///
/// let export = Export::new([("Tea", 2), ("Milk", 1)], Columns::for_lists(["Item", "Count"]));
/// let mut file = Vec::new();
/// export.total("count", Total::Sum).write(Xlsx::new(), &mut file)?;
/// assert_eq!(read_back(file)?[0].rows()[3][1], Cell::Integer(3));
/// # }
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Total {
    /// The sum of the numbers.
    Sum,
    /// The mean of the numbers.
    Average,
    /// How many cells are not empty.
    Count,
    /// The smallest number or earliest date.
    Min,
    /// The largest number or latest date.
    Max,
}

impl Total {
    /// What the default look shows before the total's number.
    pub(crate) fn caption(self) -> &'static str {
        match self {
            Self::Sum => "",
            Self::Average => "Avg ",
            Self::Count => "Count ",
            Self::Min => "Min ",
            Self::Max => "Max ",
        }
    }
}
