//! Finds where an export lands on a sheet, and suits its settings to that.

use super::in_the_way;
use super::properties::set_properties;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text::fold;
use crate::records::description::Description;
use crate::spreadsheet::format::Theme;
use crate::spreadsheet::reference::{CellRange, MAX_COLUMNS};
use crate::template::model::{SheetTable, WorkbookModel, Worksheet};
use crate::writing::layout::ExportLayout;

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

    pub(super) fn cells(self) -> CellRange {
        CellRange { top: self.top, bottom: self.top + self.height - 1, ..CellRange::WHOLE_SHEET }
    }
}

/// The sheet's column for each column that an export writes from `left` on.
#[derive(Clone, Default)]
pub(super) struct ColumnMap {
    left: u32,
    /// If it is empty, each column stays where it is.
    pub(super) columns: Vec<u32>,
}

impl ColumnMap {
    pub(super) fn get(&self, column: u32) -> u32 {
        let mapped =
            column.checked_sub(self.left).and_then(|index| self.columns.get(index as usize));
        mapped.copied().unwrap_or(column)
    }

    pub(super) fn range(&self, range: CellRange) -> CellRange {
        let corner = |row, column| CellRange::cell(row, self.get(column));
        corner(range.top, range.left).union(corner(range.bottom, range.right))
    }
}

/// Where an export's rows and columns go on a sheet.
pub(super) struct Landing {
    /// The export's top left cell.
    pub(super) at: CellRange,
    pub(super) model: ModelRows,
    pub(super) map: ColumnMap,
    /// The table that takes the records.
    pub(super) table: Option<SheetTable>,
    pub(super) has_totals: bool,
    headers: Vec<String>,
    header_row: Option<u32>,
}

impl Landing {
    /// The header that the export writes into this cell.
    pub(super) fn header_at(&self, cell: CellRange) -> Option<String> {
        let index = self.map.columns.iter().position(|&column| column == cell.left)?;
        (self.header_row == Some(cell.top)).then(|| self.headers[index].clone())
    }

    /// Has each of the export's columns step over the cells that a merge of the model row hides.
    pub(super) fn step_over_merges(&mut self, sheet: &Worksheet) -> Result<()> {
        let mut next = self.at.left;
        for column in &mut self.map.columns {
            let cell = CellRange::new(self.model.top..=self.model.top, next..=next)?;
            *column = next;
            next = sheet.merges.overlapping(cell).next().unwrap_or(cell).right + 1;
        }
        Ok(())
    }
}

impl WorkbookModel {
    /// Finds where an export that starts at `at` lands. In a table, it turns off the export's headers
    /// and totals. `model_row` is given for rows that are appended.
    pub(super) fn landing(
        &mut self,
        index: usize,
        at: CellRange,
        model_row: Option<u32>,
        export: &mut Description,
    ) -> Result<Landing> {
        self.adopt_export(index, export)?;
        let sheet = self.sheet(index)?;
        if let Some(table) = sheet.table_at(at)
            && (model_row.is_some() || table.range.overlaps(at))
        {
            if !export.sheet_options.titles.is_empty() {
                let why = format!("a title cannot stand in the table {}", table.name);
                return Err(in_the_way(at, why));
            }
            export.headers = false;
            export.sheet_options.header_rows.clear();
        }
        let body_top = ExportLayout::new(export, at)?.body.top;
        let table = sheet.table_at(CellRange::cell(body_top, at.left));
        let mut columns = Vec::from_iter((at.left..MAX_COLUMNS).take(export.columns.len()));
        if let Some(table) = table {
            columns = table_columns(table, at.left, export)?;
            for column in &mut export.columns {
                column.total = None;
            }
        }
        let model_row = table.map(SheetTable::first_data_row).or(model_row).unwrap_or(body_top);
        Ok(Landing {
            at,
            model: ModelRows::one(model_row, body_top),
            map: ColumnMap { left: at.left, columns },
            table: table.cloned(),
            has_totals: export.columns.iter().any(|column| column.total.is_some()),
            headers: export.columns.iter().map(|column| column.header.clone()).collect(),
            header_row: if export.headers { body_top.checked_sub(1) } else { None },
        })
    }

    /// Gives the export a plain theme and the sheet's name, and copies its document properties to the
    /// template.
    pub(super) fn adopt_export(&mut self, index: usize, export: &mut Description) -> Result<()> {
        export.sheet_options.theme.get_or_insert_with(Theme::plain);
        export.sheet_options.sheet_name = self.sheets[index].name.clone();
        match &export.sheet_options.properties {
            Some(properties) => set_properties(&mut self.package, properties),
            None => Ok(()),
        }
    }
}

/// A header without its case and spacing.
pub(super) fn normalized_header(header: &str) -> String {
    fold(&Vec::from_iter(header.split_whitespace()).join(" "))
}

/// For each of the export's headers, the sheet's column where the table has it.
pub(super) fn matching_columns(table: &SheetTable, export: &Description) -> Vec<Option<u32>> {
    let names = Vec::from_iter(table.columns.iter().map(|column| normalized_header(&column.name)));
    let position = |header: &str| names.iter().position(|name| *name == normalized_header(header));
    let positions = export.columns.iter().map(|column| position(&column.header));
    positions.map(|position| Some(table.range.left + position? as u32)).collect()
}

/// The export's columns go under the table's headers if those are theirs, and otherwise in order.
fn table_columns(table: &SheetTable, left: u32, export: &mut Description) -> Result<Vec<u32>> {
    let matching = matching_columns(table, export);
    let mut found = Vec::from_iter(matching.iter().flatten().copied());
    let count = export.columns.len();
    let why = if found.is_empty() {
        if count <= (table.range.right - left + 1) as usize {
            return Ok((left..).take(count).collect());
        }
        "the export is wider than the table from there on"
    } else {
        found.sort_unstable();
        found.dedup();
        if found.len() == count {
            let columns = Vec::from_iter(matching.into_iter().flatten());
            for (column, &at) in export.columns.iter_mut().zip(&columns) {
                column.header = table.column(at).map(|own| own.name.clone()).unwrap_or_default();
            }
            return Ok(columns);
        }
        "give the export the table's headers, each once, or none of them"
    };
    let own = Vec::from_iter(table.columns.iter().map(|column| column.name.as_str())).join(", ");
    let given =
        Vec::from_iter(export.columns.iter().map(|column| column.header.as_str())).join(", ");
    let why = format!("the table has {own}, and the export has {given}; {why}");
    Err(Error::new(ErrorKind::Layout, format!("fill the table {}", table.name), why))
}

impl Worksheet {
    /// The table whose data has this cell, or ends right above it.
    fn table_at(&self, cell: CellRange) -> Option<&SheetTable> {
        let reach = |table: &SheetTable| table.rows(table.first_data_row(), table.data_end());
        self.tables.iter().find(|table| reach(table).overlaps(cell))
    }
}
