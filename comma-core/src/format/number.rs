//! Reads Excel's number format codes (ECMA-376 part 1, 18.8.31).

use crate::error::{Error, Result};
use crate::text::check_setting;

/// One piece of a section of a number format.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Piece {
    /// Text that is shown as it is.
    Literal(String),
    /// `General`, the number as a cell with no format shows it.
    General,
    /// A run of digit placeholders with its commas, point, exponent or fraction bar.
    Digits(String),
    /// `%`, which also multiplies by a hundred.
    Percent,
    /// `@`, the cell's text.
    Text,
    /// One of `y M d h m s` (`M` is the month) and how often it is repeated.
    Clock(char, usize),
    /// One of `h m s` in brackets: it counts on past a day, an hour or a minute.
    Elapsed(char, usize),
    /// The decimals of a second.
    SecondFraction(usize),
    /// `AM/PM` or `A/P`.
    AmPm,
    /// A colour or a condition, in lower case and without its brackets.
    Bracket(String),
}

impl Piece {
    /// The letter of a piece that shows a part of a date, time or duration.
    fn unit(&self) -> Option<char> {
        match self {
            Self::Clock(unit, _) | Self::Elapsed(unit, _) => Some(*unit),
            _ => None,
        }
    }
}

/// Refuses a code that would make a spreadsheet program repair the file, or is a common mistake.
pub(crate) fn check(code: &str) -> Result<()> {
    check_setting("number format", code, 255)?;
    let why = match sections(code) {
        None => "a quote, bracket or backslash is left open",
        Some(sections) if sections.len() > 4 => "it has more than four sections",
        Some(_) if looks_like_strftime(code) => {
            "it is in Excel's notation, such as dd.mm.yyyy, and not in that of `strftime`"
        }
        Some(_) => return Ok(()),
    };
    Err(Error::option(format!("use the number format {code:?}"), why))
}

fn looks_like_strftime(code: &str) -> bool {
    is_temporal(code) && code.contains('%') && !code.contains(['"', '\\'])
}

/// Whether the format shows its number as a date, time or duration.
pub(crate) fn is_temporal(code: &str) -> bool {
    let Some(sections) = sections(code) else { return false };
    sections.iter().flatten().any(|piece| piece.unit().is_some())
}

/// The sections for positive numbers, negative ones, zero and text, as far as the code has them.
///
/// There are none if a quote, bracket or backslash is left open.
pub(crate) fn sections(code: &str) -> Option<Vec<Vec<Piece>>> {
    let mut sections = Vec::new();
    let mut pieces = Vec::new();
    let mut rest = code;
    while !rest.is_empty() {
        if let Some(after) = rest.strip_prefix(';') {
            sections.push(std::mem::take(&mut pieces));
            rest = after;
            continue;
        }
        let (piece, length) = next_piece(rest, &pieces)?;
        pieces.push(piece);
        rest = &rest[length..];
    }
    sections.push(pieces);
    for pieces in &mut sections {
        tell_months_from_minutes(pieces);
    }
    Some(sections)
}

/// The piece that `rest` starts with, and its length in bytes. `before` is its section so far.
fn next_piece(rest: &str, before: &[Piece]) -> Option<(Piece, usize)> {
    let starts = |word: &str| rest.get(..word.len()).is_some_and(|s| s.eq_ignore_ascii_case(word));
    let mut characters = rest.chars();
    let first = characters.next()?;
    // In a date or time, a point or a zero is no digit placeholder.
    let is_clock = before.iter().any(|piece| piece.unit().is_some());
    Some(match first.to_ascii_lowercase() {
        '"' => {
            let (text, _) = rest[1..].split_once('"')?;
            (Piece::Literal(text.into()), text.len() + 2)
        }
        '[' => {
            let (inside, _) = rest[1..].split_once(']')?;
            (bracket(inside), inside.len() + 2)
        }
        '\\' | '_' | '*' => {
            let next = characters.next()?;
            let text = match first {
                '\\' => next.into(),
                // This leaves a gap as wide as the next character.
                '_' => " ".into(),
                // This fills the cell with the next character, so it needs no room of its own.
                _ => String::new(),
            };
            (Piece::Literal(text), 1 + next.len_utf8())
        }
        '%' => (Piece::Percent, 1),
        '@' => (Piece::Text, 1),
        _ if starts("general") => (Piece::General, 7),
        _ if starts("am/pm") => (Piece::AmPm, 5),
        _ if starts("a/p") => (Piece::AmPm, 3),
        letter @ ('y' | 'm' | 'd' | 'h' | 's') => {
            let count = rest.chars().take_while(|c| c.to_ascii_lowercase() == letter).count();
            (Piece::Clock(letter, count), count)
        }
        '.' if is_clock && starts(".0") => {
            let zeros = rest[1..].bytes().take_while(|&byte| byte == b'0').count();
            (Piece::SecondFraction(zeros), zeros + 1)
        }
        '0' | '#' | '?' | '.' if !is_clock => {
            let length = digits_length(rest);
            (Piece::Digits(rest[..length].to_ascii_uppercase()), length)
        }
        _ => (Piece::Literal(first.into()), first.len_utf8()),
    })
}

