//! What a composed sheet holds, and which writes it refuses.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use crate::base::error::{Error, ErrorKind, Result};
use crate::records::description::Properties;
use crate::spreadsheet::format::{CellFormat, Points, Theme};
use crate::spreadsheet::formula::{Move, Origin};
use crate::spreadsheet::reference::CellRange;
use crate::values::cell::{Cell, Formula};
use crate::writing::layout::{
    FormatId, Formats, Freeze, Layout, RangeIndex, Rule, RuleKind, TotalPart, check_theme,
};

#[derive(Clone, Debug, Default)]
pub(crate) struct SheetContent {
    pub(super) layout: Layout,
    pub(super) formats: Formats,
    /// The cells, by row and column.
    pub(super) cells: BTreeMap<(u32, u32), SheetCell>,
    /// The formats that are laid over ranges, from the bottom up.
    pub(super) layers: Vec<RangeFormat>,
    pub(super) heights: BTreeMap<u32, Points>,
    /// The level of each row that is in the outline.
    pub(super) outline_levels: BTreeMap<u32, u8>,
    /// Whether an export in the sheet has rows for people to fill in.
    pub(super) has_empty_rows: bool,
    /// The document's properties, as the exports in the sheet set them.
    pub(super) properties: Vec<Properties>,
    /// How many records the exports in the sheet had.
    pub(super) records: u64,
    /// The settings that the next cells are stored with.
    pub(super) settings: CellSettings,
    /// The ranges of sections and exports. Nothing else may be written there, even in an empty
    /// cell.
    blocks: RangeIndex,
}

/// A format that is laid over a range.
#[derive(Clone, Copy, Debug)]
pub(super) struct RangeFormat {
    pub(super) range: CellRange,
    pub(super) format: FormatId,
    /// Whether the range is whole columns or rows, and so ends where the sheet's cells do.
    pub(super) is_open_ended: bool,
}

/// How a cell is to be converted when the sheet is written.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct CellSettings {
    /// The theme of the cell's export or section. `None` leaves it to the sheet.
    pub(super) theme: Option<Arc<Theme>>,
    pub(super) lossy: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct SheetCell {
    pub(super) cell: Cell<'static>,
    pub(super) format: FormatId,
    pub(super) settings: CellSettings,
    pub(super) total_part: Option<TotalPart>,
}

impl SheetContent {
    /// The range from A1 to the furthest thing in the sheet.
    pub(super) fn extent(&self) -> CellRange {
        let layers = self.shown_layers().into_iter().map(|(range, _)| range);
        let written = self.written();
        let rules = self.layout.rules.iter().map(|rule| rule.ending_with(written).extent());
        layers.chain(rules).fold(written, CellRange::union)
    }

    /// The range from A1 to the furthest cell, section or export.
    fn written(&self) -> CellRange {
        let cells = self.cells.keys().map(|&(row, column)| CellRange::cell(row, column));
        let blocks = self.blocks.ranges().iter().copied();
        cells.chain(blocks).fold(CellRange::cell(0, 0), CellRange::union)
    }

    /// The cells that each layer covers, with its format.
    pub(super) fn shown_layers(&self) -> Vec<(CellRange, FormatId)> {
        let written = self.written();
        let mut shown = Vec::new();
        for &RangeFormat { mut range, format, is_open_ended } in &self.layers {
            if is_open_ended {
                range = range.ending_with(written);
            }
            shown.push((range, format));
        }
        shown
    }

    /// Whether there is nothing in the sheet that takes room.
    pub(super) fn is_empty(&self) -> bool {
        self.cells.is_empty()
            && self.blocks.ranges().is_empty()
            && self.heights.is_empty()
            && self.layers.iter().all(|layer| layer.is_open_ended)
            && self.layout.rules.iter().all(Rule::is_open_ended)
    }

    /// Keeps later writes out of the range of a section or an export.
    pub(super) fn reserve(&mut self, range: CellRange) {
        self.blocks.push(range);
    }

    /// Stores a cell, whatever is in its place.
    pub(super) fn store(
        &mut self,
        row: u32,
        column: u32,
        cell: &Cell<'_>,
        format: FormatId,
        total_part: Option<TotalPart>,
    ) {
        let cell = cell.clone().into_owned();
        let settings = self.settings.clone();
        self.cells.insert((row, column), SheetCell { cell, format, settings, total_part });
    }

