//! Finds the time that a sheet's count of days stands for.

use std::time::Duration;

const NANOSECONDS_PER_DAY: f64 = 86_400e9;

/// The length of so many days, in the coarsest unit that the number's precision allows.
///
/// A date's float is exact to about a microsecond. Some programs write fewer digits than it has,
/// and a series that was filled by adding drifts a little.
pub(super) fn length(days: f64) -> Option<Duration> {
    const YEAR_10000: f64 = 2_958_466.0;
    const MAX_DRIFT: f64 = 10_000.0;
    const HALF_MILLISECOND: f64 = 500_000.0;
    if !(0.0..YEAR_10000).contains(&days) {
        return None;
    }
    let nanoseconds = days.fract() * NANOSECONDS_PER_DAY;
    let float_error = (days.next_up() - days) * NANOSECONDS_PER_DAY;
    let is_within =
        |unit: f64, error: f64| ((nanoseconds / unit).round() * unit - nanoseconds).abs() <= error;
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
    let within_day = Duration::from_nanos(((nanoseconds / unit).round() * unit) as u64);
    Some(Duration::from_secs(days as u64 * 86_400) + within_day)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn within_day(days: f64) -> Duration {
        length(days).unwrap() - Duration::from_secs(days as u64 * 86_400)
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
