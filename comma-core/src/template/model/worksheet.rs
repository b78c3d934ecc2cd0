//! One worksheet of a template: what it has, and what was filled into it.

use super::cells::OwnCellsReader;
use super::{
    CellLayer, CellXml, ChangedCells, Links, List, OwnCells, SheetFill, SheetMerges, SheetTable,
    column_runs,
};
use crate::base::error::Result;
use crate::spreadsheet::reference::CellRange;
use crate::template::package::{Package, XmlElement, damaged, parse_taking};

/// The children of `<worksheet>`, as far as the last that we add.
pub(crate) const SHEET_ORDER: &str = "sheetPr dimension sheetViews sheetFormatPr cols sheetData \
    sheetCalcPr sheetProtection protectedRanges scenarios autoFilter sortState dataConsolidate \
    customSheetViews mergeCells phoneticPr conditionalFormatting dataValidations hyperlinks";

#[derive(Clone, Debug, Default)]
pub(crate) struct Worksheet {
    pub(crate) part: String,
    /// All of the part that no other field holds.
    pub(crate) root: XmlElement,
    /// The sheet's own cells. One under a fill is blank, and keeps its format as the model for appended
    /// rows.
    pub(crate) cells: OwnCells,
    pub(crate) fills: Vec<SheetFill>,
    /// Copies of model rows, beside and under the fills. The sheet's own cells lie over them.
    pub(crate) repeats: Vec<SheetFill>,
    pub(crate) merges: SheetMerges,
    pub(crate) links: Links,
    pub(crate) tables: Vec<SheetTable>,
    /// The lists that edits have written, apart from tables.
    pub(crate) lists: Vec<List>,
    pub(crate) edited: ChangedCells,
    /// Whether the part must be written anew.
    pub(crate) is_changed: bool,
    /// Whether a cell that had a formula has none now.
    pub(crate) lost_formulas: bool,
}

impl Worksheet {
    pub(super) fn read(package: &Package, part: &str) -> Result<Self> {
        let mut reader = OwnCellsReader::default();
        let root = parse_taking(&package.text(part)?, "sheetData", &mut |row| reader.read_row(row));
        let mut root = root.map_err(|why| damaged(part, why))?;
        if !root.is("worksheet") {
            return Err(damaged(part, "it is no worksheet"));
        }
        let merges = root.take_list("mergeCells");
        let mut tables = Vec::new();
        for table in package.related(part, "table")? {
            tables.push(SheetTable::read(package, table)?);
        }
        Ok(Self {
            part: part.into(),
            cells: reader.cells,
            merges: merges.iter().filter_map(|merge| merge.parsed("ref")).collect(),
            links: Links::read(root.take_list("hyperlinks")),
            tables,
            root,
            ..Self::default()
        })
    }

