//! Dates, times and durations in a form that belongs to no date library.

pub(crate) const SECONDS_PER_DAY: i64 = 86_400;
/// The serial number of 1970-01-01 in the 1900 date system, which is the one that we write.
pub(crate) const UNIX_SERIAL: i64 = 25_569;
/// Days from 0000-03-01, where the 400-year cycle starts, to 1970-01-01.
const CYCLE_START_TO_UNIX: i64 = 719_468;
/// The calendar repeats after this many days, which are 400 years.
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
    /// Makes a date, or returns `None` if the calendar has no such day.
    #[inline]
    pub fn new(year: i32, month: u8, day: u8) -> Option<Self> {
        const DAYS: [u8; 13] = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
        let is_leap_day =
            || (month, day) == (2, 29) && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let is_in_month = (1..=*DAYS.get(usize::from(month))?).contains(&day);
        (is_in_month || is_leap_day()).then_some(Self { year, month, day })
    }

    /// The days since 1970-01-01. Years are counted from March, which puts the leap day last.
    pub(crate) fn unix_days(self) -> i64 {
        let year = i64::from(self.year) - i64::from(self.month < 3);
        let month = (u32::from(self.month) + 9) % 12;
        let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
        let day_of_year = i64::from(days_before(month)) + i64::from(self.day) - 1;
        year * 365 + leap_days + day_of_year - CYCLE_START_TO_UNIX
    }

    /// The reverse of `unix_days`, if the year fits.
    #[inline]
    pub(crate) fn from_unix_days(days: i64) -> Option<Self> {
        let days = days.checked_add(CYCLE_START_TO_UNIX)?;
        let cycle = days.div_euclid(DAYS_PER_CYCLE);
        let day = days.rem_euclid(DAYS_PER_CYCLE) as u32;
        // There is a leap day in every four years, but not in every hundred, and one ends the cycle.
        let leap_days = day / 1460 - day / 36_524 + day / (DAYS_PER_CYCLE as u32 - 1);
        let year = (day - leap_days) / 365;
        let day_of_year = day - (year * 365 + year / 4 - year / 100);
        // This is the reverse of `days_before`. Months 10 and 11 are in the next calendar year.
        let month = (5 * day_of_year + 2) / 153;
        Some(Self {
            year: (cycle * 400 + i64::from(year) + i64::from(month >= 10)).try_into().ok()?,
            month: ((month + 2) % 12 + 1) as u8,
            day: (day_of_year - days_before(month) + 1) as u8,
        })
    }
}

/// The days from 1 March to a month, where March is month 0. From March on, the months' lengths
/// repeat in fives of 153 days: 31, 30, 31, 30, 31.
#[inline]
fn days_before(month: u32) -> u32 {
    (153 * month + 2) / 5
}

/// A time of day.
///
/// ```
/// use comma_core::{Cell, Time};
///
/// assert_eq!(Cell::Time(Time::new(9, 30, 0, 250_000_000).unwrap()).to_string(), "09:30:00.250");
/// assert_eq!(Time::new(24, 0, 0, 0), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time {
    pub(crate) hour: u8,
    pub(crate) minute: u8,
    pub(crate) second: u8,
    pub(crate) nanosecond: u32,
}

impl Time {
    #[cfg(feature = "import")]
    pub(crate) fn since_midnight(self) -> Duration {
        Duration::new(std::time::Duration::new(self.seconds().into(), self.nanosecond))
    }

    pub(crate) const MIDNIGHT: Self = Self { hour: 0, minute: 0, second: 0, nanosecond: 0 };

    /// Makes a time, or returns `None` if a part is out of range. Second 60 is a leap second.
    pub fn new(hour: u8, minute: u8, second: u8, nanosecond: u32) -> Option<Self> {
        let is_valid = hour < 24 && minute < 60 && second <= 60 && nanosecond < 1_000_000_000;
        is_valid.then_some(Self { hour, minute, second, nanosecond })
    }

    /// The whole seconds since midnight.
    pub(crate) fn seconds(self) -> u32 {
        u32::from(self.hour) * 3600 + u32::from(self.minute) * 60 + u32::from(self.second)
    }
}

