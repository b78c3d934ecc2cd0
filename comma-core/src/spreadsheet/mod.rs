//! The notions of a spreadsheet, apart from any file type: a `reference` to cells, a cell's `format`, a
//! `formula`, and the `sheet_note` that Comma leaves in its workbooks.
//!
//! Writing, reading and templates all speak in these terms. This wing uses `base` and `values`.
//! Start at `reference::CellRange`, or at `formula::Expression`.

#[cfg_attr(
    not(any(feature = "xlsx", feature = "ods")),
    expect(dead_code, reason = "its types can be named without a backend that has sheets")
)]
pub(crate) mod format;
#[cfg_attr(
    not(any(feature = "xlsx", feature = "ods")),
    allow(dead_code, unused_imports, reason = "without sheets, formulas are only parsed")
)]
pub(crate) mod formula;
#[cfg_attr(
    not(any(feature = "xlsx", feature = "ods")),
    expect(dead_code, reason = "its types can be named without a backend that has sheets")
)]
pub(crate) mod reference;
#[cfg(any(feature = "xlsx", feature = "ods", feature = "import"))]
#[cfg_attr(
    not(all(any(feature = "xlsx", feature = "ods"), feature = "import")),
    expect(dead_code, reason = "exports write the note, and imports read it")
)]
pub(crate) mod sheet_note;
