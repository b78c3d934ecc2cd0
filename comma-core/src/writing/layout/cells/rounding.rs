//! The nearest value that a sheet holds, for those that it does not hold exactly.

use crate::values::cell::{Decimal, LongDecimal, Time};

/// A sheet keeps this many digits of a number.
const DIGITS: u32 = 15;
/// From this nanosecond on, a reader may round a time up to the next second. It is half a
/// millisecond before that second, less a margin for the error of storing a date-time as a float.
const ROUNDS_UP: u32 = 999_450_000;

pub(crate) const LAST_MILLISECOND: Time =
    Time { hour: 23, minute: 59, second: 59, nanosecond: 999_000_000 };

/// Whether a reader that rounds to the millisecond would take the time for the next midnight.
#[inline]
pub(crate) fn rounds_to_next_day(time: Time) -> bool {
    time.nanosecond >= ROUNDS_UP && time.seconds() == LAST_MILLISECOND.seconds()
}

/// The decimal rounded to a sheet's digits, unless that would change its whole part.
pub(crate) fn rounded_fraction(decimal: Decimal) -> Option<f64> {
    let length = decimal.digits().checked_ilog10().map_or(0, |log| log + 1);
    let excess = length.saturating_sub(DIGITS);
    let scale = u32::from(decimal.scale).checked_sub(excess)?;
    let unit = 10_u128.pow(excess);
    let rounds_up = decimal.digits() % unit * 2 >= unit;
    let digits = decimal.digits() / unit + u128::from(rounds_up);
    let magnitude: f64 = format!("{digits}e-{scale}").parse().ok()?;
    Some(if decimal.negative { -magnitude } else { magnitude })
}

/// As [`rounded_fraction`], for a number that is kept as its digits.
pub(crate) fn rounded_long_fraction(number: &LongDecimal) -> Option<f64> {
    let nearest: f64 = number.0.parse().ok()?;
    if !nearest.is_normal() || nearest.abs() >= 10_f64.powi(DIGITS as i32) {
        return None;
    }
    let decimals = DIGITS as usize - 1;
    format!("{nearest:.decimals$e}").parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_fraction_is_rounded() {
        for (mantissa, scale, rounded) in [
            (-66_666_666_666_666_666, 15, Some(-66.666_666_666_666_7)),
            (9_999_999_999_999_995, 15, Some(10.0)),
            (1_234_567_890_123_454, 1, Some(123_456_789_012_345.0)),
            (12_345_678_901_234_564, 1, None),
            (i128::MAX, 38, Some(1.701_411_834_604_69)),
            (0, 40, Some(0.0)),
        ] {
            assert_eq!(rounded_fraction(Decimal::new(mantissa, scale)), rounded);
        }
    }
}
