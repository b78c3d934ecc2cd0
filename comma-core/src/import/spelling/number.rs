//! Reads numbers that may have separators, a currency, a percent sign or an accountant's minus.

use std::borrow::Cow;

use super::{Ambiguity, Convention, Spelling, split_digits};
use crate::import::CellError;
use crate::import::ProblemKind;

const CURRENCY_SIGNS: &str = "$€£¥₹₽₩₺₪₫₴₦₱฿₡₵￥";
/// Currency codes and abbreviations. The first match wins, so `US$` is before `S$` and `kr.` before
/// `kr`, and all are tried before `CURRENCY_SIGNS`.
const CURRENCIES: &[&str] = &[
    "US$", "CA$", "AU$", "NZ$", "HK$", "MX$", "R$", "A$", "C$", "S$", "AED", "ARS", "AUD", "BGN",
    "BRL", "CAD", "CHF", "CLP", "CNY", "COP", "CZK", "DKK", "EGP", "EUR", "GBP", "HKD", "HUF",
    "IDR", "ILS", "INR", "ISK", "JPY", "KES", "KRW", "MXN", "MYR", "NGN", "NOK", "NZD", "PHP",
    "PLN", "RON", "RUB", "SAR", "SEK", "SGD", "THB", "TRY", "TWD", "UAH", "USD", "VND", "ZAR",
    "Fr.", "kr.", "kr", "zł", "Kč", "Ft", "lei", "Rs.", "Rs", "円", "元",
];
/// These set off thousands, and are never a decimal mark.
const GROUP_SEPARATORS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// Whether the field needs a whole number, or takes a fraction.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::import) enum Precision {
    Whole,
    Fraction,
}

/// The number in the form that Rust parses: digits with perhaps a minus, a point and an exponent.
#[inline]
pub(in crate::import) fn digits<'t>(
    text: &'t str,
    spelling: &Spelling,
    precision: Precision,
) -> Result<Cow<'t, str>, CellError> {
    let (whole, rest) = split_digits(text.strip_prefix('-').unwrap_or(text));
    let is_plain = match rest.strip_prefix('.').map(split_digits) {
        None => rest.is_empty(),
        Some((fraction, "")) => match spelling.decimal_mark {
            Convention::Set(mark) => mark == '.',
            Convention::Detected('.') => true,
            _ => !may_be_thousands(whole, fraction),
        },
        Some(_) => false,
    };
    if is_plain && !whole.is_empty() {
        return Ok(text.into());
    }
    formatted_digits(text, spelling, precision).map(Cow::Owned)
}

/// The slow path of `digits`, for text such as `1.234,50 €`, `(5)` or `12%`.
fn formatted_digits(
    text: &str,
    spelling: &Spelling,
    precision: Precision,
) -> Result<String, CellError> {
    let refusal = |message: &str| CellError::new(ProblemKind::NotANumber, message);
    let no_number = || refusal("this is not a number");
    let text = &text.chars().map(to_half_width).collect::<String>();
    if is_accounting_zero(text) {
        return Ok("0".into());
    }
    let may_be_two = spelling.is_list_item && text.trim().contains([',', ' ']);
    let written = NumberText::parse(text).filter(|_| !may_be_two).ok_or_else(no_number)?;
    if written.has_exponent && precision == Precision::Whole {
        return Err(CellError::new(
            ProblemKind::LostDigits,
            "this number is shortened with an exponent, so digits may be lost; write it in full",
        ));
    }
    let with_point = written.with_mark('.');
    let with_comma = written.with_mark(',');
    match (spelling.decimal_mark, with_point, with_comma) {
        (_, None, None) => Err(no_number()),
        (Convention::Set('.'), number, _) => {
            number.ok_or_else(|| refusal("numbers here need a decimal point, as in 2.5"))
        }
        (Convention::Set(_), _, number) => {
            number.ok_or_else(|| refusal("numbers here need a decimal comma, as in 2,5"))
        }
        (_, Some(number), None) | (_, None, Some(number)) => Ok(number),
        (_, Some(one), Some(other)) if one == other => Ok(one),
        (Convention::Detected('.'), Some(number), _)
        | (Convention::Detected(_), _, Some(number)) => Ok(number),
        (convention, ..) => {
            if convention == Convention::NoEvidence
                && let Some(mark) = spelling.mark_of_delimiter
                && written.is_usual_with(mark, text, precision)
            {
                return written.with_mark(mark).ok_or_else(no_number);
            }
            let mark = if written.body.contains('.') { "point" } else { "comma" };
            let column = convention.why_unsettled();
            let message = format!(
                "the {mark} may mark decimals or thousands, and the rest of the file {column}; \
                 write the number without a thousands separator, or use the setting `decimal_comma`"
            );
            Err(CellError::ambiguous(message, Ambiguity::DecimalMark))
        }
    }
}

