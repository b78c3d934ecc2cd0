//! What XLSX and ODS share: all that decides which value and format a cell of a sheet gets.
//!
//! Cells pass through two stages. A `SheetEncoder` lays an export out on a `SheetWriter`. The sheet
//! writer of a file is a `Converter`, which hands finished values to the file type's `Destination`.
//!
//! - `export`: the first stage, with titles, headers, layered formats, totals and new sheets.
//! - `converter`: the second stage, which types values, fits columns, and names sheets and tables.
//! - `cells`: the values, links, formulas, totals and names that a sheet can hold.
//! - `look`: cell formats, the default look, the alignment of headers and the widths of columns.
//! - `settings`: a sheet's `Layout`, with its merges, inputs, highlights, tables and page.
//!
//! Start at the two traits below. Then read `export::sheet_encoder` and `converter`.

pub(crate) mod cells;
mod converter;
mod export;
mod look;
pub(crate) mod settings;

use crate::base::error::Result;
use crate::base::summary::Summary;
use crate::records::description::Description;
use crate::spreadsheet::format::{CellFormat, Points, Theme, Width};
use crate::spreadsheet::reference::CellRange;
use crate::values::cell::{Cell, Date};
pub(crate) use cells::formulas::KnownTable;
#[cfg(feature = "ods")]
pub(crate) use cells::link_target::has_scheme;
#[cfg(feature = "template")]
pub(crate) use cells::link_target::link_target;
#[cfg(feature = "xlsx")]
pub(crate) use cells::link_target::starts_with_drive;
pub(crate) use cells::sheet_formula::SheetFormula;
#[cfg(feature = "template")]
pub(crate) use cells::sheet_names::{SheetNames, is_legal as is_legal_sheet_name};
#[cfg(feature = "ods")]
pub(crate) use cells::totals::SUBTOTAL_LEVEL;
pub(crate) use cells::totals::TotalPart;
#[cfg(feature = "xlsx")]
pub(crate) use cells::value::excel_holds;
pub(crate) use cells::value::{Hyperlink, SheetValue};
pub(crate) use converter::Converter;
#[cfg(feature = "template")]
pub(crate) use converter::cells::MAX_LINKS_PER_SHEET;
pub(crate) use export::export_layout::ExportLayout;
pub(crate) use export::sheet_encoder::SheetEncoder;
#[cfg(feature = "ods")]
pub(crate) use look::fit::MAX_FITTED;
pub(crate) use look::formats::{FormatId, Formats, check_format_count, check_theme};
pub(crate) use look::headers::HeldCell;
pub(crate) use look::interner::Interner;
pub(crate) use look::polish::column_mark;
pub(crate) use settings::declarations::Declarations;
pub(crate) use settings::highlights::{PlacedHighlight, Test};
pub(crate) use settings::inputs::{CHOICES_SHEET, LongLists};
pub(crate) use settings::model::{Freeze, Layout};
pub(crate) use settings::range_index::RangeIndex;
pub(crate) use settings::rules::{Rule, RuleKind, Rules, Table};

/// Takes sheets one after another, their rows from the top, and cells from the left.
pub trait SheetWriter {
    /// The formats that cells refer to.
    fn formats(&mut self) -> &mut Formats;

    /// Sets the theme of the cells that follow, and whether they may be changed to fit.
    fn set_cell_settings(&mut self, theme: Option<&Theme>, lossy: bool);

    /// Starts a sheet, and returns the name that it was given. The rules that end with the
    /// records still reach as far down as records can.
    fn begin_sheet(&mut self, layout: &Layout) -> Result<String>;

    /// Sets how deep the rows from `row` on stand in the sheet's outline. A sheet starts and ends
    /// at level 0, and a row at another level is not skipped.
    fn set_outline_level(&mut self, row: u32, level: u8) -> Result<()>;

    /// Says that the sheet's empty cells from here on are for people to fill in.
    fn begin_empty_rows(&mut self) {}

    /// Starts a row. Rows may be skipped.
    fn begin_row(&mut self, row: u32, height: Option<Points>) -> Result<()>;

