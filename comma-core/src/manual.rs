//! The guide and the attribute reference, which are also pages under `docs/` in the repository.

// The first definition of a link counts. So these lead to items, where a page leads to another page.

/// [recipes page]: crate#where-to-start
/// [attributes page]: crate::manual::attributes
/// [shaping page]: crate::ScopedColumns
/// [spreadsheets page]: crate::Export
/// [forms page]: crate::Input
/// [templates page]: crate::Template
/// [importing page]: crate::Import
/// [uploads page]: crate::Import::marked
///
#[doc = include_str!("../manual/guide.md")]
pub mod guide {}

/// [a row for each child]: crate::ScopedColumns::rows
/// [cell formats]: crate::CellFormat
/// [forms page]: crate::Input
/// [highlights page]: crate::Highlight
/// [notation]: crate::Notation
/// [the formula guard]: crate::Guard
/// [fields]: trait@crate::FromComma
/// [columns that are known only at run time]: derive@crate::FromComma
/// [types]: trait@crate::ToCell
///
#[doc = include_str!("../manual/attributes.md")]
pub mod attributes {}
