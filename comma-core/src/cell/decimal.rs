//! Exact decimal fractions.

/// An exact decimal number that keeps its scale, so that `12.50` is not `12.5`.
///
/// It carries a value into a [`Cell`](crate::Cell) and does no arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Decimal {
    pub(crate) negative: bool,
    // Bytes, because a `u128` would double the size of the type through its alignment.
    digits: [u8; 16],
    pub(crate) scale: u8,
}

impl Decimal {
    /// `mantissa` with the last `scale` digits after the point: `new(1250, 2)` is 12.50.
    pub fn new(mantissa: i128, scale: u8) -> Self {
        Self { negative: mantissa < 0, digits: mantissa.unsigned_abs().to_le_bytes(), scale }
    }

    pub(crate) fn whole(digits: u128) -> Self {
        Self { negative: false, digits: digits.to_le_bytes(), scale: 0 }
    }

    pub(crate) fn digits(self) -> u128 {
        u128::from_le_bytes(self.digits)
    }

    /// Reads `-12.50`: no plus sign, exponent or needless zero in front.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        if whole.is_empty()
            || unsigned.ends_with('.')
            || (whole.len() > 1 && whole.starts_with('0'))
        {
            return None;
        }
        let digits = whole.chars().chain(fraction.chars()).try_fold(0_i128, |sum, digit| {
            sum.checked_mul(10)?.checked_add(digit.to_digit(10)?.into())
        })?;
        let scale = u8::try_from(fraction.len()).ok()?;
        match (text.starts_with('-'), digits) {
            (true, 0) => None,
            (true, _) => Some(Self::new(-digits, scale)),
            (false, _) => Some(Self::new(digits, scale)),
        }
    }

    /// The value as a spreadsheet number, if the 15 digits that Excel keeps are enough.
    pub(crate) fn to_sheet_number(self) -> Option<f64> {
        let (mut digits, mut scale) = (self.digits(), self.scale);
        while scale > 0 && digits.is_multiple_of(10) {
            (digits, scale) = (digits / 10, scale - 1);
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
