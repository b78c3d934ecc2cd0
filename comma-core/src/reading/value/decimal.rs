//! Reads short numbers such as `-12.5`, at least twice as fast as `str::parse` does.

/// A float holds each of these exactly.
const POWERS_OF_TEN: [f64; 17] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16];

pub(crate) struct ShortDecimal {
    pub(crate) value: f64,
    /// How many bytes it takes.
    pub(crate) length: usize,
    /// How many digits follow its point.
    pub(crate) decimals: usize,
}

/// Reads the number that `text` starts with, if a float holds all its digits as a whole number. One
/// division of two exact floats is rounded as the standard library rounds the text.
#[inline(always)]
pub(crate) fn scan(text: &[u8]) -> Option<ShortDecimal> {
    let start = usize::from(text.first() == Some(&b'-'));
    let (mut digits, point) = add_digits(text, start, 0);
    let (mut length, mut decimals) = (point, 0);
    if text.get(point) == Some(&b'.') {
        (digits, length) = add_digits(text, point + 1, digits);
        decimals = length - point - 1;
    }
    let count = point - start + decimals;
    if point == start || count >= POWERS_OF_TEN.len() || digits >= 1 << f64::MANTISSA_DIGITS {
        return None;
    }
    let whole = digits as i64 as f64;
    let size = if decimals == 0 { whole } else { whole / POWERS_OF_TEN[decimals] };
    Some(ShortDecimal { value: if start == 1 { -size } else { size }, length, decimals })
}

/// Appends the digits from `at` on to a number, and gives where they end.
#[inline(always)]
pub(in crate::reading) fn add_digits(text: &[u8], mut at: usize, mut number: u64) -> (u64, usize) {
    const SCALES: [u64; 9] =
        [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    while let Some(bytes) = text.get(at..).and_then(<[u8]>::first_chunk) {
        let digits = Digits::of(*bytes);
        let count = digits.count();
        if count > 0 {
            number = number.wrapping_mul(SCALES[count]).wrapping_add(digits.value_of_first(count));
            at += count;
        }
        if count < 8 {
            return (number, at);
        }
    }
    while let Some(digit @ b'0'..=b'9') = text.get(at) {
        number = number.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        at += 1;
    }
    (number, at)
}

/// Reads the first `length` bytes as digits with perhaps a minus.
#[inline(always)]
pub(in crate::reading) fn short_integer(bytes: [u8; 8], length: usize) -> Option<i32> {
    let is_negative = bytes[0] == b'-';
    // The minus becomes a leading zero.
    let digits = Digits(Digits::of(bytes).0 ^ (u64::from(is_negative) * u64::from(b'-' ^ b'0')));
    if length <= usize::from(is_negative) || length > digits.count() {
        return None;
    }
    let size = digits.value_of_first(length) as i32;
    Some(if is_negative { size.wrapping_neg() } else { size })
}

/// Eight bytes in a word, the first in the lowest bits, and each digit as its value. They are read
/// at once, since a loop would mispredict its end wherever two numbers differ in length.
#[derive(Clone, Copy)]
struct Digits(u64);

impl Digits {
    const ONES: u64 = u64::from_le_bytes([1; 8]);

    #[inline(always)]
    fn of(bytes: [u8; 8]) -> Self {
        Self(u64::from_le_bytes(bytes) ^ (Self::ONES * u64::from(b'0')))
    }

    /// How many digits come before the first other byte.
    #[inline(always)]
    fn count(self) -> usize {
        let above_nine = (self.0 | self.0.wrapping_add(Self::ONES * 6)) & (Self::ONES * 0xF0);
        above_nine.trailing_zeros() as usize / 8
    }

    /// The number that the first one to eight digits spell.
    #[inline(always)]
    fn value_of_first(self, count: usize) -> u64 {
        let with_leading_zeros = self.0 << (64 - 8 * count);
        // Each step joins neighbours: digits to pairs, pairs to fours, and fours to the whole.
        let pairs = (with_leading_zeros.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
        let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
        fours.wrapping_mul(10_000 << 32 | 1) >> 32
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::base::property::seeded(2000))]

        #[test]
        fn a_short_integer_is_what_the_standard_library_reads(text in "-?[0-9]{0,6}[-:/é ]?[0-9]{0,3}") {
            let bytes = *format!("{text},1234567").as_bytes().first_chunk().unwrap();
            let expected = text.parse().ok().filter(|_| text.len() <= 8);
            prop_assert_eq!(super::short_integer(bytes, text.len()), expected);
        }

        #[test]
        fn the_value_is_that_of_the_standard_library(text in "-?[0-9]{0,10}[.]?[0-9]{0,12}(x{8})?") {
            match super::scan(text.as_bytes()) {
                Some(decimal) => prop_assert_eq!(decimal.value.to_bits(), text[..decimal.length].parse::<f64>()?.to_bits()),
                None => prop_assert!(text.len() > 15 || !text.trim_start_matches('-').starts_with(char::is_numeric)),
            }
        }
    }
}
