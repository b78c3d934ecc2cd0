//! An Excel table in a template.

use super::archive::damaged;
use super::element::Element;
use super::package::Package;
use super::values::decode;
use crate::backend::spreadsheet::expression;
use crate::error::Result;
use crate::format::CellRange;

#[derive(Clone, Debug)]
pub(super) struct SheetTable {
    part: String,
    pub(super) name: String,
    /// With its header and totals rows.
    pub(super) range: CellRange,
    pub(super) has_header: bool,
    pub(super) has_totals: bool,
    /// For each column, the formula that Excel gives its new rows.
    pub(super) formulas: Vec<Option<String>>,
}

impl SheetTable {
    pub(super) fn read(package: &Package, part: String) -> Result<Self> {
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

    pub(super) fn first_data_row(&self) -> u32 {
        self.range.top + u32::from(self.has_header)
    }

    /// The row below the last of its data, which is the totals row if it has one.
    pub(super) fn data_end(&self) -> u32 {
        self.range.bottom + u32::from(!self.has_totals)
    }

    /// Its columns, from row `top` to row `bottom`.
    pub(super) fn rows(&self, top: u32, bottom: u32) -> CellRange {
        CellRange { top, bottom, ..self.range }
    }

    /// Makes `last_data_row` the last of its data and of its filter.
    pub(super) fn resize(&mut self, package: &mut Package, last_data_row: u32) -> Result<()> {
        let (old_end, root) = (self.data_end(), package.edit(&self.part)?);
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
            let moved = expression::following_totals(&formula.text(), old_end, last_data_row + 1);
            *formula = formula.clone().with_text(&moved);
        }
        Ok(())
    }
}
