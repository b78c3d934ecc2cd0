//! From a file's cell to a value of the user's type.

mod crate_types;
mod numbers;
mod std_types;
mod temporal;

use std::borrow::Cow;
use std::fmt;
use std::sync::LazyLock;

use super::ProblemKind;
use super::spelling::{Ambiguity, Convention, DateOrders, Spelling};
use crate::reading::Value;
use crate::values::cell::Cell;
use crate::writing::backend::csv::unguarded;

/// A value that can be read from one cell. It mirrors [`ToCell`](trait@crate::ToCell).
///
/// Derive it for a newtype or an enum of unit variants, or write it on top of another type's:
///
/// ```
/// use comma_core::{CellError, FromCell, ImportedCell};
///
/// struct Stars(u8);
///
/// impl FromCell for Stars {
///     fn from_cell(cell: &ImportedCell<'_>) -> Result<Self, CellError> {
///         match u8::from_cell(cell)? {
///             count @ 1..=5 => Ok(Self(count)),
///             _ => Err("give one to five stars".into()),
///         }
///     }
/// }
///
/// assert_eq!(Stars::from_cell(&"4".into())?.0, 4);
/// # Ok::<(), CellError>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a cell",
    label = "this has no `FromCell`",
    note = "for a newtype or an enum of your own, add `#[derive(FromCell)]`",
    note = "for another type, give the column `parse_with = function`; a reference such as `&str` cannot be read",
    note = "for a type of chrono, time, jiff, rust_decimal, bigdecimal, uuid or serde_json, turn on comma-core's cargo feature of that name"
)]
pub trait FromCell: Sized {
    /// The value of the cell.
    ///
    /// # Errors
    /// If the cell holds no such value. The message is shown to the person who sent the file.
    fn from_cell(cell: &ImportedCell<'_>) -> Result<Self, CellError>;

    /// What is known of the cells that it reads, before any is seen.
    #[doc(hidden)]
    const __ACCEPTS: Accepts = Accepts::ANYTHING;

    /// The value of a cell whose text is this plain integer. With `None`, `from_cell` decides.
    #[doc(hidden)]
    #[inline(always)]
    fn __from_integer(_: i32) -> Option<Self> {
        None
    }
}

/// The cells that a type can be read from. This is not public API.
#[derive(Clone, Copy, Debug)]
pub struct Accepts {
    pub(super) blanks: bool,
    pub(super) only_numbers: bool,
    pub(super) only_dates: bool,
    /// Whether an empty cell is `None`.
    pub(super) none: bool,
    /// The texts of an enum's variants, as `variant` takes them.
    pub(super) variants: &'static [&'static [&'static str]],
}

impl Accepts {
    pub(super) const ANYTHING: Self = Self { blanks: true, ..Self::VALUES };
    const VALUES: Self =
        Self { blanks: false, only_numbers: false, only_dates: false, none: false, variants: &[] };
    const NUMBERS: Self = Self { only_numbers: true, ..Self::VALUES };
    const DATES: Self = Self { only_dates: true, ..Self::VALUES };

    /// The cells of an enum.
    pub const fn one_of(variants: &'static [&'static [&'static str]]) -> Self {
        Self { variants, ..Self::ANYTHING }
    }
}

/// A cell of an imported file, with what is known of how its column is written.
///
/// Read it as any type that has [`FromCell`]. Text converts into one, for tests.
///
/// ```
/// use comma_core::{FromCell, ImportedCell};
///
/// let cell = ImportedCell::from("1.234,50 €");
/// assert!(!cell.is_empty());
/// assert_eq!(f64::from_cell(&cell)?, 1234.5);
/// # Ok::<(), comma_core::CellError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct ImportedCell<'a> {
    pub(super) value: Value<&'a str>,
    pub(super) spelling: &'a Spelling,
}

impl<'a> From<&'a str> for ImportedCell<'a> {
    fn from(text: &'a str) -> Self {
        Self::of(Value::Text(text))
    }
}

impl<'a> ImportedCell<'a> {
    /// A cell outside any column, read with the default spelling.
    pub(super) fn of(value: Value<&'a str>) -> Self {
        static ALONE: LazyLock<Spelling> = LazyLock::new(|| Spelling {
            decimal_mark: Convention::NoEvidence,
            date_orders: DateOrders::all(Convention::NoEvidence),
            mark_of_delimiter: Some('.'),
            ..Spelling::default()
        });
        Self { value, spelling: &ALONE }
    }

