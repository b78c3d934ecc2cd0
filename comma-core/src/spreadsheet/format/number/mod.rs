//! Reads Excel's number format codes (ECMA-376 part 1, 18.8.31).

mod bracket;
mod built_in;
mod lexer;
mod spelling;

use crate::base::error::{Error, Result};
use crate::base::text::check_setting;
pub(crate) use bracket::Bracket;
pub(crate) use built_in::built_in;
use lexer::{FormatToken, is_text_section};
pub(super) use spelling::normalize;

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
    /// One of `y M d h m s` (`M` is the month) and how often it is repeated. Other calendars add
    /// `g` for the era, `e` for its year, `b` for the Buddhist year and `a` for the weekday.
    Clock(char, usize),
    /// One of `h m s` in brackets: it counts on past a day, an hour or a minute.
    Elapsed(char, usize),
    /// The decimals of a second.
    SecondFraction(usize),
    /// `AM/PM` or `A/P`.
    AmPm,
    /// A colour, a condition or a locale, in lower case and without its brackets.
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
    match fault(code) {
        Some(why) => Err(Error::option(format!("use the number format {code:?}"), why)),
        None => Ok(()),
    }
}

/// Why Excel would refuse or misread the code, if it would.
fn fault(code: &str) -> Option<String> {
    let Some(sections) = lexer::sections(code) else {
        return Some("a quote, bracket or backslash is left open".into());
    };
    if sections.len() > 4 {
        return Some("it has more than four sections".into());
    }
    if is_temporal(code) && code.contains('%') && !code.contains(['"', '\\']) {
        let why = "it is in Excel's notation, such as dd.mm.yyyy, and not in that of `strftime`";
        return Some(why.into());
    }
    if sections.iter().flatten().any(|token| matches!(token.piece, Piece::SecondFraction(4..))) {
        return Some("Excel shows a second with three decimals at most, as in ss.000".into());
    }
    if sections
        .iter()
        .skip_while(|tokens| !is_text_section(tokens))
        .any(|tokens| !is_text_section(tokens) && !tokens.is_empty())
    {
        return Some("the section that has @ must be the last".into());
    }
    for (index, tokens) in sections.iter().enumerate() {
        if tokens.iter().filter(|token| token.source.starts_with('*')).count() > 1 {
            return Some("a section can fill its cell with * only once".into());
        }
        if let Some(why) = bracket_fault(tokens, index).or_else(|| digits_fault(tokens)) {
            return Some(why);
        }
    }
    None
}

