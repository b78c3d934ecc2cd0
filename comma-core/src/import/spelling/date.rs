//! Reads dates and date-times.

use super::parts::{Year, abbreviates, month_named};
use super::time::clock;
use super::{Ambiguity, Convention, DateOrder, Spelling, pattern, small_number, split_digits};
use crate::import::CellError;
use crate::import::ProblemKind;
use crate::reading::value::iso::{self, offset};
use crate::values::cell::{Date, DateTime, Time};
use crate::values::notation::pattern::WEEKDAYS;

fn no_date(why: &str) -> CellError {
    CellError::new(ProblemKind::NotADate, why)
}

/// A date as it is written.
enum DateText {
    Ordered {
        year: Year,
        month: u32,
        day: u32,
    },
    /// The day and the month are numbers that come before the year.
    Unordered {
        first: u32,
        second: u32,
        year: Year,
        separator: char,
    },
}

/// Reads a date that may have a time and an offset. A date alone gives midnight.
#[inline]
pub(in crate::import) fn date_time(text: &str, spelling: &Spelling) -> Result<DateTime, CellError> {
    for pattern in [&spelling.notation.date_time, &spelling.notation.date].into_iter().flatten() {
        if let Some(parts) = pattern::parse(text, pattern)
            && let Some(year) = parts.year
            && let Some(date) = parts.date(full_year(year, spelling)?)
            && let Some(time) = parts.time()
            && has_order_of_column(text, date, spelling)?
        {
            return Ok(DateTime { date, time, offset: parts.offset });
        }
    }
    if let Some(value) = iso::date_time(text) {
        return Ok(value);
    }
    let (written, rest) =
        split_date(text.trim()).ok_or_else(|| no_date("this is not a date such as 2026-03-31"))?;
    let date = resolve(written, spelling)?;
    if rest.is_empty() {
        return Ok(DateTime::new(date, Time::MIDNIGHT));
    }
    let (time, zone) =
        clock(rest).ok_or_else(|| no_date("this has no time such as 15:30 after its date"))?;
    match offset(zone) {
        None if zone.is_empty() => Ok(DateTime::new(date, time)),
        Some((seconds, "")) => Ok(DateTime::new(date, time).offset(seconds)),
        _ => Err(no_date("what follows the time is no offset such as +02:00")),
    }
}

/// Whether the date that the pattern gave has the column's order. A program that saves the file
/// again may have swapped day and month, so a conflict is an ambiguity.
fn has_order_of_column(text: &str, date: Date, spelling: &Spelling) -> Result<bool, CellError> {
    let Some((DateText::Unordered { first, separator, .. }, _)) = split_date(text.trim()) else {
        return Ok(true);
    };
    if date.day > 12 || date.day == date.month {
        return Ok(true);
    }
    let order =
        if first == u32::from(date.day) { DateOrder::DayFirst } else { DateOrder::MonthFirst };
    match spelling.date_orders.with(separator) {
        Convention::Set(set) => Ok(set == order),
        Convention::NoEvidence => Ok(true),
        Convention::Detected(shown) if shown == order => Ok(true),
        Convention::NotSurveyed | Convention::Detected(_) | Convention::Mixed => {
            Err(ambiguous_order(Convention::Mixed, separator))
        }
    }
}

/// The separator and the order of a date that can be read in only one way.
pub(in crate::import) fn detect_date_order(text: &str) -> Option<(char, DateOrder)> {
    // This check lets a survey skip nearly all texts, numbers and ISO dates.
    let (digits, rest) =
        split_digits(text.trim_start_matches(|first: char| !first.is_ascii_digit()));
    if digits.len() > 2 || rest.matches(['/', '-', '.']).count() < 2 {
        return None;
    }
    let (DateText::Unordered { first, second, year, separator }, _) = split_date(text.trim())?
    else {
        return None;
    };
    match (first, second) {
        // `24-03-09` may as well start with its year.
        _ if matches!(year, Year::Short(_)) && separator == '-' => None,
        (13..=31, 1..=12) => Some((separator, DateOrder::DayFirst)),
        (1..=12, 13..=31) => Some((separator, DateOrder::MonthFirst)),
        _ => None,
    }
}

