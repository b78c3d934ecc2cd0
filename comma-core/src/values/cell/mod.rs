//! Typed values: what a record gives and a backend takes.

mod crate_types;
mod decimal;
mod detect;
mod formula;
mod getters;
mod link;
mod numeral;
pub(crate) mod serial;
mod std_types;
mod store;
mod temporal;
pub(crate) mod text;

use std::any::Any;
use std::borrow::Cow;
use std::fmt::{self, Write};

pub use decimal::{Decimal, LongDecimal};
pub(crate) use detect::detect;
pub(crate) use detect::small_number;
pub use formula::Formula;
pub use link::Link;
pub(crate) use store::CellStore;
pub(crate) use temporal::UNIX_SERIAL;
pub use temporal::{Date, DateTime, Duration, Time};

/// One typed value.
///
/// `Display` gives the text that CSV has by default, before quoting and guarding.
///
/// ```
/// use comma_core::{Cell, ToCell};
///
/// assert_eq!(Some(42).to_cell(), Cell::Integer(42));
/// assert_eq!(1.0.to_cell().to_string(), "1.0");
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// No value.
    #[default]
    Empty,
    /// Text, which is never taken for anything else.
    Text(Cow<'a, str>),
    /// The nearest text to a value that has none, such as a path that is not Unicode. Only a
    /// lossy export accepts it.
    Garbled(String),
    /// A whole number.
    Integer(i128),
    /// A binary fraction.
    Float(f64),
    /// A binary fraction of single precision, which would gain digits as an `f64`.
    Float32(f32),
    /// An exact decimal fraction.
    Decimal(Decimal),
    /// True or false.
    Bool(bool),
    /// A calendar day.
    Date(Date),
    /// A time of day.
    Time(Time),
    /// A day and a time, with or without an offset from UTC.
    DateTime(DateTime),
    /// A length of time.
    Duration(Duration),
    /// A link.
    Link(Cow<'a, Link>),
    /// A spreadsheet formula.
    Formula(Cow<'a, Formula>),
    /// An exact number that is too long for [`Decimal`](Self::Decimal).
    LongDecimal(LongDecimal),
    /// An error value that was read from a sheet, such as `#N/A`. CSV and XML write its text.
    Error(String),
}

impl Cell<'_> {
    /// The same cell, borrowing nothing.
    ///
    /// ```
    /// use comma_core::{Cell, ToCell};
    ///
    /// let name = String::from("Emma");
    /// let cell = name.to_cell().into_owned();
    /// drop(name);
    /// assert_eq!(cell, Cell::from("Emma"));
    /// ```
    pub fn into_owned(self) -> Cell<'static> {
        match self {
            Self::Empty => Cell::Empty,
            Self::Text(text) => Cell::Text(text.into_owned().into()),
            Self::Garbled(text) => Cell::Garbled(text),
            Self::Error(text) => Cell::Error(text),
            Self::Integer(value) => Cell::Integer(value),
            Self::Float(value) => Cell::Float(value),
            Self::Float32(value) => Cell::Float32(value),
            Self::Decimal(value) => Cell::Decimal(value),
            Self::LongDecimal(value) => Cell::LongDecimal(value),
            Self::Bool(value) => Cell::Bool(value),
            Self::Date(value) => Cell::Date(value),
            Self::Time(value) => Cell::Time(value),
            Self::DateTime(value) => Cell::DateTime(value),
            Self::Duration(value) => Cell::Duration(value),
            Self::Link(link) => Cell::Link(Cow::Owned(link.into_owned())),
            Self::Formula(formula) => Cell::Formula(Cow::Owned(formula.into_owned())),
        }
    }

    /// The cell for a sheet's number. A sheet has only floats, so a whole one is taken for an integer.
    pub(crate) fn from_sheet_number(number: f64) -> Self {
        let is_whole = number.fract() == 0.0 && number.abs() < 1e15;
        if is_whole { Self::Integer(number as i128) } else { Self::Float(number) }
    }

    /// A formula's stored result, or else the cell itself. A file type without formulas writes
    /// this.
    pub(crate) fn result_or_self(&self) -> &Self {
        match self {
            Self::Formula(formula) => formula.result.as_deref().unwrap_or(self),
            _ => self,
        }
    }

    /// Whether the cell owns no memory, so that a hot loop can skip dropping it.
    #[inline(always)]
    pub(crate) fn has_nothing_to_free(&self) -> bool {
        !matches!(
            self,
            Self::Text(Cow::Owned(_))
                | Self::Garbled(_)
                | Self::LongDecimal(_)
                | Self::Error(_)
                | Self::Link(_)
                | Self::Formula(_)
        )
    }
}

