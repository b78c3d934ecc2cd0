//! Spells out what a number format leaves to its reader, since each reader guesses differently.

use super::lexer::{self, FormatToken, is_text_section};
use super::{Bracket, Piece, check};

/// The code with its bare text in quotes, as in `0.00 "USD"`, and with its implied sections.
///
/// A code that `check` refuses stays as it is, so that the error shows what was typed.
pub(crate) fn normalize(code: &str) -> String {
    if code.is_empty() {
        return "General".into();
    }
    let Some(sections) = lexer::sections(code) else { return code.into() };
    if check(code).is_err() {
        return code.into();
    }
    let mut spelled = Vec::from_iter(sections.iter().map(|tokens| spell_section(tokens)));
    let numeric = sections.iter().take_while(|tokens| !is_text_section(tokens));
    let conditions =
        Vec::from_iter(numeric.map(|tokens| tokens.iter().find_map(FormatToken::condition)));
    if let [None, Some(_), ..] = conditions[..] {
        spelled[0].insert_str(0, "[>0]");
    }
    // A number that meets no condition is shown as if it had no format.
    if let [Some(_)] | [_, Some(_)] = conditions[..] {
        spelled.insert(conditions.len(), "General".into());
    }
    // LibreOffice would drop the minus of a negative number in the added `General` section.
    if let [Some(Bracket::Condition(">" | ">=" | "=", 0.0..))] = conditions[..] {
        spelled.insert(1, "[<0]-General".into());
    }
    spelled.join(";")
}

fn spell_section(tokens: &[FormatToken<'_>]) -> String {
    let mut code = String::new();
    for run in tokens.chunk_by(|left, right| left.needs_quotes == right.needs_quotes) {
        let quote = if run[0].needs_quotes { "\"" } else { "" };
        code += quote;
        code.extend(run.iter().map(spell_token));
        code += quote;
    }
    code
}

/// The spelling of a token that every reader knows. Only Excel reads `yyy` as `yyyy`, for example.
fn spell_token(token: &FormatToken<'_>) -> String {
    match &token.piece {
        Piece::Clock('y', 1) => "yy".into(),
        Piece::Clock('y', 3 | 5..) => "yyyy".into(),
        Piece::Clock('d', 5..) => "dddd".into(),
        Piece::Digits(digits) if !digits.contains('E') && digits.contains(",.") => {
            // Commas before the point divide by a thousand, as those at the end do.
            let (before_point, decimals) = digits.split_once('.').unwrap_or_default();
            let whole = before_point.trim_end_matches(',');
            format!("{whole}.{decimals}{}", &before_point[whole.len()..])
        }
        _ => token.source.into(),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::property::seeded;
    use crate::spreadsheet::format::number::is_temporal;

    #[test]
    fn bare_text_gets_quotes() {
        for quoted in [
            r#"#,##0.00 "USD""#,
            r#""DM" 0;-0 "m";"n/a";@ "days""#,
            r#""Rs." 0.0 "km/h""#,
            r#"General "h""#,
            r#"yyyy-mm-dd"T"hh:mm:ss.000"Z""#,
            r#"hh:"00" "Uhr" "MST""#,
            r#"[h] "hours""#,
        ] {
            assert_eq!(normalize(&quoted.replace('"', "")), quoted);
        }
    }

    #[test]
    fn codes_get_no_quotes() {
        for code in [
            "yyyymmdd hhmmss",
            "m/d/yy h:mm AM/PM",
            "ss.00",
            "0.0e-0",
            "0.0 E+00",
            "# ?/8",
            r"$#,##0.00_);[Red](0\k) €",
            "[$-411]ggge.m.d (aaa)",
            "B2dd/mm/bbbb",
        ] {
            assert_eq!(normalize(code), code);
        }
    }

    #[test]
    fn implied_sections_are_written_out() {
        assert_eq!(normalize("[<0]0;@"), "[<0]0;General;@");
        assert_eq!(normalize("[>9]0"), "[>9]0;[<0]-General;General");
        assert_eq!(normalize("0;[<-1]0"), "[>0]0;[<-1]0;General");
        assert_eq!(normalize("[>9]0;0.0"), "[>9]0;0.0");
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn quotes_are_added_once(code in r#"([ymdhsTUEe0#.,/+ ;@é:]|"a"|\\d|\[h\]){0,12}"#) {
            let quoted = normalize(&code);
            prop_assert_eq!(is_temporal(&quoted), is_temporal(&code));
            prop_assert_eq!(&normalize(&quoted), &quoted);
        }
    }
}
