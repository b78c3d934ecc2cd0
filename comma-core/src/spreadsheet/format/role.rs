//! The roles by which a theme gives cells their formats.

/// The part that a cell plays in its export. It selects the theme's format that goes under the
/// cell's own.
///
/// A cell format carries the role and not the theme's format, because a composed sheet is filled
/// before its workbook's theme is known. `Theme::resolve` exchanges the one for the other when
/// the cell is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// A title above the headers.
    Title,
    /// A column's header, or a label in a row above the headers.
    Header,
    /// A cell of a record.
    Body,
    /// A cell of a record in every second row, which has the band's format over the body's.
    Band,
    /// A cell of a subtotal row, or of the totals row if the sheet has no subtotals.
    Totals,
    /// A cell of the totals row below subtotals.
    GrandTotal,
    /// A cell outside the exports of a composed sheet. Its number is aligned as the exports'
    /// numbers are.
    Beside,
}
