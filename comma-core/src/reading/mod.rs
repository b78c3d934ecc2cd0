//! Reads CSV, XLSX, XLS and ODS files as rows of values, within limits. Imports, templates,
//! `testing` and CSV's `append` all read through this wing.
//!
//! It may use `base`, `values`, `spreadsheet` and `records`. It knows nothing of headers or of the
//! user's structs: those belong to `import`.
//!
//! Start at `row_reader`, which gives any file as sheets of rows, and at `row` and `value`, which
//! say what a row holds. `file_type` picks one of `csv`, `xlsx`, `ods` and `xls`, and each of those
//! implements the trait in `file_reader`.
//!
//! The file types share the layers below them: `source` has the bytes, `archive` unpacks ZIP parts,
//! `text_stream` decodes text and `xml` parses it. `limits` bounds every size, and `failure` words
//! the errors. `merges`, `provenance` and `placeholder_results` tell an import what the cells alone
//! do not show.

#[cfg(any(feature = "import", feature = "template"))]
pub(crate) mod archive;
pub(crate) mod csv;
mod failure;
#[cfg(feature = "import")]
mod file_reader;
#[cfg(feature = "import")]
mod file_type;
mod limits;
#[cfg(feature = "import")]
mod merges;
#[cfg(feature = "import")]
mod ods;
#[cfg(feature = "import")]
mod placeholder_results;
#[cfg(feature = "import")]
mod provenance;
mod row;
#[cfg(feature = "import")]
mod row_reader;
#[cfg(any(feature = "import", feature = "template"))]
mod source;
mod text_stream;
pub(crate) mod value;
#[cfg(feature = "import")]
mod xls;
#[cfg(any(feature = "import", feature = "template"))]
pub(crate) mod xlsx;
#[cfg(any(feature = "import", feature = "template"))]
pub(crate) mod xml;

#[cfg(feature = "template")]
pub(crate) use failure::has_password;
#[cfg(feature = "import")]
use file_reader::FileReader;
#[cfg(feature = "testing")]
pub(crate) use file_type::is_archive;
pub(crate) use limits::Limits;
pub(crate) use row::Row;
#[cfg(feature = "import")]
pub(crate) use row::{CommonValue, RowFormula};
#[cfg(any(feature = "import", feature = "template"))]
pub(crate) use source::Source;
pub(crate) use value::Value;
#[cfg(feature = "import")]
pub(crate) use {
    csv::file::TextOptions, file_reader::SheetInfo, provenance::Provenance, row_reader::RowReader,
};