impl<'a> From<&'a str> for Cell<'a> {
    #[inline]
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Cell<'_> {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        text::push_cell(&mut text, self);
        f.pad(&text)
    }
}

/// Shows each of these values as the text that its cell has.
macro_rules! display_as_cell {
    ($($type:ty),+) => {$(
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.to_cell().fmt(f)
            }
        }
    )+};
}

display_as_cell!(Date, Time, DateTime, Duration, Decimal);

/// A value that fits in one cell.
///
/// Derive it for a newtype or an enum of unit variants, or write it:
///
/// ```
/// use comma_core::{Cell, Decimal, ToCell};
///
/// struct Cents(i64);
///
/// impl ToCell for Cents {
///     fn to_cell(&self) -> Cell<'_> { Cell::Decimal(Decimal::new(self.0.into(), 2)) }
/// }
///
/// assert_eq!(Cents(1250).to_cell().to_string(), "12.50");
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be written as a cell",
    label = "this is no cell",
    note = "choose a column option: `display` (its `Display` text), `join` (a list in one cell), `flatten` (its own columns), `expand` (a row for each item), `with` (a conversion) or `skip`",
    note = "for a type of chrono, time, jiff, rust_decimal, bigdecimal, uuid or serde_json, turn on comma-core's cargo feature of that name",
    note = "for a newtype or an enum of your own, add `#[derive(ToCell)]`"
)]
pub trait ToCell {
    /// The cell for this value.
    fn to_cell(&self) -> Cell<'_>;

    /// Gives the same as `to_cell`, with a reused buffer for values that would otherwise allocate their text.
    #[doc(hidden)]
    #[inline]
    fn to_cell_in<'a>(&'a self, _scratch: &'a mut String) -> Cell<'a> {
        self.to_cell()
    }
}

#[diagnostic::do_not_recommend]
impl ToCell for Cell<'_> {
    fn to_cell(&self) -> Cell<'_> {
        match self {
            Self::Text(text) => Cell::from(&**text),
            Self::Link(link) => link.to_cell(),
            Self::Formula(formula) => formula.to_cell(),
            other => other.clone(),
        }
    }
}

/// A value's `Display` text as a cell.
pub(crate) fn displayed<'a>(value: &dyn fmt::Display, scratch: &'a mut String) -> Cell<'a> {
    scratch.clear();
    match write!(scratch, "{value}") {
        Ok(()) => Cell::from(scratch.as_str()),
        Err(fmt::Error) => Cell::Garbled(scratch.clone()),
    }
}

/// Takes the cells of a row, left to right.
///
/// Nothing here returns a `Result`, which keeps the generated extractors branch-free: a sink
/// remembers its first failure and reports it when the row ends.
pub trait Sink {
    /// Takes the next cell.
    fn cell(&mut self, cell: &Cell<'_>);

    /// Whether any of the next `width` cells is needed. If not, the sink has stepped over them.
    #[inline]
    fn wants(&mut self, _width: usize) -> bool {
        true
    }

    /// Whether a row may have fewer or more cells than there are columns.
    fn takes_ragged_rows(&self) -> bool {
        false
    }

    /// Whether a row may have more cells than there are columns, if not fewer.
    fn takes_longer_rows(&self) -> bool {
        false
    }

    /// Says for each cell of the open row how many rows further up its value stands, if it is left
    /// empty as a repeat. The others have 0.
    fn values_stand_above(&mut self, _rows_up: &[u32]) {}

    /// The record has no values for the next `width` cells, since something on the way is `None`.
    #[inline]
    fn missing(&mut self, width: usize) {
        for _ in 0..width {
            self.cell(&Cell::Empty);
        }
    }

    /// A flattened value or an expanded list is there, and its cells follow.
    #[inline]
    fn begin_group(&mut self) {}

    /// The cells that follow belong to the first child of an expanded column.
    fn begin_children(&mut self) {}

    /// The same columns come again, for another child.
    fn next_child(&mut self) {}

    /// The child that has just begun is `None`. Its blanks follow.
    fn missing_child(&mut self) {}

    /// The cells that follow belong to the parent again.
    fn end_children(&mut self) {}

    /// Offers the sink for a downcast, if it is so fast that a dynamic call per cell would show.
    fn as_any(&mut self) -> Option<&mut dyn Any> {
        None
    }
}
