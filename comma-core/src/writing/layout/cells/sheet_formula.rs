//! A formula that is ready to be written.

use crate::spreadsheet::formula::Expression;
use crate::spreadsheet::reference::CellRange;

/// A formula that was checked, for a destination to write in its own notation.
#[derive(Clone, Debug)]
pub(crate) struct SheetFormula {
    pub(crate) expression: Expression,
    /// The formula's own cell, if it must be stored as an array formula.
    pub(crate) array: Option<CellRange>,
}
