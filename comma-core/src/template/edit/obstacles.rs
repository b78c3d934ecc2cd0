//! Finds what is in the way of an edit.

use super::in_the_way;
use super::landing::Landing;
use crate::base::error::Result;
use crate::spreadsheet::reference::CellRange;
use crate::template::model::{SheetTable, WorkbookModel, Worksheet};
use crate::values::cell::Cell;

/// The text that an edit writes into a cell, if it is a header.
type NewText<'n> = &'n dyn Fn(CellRange) -> Option<String>;

impl WorkbookModel {
    /// Checks that an export may take `range`, and that its table may grow or shrink with it.
    pub(super) fn check_room(
        &self,
        index: usize,
        landing: &Landing,
        range: CellRange,
    ) -> Result<()> {
        let new_text = &|cell| landing.header_at(cell);
        let table = landing.table.as_ref();
        for &column in &landing.map.columns {
            self.check_table_headers(
                index,
                CellRange { left: column, right: column, ..range },
                new_text,
            )?;
        }
        self.check_free(index, range, table, new_text)?;
        if let Some(table) = table {
            let last = table.rows(range.bottom, range.bottom).offset(table.has_totals.into(), 0)?;
            // These are the rows that the table takes, and those that it leaves.
            let rows = table.rows(landing.model.body_top, last.bottom.max(table.range.bottom));
            self.check_free(index, rows, Some(table), &|_| None)?;
        }
        Ok(())
    }

    /// A table's header must stay the name of its column, which formulas refer to.
    pub(super) fn check_table_headers(
        &self,
        index: usize,
        range: CellRange,
        new_text: NewText<'_>,
    ) -> Result<()> {
        for table in &self.sheet(index)?.tables {
            if !table.has_header || !range.has_row(table.range.top) {
                continue;
            }
            for column in table.range.left.max(range.left)..=table.range.right.min(range.right) {
                let cell = CellRange::cell(table.range.top, column);
                let old = self.value(index, cell)?.to_string();
                if new_text(cell).as_ref() != Some(&old) {
                    let fix = "to fill the table, start in the row below it";
                    let why =
                        format!("{cell} is the header {old:?} of the table {}; {fix}", table.name);
                    return Err(in_the_way(range, why));
                }
            }
        }
        Ok(())
    }

    /// Refuses to write `range` over anything. The cells of `own`, the table being filled, may be
    /// replaced, and so may a header by the same text.
    pub(super) fn check_free(
        &self,
        index: usize,
        range: CellRange,
        own: Option<&SheetTable>,
        new_text: NewText<'_>,
    ) -> Result<()> {
        self.sheet(index)?.check_structure(range)?;
        let sheet = self.sheet(index)?;
        let is_own = |other: CellRange| own.is_some_and(|own| own.range.overlaps(other));
        for table in &sheet.tables {
            if table.range.overlaps(range) && !is_own(table.range) {
                let why = format!("it overlaps the table {} at {}", table.name, table.range);
                return Err(in_the_way(range, why));
            }
        }
        if self.overwrite {
            return Ok(());
        }
        for at in sheet.used_cells(range)?.into_iter().filter(|&at| !is_own(at)) {
            let value = self.value(index, at)?;
            let stays_as_it_is = value == Cell::Empty || new_text(at) == Some(value.to_string());
            if sheet.formula(at)?.is_some() || !stays_as_it_is {
                let why = format!(
                    "{at} is not empty; `insert` moves it down, and `overwrite` replaces it"
                );
                return Err(in_the_way(range, why));
            }
        }
        Ok(())
    }
}

impl Worksheet {
    /// Refuses to write `range` if that would break a merge, an array formula or an earlier fill.
    pub(super) fn check_structure(&self, range: CellRange) -> Result<()> {
        self.check_not_merged(range)?;
        self.check_arrays_and_fills(range)
    }

    pub(super) fn check_arrays_and_fills(&self, range: CellRange) -> Result<()> {
        self.check_arrays(range)?;
        for fill in &self.fills {
            if fill.covers(range)? {
                let why = format!("it overlaps the rows filled into {}", fill.range);
                return Err(in_the_way(range, why));
            }
        }
        Ok(())
    }

    /// Refuses to write into a merge, except into its top left cell alone.
    pub(super) fn check_not_merged(&self, range: CellRange) -> Result<()> {
        let mut merges = self.merges.overlapping(range);
        match merges.find(|merge| range != CellRange::cell(merge.top, merge.left)) {
            Some(merge) => Err(in_the_way(range, format!("it overlaps the merge {merge}"))),
            None => Ok(()),
        }
    }

    pub(super) fn check_arrays(&self, range: CellRange) -> Result<()> {
        let mut arrays = self.cells.arrays.iter();
        match arrays.find(|array| array.overlaps(range) && !range.encloses(**array)) {
            Some(array) => {
                Err(in_the_way(range, format!("it overlaps a part of the array formula {array}")))
            }
            None => Ok(()),
        }
    }

    pub(super) fn check_new_merge(&self, range: CellRange) -> Result<()> {
        if let Some(table) = self.tables.iter().find(|t| t.range.overlaps(range)) {
            let why = format!("a merge cannot overlap the table {}", table.name);
            return Err(in_the_way(range, why));
        }
        self.check_structure(range)
    }
}
