//! Reads times of day and durations.

use super::parts::{half_of_day, in_24_hours};
use super::{Spelling, pattern, small_number, split_digits};
use crate::reading::value::iso::{self, past_hour};
use crate::values::cell::{Duration, Time};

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

/// Reads `36:05`, `-36:05:00.5` or the form of ISO 8601.
pub(in crate::import) fn duration(text: &str) -> Option<Duration> {
    let text = text.trim();
    let (hours, rest) = split_digits(text.strip_prefix('-').unwrap_or(text));
    let Some((minutes @ 0..60, seconds @ 0..60, nanosecond, "")) = past_hour(rest) else {
        return iso::duration(text);
    };
    let seconds = u64::from(minutes) * 60 + u64::from(seconds);
    let seconds = hours.parse::<u64>().ok()?.checked_mul(3600)?.checked_add(seconds)?;
    Some(
        Duration::new(std::time::Duration::new(seconds, nanosecond))
            .negative(text.starts_with('-')),
    )
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::reading::value::iso::offset;
    use crate::values::cell::Cell;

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
        assert_eq!(iso::duration("-P1DT12H0.5S"), duration("-36:00:00.5"));
        for text in ["P", "P1M", "PT1.5H", "PT5", "PT1S1H", "PT99999999999999999999H"] {
            assert_eq!(iso::duration(text), None, "{text}");
        }
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(256))]

        #[test]
        fn a_duration_is_read_from_its_own_text(seconds: u64, nanosecond in 0..1_000_000_000_u32, negative: bool) {
            let value = Duration::new(std::time::Duration::new(seconds, nanosecond)).negative(negative);
            prop_assert_eq!(duration(&Cell::Duration(value).to_string()), Some(value));
        }
    }
}
