//! The texts that an export asks a sheet to show for true, false and no value.

use super::formula_columns::FormulaColumns;
use crate::base::error::{Error, Result};
use crate::base::text::fold;
use crate::records::description::highlight::{Condition, Look};
use crate::records::description::{Column, Description, Total};
use crate::spreadsheet::formula::TablePart;
use crate::values::cell::Cell;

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
        for (index, column) in description.columns.iter().enumerate() {
            let mut texts = Self::new(column).map_err(|error| column.blame(error))?;
            if texts.if_true.is_some() || texts.if_empty.is_some() {
                texts.drop_texts_unknown_to(&readers(description, index));
            }
            all.push(texts);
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

    /// Keeps bools and empty cells as they are if formulas read the column: `IF([@Paid],…)` fails
    /// on the text "Yes". The texts stay if a formula quotes one, as `[@Paid]="Yes"` does.
    fn drop_texts_unknown_to(&mut self, formulas: &[String]) {
        let expects = |formula: &String, texts: [&Option<Cell<'_>>; 2]| {
            let quoted =
                |text: &Cell<'_>| fold(&format!("\"{}\"", text.to_string().replace('"', "\"\"")));
            texts.into_iter().flatten().any(|text| fold(formula).contains(&quoted(text)))
        };
        if !formulas.is_empty()
            && !formulas.iter().any(|formula| expects(formula, [&self.if_true, &self.if_false]))
        {
            (self.if_true, self.if_false) = (None, None);
        }
        if !formulas.is_empty()
            && !formulas.iter().any(|formula| expects(formula, [&self.if_empty, &None]))
        {
            self.if_empty = None;
        }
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

/// The formulas of columns and of highlights that read a column on their own row. A highlight that
/// compares the column with a bool counts as one.
fn readers(description: &Description, index: usize) -> Vec<String> {
    let Description { columns, sheet_options, .. } = description;
    let mut formulas = Vec::from_iter(
        columns.iter().filter_map(|column| Some(column.formula.as_ref()?.expression.to_string())),
    );
    for highlight in
        columns.iter().flat_map(|column| &column.highlights).chain(&sheet_options.row_highlights)
    {
        if let Look::When(Condition::Formula(formula), _) = &highlight.look {
            formulas.push(formula.to_string());
        }
    }
    let formula_columns = FormulaColumns::new(description);
    formulas.retain(|formula| {
        formula_columns.read_in(formula, TablePart::is_this_row).contains(&index)
    });
    for highlight in &columns[index].highlights {
        if let Look::When(Condition::Comparison(_, Cell::Bool(value)), _) = &highlight.look {
            formulas.push(value.to_string());
        }
    }
    formulas
}
