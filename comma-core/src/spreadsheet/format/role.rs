//! The roles by which a theme gives cells their formats.

/// What a cell is in its export, which says which of a theme's formats goes under the cell's own.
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
    /// A cell of a subtotal, or of the totals row of a sheet that has none.
    Totals,
    /// A cell of the totals row below subtotals.
    GrandTotal,
    /// A cell that is no export's, on a composed sheet that has one. Its number lines up with theirs.
    Beside,
}
