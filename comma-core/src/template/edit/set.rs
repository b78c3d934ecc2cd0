//! Sets one cell.

use super::landing::{ColumnMap, ModelRows};
use crate::cell::Cell;
use crate::error::Result;
use crate::format::CellFormat;
use crate::layout::{Layout, SheetWriter};
use crate::reference::CellRange;
use crate::template::model::WorkbookModel;
use crate::template::package::Element;

impl WorkbookModel {
    /// All that can fail comes before the first change, so this needs no clone of the model.
    ///
    /// `runs` is an `<is>` element that takes the place of a text, with the same characters.
    pub(crate) fn set(
        &mut self,
        index: usize,
        at: CellRange,
        value: &Cell<'_>,
        format: &CellFormat,
        runs: Option<Element>,
    ) -> Result<()> {
        self.check_structure(index, at)?;
        let text = matches!(value, Cell::Text(_)).then(|| value.to_string());
        self.check_table_headers(index, at, &|_| text.clone())?;
        let model = ModelRows::one(at.top, at.top);
        let ((), written) = self.encode(index, model, &ColumnMap::default(), |writer| {
            let format = writer.formats().add(format)?;
            let layout = Layout::default();
            writer.begin_sheet(&layout)?;
            writer.begin_row(at.top, None)?;
            writer.destination.next_runs = runs;
            writer.cell(at.left, value, format).map_err(|error| error.in_cell(at))?;
            // The row is not ended, so it never reaches the spool.
            writer.end_sheet(&layout)
        })?;
        let cell = written.rows.open_row().next().map(|(_, cell)| cell.element());

        self.begin_edit();
        let edit = self.edits;
        self.mark_edited(index, at)?;
        let sheet = self.sheet_mut(index)?;
        sheet.clear(at);
        if let Some(cell) = cell {
            sheet.cells.insert(at, cell, edit);
        }
        sheet.links.0.extend(written.links);
        sheet.widen_numeric(&written.widths, &written.numeric);
        self.declare_total(index, at, value)
    }
}
