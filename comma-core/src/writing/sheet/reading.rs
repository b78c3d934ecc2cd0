//! Reads a composed sheet's cells, for tests of the code that composes it.

use super::Sheet;
use crate::base::error::Result;
use crate::spreadsheet::reference::IntoRange;
use crate::values::cell::Cell;

impl Sheet {
    /// The value in a cell, or in the top left of a range, as it was written. A formula is not
    /// calculated, and a cell that was not written is `Cell::Empty`.
    ///
    /// ```
    /// # use comma_core::{Cell, Sheet};
    /// # let mut sheet = Sheet::new("Costs");
    /// sheet.write_row(("Rent", 900))?;
    /// assert_eq!(sheet.get("B1")?, Cell::Integer(900));
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `cell` is not a valid reference.
    pub fn get(&self, cell: impl IntoRange) -> Result<Cell<'static>> {
        let at = cell.to_range()?;
        let stored = self.content.cells.get(&(at.top, at.left));
        Ok(stored.map_or(Cell::Empty, |stored| stored.cell.clone()))
    }

    /// The values from A1 on, as [`get`](Self::get) gives them. A row ends at its last written cell.
    ///
    /// ```
    /// # use comma_core::{Cell, Sheet};
    /// # let mut sheet = Sheet::new("Costs");
    /// sheet.go_to("B2")?.write("Rent")?;
    /// assert_eq!(sheet.rows(), [vec![], vec![Cell::Empty, Cell::from("Rent")]]);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn rows(&self) -> Vec<Vec<Cell<'static>>> {
        let mut rows = Vec::new();
        // The cells come row by row and from the left, so each list only grows.
        for (&(row, column), stored) in &self.content.cells {
            rows.resize(row as usize + 1, Vec::new());
            let cells = &mut rows[row as usize];
            cells.resize(column as usize, Cell::Empty);
            cells.push(stored.cell.clone());
        }
        rows
    }
}
