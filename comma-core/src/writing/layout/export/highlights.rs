//! Puts the highlights of an export on the rows of its records.

use super::record_runs::record_runs;
use crate::base::error::{Error, ErrorKind, Result};
use crate::records::description::highlight::{Condition, Look};
use crate::records::description::{ColumnNames, Description, Highlight};
use crate::spreadsheet::formula::TablePart;
use crate::spreadsheet::reference::{Area, CellRange, Corner, MAX_ROWS};
use crate::writing::layout::Rule;
use crate::writing::layout::export::formula_columns::FormulaColumns;
use crate::writing::layout::settings::highlights::conditions::TestedCells;
use crate::writing::layout::settings::highlights::{MAX_AREAS, Test, refusal};

/// Where a cell of the export comes to stand, if it is shown at all.
type ShownAt<'s> = &'s dyn Fn(CellRange) -> Option<CellRange>;

/// The rules for the `records` of one sheet, but for the `subtotal_rows` among them.
pub(super) fn export_rules(
    description: &Description,
    records: CellRange,
    subtotal_rows: &[u32],
    shown_at: ShownAt<'_>,
) -> Result<Vec<Rule>> {
    if !description.has_highlights() {
        return Ok(Vec::new());
    }
    let record_cells = HighlightedCells::new(description, records, subtotal_rows, shown_at);
    let row_looks = record_cells.row_looks()?;
    let mut rules = Vec::new();
    let mut other_columns = Vec::new();
    for (index, column) in description.columns.iter().enumerate() {
        // A template need not show every column.
        let Some(cell) = record_cells.first_cells[index] else { continue };
        let mut looks = Vec::new();
        for highlight in column.highlights.iter().filter(|own| !own.is_for_whole_row) {
            looks.push(record_cells.look(highlight, index).map_err(|error| column.blame(error))?);
        }
        if looks.is_empty() {
            other_columns.push(cell.left);
            continue;
        }
        // Of the rules on a cell, LibreOffice combines only those that have the same areas.
        looks.extend_from_slice(&row_looks);
        rules.extend(record_cells.rules(&[cell.left], looks)?);
    }
    other_columns.sort_unstable();
    rules.extend(record_cells.rules(&other_columns, row_looks)?);
    Ok(rules)
}

/// Where the records of one sheet stand.
struct HighlightedCells<'s> {
    description: &'s Description,
    names: ColumnNames,
    /// The first record's cell in each of the export's columns.
    first_cells: Vec<Option<CellRange>>,
    /// The first and the last row of each run of records.
    runs: Vec<(u32, u32)>,
}

impl<'s> HighlightedCells<'s> {
    fn new(
        description: &'s Description,
        records: CellRange,
        subtotal_rows: &[u32],
        shown_at: ShownAt<'_>,
    ) -> Self {
        let columns = (records.left..).take(description.columns.len());
        let first_cells =
            Vec::from_iter(columns.map(|at| shown_at(CellRange::cell(records.top, at))));
        let mut runs = Vec::new();
        if let Some(first) = first_cells.iter().flatten().next() {
            let shown_row = |row: u32| (first.top + (row - records.top)).min(MAX_ROWS - 1);
            for (top, bottom) in record_runs(records.top, records.bottom, subtotal_rows) {
                runs.push((shown_row(top), shown_row(bottom)));
            }
        }
        Self { description, names: ColumnNames::of(description), first_cells, runs }
    }

    fn row_looks(&self) -> Result<Vec<Look<Test>>> {
        let Description { columns, sheet_options, .. } = self.description;
        let mut looks = Vec::new();
        for (index, column) in columns.iter().enumerate() {
            for highlight in column.highlights.iter().filter(|own| own.is_for_whole_row) {
                let seeks_duplicates =
                    matches!(highlight.look, Look::When(Condition::Duplicates, _));
                if seeks_duplicates && sheet_options.has_subtotals && column.total.is_some() {
                    let why = "it would take subtotals for duplicates; leave `whole_row` out";
                    return Err(column.blame(refusal(why)));
                }
                looks.push(self.look(highlight, index).map_err(|error| column.blame(error))?);
            }
        }
        // A row highlight is a formula and tests no column of its own, so any shown column will do.
        if let Some(index) = self.first_cells.iter().position(Option::is_some) {
            for highlight in &sheet_options.row_highlights {
                looks.push(self.look(highlight, index)?);
            }
        }
        Ok(looks)
    }

