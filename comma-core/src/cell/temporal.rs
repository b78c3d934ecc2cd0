//! Dates, times and durations in a form that belongs to no date library.

pub(crate) const SECONDS_PER_DAY: i64 = 86_400;
/// The serial number of 1970-01-01 in the 1900 date system, which is the one that we write.
#[cfg(any(feature = "xlsx", feature = "ods", feature = "testing"))]
pub(crate) const UNIX_SERIAL: i64 = 25_569;
/// Days from 0000-03-01, where the 400-year cycle starts, to 1970-01-01.
const CYCLE_START_TO_UNIX: i64 = 719_468;
const DAYS_PER_CYCLE: i64 = 146_097;

/// A day of the Gregorian calendar.
///
/// The dates of chrono, time and jiff are cells as they are; this type carries any other.
///
/// ```
/// use comma_core::{Cell, Date};
///
/// assert_eq!(Cell::Date(Date::new(2024, 2, 29).unwrap()).to_string(), "2024-02-29");
/// assert_eq!(Date::new(2023, 2, 29), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date {
    pub(crate) year: i32,
    pub(crate) month: u8,
    pub(crate) day: u8,
}

impl Date {
    /// The date, if the calendar has it.
    pub fn new(year: i32, month: u8, day: u8) -> Option<Self> {
        let leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let days = match month {
            1 | 3 | 5 | 7 | 8 | 10 | 12 => 31,
            4 | 6 | 9 | 11 => 30,
            2 => 28 + u8::from(leap),
            _ => return None,
        };
        (1..=days).contains(&day).then_some(Self { year, month, day })
    }

    /// Days since 1970-01-01. Years are counted from March, which puts the leap day last.
    pub(crate) fn unix_days(self) -> i64 {
        let year = i64::from(self.year) - i64::from(self.month < 3);
        let month = (i64::from(self.month) + 9) % 12;
        let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
        year * 365 + leap_days + (153 * month + 2) / 5 + i64::from(self.day)
            - 1
            - CYCLE_START_TO_UNIX
    }

    pub(crate) fn from_unix_days(days: i64) -> Option<Self> {
        let days = days.checked_add(CYCLE_START_TO_UNIX)?;
        let (cycle, day) = (days.div_euclid(DAYS_PER_CYCLE), days.rem_euclid(DAYS_PER_CYCLE));
        let year = (day - day / 1460 + day / 36_524 - day / (DAYS_PER_CYCLE - 1)) / 365;
        let day = day - (year * 365 + year / 4 - year / 100);
        let month = (5 * day + 2) / 153;
        Some(Self {
            year: (cycle * 400 + year + i64::from(month >= 10)).try_into().ok()?,
            month: ((month + 2) % 12 + 1) as u8,
            day: (day - (153 * month + 2) / 5 + 1) as u8,
        })
    }
}

/// A time of day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time {
    pub(crate) hour: u8,
    pub(crate) minute: u8,
    pub(crate) second: u8,
    pub(crate) nanosecond: u32,
}

impl Time {
    /// The time, if a clock shows it. Second 60 is a leap second.
    pub fn new(hour: u8, minute: u8, second: u8, nanosecond: u32) -> Option<Self> {
        (hour < 24 && minute < 60 && second <= 60 && nanosecond < 1_000_000_000).then_some(Self {
            hour,
            minute,
            second,
            nanosecond,
        })
    }

    pub(crate) fn seconds(self) -> u32 {
        u32::from(self.hour) * 3600 + u32::from(self.minute) * 60 + u32::from(self.second)
    }
}

/// A date and a wall-clock time, perhaps with that clock's offset from UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DateTime {
    pub(crate) date: Date,
    pub(crate) time: Time,
    pub(crate) offset: Option<i32>,
}

impl DateTime {
    /// A date and time in no particular zone.
    pub fn new(date: Date, time: Time) -> Self {
        Self { date, time, offset: None }
    }

    /// The same wall-clock time, on a clock that is `seconds` ahead of UTC.
    #[must_use]
    pub fn offset(self, seconds: i32) -> Self {
        Self { offset: Some(seconds), ..self }
    }

    pub(crate) fn from_unix(seconds: i64, nanosecond: u32) -> Option<Self> {
        let date = Date::from_unix_days(seconds.div_euclid(SECONDS_PER_DAY))?;
        let rest = seconds.rem_euclid(SECONDS_PER_DAY);
        let [hour, minute, second] = [rest / 3600, rest / 60 % 60, rest % 60].map(|n| n as u8);
        Some(Self::new(date, Time { hour, minute, second, nanosecond }))
    }
}

/// A length of time, which may be negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Duration {
    pub(crate) negative: bool,
    pub(crate) length: std::time::Duration,
}

impl Duration {
    /// A duration of this length.
    pub fn new(length: std::time::Duration) -> Self {
        Self { negative: false, length }
    }

    /// Points the duration backwards in time, or forwards.
    #[must_use]
    pub fn negative(self, negative: bool) -> Self {
        Self { negative: negative && !self.length.is_zero(), ..self }
    }
}
