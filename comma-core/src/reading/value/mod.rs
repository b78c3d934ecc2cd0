//! What a cell holds, whichever file type it came from and whoever asked for it.
//!
//! A `number_format` says whether a number is a date or a time, `serial` and `iso` decode those,
//! and `escapes` decodes text.

pub(crate) mod decimal;
pub(crate) mod escapes;
pub(crate) mod iso;
mod number_format;
mod serial;

pub(crate) use number_format::NumberFormat;
pub(super) use number_format::{NumberKind, padded};
pub(crate) use serial::{Calendar, Serial, ShownAs};

use crate::values::cell::{Cell, DateTime, Duration, Time};

/// A cell as its file has it. `S` is its text, or the place of that in the row's buffer.
#[derive(Clone, Copy, Debug, PartialEq)]
// With a word-sized tag, the enum is copied in whole words. A smaller tag causes slow unaligned
// copies.
#[repr(u64)]
pub(crate) enum Value<S> {
    Empty,
    Text(S),
    /// A field that stood in quotes.
    Quoted(S),
    Number(f64),
    /// A whole number whose format gives it leading zeros, and the text that the sheet shows.
    Padded(f64, S),
    Bool(bool),
    /// A number that is shown as a date, a time or a duration.
    Serial(Serial),
    /// This variant and the next two come from ISO 8601 text, which is how ODS stores them.
    DateTime(DateTime),
    Time(Time),
    Duration(Duration),
    /// An error value, such as `#N/A`.
    Error(S),
    /// A formula that was never calculated.
    NoResult,
    /// What is stored for the cell is not of its stated type, or names a string that is not there.
    Damaged,
    /// A cell that a merge covers, where the merged value is an amount.
    MergedAmount,
}

impl<S> Value<S> {
    #[inline(always)]
    pub(super) fn map<T>(self, convert: impl FnOnce(S) -> T) -> Value<T> {
        match self {
            Self::Empty => Value::Empty,
            Self::Text(text) => Value::Text(convert(text)),
            Self::Quoted(text) => Value::Quoted(convert(text)),
            Self::Number(number) => Value::Number(number),
            Self::Padded(number, shown) => Value::Padded(number, convert(shown)),
            Self::Bool(value) => Value::Bool(value),
            Self::Serial(serial) => Value::Serial(serial),
            Self::DateTime(value) => Value::DateTime(value),
            Self::Time(time) => Value::Time(time),
            Self::Duration(duration) => Value::Duration(duration),
            Self::Error(text) => Value::Error(convert(text)),
            Self::NoResult => Value::NoResult,
            Self::Damaged => Value::Damaged,
            Self::MergedAmount => Value::MergedAmount,
        }
    }
}

impl<'a> Value<&'a str> {
    /// The text, if the cell is text.
    #[inline]
    pub(crate) fn text(self) -> Option<&'a str> {
        match self {
            Self::Text(text) | Self::Quoted(text) => Some(text),
            _ => None,
        }
    }

    /// The number, if the cell is one and is not shown as a date or a time.
    #[inline]
    pub(crate) fn number(self) -> Option<f64> {
        match self {
            Self::Number(number) | Self::Padded(number, _) => Some(number),
            _ => None,
        }
    }

    /// Whether a person sees nothing in the cell.
    #[inline(always)]
    pub(crate) fn is_blank(self) -> bool {
        // Old programs end a file with a Ctrl-Z.
        let is_unseen = |character: char| character.is_whitespace() || character == '\u{1a}';
        match self {
            Self::Empty => true,
            Self::Text(text) | Self::Quoted(text) => {
                !text.as_bytes().first().is_some_and(u8::is_ascii_graphic)
                    && text.chars().all(is_unseen)
            }
            _ => false,
        }
    }

    /// The value as a typed cell, unless it is damaged. A number that is in no calendar stays a
    /// number, whatever its format.
    pub(crate) fn to_cell(self) -> Option<Cell<'a>> {
        Some(match self {
            Self::Empty | Self::NoResult | Self::MergedAmount => Cell::Empty,
            Self::Text("") | Self::Quoted("") => Cell::Empty,
            Self::Text(text) | Self::Quoted(text) => Cell::from(text),
            Self::Number(number) | Self::Padded(number, _) => Cell::from_sheet_number(number),
            Self::Bool(value) => Cell::Bool(value),
            Self::Serial(serial) => {
                serial.to_cell().unwrap_or(Cell::from_sheet_number(serial.days))
            }
            Self::DateTime(value) => serial::date_or_date_time(value),
            Self::Time(time) => Cell::Time(time),
            Self::Duration(duration) => Cell::Duration(duration),
            Self::Error(text) => Cell::Error(text.to_owned()),
            Self::Damaged => return None,
        })
    }

    /// As `to_cell`, with times rounded to the millisecond, which is as far as a sheet shows them.
    pub(crate) fn to_rounded_cell(self) -> Option<Cell<'static>> {
        const MILLISECOND: u32 = 1_000_000;
        Some(serial::rounded(self.to_cell()?.into_owned(), MILLISECOND))
    }
}

/// Reads a number as XML has it.
#[inline(always)]
pub(super) fn number(text: &str) -> Option<f64> {
    match decimal::scan(text.as_bytes()) {
        Some(decimal) if decimal.length == text.len() => Some(decimal.value),
        _ => text.trim_ascii().parse().ok(),
    }
}

/// Reads a bool as XML has it.
pub(super) fn bool<S>(text: &str) -> Value<S> {
    match text.trim_ascii().to_ascii_lowercase().as_str() {
        "true" | "1" => Value::Bool(true),
        "false" | "0" => Value::Bool(false),
        _ => Value::Damaged,
    }
}
