//! Reads XLSX and XLSM. Start at `workbook`, which finds the parts; `sheet` streams one sheet's rows.
//! A `cell` in its usual form is read by the `scanner`, and any other by quick-xml.
//!
//! Templates keep their sheets as XML, and use only `cell` and `strings` to decode values.

mod cell;
#[cfg(feature = "import")]
mod file;
#[cfg(feature = "import")]
mod merges;
mod rich_text;
mod scanner;
#[cfg(feature = "import")]
mod sheet;
mod strings;
mod strings_part;
#[cfg(all(test, feature = "import"))]
mod tests;
#[cfg(feature = "import")]
mod workbook;

#[cfg(feature = "import")]
pub(super) use file::XlsxFile;
#[cfg(feature = "template")]
pub(crate) use {cell::CellElement, strings::StringTable};