/// Whether the text is the dash that the accounting format shows for zero, with the currency or the
/// spaces that it has there. A dash alone may as well mean that nothing is known.
fn is_accounting_zero(text: &str) -> bool {
    let mut rest = Affixes { text: text.trim() };
    let has_currency = rest.take_currency();
    rest.text == "-" && (has_currency || text.ends_with(char::is_whitespace))
}

/// The ASCII character for a full-width one, which East Asian keyboards type.
fn to_half_width(character: char) -> char {
    match character {
        '！'..='～' => char::from((u32::from(character) - 0xFEE0) as u8),
        _ => character,
    }
}

/// The decimal mark of a number that can be read in only one way.
pub(in crate::import) fn detect_decimal_mark(text: &str) -> Option<char> {
    // The two checks below let a survey skip the full parse for nearly all cells.
    if !text.contains(['.', ',']) || text.len() > 100 {
        return None;
    }
    let (whole, rest) = split_digits(text.strip_prefix('-').unwrap_or(text));
    if let Some((mark, fraction)) = rest.split_at_checked(1)
        && [".", ","].contains(&mark)
        && !whole.is_empty()
        && is_digits(fraction)
        && !fraction.is_empty()
    {
        return mark.chars().next().filter(|_| !may_be_thousands(whole, fraction));
    }
    let written = NumberText::parse(text)?;
    match (written.with_mark('.'), written.with_mark(',')) {
        (Some(_), None) => Some('.'),
        (None, Some(_)) => Some(','),
        _ => None,
    }
}

/// A number whose digits and separators are still as they were written.
struct NumberText<'t> {
    is_negative: bool,
    body: &'t str,
    exponent: i32,
    has_exponent: bool,
    has_currency: bool,
}

impl<'t> NumberText<'t> {
    fn parse(text: &'t str) -> Option<Self> {
        let mut rest = Affixes { text: text.trim() };
        let mut is_negative = rest.take_brackets();
        let has_currency = rest.take_currency();
        rest.take_no_cents();
        let has_sign = if is_negative { true } else { rest.take_sign(&mut is_negative) };
        let has_currency = has_currency || rest.take_currency();
        if !has_sign && rest.take_brackets() {
            is_negative = true;
        }
        let is_percent = !has_currency && rest.take_end("%");
        let (body, exponent) = match rest.text.split_once(['e', 'E']) {
            Some((body, exponent)) => (body, Some(exponent.parse::<i16>().ok()?)),
            None => (rest.text, None),
        };
        let shift = if is_percent { -2 } else { 0 };
        Some(Self {
            is_negative,
            body,
            exponent: i32::from(exponent.unwrap_or(0)) + shift,
            has_exponent: exponent.is_some(),
            has_currency,
        })
    }

    /// Whether a number such as `1,234` is what programs with this decimal mark commonly write. The
    /// delimiter is weak evidence, since LibreOffice saves with any delimiter in any language.
    fn is_usual_with(&self, mark: char, text: &str, precision: Precision) -> bool {
        if self.body.contains(mark) {
            // Programs write no whole number as 1.000, and no fraction with a currency.
            let is_bare = self.body == text.trim().trim_start_matches('-');
            return mark == '.' && is_bare && precision == Precision::Fraction;
        }
        // `1,234 €` may be a fuel price with three decimals, while `$1,234` is over a thousand.
        let has_currency_last = !text.trim_end_matches([' ', ')']).ends_with(self.body);
        precision == Precision::Whole || (self.has_currency && (mark == ',' || !has_currency_last))
    }

    /// The number, if it is well formed with this decimal mark.
    fn with_mark(&self, mark: char) -> Option<String> {
        let (whole, fraction) = self.body.split_once(mark).unwrap_or((self.body, ""));
        if !is_digits(fraction)
            || !(is_digits(whole) || is_grouped(whole))
            || whole.len() + fraction.len() == 0
        {
            return None;
        }
        let mut number = String::from(if self.is_negative { "-" } else { "" });
        number.extend(whole.chars().filter(char::is_ascii_digit));
        if whole.is_empty() {
            number.push('0');
        }
        if !fraction.is_empty() {
            number.extend([".", fraction]);
        }
        if self.exponent != 0 {
            number += &format!("e{}", self.exponent);
        }
        Some(number)
    }
}

