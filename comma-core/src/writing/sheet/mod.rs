//! Sheets composed in memory.

mod content;
mod folding;
mod reading;
mod recording;
mod replay;
mod settings;

use std::collections::BTreeSet;

use crate::base::error::Result;
use crate::records::columns::ListRecord;
use crate::spreadsheet::format::CellFormat;
use crate::spreadsheet::reference::{CellRange, IntoRange};
use crate::values::cell::{Cell, ToCell};
use crate::writing::export::{Export, Placement, Records};
use content::SheetContent;
use recording::Recording;

/// A sheet that is composed with a cursor, and held in memory until its
/// [`Workbook`](crate::Workbook) is written.
///
/// A *section* is a sheet that is built on its own and then written into another. Every write
/// returns the range that it took. One that overlaps an earlier one or leaves the grid is an
/// error, and changes nothing.
///
/// ```
/// use comma_core::{CellFormat, Formula, Sheet};
///
/// let mut costs = Sheet::section();
/// costs.write_row(("Rent", 900))?;
/// costs.write_row(("Power", 80))?;
/// costs.write_row(("Sum", Formula::new("=SUM(B1:B2)").result(980)))?;
///
/// let mut sheet = Sheet::new("Summary");
/// let title = sheet.write_with("Costs", CellFormat::title())?;
/// let left = sheet.go_below(title, 1)?.write_section(&costs)?;
/// let right = sheet.go_right_of(left, 1)?.write_section(&costs)?;
/// assert_eq!(format!("{left} {right}"), "A3:B5 D3:E5");
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sheet {
    pub(crate) content: SheetContent,
    /// The row and the column of the cursor. A write may leave it one step off the grid.
    row: u32,
    column: u32,
    /// The cells at which empty sections were placed.
    empty_sections: BTreeSet<CellRange>,
}

impl Sheet {
    /// An empty sheet with the cursor at A1. The name is made legal and unique if need be.
    pub fn new(name: impl Into<String>) -> Self {
        let mut content = SheetContent::default();
        content.layout.name = name.into();
        content.layout.fits_all_rows = true;
        Self { content, row: 0, column: 0, empty_sections: BTreeSet::new() }
    }

    /// An empty sheet with no name, for [`write_section`](Self::write_section).
    pub fn section() -> Self {
        Self::new("")
    }

    /// The cell that the next write starts at.
    ///
    /// ```
    /// # use comma_core::Sheet;
    /// # let mut sheet = Sheet::new("Costs");
    /// sheet.write("Rent")?;
    /// assert_eq!(sheet.cursor()?.to_string(), "B1");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a write in the last row or column has moved the cursor off the grid.
    pub fn cursor(&self) -> Result<CellRange> {
        self.span(1)
    }

    /// Moves the cursor to a cell, or to the top left of a range.
    ///
    /// ```
    /// # use comma_core::Sheet;
    /// # let mut sheet = Sheet::new("Costs");
    /// let written = sheet.go_to("C5")?.write(900)?;
    /// assert_eq!(written.to_string(), "C5");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `cell` is not a valid reference.
    pub fn go_to(&mut self, cell: impl IntoRange) -> Result<&mut Self> {
        let cell = cell.to_range()?;
        self.row = cell.top;
        self.column = cell.left;
        Ok(self)
    }

    /// Moves the cursor to a row, counted from 0, and keeps its column.
    ///
    /// ```
    /// # use comma_core::Sheet;
    /// # let mut sheet = Sheet::new("Costs");
    /// assert_eq!(sheet.go_to("C5")?.go_to_row(0)?.cursor()?.to_string(), "C1");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the row is past the last of a sheet's 1,048,576.
    pub fn go_to_row(&mut self, row: u32) -> Result<&mut Self> {
        self.row = CellRange::new(row..=row, ..)?.top;
        Ok(self)
    }

    /// Moves the cursor to a column, counted from 0, and keeps its row.
    ///
    /// ```
    /// # use comma_core::Sheet;
    /// # let mut sheet = Sheet::new("Costs");
    /// assert_eq!(sheet.go_to("C5")?.go_to_column(0)?.cursor()?.to_string(), "A5");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the column is past the last of a sheet's 16,384.
    pub fn go_to_column(&mut self, column: u32) -> Result<&mut Self> {
        self.column = CellRange::new(.., column..=column)?.left;
        Ok(self)
    }

