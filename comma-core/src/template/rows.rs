//! The methods of a template that move cells.

use super::{Template, edit};
use crate::base::error::Result;
use crate::spreadsheet::reference::{Axis, Shift};
use crate::writing::export::{Export, Placement, Records};

/// # Moving cells
///
/// Formulas, names and whatever else refers to the moved cells are updated, as they are in Excel. A
/// reference to deleted cells becomes `#REF!`. If something cannot be updated, such as an array
/// formula that would be cut in two, the edit fails and the error names it. A shared workbook
/// refuses these edits.
impl Template {
    /// Turns the row of a place into a row for each record, and moves all below it down.
    ///
    /// The row's formats, height, merges and formulas repeat, and ranges that end on it stretch.
    /// With no records, one blank row is left. In an Excel table, its rows are replaced.
    ///
    /// ```
    /// # use comma_core::{Columns, Formula, Template, prelude::*};
    /// # let form = [(0.to_cell(),), (Formula::new("=SUM(A2:A2)").to_cell(),)]
    /// #     .to_xlsx(Columns::for_lists(["Amount"]))?;
    /// let mut book = Template::from_bytes(form)?; // A3 is =SUM(A2:A2)
    /// let amounts = Export::new([(5,), (7,), (9,)], Columns::for_lists(["Amount"]));
    /// book.insert("Sheet1", "A2", amounts.headers(false))?;
    /// assert_eq!(book.formula("Sheet1", "A5")?, Some(Formula::new("=SUM(A2:A4)")));
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the row cannot be repeated because it is part of an array formula, or the rows below
    /// cannot move, as in [`insert_rows`](Self::insert_rows). Otherwise as [`fill`](Self::fill).
    pub fn insert<T: ?Sized>(
        &mut self,
        sheet: &str,
        place: &str,
        export: Export<'_, T, impl Records<T>>,
    ) -> Result<Placement> {
        self.edit_sheet(sheet, |model, index| {
            edit::insert(model, index, model.find_cell(index, place)?, export)
        })
    }

    /// Inserts empty rows above a place. They take the formats of the row above them.
    ///
    /// ```
    /// # use comma_core::{Cell, Columns, Template, prelude::*};
    /// # let form = [("Desk",)].to_xlsx(Columns::for_lists(["Item"]))?;
    /// let mut book = Template::from_bytes(form)?;
    /// book.insert_rows("Sheet1", "A2", 2)?;
    /// assert_eq!(book.get("Sheet1", "A4")?, Cell::from("Desk"));
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sheet or the place is unknown, or the edit would push cells off the sheet or cut an
    /// array formula or a pivot table.
    pub fn insert_rows(&mut self, sheet: &str, place: &str, count: u32) -> Result<()> {
        self.shift(sheet, place, Axis::Rows, |at| Shift::insert(Axis::Rows, at, count))
    }

    /// Deletes `count` rows, starting with the first row of the place.
    ///
    /// ```
    /// # use comma_core::{Cell, Columns, Template, prelude::*};
    /// # let form = [("Desk",), ("Lamp",)].to_xlsx(Columns::for_lists(["Item"]))?;
    /// let mut book = Template::from_bytes(form)?; // A2 is "Desk", and A3 "Lamp"
    /// book.delete_rows("Sheet1", "A2", 1)?;
    /// assert_eq!(book.get("Sheet1", "A2")?, Cell::from("Lamp"));
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sheet or the place is unknown, or the edit would cut an array formula or a pivot
    /// table, or leave a table without its header or without a row.
    pub fn delete_rows(&mut self, sheet: &str, place: &str, count: u32) -> Result<()> {
        self.shift(sheet, place, Axis::Rows, |at| Shift::delete(Axis::Rows, at, count))
    }

    /// Inserts empty columns to the left of a place. They take the formats of the column before.
    ///
    /// ```
    /// # use comma_core::{Cell, Columns, Template, prelude::*};
    /// # let form = [("Desk", 3)].to_xlsx(Columns::for_lists(["Item", "Count"]))?;
    /// let mut book = Template::from_bytes(form)?; // A2 is "Desk", and B2 is 3
    /// book.insert_columns("Sheet1", "B:B", 2)?;
    /// assert_eq!(book.get("Sheet1", "D2")?, Cell::Integer(3));
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sheet or the place is unknown, or the edit would push cells off the sheet or cut an
    /// array formula or a pivot table.
    pub fn insert_columns(&mut self, sheet: &str, place: &str, count: u32) -> Result<()> {
        self.shift(sheet, place, Axis::Columns, |at| Shift::insert(Axis::Columns, at, count))
    }