/// Whether the mark between these digits may be a thousands separator: in `1.234`, but not `0.234`.
#[inline]
fn may_be_thousands(before: &str, after: &str) -> bool {
    after.len() == 3 && before.len() <= 3 && !before.starts_with('0')
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether one separator sets off the thousands, as in `1,234,567`, or in India `12,34,567`.
fn is_grouped(whole: &str) -> bool {
    let (first, rest) = split_digits(whole);
    let Some(separator) = rest.chars().next() else { return false };
    let groups = Vec::from_iter(rest.split(separator).skip(1));
    let Some((last, middle)) = groups.split_last() else { return false };
    let all_have = |length| middle.iter().all(|group| group.len() == length);
    (separator == '.' || separator == ',' || GROUP_SEPARATORS.contains(&separator))
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.iter().all(|group| is_digits(group))
        && last.len() == 3
        && (all_have(3) || (all_have(2) && first.len() <= 2 && separator == ','))
}

/// Takes off what stands before and after the digits.
struct Affixes<'t> {
    text: &'t str,
}

impl Affixes<'_> {
    fn take_start(&mut self, affix: &str) -> bool {
        let Some(rest) = self.text.strip_prefix(affix) else { return false };
        self.text = rest.trim_start();
        true
    }

    fn take_end(&mut self, affix: &str) -> bool {
        let Some(rest) = self.text.strip_suffix(affix) else { return false };
        self.text = rest.trim_end();
        true
    }

    fn take_brackets(&mut self) -> bool {
        self.text.ends_with(')') && self.take_start("(") && self.take_end(")")
    }

    /// Drops the dash of `12,-`, which means no cents and is no minus. The comma stays, since it
    /// shows the decimal mark.
    fn take_no_cents(&mut self) {
        let rest = self.text.trim_end_matches(['-', '–', '—']);
        if rest.ends_with([',', '.']) {
            self.text = rest;
        }
    }

    fn take_sign(&mut self, is_negative: &mut bool) -> bool {
        *is_negative = self.take_start("-") || self.take_start("−") || self.take_end("-");
        *is_negative || self.take_start("+")
    }

    fn take_currency(&mut self) -> bool {
        let signs = CURRENCY_SIGNS.split_inclusive(|_| true);
        CURRENCIES
            .iter()
            .copied()
            .chain(signs)
            .any(|name| self.take_start(name) || self.take_end(name))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn read(text: &str, decimal_mark: Convention<char>) -> Option<String> {
        let spelling = Spelling { decimal_mark, ..Spelling::default() };
        digits(text, &spelling, Precision::Fraction).ok().map(Cow::into_owned)
    }

    #[test]
    fn a_number_with_one_reading_is_read() {
        for (text, number) in [
            ("2,5", "2.5"),
            (" 1.234,50 € ", "1234.50"),
            ("$1,234,567", "1234567"),
            ("12,34,567.5", "1234567.5"),
            ("1\u{202f}234", "1234"),
            ("CHF 1'234.5", "1234.5"),
            ("-$5", "-5"),
            ("$-5", "-5"),
            ("($5.00)", "-5.00"),
            ("$ (5)", "-5"),
            ("5-", "-5"),
            ("€ 1.200,-", "1200"),
            ("-12.– CHF", "-12"),
            ("−,5", "-0.5"),
            ("0,125", "0.125"),
            ("－１２．５", "-12.5"),
            ("12,5 %", "12.5e-2"),
            ("1.5E+3", "1.5e3"),
        ] {
            assert_eq!(read(text, Convention::NoEvidence).as_deref(), Some(number), "{text}");
        }
    }

    #[test]
    fn other_text_is_no_number() {
        for text in [
            "", "-", "$", ".", "1.2.2026", "1,23,4", "12 34", "--5", "(-5)", "-5-", "$5%", "5 kg",
            "1e", "٣",
        ] {
            assert_eq!(read(text, Convention::NoEvidence), None, "{text}");
        }
    }

    #[test]
    fn three_digits_after_one_mark_need_the_convention() {
        assert_eq!(read("1,234", Convention::Mixed), None);
        assert_eq!(read("1.234", Convention::NoEvidence), None);
        assert_eq!(read("1,234", Convention::Detected('.')).unwrap(), "1234");
        assert_eq!(read("1.234", Convention::Detected(',')).unwrap(), "1234");
        assert_eq!(read("1,234", Convention::Set(',')).unwrap(), "1.234");
        assert_eq!(read("2.5", Convention::Set(',')), None);
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(1000))]

        #[test]
        fn no_digit_is_lost_or_added(text in "[-(€]?[1-9][0-9]{0,3}[.,' ]?[0-9]{0,3}[.,]?[0-9]{0,3}[)€]?") {
            let digits = |text: &str| String::from_iter(text.chars().filter(char::is_ascii_digit));
            for mark in ['.', ','] {
                if let Some(number) = read(&text, Convention::Set(mark)) {
                    prop_assert_eq!(digits(&number), digits(&text));
                    prop_assert!(number.parse::<f64>().is_ok());
                }
            }
        }
    }
}
