//! How the text backends spell values.

pub(crate) mod pattern;

use crate::base::error::{Error, Result};
use crate::values::cell::text::{push_cell, push_date_time};
use crate::values::cell::{Cell, Date, DateTime, Time};
use pattern::Subject;

/// What CSV puts before text that a spreadsheet program would run as a formula.
///
/// ```
/// use comma_core::{Columns, Guard, prelude::*};
///
/// let mut csv = Vec::new();
/// Export::new([["=1+1"]], Columns::for_lists(["Note"]))
///     .guard(Guard::Tab)
///     .write(Csv::new(), &mut csv)?;
/// assert_eq!(csv, b"Note\n\t=1+1\n");
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Guard {
    /// An apostrophe.
    #[default]
    Apostrophe,
    /// A tab, which people do not see.
    Tab,
    /// Nothing, for files that only programs read.
    Off,
}

/// How dates, times, fractional numbers, bools and missing values are spelt as text.
///
/// CSV, XML and Markdown use it, and so do [`ColumnInfo::text`](crate::ColumnInfo::text) and a
/// template's placeholders inside a text. `Import::notation` reads such text back. JSON ignores it.
/// XLSX and ODS keep typed values, and take only the true, false and null texts, if
/// [`in_sheets`](Self::in_sheets) is on.
///
/// Patterns are those of `strftime`: `%Y %y %m %d %e %j %b %B %a %A %F` for the date,
/// `%H %I %M %S %p %T %f %3f %6f %9f %.f` for the time, `%z %:z` for the offset, and `%%`.
/// A `-` after the `%` drops leading zeros. Names are English.
///
/// ```
/// use comma_core::{Notation, prelude::*};
///
/// #[derive(Comma)]
/// struct Line { price: f64, paid: bool, note: Option<String> }
///
/// let german = Notation::new().decimals(2).true_text("ja").false_text("nein").null_text("k. A.");
/// let mut csv = Vec::new();
/// let lines = [Line { price: 2.5, paid: true, note: None }];
/// Export::new(&lines, Line::DEFAULT).notation(german).write(Csv::new(), &mut csv)?;
/// assert_eq!(csv, b"Price,Paid,Note\n2.50,ja,k. A.\n");
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Notation {
    pub(crate) date: Option<String>,
    pub(crate) time: Option<String>,
    pub(crate) date_time: Option<String>,
    decimals: Option<u8>,
    true_text: Option<String>,
    false_text: Option<String>,
    pub(crate) null_text: Option<String>,
    pub(crate) in_sheets: Option<bool>,
}

