//! Finds typed values in text, for data that arrives without types.

use super::{Cell, Date, DateTime, Decimal, Time};

/// The number, bool or ISO date that `text` spells, or the text itself.
///
/// Anything that a type would change stays text: `007`, `+49`, `1e5`, an id of 16 digits. So does
/// a time that is ahead of UTC or behind it, since a sheet's cell has no room for the offset.
pub(crate) fn detect(text: &str) -> Cell<'_> {
    number(text).or_else(|| bool(text)).or_else(|| temporal(text)).unwrap_or_else(|| text.into())
}

fn number(text: &str) -> Option<Cell<'static>> {
    let decimal = Decimal::parse(text)?;
    let value = decimal.to_sheet_number()?;
    Some(if decimal.scale == 0 { Cell::Integer(value as i128) } else { Cell::Decimal(decimal) })
}

fn bool(text: &str) -> Option<Cell<'static>> {
    if text.eq_ignore_ascii_case("true") {
        Some(Cell::Bool(true))
    } else if text.eq_ignore_ascii_case("false") {
        Some(Cell::Bool(false))
    } else {
        None
    }
}

/// Reads a date, which may be followed by a time and then by the mark of UTC.
fn temporal(text: &str) -> Option<Cell<'static>> {
    let (date, rest) = text.split_at_checked("2024-03-09".len())?;
    let [year, month, day] = digit_groups(date, '-', [4, 2, 2])?;
    let date = Date::new(year as i32, month as u8, day as u8)?;
    if rest.is_empty() {
        return Some(Cell::Date(date));
    }
    let rest = rest.strip_prefix(['T', ' '])?;
    let zone_start = rest.find(['Z', '+', '-']).unwrap_or(rest.len());
    let (clock, zone) = rest.split_at(zone_start);
    let mut value = DateTime::new(date, time(clock)?);
    if !zone.is_empty() {
        if !["Z", "+00:00", "-00:00"].contains(&zone) {
            return None;
        }
        value = value.offset(0);
    }
    Some(Cell::DateTime(value))
}

/// Reads `15:04`, or `15:04:05` with up to nine decimals.
fn time(text: &str) -> Option<Time> {
    if let Some([hour, minute]) = digit_groups(text, ':', [2, 2]) {
        return Time::new(hour as u8, minute as u8, 0, 0);
    }
    let (clock, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let [hour, minute, second] = digit_groups(clock, ':', [2, 2, 2])?;
    let nanosecond = small_number(fraction)? * 10_u32.pow(9 - fraction.len() as u32);
    Time::new(hour as u8, minute as u8, second as u8, nanosecond)
}

/// The numbers of `text`, if it is exactly these groups of digits.
fn digit_groups<const N: usize>(
    text: &str,
    separator: char,
    widths: [usize; N],
) -> Option<[u32; N]> {
    let mut groups = text.split(separator);
    let mut numbers = [0; N];
    for (number, width) in numbers.iter_mut().zip(widths) {
        let group = groups.next()?;
        if group.len() != width {
            return None;
        }
        *number = small_number(group)?;
    }
    groups.next().is_none().then_some(numbers)
}

/// Reads a run of one to nine digits and nothing else. Unlike `parse`, it takes no sign.
#[inline]
pub(crate) fn small_number(text: &str) -> Option<u32> {
    if text.is_empty() || text.len() > 9 {
        return None;
    }
    let mut number = 0;
    for byte in text.bytes() {
        number = number * 10 + char::from(byte).to_digit(10)?;
    }
    Some(number)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::property::seeded;

    #[test]
    fn numbers_bools_and_dates_are_found() {
        assert_eq!(detect("-999999999999999"), Cell::Integer(-999_999_999_999_999));
        assert_eq!(detect("12.50"), Cell::Decimal(Decimal::new(1250, 2)));
        assert_eq!(detect("TRUE"), Cell::Bool(true));
        assert_eq!(detect("false"), Cell::Bool(false));
        let date = Date::new(2024, 2, 29).unwrap();
        assert_eq!(detect("2024-02-29"), Cell::Date(date));
        let local = DateTime::new(date, Time::new(15, 4, 5, 500_000_000).unwrap());
        assert_eq!(detect("2024-02-29 15:04:05.5"), Cell::DateTime(local));
        assert_eq!(detect("2024-02-29T15:04:05.5Z"), Cell::DateTime(local.offset(0)));
    }

    #[test]
    fn what_a_type_would_change_stays_text() {
        for text in ["", "007", "+49", "1e5", "1234567890123456", "yes", "2023-02-29", "2024-3-9"] {
            assert_eq!(detect(text), Cell::from(text));
        }
    }

    #[test]
    fn a_bad_time_or_zone_stays_text() {
        let endings = [
            "",
            "24:00:00",
            "12:60",
            "12:00.5",
            "+1:00:00",
            "12:00:00.",
            "12:00:00.1234567891",
            "12:00:00.1.2",
            "12:00:00+24:00",
            "12:00:00+0100",
            "12:00:00Zulu",
        ];
        for ending in endings {
            let text = format!("2024-03-09T{ending}");
            assert_eq!(detect(&text), Cell::from(text.as_str()));
        }
    }

    proptest! {
        #![proptest_config(seeded(512))]

        #[test]
        fn a_date_time_is_found_in_its_own_text(
            seconds in -62_167_219_200..253_402_300_800_i64,
            nanosecond in 0..1_000_000_000_u32,
        ) {
            let local = DateTime::from_unix(seconds, nanosecond).unwrap();
            for value in [local, local.offset(0)] {
                let text = Cell::DateTime(value).to_string();
                prop_assert_eq!(detect(&text), Cell::DateTime(value));
            }
        }

        #[test]
        fn no_character_is_lost(text in "[-0-9.é]{0,12}|20[0-9é]{2}-[01][0-9]-[0-3][0-9é]") {
            prop_assert_eq!(&detect(&text).to_string(), &text);
        }
    }
}
