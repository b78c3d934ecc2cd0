//! Makes a table grow or shrink with its new records, while the cells around it stay.

use super::landing::Landing;
use super::repeat::{repeat_rows, table_row};
use super::tables::{COLUMN_ORDER, set_range};
use crate::base::error::Result;
use crate::spreadsheet::formula::Resize;
use crate::spreadsheet::reference::CellRange;
use crate::template::model::{List, SheetTable, WorkbookModel, Worksheet};

/// Makes `bottom` the last row of the table's data, and moves its totals row.
pub(super) fn resize_table(
    book: &mut WorkbookModel,
    index: usize,
    table: &SheetTable,
    bottom: u32,
) -> Result<()> {
    stretch_table(book, index, table, bottom, table.has_totals)?;
    book.sheet_mut(index)?.move_totals(table, bottom)?;
    let last = table.rows(bottom, bottom + u32::from(table.has_totals));
    book.mark_edited(index, last.union(table.rows(bottom, table.range.bottom.max(bottom))))
}

/// Makes the table, and the ranges that ended with its data, end on the row `bottom`.
pub(super) fn stretch_table(
    book: &mut WorkbookModel,
    index: usize,
    table: &SheetTable,
    bottom: u32,
    pushes_totals: bool,
) -> Result<()> {
    let resize = book.view(index)?.resize_to(&List::of_table(table), bottom)?;
    book.stretch(index, &Resize { pushes_totals, ..resize })?;
    set_last_row(book, table, bottom)
}

pub(super) fn set_last_row(
    book: &mut WorkbookModel,
    table: &SheetTable,
    bottom: u32,
) -> Result<()> {
    let range = table.rows(table.range.top, bottom + u32::from(table.has_totals));
    book.package.edit(&table.part, |root| {
        set_range(root, range, table.has_totals);
        Ok(())
    })?;
    book.sheets.read_tables_again(&book.package)
}

/// Gives a table's new rows, down to `bottom`, the columns that the export did not fill.
///
/// `old` is the table as it was, and its cells are still there.
pub(super) fn complete_table(
    book: &mut WorkbookModel,
    index: usize,
    old: &SheetTable,
    landing: &Landing,
    bottom: u32,
) -> Result<()> {
    // Its formulas may have followed the resize.
    let mut table = SheetTable::read(&book.package, old.part.clone())?;
    table.range.bottom = old.range.bottom.min(table.range.bottom);
    book.sheet_mut(index)?.reveal(table.range);
    let row = table_row(book, index, &table, &landing.map.columns, bottom)?;
    let top = landing.model.body_top;
    let sheet = book.sheet_mut(index)?;
    for cell in &row.cells {
        // The first row keeps its formula, which may differ, as a running balance's does.
        let first = CellRange::cell(top, cell.column);
        let is_kept = top == table.first_data_row() && sheet.formula(first)?.is_some();
        if top + u32::from(is_kept) <= bottom {
            sheet.remove(CellRange { top: top + u32::from(is_kept), bottom, ..first })?;
        }
    }
    // The new rows are neither sorted nor filtered, so the rows that a filter hid must show.
    for (_, row) in sheet.cells.rows.range_mut(old.range.top..=old.range.bottom) {
        row.tag.unset("hidden");
    }
    book.package.edit(&table.part, |root| {
        root.remove("sortState");
        root.unset("insertRow");
        if let Some(filter) = root.child_mut("autoFilter") {
            filter.children.clear();
        }
        Ok(())
    })?;
    repeat_rows(book, index, &[row], landing.model, top..=bottom)
}

/// Leaves the one row of a table with no records blank. Its formulas wait for later records.
pub(super) fn hide_table_row(
    book: &mut WorkbookModel,
    index: usize,
    table: &SheetTable,
) -> Result<()> {
    let row = table.rows(table.first_data_row(), table.first_data_row());
    // The table declares its formulas, so that they are still there once the file is saved.
    let formulas = (row.left..=row.right)
        .map(|column| book.sheet(index)?.formula(CellRange::cell(row.top, column)));
    let formulas = formulas.collect::<Result<Vec<_>>>()?;
    book.package.edit(&table.part, |root| {
        for (column, formula) in root.list_mut("tableColumns").iter_mut().zip(formulas) {
            if let Some(formula) =
                formula.filter(|_| column.child("calculatedColumnFormula").is_none())
            {
                column.ensure("calculatedColumnFormula", COLUMN_ORDER).set_text(&formula);
            }
        }
        Ok(())
    })?;
    book.sheets.read_tables_again(&book.package)?;
    let sheet = book.sheet_mut(index)?;
    for at in sheet.used_cells(row)? {
        if let Some(cell) = sheet.cell(at)?.filter(|_| sheet.cells.get(at).is_none()) {
            sheet.cells.insert(at, cell.element(), 0);
        }
    }
    sheet.hide(row);
    sheet.remove_repeats(row)
}

impl Worksheet {
    /// Removes the table's cells below row `bottom`, and puts its totals there.
    fn move_totals(&mut self, table: &SheetTable, bottom: u32) -> Result<()> {
        let old_row = table.data_end();
        let new_row = bottom + 1;
        let mut totals = Vec::new();
        if table.has_totals && new_row != old_row {
            self.cells.unshare_all_formulas();
            for (at, stored) in self.cells.within(table.rows(old_row, old_row)) {
                let to = CellRange::cell(new_row, at.left);
                totals.push((to, stored.xml.with_array_at(to).element(), stored.edit));
            }
            self.remove_cells(table.rows(old_row, old_row))?;
            self.remove_cells(table.rows(new_row, new_row))?;
        }
        if new_row < old_row {
            self.remove(table.rows(new_row, old_row - 1))?;
        }
        for (at, cell, edit) in totals {
            self.cells.insert(at, cell, edit);
        }
        Ok(())
    }
}