    /// The cell at `at`: a filled one, or else the sheet's own, or else a repeated one.
    pub(crate) fn cell(&self, at: CellRange) -> Result<Option<CellXml<'static>>> {
        let own = self.cells.get(at);
        if own.is_none_or(|own| own.layer != CellLayer::OverFills)
            && let Some(filled) = cell_of(&self.fills, at)?
        {
            return Ok(Some(filled));
        }
        match own {
            Some(own) => Ok(Some(own.shown().into_owned())),
            None => cell_of(&self.repeats, at),
        }
    }

    /// The text of the formula at `at`, as the file has it.
    pub(crate) fn formula(&self, at: CellRange) -> Result<Option<String>> {
        let cell = self.cell(at)?.filter(|cell| cell.has_formula);
        Ok(cell.and_then(|cell| self.cells.formula(at, &cell.element())))
    }

    /// The format that the sheet gives a cell, whatever is filled over it: its own or a repeated
    /// one, or else its row's, or else its column's.
    pub(crate) fn own_format(&self, at: CellRange) -> u32 {
        if let Some(cell) = self.cells.get(at) {
            return cell.xml.format;
        }
        if let Ok(Some(cell)) = cell_of(&self.repeats, at) {
            return cell.format;
        }
        let row = self.cells.rows.get(&at.top).filter(|row| row.tag.flag("customFormat"));
        let of_row = row.and_then(|row| row.tag.parsed("s"));
        of_row.or_else(|| self.column(at.left)?.parsed("style")).unwrap_or(0)
    }

    /// Empties the sheet's own cells in `range`, which keep their formats.
    pub(crate) fn clear(&mut self, range: CellRange) {
        self.clear_cells(range);
        // An old link must not come to lie under a new value.
        self.links.remove(range);
    }

    /// Removes the sheet's own cells in `range`, with their formats.
    pub(crate) fn remove(&mut self, range: CellRange) -> Result<()> {
        self.links.remove(range);
        self.remove_cells(range)
    }

    /// As `remove`, for cells whose links have moved already.
    pub(crate) fn remove_cells(&mut self, range: CellRange) -> Result<()> {
        self.clear_cells(range);
        self.cells.remove(range);
        self.remove_repeats(range)
    }

    pub(crate) fn remove_repeats(&mut self, range: CellRange) -> Result<()> {
        for fill in std::mem::take(&mut self.repeats) {
            let outside = |at: CellRange, cell: CellXml<'_>| {
                Ok((!range.overlaps(at)).then(|| (at.left, cell.into_owned())))
            };
            self.repeats.extend(if fill.covers(range)? {
                fill.rewritten(outside)?
            } else {
                Some(fill)
            });
        }
        Ok(())
    }

    /// Hides the model record of each empty list that starts on the first of these rows.
    pub(crate) fn hide_empty_lists(&mut self, rows: CellRange) -> Result<()> {
        let empty = self.lists.iter().filter(|list| list.is_empty && list.top == rows.top);
        for cells in
            Vec::from_iter(empty.flat_map(|list| {
                column_runs(&(&list.columns - &list.balance_columns), list.cells())
            }))
        {
            self.hide(cells);
            self.remove_repeats(cells)?;
        }
        Ok(())
    }

    /// Leaves the sheet's own cells in `range` blank, until `reveal` brings them back for a record.
    pub(crate) fn hide(&mut self, range: CellRange) {
        self.cells.unshare_all_formulas();
        self.lost_formulas = true;
        self.links.remove(range);
        self.cells.change_layer(range, CellLayer::UnderFills, CellLayer::Hidden);
    }

    pub(crate) fn reveal(&mut self, range: CellRange) {
        self.cells.change_layer(range, CellLayer::Hidden, CellLayer::UnderFills);
    }

    pub(crate) fn clear_cells(&mut self, range: CellRange) {
        self.lost_formulas |= self.cells.within(range).any(|(_, cell)| cell.xml.has_formula);
        self.cells.clear(range);
    }

    /// The cells of `range` that have a value or a formula, row by row.
    pub(crate) fn used_cells(&self, range: CellRange) -> Result<Vec<CellRange>> {
        let mut used = Vec::new();
        self.visit_used(range, |at| used.push(at))?;
        Ok(used)
    }

    pub(crate) fn used_range(&self) -> Result<Option<CellRange>> {
        let mut used: Option<CellRange> = None;
        self.visit_used(CellRange::WHOLE_SHEET, |at| used = Some(used.unwrap_or(at).union(at)))?;
        Ok(used)
    }

    /// Whether anything stands on these rows outside the columns of `own`.
    pub(crate) fn has_content_beside(&self, rows: CellRange, own: CellRange) -> Result<bool> {
        let mut found = false;
        self.visit_used(rows, |at| found |= at.left < own.left || at.left > own.right)?;
        Ok(found)
    }

    fn visit_used(&self, range: CellRange, mut visit: impl FnMut(CellRange)) -> Result<()> {
        let mut rows = self.rows_from(range.top);
        while let Some(row) = rows.next_row()?.filter(|row| row.index <= range.bottom) {
            for (column, cell) in &row.cells {
                let at = CellRange::cell(row.index, *column);
                if range.overlaps(at) && !cell.is_blank() {
                    visit(at);
                }
            }
        }
        Ok(())
    }

    /// Whether an export wrote this cell.
    pub(crate) fn is_filled(&self, at: CellRange) -> Result<bool> {
        Ok(cell_of(&self.fills, at)?.is_some())
    }
}

fn cell_of(fills: &[SheetFill], at: CellRange) -> Result<Option<CellXml<'static>>> {
    for fill in fills.iter().filter(|fill| fill.range.overlaps(at)) {
        let mut reader = fill.reader();
        if let Some((_, cell)) = reader.row(at.top)?.find(|(column, _)| *column == at.left) {
            return Ok(Some(cell.into_owned()));
        }
    }
    Ok(None)
}
