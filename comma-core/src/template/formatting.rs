//! The methods of a template that change how it looks, and none of its values.

use super::{Template, edit};
use crate::base::error::Result;
use crate::spreadsheet::format::{CellFormat, Points, Width};

/// # Formats and sizes
///
/// Here a place stands for all of its cells: `"B2:D9"`, `"B:C"`, `"2:3"`, or a name.
///
/// ```
/// # use comma_core::{CellFormat, Columns, Template, prelude::*};
/// # let form = [(0.5,)].to_xlsx(Columns::for_lists(["Share"]))?;
/// let mut book = Template::from_bytes(form)?;
/// book.range_format("Sheet1", "A2:A9", CellFormat::percent())?;
/// book.column_width("Sheet1", "A:B", 20)?;
/// book.row_height("Sheet1", "A1", 30)?;
/// book.merge("Sheet1", "C1:D1")?;
/// assert_eq!(book.get_column_width("Sheet1", "B1")?, 20.0);
/// assert_eq!(book.get_row_height("Sheet1", "A1")?, 30.0);
/// assert_eq!(book.format("Sheet1", "A2")?.get_number_format(), Some("0.0%"));
/// # Ok::<(), comma_core::Error>(())
/// ```
impl Template {
    /// Lays a format over the cells' own. A cell that is formatted as a date keeps its number
    /// format, unless the new one shows dates too.
    ///
    /// # Errors
    /// If the sheet or the place is unknown, or the format is invalid. Also if the place has over
    /// 16,777,216 cells, unless it is whole columns or rows.
    pub fn range_format(&mut self, sheet: &str, place: &str, format: CellFormat) -> Result<()> {
        self.edit_sheet(sheet, |model, index| {
            edit::range_format(model, index, model.find_place(index, place)?, &format)
        })
    }

    /// Sets the width of the place's columns. A width of 0 hides them.
    ///
    /// # Errors
    /// If the sheet or the place is unknown, or the width is negative or over 255 characters or
    /// 1,790 pixels.
    pub fn column_width(
        &mut self,
        sheet: &str,
        place: &str,
        width: impl Into<Width>,
    ) -> Result<()> {
        self.edit_in_place(sheet, |model, index| {
            edit::column_width(model, index, model.find_place(index, place)?, width.into())
        })
    }

    /// Sets the height of the place's rows, in points.
    ///
    /// # Errors
    /// If the sheet or the place is unknown, or the height is not from 1 to 409 points.
    pub fn row_height(&mut self, sheet: &str, place: &str, points: impl Into<f64>) -> Result<()> {
        self.edit_in_place(sheet, |model, index| {
            edit::row_height(model, index, model.find_place(index, place)?, Points::new(points))
        })
    }

    /// The width of the place's first column in characters, as a spreadsheet program shows it and
    /// as [`column_width`](Self::column_width) takes it. A hidden column has 0.
    ///
    /// # Errors
    /// If the sheet or the place is unknown.
    pub fn get_column_width(&self, sheet: &str, place: &str) -> Result<f64> {
        self.read(sheet, |model, index| {
            Ok(model.sheet(index)?.column_characters(model.find_cell(index, place)?.left))
        })
    }

    /// The height of the place's first row in points. A hidden row has 0, and a row for which the
    /// file states no height has the sheet's default.
    ///
    /// # Errors
    /// If the sheet or the place is unknown.
    pub fn get_row_height(&self, sheet: &str, place: &str) -> Result<f64> {
        self.read(sheet, |model, index| {
            model.sheet(index)?.row_points(model.find_cell(index, place)?.top)
        })
    }

    /// Merges cells, of which only the top left may have a value.
    ///
    /// # Errors
    /// If the sheet or the place is unknown, or the merge would hide a value or overlap another
    /// merge, a table or an array formula.
    pub fn merge(&mut self, sheet: &str, place: &str) -> Result<()> {
        self.edit_in_place(sheet, |model, index| {
            edit::merge(model, index, model.find_place(index, place)?)
        })
    }
}
