//! Repeats the formats and formulas of model rows on the rows of an export.

use std::ops::RangeInclusive;

use super::landing::ModelRows;
use crate::error::{Error, ErrorKind, Result};
use crate::formula::{Expression, Move};
use crate::reference::CellRange;
use crate::template::model::{CellXml, Fill, FillWriter, SheetTable, Spool, Worksheet};

/// What each row that has one model row gets.
#[derive(Default)]
pub(super) struct RepeatedRow {
    pub(super) attributes: String,
    pub(super) cells: Vec<RepeatedCell>,
}

pub(super) struct RepeatedCell {
    pub(super) column: u32,
    pub(super) xml: CellXml<'static>,
    /// A formula to copy in place of the content of `xml`, and the row that it is written for.
    pub(super) formula: Option<(Expression, u32)>,
}

impl RepeatedCell {
    fn on_row(&self, row: u32) -> Result<CellXml<'_>> {
        let Some((formula, written_for)) = &self.formula else { return Ok(self.xml.borrowed()) };
        let mut copy = formula.clone();
        copy.follow(Move::Copy { rows: i64::from(row) - i64::from(*written_for), columns: 0 }, "")?;
        Ok(CellXml::formula(self.xml.format, &copy.to_string()))
    }
}

/// The cells of `rows`, each of which repeats its row of the model.
pub(super) fn repeat(
    repeated: &[RepeatedRow],
    model: ModelRows,
    rows: RangeInclusive<u32>,
    spool: &Spool,
) -> Result<Option<Fill>> {
    let mut writer = FillWriter::new(spool);
    for row in rows.clone() {
        let repeated = &repeated[(model.row_for(row).unwrap_or(model.top) - model.top) as usize];
        writer.begin_row(repeated.attributes.as_bytes());
        for cell in &repeated.cells {
            writer.cell(cell.column, &cell.on_row(row)?);
        }
        writer.end_row()?;
    }
    writer.finish(*rows.start(), model.top)
}

impl Worksheet {
    /// A new row of a table, in the columns that the export does not fill.
    pub(super) fn table_row(&self, table: &SheetTable, filled: &[u32]) -> Result<RepeatedRow> {
        let mut row = RepeatedRow::default();
        for column in table.range.left..=table.range.right {
            if filled.contains(&column) {
                continue;
            }
            let first = CellRange::cell(table.first_data_row(), column);
            if self.cells.arrays.iter().any(|array| array.overlaps(first)) {
                let what = format!("fill the table {}", table.name);
                let why =
                    format!("{first} has an array formula, which cannot be copied to new rows");
                return Err(Error::new(ErrorKind::Layout, what, why));
            }
            let formula = self.column_formula(table, column)?;
            row.cells.push(RepeatedCell {
                column,
                xml: CellXml::blank(self.own_format(first)),
                formula: formula.map(|(text, row)| (Expression::parse(&text), row)),
            });
        }
        Ok(row)
    }

    /// The formula that the table declares for a column, or else that of its last or first row.
    /// It comes with the row that it is written for.
    fn column_formula(&self, table: &SheetTable, column: u32) -> Result<Option<(String, u32)>> {
        let top = table.first_data_row();
        if let Some(declared) = table.column(column).and_then(|column| column.formula.clone()) {
            return Ok(Some((declared, top)));
        }
        for row in [table.data_end().saturating_sub(1), top] {
            if let Some(typed) = self.formula(CellRange::cell(row, column))? {
                return Ok(Some((typed, row)));
            }
        }
        Ok(None)
    }
}
