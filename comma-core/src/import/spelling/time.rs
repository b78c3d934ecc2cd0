//! Reads times of day, offsets from UTC and durations.

use super::{Spelling, pattern, small_number, split_digits};
use crate::cell::{Duration, Time};

/// Reads a time by the column's pattern, or else in any usual form.
pub(in crate::import) fn time(text: &str, spelling: &Spelling) -> Option<Time> {
    if let Some(pattern) = &spelling.notation.time
        && let Some(time) = pattern::parse(text, pattern).and_then(|parts| parts.time())
    {
        return Some(time);
    }
    match clock(text.trim())? {
        (time, "") => Some(time),
        _ => None,
    }
}

/// Reads `15:04`, `15:04:05.5`, `3:04 PM` or `3 pm`, and gives the text after it.
#[inline]
pub(super) fn clock(text: &str) -> Option<(Time, &str)> {
    let (hour, rest) = split_digits(text);
    let mut hour = u8::try_from(small_number(hour)?).ok()?;
    let past_hour = past_hour(rest);
    let (minute, second, nanosecond, rest) = past_hour.unwrap_or((0, 0, 0, rest));
    let mut rest = rest.trim_start();
    if let Some((is_afternoon, after)) = half_of_day(rest) {
        hour = in_24_hours(hour, is_afternoon)?;
        rest = after.trim_start();
    } else if past_hour.is_none() {
        return None;
    }
    Some((Time::new(hour, minute, second, nanosecond)?, rest))
}

/// Reads `:04` or `:04:05.5` as the minute, the second, the nanosecond and the text after them.
#[inline]
fn past_hour(text: &str) -> Option<(u8, u8, u32, &str)> {
    let (minute, rest) = two_digits(text.strip_prefix(':')?)?;
    let Some(rest) = rest.strip_prefix(':') else { return Some((minute, 0, 0, rest)) };
    let (second, rest) = two_digits(rest)?;
    let (nanosecond, rest) = fraction(rest)?;
    Some((minute, second, nanosecond, rest))
}

#[inline]
fn two_digits(text: &str) -> Option<(u8, &str)> {
    let (digits, rest) = text.split_at_checked(2)?;
    Some((small_number(digits)? as u8, rest))
}

/// Reads the decimals of a second, if there are any, as nanoseconds.
#[inline]
pub(super) fn fraction(text: &str) -> Option<(u32, &str)> {
    let Some(rest) = text.strip_prefix(['.', ',']) else { return Some((0, text)) };
    let (digits, rest) = split_digits(rest);
    Some((nanoseconds(digits)?, rest))
}

pub(super) fn nanoseconds(decimals: &str) -> Option<u32> {
    Some(small_number(decimals)? * 10_u32.pow(9 - decimals.len() as u32))
}

/// Reads AM or PM as whether it is the afternoon.
#[inline]
pub(super) fn half_of_day(text: &str) -> Option<(bool, &str)> {
    for (word, is_afternoon) in [("am", false), ("pm", true), ("a.m.", false), ("p.m.", true)] {
        if let Some((start, rest)) = text.split_at_checked(word.len())
            && start.eq_ignore_ascii_case(word)
        {
            return Some((is_afternoon, rest));
        }
    }
    None
}

pub(super) fn in_24_hours(hour: u8, is_afternoon: bool) -> Option<u8> {
    (1..=12).contains(&hour).then(|| hour % 12 + if is_afternoon { 12 } else { 0 })
}

/// Reads `Z`, `UTC`, `+02`, `+0200` or `+02:00` as seconds, and gives the text after it.
pub(super) fn offset(text: &str) -> Option<(i32, &str)> {
    let unnamed = ["Z", "UTC", "GMT"].iter().find_map(|name| text.strip_prefix(name));
    let Some(mut rest) = unnamed.unwrap_or(text).strip_prefix(['+', '-']) else {
        return unnamed.map(|rest| (0, rest));
    };
    let sign = if unnamed.unwrap_or(text).starts_with('-') { -1 } else { 1 };
    let (hours, after) = two_digits(rest).filter(|&(hours, _)| hours < 26)?;
    let mut seconds = i32::from(hours) * 3600;
    rest = after;
    for unit in [60, 1] {
        let Some((count @ 0..60, after)) = two_digits(rest.strip_prefix(':').unwrap_or(rest))
        else {
            break;
        };
        seconds += i32::from(count) * unit;
        rest = after;
    }
    Some((sign * seconds, rest))
}

