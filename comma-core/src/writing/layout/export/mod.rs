//! Lays one export out on sheets: its titles, headers, records, totals and empty rows.
//!
//! `export_layout` says where those stand, and `sheet_encoder` writes them. Start there.

pub(crate) mod empty_rows;
pub(crate) mod export_layout;
pub(crate) mod formula_columns;
mod highlights;
mod record_runs;
pub(crate) mod row_formats;
pub(crate) mod row_references;
pub(crate) mod sheet_encoder;
pub(crate) mod sheet_texts;
