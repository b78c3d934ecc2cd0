//! An Excel table in a template.

use crate::base::error::Result;
use crate::reading::value::escapes::decode;
use crate::spreadsheet::formula::Expression;
use crate::spreadsheet::reference::CellRange;
use crate::template::package::{Package, XmlElement, damaged};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SheetTable {
    pub(crate) part: String,
    pub(crate) name: String,
    /// With its header and totals rows.
    pub(crate) range: CellRange,
    pub(crate) has_header: bool,
    pub(crate) has_totals: bool,
    pub(crate) columns: Vec<TableColumn>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TableColumn {
    pub(crate) name: String,
    /// The formula that Excel gives the column's new rows, as it would stand in the first.
    pub(crate) formula: Option<String>,
    pub(crate) is_array: bool,
}

impl SheetTable {
    pub(crate) fn read(package: &Package, part: String) -> Result<Self> {
        let root = package.read(&part)?;
        let has_header = root.parsed("headerRowCount") != Some(0);
        let has_totals = root.flag("totalsRowCount");
        let least_rows = u32::from(has_header) + u32::from(has_totals);
        let range = root.parsed::<CellRange>("ref").filter(|range| range.height() >= least_rows);
        Ok(Self {
            name: decode(&root.get("displayName").unwrap_or_default()).into(),
            range: range.ok_or_else(|| damaged(&part, "the table has no valid range"))?,
            has_header,
            has_totals,
            columns: root.list("tableColumns").iter().map(TableColumn::read).collect(),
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

    /// A formula of the table, with the table's name added where it is implied: `[Price]` becomes
    /// `Sales[Price]`.
    pub(crate) fn qualify_references(&self, formula: &str) -> String {
        let old = Expression::parse(formula);
        let mut new = old.clone();
        new.name_table(&self.name);
        if new == old { formula.into() } else { new.to_string() }
    }

    /// The column that stands in this column of the sheet.
    pub(crate) fn column(&self, column: u32) -> Option<&TableColumn> {
        self.columns.get(column.checked_sub(self.range.left)? as usize)
    }
}

impl TableColumn {
    fn read(column: &XmlElement) -> Self {
        let formula = column.child("calculatedColumnFormula");
        Self {
            name: decode(&column.get("name").unwrap_or_default()).into(),
            formula: formula.map(|text| text.text().into()),
            is_array: formula.is_some_and(|text| text.flag("array")),
        }
    }
}
