//! What a composed sheet holds. It is a canvas for exports, and is later replayed onto a file's.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::sync::Arc;

use crate::cell::{Cell, Formula};
use crate::error::{Error, ErrorKind, Result};
use crate::export::drain;
use crate::format::{CellFormat, Points, Theme};
use crate::formula::Move;
use crate::layout::{FormatId, Formats, Layout, Plan, RangeIndex, Rule, RuleKind, SheetWriter};
use crate::reference::CellRange;
use crate::summary::Summary;

#[derive(Clone, Debug, Default)]
pub(crate) struct Content {
    pub(super) layout: Layout,
    pub(super) formats: Formats,
    pub(super) layers: Vec<(CellRange, FormatId)>,
    pub(super) heights: BTreeMap<u32, Points>,
    pub(super) records: u64,
    /// That of the cells that come next.
    pub(super) settings: CellSettings,
    /// By row and column.
    cells: BTreeMap<(u32, u32), Stored>,
    /// The rectangles of sections and exports, which are theirs even where they have no cell.
    blocks: RangeIndex,
    /// The row that an export is writing.
    row: u32,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct CellSettings {
    /// `None` leaves it to the sheet.
    theme: Option<Arc<Theme>>,
    pub(super) lossy: bool,
}

#[derive(Clone, Debug, Default)]
struct Stored {
    cell: Cell<'static>,
    format: FormatId,
    settings: CellSettings,
}

fn overlap(action: &str, range: CellRange, why: String) -> Error {
    Error::new(ErrorKind::Layout, format!("{action} {range}"), why)
}

impl Content {
    /// From A1 to the furthest thing in it.
    pub(super) fn extent(&self) -> CellRange {
        let cells = self.cells.keys().map(|&(row, column)| CellRange::cell(row, column));
        let rules = self.layout.rules.iter().map(Rule::extent);
        let ranges = self.decorated().chain(rules).chain(self.blocks.ranges().iter().copied());
        cells.chain(ranges).fold(CellRange::cell(0, 0), CellRange::union)
    }

    /// Ranges whose cells have a format even if they have no value.
    fn decorated(&self) -> impl Iterator<Item = CellRange> {
        self.layers.iter().map(|(range, _)| *range).chain(self.merges())
    }

    fn merges(&self) -> impl Iterator<Item = CellRange> {
        self.layout.rules.iter().filter(|rule| rule.is_merge()).map(|rule| rule.range)
    }

    fn cells_in(&self, range: CellRange) -> impl Iterator<Item = (CellRange, &Stored)> {
        let rows = self.cells.range((range.top, range.left)..=(range.bottom, range.right));
        let inside = rows.filter(move |((row, column), _)| range.contains(*row, *column));
        inside.map(|(&(row, column), stored)| (CellRange::cell(row, column), stored))
    }

    fn check_free(&self, range: CellRange) -> Result<()> {
        let is_corner_of = |merge: &CellRange| range == CellRange::cell(merge.top, merge.left);
        let merges = self.layout.rules.overlapping(range).filter(|rule| rule.is_merge());
        let why = if let Some(&block) = self.blocks.overlapping(range).first() {
            format!("it overlaps the section or export at {}", self.blocks.ranges()[block])
        } else if let Some(merge) = merges.map(|rule| rule.range).find(|merge| !is_corner_of(merge))
        {
            format!("it overlaps the merge {merge}")
        } else if let Some((cell, _)) = self.cells_in(range).next() {
            format!("{cell} is written already")
        } else {
            return Ok(());
        };
        Err(overlap("write", range, why))
    }

