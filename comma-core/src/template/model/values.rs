//! Reads the typed value of a `<c>` element.

use std::io::Read;

use super::{CellXml, WorkbookModel};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text::charset::Charset;
use crate::reading::value::{Calendar, NumberFormat};
use crate::reading::xlsx::CellElement;
use crate::reading::xml::XmlReader;
use crate::reading::{Limits, Row};
use crate::spreadsheet::reference::CellRange;
use crate::template::package::damaged;
use crate::values::cell::{Cell, DateTime};

const MAX_VALUES: usize = 50_000_000;

impl WorkbookModel {
    /// The value of a cell. A formula gives its stored result, unless that is outdated.
    pub(crate) fn value(&self, sheet: usize, at: CellRange) -> Result<Cell<'static>> {
        match self.sheet(sheet)?.cell(at)? {
            Some(cell) => self.value_of(sheet, at, &cell),
            None => Ok(Cell::Empty),
        }
    }

    /// The values of a sheet from A1 on, without the empty cells that end a row or the sheet.
    pub(crate) fn values(&self, sheet: usize) -> Result<Vec<Vec<Cell<'static>>>> {
        // Finding all outdated results at once is quicker than tracing each.
        self.outdated()?;
        let mut values = Vec::new();
        let mut count = 0;
        let mut rows = self.sheet(sheet)?.rows_from(0);
        while let Some(row) = rows.next_row()? {
            let mut cells = Vec::new();
            for (column, cell) in &row.cells {
                let value = self.value_of(sheet, CellRange::cell(row.index, *column), cell)?;
                if value != Cell::Empty {
                    cells.resize(*column as usize, Cell::Empty);
                    cells.push(value);
                }
            }
            count += cells.len();
            if count > MAX_VALUES {
                let why = "with the empty cells between them, they are over 50,000,000";
                return Err(Error::new(ErrorKind::Limit, "read the sheet's values", why));
            }
            if !cells.is_empty() {
                values.resize(row.index as usize, Vec::new());
                values.push(cells);
            }
        }
        Ok(values)
    }

    fn value_of(&self, sheet: usize, at: CellRange, cell: &CellXml<'_>) -> Result<Cell<'static>> {
        if cell.is_blank() || self.is_outdated(sheet, at, cell.has_formula)? {
            return Ok(Cell::Empty);
        }
        self.read_value(cell).ok_or_else(|| {
            damaged(
                &self.sheets[sheet].part,
                format!("the value of {at} is not of its stated type"),
            )
        })
    }

    /// A cell that is damaged gives `None`.
    pub(crate) fn read_value(&self, cell: &CellXml<'_>) -> Option<Cell<'static>> {
        let element = b"<c".chain(&*cell.rest);
        let mut xml = XmlReader::new(element, Charset::Utf8, Limits::NONE).ok()?;
        let mut stored = CellElement::start(&xml).ok()?;
        stored.read_content(&mut xml).ok()?;
        let code = self.styles.number_format(cell.format);
        let format = code.map_or(NumberFormat::PLAIN, |code| NumberFormat::parse(&code));
        let calendar = Calendar { system: self.date_system, is_exact: true };
        let mut row = Row::default();
        stored.decode(&self.strings.texts, &format, calendar, &mut row, 0);
        Some(match row.get(0).to_rounded_cell()? {
            // A cell has no zone, and some writers add a Z all the same.
            Cell::DateTime(value) if value.offset == Some(0) => {
                Cell::DateTime(DateTime { offset: None, ..value })
            }
            value => value,
        })
    }
}
