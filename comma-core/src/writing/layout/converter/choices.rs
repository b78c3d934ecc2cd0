//! Writes the hidden sheet that has the choices of long drop-down lists.

use super::Converter;
use crate::base::error::Result;
use crate::records::description::SheetSetup;
use crate::values::cell::Cell;
use crate::writing::layout::{CHOICES_SHEET, Destination, FormatId, Layout, SheetWriter};

impl<D: Destination> Converter<D> {
    pub(super) fn write_choices(&mut self) -> Result<()> {
        let lists = std::mem::take(&mut self.long_lists).columns;
        let Some(rows) = lists.iter().map(|list| list.len()).max() else { return Ok(()) };
        let setup = SheetSetup { is_hidden: true, ..SheetSetup::default() };
        let layout = Layout { name: CHOICES_SHEET.into(), setup, ..Layout::default() };
        self.set_cell_settings(None, false);
        self.begin_named_sheet(layout.clone())?;
        for row in 0..rows {
            self.begin_row(row as u32, None)?;
            for (list, column) in lists.iter().zip(0..) {
                if let Some(choice) = list.get(row) {
                    self.cell(column, &Cell::from(choice.as_str()), FormatId::default())?;
                }
            }
            self.end_row()?;
        }
        self.end_sheet(&layout)
    }
}