/// Reads `36:05`, `-36:05:00.5` or the form of ISO 8601.
pub(in crate::import) fn duration(text: &str) -> Option<Duration> {
    let text = text.trim();
    let (hours, rest) = split_digits(text.strip_prefix('-').unwrap_or(text));
    let Some((minutes @ 0..60, seconds @ 0..60, nanosecond, "")) = past_hour(rest) else {
        return iso_duration(text);
    };
    let seconds = u64::from(minutes) * 60 + u64::from(seconds);
    let seconds = hours.parse::<u64>().ok()?.checked_mul(3600)?.checked_add(seconds)?;
    Some(
        Duration::new(std::time::Duration::new(seconds, nanosecond))
            .negative(text.starts_with('-')),
    )
}

/// Reads a duration such as `PT36H05M00.5S` or `-P1DT2H`. Months and years have no fixed length.
pub(crate) fn iso_duration(text: &str) -> Option<Duration> {
    let body = text.strip_prefix('-').unwrap_or(text).strip_prefix('P')?;
    let (days, mut rest) = body.split_once('T').unwrap_or((body, ""));
    let mut seconds = match days {
        "" if rest.is_empty() => return None,
        "" => 0,
        _ => u64::from(small_number(days.strip_suffix('D')?)?) * 86_400,
    };
    let mut nanosecond = 0;
    for (letter, unit) in [('H', 3600), ('M', 60), ('S', 1)] {
        let Some((number, after)) = rest.split_once(letter) else { continue };
        let (whole, decimals) = split_digits(number);
        match fraction(decimals)? {
            (0, "") => {}
            (part, "") if letter == 'S' => nanosecond = part,
            _ => return None,
        }
        seconds = seconds.checked_add(whole.parse::<u64>().ok()?.checked_mul(unit)?)?;
        rest = after;
    }
    let length = std::time::Duration::new(seconds, nanosecond);
    rest.is_empty().then(|| Duration::new(length).negative(text.starts_with('-')))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::cell::Cell;

    #[test]
    fn a_time_is_read_on_either_clock() {
        let read = |text| time(text, &Spelling::default()).map(|time| Cell::Time(time).to_string());
        for (text, expected) in [
            ("9:30", "09:30:00"),
            ("12:05 am", "00:05:00"),
            ("3 P.M.", "15:00:00"),
            ("23:59:59,5", "23:59:59.500"),
        ] {
            assert_eq!(read(text).as_deref(), Some(expected));
        }
        for text in [
            "9",
            "24:00",
            "13:00 PM",
            "9:3",
            "9:30 sharp",
            "9:30:00.",
            "9:30:00.1234567891",
            "265:00",
        ] {
            assert_eq!(read(text), None, "{text}");
        }
    }

    #[test]
    fn an_offset_is_read_in_each_form() {
        for (text, seconds) in [("Z", 0), ("UTC+02", 7200), ("-0330", -12_600), ("+00:19:32", 1172)]
        {
            assert_eq!(offset(text), Some((seconds, "")));
        }
        assert_eq!(offset("CET"), None);
    }

    #[test]
    fn an_iso_duration_has_days_but_no_months() {
        assert_eq!(iso_duration("-P1DT12H0.5S"), duration("-36:00:00.5"));
        for text in ["P", "P1M", "PT1.5H", "PT5", "PT1S1H", "PT99999999999999999999H"] {
            assert_eq!(iso_duration(text), None, "{text}");
        }
    }

    proptest! {
        #![proptest_config(crate::property::seeded(256))]

        #[test]
        fn a_duration_is_read_from_its_own_text(seconds: u64, nanosecond in 0..1_000_000_000_u32, negative: bool) {
            let value = Duration::new(std::time::Duration::new(seconds, nanosecond)).negative(negative);
            prop_assert_eq!(duration(&Cell::Duration(value).to_string()), Some(value));
        }
    }
}