    /// Moves the cursor down and to the right; negative steps go up and to the left.
    ///
    /// ```
    /// # use comma_core::Sheet;
    /// # let mut sheet = Sheet::new("Costs");
    /// sheet.go_to("C5")?.step(2, -1)?;
    /// assert_eq!(sheet.cursor()?.to_string(), "B7");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the cursor would leave the grid.
    pub fn step(&mut self, rows: i64, columns: i64) -> Result<&mut Self> {
        self.go_to(CellRange::cell(self.row, self.column).offset(rows, columns)?)
    }

    /// Moves the cursor below the left edge of `range`, leaving `gap` empty rows.
    ///
    /// ```
    /// # use comma_core::Sheet;
    /// # let mut sheet = Sheet::new("Costs");
    /// sheet.go_below("B2:D4", 1)?;
    /// assert_eq!(sheet.cursor()?.to_string(), "B6");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `range` is not a valid reference, or the cursor would leave the grid.
    pub fn go_below(&mut self, range: impl IntoRange, gap: u32) -> Result<&mut Self> {
        let range = range.to_range()?;
        if self.takes_no_room(range) {
            return self.go_to(range);
        }
        self.go_to(CellRange::cell(range.bottom, range.left).offset(i64::from(gap) + 1, 0)?)
    }

    /// Moves the cursor to the right of the top edge of `range`, leaving `gap` empty columns.
    ///
    /// ```
    /// # use comma_core::Sheet;
    /// # let mut sheet = Sheet::new("Costs");
    /// sheet.go_right_of("B2:D4", 1)?;
    /// assert_eq!(sheet.cursor()?.to_string(), "F2");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `range` is not a valid reference, or the cursor would leave the grid.
    pub fn go_right_of(&mut self, range: impl IntoRange, gap: u32) -> Result<&mut Self> {
        let range = range.to_range()?;
        if self.takes_no_room(range) {
            return self.go_to(range);
        }
        self.go_to(CellRange::cell(range.top, range.right).offset(0, i64::from(gap) + 1)?)
    }

    /// Writes a cell, and moves the cursor one to the right.
    ///
    /// ```
    /// # use comma_core::{Formula, Sheet};
    /// # let mut sheet = Sheet::new("Costs");
    /// let rent = sheet.write(900)?;
    /// let yearly = sheet.write(Formula::new(format!("={rent}*12")))?;
    /// assert_eq!(yearly.to_string(), "B1");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the cursor is off the grid, or its cell is already written, covered by a merge, or inside
    /// a section or an export. A value that the file cannot hold fails later, when the workbook is
    /// written.
    pub fn write(&mut self, value: impl ToCell) -> Result<CellRange> {
        self.write_with(value, CellFormat::new())
    }

    /// As [`write`](Self::write), with a format.
    ///
    /// ```
    /// # use comma_core::{CellFormat, Sheet};
    /// # let mut sheet = Sheet::new("Costs");
    /// let share = sheet.write_with(0.125, CellFormat::percent())?;
    /// assert_eq!(share.to_string(), "A1");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the format has a value out of range or an invalid number format. Otherwise as
    /// [`write`](Self::write).
    pub fn write_with(&mut self, value: impl ToCell, format: CellFormat) -> Result<CellRange> {
        let range = self.write_cells(&[value.to_cell()], &format)?;
        self.column += 1;
        Ok(range)
    }

    /// Writes a tuple or list as a row, and moves the cursor one down.
    ///
    /// ```
    /// # use comma_core::Sheet;
    /// # let mut sheet = Sheet::new("Costs");
    /// assert_eq!(sheet.write_row(("Rent", 900, true))?.to_string(), "A1:C1");
    /// assert_eq!(sheet.write_row([1.5, 2.5])?.to_string(), "A2:B2");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the row would leave the grid, or overlaps a written cell, a merge, a section or an
    /// export.
    pub fn write_row(&mut self, values: impl ListRecord) -> Result<CellRange> {
        self.write_row_with(values, CellFormat::new())
    }

    /// As [`write_row`](Self::write_row), with a format for each cell.
    ///
    /// ```
    /// # use comma_core::{CellFormat, Sheet};
    /// # let mut sheet = Sheet::new("Costs");
    /// let headers = sheet.write_row_with(["Item", "Cost"], CellFormat::new().bold(true))?;
    /// assert_eq!(headers.to_string(), "A1:B1");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the format has a value out of range or an invalid number format. Otherwise as
    /// [`write_row`](Self::write_row).
    pub fn write_row_with(
        &mut self,
        values: impl ListRecord,
        format: CellFormat,
    ) -> Result<CellRange> {
        let cells = (0..).map_while(|index| values.item(index)).map(ToCell::to_cell);
        let range = self.write_cells(&Vec::from_iter(cells), &format)?;
        self.row += 1;
        Ok(range)
    }

