//! Where cells are: rectangles, and their references in A1 notation.

mod a1;
mod range;

#[cfg(feature = "xlsx")]
pub(crate) use a1::column_letters;
#[cfg(feature = "template")]
pub(crate) use a1::parse_row;
#[cfg(any(feature = "xlsx", feature = "ods"))]
pub(crate) use a1::{Area, Corner};
pub use range::{CellRange, IntoRange};

pub(crate) const MAX_ROWS: u32 = 1_048_576;
pub(crate) const MAX_COLUMNS: u32 = 16_384;
