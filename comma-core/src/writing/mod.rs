//! From cells to a file.
//!
//! Users call `export`, and `workbook` and `sheet` for several sheets or a composed one. An export pushes
//! rows into the `encoder` of a `backend`, which is a file type. XLSX and ODS share the `layout` of their
//! sheets, and the `zip` writer.
//!
//! It uses `records` and the wings below that, and `reading` for the CSV that it appends to. Start at
//! `export::Feed`.

pub(crate) mod backend;
pub(crate) mod encoder;
pub(crate) mod export;
#[cfg(any(feature = "xlsx", feature = "ods"))]
pub(crate) mod layout;
#[cfg(any(feature = "xlsx", feature = "ods"))]
pub(crate) mod sheet;
#[cfg(any(feature = "xlsx", feature = "ods"))]
pub(crate) mod workbook;
#[cfg(any(feature = "xlsx", feature = "ods"))]
pub(crate) mod zip;
