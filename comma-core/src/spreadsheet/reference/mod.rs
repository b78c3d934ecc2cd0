//! Where cells are: rectangles, and their references in A1 notation.

mod a1;
mod r1c1;
mod range;
#[cfg(feature = "template")]
mod shift;

#[cfg(feature = "xlsx")]
pub(crate) use a1::column_letters;
pub(crate) use a1::{Area, Corner};
#[cfg(feature = "template")]
pub(crate) use a1::{Coordinate, parse_row};
pub(crate) use r1c1::r1c1_length;
pub use range::{CellRange, IntoRange};
#[cfg(feature = "template")]
pub(crate) use shift::{Axis, Shift};

pub(crate) const MAX_ROWS: u32 = 1_048_576;
pub(crate) const MAX_COLUMNS: u32 = 16_384;
