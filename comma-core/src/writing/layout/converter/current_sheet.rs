//! What the converter remembers about the sheet that it is writing.

use super::covered::CoveredCells;
use crate::spreadsheet::reference::CellRange;
use crate::writing::layout::Layout;
use crate::writing::layout::cells::value::ValueKind;

#[derive(Default)]
pub(super) struct CurrentSheet {
    pub(super) layout: Layout,
    /// How many links the sheet has so far.
    pub(super) links: u32,
    pub(super) covered: CoveredCells,
    /// Whether the empty cells from here on are for people to fill in.
    pub(super) has_empty_rows: bool,
    /// The ranges whose input demands a date or a number.
    typed_inputs: Vec<(CellRange, ValueKind)>,
}

impl CurrentSheet {
    /// `links` is how many links the sheet has already, as a template's may.
    pub(super) fn new(layout: Layout, links: u32) -> Self {
        let rules = layout.rules.iter();
        let typed_inputs =
            rules.filter_map(|rule| Some((rule.range, rule.demanded_kind()?))).collect();
        let covered = CoveredCells::new(&layout.rules);
        Self { layout, links, covered, has_empty_rows: false, typed_inputs }
    }

    /// The kind of value that the cell's input demands, if that is a date or a number.
    #[inline]
    pub(super) fn demanded_kind(&self, row: u32, column: u32) -> Option<ValueKind> {
        let mut inputs = self.typed_inputs.iter();
        inputs.find(|(range, _)| range.contains(row, column)).map(|&(_, kind)| kind)
    }
}