    /// Whether the cell has nothing but spaces, or has the column's null text.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.value.is_blank() || self.is_null_text()
    }

    #[inline(always)]
    fn is_null_text(&self) -> bool {
        match (&self.spelling.notation.null_text, self.value.text()) {
            (Some(_), _)
                if self.spelling.quotes_only_when_needed
                    && matches!(self.value, Value::Quoted(_)) =>
            {
                false
            }
            (Some(null_text), Some(text)) => text == null_text || text.trim() == null_text,
            _ => false,
        }
    }

    /// Whether the cell is empty for any type. Spaces and a quoted null text are still text.
    #[inline(always)]
    pub(super) fn is_null(&self) -> bool {
        let is_null_text = |text| {
            self.spelling.has_null_text && self.spelling.notation.null_text.as_deref() == Some(text)
        };
        match self.value {
            Value::Empty => true,
            Value::Quoted(text) if self.spelling.quotes_only_when_needed => text.is_empty(),
            Value::Text(text) | Value::Quoted(text) => text.is_empty() || is_null_text(text),
            _ => false,
        }
    }

    /// The text of a text cell, as it was before the formula guard.
    #[inline(always)]
    fn unguarded_text(&self) -> Option<&'a str> {
        let text = self.value.text()?;
        Some(if self.spelling.is_guarded { unguarded(text) } else { text })
    }

    /// The cell as text, whatever its type.
    #[inline(always)]
    pub(super) fn text(&self) -> Result<Cow<'a, str>, CellError> {
        if let Some(text) = self.unguarded_text() {
            return Ok(text.into());
        }
        self.typed_text()
    }

    fn typed_text(&self) -> Result<Cow<'a, str>, CellError> {
        match self.value {
            Value::Number(number) => numbers::shown_digits(number).map(Cow::Owned),
            Value::Padded(_, shown) => Ok(shown.into()),
            _ => Ok(self.typed()?.to_string().into()),
        }
    }

    /// The cell with the type that its file gives it.
    fn typed(&self) -> Result<Cell<'a>, CellError> {
        let value = self.unguarded_text().map_or(self.value, Value::Text);
        match value {
            Value::Serial(serial) => serial.to_cell().ok_or_else(|| temporal::OutOfRange.into()),
            Value::Error(_) | Value::NoResult | Value::MergedAmount => {
                Err(self.is_not(ProblemKind::InvalidValue, "a value"))
            }
            _ => value.to_cell().ok_or_else(|| self.is_not(ProblemKind::InvalidValue, "a value")),
        }
    }

    /// The cell as a problem shows it, so that a person recognizes it.
    pub(super) fn shown(&self) -> String {
        match self.value {
            Value::Text(text)
            | Value::Quoted(text)
            | Value::Error(text)
            | Value::Padded(_, text) => text.to_owned(),
            Value::Number(number) if number.abs() < 1e21 => numbers::as_shown(number).to_string(),
            value => value.to_cell().unwrap_or_default().to_string(),
        }
    }

    /// Says why the cell is not what was `wanted`, such as "a number".
    #[cold]
    pub(super) fn is_not(&self, kind: ProblemKind, wanted: &str) -> CellError {
        let found = match self.value {
            _ if self.is_empty() => {
                return CellError::new(ProblemKind::MissingValue, "a value is missing");
            }
            Value::Error(_) => {
                return CellError::new(
                    ProblemKind::BrokenCell,
                    "the cell shows an error; correct its formula, or type the value",
                );
            }
            Value::NoResult => {
                return CellError::new(
                    ProblemKind::BrokenCell,
                    "the cell's formula has no result; open the file in a spreadsheet program and save it again",
                );
            }
            Value::Damaged => {
                return CellError::new(
                    ProblemKind::BrokenCell,
                    "the cell is damaged in the file; type its value again",
                );
            }
            Value::MergedAmount => {
                return CellError::new(
                    ProblemKind::Ambiguous,
                    "the cell is merged with the number above it, which may be meant for each row or for all together; unmerge the cells, and give each row its own number",
                );
            }
            Value::Empty | Value::Text(_) | Value::Quoted(_) => {
                return CellError::new(kind, format!("this is not {wanted}"));
            }
            Value::Number(_) | Value::Padded(..) => "a plain number",
            Value::Bool(_) => "true or false",
            Value::Serial(_) | Value::DateTime(_) | Value::Time(_) | Value::Duration(_) => {
                "a date or a time"
            }
        };
        CellError::new(kind, format!("this is {found}, and {wanted} is needed"))
    }
}

