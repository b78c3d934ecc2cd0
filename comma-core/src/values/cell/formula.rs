//! Formulas.

use std::borrow::Cow;

use super::{Cell, ToCell};

/// A spreadsheet formula, as it is typed into English Excel.
///
/// Only this type becomes a formula; text never does. Do not build one from users' text.
///
/// ```
/// use comma_core::{Formula, ToCell};
///
/// assert_eq!(Formula::new("=SUM(B2:B3)").result(7).to_cell().to_string(), "7");
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    /// The formula's text without its equals sign.
    pub(crate) expression: String,
    /// The stored result, which is never a formula or a link.
    pub(crate) result: Option<Box<Cell<'static>>>,
}

impl Formula {
    /// A formula, with or without its leading `=`.
    ///
    /// ```
    /// use comma_core::Formula;
    ///
    /// assert_eq!(Formula::new("=B2*C2"), Formula::new("B2*C2"));
    /// ```
    pub fn new(formula: impl AsRef<str>) -> Self {
        let formula = formula.as_ref();
        Self { expression: formula.strip_prefix('=').unwrap_or(formula).to_owned(), result: None }
    }

    /// The result, for CSV, XML and readers that do not calculate.
    ///
    /// ```
    /// use comma_core::{Formula, ToCell};
    ///
    /// assert_eq!(Formula::new("=6*7").to_cell().to_string(), "=6*7");
    /// assert_eq!(Formula::new("=6*7").result(42).to_cell().to_string(), "42");
    /// ```
    #[must_use]
    pub fn result(self, result: impl ToCell) -> Self {
        let result = match result.to_cell() {
            Cell::Formula(inner) => inner.result.clone(),
            Cell::Link(link) => Some(Box::new(Cell::from(link.url.to_string()))),
            cell => Some(Box::new(cell.into_owned())),
        };
        Self { result, ..self }
    }
}

#[diagnostic::do_not_recommend]
impl ToCell for Formula {
    fn to_cell(&self) -> Cell<'_> {
        Cell::Formula(Cow::Borrowed(self))
    }
}
