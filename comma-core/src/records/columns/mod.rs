//! From records to cells: declared styles, and columns shaped at run time.

mod style_columns;
mod through;
// This comes first, so that its methods lead the page of `Columns`.
mod shaped;

mod added;
mod added_column;
mod chosen;
mod conversion;
pub(crate) mod declared;
mod direct;
mod entries;
mod formula_rows;
mod gathered;
mod list;
mod map;
mod picks;
mod reader;
mod row_buffer;
mod slots;
mod sources;
mod style;

pub use added_column::AddedColumn;
pub(crate) use conversion::sealed::{Extract, Holds};
pub use conversion::{IntoColumns, Record};
pub use list::ListRecord;
pub(crate) use list::owned_cells;
pub use map::MapRecord;
pub(crate) use reader::Reader;
pub use shaped::{Columns, ScopedColumns};
pub use style::{Comma, Style};
