//! One worksheet of a template: what it has, and what was filled into it.

use std::collections::BTreeMap;

use super::cells::Cells;
use super::spool::Spool;
use super::table::SheetTable;
use super::values::Values;
use crate::cell::Cell;
use crate::error::{Error, ErrorKind, Result};
use crate::reference::{CellRange, MAX_COLUMNS};
use crate::template::package::Package;
use crate::template::package::archive::damaged;
use crate::template::package::element::Element;

/// The children of `<worksheet>`, as far as the last that we add.
pub(crate) const ORDER: &str = "sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr \
    sheetProtection protectedRanges scenarios autoFilter sortState dataConsolidate customSheetViews \
    mergeCells phoneticPr conditionalFormatting dataValidations hyperlinks";

#[derive(Debug)]
pub(crate) struct Worksheet {
    pub(crate) part: String,
    /// With an empty `<sheetData>`.
    pub(crate) root: Element,
    /// Those under a fill stay here, as the model for later rows, but are not saved.
    pub(crate) cells: Cells,
    pub(crate) fills: Vec<Fill>,
    pub(crate) tables: Vec<SheetTable>,
    pub(crate) is_changed: bool,
    pub(crate) lost_formulas: bool,
}

#[derive(Debug)]
pub(crate) struct Fill {
    pub(crate) range: CellRange,
    /// The columns of the rows above the records, which leave a table's other columns alone.
    pub(crate) head: CellRange,
    /// The first row of records, and the row whose formats they took.
    pub(crate) body_top: u32,
    pub(crate) model_row: u32,
    /// The heights that the export set, each from its row on. Zero sets none.
    pub(crate) heights: BTreeMap<u32, f64>,
    pub(crate) rows: Spool,
}

impl Fill {
    /// A range whose columns are those that the fill takes in `row`.
    pub(crate) fn columns(&self, row: u32) -> CellRange {
        if row < self.body_top { self.head } else { self.range }
    }
}

impl Worksheet {
    pub(crate) fn read(package: &Package, part: &str) -> Result<Self> {
        let mut cells = Cells::default();
        let root =
            Element::parse_taking(&package.archive.text(part)?, ["sheetData", "row"], |row| {
                cells.read_row(row)
            });
        let root = root.map_err(|why| damaged(part, why))?;
        if !root.is("worksheet") {
            return Err(Error::option("use the sheet", "it has no cells; it may be a chart sheet"));
        }
        let tables = package.relationships(part)?.into_iter().filter(|found| found.kind == "table");
        let tables =
            tables.map(|found| SheetTable::read(package, found.part)).collect::<Result<_>>()?;
        Ok(Self { cells, tables, ..Self::new(part, root) })
    }

    pub(crate) fn new(part: &str, root: Element) -> Self {
        let (cells, fills, tables) = (Cells::default(), Vec::new(), Vec::new());
        Self {
            part: part.into(),
            root,
            cells,
            fills,
            tables,
            is_changed: false,
            lost_formulas: false,
        }
    }

