//! Comma exports structs to CSV, XLSX, ODS, XML, JSON and Markdown through named styles that the
//! compiler checks.
//!
//! ```
//! use comma_core::prelude::*;
//!
//! #[derive(Comma)]
//! struct Book {
//!     #[comma(style = "brief")]
//!     name: String,
//!     #[comma(style = "brief")]
//!     page_count: u32,
//!     blurb: Option<String>,
//! }
//!
//! let books = [Book { name: "Emma".into(), page_count: 474, blurb: None }];
//! assert_eq!(books.to_comma(Book::BRIEF)?, "Name,Page count\nEmma,474\n");
//! # Ok::<(), comma_core::Error>(())
//! ```
//!
//! # Where to start
//!
//! The [guide](manual::guide) takes one small shop from a first CSV file to an upload that comes back
//! with its problems marked. The repository has recipes for common tasks in `docs/recipes.md`.
//!
//! | To | Start at |
//! |---|---|
//! | declare styles | [`derive@Comma`], its [attributes](manual::attributes), [`ToCell`](trait@ToCell) |
//! | export a collection in one call | [`ToComma`] |
//! | stream, save, or set how a sheet looks | [`Export`] |
//! | choose or add columns at run time | [`Columns`] |
//! | set a file type's options | [`Backend`] and its implementors |
//! | write a file type of your own | [`RowWriter`] |
//! | write several sheets, or compose one | `Workbook`, `AsyncWorkbook`, `Sheet` |
//! | answer a web request | `Download` |
//! | fill a workbook made in Excel | `Template` |
//! | read an edited file back | `Import`, `FromComma` |
//! | test an export | `assert_approved`, `read_back` |
//!
//! The cargo features are `xlsx` (default), `ods`, `xml`, `json`, `markdown`, `encoding`,
//! `template`, `import`, `testing`, `stream`, `axum` and `actix`, and for their value types `chrono`,
//! `time`, `jiff`, `rust_decimal`, `bigdecimal`, `uuid` and `serde_json`. CSV needs none. The prelude has `Ods`
//! and `Xml` only with their features.

#![warn(missing_docs, missing_debug_implementations, clippy::missing_errors_doc)]
// On docs.rs, each item says which features it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod base;
#[doc(hidden)]
pub mod hints;
#[cfg(feature = "import")]
mod import;
// The workspace's own tests compile the pages' examples.
#[cfg(all(doc, not(doctest)))]
#[allow(rustdoc::broken_intra_doc_links, reason = "some of the items need a feature")]
pub mod manual;
#[cfg_attr(
    not(all(feature = "template", feature = "testing")),
    allow(dead_code, reason = "appending, imports, templates and tests each use a part of it")
)]
mod reading;
mod records;
mod spreadsheet;
#[cfg(feature = "template")]
mod template;
#[cfg(feature = "testing")]
mod testing;
mod values;
#[cfg(feature = "stream")]
mod web;
mod writing;

pub use comma_derive::{Comma, ToCell};
#[cfg(feature = "import")]
pub use comma_derive::{FromCell, FromComma};
pub use csv::{QuoteStyle, Terminator};

pub use base::error::{Error, ErrorKind, Result};
pub use base::summary::Summary;
#[cfg(feature = "import")]
pub use import::{
    CellError, DateOrder, FromCell, FromComma, Import, ImportedCell, ImportedRecords, ImportedRow,
    ImportedRows, Problem, ProblemKind,
};
pub use records::columns::{
    AddedColumn, Columns, Comma, IntoColumns, ListRecord, MapRecord, Record, ScopedColumns, Style,
};
pub use records::description::{Choices, Highlight, Input, Properties, Total};
pub use spreadsheet::format::{
    Align, Border, CellFormat, Edge, Page, Paper, TableStyle, Theme, VerticalAlign, Width,
};
pub use spreadsheet::reference::{CellRange, IntoRange};
#[cfg(feature = "template")]
pub use template::Template;
#[cfg(feature = "testing")]
pub use testing::{SheetValues, assert_approved, read_back};
pub use values::cell::{
    Cell, Date, DateTime, Decimal, Duration, Formula, Link, LongDecimal, Time, ToCell,
};
pub use values::notation::{Guard, Notation};
#[cfg(any(feature = "axum", feature = "actix"))]
pub use web::download::{Download, DownloadRequest, Refusal};
#[cfg(all(feature = "stream", any(feature = "xlsx", feature = "ods")))]
pub use web::stream::{AsyncWorkbook, WorkbookStream};
#[cfg(feature = "stream")]
pub use web::stream::{ByteStream, owning_stream};
pub use writing::backend::Backend;
pub use writing::backend::csv::Csv;
pub use writing::backend::custom::{ColumnInfo, Custom, RowResult, RowWriter};
#[cfg(feature = "json")]
pub use writing::backend::json::Json;
#[cfg(feature = "markdown")]
pub use writing::backend::markdown::Markdown;
#[cfg(feature = "ods")]
pub use writing::backend::ods::Ods;
#[cfg(feature = "xlsx")]
pub use writing::backend::xlsx::{SharedStrings, Xlsx};
#[cfg(feature = "xml")]
pub use writing::backend::xml::Xml;
pub use writing::export::{Export, RecordStream, RecordWriter, Records, ToComma};
#[cfg(any(feature = "xlsx", feature = "ods"))]
pub use {
    writing::backend::spreadsheet::SpreadsheetBackend,
    writing::export::Placement,
    writing::sheet::Sheet,
    writing::workbook::{PushedSheet, Workbook, WorkbookWriter},
};

/// The crate whose `Writer` an export can be written into.
pub use csv;
/// The crate whose `Worksheet` an export can be written into.
#[cfg(feature = "xlsx")]
pub use rust_xlsxwriter;

/// The derives, the traits that most programs need, [`Export`] and the backends.
pub mod prelude {
    #[cfg(feature = "ods")]
    pub use crate::Ods;
    #[cfg(feature = "xlsx")]
    pub use crate::Xlsx;
    #[cfg(feature = "xml")]
    pub use crate::Xml;
    pub use crate::{Comma, Csv, Export, ToCell, ToComma};
}

/// For generated code. It changes with any release.
#[doc(hidden)]
pub mod __private {
    pub use std::string::String;

    #[cfg(feature = "import")]
    pub use crate::import::declared::*;
    pub use crate::records::columns::declared::*;
    pub use crate::values::cell::Sink;
    pub use crate::values::notation::pattern::Subject;
    pub use crate::writing::backend::csv::CsvEncoder;
}
