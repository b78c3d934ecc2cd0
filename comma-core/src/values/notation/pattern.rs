//! `strftime` patterns. They are ours so that every date library's values are spelt alike, and so
//! that a pattern in an attribute can be checked while compiling.

use crate::values::cell::text::{
    push_date, push_fraction, push_offset, push_padded, push_time, push_year,
};
use crate::values::cell::{Date, DateTime, Time};

pub(crate) const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
/// The list starts on Thursday, since 1970-01-01 was a Thursday.
pub(crate) const WEEKDAYS: [&str; 7] =
    ["Thursday", "Friday", "Saturday", "Sunday", "Monday", "Tuesday", "Wednesday"];

/// The kind of value that a pattern is for.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Subject {
    Date,
    Time,
    DateTime,
}

impl Subject {
    /// Whether the pattern has fields, all of which this kind of value has.
    pub const fn accepts(self, pattern: &str) -> bool {
        let mut rest = pattern.as_bytes();
        let mut has_field = false;
        loop {
            match rest {
                [] => return has_field,
                [b'%', b'%', after @ ..] => rest = after,
                [b'%', field @ ..] => {
                    let Some(after) = self.after_field(field) else { return false };
                    has_field = true;
                    rest = after;
                }
                [_, after @ ..] => rest = after,
            }
        }
    }

    /// What follows the field that `text` starts with, if this kind of value has that field.
    const fn after_field(self, text: &[u8]) -> Option<&[u8]> {
        let has_date = !matches!(self, Self::Time);
        let has_time = !matches!(self, Self::Date);
        let (has_field, after) = match text {
            [b'Y' | b'y' | b'm' | b'd' | b'e' | b'j' | b'F', after @ ..]
            | [b'b' | b'B' | b'a' | b'A', after @ ..]
            | [b'-', b'm' | b'd' | b'j', after @ ..] => (has_date, after),
            [b'H' | b'I' | b'M' | b'S' | b'p' | b'T' | b'f', after @ ..]
            | [b'-', b'H' | b'I' | b'M' | b'S', after @ ..]
            | [b'.' | b'3' | b'6' | b'9', b'f', after @ ..] => (has_time, after),
            [b'z', after @ ..] | [b':', b'z', after @ ..] => (has_date && has_time, after),
            _ => return None,
        };
        if has_field { Some(after) } else { None }
    }

    /// The advice for a pattern that `accepts` refuses: the fields that it may have.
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

/// Spells one field. `flag` is what stands between the `%` and the letter.
fn push_field(out: &mut String, flag: Option<char>, letter: Option<char>, value: DateTime) {
    let DateTime { date, time, offset } = value;
    let mut number = |value: i64, width: usize| {
        push_padded(out, value as u64, if flag == Some('-') { 0 } else { width });
    };
    let month = MONTHS[usize::from(date.month) - 1];
    match letter.unwrap_or('%') {
        'y' => number(date.year.rem_euclid(100).into(), 2),
        'm' => number(date.month.into(), 2),
        'd' => number(date.day.into(), 2),
        'j' => number(day_of_year(date), 3),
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
        'B' => out.push_str(month),
        'b' => out.push_str(&month[..3]),
        'A' => out.push_str(weekday(date)),
        'a' => out.push_str(&weekday(date)[..3]),
        'p' => out.push_str(if time.hour < 12 { "AM" } else { "PM" }),
        'z' => {
            if let Some(offset) = offset {
                push_offset(out, offset, if flag.is_some() { ":" } else { "" });
            }
        }
        other => out.push(other),
    }
}

fn weekday(date: Date) -> &'static str {
    WEEKDAYS[date.unix_days().rem_euclid(7) as usize]
}

