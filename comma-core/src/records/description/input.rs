//! What people may type into a column.

use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

use crate::values::cell::{Cell, Date, ToCell};

/// An enum whose labels can fill a drop-down list. `#[derive(ToCell)]` implements it.
///
/// ```
/// use comma_core::{Choices, ToCell};
///
/// #[derive(ToCell)]
/// enum Size { Small, #[comma(label = "Very large")] Large }
///
/// assert_eq!(Size::LABELS, ["Small", "Very large"]);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no list of labels",
    note = "add `#[derive(ToCell)]` to the enum, or give the choices to `Input::list`"
)]
pub trait Choices {
    /// The label of each variant, in the order of their declaration.
    const LABELS: &'static [&'static str];
}

/// What a spreadsheet program lets people type into a cell, and the hint that it shows them.
///
/// A cell may always stay empty, and the exported values are not checked. A mistake, such as an
/// empty range, fails the export that uses the input.
///
/// ```
/// use comma_core::{Input, prelude::*};
///
/// #[derive(ToCell)]
/// enum Size { Small, Large }
///
/// #[derive(Comma)]
/// struct Order {
///     #[comma(input = Input::list_of::<Size>())]
///     size: Size,
///     #[comma(input = Input::whole_number(1..=99).hint("How many boxes?"))]
///     boxes: u32,
/// }
///
/// let orders = [Order { size: Size::Large, boxes: 500 }];
/// assert_eq!(orders.to_comma(Order::DEFAULT)?, "Size,Boxes\nLarge,500\n"); // Not checked.
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[must_use]
pub struct Input {
    pub(crate) demand: Validation,
    pub(crate) hint: String,
}

/// What a data validation demands of a cell's value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Validation {
    Nothing,
    /// One of these choices, which go on a hidden sheet if the rule cannot hold them.
    List(Arc<[String]>),
    Range(Quantity, InputRange),
    /// The user's settings are invalid, for this reason. An export that uses the input fails.
    Mistake(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Quantity {
    Number,
    WholeNumber,
    Date,
}

/// The ends of a range, both included.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum InputRange {
    AtLeast(Limit),
    AtMost(Limit),
    Between(Limit, Limit),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Limit {
    /// A number, as a formula spells it.
    Number(String),
    Date(Date),
}

impl Input {
    /// Takes any value. It is for a cell that needs only a [`hint`](Self::hint).
    pub fn any() -> Self {
        Self::new(Validation::Nothing)
    }

    /// Offers a drop-down list of up to 32,767 choices, which may have commas.
    pub fn list(choices: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self::new(Validation::List(owned(choices)))
    }

    /// Offers the labels of an enum as a drop-down list.
    pub fn list_of<E: Choices>() -> Self {
        Self::list(E::LABELS)
    }

    /// Demands a number in a range such as `0.0..=1.0`, `0.0..` or `..`.
    pub fn number(range: impl RangeBounds<f64>) -> Self {
        Self::range(Quantity::Number, &range, |&number| number_limit(number))
    }

    /// Demands a whole number in a range such as `1..=99`, `0..` or `..`.
    ///
    /// ```
    /// # #[cfg(feature = "import")] {
    /// # use comma_core::{FromComma, Import, Input, prelude::*};
    /// #[derive(Comma, FromComma, Debug)]
    /// struct Order { #[comma(input = Input::whole_number(1..=99))] boxes: u32 }
    ///
    /// // An import can apply the same rule as the spreadsheet program.
    /// let upload = Import::from_bytes("Boxes\n99\n100\n")?.check_inputs(true);
    /// let error = upload.read(Order::DEFAULT).unwrap_err();
    /// assert_eq!(error.problems()[0].value(), "100");
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn whole_number(range: impl RangeBounds<i64>) -> Self {
        Self::range(Quantity::WholeNumber, &range, |&number| number_limit(number as f64))
    }

    /// Demands a date in a range such as `first..=last` or `first..`, of any type that is a date.
    pub fn date<D: ToCell>(range: impl RangeBounds<D>) -> Self {
        Self::range(Quantity::Date, &range, |date| date_limit(&date.to_cell()))
    }

    /// The text, of up to 255 characters, that shows while the cell is selected.
    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: hint.into(), ..self }
    }

    /// What people are told when they type a value that is out of range.
    #[cfg(any(feature = "xlsx", feature = "ods", feature = "import"))]
    pub(crate) fn complaint(&self) -> Option<String> {
        let Validation::Range(quantity, limits) = &self.demand else { return None };
        let what = match quantity {
            Quantity::Number => "a number",
            Quantity::WholeNumber => "a whole number",
            Quantity::Date => "a date",
        };
        Some(match limits {
            InputRange::AtLeast(low) if low.shown() == Limit::LOWEST => format!("Enter {what}."),
            InputRange::AtLeast(low) => format!("Enter {what} from {} on.", low.shown()),
            InputRange::AtMost(high) => format!("Enter {what} up to {}.", high.shown()),
            InputRange::Between(low, high) => {
                format!("Enter {what} from {} to {}.", low.shown(), high.shown())
            }
        })
    }

    fn new(demand: Validation) -> Self {
        Self { demand, hint: String::new() }
    }

    fn range<T>(
        quantity: Quantity,
        range: &impl RangeBounds<T>,
        end: fn(&T) -> ParsedLimit,
    ) -> Self {
        Self::new(match limits(quantity, range, end) {
            Ok(limits) => Validation::Range(quantity, limits),
            Err(why) => Validation::Mistake(why),
        })
    }
}