    /// Writes a cell of the open row. Columns may be skipped.
    fn cell(&mut self, column: u32, cell: &Cell<'_>, format: FormatId) -> Result<()>;

    /// Writes a cell, as `cell` does, that has a part in the total of its column.
    fn total_cell(
        &mut self,
        column: u32,
        cell: &Cell<'_>,
        format: FormatId,
        part: TotalPart,
    ) -> Result<()>;

    /// Where a cell that is given to this writer comes to stand, if it is shown at all.
    fn shown_at(&self, cell: CellRange) -> Option<CellRange> {
        Some(cell)
    }

    /// The table whose records have this cell of the open sheet, if the writer knows of one.
    fn table_at(&self, _cell: CellRange) -> Option<&KnownTable> {
        None
    }

    /// Ends the row.
    fn end_row(&mut self) -> Result<()>;

    /// Whether the sheet is as large as its file type allows, whatever its count of rows.
    fn is_full(&self) -> bool {
        false
    }

    /// Ends the sheet. The rules of `layout` now have their final ranges.
    fn end_sheet(&mut self, layout: &Layout) -> Result<()>;

    /// Ends the file.
    fn finish(&mut self) -> Result<Summary>;

    /// The bytes that are ready, for the caller to take.
    fn output(&mut self) -> Option<&mut Vec<u8>>;
}

/// One file type's way to write what a `Converter` has prepared.
///
/// The methods that a `SheetWriter` has too mean the same here. A destination applies or refuses
/// each of a layout's rules, through a match on its kind.
pub(crate) trait Destination {
    /// Whether text can have the characters that XML forbids.
    const ESCAPES_CONTROLS: bool;
    /// Whether the file calls its tables `Table1`, `Table2` and so on, in the order they come.
    const NAMES_TABLES: bool = false;

    /// The number format that a bool needs, for every program to show it as a word.
    const BOOL_FORMAT: Option<&str> = None;

    /// Whether this day can be a typed date.
    fn holds(&self, date: Date) -> bool;

    /// Returns the format's index in the file; 0 is the index of a cell without one.
    ///
    /// `is_default_number_format` says that nobody chose the number format, which then comes from
    /// the kind of value.
    fn add_format(&mut self, format: &CellFormat, is_default_number_format: bool) -> Result<u32>;

    /// The tables that the sheet has already.
    fn existing_tables(&self) -> Vec<KnownTable> {
        Vec::new()
    }

    /// Whether formulas that Comma did not write may calculate with this cell of the present row.
    fn may_calculate_with(&self, _column: u32) -> bool {
        false
    }

    /// The sheet's column for a column that cells are given in.
    fn shown_column(&self, column: u32) -> u32 {
        column
    }

    /// How many other workbooks the file lists, for formulas to name by their numbers.
    fn linked_workbooks(&self) -> usize {
        0
    }

    /// How many links the sheet has already.
    fn links_before(&self) -> u32 {
        0
    }

    fn begin_sheet(&mut self, layout: &Layout) -> Result<()>;

    /// How many bytes of the sheet are held back. `reformat` finds a cell again by this position.
    fn held_bytes(&self) -> usize {
        0
    }

    /// Gives another format to a text that was written before the widths.
    fn reformat(&mut self, cell: HeldCell, format_index: u32) -> Result<()>;

    /// Sets the widths, once for each sheet, after the rows that they were fitted to. A file has
    /// the widths first, so the destination holds those rows back until now.
    fn set_widths(&mut self, layout: &Layout, widths: &[(u32, Width)]) -> Result<()>;

    fn set_outline_level(&mut self, row: u32, level: u8) -> Result<()>;

    fn begin_row(&mut self, row: u32, height: Option<Points>) -> Result<()>;

    fn cell(&mut self, column: u32, value: SheetValue<'_>, format_index: u32) -> Result<()>;

    fn end_row(&mut self) -> Result<()>;

    fn is_full(&self) -> bool {
        false
    }

    fn end_sheet(&mut self, layout: &Layout) -> Result<()>;

    fn finish(&mut self) -> Result<()>;

    fn output(&mut self) -> Option<&mut Vec<u8>>;
}

/// Finds what is wrong with an export's layout, without writing it.
pub(crate) fn check(description: &Description) -> Result<()> {
    export::row_references::check_formulas(description)?;
    ExportLayout::new(description, CellRange::cell(0, 0)).map(drop)
}
