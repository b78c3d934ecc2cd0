//! Repeats the formats and formulas of model rows on new rows.

use std::ops::RangeInclusive;

use super::landing::ModelRows;
use crate::error::{Error, ErrorKind, Result};
use crate::formula::{Expression, Move, Origin};
use crate::reference::CellRange;
use crate::template::model::{CellXml, Fill, FillWriter, SheetTable, WorkbookModel, Worksheet};

/// What each copy of one model row gets.
#[derive(Default)]
pub(super) struct RepeatedRow {
    attributes: String,
    pub(super) cells: Vec<RepeatedCell>,
}

pub(super) struct RepeatedCell {
    pub(super) column: u32,
    xml: CellXml<'static>,
    /// It takes the place of the content of `xml`.
    formula: Option<RepeatedFormula>,
}

struct RepeatedFormula {
    expression: Expression,
    /// The row that it is written for.
    row: u32,
    is_array: bool,
}

/// Which cells of a model row are repeated with their content. The others give their formats.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    None,
    Formulas,
    All,
}

impl RepeatedRow {
    pub(super) fn of(sheet: &Worksheet, index: u32, content: Content) -> Result<Self> {
        let mut repeated = Self::default();
        let mut rows = sheet.rows_from(index);
        let Some(row) = rows.next_row()?.filter(|row| row.index == index) else {
            return Ok(repeated);
        };
        let mut tag = row.tag();
        tag.unset("hidden");
        tag.unset("collapsed");
        tag.write_attributes(&mut repeated.attributes);
        for (column, cell) in &row.cells {
            let at = CellRange::cell(index, *column);
            let is_wanted =
                content == Content::All || (content == Content::Formulas && cell.has_formula);
            // The cells of an earlier fill are a record's, not the template's.
            if is_wanted && !sheet.is_filled(at)? {
                repeated.cells.push(RepeatedCell::of(sheet, at, cell)?);
            } else if cell.format != 0 {
                repeated.cells.push(RepeatedCell::blank(*column, cell.format));
            }
        }
        Ok(repeated)
    }

    /// Makes it a part of a row, which leaves the row's own height and format alone.
    pub(super) fn keep_columns(&mut self, is_kept: impl Fn(u32) -> bool) {
        self.attributes.clear();
        self.cells.retain(|cell| is_kept(cell.column));
    }
}

impl RepeatedCell {
    fn blank(column: u32, format: u32) -> Self {
        Self { column, xml: CellXml::blank(format), formula: None }
    }

    pub(super) fn of(sheet: &Worksheet, at: CellRange, cell: &CellXml<'_>) -> Result<Self> {
        let mut repeated = Self { column: at.left, xml: cell.clone().into_owned(), formula: None };
        if let Some(array) =
            sheet.cells.arrays.iter().find(|array| array.overlaps(at) && **array != at)
        {
            let why = format!("it is a part of the array formula {array}, which cannot be copied");
            return Err(Error::new(ErrorKind::Layout, format!("repeat {at}"), why));
        }
        if let Some(text) = sheet.formula(at)? {
            let mut expression = Expression::parse(&text);
            if let Some(table) = sheet.tables.iter().find(|table| table.range.overlaps(at)) {
                expression.name_table(&table.name);
            }
            repeated.formula =
                Some(RepeatedFormula { expression, row: at.top, is_array: cell.is_array() });
        }
        Ok(repeated)
    }

    fn on_row(&self, row: u32) -> Result<CellXml<'_>> {
        let Some(formula) = &self.formula else { return Ok(self.xml.borrowed()) };
        let mut copy = formula.expression.clone();
        let rows = i64::from(row) - i64::from(formula.row);
        copy.follow(Move::Copy { rows, columns: 0 }, Origin::on(""))?;
        let array = formula.is_array.then(|| CellRange::cell(row, self.column));
        Ok(CellXml::formula(self.xml.format, &copy.to_string(), array))
    }
}

/// The cells of `rows`, each of which repeats its row of the model.
pub(super) fn repeat(
    repeated: &[RepeatedRow],
    model: ModelRows,
    rows: RangeInclusive<u32>,
    workbook: &WorkbookModel,
) -> Result<Option<Fill>> {
    let mut writer = FillWriter::new(&workbook.spool);
    for row in rows.clone() {
        let repeated = &repeated[(model.row_for(row).unwrap_or(model.top) - model.top) as usize];
        writer.begin_row(repeated.attributes.as_bytes());
        for cell in &repeated.cells {
            writer.cell(cell.column, &cell.on_row(row)?);
        }
        writer.end_row()?;
    }
    writer.finish(*rows.start(), model.top, workbook.edits)
}

impl WorkbookModel {
    pub(super) fn add_repeats(&mut self, index: usize, repeated: Option<Fill>) -> Result<()> {
        if let Some(repeated) = repeated {
            self.mark_edited(index, repeated.range)?;
            self.push_fill(index, repeated, |sheet| &mut sheet.repeats)?;
        }
        Ok(())
    }
}

impl Worksheet {
    /// A new row of a table, in the columns that the export does not fill.
    ///
    /// A column gets the formula that the table declares, or else that of its last or first row.
    pub(super) fn table_row(&self, table: &SheetTable, filled: &[u32]) -> Result<RepeatedRow> {
        let top = table.first_data_row();
        let mut row =
            RepeatedRow { cells: self.declared_table_row(table, top), ..RepeatedRow::default() };
        row.cells.retain(|cell| !filled.contains(&cell.column));
        for cell in row.cells.iter_mut().filter(|cell| cell.formula.is_none()) {
            for typed_row in [top, table.data_end().saturating_sub(1)] {
                let at = CellRange::cell(typed_row, cell.column);
                if let Some(typed) = self.cell(at)?.filter(|typed| typed.has_formula) {
                    cell.formula = RepeatedCell::of(self, at, &typed)?.formula;
                }
            }
        }
        Ok(row)
    }

    /// The cells of a table's new row: the formats of `model_row`, and the declared formulas.
    pub(super) fn declared_table_row(
        &self,
        table: &SheetTable,
        model_row: u32,
    ) -> Vec<RepeatedCell> {
        let cell = |column: u32| {
            let mut cell =
                RepeatedCell::blank(column, self.own_format(CellRange::cell(model_row, column)));
            if let Some(declared) = table.column(column)
                && let Some(text) = &declared.formula
            {
                let expression = Expression::parse(&table.named_in(text));
                let row = table.first_data_row();
                cell.formula =
                    Some(RepeatedFormula { expression, row, is_array: declared.is_array });
            }
            cell
        };
        (table.range.left..=table.range.right).map(cell).collect()
    }
}