impl Notation {
    /// Starts a notation that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// The pattern for dates, such as `%d.%m.%Y`.
    ///
    /// ```
    /// use comma_core::{Columns, Date, Notation, prelude::*};
    ///
    /// let mut csv = Vec::new();
    /// Export::new([[Date::new(2024, 3, 9)]], Columns::for_lists(["Due"]))
    ///     .notation(Notation::new().date_pattern("%a %-d %B %Y"))
    ///     .write(Csv::new(), &mut csv)?;
    /// assert_eq!(csv, b"Due\nSat 9 March 2024\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn date_pattern(self, pattern: impl Into<String>) -> Self {
        Self { date: Some(pattern.into()), ..self }
    }

    /// The pattern for times of day, such as `%-I:%M %p`.
    ///
    /// ```
    /// use comma_core::{Columns, Notation, Time, prelude::*};
    ///
    /// let mut csv = Vec::new();
    /// Export::new([[Time::new(15, 4, 0, 0)]], Columns::for_lists(["Start"]))
    ///     .notation(Notation::new().time_pattern("%-I:%M %p"))
    ///     .write(Csv::new(), &mut csv)?;
    /// assert_eq!(csv, b"Start\n3:04 PM\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn time_pattern(self, pattern: impl Into<String>) -> Self {
        Self { time: Some(pattern.into()), ..self }
    }

    /// The pattern for date-times, such as `%d.%m.%Y %H:%M`.
    ///
    /// ```
    /// use comma_core::{Columns, Notation, prelude::*};
    ///
    /// let mut csv = Vec::new();
    /// Export::new([[std::time::UNIX_EPOCH]], Columns::for_lists(["Sent"]))
    ///     .notation(Notation::new().date_time_pattern("%FT%T%:z"))
    ///     .write(Csv::new(), &mut csv)?;
    /// assert_eq!(csv, b"Sent\n1970-01-01T00:00:00+00:00\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn date_time_pattern(self, pattern: impl Into<String>) -> Self {
        Self { date_time: Some(pattern.into()), ..self }
    }

    /// Gives floats and decimals this many places. A half is rounded away from zero.
    ///
    /// ```
    /// use comma_core::{Columns, Notation, prelude::*};
    ///
    /// let mut csv = Vec::new();
    /// Export::new([[2.675], [3.0]], Columns::for_lists(["Price"]))
    ///     .notation(Notation::new().decimals(2))
    ///     .write(Csv::new(), &mut csv)?;
    /// assert_eq!(csv, b"Price\n2.68\n3.00\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn decimals(self, places: u8) -> Self {
        Self { decimals: Some(places), ..self }
    }

    /// The word for `true`.
    pub fn true_text(self, text: impl Into<String>) -> Self {
        Self { true_text: Some(text.into()), ..self }
    }

    /// The word for `false`.
    pub fn false_text(self, text: impl Into<String>) -> Self {
        Self { false_text: Some(text.into()), ..self }
    }

    /// The text for an empty cell.
    pub fn null_text(self, text: impl Into<String>) -> Self {
        Self { null_text: Some(text.into()), ..self }
    }

    /// Whether XLSX and ODS get the true, false and null texts too, in place of typed bools and
    /// empty cells. They do not by default.
    ///
    /// ```
    /// # #[cfg(all(feature = "xlsx", feature = "testing"))] {
    /// use comma_core::{Cell, Columns, Notation, prelude::*, read_back};
    ///
    /// let file = Export::new([[true]], Columns::for_lists(["Paid"]))
    ///     .notation(Notation::new().true_text("Yes").false_text("No").in_sheets(true))
    ///     .to_bytes(Xlsx::new())?;
    /// assert_eq!(read_back(file)?[0].rows()[1], [Cell::from("Yes")]);
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn in_sheets(self, in_sheets: bool) -> Self {
        Self { in_sheets: Some(in_sheets), ..self }
    }

    /// The text that a sheet has in place of this cell, if any.
    #[cfg(any(feature = "xlsx", feature = "ods"))]
    pub(crate) fn sheet_text(&self, cell: &Cell<'_>) -> Option<&str> {
        let has_words = self.true_text.is_some() || self.false_text.is_some();
        match *cell {
            _ if self.in_sheets != Some(true) => None,
            Cell::Empty => self.null_text.as_deref(),
            Cell::Bool(value) if has_words => Some(self.word(value)),
            _ => None,
        }
    }

    /// This notation, with whatever `top` sets in place of its own.
    pub(crate) fn under(self, top: Self) -> Self {
        Self {
            date: top.date.or(self.date),
            time: top.time.or(self.time),
            date_time: top.date_time.or(self.date_time),
            decimals: top.decimals.or(self.decimals),
            true_text: top.true_text.or(self.true_text),
            false_text: top.false_text.or(self.false_text),
            null_text: top.null_text.or(self.null_text),
            in_sheets: top.in_sheets.or(self.in_sheets),
        }
    }

    /// Adapts this notation to a single column. A date or time pattern on a column must be meant
    /// for that column's values, so it also applies if they are date-times.
    pub(crate) fn of_column(mut self) -> Self {
        if self.date_time.is_none() {
            let patterns = Vec::from_iter(self.date.iter().chain(&self.time).map(String::as_str));
            let joined = patterns.join(" ");
            if !joined.is_empty() {
                self.date_time = Some(joined);
            }
        }
        self
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.word(true) == self.word(false) {
            let what = format!("use {:?} for both true and false", self.word(true));
            return Err(Error::option(what, "the two could not be told apart"));
        }
        check_pattern(self.date.as_deref(), Subject::Date)?;
        check_pattern(self.time.as_deref(), Subject::Time)?;
        check_pattern(self.date_time.as_deref(), Subject::DateTime)
    }

    pub(crate) fn word(&self, value: bool) -> &str {
        if value {
            self.true_text.as_deref().unwrap_or("true")
        } else {
            self.false_text.as_deref().unwrap_or("false")
        }
    }

    /// Spells a cell; `separator` stands between date and time where there is no pattern.
    pub(crate) fn push(&self, out: &mut String, cell: &Cell<'_>, separator: u8) {
        const ANY_DAY: Date = Date { year: 1970, month: 1, day: 1 };
        match (cell, self) {
            (Cell::Empty, _) => out.extend(self.null_text.as_deref()),
            (Cell::Bool(value), _) => out.push_str(self.word(*value)),
            (Cell::Date(date), Self { date: Some(pattern), .. }) => {
                pattern::push(out, pattern, DateTime::new(*date, Time::MIDNIGHT));
            }
            (Cell::Time(time), Self { time: Some(pattern), .. }) => {
                pattern::push(out, pattern, DateTime::new(ANY_DAY, *time));
            }
            (Cell::DateTime(value), Self { date_time: Some(pattern), .. }) => {
                pattern::push(out, pattern, *value);
            }
            (Cell::DateTime(value), _) => push_date_time(out, *value, separator),
            (Cell::Float(value), Self { decimals: Some(places), .. }) if value.is_finite() => {
                push_rounded(out, value.to_string(), *places);
            }
            (Cell::Float32(value), Self { decimals: Some(places), .. }) if value.is_finite() => {
                push_rounded(out, value.to_string(), *places);
            }
            (Cell::Decimal(_) | Cell::LongDecimal(_), Self { decimals: Some(places), .. }) => {
                push_rounded(out, cell.to_string(), *places);
            }
            _ => push_cell(out, cell),
        }
    }
}

fn check_pattern(pattern: Option<&str>, subject: Subject) -> Result<()> {
    if let Some(pattern) = pattern
        && !subject.accepts(pattern)
    {
        return Err(Error::option(format!("use the pattern {pattern:?}"), subject.help()));
    }
    Ok(())
}

/// Rounds the digits that people see, so that 2.675 gives 2.68 as it does in a spreadsheet.
fn push_rounded(out: &mut String, number: String, places: u8) {
    let places = usize::from(places);
    let unsigned = number.trim_start_matches('-');
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let kept = fraction.bytes().chain(std::iter::repeat(b'0')).take(places);
    let mut digits: Vec<u8> = whole.bytes().chain(kept).collect();
    if fraction.as_bytes().get(places) >= Some(&b'5') {
        add_one(&mut digits);
    }
    if number.starts_with('-') && digits.iter().any(|&digit| digit != b'0') {
        out.push('-');
    }
    if places > 0 {
        digits.insert(digits.len() - places, b'.');
    }
    out.extend(digits.into_iter().map(char::from));
}

/// Adds one to a number that is written in ASCII digits.
fn add_one(digits: &mut Vec<u8>) {
    for digit in digits.iter_mut().rev() {
        if *digit != b'9' {
            *digit += 1;
            return;
        }
        *digit = b'0';
    }
    digits.insert(0, b'1');
}