    pub(super) fn put_row(
        &mut self,
        range: CellRange,
        cells: &[Cell<'_>],
        format: &CellFormat,
    ) -> Result<()> {
        self.check_free(range)?;
        let format = self.formats.add(format)?;
        self.row = range.top;
        cells
            .iter()
            .zip(range.left..)
            .try_for_each(|(cell, column)| self.cell(column, cell, format))
    }

    pub(super) fn merge(&mut self, range: CellRange) -> Result<()> {
        self.layout.rules.check(&Rule::merge(range))?;
        let corner = CellRange::cell(range.top, range.left);
        let is_hidden =
            |(cell, stored): &(CellRange, &Stored)| *cell != corner && stored.cell != Cell::Empty;
        if let Some((cell, _)) = self.cells_in(range).find(is_hidden) {
            return Err(overlap("merge", range, format!("that would hide the value in {cell}")));
        }
        self.layout.rules.add(Rule::merge(range))
    }

    /// Copies `block` in with its A1 at `corner`, where it takes `range`. All that can fail comes
    /// before the first change.
    pub(super) fn absorb(
        &mut self,
        block: &Self,
        corner: CellRange,
        range: CellRange,
    ) -> Result<()> {
        self.check_free(range)?;
        let layout = &block.layout;
        let rules = layout.rules.moved(|rule| match rule.kind {
            // A sheet has one filter, which is not a block's to set.
            RuleKind::Filter => Ok(None),
            RuleKind::Merge | RuleKind::DropDown(_) | RuleKind::Table(_) => {
                rule.range.placed_at(corner).map(Some)
            }
        })?;
        let moved = |row: u32, column: u32| CellRange::cell(row, column).placed_at(corner);
        let widths =
            layout.widths.iter().map(|(&column, &width)| Ok((moved(0, column)?.left, width)));
        let widths = widths.collect::<Result<Vec<_>>>()?;
        let heights = block.heights.iter().map(|(&row, &height)| Ok((moved(row, 0)?.top, height)));
        let heights = heights.collect::<Result<Vec<_>>>()?;
        let theme = layout.theme.clone().map(Arc::new);
        let mut cells = Vec::new();
        for (&(row, column), stored) in &block.cells {
            let mut stored = stored.clone();
            if let Cell::Formula(formula) = &stored.cell {
                let expression =
                    Move::Place { sheet: "", corner }.formula(&formula.expression, "")?;
                stored.cell = Cell::Formula(Cow::Owned(Formula {
                    expression,
                    result: formula.result.clone(),
                }));
            }
            stored.format = self.formats.add(block.formats.get(stored.format))?;
            stored.settings.theme = stored.settings.theme.or(theme.clone());
            cells.push(((row + corner.top, column + corner.left), stored));
        }
        self.layout.rules.add_all(rules)?;
        for &(range, format) in &block.layers {
            self.layers
                .push((range.clipped_at(corner), self.formats.add(block.formats.get(format))?));
        }
        self.cells.extend(cells);
        self.heights.extend(heights);
        self.layout.widths.extend(widths);
        self.blocks.push(range);
        self.records += block.records;
        Ok(())
    }

    /// Takes the workbook's theme if the sheet has none, and tells the plan what it needs.
    pub(crate) fn join(&mut self, plan: &mut Plan, theme: Option<&Theme>) {
        self.layout.theme = self.layout.theme.take().or(theme.cloned());
        plan.add_layout(&self.layout, self.heights.values().copied());
    }

    /// Returns how many records its exports had.
    pub(crate) fn write(&self, sheets: &mut dyn SheetWriter, out: &mut dyn Write) -> Result<u64> {
        let name = sheets.begin_sheet(&self.layout)?;
        let mut rows = BTreeSet::from_iter(self.cells.keys().map(|(row, _)| *row));
        rows.extend(
            self.heights
                .keys()
                .copied()
                .chain(self.decorated().flat_map(|range| range.top..=range.bottom)),
        );
        let mut settings = None;
        let layers = RangeIndex::from_iter(self.layers.iter().map(|(range, _)| *range));
        let merges = RangeIndex::from_iter(self.merges());
        let on_row = |index: &RangeIndex, row: u32| {
            BTreeMap::from_iter(index.on_row(row).into_iter().map(|at| (at, index.ranges()[at])))
        };
        for row in rows {
            sheets.begin_row(row, self.heights.get(&row).copied())?;
            self.write_row(
                row,
                [&on_row(&layers, row), &on_row(&merges, row)],
                sheets,
                &mut settings,
            )
            .map_err(|error| error.in_sheet(&name))?;
            sheets.end_row()?;
            drain(sheets.output(), out)?;
        }
        sheets.end_sheet(&self.layout).map(|()| self.records)
    }

    /// `manner` is the one that the canvas has.
    fn write_row(
        &self,
        row: u32,
        [layers, merges]: [&BTreeMap<usize, CellRange>; 2],
        sheets: &mut dyn SheetWriter,
        settings: &mut Option<CellSettings>,
    ) -> Result<()> {
        let decorated = layers.values().chain(merges.values());
        let mut columns = BTreeSet::from_iter(decorated.flat_map(|range| range.left..=range.right));
        columns.extend(self.cells.range((row, 0)..(row + 1, 0)).map(|((_, column), _)| column));
        let blank = Stored::default();
        for column in columns {
            let stored = self.cells.get(&(row, column)).unwrap_or(&blank);
            // A merge shows its borders only if each of its cells has them.
            let merge = merges.values().find(|merge| merge.contains(row, column));
            let model =
                merge.and_then(|merge| self.cells.get(&(merge.top, merge.left))).unwrap_or(stored);
            if settings.as_ref() != Some(&model.settings) {
                let CellSettings { theme, lossy } = settings.insert(model.settings.clone());
                sheets.set_cell_settings(theme.as_deref().or(self.layout.theme.as_ref()), *lossy);
            }
            let covering = layers.iter().filter(|(_, range)| range.contains(row, column));
            let own = self.formats.get(model.format).clone();
            let format = covering.fold(own, |format, (&layer, _)| {
                format.under(self.formats.get(self.layers[layer].1))
            });
            let format = sheets.formats().add(&format)?;
            let outcome = sheets.cell(column, &stored.cell, format);
            outcome.map_err(|error| error.in_cell(CellRange::cell(row, column)))?;
        }
        Ok(())
    }
}

impl SheetWriter for Content {
    fn formats(&mut self) -> &mut Formats {
        &mut self.formats
    }

    fn set_cell_settings(&mut self, theme: Option<&Theme>, lossy: bool) {
        self.settings = CellSettings { theme: theme.cloned().map(Arc::new), lossy };
    }

    fn begin_sheet(&mut self, _: &Layout) -> Result<String> {
        Ok(String::new())
    }

    fn begin_row(&mut self, row: u32, height: Option<Points>) -> Result<()> {
        self.row = row;
        self.heights.extend(height.map(|height| (row, height)));
        Ok(())
    }

    fn cell(&mut self, column: u32, cell: &Cell<'_>, format: FormatId) -> Result<()> {
        let stored =
            Stored { cell: cell.clone().into_owned(), format, settings: self.settings.clone() };
        self.cells.insert((self.row, column), stored);
        Ok(())
    }

    fn end_row(&mut self) -> Result<()> {
        Ok(())
    }

    fn end_sheet(&mut self, layout: &Layout) -> Result<()> {
        self.layout = layout.clone();
        Ok(())
    }

    fn finish(&mut self) -> Result<Summary> {
        Ok(Summary::default())
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        None
    }
}
