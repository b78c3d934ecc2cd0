//! How many empty rows follow an export's records, for people to fill in.

use crate::records::description::{Column, Description};
use crate::spreadsheet::format::CellFormat;

/// A blank form has this many rows, unless it says otherwise.
const BLANK_FORM_ROWS: u32 = 1000;

/// `is_blank_sheet` says that the export has a sheet to itself, and no records on it.
pub(super) fn wanted(description: &Description, is_blank_sheet: bool) -> u32 {
    let Description { columns, sheet_options, .. } = description;
    if let Some(rows) = sheet_options.empty_rows {
        return rows;
    }
    let has_input_or_format =
        |column: &Column| column.input.is_some() || column.format != CellFormat::new();
    if !is_blank_sheet || !(columns.iter().any(has_input_or_format) || description.has_highlights())
    {
        return 0;
    }
    // A table grows by itself, and totals would stand far out of sight.
    if sheet_options.is_table || columns.iter().any(|column| column.total.is_some()) {
        return 1;
    }
    BLANK_FORM_ROWS
}
