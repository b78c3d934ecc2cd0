//! What a sheet has apart from its cells.

use std::collections::BTreeMap;

use crate::base::error::{Error, ErrorKind, Result};
use crate::records::description::SheetSetup;
use crate::spreadsheet::format::{CellFormat, Theme, Width};
use crate::spreadsheet::reference::{MAX_COLUMNS, MAX_ROWS};
use crate::spreadsheet::sheet_note::SheetRole;
use crate::writing::layout::Rules;

/// The settings of one sheet.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub(crate) name: String,
    /// What the sheet is to its export, if it is an export's own. This is set when the sheet begins.
    pub(crate) role: Option<SheetRole>,
    pub(crate) theme: Option<Theme>,
    /// The widths that were chosen, by column. The other columns are fitted.
    pub(crate) widths: BTreeMap<u32, Width>,
    /// The columns whose cells are all text, also those that people fill in below the last row.
    pub(crate) text_columns: Vec<u32>,
    /// Whether the columns are fitted to every row, as they can be if the sheet is in memory anyway.
    pub(crate) fits_all_rows: bool,
    pub(crate) freeze: Freeze,
    pub(crate) rules: Rules,
    pub(crate) setup: SheetSetup,
    /// How many rows from the top are printed on every page.
    pub(crate) repeated_rows: u32,
    /// The deepest level that a row has in the outline.
    pub(crate) outline_depth: u8,
}

impl Layout {
    /// The format of the `text_columns`, if there are any.
    pub(crate) fn text_format(&self) -> Option<CellFormat> {
        (!self.text_columns.is_empty()).then(|| CellFormat::new().number_format("@"))
    }

    /// The sheet's setup, with the theme's page if it has none of its own.
    pub(crate) fn themed_setup(&self) -> SheetSetup {
        self.setup.under(self.theme.as_ref())
    }
}

/// How many rows and columns stay in view while the rest scrolls.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Freeze {
    pub(crate) rows: u32,
    pub(crate) columns: u32,
}

impl Freeze {
    pub(crate) fn new(rows: u32, columns: u32) -> Result<Self> {
        if rows >= MAX_ROWS || columns >= MAX_COLUMNS {
            let what = format!("freeze {rows} rows and {columns} columns");
            return Err(Error::new(ErrorKind::Layout, what, "nothing would be left to scroll"));
        }
        Ok(Self { rows, columns })
    }
}
