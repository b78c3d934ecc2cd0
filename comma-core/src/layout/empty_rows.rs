//! How many empty rows follow an export's records, for people to fill in.

use crate::description::Description;
use crate::format::CellFormat;

/// A blank form has this many rows, unless it says otherwise.
const BLANK_FORM_ROWS: u32 = 1000;

/// `is_blank_sheet` says that the export has a sheet to itself, and no records on it.
pub(super) fn wanted(description: &Description, is_blank_sheet: bool) -> u32 {
    let Description { columns, sheet_options, .. } = description;
    if let Some(rows) = sheet_options.empty_rows {
        return rows;
    }
    // A table grows by itself, and totals would stand far out of sight.
    if !is_blank_sheet
        || sheet_options.is_table
        || columns.iter().any(|column| column.total.is_some())
    {
        return 0;
    }
    let has_something_to_reach =
        columns.iter().any(|column| column.input.is_some() || column.format != CellFormat::new());
    if has_something_to_reach { BLANK_FORM_ROWS } else { 0 }
}
