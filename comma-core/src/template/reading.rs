//! The methods of a template that read it.

use super::Template;
use crate::base::error::Result;
use crate::spreadsheet::format::CellFormat;
use crate::spreadsheet::formula::{Expression, Function, Token};
use crate::spreadsheet::reference::CellRange;
use crate::values::cell::{Cell, Formula};

/// # Reading
///
/// These see the edits so far.
impl Template {
    /// The names of the sheets, in order.
    pub fn sheets(&self) -> Vec<&str> {
        self.model.sheets.names()
    }

    /// The value of a cell.
    ///
    /// A whole number is an `Integer`; a number with a date or time format is that date or time,
    /// to the millisecond; `#N/A` and the like are an `Error`. A formula is its stored result, or
    /// `Empty` if an edit has outdated that.
    ///
    /// # Errors
    /// If the sheet or the place is unknown.
    pub fn get(&self, sheet: &str, place: &str) -> Result<Cell<'static>> {
        self.read(sheet, |model, index| model.value(index, model.find_cell(index, place)?))
    }

    /// The smallest range that holds all of a sheet's values and formulas, if it has any.
    ///
    /// # Errors
    /// If the sheet is unknown.
    pub fn used_range(&self, sheet: &str) -> Result<Option<CellRange>> {
        self.read(sheet, |model, index| model.sheet(index)?.used_range())
    }

    /// The values of a sheet from A1 on, as [`get`](Self::get) gives them. Each row ends with its
    /// last value.
    ///
    /// ```
    /// # use comma_core::{Cell, Columns, Template, prelude::*};
    /// # let file = [("Desk", 3)].to_xlsx(Columns::for_lists(["Item", "Count"]))?;
    /// let book = Template::from_bytes(file)?;
    /// assert_eq!(book.rows("Sheet1")?[1], [Cell::from("Desk"), Cell::Integer(3)]);
    /// assert_eq!(book.used_range("Sheet1")?, Some("A1:B2".parse()?));
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sheet is unknown, or its values and the empty cells between them are over 50,000,000.
    pub fn rows(&self, sheet: &str) -> Result<Vec<Vec<Cell<'static>>>> {
        self.read(sheet, |model, index| model.values(index))
    }

    /// A cell's formula, with its result if it has one. Functions have the names that people type.
    ///
    /// ```
    /// # use comma_core::{Columns, Formula, Template, prelude::*};
    /// # let form = [("Desk", 3)].to_xlsx(Columns::for_lists(["Item", "Count"]))?;
    /// let mut book = Template::from_bytes(form)?;
    /// book.set("Sheet1", "C2", Formula::new("=B2*2"))?;
    /// assert_eq!(book.formula("Sheet1", "C2")?.unwrap().expression(), "B2*2");
    /// assert_eq!(book.formula("Sheet1", "B2")?, None);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sheet or the place is unknown.
    pub fn formula(&self, sheet: &str, place: &str) -> Result<Option<Formula>> {
        self.read(sheet, |model, index| {
            let at = model.find_cell(index, place)?;
            let Some(text) = model.sheet(index)?.formula(at)? else { return Ok(None) };
            let formula = Formula::new(as_typed(&text));
            Ok(Some(match model.value(index, at)? {
                Cell::Empty => formula,
                result => formula.result(result),
            }))
        })
    }

    /// A cell's format, as far as a [`CellFormat`] can express it. Conditional formats are left
    /// out.
    ///
    /// ```
    /// # use comma_core::{Columns, Template, prelude::*};
    /// # let file = [("Desk",)].to_xlsx(Columns::for_lists(["Item"]))?;
    /// let mut book = Template::from_bytes(file)?;
    /// let header = book.format("Sheet1", "A1")?;
    /// assert_eq!(header.get_bold(), Some(true));
    /// book.set_with("Sheet1", "B1", "Count", header)?;
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sheet or the place is unknown.
    pub fn format(&self, sheet: &str, place: &str) -> Result<CellFormat> {
        self.read(sheet, |model, index| {
            let at = model.find_cell(index, place)?;
            let sheet = model.sheet(index)?;
            model.read_format(
                sheet.cell(at)?.map_or_else(|| sheet.own_format(at), |cell| cell.format),
            )
        })
    }
}

/// What only Excel 365 can store keeps its prefix, so that it can be written again.
fn as_typed(stored: &str) -> String {
    let mut expression = Expression::parse(stored);
    for token in &mut expression.tokens {
        if let Token::Function(name) = token
            && let Some(function) = Function::stored_as(name).filter(|known| known.can_be_typed())
        {
            *name = function.name.into();
        }
    }
    expression.to_string()
}
