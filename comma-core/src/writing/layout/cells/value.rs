//! The values that a sheet can hold, and which cells become which.

use super::rounding::rounds_to_next_day;
use crate::spreadsheet::format::{Theme, number};
use crate::values::cell::{Cell, Date, DateTime, Time};
use crate::writing::layout::SheetFormula;

const SECONDS_PER_DAY: f64 = 86_400.0;
/// Excel shows no more decimals than this.
const MAX_PLACES: u8 = 30;
/// The general format shows an integer from here on with an exponent.
const FIRST_LONG_INTEGER: u128 = 100_000_000_000;
/// A sheet keeps 15 digits of a number.
const FIRST_INEXACT_INTEGER: u128 = 1_000_000_000_000_000;
/// Like a date, a duration shows as `####` past the year 9999.
const MAX_DURATION_SECONDS: u64 = 2_958_465 * 86_400;

/// What a cell becomes in a sheet. Every destination can write it as it is.
#[derive(Clone, Copy, Debug)]
pub(crate) enum SheetValue<'a> {
    Blank,
    /// The text is never empty.
    Text(&'a str),
    Integer(i64),
    Float(f64),
    Bool(bool),
    Date(Date),
    Time(Time),
    DateTime(Date, Time),
    Duration(std::time::Duration),
    Link(&'a Hyperlink<'a>),
    /// The formula, and its result or `Blank`.
    Formula(&'a SheetFormula, &'a SheetValue<'a>),
}

#[derive(Debug)]
pub(crate) struct Hyperlink<'a> {
    /// A legal URI, or `#` and a place in the workbook.
    pub(crate) target: String,
    pub(crate) text: &'a str,
    pub(crate) tooltip: &'a str,
}

/// What a value asks of its cell's format.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ValueKind {
    /// Text, or nothing.
    Plain,
    /// A number that needs no number format.
    Number,
    /// Text of several lines.
    Lines,
    Link {
        has_lines: bool,
    },
    Bool,
    Date,
    Time {
        has_fraction: bool,
    },
    DateTime {
        has_fraction: bool,
    },
    Duration {
        has_fraction: bool,
    },
    /// A number with this many decimals.
    Places(u8),
}

impl<'a> SheetValue<'a> {
    pub(crate) fn text_or_blank(text: &'a str) -> (Self, ValueKind) {
        let value = if text.is_empty() { Self::Blank } else { Self::Text(text) };
        (value, if has_lines(text) { ValueKind::Lines } else { ValueKind::Plain })
    }

    /// The number, bool or date in a cell. It is `None` for text, and for a value that a sheet
    /// cannot store exactly, such as a 20-digit integer.
    ///
    /// `holds` says whether the file type has a given day.
    #[inline]
    pub(crate) fn typed(
        cell: &Cell<'_>,
        holds: impl Fn(Date) -> bool,
    ) -> Option<(Self, ValueKind)> {
        Some(match *cell {
            Cell::Empty => (Self::Blank, ValueKind::Plain),
            Cell::Bool(value) => (Self::Bool(value), ValueKind::Bool),
            Cell::Integer(value) if value.unsigned_abs() < FIRST_LONG_INTEGER => {
                (Self::Integer(value as i64), ValueKind::Number)
            }
            Cell::Integer(value) if value.unsigned_abs() < FIRST_INEXACT_INTEGER => {
                (Self::Integer(value as i64), ValueKind::Places(0))
            }
            Cell::Float(value) if value.is_finite() => (Self::Float(value), ValueKind::Number),
            Cell::Float32(value) if value.is_finite() => {
                // By way of its digits, since a cast makes 0.1 into 0.10000000149.
                let widened = zmij::Buffer::new().format_finite(value).parse().ok()?;
                (Self::Float(widened), ValueKind::Number)
            }
            Cell::Decimal(value) if value.scale <= MAX_PLACES => {
                (Self::Float(value.to_sheet_number()?), ValueKind::Places(value.scale))
            }
            Cell::Date(date) if holds(date) => (Self::Date(date), ValueKind::Date),
            Cell::Time(time) if holds_time(time) => {
                (Self::Time(time), ValueKind::Time { has_fraction: time.nanosecond > 0 })
            }
            Cell::DateTime(DateTime { date, time, .. }) if holds(date) && holds_time(time) => {
                let has_fraction = time.nanosecond > 0;
                (Self::DateTime(date, time), ValueKind::DateTime { has_fraction })
            }
            Cell::Duration(span)
                if !span.negative && span.length.as_secs() < MAX_DURATION_SECONDS =>
            {
                let has_fraction = span.length.subsec_nanos() > 0;
                (Self::Duration(span.length), ValueKind::Duration { has_fraction })
            }
            _ => return None,
        })
    }

