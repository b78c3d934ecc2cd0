//! Reads serial numbers, which is how a sheet stores dates, times and durations: as a count of days.

use std::time::Duration;

use super::{Value, iso};
use crate::values::cell::serial::DateSystem;
use crate::values::cell::{self, Cell, DateTime, Time};

const SECONDS_PER_DAY: f64 = 86_400.0;
const NANOSECONDS_PER_DAY: f64 = 86_400e9;
const SECOND: u32 = 1_000_000_000;
/// No sheet shows less than a millisecond, so a time that is this near to a whole second has drifted
/// from it, as a series does that is filled by adding 1/24.
const MAX_DRIFT_SECONDS: f64 = 0.0005;

/// Which parts of a serial number its format shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ShownAs {
    /// A date, with or without its time.
    Date,
    /// The time of day alone.
    Clock,
    /// Hours, minutes or seconds that count on past a day, as in `[h]:mm`.
    Elapsed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Serial {
    pub(crate) days: f64,
    pub(crate) shown_as: ShownAs,
    system: DateSystem,
}

/// How a file counts its dates and times.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Calendar {
    pub(crate) system: DateSystem,
    /// Whether Comma wrote the times, so that even their microseconds are meant.
    pub(crate) is_exact: bool,
}

impl Calendar {
    #[inline]
    pub(in crate::reading) fn serial(self, mut days: f64, shown_as: ShownAs) -> Serial {
        if !self.is_exact {
            let seconds = days * SECONDS_PER_DAY;
            let whole = nearest(seconds.abs()).copysign(seconds);
            if (whole - seconds).abs() < MAX_DRIFT_SECONDS {
                days = whole / SECONDS_PER_DAY;
            }
        }
        Serial { days, shown_as, system: self.system }
    }

    /// Reads a cell that has a date, a time of day or a duration in the notation of ISO 8601.
    #[inline]
    pub(in crate::reading) fn iso<S>(self, text: &str) -> Value<S> {
        let text = text.trim_ascii();
        let cell = iso_cell(text).or_else(|| iso_cell(&with_nine_decimals(text)?));
        let has_drifted = |nanosecond: u32| {
            let distance = f64::from(nanosecond.min(SECOND - nanosecond)) / f64::from(SECOND);
            !self.is_exact && distance > 0.0 && distance < MAX_DRIFT_SECONDS
        };
        let cell = cell
            .map(|cell| if has_drifted(nanosecond(&cell)) { rounded(cell, SECOND) } else { cell });
        match cell {
            Some(Cell::Date(date)) => Value::DateTime(DateTime::new(date, Time::MIDNIGHT)),
            Some(Cell::DateTime(value)) => Value::DateTime(value),
            Some(Cell::Time(time)) => Value::Time(time),
            Some(Cell::Duration(duration)) => Value::Duration(duration),
            _ => Value::Damaged,
        }
    }
}

#[inline]
fn iso_cell(text: &str) -> Option<Cell<'static>> {
    let time = || match iso::time(text.trim_start_matches('T'))? {
        (time, "" | "Z") => Some(Cell::Time(time)),
        _ => None,
    };
    iso::date_time(text)
        .map(Cell::DateTime)
        .or_else(|| iso::duration(text).map(Cell::Duration))
        .or_else(time)
        .or_else(|| end_of_day(text))
}

/// XML Schema lets `24:00:00` stand for the start of the next day.
fn end_of_day(text: &str) -> Option<Cell<'static>> {
    let day = iso::date_time(text.strip_suffix("T24:00:00")?)?.date;
    cell::Date::from_unix_days(day.unix_days() + 1).map(Cell::Date)
}

/// Excel's Strict form writes a second with all the decimals of a float.
fn with_nine_decimals(text: &str) -> Option<String> {
    let (before, after) = text.split_once('.')?;
    let (decimals, rest) = iso::split_digits(after);
    Some(format!("{before}.{}{rest}", decimals.get(..9)?))
}

impl Serial {
    /// Whether the number names a day. The 1900 system has no day 0.
    #[inline]
    pub(crate) fn has_date(self) -> bool {
        match self.shown_as {
            ShownAs::Elapsed => false,
            ShownAs::Date if self.system == DateSystem::From1904 => self.days >= 0.0,
            ShownAs::Date => self.days >= 1.0,
            ShownAs::Clock => !self.may_be_duration(),
        }
    }

