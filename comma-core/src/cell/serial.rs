//! Reads serial numbers, which is how a sheet stores dates, times and durations: as a count of days.
//!
//! Only a cell's number format says which of the three a number is, so the caller chooses the
//! function. Each reads to the millisecond, which is as far as a serial number can be trusted,
//! and gives `None` for a number that no sheet shows as a date.

#![cfg_attr(
    not(any(feature = "template", feature = "testing")),
    expect(dead_code, reason = "an import needs only the date systems")
)]

use super::temporal::SECONDS_PER_DAY;
use super::{Cell, DateTime, Duration, UNIX_SERIAL};

const MILLISECONDS_PER_DAY: i64 = SECONDS_PER_DAY * 1000;

/// The day from which a workbook counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateSystem {
    /// Day 1 is 1900-01-01, and day 60 is a 29 February that only Excel has.
    From1900,
    /// Day 0 is 1904-01-01.
    From1904,
}

impl DateSystem {
    /// The serial number of 1970-01-01 in this system.
    pub(crate) fn unix_serial(self) -> i64 {
        match self {
            Self::From1900 => UNIX_SERIAL,
            Self::From1904 => 24_107,
        }
    }

    /// The same for reading one date, which may lie before the day that never was.
    pub(crate) fn unix_serial_for(self, serial: f64) -> i64 {
        const FALSE_LEAP_DAY: f64 = 60.0;
        self.unix_serial() - i64::from(self == Self::From1900 && serial < FALSE_LEAP_DAY)
    }
}

/// Reads a date and time. Midnight gives a plain date, since a sheet does not tell the two apart.
///
/// Excel's 29 February 1900 reads as the 28th.
pub(crate) fn date(serial: f64, system: DateSystem) -> Option<Cell<'static>> {
    let milliseconds = milliseconds(serial)?;
    let moment = moment(milliseconds - system.unix_serial_for(serial) * MILLISECONDS_PER_DAY)?;
    if milliseconds % MILLISECONDS_PER_DAY == 0 {
        Some(Cell::Date(moment.date))
    } else {
        Some(Cell::DateTime(moment))
    }
}

/// Reads a time of day. A day or more gives a duration, so that the days are not lost.
#[cfg(feature = "template")]
pub(crate) fn time(serial: f64) -> Option<Cell<'static>> {
    let milliseconds = milliseconds(serial)?;
    if milliseconds >= MILLISECONDS_PER_DAY {
        return duration(serial);
    }
    Some(Cell::Time(moment(milliseconds)?.time))
}

/// Reads a length of time.
pub(crate) fn duration(serial: f64) -> Option<Cell<'static>> {
    let length = std::time::Duration::from_millis(milliseconds(serial)?.unsigned_abs());
    Some(Cell::Duration(Duration::new(length)))
}

fn milliseconds(serial: f64) -> Option<i64> {
    const YEAR_10000: f64 = 2_958_466.0;
    if !(0.0..YEAR_10000).contains(&serial) {
        return None;
    }
    Some((serial * MILLISECONDS_PER_DAY as f64).round() as i64)
}

fn moment(unix_milliseconds: i64) -> Option<DateTime> {
    let nanosecond = unix_milliseconds.rem_euclid(1000) as u32 * 1_000_000;
    DateTime::from_unix(unix_milliseconds.div_euclid(1000), nanosecond)
}

#[cfg(all(test, feature = "template"))]
mod tests {
    use super::DateSystem::{From1900, From1904};
    use super::*;

    fn date_text(serial: f64, system: DateSystem) -> String {
        date(serial, system).unwrap().to_string()
    }

    #[test]
    fn the_1900_system_steps_over_its_false_leap_day() {
        assert_eq!(date_text(1.0, From1900), "1900-01-01");
        assert_eq!(date_text(59.5, From1900), "1900-02-28 12:00:00");
        assert_eq!(date_text(60.0, From1900), "1900-02-28");
        assert_eq!(date_text(61.0, From1900), "1900-03-01");
        assert_eq!(date_text(25_569.0, From1900), "1970-01-01");
        assert_eq!(date_text(2_958_465.0, From1900), "9999-12-31");
    }

    #[test]
    fn the_1904_system_has_a_true_leap_day() {
        assert_eq!(date_text(0.0, From1904), "1904-01-01");
        assert_eq!(date_text(59.0, From1904), "1904-02-29");
        assert_eq!(date_text(24_107.25, From1904), "1970-01-01 06:00:00");
    }

    #[test]
    fn a_date_is_read_to_the_millisecond() {
        assert_eq!(date_text(100.0 + 1.2504 / 86_400.0, From1900), "1900-04-09 00:00:01.250");
        assert_eq!(date_text(25_569.999_999_999, From1900), "1970-01-02");
    }

    #[test]
    fn a_time_of_a_day_or_more_is_a_duration() {
        assert_eq!(time(0.75), crate::Time::new(18, 0, 0, 0).map(Cell::Time));
        assert_eq!(time(1.5), duration(1.5));
        assert_eq!(duration(1.5).unwrap().to_string(), "36:00:00");
        assert!(matches!(duration(0.75), Some(Cell::Duration(_))));
    }

    #[test]
    fn a_number_outside_the_calendar_is_not_read() {
        for serial in [-0.5, 2_958_466.0, f64::NAN, f64::INFINITY] {
            assert_eq!(date(serial, From1900), None);
            assert_eq!(time(serial), None);
            assert_eq!(duration(serial), None);
        }
    }
}