    /// The look of a highlight that tests the export's column `index`.
    fn look(&self, highlight: &Highlight, index: usize) -> Result<Look<Test>> {
        let first = self.first_cell(index).map_err(refusal)?;
        let tests_column = !matches!(highlight.look, Look::When(Condition::Formula(_), _));
        if highlight.is_for_whole_row && tests_column {
            self.check_is_on_each_row(index).map_err(refusal)?;
        }
        let bottom = self.runs.last().map_or(first.top, |&(_, bottom)| bottom);
        let subject = TestedCells { cell: on_each_row(first), all: CellRange { bottom, ..first } };
        highlight.look_for(&subject, &|part| self.find_cells(part))
    }

    /// Refuses to test a column that is empty on some rows of a record. Beside an expanded list, a
    /// totalled value is written only on the first row, so that it counts once.
    fn check_is_on_each_row(&self, index: usize) -> Result<(), String> {
        let columns = &self.description.columns;
        if columns[index].total.is_none() {
            return Ok(());
        }
        // A formula has a value on each row on which a column that it reads has one.
        let formula_columns = FormulaColumns::new(self.description);
        let sources = formula_columns.columns_read(index, TablePart::is_this_row);
        if formula_columns.change_on_each_row(sources.into_iter().chain([index])) {
            return Ok(());
        }
        Err(format!(
            "beside `expand`, the total of {:?} leaves its value on the first row only; `add` a \
             copy with no total, which may be hidden, and test that",
            columns[index].header
        ))
    }

    fn first_cell(&self, index: usize) -> Result<CellRange, &'static str> {
        self.first_cells[index]
            .ok_or("a column that it names has no cell of its own in the template")
    }

    fn find_cells(&self, part: &TablePart) -> Result<Area, String> {
        let (first, last) = self.names.ends(part)?;
        let start = self.first_cell(first)?;
        for (index, column) in (first..=last).zip(start.left..) {
            self.check_is_on_each_row(index)?;
            if self.first_cell(index)?.left != column {
                return Err("the columns of its range do not stand side by side; name each".into());
            }
        }
        let end = on_each_row(self.first_cell(last)?);
        Ok(Area { first: on_each_row(start), last: (first < last).then_some(end) })
    }

    /// A rule for each look, on the records' cells in these sorted columns of the sheet.
    fn rules(&self, columns: &[u32], looks: Vec<Look<Test>>) -> Result<Vec<Rule>> {
        if columns.is_empty() || looks.is_empty() {
            return Ok(Vec::new());
        }
        let mut areas = Vec::new();
        for &(top, bottom) in &self.runs {
            for strip in columns.chunk_by(|left, right| left + 1 == *right) {
                areas.push(CellRange {
                    top,
                    left: strip[0],
                    bottom,
                    right: strip[strip.len() - 1],
                });
            }
            if areas.len() > MAX_AREAS {
                let why = "the subtotals cut it into over 8,192 areas; lower `max_rows`";
                return Err(Error::new(ErrorKind::Limit, "use the highlight", why));
            }
        }
        Ok(looks.into_iter().map(|look| Rule::on_areas(areas.clone(), look)).collect())
    }
}

/// A reference such as `$B2`, which keeps its column and goes along with the rows.
fn on_each_row(cell: CellRange) -> Corner {
    let row = Corner::cell(cell.top, cell.left, false).row;
    Corner { row, ..Corner::cell(cell.top, cell.left, true) }
}