    /// Whether a person may mean a length of time. A sheet shows a sum of times in their own
    /// format, though it is over a day.
    pub(crate) fn may_be_duration(self) -> bool {
        const DAYS_OF_A_YEAR: f64 = 366.0;
        const DAYS_OF_TEN_YEARS: f64 = 3653.0;
        match self.shown_as {
            ShownAs::Elapsed => true,
            ShownAs::Clock => self.days < DAYS_OF_TEN_YEARS,
            ShownAs::Date => self.days < DAYS_OF_A_YEAR,
        }
    }

    /// Gives `None` outside the calendar, and for day 60, a 29 February that only Excel has.
    #[inline]
    pub(crate) fn date_time(self) -> Option<DateTime> {
        let length = length(self.days)?;
        let day = (length.as_secs() / 86_400) as i64;
        let unix_serial = match (self.system, day) {
            (DateSystem::From1900, 60) => return None,
            (DateSystem::From1900, ..60) => self.system.unix_serial() - 1,
            _ => self.system.unix_serial(),
        };
        DateTime::from_unix(length.as_secs() as i64 - unix_serial * 86_400, length.subsec_nanos())
    }

    pub(crate) fn duration(self) -> Option<cell::Duration> {
        Some(cell::Duration::new(length(self.days.abs())?).negative(self.days < 0.0))
    }

    /// The date, time or duration that a person takes the number for, if it is any.
    pub(crate) fn to_cell(self) -> Option<Cell<'static>> {
        match self.shown_as {
            ShownAs::Elapsed => self.duration().map(Cell::Duration),
            ShownAs::Clock if self.may_be_duration() => self.duration().map(time_or_duration),
            _ if self.has_date() => self.date_time().map(date_or_date_time),
            _ => self.duration().filter(|duration| !duration.negative).map(time_or_duration),
        }
    }
}

/// Midnight gives a plain date, since a sheet does not tell the two apart.
pub(super) fn date_or_date_time(value: DateTime) -> Cell<'static> {
    if value.time == Time::MIDNIGHT { Cell::Date(value.date) } else { Cell::DateTime(value) }
}

/// A day or more stays a duration, so that the days are not lost.
fn time_or_duration(duration: cell::Duration) -> Cell<'static> {
    duration.time_of_day().map_or(Cell::Duration(duration), Cell::Time)
}

fn nanosecond(cell: &Cell<'_>) -> u32 {
    match cell {
        Cell::DateTime(DateTime { time, .. }) | Cell::Time(time) => time.nanosecond,
        Cell::Duration(duration) => duration.length.subsec_nanos(),
        _ => 0,
    }
}

