//! `strftime` patterns. They are ours so that every date library's values are spelt alike, and so
//! that a pattern in an attribute can be checked while compiling.

use crate::cell::text::{push_date, push_fraction, push_offset, push_padded, push_time, push_year};
use crate::cell::{Date, DateTime, Time};

const MONTHS: &str =
    "January February March April May June July August September October November December";
/// From the weekday of 1970-01-01.
const WEEKDAYS: &str = "Thursday Friday Saturday Sunday Monday Tuesday Wednesday";

/// The kind of value that a pattern is for.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Subject {
    Date,
    Time,
    DateTime,
}

impl Subject {
    pub(crate) const ALL: [Self; 3] = [Self::Date, Self::Time, Self::DateTime];

    /// Whether the pattern has fields, all of which this kind of value has.
    pub const fn accepts(self, pattern: &str) -> bool {
        let (mut rest, mut has_field) = (pattern.as_bytes(), false);
        while let [first, after @ ..] = rest {
            let (has_date, has_time) = (!matches!(self, Self::Time), !matches!(self, Self::Date));
            has_field |= *first == b'%' && !matches!(after, [b'%', ..]);
            rest = match after {
                _ if *first != b'%' => after,
                [b'%', after @ ..] => after,
                [b'Y' | b'y' | b'm' | b'd' | b'e' | b'j' | b'F', after @ ..]
                | [b'b' | b'B' | b'a' | b'A', after @ ..]
                | [b'-', b'm' | b'd' | b'j', after @ ..]
                    if has_date =>
                {
                    after
                }
                [b'H' | b'I' | b'M' | b'S' | b'p' | b'T' | b'f', after @ ..]
                | [b'-', b'H' | b'I' | b'M' | b'S', after @ ..]
                | [b'.' | b'3' | b'6' | b'9', b'f', after @ ..]
                    if has_time =>
                {
                    after
                }
                [b'z', after @ ..] | [b':', b'z', after @ ..] if has_date && has_time => after,
                _ => return false,
            };
        }
        has_field
    }

    /// Says what `accepts` accepts.
    pub const fn help(self) -> &'static str {
        match self {
            Self::Date => "write it with the fields of a date: %Y %y %m %d %e %j %b %B %a %A %F",
            Self::Time => {
                "write it with the fields of a time: %H %I %M %S %p %T %f %3f %6f %9f %.f"
            }
            Self::DateTime => {
                "write it with the fields of a date-time: %Y %y %m %d %e %j %b %B %a %A %F \
                 %H %I %M %S %p %T %f %3f %6f %9f %.f %z %:z"
            }
        }
    }
}

/// Spells `value` by a pattern that was accepted.
pub(crate) fn push(out: &mut String, pattern: &str, value: DateTime) {
    let mut characters = pattern.chars();
    while let Some(character) = characters.next() {
        if character != '%' {
            out.push(character);
            continue;
        }
        match characters.next() {
            Some(flag @ ('-' | '.' | ':' | '3' | '6' | '9')) => {
                push_field(out, Some(flag), characters.next(), value);
            }
            letter => push_field(out, None, letter, value),
        }
    }
}

fn push_field(out: &mut String, flag: Option<char>, letter: Option<char>, value: DateTime) {
    let DateTime { date, time, offset } = value;
    let mut number = |value: i64, width: usize| {
        push_padded(out, value as u64, if flag == Some('-') { 0 } else { width });
    };
    let name = |names: &'static str, index: i64| names.split(' ').nth(index as usize);
    let month = || name(MONTHS, i64::from(date.month) - 1);
    let weekday = || name(WEEKDAYS, date.unix_days().rem_euclid(7));
    match letter.unwrap_or('%') {
        'y' => number(date.year.rem_euclid(100).into(), 2),
        'm' => number(date.month.into(), 2),
        'd' => number(date.day.into(), 2),
        'j' => number(date.unix_days() - Date { month: 1, day: 1, ..date }.unix_days() + 1, 3),
        'H' => number(time.hour.into(), 2),
        'I' => number(((time.hour + 11) % 12 + 1).into(), 2),
        'M' => number(time.minute.into(), 2),
        'S' => number(time.second.into(), 2),
        'f' if flag == Some('.') => push_fraction(out, time.nanosecond),
        'f' => {
            let digits = flag.and_then(|flag| flag.to_digit(10)).unwrap_or(9);
            number((time.nanosecond / 10_u32.pow(9 - digits)).into(), digits as usize);
        }
        'e' => out.push_str(&format!("{:2}", date.day)),
        'Y' => push_year(out, date.year),
        'F' => push_date(out, date),
        'T' => push_time(out, Time { nanosecond: 0, ..time }),
        'B' => out.extend(month()),
        'b' => out.extend(month().map(|name| &name[..3])),
        'A' => out.extend(weekday()),
        'a' => out.extend(weekday().map(|name| &name[..3])),
        'p' => out.push_str(if time.hour < 12 { "AM" } else { "PM" }),
        'z' => {
            if let Some(offset) = offset {
                push_offset(out, offset, if flag.is_some() { ":" } else { "" });
            }
        }
        other => out.push(other),
    }
}