/// Why a cell cannot be read, in words for the person who typed it. Text converts into one.
///
/// ```
/// use comma_core::{CellError, FromCell};
///
/// let error: CellError = u8::from_cell(&"2.7".into()).unwrap_err();
/// assert_eq!(error.to_string(), "this is not a whole number");
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct CellError(Box<CellErrorDetails>);

/// `CellError` boxes these, so that the `Result` of a number fits in registers.
#[derive(Clone, Debug)]
struct CellErrorDetails {
    kind: ProblemKind,
    message: String,
    ambiguity: Option<Ambiguity>,
}

/// An error equals the one that its text converts into, whatever its kind.
impl PartialEq for CellErrorDetails {
    fn eq(&self, other: &Self) -> bool {
        self.message == other.message && self.ambiguity == other.ambiguity
    }
}

impl CellError {
    /// An error of a chosen kind. One that is converted from text is a [`ProblemKind::InvalidValue`].
    #[cold]
    pub fn new(kind: ProblemKind, message: impl Into<String>) -> Self {
        Self(Box::new(CellErrorDetails { kind, message: message.into(), ambiguity: None }))
    }

    /// The kind of problem that it becomes.
    pub fn kind(&self) -> ProblemKind {
        self.0.kind
    }

    pub(super) fn ambiguous(message: String, ambiguity: Ambiguity) -> Self {
        Self(Box::new(CellErrorDetails {
            kind: ProblemKind::Ambiguous,
            message,
            ambiguity: Some(ambiguity),
        }))
    }

    /// The ambiguity that caused the error, which the rest of the file may settle.
    pub(super) fn ambiguity(&self) -> Option<Ambiguity> {
        self.0.ambiguity
    }
}

impl From<&str> for CellError {
    #[cold]
    fn from(message: &str) -> Self {
        message.to_owned().into()
    }
}

impl From<String> for CellError {
    #[cold]
    fn from(message: String) -> Self {
        Self::new(ProblemKind::InvalidValue, message)
    }
}

impl fmt::Display for CellError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for CellError {}

/// Implements `FromCell` for each type, by the expression after it. They all accept the same cells.
macro_rules! from_cells {
    (accepts $accepts:ident; $($($type:ty),+ => |$cell:ident| $value:expr;)+) => {$($(
        #[diagnostic::do_not_recommend]
        impl $crate::import::FromCell for $type {
            const __ACCEPTS: $crate::import::Accepts = $crate::import::Accepts::$accepts;

            #[inline(always)]
            fn from_cell($cell: &$crate::import::ImportedCell<'_>) -> Result<Self, $crate::import::CellError> {
                $value
            }
        }
    )+)+};
}

use from_cells;
