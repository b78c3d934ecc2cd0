//! Lets an export be written into a composed sheet, which only stores what it is given.

use std::sync::Arc;

use super::content::{CellSettings, SheetContent};
use crate::base::error::Result;
use crate::base::summary::Summary;
use crate::spreadsheet::format::{Points, Theme};
use crate::values::cell::Cell;
use crate::writing::layout::{FormatId, Formats, Layout, SheetWriter, TotalPart};

/// The sheet writer for one export, which has its `content` to itself.
#[derive(Default)]
pub(super) struct Recording {
    pub(super) content: SheetContent,
    row: u32,
    outline_level: u8,
}

impl SheetWriter for Recording {
    fn formats(&mut self) -> &mut Formats {
        &mut self.content.formats
    }

    fn set_cell_settings(&mut self, theme: Option<&Theme>, lossy: bool) {
        self.content.settings = CellSettings { theme: theme.cloned().map(Arc::new), lossy };
    }

    /// The sheet gets its name only when its workbook is written.
    fn begin_sheet(&mut self, _: &Layout) -> Result<String> {
        Ok(String::new())
    }

    fn set_outline_level(&mut self, _: u32, level: u8) -> Result<()> {
        self.outline_level = level;
        Ok(())
    }

    fn begin_empty_rows(&mut self) {
        self.content.has_empty_rows = true;
    }

    fn begin_row(&mut self, row: u32, height: Option<Points>) -> Result<()> {
        self.row = row;
        if self.outline_level > 0 {
            self.content.outline_levels.insert(row, self.outline_level);
        }
        if let Some(height) = height {
            self.content.heights.insert(row, height);
        }
        Ok(())
    }

    fn cell(&mut self, column: u32, cell: &Cell<'_>, format: FormatId) -> Result<()> {
        self.content.store(self.row, column, cell, format, None);
        Ok(())
    }

    fn total_cell(
        &mut self,
        column: u32,
        cell: &Cell<'_>,
        format: FormatId,
        part: TotalPart,
    ) -> Result<()> {
        self.content.store(self.row, column, cell, format, Some(part));
        Ok(())
    }

    fn end_row(&mut self) -> Result<()> {
        Ok(())
    }

    fn end_sheet(&mut self, layout: &Layout) -> Result<()> {
        self.content.layout = layout.clone();
        Ok(())
    }

    fn finish(&mut self) -> Result<Summary> {
        Ok(Summary::default())
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        None
    }
}
