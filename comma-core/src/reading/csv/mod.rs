//! Reads CSV and its dialects. `rows` is the parser, `dialect` finds the delimiter, and `file`
//! opens an upload as a workbook of one sheet.

pub(crate) mod dialect;
#[cfg(feature = "import")]
pub(super) mod file;
mod rows;

pub(crate) use dialect::Dialect;
pub(crate) use rows::{CsvRows, LineEnd};
