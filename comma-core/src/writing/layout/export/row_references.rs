//! Makes `[@Price]`, in the formula of a record, refer to the cell that has the record's price.

use crate::base::error::Result;
use crate::records::description::{ColumnNames, Description};
use crate::spreadsheet::formula::{Expression, Sheets, TablePart, Target, Token};
use crate::spreadsheet::reference::{Area, CellRange, Corner};
use crate::values::cell::Formula;
use crate::writing::layout::SheetWriter;
use crate::writing::layout::cells::formulas::{checked, refusal};

/// Refuses a mistake in the formulas that are known before the records.
///
/// It is for an export on sheets of its own, where no template's table has further columns.
pub(crate) fn check_formulas(description: &Description) -> Result<()> {
    for column in &description.columns {
        if let Some(Formula { expression, .. }) = &column.formula {
            check_formula(expression, &ColumnNames::of(description))
                .map_err(|why| column.blame(refusal(expression, why)))?;
        }
    }
    Ok(())
}

fn check_formula(text: &str, names: &ColumnNames) -> Result<(), String> {
    let (expression, _) = checked(text)?;
    for token in &expression.tokens {
        let Token::TablePart { table, brackets } = token else { continue };
        let part = TablePart::parse(brackets);
        if table.is_empty() && part.is_this_row() && !part.columns.is_empty() {
            names.ends(&part)?;
        }
    }
    Ok(())
}

/// Knows where the values of an export's open row stand.
pub(super) struct RowReferences {
    names: ColumnNames,
    /// The top left cell of the records, on each sheet.
    first: CellRange,
    is_table: bool,
    /// For each column, how many rows above the open row its value stands: `expand` writes a
    /// totalled value only on a record's first row. The list is empty if all are on the open row.
    pub(super) rows_up: Vec<u32>,
    /// The name of each sheet that is full, and how many rows it has from `first` on.
    full_sheets: Vec<(String, u32)>,
}

impl RowReferences {
    pub(super) fn new(description: &Description, body: CellRange) -> Self {
        Self {
            names: ColumnNames::of(description),
            first: CellRange::cell(body.top, body.left),
            is_table: description.sheet_options.is_table,
            rows_up: Vec::new(),
            full_sheets: Vec::new(),
        }
    }

    /// Takes note of a sheet whose records end above the row `end`, and go on on the next.
    pub(super) fn roll_over(&mut self, sheet: &str, end: u32) {
        self.full_sheets.push((sheet.to_owned(), end - self.first.top));
    }

    /// The formula for the export's `cell`, or the reason why there is none.
    pub(super) fn resolve(
        &self,
        formula: &Formula,
        cell: CellRange,
        writer: &(impl SheetWriter + ?Sized),
    ) -> Result<Formula, String> {
        // A template need not show every column.
        let Some(shown_at) = writer.shown_at(cell) else { return Ok(formula.clone()) };
        let table = writer.table_at(shown_at);
        let mut expression = Expression::parse(&formula.expression);
        for token in &mut expression.tokens {
            let Token::TablePart { table: name, brackets } = token else { continue };
            let part = TablePart::parse(brackets);
            let names_own_table = table.map_or(self.is_table, |table| table.answers_to(name));
            if !part.is_this_row()
                || part.columns.is_empty()
                || !(name.is_empty() || names_own_table)
            {
                continue;
            }
            let table_has = |header: &String| match table {
                Some(table) => table.column(header).is_ok(),
                None => self.is_table && !self.names.with_header(header).is_empty(),
            };
            // A table keeps the reference as it is typed, and so gives it to rows that are added.
            let is_in_table = part.columns.iter().all(table_has);
            match self.names.ends(&part) {
                Ok((first, last)) => {
                    if !is_in_table || (first..=last).any(|index| self.distance(index) > 0) {
                        *token = self.reference(first, last, cell.top, writer)?;
                    }
                }
                // A template's table may have other columns than the export.
                Err(_) if is_in_table => {}
                Err(why) => {
                    return Err(match table {
                        Some(table) if !self.is_table => {
                            format!("{why}; the table has {}", table.headers.join(", "))
                        }
                        _ => format!(
                            "{why}. For another export's column, turn on `table` there and name that table"
                        ),
                    });
                }
            }
        }
        Ok(Formula { expression: expression.to_string(), result: formula.result.clone() })
    }

    fn distance(&self, index: usize) -> u32 {
        self.rows_up.get(index).copied().unwrap_or(0)
    }

    /// A reference to the values that `row` has in the columns from `first` to `last`.
    fn reference(
        &self,
        first: usize,
        last: usize,
        row: u32,
        writer: &(impl SheetWriter + ?Sized),
    ) -> Result<Token, String> {
        const APART: &str = "the values of its range do not stand side by side; name each column";
        let distance = self.distance(first);
        let (sheet, row) = self.row_above(row, distance);
        let mut cells: Vec<CellRange> = Vec::new();
        for index in first..=last {
            let cell = writer.shown_at(CellRange::cell(row, self.first.left + index as u32));
            let cell =
                cell.ok_or("a column that it names has no cell of its own in the template")?;
            let is_beside =
                |before: &CellRange| before.top == cell.top && before.left + 1 == cell.left;
            if self.distance(index) != distance || !cells.last().is_none_or(is_beside) {
                return Err(APART.into());
            }
            cells.push(cell);
        }
        let corner = |cell: &CellRange| Corner::cell(cell.top, cell.left, false);
        let area = Area { first: corner(&cells[0]), last: cells[1..].last().map(corner) };
        let sheets = sheet.map(|name| Sheets::new(name, None));
        Ok(Token::Reference { sheets, target: Target::Area(area) })
    }

    /// The row of records that is so far above `row`, and its sheet if that is an earlier one.
    fn row_above(&self, row: u32, distance: u32) -> (Option<&str>, u32) {
        let mut sheet = None;
        let mut rows_above = row - self.first.top;
        for (name, rows) in self.full_sheets.iter().rev() {
            if rows_above >= distance {
                break;
            }
            sheet = Some(name.as_str());
            rows_above += rows;
        }
        (sheet, self.first.top + rows_above.saturating_sub(distance))
    }
}