/// Rounds a cell's time to a unit of so many nanoseconds, which is at most a second.
pub(super) fn rounded(cell: Cell<'static>, unit: u32) -> Cell<'static> {
    if nanosecond(&cell).is_multiple_of(unit) {
        return cell;
    }
    let fraction = Duration::from_nanos(((nanosecond(&cell) + unit / 2) / unit * unit).into());
    let with_fraction = |seconds: u64| Duration::from_secs(seconds).saturating_add(fraction);
    match cell {
        Cell::Time(time) => {
            time_or_duration(cell::Duration::new(with_fraction(time.seconds().into())))
        }
        Cell::Duration(duration) => Cell::Duration(
            cell::Duration::new(with_fraction(duration.length.as_secs()))
                .negative(duration.negative),
        ),
        Cell::DateTime(value) => {
            let within_day = with_fraction(value.time.seconds().into());
            let seconds = value.date.unix_days() * 86_400 + within_day.as_secs() as i64;
            let moment = DateTime::from_unix(seconds, within_day.subsec_nanos()).unwrap_or(value);
            date_or_date_time(DateTime { offset: value.offset, ..moment })
        }
        _ => cell,
    }
}

/// Rounds a number that is not negative. `f64::round` is a call on most processors.
#[inline(always)]
fn nearest(number: f64) -> f64 {
    (number + 0.5) as i64 as f64
}

/// The length of so many days, in the coarsest unit that the number's precision allows.
///
/// A date's float is exact to about a microsecond. Some programs write fewer digits than it has,
/// and a series that was filled by adding drifts a little.
#[inline]
fn length(days: f64) -> Option<Duration> {
    const YEAR_10000: f64 = 2_958_466.0;
    const MAX_DRIFT: f64 = 10_000.0;
    const HALF_MILLISECOND: f64 = 500_000.0;
    if !(0.0..YEAR_10000).contains(&days) {
        return None;
    }
    // Nearly all values are whole seconds, and this finds those of dates with no division.
    let seconds = days * SECONDS_PER_DAY;
    if days >= 1.0 && (nearest(seconds) - seconds).abs() < MAX_DRIFT / 2e9 {
        return Some(Duration::from_secs(nearest(seconds) as i64 as u64));
    }
    let whole_days = days as u32;
    let nanoseconds = (days - f64::from(whole_days)) * NANOSECONDS_PER_DAY;
    let float_error = (days.next_up() - days) * NANOSECONDS_PER_DAY;
    let is_within =
        |unit: f64, error: f64| (nearest(nanoseconds / unit) * unit - nanoseconds).abs() <= error;
    let digit_error = || {
        let decimals = days.to_string().split_once('.').map_or(0, |(_, decimals)| decimals.len());
        (NANOSECONDS_PER_DAY / 2.0 / 10_f64.powi(decimals as i32)).min(HALF_MILLISECOND)
    };
    let drift = if days < 1.0 { 0.0 } else { MAX_DRIFT };
    let unit = if is_within(1e9, float_error + drift) {
        1e9
    } else if is_within(1e6, float_error + digit_error()) {
        1e6
    } else if is_within(1e3, float_error) {
        1e3
    } else {
        1.0
    };
    let within_day = Duration::from_nanos((nearest(nanoseconds / unit) * unit) as u64);
    Some(Duration::from_secs(u64::from(whole_days) * 86_400) + within_day)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn within_day(days: f64) -> Duration {
        length(days).unwrap() - Duration::from_secs(days as u64 * 86_400)
    }

    fn read(days: f64, shown_as: ShownAs, system: DateSystem) -> String {
        let value: Value<&str> =
            Value::Serial(Calendar { system, is_exact: false }.serial(days, shown_as));
        let cell = value.to_rounded_cell().unwrap();
        format!("{} {cell}", format!("{cell:?}").split('(').next().unwrap())
    }

    #[test]
    fn a_number_is_what_its_format_shows() {
        use DateSystem::{From1900, From1904};
        use ShownAs::{Clock, Date, Elapsed};
        for (days, shown_as, system, expected) in [
            (1.0, Date, From1900, "Date 1900-01-01"),
            (59.5, Date, From1900, "DateTime 1900-02-28 12:00:00"),
            (60.0, Date, From1900, "Integer 60"),
            (61.0, Date, From1900, "Date 1900-03-01"),
            (2_958_465.0, Date, From1900, "Date 9999-12-31"),
            (2_958_466.0, Date, From1900, "Integer 2958466"),
            (-1.5, Date, From1900, "Float -1.5"),
            (0.0, Date, From1904, "Date 1904-01-01"),
            (59.0, Date, From1904, "Date 1904-02-29"),
            (100.0 + 1.2504 / 86_400.0, Date, From1900, "DateTime 1900-04-09 00:00:01.250"),
            (25_569.999_999_999, Date, From1900, "Date 1970-01-02"),
            (0.75, Clock, From1904, "Time 18:00:00"),
            (1.5, Clock, From1900, "Duration 36:00:00"),
            (44_382.75, Clock, From1900, "DateTime 2021-07-05 18:00:00"),
            (-0.75, Elapsed, From1904, "Duration -18:00:00"),
        ] {
            assert_eq!(read(days, shown_as, system), expected);
        }
    }

    #[test]
    fn iso_text_has_drifted_unless_a_program_wrote_it() {
        let read = |text, is_exact| {
            let value: Value<&str> = Calendar { system: DateSystem::From1900, is_exact }.iso(text);
            value.to_cell().map(|cell| cell.to_string())
        };
        assert_eq!(read("2024-03-09T23:59:59.99997", false).unwrap(), "2024-03-10");
        assert_eq!(read("2024-03-09T23:59:59.99997", true).unwrap(), "2024-03-09 23:59:59.999970");
        assert_eq!(read("10:10:10.00000000000021600", false).unwrap(), "10:10:10");
        assert_eq!(read("PT36H05M00.5S", false).unwrap(), "36:05:00.500");
        assert_eq!(read("P1M", false), None);
    }

    #[test]
    fn a_time_is_as_fine_as_its_number() {
        assert_eq!(within_day(46_082.0 + 1.123_456 / 86_400.0), Duration::from_micros(1_123_456));
        assert_eq!(within_day(1.123_456_789 / 86_400.0), Duration::new(1, 123_456_789));
        assert_eq!(within_day(2_000_000.0 + 0.123 / 86_400.0), Duration::from_millis(123));
    }

    #[test]
    fn short_digits_and_drift_leave_no_fraction() {
        assert_eq!(within_day(0.354_166_667), Duration::from_secs(30_600));
        assert_eq!(within_day(46_082.333_333_333_3), Duration::from_secs(28_800));
        assert_eq!(
            within_day(46_082.375_f64.next_down().next_down().next_down()),
            Duration::from_secs(32_400)
        );
        assert_eq!(length(-0.5), None);
    }
}
