//! From the user's records to cells: the `columns` of a style, the `description` that tells a backend
//! about them, and the `tree` that nested file types take.
//!
//! It uses `base`, `values` and `spreadsheet`. Start at `columns::Style`, and then `columns::Reader`.

pub(crate) mod columns;
pub(crate) mod description;
#[cfg(any(feature = "xml", feature = "json"))]
pub(crate) mod tree;
