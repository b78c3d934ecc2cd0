//! The rows and cells that a sheet came with, or that were set one by one.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::CellXml;
use crate::base::error::BoxError;
use crate::spreadsheet::formula::{Move, Origin};
use crate::spreadsheet::reference::{CellRange, MAX_COLUMNS, MAX_ROWS, parse_row};
use crate::template::package::XmlElement;

const MAX_CELLS: usize = 20_000_000;

/// The sheet's own cells, as opposed to those of its fills.
#[derive(Clone, Debug, Default)]
pub(crate) struct OwnCells {
    pub(crate) rows: BTreeMap<u32, OwnRow>,
    /// The shared formulas, by their `si` attributes.
    shared: HashMap<String, SharedFormula>,
    /// The ranges of array formulas and data tables, which can only be replaced whole.
    pub(crate) arrays: Vec<CellRange>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct OwnRow {
    /// The attributes of the `<row>` element, apart from its number.
    pub(crate) tag: XmlElement,
    pub(crate) cells: BTreeMap<u32, OwnCell>,
}

#[derive(Clone, Debug)]
pub(crate) struct OwnCell {
    pub(crate) xml: CellXml<'static>,
    /// The number of the edit that set the cell. The template's own cells have 0.
    pub(crate) edit: u32,
    pub(crate) layer: CellLayer,
}

/// Where one of the sheet's own cells lies among the cells that exports have filled.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum CellLayer {
    #[default]
    UnderFills,
    /// It was set after an export had filled its place.
    OverFills,
    /// The cell belongs to the model record of a list that has no records. It shows blank, but its
    /// formula still follows edits, so that later records can use it.
    Hidden,
}

impl OwnCell {
    pub(crate) fn blank(format: u32) -> Self {
        Self { xml: CellXml::blank(format), edit: 0, layer: CellLayer::default() }
    }

    pub(crate) fn has_content(&self) -> bool {
        !self.xml.is_blank() && self.layer != CellLayer::Hidden
    }

    pub(crate) fn shown(&self) -> CellXml<'_> {
        if self.layer == CellLayer::Hidden {
            CellXml::blank(self.xml.format)
        } else {
            self.xml.borrowed()
        }
    }
}

/// A formula that is written in one cell, and that others have as if it were copied to them.
#[derive(Clone, Debug)]
struct SharedFormula {
    first: CellRange,
    text: String,
}

impl OwnCells {
    /// Puts a `<c>` element at `at`, in the place and the layer of whatever cell is there.
    pub(crate) fn insert(&mut self, at: CellRange, cell: XmlElement, edit: u32) {
        if let Some(formula) = cell.child("f")
            && let Some(range) = formula.parsed("ref")
        {
            match formula.get("si") {
                Some(index) => {
                    let shared = SharedFormula { first: at, text: formula.text().into() };
                    self.shared.insert(index.into(), shared);
                }
                None => self.arrays.push(range),
            }
        }
        let layer = self.get(at).map(|old| old.layer).unwrap_or_default();
        let stored = OwnCell { xml: CellXml::from_element(cell), edit, layer };
        self.rows.entry(at.top).or_default().cells.insert(at.left, stored);
    }

    pub(crate) fn get(&self, at: CellRange) -> Option<&OwnCell> {
        self.rows.get(&at.top)?.cells.get(&at.left)
    }

    pub(crate) fn get_mut(&mut self, at: CellRange) -> Option<&mut OwnCell> {
        self.rows.get_mut(&at.top)?.cells.get_mut(&at.left)
    }

    /// The cells in `range`, row by row.
    pub(crate) fn within(
        &self,
        range: CellRange,
    ) -> impl DoubleEndedIterator<Item = (CellRange, &OwnCell)> {
        self.rows.range(range.top..=range.bottom).flat_map(move |(&row, OwnRow { cells, .. })| {
            let cells = cells.range(range.left..=range.right);
            cells.map(move |(&column, cell)| (CellRange::cell(row, column), cell))
        })
    }

    /// The text of the formula of `cell`, which stands at `at`. A shared one is spelt out.
    pub(crate) fn formula(&self, at: CellRange, cell: &XmlElement) -> Option<String> {
        let formula = cell.child("f")?;
        let Some(shared) = formula.get("si").and_then(|index| self.shared.get(&*index)) else {
            let text = formula.text();
            return (!text.is_empty()).then(|| text.into());
        };
        let rows = i64::from(at.top) - i64::from(shared.first.top);
        let columns = i64::from(at.left) - i64::from(shared.first.left);
        let copied = Move::Copy { rows, columns }.formula(&shared.text, Origin::on(""));
        Some(copied.unwrap_or_else(|_| "#REF!".into()))
    }

