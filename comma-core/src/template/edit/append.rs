//! Finds the list that appended rows join, and extends it.

use std::collections::HashMap;

use super::landing::{Landing, comparable, matching_columns};
use super::repeat::{RepeatedCell, RepeatedRow, repeat};
use crate::description::Description;
use crate::error::Result;
use crate::formula::{Edit, Resize};
use crate::reference::{CellRange, MAX_ROWS};
use crate::template::model::{SheetTable, StoredCell, WorkbookModel, Worksheet};

/// A list's header may have this many titles right above it.
const MAX_TITLE_ROWS: u32 = 4;

/// Where appended rows go.
pub(super) struct End {
    pub(super) at: CellRange,
    /// The row whose formats they take.
    pub(super) model_row: u32,
    /// The list that they follow, with its header, unless that is a table or there is none.
    pub(super) list: Option<CellRange>,
}

impl Worksheet {
    pub(super) fn end(&self, export: &Description) -> Result<End> {
        let Some(last) = self.last_used_row(CellRange::WHOLE_SHEET) else {
            return Ok(End { at: CellRange::cell(0, 0), model_row: 0, list: None });
        };
        if let Some(table) = self.table_to_join(export, last) {
            return self.end_of_table(table);
        }
        let filter =
            self.root.child("autoFilter").and_then(|filter| filter.parsed::<CellRange>("ref"));
        // Notes beside a filtered list do not count.
        let within = filter
            .map_or(CellRange::WHOLE_SHEET, |filter| CellRange { bottom: MAX_ROWS - 1, ..filter });
        let last = self.last_used_row(within).unwrap_or(last);
        let (mut list, model_row) = match self.fills.iter().rfind(|fill| fill.range.bottom == last)
        {
            Some(fill) => (fill.range, fill.model_row),
            None => {
                let block = self.block_above(CellRange { bottom: last, ..within });
                // A block of one row is a header, whose look the new rows should not take.
                (block, if block.height() > 1 { last } else { last + 1 })
            }
        };
        let at = CellRange::cell(last, list.left).offset(1, 0)?;
        if let Some(filter) = filter.filter(|filter| filter.bottom == last) {
            list = list.union(filter);
        }
        Ok(End { at, model_row, list: Some(list) })
    }

    /// The table that has the export's headers, or else the lowest that nothing stands below.
    fn table_to_join(&self, export: &Description, last_used_row: u32) -> Option<&SheetTable> {
        let has_headers =
            |table: &&SheetTable| matching_columns(table, export).iter().all(Option::is_some);
        let is_last = |table: &&SheetTable| {
            let last = self.last_used_row(table.rows(table.range.top, MAX_ROWS - 1));
            let fits = export.columns.len() <= table.columns.len();
            table.range.has_row(last_used_row) || (fits && last <= Some(table.range.bottom))
        };
        // Of tables that end on the same row, the first is taken.
        let tables = || self.tables.iter().rev();
        let bottom = |table: &&SheetTable| table.range.bottom;
        let named = tables().filter(has_headers).max_by_key(bottom);
        named.or_else(|| tables().filter(is_last).max_by_key(bottom))
    }

    /// The empty rows at the end of a table are used before it grows.
    fn end_of_table(&self, table: &SheetTable) -> Result<End> {
        let top = table.first_data_row();
        let mut row = top;
        if top < table.data_end() {
            let data = table.rows(top, table.data_end() - 1);
            // A table that has no records still has one row, with its columns' formulas.
            let is_formula_or_blank =
                |(_, cell): (_, &StoredCell)| cell.xml.has_formula || !cell.has_content();
            let has_no_records = data.height() == 1
                && self.cells.within(data).all(is_formula_or_blank)
                && !self.fills.iter().any(|fill| fill.range.overlaps(data));
            if !has_no_records && let Some(last) = self.last_used_row(data) {
                row = last + 1;
            }
        }
        let at = CellRange::cell(0, table.range.left).offset(row.into(), 0)?;
        Ok(End { at, model_row: top, list: None })
    }

    fn last_used_row(&self, range: CellRange) -> Option<u32> {
        let own = self.cells.within(range).rfind(|(_, cell)| cell.has_content());
        let fills = self.fills.iter().filter(|fill| fill.range.overlaps(range));
        let filled = fills.map(|fill| fill.range.bottom.min(range.bottom));
        filled.chain(own.map(|(at, _)| at.top)).max()
    }