    pub(crate) fn value(&self, at: CellRange, values: &Values) -> Result<Cell<'static>> {
        let cell = match self.fills.iter().find(|fill| fill.columns(at.top).overlaps(at)) {
            Some(fill) => {
                let row = format!("<row>{}</row>", fill.rows.row(at.top - fill.range.top)?);
                let cells = Element::parse(&row).map_err(|why| damaged(&self.part, why))?.children;
                cells.into_iter().find(|cell| cell.parsed("r") == Some(at))
            }
            None => self.cells.get(at.top, at.left).map(|cell| cell.element()),
        };
        let value = cell.map_or(Some(Cell::Empty), |cell| values.read(&cell));
        value.ok_or_else(|| {
            damaged(&self.part, format!("the value of {at} is not of its stated type"))
        })
    }

    /// That of the cell, or else of its row, or else of its column.
    pub(crate) fn style(&self, row: u32, column: u32) -> u32 {
        let of_row = || {
            self.cells
                .rows
                .get(&row)
                .filter(|row| row.element.flag("customFormat"))?
                .element
                .parsed("s")
        };
        let of_column =
            || self.root.list("cols").iter().find(|entry| covers(entry, column))?.parsed("style");
        self.cells
            .get(row, column)
            .map(|cell| cell.style)
            .or_else(of_row)
            .or_else(of_column)
            .unwrap_or(0)
    }

    /// The leftmost cell with content in each row of `range` that has one, from the bottom up.
    pub(crate) fn used_rows(&self, range: CellRange) -> impl Iterator<Item = CellRange> {
        self.cells.rows.range(range.top..=range.bottom).rev().filter_map(move |(&row, content)| {
            let mut cells = content.cells.range(range.left..=range.right);
            cells
                .find(|(_, cell)| cell.has_content)
                .map(|(&column, _)| CellRange::cell(row, column))
        })
    }

    /// Where rows go that are appended, and the row whose formats they take.
    pub(crate) fn end(&self) -> Result<(CellRange, u32)> {
        let whole = CellRange::WHOLE_SHEET;
        let last_fill = self.fills.iter().max_by_key(|fill| fill.range.bottom);
        let last = self
            .used_rows(whole)
            .next()
            .map(|cell| cell.top)
            .max(last_fill.map(|fill| fill.range.bottom));
        let Some(last) = last else { return Ok((CellRange::cell(0, 0), 0)) };
        if let Some(table) = self.tables.iter().find(|table| table.range.has_row(last)) {
            let (top, end) = (table.first_data_row(), table.data_end());
            let filled = self
                .fills
                .iter()
                .map(|fill| fill.range)
                .filter(|range| range.overlaps(table.range));
            let typed =
                (top < end).then(|| self.used_rows(table.rows(top, end - 1)).next()).flatten();
            let row = filled.chain(typed).map(|range| range.bottom + 1).fold(top, u32::max);
            return Ok((CellRange::cell(0, table.range.left).offset(row.min(end).into(), 0)?, top));
        }
        let (left, model_row) = match last_fill.filter(|fill| fill.range.bottom == last) {
            Some(fill) => (fill.range.left, fill.model_row),
            None => {
                let block = self
                    .used_rows(whole)
                    .zip((0..=last).rev())
                    .take_while(|(cell, row)| cell.top == *row);
                let (rows, left) = block.fold((0, MAX_COLUMNS - 1), |(rows, left), (cell, _)| {
                    (rows + 1, left.min(cell.left))
                });
                // A block of one row is a header, whose look the new rows should not take.
                (left, if rows > 1 { last } else { last + 1 })
            }
        };
        Ok((CellRange::cell(last, left).offset(1, 0)?, model_row))
    }

    /// Refuses to write `range` if that would break a merge, an array formula or an earlier fill.
    pub(crate) fn check_structure(&self, range: CellRange) -> Result<()> {
        let merges = self
            .root
            .list("mergeCells")
            .iter()
            .filter_map(|merge| merge.parsed::<CellRange>("ref"));
        let merges = merges.filter(|merge| range != CellRange::cell(merge.top, merge.left));
        let arrays = self.cells.arrays.iter().copied().filter(|array| range.union(*array) != range);
        let mut obstacles = (merges.map(|merge| ("the merge", merge)))
            .chain(arrays.map(|array| ("a part of the array formula", array)))
            .chain(self.fills.iter().map(|fill| ("the rows filled into", fill.range)));
        match obstacles.find(|(_, other)| other.overlaps(range)) {
            Some((what, other)) => Err(in_the_way(range, format!("it overlaps {what} {other}"))),
            None => Ok(()),
        }
    }

    pub(crate) fn check_merge(&self, range: CellRange) -> Result<()> {
        match self.tables.iter().find(|table| table.range.overlaps(range)) {
            Some(table) => {
                Err(in_the_way(range, format!("a merge cannot overlap the table {}", table.name)))
            }
            None => self.check_structure(range),
        }
    }

    /// Prepares for the cells of `range` to be replaced.
    pub(crate) fn release(&mut self, range: CellRange) {
        self.is_changed = true;
        self.lost_formulas |= self.cells.release(range);
        // An old link must not come to lie under a new value.
        if let Some(links) = self.root.child_mut("hyperlinks") {
            links
                .children
                .retain(|link| link.parsed("ref").is_none_or(|cells| range.union(cells) != range));
            if links.children.is_empty() {
                self.root.remove("hyperlinks");
            }
        }
    }

    /// Widens a column whose width nobody chose, so that a date or number does not show as `####`.
    pub(crate) fn widen(&mut self, column: u32, characters: f64) {
        let default =
            self.root.child("sheetFormatPr").and_then(|format| format.parsed("defaultColWidth"));
        let entries = self.root.list("cols");
        let old = entries.iter().position(|entry| covers(entry, column));
        let width = old.and_then(|index| entries[index].parsed("width")).or(default).unwrap_or(9.0);
        if width >= characters || old.is_some_and(|index| entries[index].flag("customWidth")) {
            return;
        }
        let (number, entries) = (column + 1, &mut self.root.ensure("cols", ORDER).children);
        let old = old.map_or(Element::new("col"), |index| entries.remove(index));
        if old.parsed::<u32>("min").is_some_and(|min| min < number) {
            entries.push(old.clone().with("max", number - 1));
        }
        if old.parsed::<u32>("max").is_some_and(|max| max > number) {
            entries.push(old.clone().with("min", number + 1));
        }
        entries.push(old.with("min", number).with("max", number).with("width", characters + 0.75));
        entries.sort_by_key(|entry| entry.parsed::<u32>("min"));
    }
}

fn covers(entry: &Element, column: u32) -> bool {
    entry
        .parsed("min")
        .zip(entry.parsed("max"))
        .is_some_and(|(min, max)| (min..=max).contains(&(column + 1)))
}

pub(crate) fn in_the_way(range: CellRange, why: String) -> Error {
    Error::new(ErrorKind::Layout, format!("write {range}"), why)
}
