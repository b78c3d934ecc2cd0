//! Makes a table grow or shrink.

use crate::error::Result;
use crate::formula::Move;
use crate::reference::CellRange;
use crate::template::model::{SheetTable, WorkbookModel, Worksheet};
use crate::template::package::Element;

impl WorkbookModel {
    /// Makes `bottom` the last row of the table's data and of its filter, and moves its totals row.
    pub(super) fn resize_table(
        &mut self,
        index: usize,
        table: &SheetTable,
        bottom: u32,
    ) -> Result<()> {
        let area = table.rows(table.range.top, table.data_end().saturating_sub(1));
        let change = Move::Resize { sheet: "", area, bottom, pushed: 1 };
        let range = table.rows(table.range.top, bottom + u32::from(table.has_totals));
        self.package.edit(&table.part, |root| {
            root.set("ref", range);
            // The new rows are neither sorted nor filtered, and the table is no longer empty.
            root.remove("sortState");
            root.unset("insertRow");
            if let Some(filter) = root.child_mut("autoFilter") {
                filter.set("ref", CellRange { bottom, ..range });
                filter.children.clear();
            }
            for column in root.list_mut("tableColumns") {
                if let Some(formula) = column.child_mut("totalsRowFormula") {
                    formula.set_text(&change.formula(&formula.text(), "")?);
                }
            }
            Ok(())
        })?;
        let sheet = self.sheet_mut(index)?;
        sheet.move_totals(table, bottom, change)?;
        // The filter's criteria are gone, so the rows that it hid must show.
        for (_, row) in sheet.cells.rows.range_mut(table.range.top..=table.range.bottom) {
            row.tag.unset("hidden");
        }
        for own in sheet.tables.iter_mut().filter(|own| own.part == table.part) {
            own.range = range;
        }
        Ok(())
    }
}

impl Worksheet {
    /// Removes the table's cells below row `bottom`, and puts its totals there.
    fn move_totals(&mut self, table: &SheetTable, bottom: u32, change: Move<'_>) -> Result<()> {
        let old_row = table.data_end();
        let mut totals = Vec::new();
        if table.has_totals {
            for (at, stored) in self.cells.within(table.rows(old_row, old_row)) {
                let to = CellRange::cell(bottom + 1, at.left);
                let mut cell = stored.xml.element();
                if let Some(text) = self.cells.formula(at, &cell) {
                    let mut formula = Element::new("f").with_text(&change.formula(&text, "")?);
                    if self.cells.arrays.contains(&at) {
                        formula = formula.with("t", "array").with("ref", to);
                    }
                    cell.children = vec![formula];
                }
                totals.push((to, cell));
            }
            self.remove(table.rows(old_row, old_row));
            self.remove(table.rows(bottom + 1, bottom + 1));
        }
        if bottom + 1 < old_row {
            self.remove(table.rows(bottom + 1, old_row - 1));
        }
        for (at, cell) in totals {
            self.cells.insert(at, cell, 0);
        }
        Ok(())
    }
}