#[inline]
fn resolve(written: DateText, spelling: &Spelling) -> Result<Date, CellError> {
    let (year, month, day) = match written {
        DateText::Ordered { year, month, day } => (full_year(year, spelling)?, month, day),
        DateText::Unordered { first, second, year, separator } => {
            let may_start_with_year = matches!(year, Year::Short(_)) && separator == '-';
            let year = full_year(year, spelling)?;
            let order = match spelling.date_orders.with(separator) {
                Convention::Set(order) => order,
                _ if may_start_with_year => {
                    return Err(CellError::new(
                        ProblemKind::Ambiguous,
                        "the year may be first or last; write it in full, or use the setting `date_order`",
                    ));
                }
                _ if first > 12 || first == second => DateOrder::DayFirst,
                _ if second > 12 => DateOrder::MonthFirst,
                Convention::Detected(order) => order,
                // Every locale that writes `3.4.2024` puts the day first.
                Convention::NoEvidence if separator == '.' => DateOrder::DayFirst,
                convention => return Err(ambiguous_order(convention, separator)),
            };
            match order {
                DateOrder::DayFirst => (year, second, first),
                DateOrder::MonthFirst => (year, first, second),
            }
        }
    };
    Date::new(year, month as u8, day as u8).ok_or_else(|| no_date("the calendar has no such day"))
}

fn ambiguous_order(convention: Convention<DateOrder>, separator: char) -> CellError {
    let column = convention.why_unsettled();
    let message = format!(
        "the day or the month may come first, and the rest of the file {column}; write the \
         date as year-month-day, or use the setting `date_order`"
    );
    CellError::ambiguous(message, Ambiguity::DateOrder { separator })
}

#[inline]
fn full_year(year: Year, spelling: &Spelling) -> Result<i32, CellError> {
    match (year, spelling.first_short_year) {
        (Year::Full(year), _) => Ok(year),
        (Year::Short(year), Some(first)) => Ok(first + (year - first).rem_euclid(100)),
        (Year::Short(_), None) => Err(CellError::new(
            ProblemKind::Ambiguous,
            "the year has no century; write it in full, or use the setting `two_digit_years_from`",
        )),
    }
}

/// Gives the date, and the text from its time on. A month and a day are below 100.
#[inline]
fn split_date(text: &str) -> Option<(DateText, &str)> {
    if let Some((written, rest)) = iso_date(text) {
        return Some((written, rest));
    }
    let time_start = match text.find(':') {
        Some(colon) => {
            text[..colon].trim_end_matches(|character: char| character.is_ascii_digit()).len()
        }
        None => text.len(),
    };
    let (date, rest) = text.split_at(time_start);
    Some((loose_date(date)?, rest))
}

/// Reads `2024-03-09`, also with the sign and the longer year that far dates have.
#[inline]
fn iso_date(text: &str) -> Option<(DateText, &str)> {
    let (digits, rest) = split_digits(text.strip_prefix(['+', '-']).unwrap_or(text));
    let is_year = digits.len() >= 4;
    let (month, rest) = rest.strip_prefix('-')?.split_at_checked(2)?;
    let (day, rest) = rest.strip_prefix('-')?.split_at_checked(2)?;
    let rest = if rest.is_empty() { rest } else { rest.strip_prefix([' ', 'T'])?.trim_start() };
    let year: i32 = digits.parse().ok().filter(|_| is_year)?;
    let year = Year::Full(if text.starts_with('-') { -year } else { year });
    Some((DateText::Ordered { year, month: small_number(month)?, day: small_number(day)? }, rest))
}

