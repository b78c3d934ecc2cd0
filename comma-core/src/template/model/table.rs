//! An Excel table in a template.

use std::ops::Range;

use super::cells::Cells;
use super::values::decode;
use crate::error::{Error, ErrorKind, Result};
use crate::formula::Move;
use crate::reference::CellRange;
use crate::template::package::Package;
use crate::template::package::archive::damaged;
use crate::template::package::element::Element;

#[derive(Clone, Debug)]
pub(crate) struct SheetTable {
    part: String,
    pub(crate) name: String,
    /// With its header and totals rows.
    pub(crate) range: CellRange,
    pub(crate) has_header: bool,
    pub(crate) has_totals: bool,
    /// For each column, the formula that Excel gives its new rows.
    formulas: Vec<Option<String>>,
}

/// A table's column that the export does not fill.
pub(crate) struct Companion {
    pub(crate) column: u32,
    /// The formula of the table's first row, which may differ, as that of a running balance does.
    pub(crate) first: Option<String>,
    /// The formula for the other rows, and the row that it is written for.
    pub(crate) formula: Option<(String, u32)>,
}

impl SheetTable {
    pub(crate) fn read(package: &Package, part: String) -> Result<Self> {
        let root = package.read(&part)?;
        let (has_header, has_totals) =
            (root.parsed("headerRowCount") != Some(0), root.flag("totalsRowCount"));
        let range = root.parsed::<CellRange>("ref");
        let range = range.filter(|range| {
            range.bottom - range.top + 1 >= u32::from(has_header) + u32::from(has_totals)
        });
        let formula =
            |column: &Element| Some(column.child("calculatedColumnFormula")?.text().into());
        Ok(Self {
            name: decode(&root.get("displayName").unwrap_or_default()),
            range: range.ok_or_else(|| damaged(&part, "the table has no valid range"))?,
            has_header,
            has_totals,
            formulas: root.list("tableColumns").iter().map(formula).collect(),
            part,
        })
    }

    pub(crate) fn first_data_row(&self) -> u32 {
        self.range.top + u32::from(self.has_header)
    }

    /// The row below the last of its data, which is the totals row if it has one.
    pub(crate) fn data_end(&self) -> u32 {
        self.range.bottom + u32::from(!self.has_totals)
    }

    /// Its columns, from row `top` to row `bottom`.
    pub(crate) fn rows(&self, top: u32, bottom: u32) -> CellRange {
        CellRange { top, bottom, ..self.range }
    }

    /// Its columns that are not among those `filled`.
    pub(crate) fn companions(&self, cells: &Cells, filled: &Range<u32>) -> Result<Vec<Companion>> {
        let (top, bottom) = (self.first_data_row(), self.data_end().saturating_sub(1));
        let companion = |(column, index): (u32, usize)| {
            if cells.arrays.iter().any(|array| array.contains(top, column)) {
                let why = format!(
                    "{} has an array formula, which cannot be copied to new rows",
                    CellRange::cell(top, column)
                );
                return Err(Error::new(
                    ErrorKind::Layout,
                    format!("fill the table {}", self.name),
                    why,
                ));
            }
            let typed =
                |row| cells.formula(CellRange::cell(row, column)).map(|formula| (formula, row));
            let declared =
                self.formulas.get(index).cloned().flatten().map(|formula| (formula, top));
            let formula = declared.or_else(|| typed(bottom)).or_else(|| typed(top));
            Ok(Companion { column, first: typed(top).map(|(formula, _)| formula), formula })
        };
        let columns = (self.range.left..=self.range.right).zip(0..);
        columns.filter(|(column, _)| !filled.contains(column)).map(companion).collect()
    }

    pub(crate) fn resized(&self, bottom: u32) -> Move<'static> {
        let area = self.rows(self.range.top, self.data_end().saturating_sub(1));
        Move::Resize { sheet: "", area, bottom, pushed: 1 }
    }

    /// Makes `last_data_row` the last of its data and of its filter.
    pub(crate) fn resize(&mut self, package: &mut Package, last_data_row: u32) -> Result<()> {
        let change = self.resized(last_data_row);
        let root = package.edit(&self.part)?;
        self.range.bottom = last_data_row + u32::from(self.has_totals);
        root.set("ref", self.range);
        // The new rows are neither sorted nor filtered, and the table is no longer empty.
        root.remove("sortState");
        root.unset("insertRow");
        if let Some(filter) = root.child_mut("autoFilter") {
            filter.set("ref", self.rows(self.range.top, last_data_row));
            filter.children.clear();
        }
        let columns =
            root.child_mut("tableColumns").into_iter().flat_map(|list| &mut list.children);
        for formula in columns.filter_map(|column| column.child_mut("totalsRowFormula")) {
            let moved = change.formula(&formula.text(), "")?;
            *formula = formula.clone().with_text(&moved);
        }
        Ok(())
    }
}