    /// The number behind the value, in a workbook where 1970-01-01 is the day `unix_serial`.
    #[inline]
    pub(crate) fn number(self, unix_serial: i64) -> Option<f64> {
        let day = |date: Date| (date.unix_days() + unix_serial) as f64;
        Some(match self {
            Self::Integer(value) => value as f64,
            Self::Float(value) => value,
            Self::Date(date) => day(date),
            Self::Time(time) => fraction_of_day(time),
            Self::DateTime(date, time) => day(date) + fraction_of_day(time),
            Self::Duration(length) => length.as_secs_f64() / SECONDS_PER_DAY,
            _ => return None,
        })
    }
}

/// A sheet has no leap seconds, and the last instants of a day would read as the next.
#[inline]
fn holds_time(time: Time) -> bool {
    time.second < 60 && !rounds_to_next_day(time)
}

#[inline]
fn fraction_of_day(time: Time) -> f64 {
    (f64::from(time.seconds()) + f64::from(time.nanosecond) / 1e9) / SECONDS_PER_DAY
}

pub(crate) fn has_lines(text: &str) -> bool {
    text.contains(['\n', '\r'])
}

/// Whether Excel counts this day correctly: it takes 1900 for a leap year.
#[cfg(feature = "xlsx")]
pub(crate) fn excel_holds(date: Date) -> bool {
    date >= Date { year: 1900, month: 3, day: 1 } && date.year <= 9999
}

impl ValueKind {
    pub(crate) const COUNT: usize = 14 + MAX_PLACES as usize;

    /// A different number below `COUNT` for each kind. The order matters: a total is formatted as
    /// the kind with the highest index among its values.
    #[inline]
    pub(crate) fn index(self) -> usize {
        match self {
            Self::Plain => 0,
            Self::Number => 1,
            Self::Lines => 2,
            Self::Link { has_lines } => 3 + usize::from(has_lines),
            Self::Bool => 5,
            Self::Date => 6,
            Self::Time { has_fraction } => 7 + usize::from(has_fraction),
            Self::DateTime { has_fraction } => 9 + usize::from(has_fraction),
            Self::Duration { has_fraction } => 11 + usize::from(has_fraction),
            Self::Places(places) => 13 + usize::from(places),
        }
    }

    /// Whether a number format suits this kind. A format such as `0.00` on a whole row must not
    /// show the row's dates and bools as numbers.
    pub(crate) fn takes(self, code: &str) -> bool {
        match self {
            Self::Date | Self::Time { .. } | Self::DateTime { .. } | Self::Duration { .. } => {
                number::is_temporal(code)
            }
            Self::Bool => false,
            Self::Plain | Self::Number | Self::Lines | Self::Link { .. } | Self::Places(_) => true,
        }
    }

    /// Whether the value has line ends, which show only in a cell that wraps.
    pub(crate) fn needs_wrap(self) -> bool {
        matches!(self, Self::Lines | Self::Link { has_lines: true })
    }

    /// The number format for a value of this kind whose cell format has none that suits it.
    pub(crate) fn number_format(self, theme: &Theme) -> Option<String> {
        let from_theme = match self {
            Self::Date => theme.date.as_deref(),
            Self::Time { .. } => theme.time.as_deref(),
            Self::DateTime { .. } => theme.date_time.as_deref(),
            _ => None,
        };
        if let Some(code) = from_theme {
            return Some(code.to_owned());
        }
        let code = match self {
            Self::Plain | Self::Number | Self::Lines | Self::Link { .. } | Self::Bool => {
                return None;
            }
            Self::Places(0) => "0",
            Self::Places(places) => return Some(format!("0.{}", "0".repeat(places.into()))),
            Self::Date => "yyyy-mm-dd",
            Self::Time { has_fraction: false } => "hh:mm:ss",
            Self::Time { has_fraction: true } => "hh:mm:ss.000",
            Self::DateTime { has_fraction: false } => "yyyy-mm-dd hh:mm:ss",
            Self::DateTime { has_fraction: true } => "yyyy-mm-dd hh:mm:ss.000",
            Self::Duration { has_fraction: false } => "[h]:mm:ss",
            Self::Duration { has_fraction: true } => "[h]:mm:ss.000",
        };
        Some(code.to_owned())
    }
}
