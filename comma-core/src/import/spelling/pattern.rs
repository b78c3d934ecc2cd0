//! Parses a date or a time by a pattern such as `%d.%m.%Y`. It is the inverse of
//! `notation::pattern`.

use super::parts::{Year, half_of_day, in_24_hours, month_named};
use super::{small_number, split_digits};
use crate::reading::value::iso::{fraction, nanoseconds, offset};
use crate::values::cell::{Date, Time};

/// The fields that a pattern has given.
#[derive(Default)]
pub(super) struct DateTimeFields {
    pub(super) year: Option<Year>,
    month: Option<u8>,
    day: Option<u8>,
    day_of_year: Option<u32>,
    hour: Option<u8>,
    half_day_hour: Option<u8>,
    is_afternoon: Option<bool>,
    minute: u8,
    second: u8,
    nanosecond: u32,
    pub(super) offset: Option<i32>,
}

/// Gives the fields, if the whole text follows the pattern.
pub(super) fn parse(text: &str, pattern: &str) -> Option<DateTimeFields> {
    let mut parser = PatternParser { rest: text, parts: DateTimeFields::default() };
    parser.follow(pattern)?;
    parser.rest.is_empty().then_some(parser.parts)
}

impl DateTimeFields {
    pub(super) fn date(&self, year: i32) -> Option<Date> {
        if let (Some(month), Some(day)) = (self.month, self.day) {
            return Date::new(year, month, day);
        }
        let days = Date::new(year, 1, 1)?.unix_days() + i64::from(self.day_of_year?) - 1;
        Date::from_unix_days(days).filter(|date| date.year == year)
    }

    /// A pattern with no hour gives midnight.
    pub(super) fn time(&self) -> Option<Time> {
        let hour = match (self.hour, self.half_day_hour) {
            (None, Some(hour)) => in_24_hours(hour, self.is_afternoon?)?,
            (hour, _) => hour.unwrap_or(0),
        };
        Time::new(hour, self.minute, self.second, self.nanosecond)
    }
}

struct PatternParser<'t> {
    rest: &'t str,
    parts: DateTimeFields,
}

impl<'t> PatternParser<'t> {
    fn follow(&mut self, pattern: &str) -> Option<()> {
        let mut characters = pattern.chars();
        while let Some(character) = characters.next() {
            if character != '%' {
                self.rest = self.rest.strip_prefix(character)?;
                continue;
            }
            match characters.next()? {
                flag @ ('-' | '.' | ':' | '3' | '6' | '9') => {
                    self.field(Some(flag), characters.next()?)?
                }
                letter => self.field(None, letter)?,
            }
        }
        Some(())
    }

    fn field(&mut self, flag: Option<char>, letter: char) -> Option<()> {
        match letter {
            'Y' => self.parts.year = Some(Year::Full(small_number(self.exactly(4)?)? as i32)),
            'y' => self.parts.year = Some(Year::Short(small_number(self.exactly(2)?)? as i32)),
            'm' => self.parts.month = Some(self.up_to(2)? as u8),
            'd' | 'e' => {
                self.rest = self.rest.trim_start_matches(' ');
                self.parts.day = Some(self.up_to(2)? as u8);
            }
            'j' => self.parts.day_of_year = Some(self.up_to(3)?),
            'b' | 'B' => self.parts.month = Some(month_named(self.word())?),
            'a' | 'A' => _ = self.word(),
            'F' => self.follow("%Y-%m-%d")?,
            'H' => self.parts.hour = Some(self.up_to(2)? as u8),
            'I' => self.parts.half_day_hour = Some(self.up_to(2)? as u8),
            'M' => self.parts.minute = self.up_to(2)? as u8,
            'S' => self.parts.second = self.up_to(2)? as u8,
            'T' => self.follow("%H:%M:%S")?,
            'p' => self.parts.is_afternoon = Some(self.take(half_of_day)?),
            'f' if flag == Some('.') => self.parts.nanosecond = self.take(fraction)?,
            'f' => {
                let count = flag.and_then(|flag| flag.to_digit(10)).unwrap_or(9);
                self.parts.nanosecond = nanoseconds(self.exactly(count as usize)?)?;
            }
            // A value with no zone is spelt with none.
            'z' => self.parts.offset = self.take(offset),
            other => self.rest = self.rest.strip_prefix(other)?,
        }
        Some(())
    }

    fn take<T>(&mut self, read: impl Fn(&'t str) -> Option<(T, &'t str)>) -> Option<T> {
        let (value, rest) = read(self.rest)?;
        self.rest = rest;
        Some(value)
    }

    fn exactly(&mut self, length: usize) -> Option<&'t str> {
        self.take(|text| text.split_at_checked(length))
    }

    fn up_to(&mut self, digits: usize) -> Option<u32> {
        small_number(self.exactly(split_digits(self.rest).0.len().min(digits))?)
    }

    fn word(&mut self) -> &'t str {
        let length = self.rest.bytes().take_while(u8::is_ascii_alphabetic).count();
        self.exactly(length).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::values::cell::DateTime;

    proptest! {
        #![proptest_config(crate::base::property::seeded(256))]

        #[test]
        fn what_a_pattern_spells_is_read_back(
            seconds in 0..200_000_000_000_i64,
            pattern in prop::sample::select(&[
                "%Y%m%d%H%M%S%3f%z",
                "%A, %-d %B %Y at %-I:%M:%S%.f %p %:z",
                "%e %b %Y %T.%f%z",
                "%j/%Y 100%% %H-%-M-%-S,%6f%z",
                "%FT%T%.f%:z",
            ][..]),
        ) {
            let value = DateTime::from_unix(seconds, 250_000_000).unwrap().offset(-12_600);
            let mut text = String::new();
            crate::values::notation::pattern::push(&mut text, pattern, value);
            let parts = parse(&text, pattern).unwrap();
            prop_assert_eq!(parts.year, Some(Year::Full(value.date.year)));
            prop_assert_eq!(parts.date(value.date.year), Some(value.date));
            prop_assert_eq!((parts.time(), parts.offset), (Some(value.time), value.offset));
            prop_assert!(parse(&(text + "x"), pattern).is_none());
        }
    }
}
