//! The plain text of each kind of value, written without `core::fmt`, which is several times slower.
//!
//! Short texts are put together in an integer, called a word here. Its lowest byte is the first
//! character, so a shift to the left makes room in front and a shift to the right drops the front.

#[cfg(test)]
mod tests;

use super::{Cell, Date, DateTime, Decimal, Duration, Time};
use crate::base::text::Buffer;

/// Appends the text that `Display` gives for a cell.
pub(crate) fn push_cell(out: &mut impl Buffer, cell: &Cell<'_>) {
    match cell {
        Cell::Empty => {}
        Cell::Text(text) => out.text(text),
        Cell::Garbled(text) | Cell::Error(text) => out.text(text),
        Cell::Integer(value) => push_integer(out, *value),
        Cell::Float(value) => push_float(out, *value),
        Cell::Float32(value) => push_any_float(out, *value),
        Cell::Decimal(value) => push_decimal(out, *value),
        Cell::LongDecimal(value) => out.text(&value.0),
        Cell::Bool(value) => push_bool(out, *value),
        Cell::Date(date) => push_date(out, *date),
        Cell::Time(time) => push_time(out, *time),
        Cell::DateTime(value) => push_date_time(out, *value, b' '),
        Cell::Duration(duration) => push_duration(out, *duration),
        Cell::Link(link) => out.text(&link.url),
        Cell::Formula(formula) => match &formula.result {
            Some(result) => push_cell(out, result),
            None => {
                out.text("=");
                out.text(&formula.expression);
            }
        },
    }
}

#[inline]
pub(crate) fn push_bool(out: &mut impl Buffer, value: bool) {
    // Both words are padded to one size, so that choosing between them needs no branch.
    out.ascii(if value { *b"true    " } else { *b"false   " }, 5 - usize::from(value));
}

/// The four digits of each number below 10,000, with zeros in front.
static FOUR_DIGITS: [[u8; 4]; 10_000] = {
    let mut all = [[b'0'; 4]; 10_000];
    let mut n = 0;
    while n < all.len() {
        all[n] = [last_digit(n / 1000), last_digit(n / 100), last_digit(n / 10), last_digit(n)];
        n += 1;
    }
    all
};

const fn last_digit(n: usize) -> u8 {
    b'0' + (n % 10) as u8
}

// XOR with one of these words clears just the bytes that are the digit 0, so that counting clear
// bits, in eights, counts zeros.
const FOUR_ZEROS: u32 = u32::from_le_bytes([b'0'; 4]);
const EIGHT_ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The last four digits of a number, as a word.
#[inline(always)]
fn four_digits(value: u32) -> u32 {
    u32::from_le_bytes(FOUR_DIGITS[(value % 10_000) as usize])
}

/// The text of a number of up to four digits as a word, and its length.
#[inline(always)]
pub(crate) fn small_integer(value: i128) -> Option<(u64, usize)> {
    let magnitude = usize::try_from(value.unsigned_abs()).ok()?;
    let padded = u32::from_le_bytes(*FOUR_DIGITS.get(magnitude)?);
    // The bit that is set in the last digit stops the count there, so that 0 keeps one digit.
    let zeros = ((padded ^ FOUR_ZEROS) | 1 << 24).trailing_zeros() / 8;
    let digits = u64::from(padded >> (8 * zeros));
    // The sign's length is 0 or 1, so multiplying by it adds the minus without a branch.
    let sign = u64::from(value < 0);
    let word = (digits << (8 * sign)) | (sign * u64::from(b'-'));
    Some((word, 4 - zeros as usize + sign as usize))
}

#[inline(always)]
pub(crate) fn push_integer(out: &mut impl Buffer, value: impl Into<i128>) {
    let value = value.into();
    match small_integer(value) {
        Some((digits, length)) => out.ascii(digits.to_le_bytes(), length),
        None => push_large_integer(out, value),
    }
}

#[inline(never)]
fn push_large_integer(out: &mut impl Buffer, value: i128) {
    if let 0..100_000_000 = value {
        let (digits, length) = short_integer(value as u32);
        return out.ascii(digits, length);
    }
    let mut buffer = itoa::Buffer::new();
    // An `i64` is much quicker to divide than an `i128`.
    out.text(match i64::try_from(value) {
        Ok(value) => buffer.format(value),
        Err(_) => buffer.format(value),
    });
}

/// The digits of a number below 10⁸, and how many they are.
///
/// The zeros in front are shifted out, so there is no branch on the length to mispredict.
#[inline]
pub(crate) fn short_integer(value: u32) -> ([u8; 8], usize) {
    let digits = u64::from(four_digits(value / 10_000)) | u64::from(four_digits(value)) << 32;
    // The bit that is set in the last digit stops the count there, so that 0 keeps one digit.
    let zeros = ((digits ^ EIGHT_ZEROS) | 1 << 56).trailing_zeros() / 8;
    ((digits >> (zeros * 8)).to_le_bytes(), 8 - zeros as usize)
}

/// Appends a number, with zeros in front if it has fewer than `width` digits.
pub(crate) fn push_padded(out: &mut impl Buffer, value: u64, width: usize) {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(value);
    for _ in digits.len()..width {
        out.text("0");
    }
    out.text(digits);
}

