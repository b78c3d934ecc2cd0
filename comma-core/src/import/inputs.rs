//! Checks an upload's cells against the inputs (data validation) of their columns.

use super::declared::variant;
use super::plan::{Presence, WantedColumn};
use super::problem::listed;
use super::{Accepts, CellError, FromCell, ImportedCell, ProblemKind};
use crate::base::error::{Error, Result};
use crate::records::description::Input;
use crate::records::description::input::{InputRange, Limit, Quantity, Validation};
use crate::values::cell::DateTime;

/// A message lists no more choices than this.
const MAX_LISTED: usize = 20;

/// The input of one of the columns that are read.
pub(super) struct InputRule {
    pub(super) slot: usize,
    input: Input,
    accepts: Accepts,
}

impl InputRule {
    pub(super) fn of_columns(columns: &[WantedColumn]) -> Result<Vec<Self>> {
        let mut rules = Vec::new();
        for WantedColumn { slot, column, accepts, presence, .. } in columns {
            let Some(input) = column.input.clone().filter(|_| *presence != Presence::Ignored)
            else {
                continue;
            };
            if let Validation::Mistake(why) = &input.demand {
                return Err(column.blame(Error::option("use the input", why.as_str())));
            }
            rules.push(Self { slot: *slot, input, accepts: *accepts });
        }
        Ok(rules)
    }

    /// As in a spreadsheet program, a cell may always stay empty.
    pub(super) fn check(&self, cell: &ImportedCell<'_>) -> Result<(), CellError> {
        match &self.input.demand {
            _ if cell.is_empty() => Ok(()),
            Validation::Nothing | Validation::Mistake(_) => Ok(()),
            Validation::List(choices) => self.check_choice(cell, choices),
            Validation::Range(quantity, limits) => self.check_range(cell, *quantity, limits),
        }
    }

    /// An enum, a number or a date may spell a choice in any way, such as `1.0` for `1`. Text must
    /// match exactly.
    fn check_choice(&self, cell: &ImportedCell<'_>, choices: &[String]) -> Result<(), CellError> {
        let text = cell.text()?;
        let Accepts { variants, only_numbers, only_dates, .. } = self.accepts;
        let is_same = |choice: &String| {
            let choice = &ImportedCell::from(choice.as_str());
            if !variants.is_empty() {
                are_equal(variant(cell, variants), variant(choice, variants))
            } else if only_numbers {
                are_equal(f64::from_cell(cell), f64::from_cell(choice))
            } else {
                only_dates && are_equal(DateTime::from_cell(cell), DateTime::from_cell(choice))
            }
        };
        if choices.iter().any(|choice| *choice == text) || choices.iter().any(is_same) {
            return Ok(());
        }
        let message = if choices.len() <= MAX_LISTED {
            format!("this is not one of {}", listed(choices.iter().map(String::as_str)))
        } else {
            "this is not one of the choices in the column's list".into()
        };
        Err(CellError::new(ProblemKind::NotAChoice, message))
    }

    fn check_range(
        &self,
        cell: &ImportedCell<'_>,
        quantity: Quantity,
        limits: &InputRange,
    ) -> Result<(), CellError> {
        let value = match quantity {
            Quantity::Number => f64::from_cell(cell)?,
            Quantity::WholeNumber => i128::from_cell(cell)? as f64,
            Quantity::Date => DateTime::from_cell(cell)?.date.unix_days() as f64,
        };
        let number = |limit: &Limit| match limit {
            Limit::Number(number) => number.parse().unwrap_or(f64::NAN),
            Limit::Date(date) => date.unix_days() as f64,
        };
        let is_within = match limits {
            InputRange::AtLeast(low) => value >= number(low),
            InputRange::AtMost(high) => value <= number(high),
            InputRange::Between(low, high) => (number(low)..=number(high)).contains(&value),
        };
        if is_within {
            return Ok(());
        }
        let complaint = self.input.complaint().unwrap_or_default().to_lowercase();
        Err(CellError::new(ProblemKind::OutOfRange, complaint.trim_end_matches('.')))
    }
}

fn are_equal<T: PartialEq>(one: Result<T, CellError>, other: Result<T, CellError>) -> bool {
    matches!((one, other), (Ok(one), Ok(other)) if one == other)
}