fn day_of_year(date: Date) -> i64 {
    let new_year = Date { month: 1, day: 1, ..date };
    date.unix_days() - new_year.unix_days() + 1
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::base::property::seeded;

    /// Each field, and what it gives for `sample`.
    const DATE_FIELDS: &[(&str, &str)] = &[
        ("%Y", "2024"),
        ("%y", "24"),
        ("%m", "03"),
        ("%-m", "3"),
        ("%d", "09"),
        ("%-d", "9"),
        ("%e", " 9"),
        ("%j", "069"),
        ("%-j", "69"),
        ("%b", "Mar"),
        ("%B", "March"),
        ("%a", "Sat"),
        ("%A", "Saturday"),
        ("%F", "2024-03-09"),
    ];
    const TIME_FIELDS: &[(&str, &str)] = &[
        ("%H", "15"),
        ("%-H", "15"),
        ("%I", "03"),
        ("%-I", "3"),
        ("%M", "04"),
        ("%-M", "4"),
        ("%S", "05"),
        ("%-S", "5"),
        ("%p", "PM"),
        ("%T", "15:04:05"),
        ("%f", "012300000"),
        ("%3f", "012"),
        ("%6f", "012300"),
        ("%9f", "012300000"),
        ("%.f", ".012300"),
    ];
    const OFFSET_FIELDS: &[(&str, &str)] = &[("%z", "-0330"), ("%:z", "-03:30")];
    const LITERALS: &[(&str, &str)] = &[("%%", "%"), ("Y", "Y"), ("-", "-"), ("年", "年")];

    fn sample() -> DateTime {
        let time = Time::new(15, 4, 5, 12_300_000).unwrap();
        DateTime::new(Date::new(2024, 3, 9).unwrap(), time).offset(-12_600)
    }

    fn spelt(pattern: &str, value: DateTime) -> String {
        let mut out = String::new();
        push(&mut out, pattern, value);
        out
    }

    #[test]
    fn a_field_is_accepted_for_the_values_that_have_it() {
        let groups = [
            (DATE_FIELDS, [true, false, true]),
            (TIME_FIELDS, [false, true, true]),
            (OFFSET_FIELDS, [false, false, true]),
        ];
        for (fields, accepted) in groups {
            for (field, text) in fields {
                let subjects = [Subject::Date, Subject::Time, Subject::DateTime];
                assert_eq!(subjects.map(|subject| subject.accepts(field)), accepted, "{field}");
                assert_eq!(spelt(field, sample()), *text, "{field}");
            }
        }
    }

    #[test]
    fn a_pattern_with_no_field_or_a_bad_one_is_refused() {
        for pattern in ["", "dd.mm.yyyy", "%%Y", "%Y%", "%Y %Q", "%-Y", "%4f", "%.", "%é"] {
            assert!(!Subject::DateTime.accepts(pattern), "{pattern}");
        }
    }

    #[test]
    fn midnight_and_noon_are_twelve() {
        let at = |hour| DateTime::new(sample().date, Time::new(hour, 0, 0, 0).unwrap());
        assert_eq!(spelt("%I %p%.f%z", at(0)), "12 AM");
        assert_eq!(spelt("%I %p%.f%z", at(12)), "12 PM");
    }

    #[test]
    fn weekdays_and_days_of_the_year_hold_before_1970() {
        let date = Date::new(1968, 12, 31).unwrap();
        assert_eq!(spelt("%A %j", DateTime::new(date, sample().time)), "Tuesday 366");
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn a_pattern_is_spelt_piece_by_piece(
            pieces in vec(select([DATE_FIELDS, TIME_FIELDS, OFFSET_FIELDS, LITERALS].concat()), 0..6),
        ) {
            let pattern: String = pieces.iter().map(|(piece, _)| *piece).collect();
            let text: String = pieces.iter().map(|(_, text)| *text).collect();
            let has_field = pieces.iter().any(|piece| !LITERALS.contains(piece));
            prop_assert_eq!(Subject::DateTime.accepts(&pattern), has_field);
            prop_assert_eq!(spelt(&pattern, sample()), text);
        }

        #[test]
        fn no_accepted_field_is_left_unspelt(pattern in "%[-.:3-9]?[A-Za-z]") {
            if Subject::DateTime.accepts(&pattern) {
                let fields = [DATE_FIELDS, TIME_FIELDS, OFFSET_FIELDS].concat();
                prop_assert!(fields.iter().any(|(field, _)| *field == pattern));
            }
        }
    }
}