    /// Deletes `count` columns, starting with the first column of the place.
    ///
    /// ```
    /// # use comma_core::{Cell, Columns, Template, prelude::*};
    /// # let form = [("Desk", 3)].to_xlsx(Columns::for_lists(["Item", "Count"]))?;
    /// let mut book = Template::from_bytes(form)?; // A2 is "Desk", and B2 is 3
    /// book.delete_columns("Sheet1", "A:A", 1)?;
    /// assert_eq!(book.get("Sheet1", "A2")?, Cell::Integer(3));
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sheet or the place is unknown, or the edit would cut an array formula or a pivot
    /// table, or change the columns of a table that a query fills.
    pub fn delete_columns(&mut self, sheet: &str, place: &str, count: u32) -> Result<()> {
        self.shift(sheet, place, Axis::Columns, |at| Shift::delete(Axis::Columns, at, count))
    }

    /// Inserts empty cells at a place such as `"B2:C3"`, and moves the cells of its columns down.
    /// The new cells take the formats of those above them.
    ///
    /// A reference follows if all its columns move. One that is wider stays as it is.
    ///
    /// ```
    /// # use comma_core::{Cell, Columns, Template, prelude::*};
    /// # let form = [("Desk", 3)].to_xlsx(Columns::for_lists(["Item", "Count"]))?;
    /// let mut book = Template::from_bytes(form)?; // A2 is "Desk", and B2 is 3
    /// book.insert_cells_down("Sheet1", "B2")?;
    /// assert_eq!(book.get("Sheet1", "A2")?, Cell::from("Desk"));
    /// assert_eq!(book.get("Sheet1", "B3")?, Cell::Integer(3));
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sheet or the place is unknown, cells would be pushed off the sheet, or only a part of
    /// a merge, a table, an array formula or a pivot table would move.
    pub fn insert_cells_down(&mut self, sheet: &str, place: &str) -> Result<()> {
        self.shift_cells(sheet, place, Axis::Rows, true)
    }

    /// As [`insert_cells_down`](Self::insert_cells_down), but moves the cells of its rows to the right.
    ///
    /// # Errors
    /// As [`insert_cells_down`](Self::insert_cells_down).
    pub fn insert_cells_right(&mut self, sheet: &str, place: &str) -> Result<()> {
        self.shift_cells(sheet, place, Axis::Columns, true)
    }

    /// Deletes the cells of a place, and moves those below them up.
    ///
    /// # Errors
    /// If the sheet or the place is unknown, a table would lose its header or all its rows, or only
    /// a part of a merge, a table, an array formula or a pivot table would move.
    pub fn delete_cells_up(&mut self, sheet: &str, place: &str) -> Result<()> {
        self.shift_cells(sheet, place, Axis::Rows, false)
    }

    /// Deletes the cells of a place, and moves those on their right to the left.
    ///
    /// ```
    /// # use comma_core::{Cell, Columns, Template, prelude::*};
    /// # let form = [("Desk", 3)].to_xlsx(Columns::for_lists(["Item", "Count"]))?;
    /// let mut book = Template::from_bytes(form)?; // A2 is "Desk", and B2 is 3
    /// book.delete_cells_left("Sheet1", "A2")?;
    /// assert_eq!(book.get("Sheet1", "A2")?, Cell::Integer(3));
    /// assert_eq!(book.get("Sheet1", "A1")?, Cell::from("Item"));
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sheet or the place is unknown, or only a part of a merge, a table, an array formula
    /// or a pivot table would move.
    pub fn delete_cells_left(&mut self, sheet: &str, place: &str) -> Result<()> {
        self.shift_cells(sheet, place, Axis::Columns, false)
    }

    /// Renames a sheet, and updates the formulas that name it.
    ///
    /// # Errors
    /// If the sheet is unknown, or the name is another sheet's or is not legal. A legal name has 1
    /// to 31 characters, none of `/ \ ? * : [ ]`, no apostrophe at either end, and is not
    /// `History`.
    pub fn rename_sheet(&mut self, sheet: &str, name: &str) -> Result<()> {
        self.edit_sheet(sheet, |model, index| edit::rename_sheet(model, index, name))
    }

    /// Removes a sheet, with its tables, charts and pictures.
    ///
    /// # Errors
    /// If the sheet is unknown, no visible sheet would be left, or a slicer, a pivot table or a
    /// consolidation depends on the sheet.
    pub fn remove_sheet(&mut self, sheet: &str) -> Result<()> {
        self.edit_sheet(sheet, edit::remove_sheet)
    }

    fn shift_cells(&mut self, sheet: &str, place: &str, axis: Axis, inserts: bool) -> Result<()> {
        self.edit_sheet(sheet, |model, index| {
            let insertion = Shift::insert_cells(axis, model.find_place(index, place)?);
            edit::insert_or_delete(model, index, Shift { inserts, ..insertion })
        })
    }

    fn shift(
        &mut self,
        sheet: &str,
        place: &str,
        axis: Axis,
        shift_at: impl FnOnce(u32) -> Shift,
    ) -> Result<()> {
        self.edit_sheet(sheet, |model, index| {
            let (first, _) = axis.span(model.find_place(index, place)?);
            edit::insert_or_delete(model, index, shift_at(first))
        })
    }
}