    /// Stores cells on the one row of `range`, if it is free.
    pub(super) fn put_row(
        &mut self,
        range: CellRange,
        cells: &[Cell<'_>],
        format: &CellFormat,
    ) -> Result<()> {
        self.check_free(range)?;
        let format = self.formats.add(format)?;
        for (cell, column) in cells.iter().zip(range.left..) {
            self.store(range.top, column, cell, format, None);
        }
        Ok(())
    }

    pub(super) fn merge(&mut self, range: CellRange) -> Result<()> {
        let merge = Rule::merge(range);
        self.layout.rules.check(&merge)?;
        self.check_hides_nothing(range)?;
        self.layout.rules.add(merge)
    }

    fn check_hides_nothing(&self, merge: CellRange) -> Result<()> {
        let is_hidden = |at, cell: &Cell<'_>| at != top_left(merge) && *cell != Cell::Empty;
        match self.find_cell(merge, is_hidden) {
            Some(at) => Err(refusal("merge", merge, format!("that would hide the value in {at}"))),
            None => Ok(()),
        }
    }

    /// Copies in `block`, a section or an export, with its A1 at `corner`, if `range` is free.
    pub(super) fn copy_in(
        &mut self,
        block: &Self,
        corner: CellRange,
        range: CellRange,
    ) -> Result<()> {
        block
            .layout
            .setup
            .refuse("to a part of a sheet", "set it on the `Sheet` that takes the part")?;
        self.check_free(range)?;
        let moved = block.moved_to(corner, &mut self.formats)?;
        // An export's merge may reach beyond the export's own cells.
        for merge in moved.layout.rules.iter().filter(|rule| rule.is_merge()) {
            self.layout.rules.check(merge)?;
            self.check_hides_nothing(merge.range)?;
        }
        if let Some(row) =
            moved.outline_levels.keys().find(|row| self.outline_levels.contains_key(row))
        {
            let why =
                format!("row {} is in the outline of other subtotals; put it below them", row + 1);
            return Err(refusal("write", range, why));
        }
        // This is the last step that can fail, so a failure leaves the sheet as it was.
        self.layout.rules.add_all(moved.layout.rules)?;
        for (column, width) in moved.layout.widths {
            // A hidden column stays hidden, even if the new block gives it a width.
            if !self.layout.widths.get(&column).is_some_and(|own| own.hides()) {
                self.layout.widths.insert(column, width);
            }
        }
        for (at, mut stored) in moved.cells {
            stored.settings.lossy |= self.settings.lossy;
            self.cells.insert(at, stored);
        }
        // Frozen rows count from the top of a sheet, so those of a moved section mean nothing.
        if self.layout.freeze == Freeze::default() && corner == CellRange::cell(0, 0) {
            self.layout.freeze = block.layout.freeze;
        }
        self.properties.extend_from_slice(&block.properties);
        self.layers.extend(moved.layers);
        self.heights.extend(moved.heights);
        self.outline_levels.extend(moved.outline_levels);
        self.layout.outline_depth = self.layout.outline_depth.max(block.layout.outline_depth);
        self.has_empty_rows |= block.has_empty_rows;
        self.records += block.records;
        Ok(())
    }

    /// A copy with its A1 at `corner`, whose format ids are those of `formats`.
    fn moved_to(&self, corner: CellRange, formats: &mut Formats) -> Result<Self> {
        let mut moved = Self::default();
        let written = self.written();
        moved.layout.rules = self.layout.rules.moved(|rule| match rule.kind {
            // A sheet has one filter, which is not a block's to set.
            RuleKind::Filter => Ok(None),
            _ if rule.is_open_ended() && self.is_empty() => Ok(None),
            RuleKind::Merge | RuleKind::Input(_) | RuleKind::Highlight(_) | RuleKind::Table(_) => {
                rule.ending_with(written).placed_at(corner).map(Some)
            }
        })?;
        for (&column, &width) in &self.layout.widths {
            let at = CellRange::cell(0, column).placed_at(corner)?;
            moved.layout.widths.insert(at.left, width);
        }
        for (&row, &height) in &self.heights {
            let at = CellRange::cell(row, 0).placed_at(corner)?;
            moved.heights.insert(at.top, height);
        }
        for (&row, &level) in &self.outline_levels {
            let at = CellRange::cell(row, 0).placed_at(corner)?;
            moved.outline_levels.insert(at.top, level);
        }
        let theme = self.layout.theme.clone().map(Arc::new);
        if let Some(theme) = &theme {
            check_theme(theme)?;
        }
        for (&(row, column), stored) in &self.cells {
            let mut stored = stored.clone();
            if let Cell::Formula(formula) = &stored.cell {
                let expression = Move::Place { sheet: "", corner }
                    .formula(&formula.expression, Origin::on(""))?;
                stored.cell = Cell::Formula(Cow::Owned(Formula {
                    expression,
                    result: formula.result.clone(),
                }));
            }
            stored.format = formats.add(self.formats.get(stored.format))?;
            if stored.settings.theme.is_none() {
                stored.settings.theme = theme.clone();
            }
            moved.cells.insert((row + corner.top, column + corner.left), stored);
        }
        // The layers of an empty section would fall on whatever is written in its place.
        if !self.is_empty() {
            for (range, format) in self.shown_layers() {
                let range = range.clipped_at(corner);
                let format = formats.add(self.formats.get(format))?;
                moved.layers.push(RangeFormat { range, format, is_open_ended: false });
            }
        }
        Ok(moved)
    }

    /// The first cell of `range` that is wanted. The search leaps over the cells beside the range.
    fn find_cell(
        &self,
        range: CellRange,
        is_wanted: impl Fn(CellRange, &Cell<'_>) -> bool,
    ) -> Option<CellRange> {
        let mut from = (range.top, range.left);
        loop {
            let (&(row, column), stored) = self.cells.range(from..).next()?;
            let at = CellRange::cell(row, column);
            if row > range.bottom {
                return None;
            } else if column < range.left {
                from = (row, range.left);
            } else if column > range.right {
                from = (row + 1, range.left);
            } else if is_wanted(at, &stored.cell) {
                return Some(at);
            } else {
                from = (row, column + 1);
            }
        }
    }

    /// Refuses a write to `range` if something is there already.
    fn check_free(&self, range: CellRange) -> Result<()> {
        let refuse = |why: String| Err(refusal("write", range, why));
        if let Some(block) = self.blocks.first_overlapping(range) {
            return refuse(format!("it overlaps the section or export at {block}"));
        }
        for rule in self.layout.rules.overlapping(range) {
            // The top left cell of a merge takes its value.
            if rule.is_merge() && range != top_left(rule.range) {
                return refuse(format!("it overlaps the merge {}", rule.range));
            }
        }
        if let Some(at) = self.find_cell(range, |_, _| true) {
            return refuse(format!("{at} is written already"));
        }
        Ok(())
    }
}

fn top_left(range: CellRange) -> CellRange {
    CellRange::cell(range.top, range.left)
}

fn refusal(action: &str, range: CellRange, why: String) -> Error {
    Error::new(ErrorKind::Layout, format!("{action} {range}"), why)
}
