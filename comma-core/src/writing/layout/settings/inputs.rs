//! Checks inputs, and finds room for the lists that a rule cannot hold.

use std::sync::Arc;

use crate::base::error::{Error, Result};
use crate::base::text::{check_setting, utf16_len};
use crate::records::description::Input;
use crate::records::description::input::{Limit, Validation};
use crate::spreadsheet::reference::{CellRange, MAX_COLUMNS};

/// The name of the hidden sheet that has the long lists.
pub(crate) const CHOICES_SHEET: &str = "_choices";
/// Excel stores a hint, a choice, or a list inside a rule as one string of at most this length.
const MAX_UNITS: usize = 255;
/// Excel's drop-down shows no more choices than this.
const MAX_CHOICES: usize = 32_767;

impl Input {
    pub(crate) fn check(&self) -> Result<()> {
        check_setting("hint", &self.hint, MAX_UNITS)?;
        let refuse = |why: &str| Err(Error::option("make the drop-down list", why));
        let choices = match &self.demand {
            Validation::Nothing | Validation::Range(..) => return Ok(()),
            Validation::Mistake(why) => return Err(Error::option("use the input", why.as_str())),
            Validation::List(choices) => choices,
        };
        for choice in choices.iter() {
            check_setting("choice", choice, MAX_UNITS)?;
        }
        if choices.is_empty() {
            return refuse("it has no choices");
        }
        if choices.len() > MAX_CHOICES {
            return refuse("Excel shows 32,767 choices at most");
        }
        Ok(())
    }

    pub(crate) fn is_list(&self) -> bool {
        matches!(self.demand, Validation::List(_))
    }

    /// Whether a spreadsheet program would change a choice such as `01` or `1.10` into another number.
    pub(crate) fn needs_text_cells(&self) -> bool {
        let Validation::List(choices) = &self.demand else { return false };
        let changes = |choice: &String| {
            choice
                .parse::<f64>()
                .is_ok_and(|number| number.is_finite() && number.to_string() != *choice)
        };
        choices.iter().any(changes)
    }

    /// The choices, if they need the hidden sheet.
    pub(crate) fn long_list(&self) -> Option<&Arc<[String]>> {
        match &self.demand {
            Validation::List(choices) if why_needs_hidden_sheet(choices).is_some() => Some(choices),
            _ => None,
        }
    }

    /// Fails if the choices need the hidden sheet, which Comma cannot add to `place`.
    #[cfg(feature = "xlsx")]
    pub(crate) fn refuse_long_list(&self, place: &str) -> Result<()> {
        let Some(why) = self.long_list().and_then(|list| why_needs_hidden_sheet(list)) else {
            return Ok(());
        };
        let why = format!("{why}, and {place} gets no hidden sheet for the choices");
        Err(Error::option("make the drop-down list", why))
    }
}

impl Limit {
    /// The limit as a formula with this `separator` of arguments. It suits either date system.
    pub(crate) fn formula(&self, separator: char) -> String {
        match self {
            Self::Number(number) => number.clone(),
            Self::Date(date) => {
                format!("DATE({}{separator}{}{separator}{})", date.year, date.month, date.day)
            }
        }
    }
}

/// Excel joins the choices inside a rule with commas.
fn why_needs_hidden_sheet(choices: &[String]) -> Option<String> {
    if let Some(choice) = choices.iter().find(|choice| choice.contains(',')) {
        return Some(format!("Excel would split the choice {choice:?} at its comma"));
    }
    if utf16_len(&choices.join(",").replace('"', "\"\"")) > MAX_UNITS {
        return Some("Excel allows the choices 255 characters in all".into());
    }
    None
}

/// The long lists of a file. Each is a column of the hidden sheet.
#[derive(Clone, Debug, Default)]
pub(crate) struct LongLists {
    pub(crate) columns: Vec<Arc<[String]>>,
}

impl LongLists {
    pub(crate) fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    pub(crate) fn add(&mut self, input: &Input) {
        if let Some(choices) = input.long_list()
            && !self.columns.contains(choices)
        {
            self.columns.push(Arc::clone(choices));
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.columns.len() > MAX_COLUMNS as usize {
            return Err(Error::option("make the drop-down lists", "over 16,384 of them are long"));
        }
        Ok(())
    }

    /// The cells of the hidden sheet that have these choices, if they are there.
    pub(crate) fn cells(&self, choices: &Arc<[String]>) -> Option<CellRange> {
        let column = self.columns.iter().position(|known| known == choices)? as u32;
        let bottom = choices.len().saturating_sub(1) as u32;
        Some(CellRange { top: 0, left: column, bottom, right: column })
    }
}
