//! Finds where an export lands on a sheet, and suits its settings to that.

use super::in_the_way;
use crate::description::Description;
use crate::error::Result;
use crate::format::Theme;
use crate::layout::ExportLayout;
use crate::reference::CellRange;
use crate::template::model::{SheetTable, WorkbookModel, Worksheet};

/// Where the user wants an export.
#[derive(Clone, Copy)]
pub(crate) enum Spot {
    At(CellRange),
    /// Below the last used row.
    End,
}

/// The rows whose formats the records take.
#[derive(Clone, Copy)]
pub(super) struct ModelRows {
    pub(super) top: u32,
    /// How many rows one record takes.
    pub(super) height: u32,
    /// The first row of records. Rows above it keep their own formats.
    pub(super) body_top: u32,
}

impl ModelRows {
    pub(super) fn one(top: u32, body_top: u32) -> Self {
        Self { top, height: 1, body_top }
    }

    pub(super) fn row_for(self, row: u32) -> Option<u32> {
        Some(self.top + row.checked_sub(self.body_top)? % self.height)
    }
}

pub(super) struct Landing {
    /// The export's top left cell.
    pub(super) at: CellRange,
    pub(super) model: ModelRows,
    /// The table that takes the records.
    pub(super) table: Option<SheetTable>,
    pub(super) headers: Vec<String>,
    header_row: Option<u32>,
}

impl Landing {
    /// The header that the export writes into this cell.
    pub(super) fn header_at(&self, cell: CellRange) -> Option<String> {
        if self.header_row != Some(cell.top) {
            return None;
        }
        self.headers.get(cell.left.checked_sub(self.at.left)? as usize).cloned()
    }
}

impl WorkbookModel {
    pub(super) fn landing(
        &mut self,
        index: usize,
        spot: Spot,
        export: &mut Description,
    ) -> Result<Landing> {
        if let Some(properties) = &export.sheet_options.properties {
            self.set_properties(properties)?;
        }
        let sheet = self.sheet(index)?;
        let (at, model_row) = match spot {
            Spot::At(at) => (at, None),
            Spot::End => sheet.end().map(|(at, model_row)| (at, Some(model_row)))?,
        };
        if let Some(table) = sheet.table_at(at)
            && (model_row.is_some() || table.range.overlaps(at))
        {
            if !export.sheet_options.titles.is_empty() {
                let why = format!("a title cannot stand in the table {}", table.name);
                return Err(in_the_way(at, why));
            }
            export.headers = false;
        }
        let body_top = ExportLayout::new(export, at)?.body.top;
        let table = sheet.table_at(CellRange::cell(body_top, at.left));
        if table.is_some() {
            for column in &mut export.columns {
                column.total = None;
            }
        }
        export.sheet_options.theme.get_or_insert_with(Theme::plain);
        export.sheet_options.sheet_name = self.sheets[index].name.clone();
        let model_row = table.map(SheetTable::first_data_row).or(model_row).unwrap_or(body_top);
        Ok(Landing {
            at,
            model: ModelRows::one(model_row, body_top),
            table: table.cloned(),
            headers: export.columns.iter().map(|column| column.header.clone()).collect(),
            header_row: if export.headers { body_top.checked_sub(1) } else { None },
        })
    }
}

impl Worksheet {
    /// The table whose data has this cell, or ends right above it.
    fn table_at(&self, cell: CellRange) -> Option<&SheetTable> {
        let reach = |table: &SheetTable| table.rows(table.first_data_row(), table.data_end());
        self.tables.iter().find(|table| reach(table).overlaps(cell))
    }

    /// The cell where appended rows start, and the row whose formats they take.
    fn end(&self) -> Result<(CellRange, u32)> {
        let Some(last) = self.last_used_row(CellRange::WHOLE_SHEET) else {
            return Ok((CellRange::cell(0, 0), 0));
        };
        if let Some(table) = self.tables.iter().find(|table| table.range.has_row(last)) {
            return self.end_of_table(table);
        }
        if let Some(fill) = self.fills.iter().rfind(|fill| fill.range.bottom == last) {
            return Ok((CellRange::cell(last, fill.range.left).offset(1, 0)?, fill.model_row));
        }
        let block = self.block_ending_on(last);
        // A block of one row is a header, whose look the new rows should not take.
        let model_row = if block.height() > 1 { last } else { last + 1 };
        Ok((CellRange::cell(last, block.left).offset(1, 0)?, model_row))
    }

    /// The empty rows at the end of a table are used before it grows.
    fn end_of_table(&self, table: &SheetTable) -> Result<(CellRange, u32)> {
        let top = table.first_data_row();
        let mut row = top;
        if top < table.data_end() {
            let last = self.last_used_row(table.rows(top, table.data_end() - 1));
            row = last.map_or(top, |last| last + 1);
        }
        Ok((CellRange::cell(0, table.range.left).offset(row.into(), 0)?, top))
    }

    fn last_used_row(&self, range: CellRange) -> Option<u32> {
        let own = self.cells.within(range).rfind(|(_, cell)| cell.has_content);
        let fills = self.fills.iter().filter(|fill| fill.range.overlaps(range));
        let filled = fills.map(|fill| fill.range.bottom.min(range.bottom));
        filled.chain(own.map(|(at, _)| at.top)).max()
    }

    /// The cells with content in the rows from `last` up to the first empty one.
    fn block_ending_on(&self, last: u32) -> CellRange {
        let above = CellRange { bottom: last, ..CellRange::WHOLE_SHEET };
        let mut used = self.cells.within(above).rev().filter(|(_, cell)| cell.has_content);
        let mut block = used.next().map_or(CellRange::cell(last, 0), |(at, _)| at);
        for (at, _) in used {
            if at.top + 1 < block.top {
                break;
            }
            block = block.union(at);
        }
        block
    }
}
