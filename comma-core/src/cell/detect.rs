//! Finds typed values in text, for data that arrives without types.

use super::{Cell, Date, DateTime, Decimal, Time};

/// The number, bool or ISO date that `text` spells, or the text itself.
///
/// Anything that a type would change stays text: `007`, `+49`, `1e5`, an id of 16 digits.
pub(crate) fn detect(text: &str) -> Cell<'_> {
    number(text).or_else(|| bool(text)).or_else(|| temporal(text)).unwrap_or_else(|| text.into())
}

fn number(text: &str) -> Option<Cell<'static>> {
    let decimal = Decimal::parse(text)?;
    let value = decimal.to_sheet_number()?;
    Some(if decimal.scale == 0 { Cell::Integer(value as i128) } else { Cell::Decimal(decimal) })
}

fn bool(text: &str) -> Option<Cell<'static>> {
    let is = |word: &str| text.eq_ignore_ascii_case(word);
    (is("true") || is("false")).then(|| Cell::Bool(is("true")))
}

fn temporal(text: &str) -> Option<Cell<'static>> {
    let (date, rest) = text.split_at_checked(10)?;
    let [year, month, day] = fields(date, '-', [4, 2, 2])?;
    let date = Date::new(year as i32, month as u8, day as u8)?;
    if rest.is_empty() {
        return Some(Cell::Date(date));
    }
    let (clock, rest) = rest.strip_prefix(['T', ' '])?.split_at_checked(8)?;
    let [hour, minute, second] = fields(clock, ':', [2, 2, 2])?.map(|n| n as u8);
    let (fraction, zone) = rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
    let nanosecond = match fraction.len() {
        0 => 0,
        length @ 2..=10 => {
            let [digits] = fields(fraction.strip_prefix('.')?, '.', [length - 1])?;
            digits * 10_u32.pow(10 - length as u32)
        }
        _ => return None,
    };
    let local = DateTime::new(date, Time::new(hour, minute, second, nanosecond)?);
    Some(Cell::DateTime(match zone {
        "" => local,
        "Z" => local.offset(0),
        _ => {
            let [hours, minutes] = fields(zone.strip_prefix(['+', '-'])?, ':', [2, 2])?;
            let seconds = (hours < 24 && minutes < 60).then_some(hours * 3600 + minutes * 60)?;
            local.offset(seconds as i32 * if zone.starts_with('-') { -1 } else { 1 })
        }
    }))
}

/// The numbers of `text`, if it is exactly these groups of digits.
fn fields<const N: usize>(text: &str, separator: char, widths: [usize; N]) -> Option<[u32; N]> {
    let mut groups = text.split(separator);
    let mut numbers = [0; N];
    for (number, width) in numbers.iter_mut().zip(widths) {
        let group = groups.next().filter(|group| group.len() == width)?;
        *number = group.chars().try_fold(0, |sum, digit| Some(sum * 10 + digit.to_digit(10)?))?;
    }
    groups.next().is_none().then_some(numbers)
}
