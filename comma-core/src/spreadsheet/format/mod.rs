//! How a sheet looks: cell formats, number formats, sizes, themes, pages and kinds of total.

mod cell_format;
mod choices;
mod getters;
mod measure;
pub(crate) mod number;
mod page;
mod role;
mod table_style;
mod theme;
mod total;

pub use cell_format::CellFormat;
pub use choices::{Align, Border, Edge, VerticalAlign};
pub(crate) use measure::Points;
pub use measure::Width;
pub use page::{Page, Paper};
pub(crate) use role::Role;
pub use table_style::TableStyle;
#[cfg(any(feature = "xlsx", feature = "ods"))]
pub(crate) use theme::Font;
pub use theme::Theme;
pub use total::Total;