/// A limit and its numeric value, by which two limits are compared, or why a value is no limit.
type ParsedLimit = Result<(Limit, f64), String>;

/// The first date that Excel numbers correctly, since it takes 1900 for a leap year.
pub(crate) const FIRST_DAY: Date = Date { year: 1900, month: 3, day: 1 };

fn owned(choices: impl IntoIterator<Item: AsRef<str>>) -> Arc<[String]> {
    choices.into_iter().map(|choice| choice.as_ref().to_owned()).collect()
}

fn number_limit(number: f64) -> ParsedLimit {
    if number.is_nan() || number.abs() >= 1e15 {
        return Err(format!("its limit {number} is no number of up to 15 whole digits"));
    }
    // A tiny number would take hundreds of digits, and a validation's message has 255 characters.
    let text = if number != 0.0 && number.abs() < 1e-15 {
        format!("{number:E}")
    } else {
        number.to_string()
    };
    Ok((Limit::Number(text), number))
}

fn date_limit(cell: &Cell<'_>) -> ParsedLimit {
    match *cell {
        Cell::Date(date) if date >= FIRST_DAY && date.year <= 9999 => {
            Ok((Limit::Date(date), date.unix_days() as f64))
        }
        _ => Err(format!("its limit {cell} is no date from March 1900 to the year 9999")),
    }
}

fn limits<T>(
    quantity: Quantity,
    range: &impl RangeBounds<T>,
    end: fn(&T) -> ParsedLimit,
) -> Result<InputRange, String> {
    let read = |bound| match bound {
        Bound::Included(value) => end(value).map(Some),
        Bound::Excluded(_) => Err("its range must include its ends, as `1..=9` does".to_owned()),
        Bound::Unbounded => Ok(None),
    };
    Ok(match (read(range.start_bound())?, read(range.end_bound())?) {
        (Some((_, low)), Some((_, high))) if low > high => return Err("its range is empty".into()),
        (Some((low, _)), Some((high, _))) => InputRange::Between(low, high),
        (Some((low, _)), None) => InputRange::AtLeast(low),
        (None, Some((high, _))) => InputRange::AtMost(high),
        // A data validation must have a limit, so `..` gets the lowest limit there is.
        (None, None) if quantity == Quantity::Date => InputRange::AtLeast(Limit::Date(FIRST_DAY)),
        (None, None) => InputRange::AtLeast(Limit::Number(Limit::LOWEST.into())),
    })
}

impl Limit {
    /// The lower limit of a range that has none.
    pub(crate) const LOWEST: &str = "-1E+307";

    #[cfg(any(feature = "xlsx", feature = "ods", feature = "import"))]
    fn shown(&self) -> String {
        match self {
            Self::Number(number) => number.clone(),
            Self::Date(date) => date.to_string(),
        }
    }
}
