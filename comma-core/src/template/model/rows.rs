//! Walks down a sheet, with its own cells and those of its fills in one order.

use std::cmp::Reverse;

use super::fill::{FillReader, FilledRow};
use super::{CellLayer, CellXml, SheetFill, Worksheet};
use crate::base::error::Result;
use crate::template::package::XmlElement;

/// One row that has cells or attributes.
pub(crate) struct SheetRow<'r> {
    pub(crate) index: u32,
    /// The sheet's own attributes of the row, which lie over the others.
    pub(crate) own_tag: Option<&'r XmlElement>,
    /// The attributes that a fill gave it, which lie over those that were repeated.
    pub(crate) filled_attributes: &'r [u8],
    pub(crate) repeated_attributes: &'r [u8],
    /// From the left, each with its column.
    pub(crate) cells: Vec<(u32, CellXml<'r>)>,
}

impl SheetRow<'_> {
    /// An element with the row's attributes.
    pub(crate) fn tag(&self) -> XmlElement {
        let mut tag = XmlElement::new("row");
        for attributes in [self.repeated_attributes, self.filled_attributes] {
            let attributes = String::from_utf8_lossy(attributes);
            tag.set_all(&XmlElement::parse(&format!("<row{attributes}/>")).unwrap_or_default());
        }
        if let Some(own) = self.own_tag {
            tag.set_all(own);
        }
        tag
    }
}

pub(crate) struct RowWalk<'s> {
    sheet: &'s Worksheet,
    next: u32,
    fills: FillWalk<'s>,
    repeats: FillWalk<'s>,
}

impl Worksheet {
    pub(crate) fn row_points(&self, index: u32) -> Result<f64> {
        const DEFAULT_POINTS: f64 = 15.0;
        let mut rows = self.rows_from(index);
        let row = rows.next_row()?.filter(|row| row.index == index);
        let tag = row.map(|row| row.tag()).unwrap_or_default();
        if tag.flag("hidden") {
            return Ok(0.0);
        }
        let default = || self.root.child("sheetFormatPr")?.parsed("defaultRowHeight");
        Ok(tag.parsed("ht").or_else(default).unwrap_or(DEFAULT_POINTS))
    }

    /// All rows, as if the sheet had only some of its fills.
    pub(crate) fn rows_with(&self, is_wanted: impl Fn(&SheetFill) -> bool) -> RowWalk<'_> {
        let mut rows = self.rows_from(0);
        rows.fills.ahead.retain(|fill| is_wanted(fill));
        rows
    }

    pub(crate) fn rows_from(&self, top: u32) -> RowWalk<'_> {
        let fills = FillWalk::new(&self.fills, top);
        RowWalk { sheet: self, next: top, fills, repeats: FillWalk::new(&self.repeats, top) }
    }
}

impl RowWalk<'_> {
    /// The fast path of saving: the next row's index, filled cells and repeated cells, straight from
    /// the spool. If the row has the sheet's own cells or needs sorting, this gives `None` and leaves
    /// the row to `next_row`.
    pub(super) fn next_spooled_row(
        &mut self,
    ) -> Result<Option<(u32, FilledRow<'_>, FilledRow<'_>)>> {
        let index = self.next;
        let is_alone = self.fills.next_from(index) == Some(index) && self.fills.is_simple(index);
        self.repeats.next_from(index);
        if !is_alone || !self.repeats.is_simple(index) || self.sheet.cells.rows.contains_key(&index)
        {
            return Ok(None);
        }
        self.next += 1;
        Ok(Some((index, self.fills.only_row(index)?, self.repeats.only_row(index)?)))
    }

    pub(crate) fn next_row(&mut self) -> Result<Option<SheetRow<'_>>> {
        let own_rows = &self.sheet.cells.rows;
        let next_own = own_rows.range(self.next..).next().map(|(&row, _)| row);
        let next = [next_own, self.fills.next_from(self.next), self.repeats.next_from(self.next)];
        let Some(index) = next.into_iter().flatten().min() else { return Ok(None) };
        self.next = index + 1;

        let own = own_rows.get(&index);
        let own_tag = own.map(|own| &own.tag);
        let mut row = SheetRow {
            index,
            own_tag,
            filled_attributes: &[],
            repeated_attributes: &[],
            cells: Vec::new(),
        };
        let own_cells = |is_over: bool| {
            let cells = own.into_iter().flat_map(|own| &own.cells);
            let cells =
                cells.filter(move |(_, cell)| (cell.layer == CellLayer::OverFills) == is_over);
            cells.map(|(&column, cell)| (column, cell.shown()))
        };
        row.cells.extend(own_cells(true));
        row.filled_attributes = self.fills.add_to(&mut row)?;
        row.cells.extend(own_cells(false));
        row.repeated_attributes = self.repeats.add_to(&mut row)?;
        // The sort keeps the order of equals, so the cell on top stays and those under it go.
        row.cells.sort_by_key(|(column, _)| *column);
        row.cells.dedup_by_key(|(column, _)| *column);
        Ok(Some(row))
    }
}

/// Keeps a reader only for the fills on the present row.
struct FillWalk<'s> {
    /// The fills that start further down, the topmost last.
    ahead: Vec<&'s SheetFill>,
    open: Vec<(&'s SheetFill, FillReader<'s>)>,
}

impl<'s> FillWalk<'s> {
    fn new(fills: &'s [SheetFill], top: u32) -> Self {
        let mut ahead = Vec::from_iter(fills.iter().filter(|fill| fill.range.bottom >= top));
        ahead.sort_by_key(|fill| Reverse(fill.range.top));
        Self { ahead, open: Vec::new() }
    }

    /// The first row from `row` on that a fill has.
    fn next_from(&mut self, row: u32) -> Option<u32> {
        self.open.retain(|(fill, _)| fill.range.bottom >= row);
        if self.open.is_empty() {
            self.ahead.last().map(|fill| fill.range.top.max(row))
        } else {
            Some(row)
        }
    }

    /// Whether at most one fill is open, whose cells are in order, and no other starts on the row.
    fn is_simple(&self, row: u32) -> bool {
        self.ahead.last().is_none_or(|fill| fill.range.top > row)
            && matches!(self.open[..], [] | [(SheetFill { is_sorted: true, .. }, _)])
    }

    fn only_row(&mut self, row: u32) -> Result<FilledRow<'_>> {
        self.open.first_mut().map_or(Ok(FilledRow::default()), |(_, reader)| reader.row(row))
    }

    /// Adds the cells on the row, and returns its attributes.
    fn add_to<'r>(&'r mut self, row: &mut SheetRow<'r>) -> Result<&'r [u8]> {
        let mut attributes: &[u8] = &[];
        while let Some(fill) = self.ahead.pop_if(|fill| fill.range.top <= row.index) {
            self.open.push((fill, fill.reader()));
        }
        for (fill, reader) in &mut self.open {
            let filled = reader.row(row.index)?;
            if attributes.is_empty() {
                attributes = filled.attributes;
            }
            row.cells.reserve(fill.range.width() as usize);
            row.cells.extend(filled);
        }
        Ok(attributes)
    }
}
