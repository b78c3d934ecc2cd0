//! From records to cells: declared styles, and columns shaped at run time.

mod conversion;
pub(crate) mod declared;
mod reader;
mod row_buffer;
mod shaped;
mod style;
mod untyped;

pub(crate) use conversion::sealed::{Extract, Holds};
pub use conversion::{IntoColumns, Record};
pub(crate) use reader::Reader;
pub use shaped::{Columns, ScopedColumns};
pub use style::{Comma, Style};
pub use untyped::{ListRecord, MapRecord};
