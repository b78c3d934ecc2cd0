//! The kinds of problem, for a program to tell them apart.

use heck::ToSnakeCase;

use crate::values::cell::{Cell, ToCell};

/// What kind of thing is wrong in a [`Problem`](crate::Problem). As a cell, it is its name in snake
/// case, such as `not_a_number`.
///
/// ```
/// use comma_core::{FromComma, Import, ProblemKind, prelude::*};
///
/// #[derive(Debug, Comma, FromComma)]
/// struct Book { name: String, pages: u32 }
///
/// let error = Import::from_bytes("Name,Pages\nEmma,many\n")?.read(Book::DEFAULT).unwrap_err();
/// let in_german = match error.problems()[0].kind() {
///     ProblemKind::NotANumber => "Das ist keine Zahl",
///     _ => "Bitte prüfen",
/// };
/// assert_eq!(in_german, "Das ist keine Zahl");
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ProblemKind {
    /// A cell is empty, and its field needs a value.
    MissingValue,
    /// A cell is no number.
    NotANumber,
    /// A cell has a fraction, and a whole number is needed.
    NotAWholeNumber,
    /// A cell is no date, or has a time or a zone that does not suit its field.
    NotADate,
    /// A cell is no time of day, or no length of time.
    NotATime,
    /// A cell is neither yes nor no.
    NotABool,
    /// A cell names no variant of its enum, or is not in its input's list.
    NotAChoice,
    /// A value is too large or too small for its type, or for its input.
    OutOfRange,
    /// A value can be read in two ways, as `3/4/2026` and `1,234` can.
    Ambiguous,
    /// A long number may have lost digits in the spreadsheet.
    LostDigits,
    /// A cell shows an error, has a formula with no result, or is damaged.
    BrokenCell,
    /// A cell was refused for another reason, such as by a `FromCell` or `parse_with` of your own.
    InvalidValue,
    /// A [`check`](crate::ImportedRecords::check) of your own has failed.
    FailedCheck,
    /// A row may be a record or totals.
    DoubtfulRow,
    /// The values of a row are not in the columns of their headers.
    MisplacedValue,
    /// The file lacks a column.
    MissingColumn,
    /// Two columns have the same header.
    RepeatedColumn,
    /// The file lacks the sheet that was asked for.
    MissingSheet,
    /// A sheet may be a copy, or may have more records.
    DoubtfulSheet,
    /// The file is damaged, or of a type or an encoding that cannot be read.
    Unreadable,
    /// The file is over one of the import's limits.
    TooLarge,
    /// There are more problems than are listed.
    TooManyProblems,
}

impl ToCell for ProblemKind {
    fn to_cell(&self) -> Cell<'_> {
        format!("{self:?}").to_snake_case().into()
    }
}
