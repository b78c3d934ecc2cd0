//! What an export says about its sheet. Text backends ignore all of it.

use std::collections::BTreeMap;

use super::{Highlight, Properties, SheetSetup};
use crate::spreadsheet::format::{CellFormat, Points, TableStyle, Theme};
use crate::spreadsheet::reference::CellRange;

/// The settings of an export's sheet. Rows and ranges count from the export's own top left cell.
#[derive(Clone, Debug, Default)]
pub(crate) struct SheetOptions {
    pub(crate) sheet_name: String,
    pub(crate) theme: Option<Theme>,
    pub(crate) properties: Option<Properties>,
    pub(crate) titles: Vec<String>,
    /// Rows above the columns' own headers, as labels and how many columns each spans.
    pub(crate) header_rows: Vec<Vec<(String, u32)>>,
    pub(crate) header_format: CellFormat,
    pub(crate) body_format: CellFormat,
    pub(crate) band_format: CellFormat,
    pub(crate) range_formats: Vec<(CellRange, CellFormat)>,
    /// The highlights of whole rows that belong to no column. Each is a formula.
    pub(crate) row_highlights: Vec<Highlight>,
    pub(crate) merges: Vec<CellRange>,
    pub(crate) row_heights: BTreeMap<u32, Points>,
    pub(crate) body_height: Option<Points>,
    /// How many rows and how many columns stay in view.
    pub(crate) freeze: Option<(u32, u32)>,
    /// Whether the records are an Excel table.
    pub(crate) is_table: bool,
    pub(crate) table_name: Option<String>,
    pub(crate) table_style: Option<TableStyle>,
    pub(crate) setup: SheetSetup,
    /// How many empty rows follow the records, if that was chosen.
    pub(crate) empty_rows: Option<u32>,
    pub(crate) totals_label: Option<String>,
    pub(crate) max_rows: Option<u32>,
    pub(crate) forbid_roll_over: bool,
    /// Whether each group of records has a sheet of its own.
    pub(crate) grouped: bool,
    pub(crate) has_subtotals: bool,
}

/// What the export's closures chose for one record.
#[derive(Debug, Default)]
pub struct RecordSettings {
    /// The name of the record's group, which names its sheet.
    pub(crate) group: Option<String>,
    /// The name of the group that the record shares a subtotal with.
    pub(crate) subtotal_group: Option<String>,
    /// The cell formats from the bottom layer up, each for one column or else for the whole row.
    pub(crate) formats: Vec<(Option<usize>, CellFormat)>,
}
