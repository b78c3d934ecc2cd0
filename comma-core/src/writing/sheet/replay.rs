//! Writes a composed sheet into a file, row by row.

use std::collections::BTreeSet;
use std::io::Write;

use super::content::{CellSettings, SheetCell, SheetContent};
use crate::base::error::Result;
use crate::spreadsheet::format::{CellFormat, Role, Theme};
use crate::spreadsheet::reference::CellRange;
use crate::writing::export::drain;
use crate::writing::layout::{Declarations, RangeIndex, SheetWriter, check_theme, column_mark};

impl SheetContent {
    /// Takes the workbook's theme if the sheet has none, and declares what the sheet needs.
    pub(crate) fn join(
        &mut self,
        declarations: &mut Declarations,
        theme: Option<&Theme>,
    ) -> Result<()> {
        if self.layout.theme.is_none() {
            self.layout.theme = theme.cloned();
        }
        if let Some(theme) = &self.layout.theme {
            check_theme(theme).map_err(|error| error.in_sheet(&self.layout.name))?;
        }
        for properties in &self.properties {
            declarations.add_properties(properties);
        }
        self.count_folded_rows();
        declarations.add_sheet(&self.layout);
        #[cfg(feature = "ods")]
        declarations.ods.heights.extend(self.heights.values());
        Ok(())
    }

    /// Writes the sheet, and returns how many records its exports had.
    pub(crate) fn write(&self, writer: &mut dyn SheetWriter, out: &mut dyn Write) -> Result<u64> {
        let name = writer.begin_sheet(&self.layout)?;
        if self.has_empty_rows {
            writer.begin_empty_rows();
        }
        let mut replay = Replay::new(self);
        for row in replay.rows() {
            writer.set_outline_level(row, self.outline_levels.get(&row).copied().unwrap_or(0))?;
            writer.begin_row(row, self.heights.get(&row).copied())?;
            for column in replay.columns(row) {
                replay.write_cell(row, column, writer).map_err(|error| error.in_sheet(&name))?;
            }
            writer.end_row()?;
            drain(writer.output(), out)?;
        }
        writer.end_sheet(&self.layout)?;
        Ok(self.records)
    }
}

/// A sheet that is being written. A cell in a layer or a merge is written even if it has no value.
struct Replay<'c> {
    content: &'c SheetContent,
    /// The range of each layer, under its position in `SheetContent::layers`.
    layers: RangeIndex,
    merges: RangeIndex,
    /// The settings that the writer was last given.
    settings: Option<CellSettings>,
}

impl<'c> Replay<'c> {
    fn new(content: &'c SheetContent) -> Self {
        let merges = content.layout.rules.iter().filter(|rule| rule.is_merge());
        Self {
            content,
            layers: content.shown_layers().into_iter().map(|(range, _)| range).collect(),
            merges: merges.map(|merge| merge.range).collect(),
            settings: None,
        }
    }

    /// The rows that have something to write.
    fn rows(&self) -> BTreeSet<u32> {
        let mut rows = BTreeSet::from_iter(self.content.cells.keys().map(|(row, _)| *row));
        rows.extend(self.content.heights.keys());
        for range in self.layers.ranges().iter().chain(self.merges.ranges()) {
            rows.extend(range.top..=range.bottom);
        }
        rows
    }

    /// The columns in which `row` has something to write.
    fn columns(&self, row: u32) -> BTreeSet<u32> {
        let cells = self.content.cells.range((row, 0)..(row + 1, 0));
        let mut columns = BTreeSet::from_iter(cells.map(|((_, column), _)| *column));
        for index in [&self.layers, &self.merges] {
            for number in index.on_row(row) {
                let range = index.ranges()[number];
                columns.extend(range.left..=range.right);
            }
        }
        columns
    }

    fn write_cell(&mut self, row: u32, column: u32, writer: &mut dyn SheetWriter) -> Result<()> {
        let at = CellRange::cell(row, column);
        let blank = SheetCell::default();
        let stored = self.content.cells.get(&(row, column)).unwrap_or(&blank);
        // A merge shows its borders only if each of its cells has them.
        let source = self.corner_of_merge(at).unwrap_or(stored);
        self.use_settings(&source.settings, writer);
        let format = writer.formats().add(&self.layered_format(source, at))?;
        let outcome = match stored.total_part {
            Some(part) => writer.total_cell(column, &stored.cell, format, part),
            None => writer.cell(column, &stored.cell, format),
        };
        outcome.map_err(|error| error.in_cell(at))
    }

    /// The top left cell of the merge that covers `at`, if there is one and it was written.
    fn corner_of_merge(&self, at: CellRange) -> Option<&'c SheetCell> {
        let merge = self.merges.first_overlapping(at)?;
        self.content.cells.get(&(merge.top, merge.left))
    }

    fn use_settings(&mut self, settings: &CellSettings, writer: &mut dyn SheetWriter) {
        if self.settings.as_ref() != Some(settings) {
            let theme = settings.theme.as_deref().or(self.content.layout.theme.as_ref());
            writer.set_cell_settings(theme, settings.lossy);
            self.settings = Some(settings.clone());
        }
    }

    /// The format of `source`, under the layers that cover `at`.
    fn layered_format(&self, source: &SheetCell, at: CellRange) -> CellFormat {
        let SheetContent { formats, layers, .. } = self.content;
        let mut format = formats.get(source.format).clone();
        if format.role.is_none() && self.content.records > 0 {
            (format.role, format.column_mark) = (Some(Role::Beside), column_mark(at.left as usize));
        }
        for number in self.layers.overlapping(at) {
            format = format.under(formats.get(layers[number].format));
        }
        format
    }
}