/// Reads numbers and a month's name in any usual order.
fn loose_date(text: &str) -> Option<DateText> {
    let mut numbers = Vec::new();
    let mut months = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
        let (token, after) = if letters > 0 { rest.split_at(letters) } else { split_digits(rest) };
        if token.is_empty() {
            rest = rest
                .strip_prefix(first)
                .filter(|_| first.is_whitespace() || "-/.,年月日".contains(first))?;
            continue;
        }
        if letters == 0 {
            numbers.push(token);
        } else if !is_filler(token) {
            months.push(u32::from(month_named(token)?));
        }
        rest = after;
    }
    let small = |digits: &str| small_number(digits).filter(|_| digits.len() <= 2);
    let unambiguous = |digits, month, day| {
        Some(DateText::Ordered { year: year(digits)?, month, day: small(day)? })
    };
    match (&numbers[..], &months[..]) {
        ([all], []) if all.len() == 8 => unambiguous(&all[..4], small(&all[4..6])?, &all[6..]),
        ([year, month, day], []) if year.len() == 4 || text.contains('年') => {
            unambiguous(year, small(month)?, day)
        }
        ([year, day], [month]) if year.len() == 4 => unambiguous(year, *month, day),
        ([day, year], [month]) => unambiguous(year, *month, day),
        ([first, second, last], []) => Some(DateText::Unordered {
            first: small(first)?,
            second: small(second)?,
            year: year(last)?,
            separator: text.chars().find(|character| "/-.".contains(*character))?,
        }),
        _ => None,
    }
}

fn year(digits: &str) -> Option<Year> {
    let number = small_number(digits)? as i32;
    match digits.len() {
        2 => Some(Year::Short(number)),
        4 => Some(Year::Full(number)),
        _ => None,
    }
}

/// Whether the word adds nothing to a date.
fn is_filler(word: &str) -> bool {
    let is_listed = ["st", "nd", "rd", "th", "of", "at", "t"]
        .iter()
        .any(|filler| word.eq_ignore_ascii_case(filler));
    is_listed || WEEKDAYS.iter().any(|name| abbreviates(word, name))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::values::cell::Cell;

    fn read(text: &str, date_order: Convention<DateOrder>) -> Result<String, String> {
        let spelling = Spelling {
            date_orders: super::super::DateOrders::all(date_order),
            ..Spelling::default()
        };
        let value = date_time(text, &spelling).map_err(|error| error.to_string())?;
        Ok(Cell::DateTime(value).to_string())
    }

    #[test]
    fn a_date_with_one_reading_is_read() {
        for text in [
            "2024-3-19",
            "2024/03/19",
            "20240319",
            "19/3/2024",
            "3/19/2024",
            "19. 3. 2024",
            "19-Mar-2024",
            "March 19th, 2024",
            "Tue 19 MARCH 2024",
            "2024年3月19日",
            "3/19/2024 12:00 AM",
            "2024-03-19T00:00",
        ] {
            assert_eq!(
                read(text, Convention::Mixed).as_deref(),
                Ok("2024-03-19 00:00:00"),
                "{text}"
            );
        }
    }

    #[test]
    fn what_is_open_or_wrong_names_its_cause() {
        for (text, cause) in [
            ("3/4/2024", "`date_order`"),
            ("3/14/24", "`two_digit_years_from`"),
            ("2023-02-29", "no such day"),
            ("13/13/2024", "no such day"),
            ("March 2024", "not a date"),
            ("45000", "not a date"),
            ("1/260/2024", "not a date"),
            ("2024-03-09 25:00", "no time"),
            ("2024-03-09 10:00 CET", "no offset"),
        ] {
            assert!(read(text, Convention::NoEvidence).unwrap_err().contains(cause), "{text}");
        }
        assert!(read("4/13/2024", Convention::Set(DateOrder::DayFirst)).is_err());
        assert!(read("3.4.2024", Convention::NoEvidence).unwrap().starts_with("2024-04-03"));
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(512))]

        #[test]
        fn a_date_time_is_read_from_its_own_text(
            seconds in -1_000_000_000_000..1_000_000_000_000_i64,
            nanosecond in 0..1_000_000_000_u32,
            offset in prop::option::of(-80_000..80_000),
        ) {
            let value = DateTime { offset, ..DateTime::from_unix(seconds, nanosecond).unwrap() };
            prop_assert_eq!(date_time(&Cell::DateTime(value).to_string(), &Spelling::default()).ok(), Some(value));
        }
    }
}
