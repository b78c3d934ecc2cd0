//! Exact decimal fractions.

/// An exact decimal number that keeps its scale, so that `12.50` is not `12.5`.
///
/// It carries a value into a [`Cell`](crate::Cell) and does no arithmetic.
///
/// ```
/// use comma_core::{Cell, Decimal};
///
/// assert_eq!(Cell::Decimal(Decimal::new(1250, 2)).to_string(), "12.50");
/// assert_eq!(Cell::Decimal(Decimal::new(-5, 3)).to_string(), "-0.005");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Decimal {
    pub(crate) negative: bool,
    // The digits are stored as bytes, since the alignment of a `u128` would double the type's size.
    digits: [u8; 16],
    pub(crate) scale: u8,
}

impl Decimal {
    /// The number `mantissa` with the last `scale` digits after the point: `new(1250, 2)` is 12.50.
    pub fn new(mantissa: i128, scale: u8) -> Self {
        Self { negative: mantissa < 0, digits: mantissa.unsigned_abs().to_le_bytes(), scale }
    }

    pub(crate) fn whole(digits: u128) -> Self {
        Self { negative: false, digits: digits.to_le_bytes(), scale: 0 }
    }

    /// The digits as one number, without the sign and the point.
    pub(crate) fn digits(self) -> u128 {
        u128::from_le_bytes(self.digits)
    }

    /// Reads text such as `-12.50`, if the number would be written the same way again. That rules
    /// out a plus sign, an exponent, a needless zero in front and a negative zero.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let is_negative = text.starts_with('-');
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let has_needless_zero = whole.len() > 1 && whole.starts_with('0');
        if whole.is_empty() || unsigned.ends_with('.') || has_needless_zero {
            return None;
        }
        let mut digits: i128 = 0;
        for digit in whole.chars().chain(fraction.chars()) {
            digits = digits.checked_mul(10)?.checked_add(digit.to_digit(10)?.into())?;
        }
        if is_negative && digits == 0 {
            return None;
        }
        let scale = u8::try_from(fraction.len()).ok()?;
        Some(Self::new(if is_negative { -digits } else { digits }, scale))
    }

    /// The value as a spreadsheet number, if the 15 digits that Excel keeps are enough.
    pub(crate) fn to_sheet_number(self) -> Option<f64> {
        let mut digits = self.digits();
        let mut scale = self.scale;
        while scale > 0 && digits.is_multiple_of(10) {
            digits /= 10;
            scale -= 1;
        }
        if digits >= 10_u128.pow(15) {
            return None;
        }
        // Up to 1e22 both operands are exact, so the quotient is correctly rounded.
        let magnitude = match scale {
            0..=22 => digits as f64 / 10_u128.pow(scale.into()) as f64,
            _ => format!("{digits}e-{scale}").parse().ok()?,
        };
        Some(if self.negative { -magnitude } else { magnitude })
    }
}

/// An exact number with more digits than a [`Decimal`] holds, from a `BigDecimal` or from JSON.
///
/// The `Display` text of its [`Cell`](crate::Cell) has the digits.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LongDecimal(pub(crate) String);

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::property::seeded;
    use crate::values::cell::Cell;

    #[test]
    fn the_scale_is_kept() {
        assert_eq!(Decimal::parse("-12.50"), Some(Decimal::new(-1250, 2)));
        assert_eq!(Decimal::parse("0.00"), Some(Decimal::new(0, 2)));
    }

    #[test]
    fn other_spellings_are_refused() {
        for text in ["", "-", "+1", "--1", "01", "1.", ".5", "1.2.3", "1e5", "-0.0", " 1", "٣"] {
            assert_eq!(Decimal::parse(text), None, "{text}");
        }
    }

    #[test]
    fn too_many_digits_are_refused() {
        assert_eq!(Decimal::parse(&i128::MAX.to_string()), Some(Decimal::new(i128::MAX, 0)));
        assert_eq!(Decimal::parse(&(i128::MAX as u128 + 1).to_string()), None);
        assert_eq!(Decimal::parse(&format!("0.{}", "0".repeat(256))), None);
    }

    #[test]
    fn a_sheet_keeps_fifteen_digits() {
        assert_eq!(Decimal::new(1_000_000_000_000_001, 3).to_sheet_number(), None);
        assert_eq!(Decimal::new(1_000_000_000_000_000, 3).to_sheet_number(), Some(1e12));
    }

    proptest! {
        #![proptest_config(seeded(512))]

        #[test]
        fn a_decimal_is_read_from_its_own_text(mantissa in -i128::MAX.., scale in 0..60_u8) {
            let decimal = Decimal::new(mantissa, scale);
            prop_assert_eq!(Decimal::parse(&Cell::Decimal(decimal).to_string()), Some(decimal));
        }

        #[test]
        fn what_is_read_is_written_the_same(text in "[-+]?[0-2]{0,3}[.e]?[0-2.]{0,3}") {
            if let Some(decimal) = Decimal::parse(&text) {
                prop_assert_eq!(Cell::Decimal(decimal).to_string(), text);
            }
        }

        #[test]
        fn a_sheet_number_is_the_nearest_float(
            mantissa in -999_999_999_999_999..=999_999_999_999_999_i128,
            scale in 0..40_u8,
        ) {
            let nearest = format!("{mantissa}e-{scale}").parse().ok();
            prop_assert_eq!(Decimal::new(mantissa, scale).to_sheet_number(), nearest);
        }
    }
}