    /// Empties the cells of `range`, which keep their formats.
    pub(crate) fn clear(&mut self, range: CellRange) {
        self.arrays.retain(|array| !range.overlaps(*array));
        // The other cells of a shared formula cannot do without the one that has its text.
        let going = self.shared.iter().filter(|(_, shared)| range.overlaps(shared.first));
        let going = Vec::from_iter(going.map(|(index, _)| index.clone()));
        for at in self.unshare_formulas(&going) {
            if let Some(cell) = self.get(at) {
                self.insert(at, cell.xml.without_result().element(), cell.edit);
            }
        }
        for (_, row) in self.rows.range_mut(range.top..=range.bottom) {
            for (_, cell) in row.cells.range_mut(range.left..=range.right) {
                cell.xml = CellXml::blank(cell.xml.format);
            }
        }
    }

    pub(super) fn change_layer(&mut self, range: CellRange, from: CellLayer, to: CellLayer) {
        for (_, row) in self.rows.range_mut(range.top..=range.bottom) {
            let cells = row.cells.range_mut(range.left..=range.right).map(|(_, cell)| cell);
            cells.filter(|cell| cell.layer == from).for_each(|cell| cell.layer = to);
        }
    }

    /// Takes cells out. A shared formula would break, so the caller first clears the cells or unshares
    /// the formulas.
    pub(crate) fn remove(&mut self, range: CellRange) -> Vec<(CellRange, OwnCell)> {
        let mut removed = Vec::new();
        for (&index, row) in self.rows.range_mut(range.top..=range.bottom) {
            let mut taken = row.cells.split_off(&range.left);
            row.cells.extend(taken.split_off(&(range.right + 1)));
            removed.extend(
                taken.into_iter().map(|(column, cell)| (CellRange::cell(index, column), cell)),
            );
        }
        removed
    }

    /// Gives each cell a formula of its own, so that it can change or move without the others.
    pub(crate) fn unshare_all_formulas(&mut self) {
        self.unshare_formulas(&Vec::from_iter(self.shared.keys().cloned()));
    }

    /// Gives each cell of these shared formulas a formula of its own, and says which they are.
    fn unshare_formulas(&mut self, indices: &[String]) -> Vec<CellRange> {
        if indices.is_empty() {
            return Vec::new();
        }
        let indices = HashSet::<&str>::from_iter(indices.iter().map(String::as_str));
        let mut changed = Vec::new();
        for (at, stored) in self.within(CellRange::WHOLE_SHEET) {
            if !stored.xml.has_formula {
                continue;
            }
            let mut cell = stored.xml.element();
            let text = self.formula(at, &cell).unwrap_or_default();
            if let Some(formula) = cell.child_mut("f")
                && formula.get("si").is_some_and(|index| indices.contains(&*index))
            {
                *formula = XmlElement::new("f").with_text(&text);
                changed.push((at, cell, stored.edit));
            }
        }
        self.shared.retain(|index, _| !indices.contains(index.as_str()));
        let places = changed.iter().map(|(at, ..)| *at).collect();
        for (at, cell, edit) in changed {
            self.insert(at, cell, edit);
        }
        places
    }
}

/// Reads the `<row>` elements of a sheet. One with no `r` follows the one before, as does a cell.
#[derive(Default)]
pub(super) struct OwnCellsReader {
    pub(super) cells: OwnCells,
    count: usize,
    next_row: u32,
}

impl OwnCellsReader {
    pub(super) fn read_row(&mut self, mut tag: XmlElement) -> Result<(), BoxError> {
        let row = tag.get("r").map_or(Some(self.next_row), |number| parse_row(number.trim()));
        let row = row.filter(|&row| row < MAX_ROWS).ok_or("a row is off the grid")?;
        self.next_row = row + 1;
        let children = std::mem::take(&mut tag.children);
        tag.unset("r");
        tag.unset("spans");
        self.cells.rows.entry(row).or_insert(OwnRow { tag, cells: BTreeMap::new() });
        let mut column = 0;
        for cell in children.into_iter().filter(|child| child.is("c")) {
            if let Some(reference) = cell.get("r") {
                column = reference.parse::<CellRange>()?.left;
            }
            if column >= MAX_COLUMNS {
                return Err(format!("a cell of row {} is off the grid", row + 1).into());
            }
            if self.count == MAX_CELLS {
                return Err("it has more than the limit of 20,000,000 cells".into());
            }
            self.cells.insert(CellRange::cell(row, column), cell, 0);
            self.count += 1;
            column += 1;
        }
        Ok(())
    }
}
