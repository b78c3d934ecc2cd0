//! How cells look: cell formats, number formats, sizes and themes.

mod cell_format;
mod measure;
pub(crate) mod number;
mod theme;

pub(crate) use cell_format::Role;
pub use cell_format::{Align, Border, CellFormat, Edge, VerticalAlign};
pub(crate) use measure::Points;
pub use measure::Width;
pub(crate) use theme::Font;
pub use theme::Theme;
