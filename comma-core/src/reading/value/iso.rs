//! Reads dates, times and durations in the notation of ISO 8601.

use crate::values::cell::{Date, DateTime, Duration, Time, small_number};

/// Reads `2024-03-09` or `2024-03-09T15:04:05.5+02:00`. A date alone gives midnight, and a space may
/// stand for the `T`.
#[inline]
pub(crate) fn date_time(text: &str) -> Option<DateTime> {
    plain_date_time(text.as_bytes()).or_else(|| any_date_time(text))
}

/// Reads `2024-03-09` and `2024-03-09 15:04:05` by their fixed places, which is several times faster.
#[inline(always)]
pub(crate) fn plain_date_time(text: &[u8]) -> Option<DateTime> {
    let pair = |start: usize| match text[start..] {
        [tens @ b'0'..=b'9', ones @ b'0'..=b'9', ..] => Some((tens - b'0') * 10 + (ones - b'0')),
        _ => None,
    };
    let [_, _, _, _, b'-', _, _, b'-', _, _, rest @ ..] = text else { return None };
    let date = Date::new(i32::from(pair(0)?) * 100 + i32::from(pair(2)?), pair(5)?, pair(8)?)?;
    let time = match rest {
        [] => Time::MIDNIGHT,
        [b' ' | b'T', _, _, b':', _, _, b':', _, _] => {
            Time::new(pair(11)?, pair(14)?, pair(17)?, 0)?
        }
        _ => return None,
    };
    Some(DateTime::new(date, time))
}

fn any_date_time(text: &str) -> Option<DateTime> {
    let (year, rest) = year(text)?;
    let (month, rest) = two_digits(rest.strip_prefix('-')?)?;
    let (day, rest) = two_digits(rest.strip_prefix('-')?)?;
    let date = Date::new(year, month, day)?;
    let (time, zone) = match rest.strip_prefix(['T', ' ']) {
        Some(rest) => time(rest)?,
        None => (Time::MIDNIGHT, rest),
    };
    if zone.is_empty() {
        return Some(DateTime::new(date, time));
    }
    let (seconds, "") = offset(zone)? else { return None };
    Some(DateTime::new(date, time).offset(seconds))
}

/// Reads four digits, or the sign and the longer year that far dates have.
#[inline]
fn year(text: &str) -> Option<(i32, &str)> {
    let (digits, rest) = split_digits(text.strip_prefix(['+', '-']).unwrap_or(text));
    let year = small_number(digits).filter(|_| digits.len() >= 4)? as i32;
    Some((if text.starts_with('-') { -year } else { year }, rest))
}

/// Reads `15:04` or `15:04:05.5`, and gives the text after it.
#[inline]
pub(super) fn time(text: &str) -> Option<(Time, &str)> {
    let (hour, rest) = two_digits(text)?;
    let (minute, second, nanosecond, rest) = past_hour(rest)?;
    Some((Time::new(hour, minute, second, nanosecond)?, rest))
}

/// Reads `:04` or `:04:05.5` as the minute, the second, the nanosecond and the text after them.
#[inline]
pub(crate) fn past_hour(text: &str) -> Option<(u8, u8, u32, &str)> {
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
pub(crate) fn fraction(text: &str) -> Option<(u32, &str)> {
    let Some(rest) = text.strip_prefix(['.', ',']) else { return Some((0, text)) };
    let (digits, rest) = split_digits(rest);
    Some((nanoseconds(digits)?, rest))
}

pub(crate) fn nanoseconds(decimals: &str) -> Option<u32> {
    Some(small_number(decimals)? * 10_u32.pow(9 - decimals.len() as u32))
}

/// Reads `Z`, `UTC`, `+02`, `+0200` or `+02:00` as seconds, and gives the text after it.
pub(crate) fn offset(text: &str) -> Option<(i32, &str)> {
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

/// Reads a duration such as `PT36H05M00.5S` or `-P1DT2H`. Months and years have no fixed length.
pub(crate) fn duration(text: &str) -> Option<Duration> {
    let body = text.strip_prefix('-').unwrap_or(text).strip_prefix('P')?;
    let (days, mut rest) = body.split_once('T').unwrap_or((body, ""));
    let days = days.trim_start_matches("0Y").trim_start_matches("0M");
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

/// Splits text after the digits that it starts with.
#[inline]
pub(crate) fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::cell::Cell;

    #[test]
    fn a_date_may_have_a_time_and_an_offset() {
        let read = |text| date_time(text).map(|value| Cell::DateTime(value).to_string());
        assert_eq!(read("2024-03-09").unwrap(), "2024-03-09 00:00:00");
        assert_eq!(read("12024-03-09T15:04").unwrap(), "+12024-03-09 15:04:00");
        assert_eq!(date_time("2024-03-09T15:04:05.5-02:00").unwrap().offset, Some(-7200));
        for text in ["24-03-09", "2023-02-29", "2024-03-09T", "2024-03-09T15:04 x"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
