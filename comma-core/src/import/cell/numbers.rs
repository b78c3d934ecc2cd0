//! `FromCell` for numbers. A number that does not fit is an error, and is never clamped or
//! truncated.

use std::borrow::Cow;
use std::fmt::Display;
use std::num::NonZero;
use std::str::FromStr;

use super::{Accepts, CellError, FromCell, ImportedCell, from_cells};
use crate::import::ProblemKind;
use crate::import::spelling::{self, Convention, Precision};
use crate::reading::Value;
use crate::reading::value::decimal;
use crate::values::cell::Decimal;

/// A sheet keeps 15 digits of a typed number and zeroes the rest, so numbers from here on may have
/// changed.
const FIRST_INEXACT: f64 = 1e15;
pub(super) const TOO_LONG: &str = "this number has more digits than can be stored";

/// A sheet's number as its 15 digits show it. Any more are left over from a calculation.
pub(super) fn as_shown(number: f64) -> f64 {
    if is_cancellation_error(number) { 0.0 } else { with_15_digits(number) }
}

fn with_15_digits(number: f64) -> f64 {
    format!("{number:.14e}").parse().unwrap_or(number)
}

/// Whether the number is rounding error in place of zero, as `(43.1-43.2)+0.1` gives. Such a number
/// is tiny and has few significant bits, while a typed number has 53.
fn is_cancellation_error(number: f64) -> bool {
    const DROPPED_BITS: u32 = 27;
    let half = 1 << (DROPPED_BITS - 1);
    let with_few_bits =
        || f64::from_bits((number.to_bits() + half) >> DROPPED_BITS << DROPPED_BITS);
    number.abs() < 1e-9 && with_15_digits(with_few_bits()) == with_15_digits(number)
}

/// The digits of a sheet's number, for a value that must have every one of them right.
pub(super) fn shown_digits(number: f64) -> Result<String, CellError> {
    if number.abs() >= FIRST_INEXACT || number.is_nan() {
        return Err(CellError::new(
            ProblemKind::LostDigits,
            "a sheet keeps only 15 digits of a number, so this one may have changed; format the cell as text and type it again",
        ));
    }
    // Adding zero drops the sign of a negative one.
    Ok((as_shown(number) + 0.0).to_string())
}

/// The cell's number in the form that Rust parses.
#[inline]
fn digits<'a>(cell: &ImportedCell<'a>, precision: Precision) -> Result<Cow<'a, str>, CellError> {
    match (cell.value, cell.unguarded_text()) {
        (Value::Number(number) | Value::Padded(number, _), _) => {
            shown_digits(number).map(Cow::Owned)
        }
        (_, Some(text)) if !cell.is_empty() => spelling::digits(text, cell.spelling, precision),
        _ => Err(cell.is_not(ProblemKind::NotANumber, "a number")),
    }
}

/// As `digits`, for a type that keeps every digit. It refuses `1.23457E+15`, which is how Excel
/// saves a number that is too long to show.
pub(super) fn exact_digits<'a>(cell: &ImportedCell<'a>) -> Result<Cow<'a, str>, CellError> {
    let is_shortened = cell.value.text().is_some_and(|text| text.contains("E+"));
    digits(cell, if is_shortened { Precision::Whole } else { Precision::Fraction })
}

#[inline(always)]
fn integer<T: FromStr + TryFrom<i128> + Display>(
    cell: &ImportedCell<'_>,
    min: T,
    max: T,
) -> Result<T, CellError> {
    let at_once = match cell.value {
        Value::Number(number) if number.abs() < FIRST_INEXACT && number as i64 as f64 == number => {
            T::try_from((number as i64).into()).ok()
        }
        _ => None,
    };
    match at_once {
        Some(value) => Ok(value),
        None => formatted_integer(cell, min, max),
    }
}

#[inline(never)]
fn formatted_integer<T: FromStr + TryFrom<i128> + Display>(
    cell: &ImportedCell<'_>,
    min: T,
    max: T,
) -> Result<T, CellError> {
    // Plain digits are parsed first, since a `u128` may not fit the `i128` of `whole_number`.
    if let Some(value) =
        cell.value.text().filter(|_| !cell.is_null_text()).and_then(|text| text.parse().ok())
    {
        return Ok(value);
    }
    let value = whole_number(cell)?.and_then(|value| T::try_from(value).ok());
    value.ok_or_else(|| {
        CellError::new(
            ProblemKind::OutOfRange,
            format!("this is outside the allowed range of {min} to {max}"),
        )
    })
}

