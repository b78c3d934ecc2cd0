//! The texts that an export asks a sheet to show for true, false and no value.

use crate::cell::Cell;
use crate::description::{Column, Description, Total};
use crate::error::{Error, Result};

/// The cells that stand in for the bools and the empty cells of one column.
pub(super) struct SheetTexts {
    if_true: Option<Cell<'static>>,
    if_false: Option<Cell<'static>>,
    if_empty: Option<Cell<'static>>,
}

impl SheetTexts {
    /// The texts of each column. The list is empty if no column has any.
    pub(super) fn of_columns(description: &Description) -> Result<Vec<Self>> {
        let mut all = Vec::new();
        for column in &description.columns {
            all.push(Self::new(column).map_err(|error| column.blame(error))?);
        }
        if all.iter().all(|texts| texts.if_true.is_none() && texts.if_empty.is_none()) {
            all.clear();
        }
        Ok(all)
    }

    fn new(column: &Column) -> Result<Self> {
        let text_for = |cell| column.notation.sheet_text(&cell).map(|text| text.to_owned().into());
        let texts = Self {
            if_true: text_for(Cell::Bool(true)),
            if_false: text_for(Cell::Bool(false)),
            // A sheet has an empty cell for empty text anyway.
            if_empty: text_for(Cell::Empty).filter(|text| *text != Cell::from("")),
        };
        if texts.if_true.is_some() {
            column.notation.check()?;
        }
        if texts.if_empty.is_some() && column.total == Some(Total::Count) {
            let why = "the column's total would count it; give the column `in_sheets(false)`";
            return Err(Error::option("show the null text in a sheet", why));
        }
        Ok(texts)
    }

    /// The text that stands in for `cell`, if any does.
    pub(super) fn get(&self, cell: &Cell<'_>) -> Option<&Cell<'static>> {
        match cell {
            Cell::Bool(true) => self.if_true.as_ref(),
            Cell::Bool(false) => self.if_false.as_ref(),
            Cell::Empty => self.if_empty.as_ref(),
            _ => None,
        }
    }
}
