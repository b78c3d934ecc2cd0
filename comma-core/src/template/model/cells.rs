//! The rows and cells that a template's sheet came with, each cell kept as its XML.

use std::collections::{BTreeMap, HashMap};

use crate::error::BoxError;
use crate::formula::Move;
use crate::reference::{CellRange, MAX_COLUMNS, MAX_ROWS, parse_row};
use crate::template::package::element::Element;

const MAX_CELLS: usize = 20_000_000;

#[derive(Debug, Default)]
pub(crate) struct Cells {
    pub(crate) rows: BTreeMap<u32, Row>,
    /// By its index, the first cell and the text of each shared formula.
    shared: HashMap<String, (CellRange, String)>,
    /// The ranges of array formulas and data tables, which can only be replaced whole.
    pub(crate) arrays: Vec<CellRange>,
    count: usize,
    last_read_row: Option<u32>,
}

#[derive(Debug)]
pub(crate) struct Row {
    /// Without its children.
    pub(crate) element: Element,
    pub(crate) cells: BTreeMap<u32, Stored>,
}

#[derive(Debug)]
pub(crate) struct Stored {
    xml: Box<str>,
    pub(crate) style: u32,
    pub(crate) has_content: bool,
    pub(crate) has_formula: bool,
    /// It was set by the user, with any result that they gave.
    pub(crate) is_fresh: bool,
}

impl Row {
    pub(crate) fn new(row: u32) -> Self {
        Self { element: Element::new("row").with("r", row + 1), cells: BTreeMap::new() }
    }
}

impl Stored {
    /// The cell's XML. A formula loses its stored result, which the edits may have outdated and
    /// which LibreOffice would show as it is.
    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        if !self.has_formula || self.is_fresh {
            return out.extend(self.xml.as_bytes());
        }
        let (mut cell, mut xml) = (self.element(), String::new());
        cell.remove("v");
        cell.unset("t");
        cell.write(&mut xml);
        out.extend(xml.as_bytes());
    }

    pub(crate) fn element(&self) -> Element {
        // It was written from an element, so it parses.
        Element::parse(&self.xml).unwrap_or_default()
    }
}

impl Cells {
    /// Takes the next `<row>`. One with no `r` follows the one before, and so does a cell.
    pub(crate) fn read_row(&mut self, mut element: Element) -> Result<(), BoxError> {
        let row = match element.get("r") {
            Some(number) => parse_row(number.trim()),
            None => Some(self.last_read_row.map_or(0, |row| row + 1)).filter(|&row| row < MAX_ROWS),
        };
        let row = *self.last_read_row.insert(row.ok_or("a row is off the grid")?);
        let children = std::mem::take(&mut element.children);
        element.unset("spans");
        let element = element.with("r", row + 1);
        self.rows.entry(row).or_insert(Row { element, cells: BTreeMap::new() });
        let mut next = 0;
        for cell in children.into_iter().filter(|child| child.is("c")) {
            let column = cell
                .get("r")
                .map(|at| at.parse::<CellRange>())
                .transpose()?
                .map_or(next, |at| at.left);
            (next, self.count) = (column + 1, self.count + 1);
            if column >= MAX_COLUMNS {
                return Err(format!("a cell of row {} is off the grid", row + 1).into());
            } else if self.count > MAX_CELLS {
                return Err("it has more than the limit of 20,000,000 cells".into());
            }
            self.insert(CellRange::cell(row, column), cell);
        }
        Ok(())
    }

    pub(crate) fn insert(&mut self, at: CellRange, cell: Element) -> &mut Stored {
        let formula = cell.child("f");
        if let Some((formula, range)) =
            formula.and_then(|formula| Some((formula, formula.parsed("ref")?)))
        {
            match formula.get("si") {
                Some(index) => _ = self.shared.insert(index.into(), (at, formula.text().into())),
                None => self.arrays.push(range),
            }
        }
        let is_content =
            |child: &Element| child.is("f") || child.is("is") || !child.text().is_empty();
        let (has_formula, has_content) = (formula.is_some(), cell.children.iter().any(is_content));
        let (style, mut xml) = (cell.parsed("s").unwrap_or(0), String::new());
        cell.with("r", at).write(&mut xml);
        let row = self.rows.entry(at.top).or_insert_with(|| Row::new(at.top));
        let stored = Stored { xml: xml.into(), style, has_content, has_formula, is_fresh: false };
        row.cells.remove(&at.left);
        row.cells.entry(at.left).or_insert(stored)
    }

    pub(crate) fn get(&self, row: u32, column: u32) -> Option<&Stored> {
        self.rows.get(&row)?.cells.get(&column)
    }

    pub(crate) fn within(&self, range: CellRange) -> impl Iterator<Item = (CellRange, &Stored)> {
        self.rows.range(range.top..=range.bottom).flat_map(move |(&row, Row { cells, .. })| {
            cells
                .range(range.left..=range.right)
                .map(move |(&column, cell)| (CellRange::cell(row, column), cell))
        })
    }

    pub(crate) fn remove(&mut self, range: CellRange) {
        for (_, row) in self.rows.range_mut(range.top..=range.bottom) {
            row.cells.retain(|column, _| !(range.left..=range.right).contains(column));
        }
    }

    /// A cell's formula, spelt out even if it is shared.
    pub(crate) fn formula(&self, at: CellRange) -> Option<String> {
        let cell = self.get(at.top, at.left).filter(|cell| cell.has_formula)?.element();
        let formula = cell.child("f")?;
        let Some((first, text)) = formula.get("si").and_then(|index| self.shared.get(&*index))
        else {
            return Some(formula.text().into()).filter(|text: &String| !text.is_empty());
        };
        let (rows, columns) =
            (i64::from(at.top) - i64::from(first.top), i64::from(at.left) - i64::from(first.left));
        Some(Move::Copy { rows, columns }.formula(text, "").unwrap_or_else(|_| "#REF!".into()))
    }

    /// Prepares for the cells of `range` to go: the formulas that they share with others are
    /// spelt out in each. Says whether any of them has a formula.
    pub(crate) fn release(&mut self, range: CellRange) -> bool {
        self.arrays.retain(|array| !range.overlaps(*array));
        let going = self.shared.iter().filter(|(_, (first, _))| range.overlaps(*first));
        let going = Vec::from_iter(going.map(|(index, _)| index.clone()));
        if !going.is_empty() {
            let spelt_out = self
                .within(CellRange::WHOLE_SHEET)
                .filter(|(_, cell)| cell.has_formula)
                .filter_map(|(at, cell)| {
                    let mut cell = cell.element();
                    let formula = cell.child_mut("f").filter(|f| {
                        f.get("si").is_some_and(|index| going.contains(&index.into()))
                    })?;
                    *formula = Element::new("f").with_text(&self.formula(at)?);
                    Some((at, cell))
                });
            Vec::from_iter(spelt_out).into_iter().for_each(|(at, cell)| _ = self.insert(at, cell));
            self.shared.retain(|index, _| !going.contains(index));
        }
        self.within(range).any(|(_, cell)| cell.has_formula)
    }
}