/// The cell's whole number, or `None` if that is too large for any type.
fn whole_number(cell: &ImportedCell<'_>) -> Result<Option<i128>, CellError> {
    let has_fraction =
        || CellError::new(ProblemKind::NotAWholeNumber, "this is not a whole number");
    let digits = digits(cell, Precision::Whole)?;
    let Ok(decimal) = digits.parse::<Decimal>() else {
        return if digits.contains('.') { Err(has_fraction()) } else { Ok(None) };
    };
    let Some(mut value) = decimal.mantissa() else { return Ok(None) };
    for _ in 0..decimal.scale() {
        if value % 10 != 0 {
            return Err(has_fraction());
        }
        value /= 10;
    }
    Ok(Some(value))
}

/// The fast path for a short number with a decimal point. It declines `1.234`, unless the point is
/// known to mark decimals.
#[inline(always)]
fn plain_float(text: &str, cell: &ImportedCell<'_>) -> Option<f64> {
    let number = decimal::scan(text.as_bytes()).filter(|number| number.length == text.len())?;
    let is_plain = match cell.spelling.decimal_mark {
        Convention::Set(mark) => mark == '.',
        Convention::Detected('.') => true,
        _ => number.decimals != 3 || number.value.abs() < 1.0,
    };
    (is_plain && !cell.is_null_text()).then_some(number.value)
}

#[inline(never)]
fn float<T: FromStr + Into<f64> + Copy>(cell: &ImportedCell<'_>) -> Result<T, CellError> {
    let digits = match cell.value {
        Value::Number(number) | Value::Padded(number, _) => Cow::Owned(format!("{number:e}")),
        // These are what Comma writes for the floats that are no numbers.
        Value::Text(text @ ("NaN" | "inf" | "-inf"))
        | Value::Quoted(text @ ("NaN" | "inf" | "-inf")) => {
            return text.parse().map_err(|_| cell.is_not(ProblemKind::NotANumber, "a number"));
        }
        _ => digits(cell, Precision::Fraction)?,
    };
    let value: T = digits.parse().map_err(|_| cell.is_not(ProblemKind::NotANumber, "a number"))?;
    let wide: f64 = value.into();
    let is_written_zero =
        || digits.bytes().take_while(|&byte| byte != b'e').all(|byte| b"-0.".contains(&byte));
    if !wide.is_finite() {
        Err(CellError::new(ProblemKind::OutOfRange, "this number is too large"))
    } else if wide == 0.0 && !is_written_zero() {
        Err(CellError::new(
            ProblemKind::OutOfRange,
            "this number is too close to zero to be stored",
        ))
    } else {
        Ok(value)
    }
}

macro_rules! integers {
    ($($type:ty),+) => {$(
        #[diagnostic::do_not_recommend]
        impl FromCell for $type {
            const __ACCEPTS: Accepts = Accepts::NUMBERS;

            #[inline(always)]
            fn from_cell(cell: &ImportedCell<'_>) -> Result<Self, CellError> {
                integer(cell, Self::MIN, Self::MAX)
            }

            #[inline(always)]
            fn __from_integer(integer: i32) -> Option<Self> {
                integer.try_into().ok()
            }
        }

        from_cells! {
            accepts NUMBERS;
            NonZero<$type> => |cell| Self::new(<$type>::from_cell(cell)?).ok_or_else(|| CellError::new(ProblemKind::OutOfRange, "this must not be 0"));
        }
    )+};
}

integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

from_cells! {
    accepts NUMBERS;
    f64 => |cell| match cell.value {
        Value::Number(number) if number.is_finite() => Ok(number),
        Value::Text(text) => plain_float(text, cell).map_or_else(|| float(cell), Ok),
        _ => float(cell),
    };
    f32 => |cell| float(cell);
    Decimal => |cell| exact_digits(cell)?.parse().map_err(|_| TOO_LONG.into());
}
