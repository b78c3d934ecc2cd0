//! Reads numbers, dates and bools from text, as people and their programs write them.
//!
//! A date is tried against the column's `pattern`, then as ISO, and then by `date::loose_date`, where
//! a new spelling goes. `number` and `time` read the other types, and `parts` looks up month names.

mod date;
mod number;
mod parts;
mod pattern;
mod time;

pub(super) use date::{date_time, detect_date_order};
pub(super) use number::{Precision, detect_decimal_mark, digits};
pub(super) use time::{duration, time};

use crate::reading::value::iso::split_digits;
use crate::values::cell::small_number;
use crate::values::notation::Notation;

/// Which comes first in a date such as `3/4/2024`.
///
/// ```
/// use comma_core::{Date, DateOrder, FromComma, Import, prelude::*};
///
/// #[derive(Comma, FromComma)]
/// struct Loan { due: Date }
///
/// let import = Import::from_bytes("Due\n3/4/2024\n")?.date_order(DateOrder::DayFirst);
/// assert_eq!(import.read(Loan::DEFAULT)?[0].due.month(), 4);
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DateOrder {
    /// `3/4/2024` is 3 April.
    DayFirst,
    /// `3/4/2024` is 4 March.
    MonthFirst,
}

/// Why a value can be read in two ways, as `1,234` and `3/4/2024` can. The rest of the file may
/// settle it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ambiguity {
    DecimalMark,
    DateOrder { separator: char },
}

/// What is known of a column's decimal mark or date order.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Convention<T> {
    /// The survey has not looked for evidence yet.
    #[default]
    NotSurveyed,
    /// The user has set it, so the other way is a mistake.
    Set(T),
    /// The column's values show it, or else those of the other columns.
    Detected(T),
    /// The survey has found no value that shows it.
    NoEvidence,
    /// The values show both ways.
    Mixed,
}

impl<T: Copy + PartialEq> Convention<T> {
    /// Ends the phrase "the rest of the file …" in the message of an ambiguous value.
    fn why_unsettled(self) -> &'static str {
        if self == Self::Mixed { "has both ways" } else { "does not show which" }
    }

    /// Adds what more values show.
    pub(super) fn add(&mut self, other: Self) {
        *self = match (*self, other) {
            (known, Self::NoEvidence) | (Self::NoEvidence, known) => known,
            (known, other) if known == other => known,
            _ => Self::Mixed,
        };
    }

    /// This convention if it has evidence, and otherwise what the `others` show together.
    pub(super) fn or_combined(mut self, others: impl Iterator<Item = Self>) -> Self {
        if self == Self::NoEvidence {
            others.for_each(|other| self.add(other));
        }
        self
    }
}

/// The order of a column's dates, for each separator. `14.03.2024` says nothing of `3/4/2024`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct DateOrders([Convention<DateOrder>; 3]);

impl DateOrders {
    pub(super) const fn all(convention: Convention<DateOrder>) -> Self {
        Self([convention; 3])
    }

    pub(super) fn with(&self, separator: char) -> Convention<DateOrder> {
        self.0[Self::index(separator)]
    }

    pub(super) fn with_mut(&mut self, separator: char) -> &mut Convention<DateOrder> {
        &mut self.0[Self::index(separator)]
    }

    fn index(separator: char) -> usize {
        "/-.".find(separator).unwrap_or_default()
    }
}

/// How one column is written.
#[derive(Clone, Debug, Default)]
pub(super) struct Spelling {
    pub(super) notation: Notation,
    pub(super) decimal_mark: Convention<char>,
    pub(super) date_orders: DateOrders,
    /// The decimal mark that goes with the file's delimiter, if it has one.
    pub(super) mark_of_delimiter: Option<char>,
    /// The first of the hundred years that a year of two digits stands for.
    pub(super) first_short_year: Option<i32>,
    /// The offset from UTC of a date-time that names none, in seconds.
    pub(super) utc_offset: Option<i32>,
    /// Whether the file has the notation's null text for a missing value, as sheets seldom do.
    pub(super) has_null_text: bool,
    /// Whether the file quotes only what needs it, so that a null text in quotes is plain text.
    pub(super) quotes_only_when_needed: bool,
    pub(super) is_guarded: bool,
    /// Whether the text is an item of a list, in which `100,200` is more likely two numbers than one.
    pub(super) is_list_item: bool,
}

impl Spelling {
    /// The decimal mark with which numbers such as `1.200` have been read, if any have.
    pub(super) fn mark_in_use(&self) -> Option<char> {
        match self.decimal_mark {
            Convention::Set(mark) | Convention::Detected(mark) => Some(mark),
            Convention::NoEvidence => self.mark_of_delimiter,
            Convention::NotSurveyed | Convention::Mixed => None,
        }
    }

    /// A spelling in which no value is ambiguous.
    pub(super) fn fixed(decimal_mark: char, date_order: DateOrder) -> Self {
        Self {
            decimal_mark: Convention::Set(decimal_mark),
            date_orders: DateOrders::all(Convention::Set(date_order)),
            first_short_year: Some(1930),
            ..Self::default()
        }
    }
}

/// Each pair is true, then false.
const BOOL_WORDS: [(&str, &str); 14] = [
    ("true", "false"),
    ("yes", "no"),
    ("y", "n"),
    ("t", "f"),
    ("1", "0"),
    ("on", "off"),
    // What Excel writes in other languages, and their words for yes and no.
    ("wahr", "falsch"),
    ("vrai", "faux"),
    ("verdadero", "falso"),
    ("vero", "falso"),
    ("waar", "onwaar"),
    ("ja", "nein"),
    ("oui", "non"),
    ("sí", "no"),
];

/// Reads yes or no. The words of the column's notation are tried first, since they may contradict
/// the usual ones.
pub(super) fn bool(text: &str, notation: &Notation) -> Option<bool> {
    if let Some(value) = [true, false].into_iter().find(|&value| notation.word(value) == text) {
        return Some(value);
    }
    let text = text.trim().to_lowercase();
    let own =
        (notation.word(true).trim().to_lowercase(), notation.word(false).trim().to_lowercase());
    let mut pairs = [(own.0.as_str(), own.1.as_str())].into_iter().chain(BOOL_WORDS);
    let (true_word, false_word) =
        pairs.find(|&(true_word, false_word)| text == true_word || text == false_word)?;
    (true_word != false_word).then_some(text == true_word)
}