    /// Writes a whole export, and moves the cursor below it.
    ///
    /// The export keeps its formats, widths, totals, table and properties. Its `freeze` applies if
    /// the sheet has none. It does not set the sheet's name or autofilter.
    ///
    /// ```
    /// # use comma_core::{Sheet, prelude::*};
    /// # let mut sheet = Sheet::new("Costs");
    /// #[derive(Comma)]
    /// struct Cost { item: &'static str, amount: u32 }
    ///
    /// let costs = [Cost { item: "Rent", amount: 900 }, Cost { item: "Power", amount: 80 }];
    /// let placed = sheet.go_to("B2")?.write_export(Export::new(costs, Cost::DEFAULT))?;
    /// assert_eq!(placed.column("amount")?.to_string(), "C3:C4");
    /// assert_eq!(sheet.cursor()?.to_string(), "B5");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the export would leave the grid or overlap what the sheet has, if its source or a closure
    /// fails, or if one of its settings is wrong. A setting for a whole sheet, such as `page` or
    /// `protect`, belongs on the `Sheet` and is refused here.
    pub fn write_export<T: ?Sized>(
        &mut self,
        export: Export<'_, T, impl Records<T>>,
    ) -> Result<Placement> {
        let (source, mut description, feed) = export.into_parts()?;
        let properties = description.sheet_options.properties.take();
        // An export on a composed sheet freezes rows only if it was told to, and not by its theme.
        description.sheet_options.freeze.get_or_insert((0, 0));
        let mut recording = Recording::default();
        let placement = feed.place(source, description, &mut recording, self.cursor()?)?;
        let mut block = recording.content;
        block.properties.extend(properties);
        block.records = placement.summary().records();
        // The export was recorded at its place, so it does not move.
        self.content.copy_in(&block, CellRange::cell(0, 0), placement.range())?;
        self.content.reserve(placement.with_blank_row());
        self.row = placement.with_blank_row().bottom + 1;
        Ok(placement)
    }

    /// Copies a section here, with its A1 at the cursor, and moves the cursor below it.
    ///
    /// References in its formulas move with it, except those that name a sheet.
    ///
    /// An empty section takes no room: the cursor stays, and its cell is returned. That cell must
    /// be free all the same, so that a mistake in the layout shows whatever the data.
    ///
    /// ```
    /// # use comma_core::{Formula, Sheet, ToCell};
    /// # let mut sheet = Sheet::new("Costs");
    /// let mut section = Sheet::section();
    /// section.write_row((900, Formula::new("=A1*12")))?;
    ///
    /// let copy = sheet.go_to("C5")?.write_section(&section)?;
    /// assert_eq!(copy.to_string(), "C5:D5");
    /// assert_eq!(sheet.get("D5")?, Formula::new("=C5*12").to_cell());
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the section would leave the grid or overlap what the sheet has. Also if the section has a
    /// setting for a whole sheet, such as [`page`](Self::page) or [`protect`](Self::protect).
    pub fn write_section(&mut self, section: &Self) -> Result<CellRange> {
        let corner = self.cursor()?;
        let range = section.content.extent().placed_at(corner)?;
        self.content.copy_in(&section.content, corner, range)?;
        if section.content.is_empty() {
            self.empty_sections.insert(range);
        } else {
            self.empty_sections.remove(&range);
            self.content.reserve(range);
            self.row = range.bottom + 1;
        }
        Ok(range)
    }

    /// The range of so many cells from the cursor to the right.
    fn span(&self, columns: usize) -> Result<CellRange> {
        let columns = u32::try_from(columns).unwrap_or(u32::MAX);
        CellRange::new(self.row..=self.row, self.column..self.column.saturating_add(columns))
    }

    fn write_cells(&mut self, cells: &[Cell<'_>], format: &CellFormat) -> Result<CellRange> {
        let range = self.span(cells.len().max(1))?;
        self.content.put_row(range, cells, format)?;
        Ok(range)
    }

    /// Whether the range is that of an empty section, whose cell nothing has taken since.
    fn takes_no_room(&self, range: CellRange) -> bool {
        self.empty_sections.contains(&range)
            && !self.content.cells.contains_key(&(range.top, range.left))
    }
}
