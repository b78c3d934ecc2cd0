//! Repeats the formats and formulas of model rows on new rows.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::landing::ModelRows;
use super::list::{Copying, pin_references};
use crate::base::error::{Error, ErrorKind, Result};
use crate::spreadsheet::formula::{Expression, Move, Origin, RowPattern, Target, Token};
use crate::spreadsheet::reference::CellRange;
use crate::template::model::{CellXml, FillWriter, List, SheetTable, WorkbookModel, Worksheet};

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
pub(crate) enum RepeatedContent {
    None,
    Formulas,
    All,
}

impl RepeatedRow {
    /// Only the columns that are the record's own give their content.
    pub(super) fn of(
        sheet: &Worksheet,
        index: u32,
        content: RepeatedContent,
        is_own: &dyn Fn(u32) -> bool,
    ) -> Result<Self> {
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
            let is_wanted = content == RepeatedContent::All
                || (content == RepeatedContent::Formulas && cell.has_formula);
            // The cells of an earlier fill are a record's, not the template's.
            if is_wanted && is_own(*column) && !sheet.is_filled(at)? {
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

    pub(super) fn formula_columns(&self) -> impl Iterator<Item = u32> {
        self.cells.iter().filter(|cell| cell.formula.is_some()).map(|cell| cell.column)
    }
}

impl RepeatedCell {
    fn blank(column: u32, format: u32) -> Self {
        Self { column, xml: CellXml::blank(format), formula: None }
    }

    fn of(sheet: &Worksheet, at: CellRange, cell: &CellXml<'_>) -> Result<Self> {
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
}

/// The rows of a record, with their formulas as the copies must have them.
pub(super) fn rows_to_repeat(
    book: &mut WorkbookModel,
    copying: &Copying<'_>,
    content: RepeatedContent,
    is_own: &dyn Fn(u32) -> bool,
) -> Result<Vec<RepeatedRow>> {
    let mut rows = Vec::new();
    for index in (copying.top..).take(copying.list.record_rows as usize) {
        let mut row = RepeatedRow::of(book.sheet(copying.index)?, index, content, is_own)?;
        for cell in row.cells.iter_mut().filter(|_| copying.count > 1) {
            pin_cell_references(book, copying, cell)?;
        }
        rows.push(row);
    }
    Ok(rows)
}

fn pin_cell_references(
    book: &mut WorkbookModel,
    copying: &Copying<'_>,
    cell: &mut RepeatedCell,
) -> Result<()> {
    if let Some(formula) = &mut cell.formula {
        let at = CellRange::cell(formula.row, cell.column);
        formula.expression = pin_references(book, copying, at, formula.expression.clone())?;
        if copying.list.record_rows > 1 {
            read_own_cell_before(book, copying, at, formula)?;
        }
    }
    Ok(())
}

/// In a record of several rows, the row before a running balance or number may be blank from the
/// second record on. The copies then read the formula's own cell of the record before.
fn read_own_cell_before(
    book: &WorkbookModel,
    copying: &Copying<'_>,
    at: CellRange,
    formula: &mut RepeatedFormula,
) -> Result<()> {
    let rows = copying.list.record_rows;
    let last = CellRange::cell(copying.top + rows - 1, at.left);
    if book.sheet(copying.index)?.cell(last)?.is_some_and(|cell| !cell.is_blank()) {
        return Ok(());
    }
    formula.expression.follow(Move::Copy { rows: rows.into(), columns: 0 }, Origin::on(""))?;
    formula.row += rows;
    for token in &mut formula.expression.tokens {
        if let Token::Reference { sheets: None, target: Target::Area(area) } = token
            && area.cells() == last
            && let Some(row) = area.first.row.as_mut().filter(|row| !row.is_fixed)
        {
            row.index = at.top;
        }
    }
    Ok(())
}

/// Gives each of `rows` the cells of its row of the model.
pub(super) fn repeat_rows(
    book: &mut WorkbookModel,
    index: usize,
    repeated: &[RepeatedRow],
    model: ModelRows,
    rows: RangeInclusive<u32>,
) -> Result<()> {
    if repeated.iter().all(|row| row.cells.is_empty() && row.attributes.is_empty()) {
        return Ok(());
    }
    let pattern = |cell: &RepeatedCell| {
        cell.formula.as_ref().map(|formula| RowPattern::new(&formula.expression, formula.row))
    };
    let patterns =
        Vec::from_iter(repeated.iter().map(|row| Vec::from_iter(row.cells.iter().map(pattern))));
    let mut writer = FillWriter::new(&book.spool);
    let mut copy = CellXml::blank(0);
    // Records with no formulas are all alike, so one is stored for them all.
    let has_formulas = patterns.iter().flatten().any(Option::is_some);
    for row in rows.clone().take(if has_formulas { usize::MAX } else { repeated.len() }) {
        let within = (model.row_for(row).unwrap_or(model.top) - model.top) as usize;
        writer.begin_row(repeated[within].attributes.as_bytes());
        for (cell, pattern) in repeated[within].cells.iter().zip(&patterns[within]) {
            let (Some(formula), Some(pattern)) = (&cell.formula, pattern) else {
                writer.cell(cell.column, &cell.xml);
                continue;
            };
            let array = formula.is_array.then(|| CellRange::cell(row, cell.column));
            copy.set_formula(cell.xml.format, array, |xml| pattern.push_escaped(row, xml))?;
            writer.cell(cell.column, &copy);
        }
        writer.end_row()?;
    }
    let Some(mut fill) = writer.finish(*rows.start(), model.top, book.history.current())? else {
        return Ok(());
    };
    fill.range.bottom = *rows.end();
    book.mark_edited(index, fill.range)?;
    book.push_fill(index, fill, |sheet| &mut sheet.repeats)
}

/// A new row of a table that will end on `bottom`, in the columns that the export does not fill.
///
/// A column gets the formula that the table declares, or else that of its last or first row.
pub(super) fn table_row(
    book: &mut WorkbookModel,
    index: usize,
    table: &SheetTable,
    filled: &[u32],
    bottom: u32,
) -> Result<RepeatedRow> {
    let old = List::of_table(table);
    let list = List { bottom, ..old.clone() };
    let mut cells = book.sheet(index)?.declared_table_row(table, table.first_data_row());
    cells.retain(|cell| !filled.contains(&cell.column));
    for cell in &mut cells {
        let sheet = book.sheet(index)?;
        for at in [old.bottom, table.first_data_row()].map(|row| CellRange::cell(row, cell.column))
        {
            if let Some(typed) =
                sheet.cell(at)?.filter(|typed| typed.has_formula && cell.formula.is_none())
            {
                cell.formula = RepeatedCell::of(sheet, at, &typed)?.formula;
            }
        }
        let Some(top) = cell.formula.as_ref().map(|formula| formula.row) else { continue };
        let twin_row = [top.saturating_sub(1), top + 1]
            .into_iter()
            .find(|&row| row != top && old.cells().has_row(row));
        let count = (bottom + 1).saturating_sub(top);
        let copying =
            Copying { index, list: &list, top, count, in_line: BTreeSet::new(), twin_row };
        pin_cell_references(book, &copying, cell)?;
    }
    Ok(RepeatedRow { cells, ..RepeatedRow::default() })
}

impl Worksheet {
    /// Repeats the merges within a record down some rows, wherever those have none of their own.
    pub(super) fn repeat_merges(
        &mut self,
        record: CellRange,
        rows: RangeInclusive<u32>,
    ) -> Result<()> {
        let merges = &mut self.merges;
        for merge in
            Vec::from_iter(merges.overlapping(record).filter(|&merge| record.encloses(merge)))
        {
            let below = CellRange { top: *rows.start(), bottom: *rows.end(), ..merge };
            let is_free = merges.overlapping(below).next().is_none();
            for top in rows.clone().step_by(record.height() as usize) {
                let copy = merge.offset(i64::from(top) - i64::from(record.top), 0)?;
                if is_free || merges.overlapping(copy).next().is_none() {
                    merges.push(copy);
                }
            }
        }
        Ok(())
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
                let expression = Expression::parse(&table.qualify_references(text));
                let row = table.first_data_row();
                cell.formula =
                    Some(RepeatedFormula { expression, row, is_array: declared.is_array });
            }
            cell
        };
        (table.range.left..=table.range.right).map(cell).collect()
    }
}
