//! Reads numbers of any length from their digits.

#[cfg(any(feature = "bigdecimal", feature = "serde_json", test))]
use super::Cell;
use super::Decimal;
use crate::base::error::{Error, ErrorKind, Result};
use std::str::FromStr;

/// A number that needs more zeros than this keeps its exponent, so that `1e999999999` stays short.
#[cfg(any(feature = "bigdecimal", feature = "serde_json"))]
const MAX_ZEROS: u64 = 1000;

/// An exact number as text such as `-1.25e3` gives it.
#[derive(Debug, PartialEq)]
pub(super) struct Numeral {
    /// Zero is never negative.
    is_negative: bool,
    /// The digits without zeros in front, so that zero has none.
    digits: String,
    /// The power of ten that the digits are multiplied by.
    exponent: i64,
}

impl Numeral {
    /// Reads digits that may have a sign, a point and an exponent.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = format!("{whole}{fraction}");
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let digits = digits.trim_start_matches('0').to_owned();
        let exponent = exponent.parse::<i64>().ok()?.checked_sub(fraction.len() as i64)?;
        Some(Self { is_negative: text.starts_with('-') && !digits.is_empty(), digits, exponent })
    }

    /// The number as a `Decimal`, if that holds all its digits.
    pub(super) fn to_decimal(&self) -> Option<Decimal> {
        let scale = u8::try_from(self.exponent.min(0).unsigned_abs()).ok()?;
        if self.digits.is_empty() {
            return Some(Decimal::new(0, scale));
        }
        let zeros = u32::try_from(self.exponent.max(0)).ok()?;
        let digits = self.digits.parse::<u128>().ok()?.checked_mul(10_u128.checked_pow(zeros)?)?;
        let mut decimal = Decimal::whole(digits);
        decimal.negative = self.is_negative;
        decimal.scale = scale;
        Some(decimal)
    }

    /// Whether both are the same number, whatever zeros they end in.
    #[cfg(feature = "serde_json")]
    pub(super) fn has_value_of(&self, other: &Self) -> bool {
        let magnitude = |number: &Self| number.exponent.saturating_add(number.digits.len() as i64);
        self.is_negative == other.is_negative
            && self.digits.trim_end_matches('0') == other.digits.trim_end_matches('0')
            && (self.digits.is_empty() || magnitude(self) == magnitude(other))
    }

    /// The cell that keeps every digit.
    #[cfg(any(feature = "bigdecimal", feature = "serde_json"))]
    pub(super) fn to_cell(&self) -> Cell<'static> {
        if let Some(decimal) = self.to_decimal() {
            return Cell::Decimal(decimal);
        }
        let Self { digits, exponent, .. } = self;
        let sign = if self.is_negative { "-" } else { "" };
        let places = exponent.unsigned_abs();
        let text = if *exponent >= 0 && places <= MAX_ZEROS {
            format!("{sign}{digits}{}", "0".repeat(places as usize))
        } else if *exponent < 0 && places <= digits.len() as u64 + MAX_ZEROS {
            let places = places as usize;
            let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
            let zeros = "0".repeat(places - fraction.len());
            format!("{sign}{whole:0>1}.{zeros}{fraction}")
        } else {
            return Cell::from(format!("{sign}{digits:0>1}e{exponent}"));
        };
        Cell::LongDecimal(super::LongDecimal(text))
    }
}

/// Reads digits that may have a sign, a point and an exponent. It fails where it would have to round.
///
/// ```
/// use comma_core::Decimal;
///
/// assert_eq!("-12.50".parse::<Decimal>()?, Decimal::new(-1250, 2));
/// assert_eq!("1.5e3".parse::<Decimal>()?, Decimal::new(1500, 0));
/// # Ok::<(), comma_core::Error>(())
/// ```
impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refusal =
            |why| Error::new(ErrorKind::Value, format!("read {text:?} as a decimal"), why);
        let Some(number) = Numeral::parse(text) else {
            return Err(refusal("it is no number such as -12.50 or 1.5e3"));
        };
        number.to_decimal().ok_or_else(|| refusal("a `Decimal` holds 38 digits and 255 places"))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::base::property::seeded(1000))]

        #[test]
        fn a_numeral_is_what_the_standard_library_reads(text in "[-+]?[0-2]{0,3}[.]?[0-2]{0,3}[eE.]?[-+]?[0-2]?") {
            let decimal = Numeral::parse(&text).and_then(|number| number.to_decimal());
            let value = decimal.map(|decimal| Cell::Decimal(decimal).to_string().parse().unwrap());
            prop_assert_eq!(value, text.parse::<f64>().ok());
        }
    }
}