fn bracket_fault(tokens: &[FormatToken<'_>], section_index: usize) -> Option<String> {
    for FormatToken { piece, source, .. } in tokens {
        let Piece::Bracket(text) = piece else { continue };
        let Some(bracket) = Bracket::parse(text) else {
            let fix = format!("as text, it is \"{source}\"");
            return Some(format!("{source} is no colour, condition or locale; {fix}"));
        };
        if section_index >= 2 && matches!(bracket, Bracket::Condition(..)) {
            return Some("only the first two sections can have a condition".into());
        }
    }
    None
}

fn digits_fault(tokens: &[FormatToken<'_>]) -> Option<String> {
    for (index, token) in tokens.iter().enumerate() {
        let Piece::Digits(digits) = &token.piece else { continue };
        let before_slash = digits.split('/').next().unwrap_or_default();
        let why = if before_slash.contains(|digit| ('1'..='9').contains(&digit)) {
            "a digit's place is 0, # or ?; any other digit is text, and needs quotes"
        } else if digits.contains(".##0,0") || digits.contains(".###,#") {
            "write it as #,##0.00, and each reader shows the separators of its own language"
        } else if let [letter, next, ..] = &tokens[index + 1..]
            && letter.source.eq_ignore_ascii_case("e")
            && matches!(next.piece, Piece::Digits(_))
        {
            "an exponent needs its sign, as in 0.00E+00"
        } else {
            continue;
        };
        return Some(why.into());
    }
    None
}

/// Whether the format shows its number as a date, time or duration.
pub(crate) fn is_temporal(code: &str) -> bool {
    let Some(sections) = sections(code) else { return false };
    sections.iter().flatten().any(|piece| piece.unit().is_some())
}

/// The code with `prefix` before each number that it shows, as in `"Avg "0.00`. Gives `None` if a
/// section for numbers has a condition or `@`, or if the result would be invalid.
pub(crate) fn with_prefix(code: &str, prefix: &str) -> Option<String> {
    let sections = lexer::sections(code)?;
    let spelt =
        |tokens: &[FormatToken<'_>]| String::from_iter(tokens.iter().map(|token| token.source));
    let prefixed = |tokens: &[FormatToken<'_>], sign: &str| {
        let is_setting = |token: &&FormatToken<'_>| matches!(token.piece, Piece::Bracket(_));
        let (settings, shown) = tokens.split_at(tokens.iter().take_while(is_setting).count());
        format!("{}\"{prefix}\"{sign}{}", spelt(settings), spelt(shown))
    };
    let prevents_prefix =
        |token: &FormatToken<'_>| token.piece == Piece::Text || token.condition().is_some();
    let for_numbers = &sections[..sections.len().min(3)];
    if for_numbers.iter().flatten().any(prevents_prefix) {
        return None;
    }
    let mut codes = Vec::from_iter(for_numbers.iter().map(|tokens| prefixed(tokens, "")));
    // With only one section, a negative number would show as `-Avg 5`. A second gives `Avg -5`.
    if let [only] = &sections[..]
        && !is_temporal(code)
    {
        codes.push(prefixed(only, "\\-"));
    }
    codes.extend(sections.get(3).map(|tokens| spelt(tokens)));
    Some(codes.join(";")).filter(|code| check(code).is_ok())
}

/// The sections for positive numbers, negative ones, zero and text, as far as the code has them.
///
/// There are none if a quote, bracket or backslash is left open.
pub(crate) fn sections(code: &str) -> Option<Vec<Vec<Piece>>> {
    let mut sections = Vec::new();
    for tokens in lexer::sections(code)? {
        let mut pieces = Vec::from_iter(tokens.into_iter().map(|token| token.piece));
        tell_months_from_minutes(&mut pieces);
        sections.push(pieces);
    }
    Some(sections)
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

    #[test]
    fn text_comes_last_and_a_section_fills_once() {
        assert!(["@;0", "0;@;0", "*-0*x"].iter().all(|code| fault(code).is_some()));
        assert!(["0;@", "@;@", "@;", "*-0;*x0"].iter().all(|code| fault(code).is_none()));
    }

    #[test]
    fn a_prefix_stands_before_each_number() {
        let prefixed = |code| with_prefix(code, "Min ");
        assert_eq!(prefixed("0.0").unwrap(), r#""Min "0.0;"Min "\-0.0"#);
        assert_eq!(prefixed("0;[Red](0);0;@").unwrap(), r#""Min "0;[Red]"Min "(0);"Min "0;@"#);
        assert_eq!(prefixed("[h]:mm").unwrap(), r#""Min "[h]:mm"#);
        assert_eq!([prefixed("@"), prefixed("[>9]0;0.0")], [None, None]);
    }
    use crate::base::property::seeded;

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
            ("%b %d", "strftime"),
            ("[USD] 0", r#"as text, it is "[USD]""#),
            ("[Color 57]0", "no colour"),
            ("[>x]0", "no colour"),
            ("[<1]0;[<2]0;[<3]0", "first two sections"),
            ("0.0E0", "needs its sign"),
            ("0.5", "needs quotes"),
            ("#.##0,00", "write it as #,##0.00"),
        ];
        for (code, cause) in causes {
            assert!(check(code).unwrap_err().to_string().contains(cause), "{code}");
            assert_eq!(normalize(code), code);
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
