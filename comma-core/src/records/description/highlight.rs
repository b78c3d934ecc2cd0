//! Conditional formats, which a spreadsheet program works out anew after each edit.

use crate::spreadsheet::format::CellFormat;
use crate::values::cell::{Cell, Formula, ToCell};

/// A conditional format: a cell's look follows its value, also after someone edits it.
///
/// A comparison takes a number, date, time, text or bool, or a [`Formula`] such as `[@Target]`. It
/// never holds for an empty cell, and ignores the case of text. The format can have a font's colour
/// and flags, a fill, thin borders and a number format. A mistake fails the export that uses it.
///
/// ```
/// # #[cfg(feature = "xlsx")] {
/// use comma_core::{CellFormat, Highlight, prelude::*};
///
/// #[derive(Comma)]
/// struct Stock {
///     item: &'static str,
///     #[comma(highlight = Highlight::data_bar(0x638EC6))]
///     units: u32,
/// }
///
/// let write = |format| {
///     Export::new([Stock { item: "Desk", units: 2 }], Stock::DEFAULT)
///         .highlight("units", Highlight::below(5, format).whole_row())
///         .to_bytes(Xlsx::new())
/// };
/// assert!(write(CellFormat::new().fill(0xFFC7CE)).is_ok());
/// assert!(write(CellFormat::new().font_size(14)).is_err()); // A highlight cannot set a size.
/// # }
/// ```
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "ConditionalFormat")]
#[must_use]
pub struct Highlight {
    pub(crate) look: Look<Condition>,
    pub(crate) is_for_whole_row: bool,
}

/// What a highlight shows. `C` is the form in which its condition is known.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Look<C> {
    When(C, CellFormat),
    DataBar(u32),
    /// The colours from the smallest value to the largest.
    ColorScale(Vec<u32>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Condition {
    /// The operator as a formula spells it, and the value on its right.
    Comparison(&'static str, Cell<'static>),
    Between(Cell<'static>, Cell<'static>),
    Formula(String),
    Duplicates,
}

impl Highlight {
    /// Formats the values that are greater than `value`.
    pub fn above(value: impl ToCell, format: CellFormat) -> Self {
        Self::comparison(">", &value, format)
    }

    /// Formats the values that are `value` or greater.
    pub fn at_least(value: impl ToCell, format: CellFormat) -> Self {
        Self::comparison(">=", &value, format)
    }

    /// Formats the values that are less than `value`.
    pub fn below(value: impl ToCell, format: CellFormat) -> Self {
        Self::comparison("<", &value, format)
    }

    /// Formats the values that are `value` or less.
    pub fn at_most(value: impl ToCell, format: CellFormat) -> Self {
        Self::comparison("<=", &value, format)
    }

    /// Formats the values that equal `value`.
    pub fn equal_to(value: impl ToCell, format: CellFormat) -> Self {
        Self::comparison("=", &value, format)
    }

    /// Formats the values that differ from `value`.
    pub fn not_equal_to(value: impl ToCell, format: CellFormat) -> Self {
        Self::comparison("<>", &value, format)
    }

    /// Formats the values from `low` to `high`, both included.
    pub fn between<V: ToCell>(low: V, high: V, format: CellFormat) -> Self {
        let condition = Condition::Between(low.to_cell().into_owned(), high.to_cell().into_owned());
        Self::new(Look::When(condition, format))
    }

    /// Formats the cells of the records for which a formula such as `[@Due]<TODAY()` is true.
    ///
    /// Do not build the formula from users' text.
    pub fn formula(formula: impl AsRef<str>, format: CellFormat) -> Self {
        Self::new(Look::When(Condition::Formula(Formula::new(formula).expression), format))
    }

    /// Formats the values that the column has more than once on the sheet.
    pub fn duplicates(format: CellFormat) -> Self {
        Self::new(Look::When(Condition::Duplicates, format))
    }

    /// Draws a bar behind each number, from a short one for the smallest to a long one for the largest.
    pub fn data_bar(rgb: u32) -> Self {
        Self::new(Look::DataBar(rgb))
    }

    /// Fills each number's cell from a scale of two or three colours: those of the smallest number,
    /// of the median if there are three, and of the largest.
    pub fn color_scale(colors: impl IntoIterator<Item = u32>) -> Self {
        Self::new(Look::ColorScale(colors.into_iter().collect()))
    }

    /// Formats the record's whole row where the column's value meets the condition.
    pub fn whole_row(self) -> Self {
        Self { is_for_whole_row: true, ..self }
    }

    fn comparison(operator: &'static str, value: &dyn ToCell, format: CellFormat) -> Self {
        Self::new(Look::When(Condition::Comparison(operator, value.to_cell().into_owned()), format))
    }

    fn new(look: Look<Condition>) -> Self {
        Self { look, is_for_whole_row: false }
    }
}