/// Appends the shortest text that reads back, spelt as the `csv` crate spells it.
#[inline]
pub(crate) fn push_float(out: &mut impl Buffer, value: f64) {
    // Most floats in a report are prices and measures with few decimals. If the value reads back
    // exactly from eight whole digits and four decimals, those digits are its shortest text, once
    // the zeros at their ends are dropped.
    let scaled = (value.abs() * 1e4 + 0.5) as i64;
    if !(0..1_000_000_000_000).contains(&scaled) || scaled as f64 / 1e4 != value.abs() {
        return push_any_float(out, value);
    }
    let scaled = scaled as u64;
    let (whole, length) = short_integer((scaled / 10_000) as u32);
    let fraction = u32::from_le_bytes(FOUR_DIGITS[(scaled % 10_000) as usize]);
    // Count the trailing zeros. The bit that is set in the first decimal stops the count there, so
    // that `1.0` keeps its zero.
    let zeros = ((fraction ^ FOUR_ZEROS) | 1).leading_zeros() / 8;
    if value.is_sign_negative() {
        out.text("-");
    }
    out.ascii(whole, length);
    let point_and_fraction = u64::from(b'.') | u64::from(fraction) << 8;
    out.ascii(point_and_fraction.to_le_bytes(), 5 - zeros as usize);
}

/// Appends the same as `push_float`, for a float of any size and precision.
#[inline(never)]
pub(crate) fn push_any_float<F: zmij::Float + Into<f64>>(out: &mut impl Buffer, value: F) {
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format(value);
    if value.into().abs() >= 1e12 {
        // zmij writes `1e+16` where the `csv` crate has `1e16`. Smaller floats have no plus sign.
        for part in text.split('+') {
            out.text(part);
        }
    } else {
        out.text(text);
    }
}

pub(crate) fn push_decimal(out: &mut impl Buffer, value: Decimal) {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(value.digits());
    let scale = usize::from(value.scale);
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(scale));
    if value.negative {
        out.text("-");
    }
    out.text(if whole.is_empty() { "0" } else { whole });
    if scale > 0 {
        out.text(".");
        for _ in fraction.len()..scale {
            out.text("0");
        }
        out.text(fraction);
    }
}

#[inline]
fn two_digits(value: u8) -> [u8; 2] {
    let [_, _, tens, ones] = FOUR_DIGITS[usize::from(value)];
    [tens, ones]
}

/// Appends a year as ISO 8601 has it: with a sign if four digits do not hold it.
#[inline(always)]
pub(crate) fn push_year(out: &mut impl Buffer, year: i32) {
    if let 0..=9999 = year {
        out.ascii(FOUR_DIGITS[year as usize], 4);
    } else {
        out.text(if year < 0 { "-" } else { "+" });
        push_padded(out, year.unsigned_abs().into(), 4);
    }
}

#[inline]
pub(crate) fn push_date(out: &mut impl Buffer, date: Date) {
    push_year(out, date.year);
    out.ascii(two_separated_numbers(b'-', date.month, date.day).to_le_bytes(), 6);
}

/// The word of two numbers of two digits, each after the separator, as in `-03-09`.
#[inline(always)]
fn two_separated_numbers(separator: u8, first: u8, second: u8) -> u64 {
    let field =
        |value: u8| u64::from(separator) | u64::from(u16::from_le_bytes(two_digits(value))) << 8;
    field(first) | field(second) << 24
}

#[inline]
pub(crate) fn push_time(out: &mut impl Buffer, time: Time) {
    let hour = u64::from(u16::from_le_bytes(two_digits(time.hour)));
    out.ascii(
        (hour | two_separated_numbers(b':', time.minute, time.second) << 16).to_le_bytes(),
        8,
    );
    if time.nanosecond > 0 {
        push_fraction(out, time.nanosecond);
    }
}

/// Appends a point and three, six or nine digits, or nothing for a whole second.
pub(crate) fn push_fraction(out: &mut impl Buffer, nanosecond: u32) {
    let (value, width) = match nanosecond {
        0 => return,
        _ if nanosecond.is_multiple_of(1_000_000) => (nanosecond / 1_000_000, 3),
        _ if nanosecond.is_multiple_of(1000) => (nanosecond / 1000, 6),
        _ => (nanosecond, 9),
    };
    out.text(".");
    push_padded(out, value.into(), width);
}

/// Appends the date, `separator`, the time and any offset.
#[inline]
pub(crate) fn push_date_time(out: &mut impl Buffer, value: DateTime, separator: u8) {
    push_date(out, value.date);
    out.ascii([separator], 1);
    push_time(out, value.time);
    if let Some(offset) = value.offset {
        push_offset(out, offset, ":");
    }
}

/// Appends an offset from UTC as hours and minutes, and seconds if it has any.
pub(crate) fn push_offset(out: &mut impl Buffer, offset: i32, separator: &str) {
    let seconds = u64::from(offset.unsigned_abs());
    out.text(if offset < 0 { "-" } else { "+" });
    push_padded(out, seconds / 3600, 2);
    out.text(separator);
    push_padded(out, seconds / 60 % 60, 2);
    if !seconds.is_multiple_of(60) {
        out.text(separator);
        push_padded(out, seconds % 60, 2);
    }
}

fn push_duration(out: &mut impl Buffer, Duration { negative, length }: Duration) {
    let seconds = length.as_secs();
    if negative {
        out.text("-");
    }
    push_padded(out, seconds / 3600, 2);
    out.ascii(
        two_separated_numbers(b':', (seconds / 60 % 60) as u8, (seconds % 60) as u8).to_le_bytes(),
        6,
    );
    push_fraction(out, length.subsec_nanos());
}
