//! Walks down a sheet, with its own cells and those of its fills in one order.

use std::cmp::Reverse;

use super::fill::FillReader;
use super::{CellXml, Fill, Worksheet};
use crate::error::Result;
use crate::reference::CellRange;
use crate::template::package::Element;

/// One row that has cells or attributes.
pub(crate) struct SheetRow<'r> {
    pub(crate) index: u32,
    /// The sheet's own attributes of the row, which go before those that a fill gave it.
    pub(crate) own_tag: Option<&'r Element>,
    pub(crate) filled_attributes: &'r [u8],
    /// From the left, each with its column.
    pub(crate) cells: Vec<(u32, CellXml<'r>)>,
}

pub(crate) struct RowWalk<'s> {
    sheet: &'s Worksheet,
    next: u32,
    fills: FillWalk<'s>,
    repeats: FillWalk<'s>,
}

impl Worksheet {
    pub(crate) fn rows(&self) -> RowWalk<'_> {
        let fills = FillWalk::new(&self.fills);
        RowWalk { sheet: self, next: 0, fills, repeats: FillWalk::new(&self.repeats) }
    }
}

impl RowWalk<'_> {
    pub(crate) fn next_row(&mut self) -> Result<Option<SheetRow<'_>>> {
        let own_rows = &self.sheet.cells.rows;
        let next_own = own_rows.range(self.next..).next().map(|(&row, _)| row);
        let next = [next_own, self.fills.next_from(self.next), self.repeats.next_from(self.next)];
        let Some(index) = next.into_iter().flatten().min() else { return Ok(None) };
        self.next = index + 1;

        let own = own_rows.get(&index);
        let own_tag = own.map(|own| &own.tag);
        let mut row = SheetRow { index, own_tag, filled_attributes: &[], cells: Vec::new() };
        self.fills.add_to(&mut row)?;
        if let Some(own) = own {
            row.cells.extend(own.cells.iter().map(|(&column, cell)| (column, cell.xml.borrowed())));
        }
        self.repeats.add_to(&mut row)?;
        // The sort keeps the order of equals, so the cell on top stays and those under it go.
        row.cells.sort_by_key(|(column, _)| *column);
        row.cells.dedup_by_key(|(column, _)| *column);
        Ok(Some(row))
    }
}

/// Keeps a reader only for the fills on the present row.
struct FillWalk<'s> {
    /// The fills that start further down, the topmost last.
    ahead: Vec<&'s Fill>,
    open: Vec<(CellRange, FillReader<'s>)>,
}

impl<'s> FillWalk<'s> {
    fn new(fills: &'s [Fill]) -> Self {
        let mut ahead = Vec::from_iter(fills);
        ahead.sort_by_key(|fill| Reverse(fill.range.top));
        Self { ahead, open: Vec::new() }
    }

    /// The first row from `row` on that a fill has.
    fn next_from(&mut self, row: u32) -> Option<u32> {
        self.open.retain(|(range, _)| range.bottom >= row);
        if self.open.is_empty() { self.ahead.last().map(|fill| fill.range.top) } else { Some(row) }
    }

    fn add_to<'r>(&'r mut self, row: &mut SheetRow<'r>) -> Result<()> {
        while let Some(fill) = self.ahead.pop_if(|fill| fill.range.top <= row.index) {
            self.open.push((fill.range, fill.reader()));
        }
        for (range, reader) in &mut self.open {
            let filled = reader.row(row.index)?;
            if row.filled_attributes.is_empty() {
                row.filled_attributes = filled.attributes;
            }
            row.cells.reserve(range.width() as usize);
            row.cells.extend(filled);
        }
        Ok(())
    }
}