/// A date and a wall-clock time, perhaps with that clock's offset from UTC.
///
/// ```
/// use comma_core::{Cell, Date, DateTime, Time};
///
/// let noon = DateTime::new(Date::new(2024, 3, 9).unwrap(), Time::new(12, 0, 0, 0).unwrap());
/// assert_eq!(Cell::DateTime(noon).to_string(), "2024-03-09 12:00:00");
/// ```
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
    ///
    /// ```
    /// use comma_core::{Cell, Date, DateTime, Time};
    ///
    /// let noon = DateTime::new(Date::new(2024, 3, 9).unwrap(), Time::new(12, 0, 0, 0).unwrap());
    /// assert_eq!(Cell::DateTime(noon.offset(3600)).to_string(), "2024-03-09 12:00:00+01:00");
    /// ```
    #[must_use]
    pub fn offset(self, seconds: i32) -> Self {
        Self { offset: Some(seconds), ..self }
    }

    /// The same moment in UTC, if its offset has seconds, which RFC 3339 cannot spell.
    #[inline]
    pub(crate) fn moved_for_rfc_3339(self) -> Option<Self> {
        let offset = self.offset.filter(|offset| offset % 60 != 0)?;
        let local = self.date.unix_days() * SECONDS_PER_DAY + i64::from(self.time.seconds());
        Some(Self::from_unix(local - i64::from(offset), self.time.nanosecond)?.offset(0))
    }

    /// The date and time that many seconds after 1970 began, if the year fits.
    #[inline]
    pub(crate) fn from_unix(seconds: i64, nanosecond: u32) -> Option<Self> {
        let date = Date::from_unix_days(seconds.div_euclid(SECONDS_PER_DAY))?;
        let rest = seconds.rem_euclid(SECONDS_PER_DAY) as u32;
        let hour = (rest / 3600) as u8;
        let minute = (rest / 60 % 60) as u8;
        let second = (rest % 60) as u8;
        Some(Self::new(date, Time { hour, minute, second, nanosecond }))
    }
}

/// A length of time, which may be negative.
///
/// ```
/// use comma_core::{Cell, Duration};
///
/// let day_and_a_half = Duration::new(std::time::Duration::from_secs(36 * 3600));
/// assert_eq!(Cell::Duration(day_and_a_half).to_string(), "36:00:00");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Duration {
    pub(crate) negative: bool,
    pub(crate) length: std::time::Duration,
}

impl Duration {
    /// The time that is this long after midnight, if that is on the same day.
    pub(crate) fn time_of_day(self) -> Option<Time> {
        let seconds = i64::try_from(self.length.as_secs())
            .ok()
            .filter(|seconds| *seconds < SECONDS_PER_DAY && !self.negative)?;
        Some(DateTime::from_unix(seconds, self.length.subsec_nanos())?.time)
    }

    /// A duration of this length.
    pub fn new(length: std::time::Duration) -> Self {
        Self { negative: false, length }
    }

    /// Sets whether the duration is negative.
    ///
    /// ```
    /// use comma_core::{Cell, Duration};
    ///
    /// let early = Duration::new(std::time::Duration::from_secs(90)).negative(true);
    /// assert_eq!(Cell::Duration(early).to_string(), "-00:01:30");
    /// ```
    #[must_use]
    pub fn negative(self, negative: bool) -> Self {
        Self { negative: negative && !self.length.is_zero(), ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_are_counted_as_one_walks_through_the_calendar() {
        // These years are more than a whole cycle, and cross the year 0.
        let mut days = Date::new(-201, 1, 1).unwrap().unix_days();
        for year in -201..=201 {
            for month in 1..=12 {
                for date in (1..=31).filter_map(|day| Date::new(year, month, day)) {
                    assert_eq!(date.unix_days(), days);
                    assert_eq!(Date::from_unix_days(days), Some(date));
                    days += 1;
                }
            }
        }
        assert_eq!(Date::from_unix_days(0), Date::new(1970, 1, 1));
        assert_eq!(Date::from_unix_days(i64::MAX), None);
    }
}
