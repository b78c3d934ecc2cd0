//! Sets one cell.

use std::sync::Arc;

use super::destination::{TemplateDestination, Written};
use super::landing::ModelRows;
use crate::cell::Cell;
use crate::error::Result;
use crate::format::CellFormat;
use crate::layout::{Layout, SheetWriter};
use crate::reference::CellRange;
use crate::template::model::{Spool, WorkbookModel};

impl WorkbookModel {
    /// All that can fail comes before the first change, so this needs no clone of the model.
    pub(crate) fn set(
        &mut self,
        index: usize,
        at: CellRange,
        value: &Cell<'_>,
        format: &CellFormat,
    ) -> Result<()> {
        self.check_structure(index, at)?;
        let text = matches!(value, Cell::Text(_)).then(|| value.to_string());
        self.check_table_headers(index, at, &|_| text.clone())?;
        let written = self.encode_cell(index, at, value, format)?;
        let mut cells = Vec::new();
        if let Some(fill) = written.rows.finish(at.top, at.top)? {
            cells.extend(fill.reader().row(at.top)?.map(|(_, cell)| cell.element()));
        }

        self.edits += 1;
        let edit = self.edits;
        let sheet = self.sheet_mut(index)?;
        sheet.clear(at);
        for cell in cells {
            sheet.cells.insert(at, cell, edit);
        }
        sheet.links.0.extend(written.links);
        sheet.widen_numeric(&written.widths, &written.numeric);
        Ok(())
    }

    fn encode_cell(
        &mut self,
        index: usize,
        at: CellRange,
        value: &Cell<'_>,
        format: &CellFormat,
    ) -> Result<Written> {
        let sheet = Arc::clone(self.sheet(index)?);
        let model = ModelRows::one(at.top, at.top);
        let mut writer = TemplateDestination::converter(
            &sheet,
            &mut self.styles,
            self.date_system,
            model,
            &Spool::new(),
        );
        let format = writer.formats().add(format)?;
        let layout = Layout::default();
        writer.begin_sheet(&layout)?;
        writer.begin_row(at.top, None)?;
        writer.cell(at.left, value, format).map_err(|error| error.in_cell(at))?;
        writer.end_row()?;
        writer.end_sheet(&layout)?;
        Ok(writer.destination.written)
    }
}
