//! Where a formula stands, which its references are relative to.

#[cfg(feature = "template")]
use crate::spreadsheet::reference::CellRange;

/// Where a formula stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin<'o> {
    /// The sheet that a reference such as `A1`, which names none, is on. It is `""` for a section.
    pub(crate) sheet: &'o str,
    #[cfg(feature = "template")]
    pub(crate) holder: super::Holder,
}

impl<'o> Origin<'o> {
    pub(crate) fn on(sheet: &'o str) -> Self {
        Self {
            sheet,
            #[cfg(feature = "template")]
            holder: super::Holder::Other,
        }
    }
}

/// The thing that a formula belongs to, which decides what its references mean.
#[cfg(feature = "template")]
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Holder {
    Cell(CellRange),
    /// A cell that has an array formula.
    ArrayCell(CellRange),
    /// A conditional format or a validation, whose formula is written for this cell.
    Rule(CellRange),
    /// A defined name. A reference without `$` is relative to the cell that uses the name, so edits
    /// leave it alone.
    Name,
    /// The values of a chart or a sparkline: a list, even if it is one cell.
    Series,
    Other,
}

#[cfg(feature = "template")]
impl Holder {
    pub(super) fn cell(self) -> Option<CellRange> {
        match self {
            Self::Cell(cell) | Self::ArrayCell(cell) | Self::Rule(cell) => Some(cell),
            Self::Name | Self::Series | Self::Other => None,
        }
    }
}