    /// The cells with content from the bottom of `range` up to its first empty row.
    fn block_above(&self, range: CellRange) -> CellRange {
        let mut used = self.cells.within(range).rev().filter(|(_, cell)| cell.has_content());
        let mut block = used.next().map_or(CellRange::cell(range.bottom, range.left), |(at, _)| at);
        for (at, _) in used {
            if at.top + 1 < block.top {
                break;
            }
            block = block.union(at);
        }
        block
    }

    /// The formulas that a row has between and beside the `written` columns, up to an empty cell.
    fn formulas_beside(&self, row: u32, filled: CellRange, written: &[u32]) -> Result<RepeatedRow> {
        let mut repeated = RepeatedRow::default();
        for column in (filled.left..filled.right).filter(|column| !written.contains(column)) {
            let at = CellRange::cell(row, column);
            if let Some(cell) = self.cell(at)?.filter(|cell| cell.has_formula) {
                repeated.cells.push(RepeatedCell::of(self, at, &cell)?);
            }
        }
        let mut leftwards = (0..filled.left).rev();
        let mut rightwards = filled.right + 1..;
        for columns in [&mut leftwards as &mut dyn Iterator<Item = u32>, &mut rightwards] {
            for column in columns {
                let at = CellRange::cell(row, column);
                let Some(cell) = self.cell(at)?.filter(|cell| !cell.is_blank()) else { break };
                if cell.has_formula {
                    repeated.cells.push(RepeatedCell::of(self, at, &cell)?);
                }
            }
        }
        Ok(repeated)
    }
}

impl WorkbookModel {
    /// The columns where the list that ends above `end` has the export's headers, if it has all.
    pub(super) fn columns_by_header(
        &self,
        index: usize,
        end: CellRange,
        export: &Description,
    ) -> Result<Option<Vec<u32>>> {
        if export.headers {
            return Ok(None);
        }
        let sheet = self.sheet(index)?;
        let block = sheet.block_above(CellRange { bottom: end.top, ..CellRange::WHOLE_SHEET });
        for row in block.top..=block.bottom.min(block.top + MAX_TITLE_ROWS) {
            let mut headers = HashMap::new();
            for (at, _) in sheet.cells.within(CellRange { top: row, bottom: row, ..block }) {
                headers.entry(comparable(&self.value(index, at)?.to_string())).or_insert(at.left);
            }
            let columns =
                export.columns.iter().map(|column| headers.remove(&comparable(&column.header)));
            if let Some(columns) = columns.collect() {
                return Ok(Some(columns));
            }
        }
        Ok(None)
    }

    /// Makes what ended with the list end with the `filled` rows, and gives those its formulas.
    pub(super) fn extend_list(
        &mut self,
        index: usize,
        mut list: CellRange,
        landing: &Landing,
        filled: CellRange,
    ) -> Result<()> {
        let bottom = filled.bottom - u32::from(landing.has_totals);
        // A header of the export's own starts a new list.
        if landing.model.body_top > filled.top || bottom < filled.top {
            return Ok(());
        }
        let has_records = landing.model.top <= list.bottom;
        let last_row = list.bottom;
        let mut columns = Vec::new();
        if has_records {
            let beside =
                self.sheet(index)?.formulas_beside(last_row, filled, &landing.map.columns)?;
            columns.extend(beside.cells.iter().map(|cell| cell.column));
        }
        for &column in &columns {
            list = list.union(CellRange::cell(last_row, column));
        }
        let by = i64::from(bottom - last_row);
        self.follow(
            index,
            Edit::Resize(Resize { list, record_rows: 1, by, pushes_totals: false }),
        )?;
        for column in columns {
            let cells = CellRange { top: filled.top, bottom, left: column, right: column };
            self.check_free(index, cells, None, &|_| None)?;
            self.sheet_mut(index)?.remove(cells)?;
        }
        if has_records {
            // They are read again, since their own references may have followed.
            let row = self.sheet(index)?.formulas_beside(last_row, filled, &landing.map.columns)?;
            let repeated = repeat(&[row], landing.model, filled.top..=bottom, self)?;
            self.add_repeats(index, repeated)?;
        }
        Ok(())
    }
}
