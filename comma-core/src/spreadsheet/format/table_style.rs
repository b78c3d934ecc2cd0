//! The looks that Excel has for its tables.

/// One of Excel's table styles, by the number that its gallery shows. ODS has none.
///
/// ```
/// # #[cfg(feature = "xlsx")] {
/// use comma_core::{Columns, TableStyle, prelude::*};
///
/// let write = |style| {
///     Export::new([("Tea", 2)], Columns::for_lists(["Item", "Count"]))
///         .table_style(style)
///         .to_bytes(Xlsx::new())
/// };
/// assert!(write(TableStyle::Medium(2)).is_ok());
/// assert!(write(TableStyle::Medium(99)).is_err()); // The gallery has no such style.
/// # }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableStyle {
    /// A light style, from 1 to 21.
    Light(u8),
    /// A medium style, from 1 to 28.
    Medium(u8),
    /// A dark style, from 1 to 11.
    Dark(u8),
}
