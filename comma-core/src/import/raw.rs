//! A file's rows as they stand, with no struct.

use std::fmt;

use super::problem::{self, Problem};
use super::settings::ImportSettings;
use super::{Import, ProblemKind, search};
use crate::base::error::{Error, ErrorKind, Result};
use crate::reading::{Row, RowReader, Value};
use crate::values::cell::{Cell, Formula};
use crate::writing::backend::csv::unguarded;

/// # With no struct
impl Import {
    /// The rows of one sheet as they stand, with titles, headers and totals. Blank rows are left out.
    ///
    /// It reads the sheet that [`sheet`](Self::sheet) names, or else the first that is visible. All cells
    /// of CSV are text, and its delimiter is the one that gives most rows the same number of fields.
    ///
    /// ```
    /// use comma_core::{Cell, Import};
    ///
    /// let mut rows = Import::from_bytes("Titel;Seiten\n\nEmma;474\n")?.rows()?;
    /// assert_eq!(rows.next().unwrap()?.cells(), [Cell::from("Titel"), Cell::from("Seiten")]);
    /// assert_eq!(rows.next().unwrap()?.number(), 3);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be read, or lacks the sheet.
    #[doc(alias = "preview")]
    pub fn rows(self) -> Result<ImportedRows> {
        let reader = search::without_headers(self.reader()?, &self.settings)?;
        Ok(ImportedRows { reader, row: Row::default(), settings: self.settings, has_ended: false })
    }

    /// The names of the sheets in their order, hidden ones too. CSV has one, whose name is empty.
    ///
    /// # Errors
    /// If the file cannot be read.
    #[doc(alias = "sheet_names")]
    pub fn sheets(&self) -> Result<Vec<String>> {
        let mut reader = self.reader()?;
        let mut names = Vec::new();
        while let Some(sheet) = search::sheet_at(&mut reader, names.len())? {
            names.push(sheet.name);
        }
        Ok(names)
    }
}

/// The rows that [`Import::rows`] gives, each read when it is asked for.
///
/// A row with a damaged cell gives an error, and the next row follows. An error of the file itself is
/// the last item.
#[must_use]
pub struct ImportedRows {
    reader: RowReader,
    row: Row,
    settings: ImportSettings,
    has_ended: bool,
}

/// One row of a file. See [`Import::rows`] for an example.
#[derive(Clone, Debug, PartialEq)]
pub struct ImportedRow {
    number: u32,
    cells: Vec<Cell<'static>>,
}

impl ImportedRow {
    /// The number that a spreadsheet program shows for the row, from 1.
    pub fn number(&self) -> u32 {
        self.number
    }

    /// The cells from column A on. Rows may differ in length.
    ///
    /// A formula gives its stored result, or a [`Cell::Formula`] if it has none. A number that the sheet
    /// shows with leading zeros is text. The cells that a merge covers are empty.
    pub fn cells(&self) -> &[Cell<'static>] {
        &self.cells
    }

    /// The same cells, to keep.
    pub fn into_cells(self) -> Vec<Cell<'static>> {
        self.cells
    }
}

impl ImportedRows {
    /// The name of the sheet. It is empty for CSV.
    pub fn sheet(&self) -> &str {
        self.reader.name()
    }

    /// Goes to the next row that is not blank, and says whether there is one.
    fn advance(&mut self) -> Result<bool> {
        while self.reader.next_row(&mut self.row)? {
            if self.row.number >= self.settings.first_row && !self.row.values().all(Value::is_blank)
            {
                return Ok(true);
            }
        }
        self.reader.finish().map(|()| false)
    }

    fn cell(&self, column: usize) -> Result<Cell<'static>> {
        match self.row.get(column) {
            Value::Padded(_, shown) => Ok(shown.to_owned().into()),
            Value::NoResult => {
                let formula = self.row.formulas.iter().find(|formula| formula.column == column);
                let text =
                    formula.map(|formula| formula.expression_at(self.row.number).to_string());
                Ok(Cell::Formula(std::borrow::Cow::Owned(Formula::new(text.unwrap_or_default()))))
            }
            value => {
                let is_guarded = self.reader.is_text() && self.settings.is_guarded();
                plain_cell(value, is_guarded)
                    .map(Cell::into_owned)
                    .ok_or_else(|| self.damage(column))
            }
        }
    }

    fn damage(&self, column: usize) -> Error {
        let problem = Problem::new(
            ProblemKind::BrokenCell,
            "a cell is damaged in the file; type its value again",
        );
        let problem = problem.at(self.sheet(), self.row.number).in_column("", Some(column));
        problem::error(ErrorKind::Problems, vec![problem])
    }
}

/// The cell of a value that is not damaged. Text is as it was before the formula guard.
pub(super) fn plain_cell(value: Value<&str>, is_guarded: bool) -> Option<Cell<'_>> {
    match value.text() {
        Some(text) if is_guarded => Value::Text(unguarded(text)).to_cell(),
        _ => value.to_cell(),
    }
}

impl Iterator for ImportedRows {
    type Item = Result<ImportedRow>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        match self.advance() {
            Ok(true) => {
                let cells =
                    (0..self.row.width()).map(|column| self.cell(column)).collect::<Result<_>>();
                Some(cells.map(|cells| ImportedRow { number: self.row.number, cells }))
            }
            end => {
                self.has_ended = true;
                end.err().map(|error| Err(problem::located(error, self.sheet(), self.row.number)))
            }
        }
    }
}

impl std::iter::FusedIterator for ImportedRows {}

impl fmt::Debug for ImportedRows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("ImportedRows");
        fields.field("sheet", &self.sheet()).field("row", &self.row.number).finish_non_exhaustive()
    }
}