/// The length of the run of digit placeholders that `code` starts with.
fn digits_length(code: &str) -> usize {
    let bytes = code.as_bytes();
    let mut end = 0;
    loop {
        end += match bytes[end..] {
            [b'0'..=b'9' | b'#' | b'?' | b',' | b'.', ..] => 1,
            [b'E' | b'e', b'+' | b'-', ..] | [b'/', b'0'..=b'9' | b'#' | b'?', ..] => 2,
            // The space between the whole part and a fraction.
            [b' ', ..] if is_fraction(&code[end + 1..]) => 1,
            _ => return end,
        };
    }
}

/// Whether `code` starts with a numerator and its bar.
fn is_fraction(code: &str) -> bool {
    let after = code.trim_start_matches(['0', '#', '?']);
    after.len() < code.len() && after.starts_with('/')
}

/// Reads what stands in brackets: a currency, an elapsed time, a colour or a condition.
fn bracket(inside: &str) -> Piece {
    if let Some(currency) = inside.strip_prefix('$') {
        let symbol = currency.split_once('-').map_or(currency, |(symbol, _locale)| symbol);
        return Piece::Literal(symbol.into());
    }
    let lower = inside.to_ascii_lowercase();
    if let Some(unit @ ('h' | 'm' | 's')) = lower.chars().next()
        && lower.chars().all(|c| c == unit)
    {
        return Piece::Elapsed(unit, lower.len());
    }
    Piece::Bracket(lower)
}

/// `m` is the minute after an hour or before a second, and otherwise the month.
fn tell_months_from_minutes(pieces: &mut [Piece]) {
    for index in 0..pieces.len() {
        if let Piece::Clock('m', count) = pieces[index] {
            let after_hour = pieces[..index].iter().rev().find_map(Piece::unit) == Some('h');
            let before_second = pieces[index + 1..].iter().find_map(Piece::unit) == Some('s');
            if count > 2 || !(after_hour || before_second) {
                pieces[index] = Piece::Clock('M', count);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::Piece::*;
    use super::*;
    use crate::property::seeded;

    fn pieces(code: &str) -> Vec<Piece> {
        sections(code).unwrap().concat()
    }

    fn literal(text: &str) -> Piece {
        Literal(text.into())
    }

    #[test]
    fn digits_keep_their_separators_exponent_and_fraction_bar() {
        for code in ["#,##0.00", "##0.0E+0", "# ??/??", "# ?/16", ".0"] {
            assert_eq!(pieces(code), [Digits(code.into())]);
        }
        assert_eq!(pieces("0e-0 %"), [Digits("0E-0".into()), literal(" "), Percent]);
    }

    #[test]
    fn literals_are_quoted_escaped_or_currencies() {
        assert_eq!(pieces(r#""a;d"\é_)*-[$€-407]"#), ["a;d", "é", " ", "", "€"].map(literal));
    }

    #[test]
    fn sections_may_be_empty() {
        let expected = [vec![General], vec![Bracket("red".into())], vec![], vec![Text]];
        assert_eq!(sections("GENERAL;[Red];;@").unwrap(), expected);
    }

    #[test]
    fn m_is_a_minute_only_beside_an_hour_or_a_second() {
        let units = |code| String::from_iter(pieces(code).iter().filter_map(Piece::unit));
        assert_eq!(units("YYYY-MM-DD hh:mm"), "yMdhm");
        assert_eq!(units("mm:ss"), "ms");
        assert_eq!(units("[h]:mm"), "hm");
        assert_eq!(units("h mmm"), "hM");
        assert_eq!(units("h;mm"), "hM");
    }

    #[test]
    fn a_point_in_a_time_is_a_fraction_only_before_zeros() {
        assert_eq!(pieces("[ss].000"), [Elapsed('s', 2), SecondFraction(3)]);
        assert_eq!(pieces("h.mmAM/PM"), [Clock('h', 1), literal("."), Clock('m', 2), AmPm]);
    }

    #[test]
    fn a_bad_code_is_refused_with_its_cause() {
        let causes = [
            ("0\"a", "left open"),
            ("[Red", "left open"),
            ("0\\", "left open"),
            ("0;0;0;@;0", "four sections"),
            ("%d.%m.%Y", "strftime"),
        ];
        for (code, cause) in causes {
            assert!(check(code).unwrap_err().to_string().contains(cause), "{code}");
        }
        assert!(check("d \"%\"").is_ok());
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn quoted_text_is_never_code(texts in vec(r"[ymdhs0;%@é\[\]\\]{0,6}", 1..5)) {
            let code = Vec::from_iter(texts.iter().map(|text| format!("\"{text}\""))).join(";");
            let expected = Vec::from_iter(texts.iter().map(|text| vec![literal(text)]));
            prop_assert_eq!(sections(&code), Some(expected));
            prop_assert!(!is_temporal(&code));
        }

        #[test]
        fn a_code_with_nothing_to_close_has_a_section_for_each_semicolon(
            code in "[ymdhsAMPe0#?.,/+ ;%@é漢]{0,16}",
        ) {
            prop_assert_eq!(sections(&code).unwrap().len(), code.matches(';').count() + 1);
        }

        #[test]
        fn a_whole_code_does_not_change_the_next_section(code in r#"[hm0.;$é"_*\[\]\\]{0,12}"#) {
            if let Some(mut expected) = sections(&code) {
                expected.push(vec![Digits("0.0".into())]);
                prop_assert_eq!(sections(&format!("{code};0.0")), Some(expected));
            }
        }
    }
}
