//! Translates Excel's number formats into data styles (OpenDocument 1.3 part 3, 16.29).

use super::digits::{self, literal, number_element};
use super::locale::Locale;
use crate::base::error::{Error, Result};
use crate::base::text::markup::{Escaped, put};
use crate::spreadsheet::format::number::{self, Bracket, Piece};

/// A condition that every number meets.
const ANY_NUMBER: &str = "<=1.7976931348623157E+308";

/// Which element a data style is. That limits what it may contain.
#[derive(Clone, Copy, PartialEq)]
enum Family {
    Date,
    Time,
    Text,
    Percentage,
    Number,
}

impl Family {
    fn of(pieces: &[Piece]) -> Self {
        if pieces
            .iter()
            .any(|piece| matches!(piece, Piece::Clock(unit, _) if !"hms".contains(*unit)))
        {
            Self::Date
        } else if pieces.iter().any(|piece| matches!(piece, Piece::Clock(..) | Piece::Elapsed(..)))
        {
            Self::Time
        } else if pieces.contains(&Piece::Text) {
            Self::Text
        } else if pieces.contains(&Piece::Percent) {
            Self::Percentage
        } else {
            Self::Number
        }
    }

    fn element(self) -> &'static str {
        match self {
            Self::Date => "number:date-style",
            Self::Time => "number:time-style",
            Self::Text => "number:text-style",
            Self::Percentage => "number:percentage-style",
            Self::Number => "number:number-style",
        }
    }
}

/// Refuses a number format that no data style can show.
pub(super) fn check(code: &str) -> Result<()> {
    let sections = number::sections(code).unwrap_or_default();
    match sections.iter().find_map(|pieces| untranslatable(pieces)) {
        Some(why) => Err(Error::option(format!("use the number format {code:?}"), why)),
        None => Ok(()),
    }
}

fn untranslatable(pieces: &[Piece]) -> Option<&'static str> {
    let has_buddhist_year = pieces.iter().any(|piece| matches!(piece, Piece::Clock('b', _)));
    if has_buddhist_year || brackets(pieces).any(|bracket| bracket == Bracket::Regional) {
        return Some("ODS cannot have its numerals or its calendar");
    }
    let has_names = pieces.iter().any(|piece| {
        matches!(piece, Piece::Clock('M' | 'd', 3..) | Piece::Clock('g' | 'e' | 'a', _))
    });
    let is_unknown =
        |bracket| matches!(bracket, Bracket::Locale(id) if Locale::parse(id).is_none());
    if has_names && brackets(pieces).any(is_unknown) {
        return Some("ODS needs its locale as a tag, such as [$-de-DE]");
    }
    digits::untranslatable(pieces)
}

/// Writes the data style `name` for a number format.
///
/// Each section of the code is a data style. The last has the name, and maps to the others by
/// their conditions.
pub(super) fn push_data_style(out: &mut Vec<u8>, name: &str, code: &str) {
    let mut numeric = number::sections(code).unwrap_or_default();
    let is_fourth = numeric.len() == 4;
    let text = numeric.pop_if(|last| is_fourth || last.contains(&Piece::Text));
    let implied_conditions: &[&str] = match numeric.len() {
        1 => &[ANY_NUMBER],
        2 => &[">=0", "<0"],
        _ => &[">0", "<0", "=0"],
    };
    let (last, family) = match text {
        Some(pieces) => (pieces, Family::Text),
        None => {
            let pieces = numeric.pop().unwrap_or_default();
            let family = Family::of(&pieces);
            (pieces, family)
        }
    };
    let mut maps = Vec::new();
    for (index, (pieces, implied)) in numeric.iter().zip(implied_conditions).enumerate() {
        push_section(out, &format!("{name}P{index}"), pieces, Family::of(pieces), &[]);
        let condition = condition(pieces).unwrap_or_else(|| (*implied).to_owned());
        put!(maps, r#"<style:map style:condition="value(){}""#, Escaped(&condition));
        put!(maps, r#" style:apply-style-name="{name}P{index}"/>"#);
    }
    push_section(out, name, &last, family, &maps);
}

fn brackets(pieces: &[Piece]) -> impl Iterator<Item = Bracket<'_>> {
    pieces.iter().filter_map(|piece| match piece {
        Piece::Bracket(text) => Bracket::parse(text),
        _ => None,
    })
}

/// The section's own condition, as OpenDocument spells it.
fn condition(pieces: &[Piece]) -> Option<String> {
    brackets(pieces).find_map(|bracket| match bracket {
        Bracket::Condition("<>", limit) => Some(format!("!={limit}")),
        Bracket::Condition(comparison, limit) => Some(format!("{comparison}{limit}")),
        _ => None,
    })
}

fn push_section(out: &mut Vec<u8>, name: &str, pieces: &[Piece], family: Family, maps: &[u8]) {
    let mut color = None;
    let mut locale = Locale::default();
    for bracket in brackets(pieces) {
        match bracket {
            Bracket::Color(rgb) => color = Some(rgb),
            // In Excel a locale chooses the names in a date, and never the separators of a number.
            Bracket::Locale(id) if matches!(family, Family::Date | Family::Time) => {
                locale = Locale::parse(id).unwrap_or_default();
            }
            _ => {}
        }
    }
    put!(*out, r#"<{} style:name="{name}""#, family.element());
    locale.push_attributes(out);
    if family == Family::Time && pieces.iter().any(|piece| matches!(piece, Piece::Elapsed(..))) {
        put!(*out, r#" number:truncate-on-overflow="false""#);
    }
    put!(*out, ">");
    if let Some(rgb) = color {
        put!(*out, r##"<style:text-properties fo:color="#{rgb:06X}"/>"##);
    }
    let start = out.len();
    push_pieces(out, pieces, family, &locale);
    if out.len() == start {
        // A data style with no content would show the value.
        put!(*out, "<number:text/>");
    }
    out.extend_from_slice(maps);
    put!(*out, "</{}>", family.element());
}

/// Writes the content of a data style. The schema allows no two texts in a row, and one number.
fn push_pieces(out: &mut Vec<u8>, pieces: &[Piece], family: Family, locale: &Locale) {
    let last_digits = pieces.iter().rposition(|piece| matches!(piece, Piece::Digits(_)));
    let mut allows_number = matches!(family, Family::Number | Family::Percentage);
    let is_clock = matches!(family, Family::Date | Family::Time);
    let mut text = String::new();
    let mut index = 0;
    while let Some(piece) = pieces.get(index) {
        let element = match piece {
            Piece::Text if family == Family::Text => Some("<number:text-content/>".into()),
            Piece::Digits(_) | Piece::General if allows_number => {
                allows_number = false;
                let element = number_element(&pieces[index..]);
                if let Piece::Digits(_) = piece {
                    // The element has all the digits, and the texts between them.
                    index = last_digits.unwrap_or(index);
                }
                Some(element)
            }
            Piece::General if family == Family::Text => Some("<number:text-content/>".into()),
            Piece::Clock(unit, count) | Piece::Elapsed(unit, count) if is_clock => {
                Some(clock_element(*unit, *count, pieces.get(index + 1), locale))
            }
            Piece::AmPm if is_clock => Some("<number:am-pm/>".into()),
            _ => None,
        };
        if let Some(element) = element {
            push_text(out, &text);
            text.clear();
            put!(*out, "{element}");
        } else {
            text += literal(piece);
        }
        index += 1;
    }
    push_text(out, &text);
}

fn push_text(out: &mut Vec<u8>, text: &str) {
    if !text.is_empty() {
        put!(*out, "<number:text>{}</number:text>", Escaped(text));
    }
}

/// The element for a `unit` that is written `count` times. Seconds take in the `next` piece if
/// that is their decimals.
fn clock_element(unit: char, count: usize, next: Option<&Piece>, locale: &Locale) -> String {
    let (name, is_long) = match (unit, count) {
        ('y', _) => ("year", count > 2),
        ('e', _) => ("year", count > 1 || locale.calendar_of_eras().is_none()),
        ('g', _) => ("era", count > 2),
        ('M', _) => ("month", count == 2 || count == 4),
        ('d' | 'a', 3..) => ("day-of-week", count > 3),
        ('d', _) => ("day", count == 2),
        ('h', _) => ("hours", count > 1),
        ('m', _) => ("minutes", count > 1),
        _ => ("seconds", count > 1),
    };
    let length = if is_long { "long" } else { "short" };
    let mut element = format!(r#"<number:{name} number:style="{length}""#);
    if matches!(unit, 'g' | 'e')
        && let Some(calendar) = locale.calendar_of_eras()
    {
        element += &format!(r#" number:calendar="{calendar}""#);
    }
    if unit == 'M' && count >= 3 {
        element += r#" number:textual="true""#;
    }
    if unit == 's'
        && let Some(Piece::SecondFraction(places)) = next
    {
        element += &format!(r#" number:decimal-places="{places}""#);
    }
    element + "/>"
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// The data styles for a code, without their namespace prefixes.
    fn translated(code: &str) -> String {
        let mut out = Vec::new();
        push_data_style(&mut out, "N", code);
        String::from_utf8(out).unwrap().replace("number:", "").replace("style:", "")
    }

    fn conditions(code: &str) -> Vec<String> {
        let xml = translated(code);
        let starts = xml.split("value()").skip(1);
        starts.map(|rest| rest.split('"').next().unwrap().to_owned()).collect()
    }

    #[test]
    fn a_date_has_an_element_for_each_unit() {
        let expected = concat!(
            r#"<date-style name="N"><day style="short"/><text>. </text>"#,
            r#"<month style="long" textual="true"/><text> </text>"#,
            r#"<year style="long"/></date-style>"#,
        );
        assert_eq!(translated("d. mmmm yyyy"), expected);
    }

    #[test]
    fn elapsed_hours_count_past_a_day() {
        let expected = concat!(
            r#"<time-style name="N" truncate-on-overflow="false"><hours style="short"/>"#,
            r#"<text>:</text><minutes style="long"/><text>:</text>"#,
            r#"<seconds style="long" decimal-places="2"/></time-style>"#,
        );
        assert_eq!(translated("[h]:mm:ss.00"), expected);
    }

    #[test]
    fn sections_are_chosen_by_sign_unless_they_have_a_condition() {
        assert_eq!(conditions("0;-0"), ["&gt;=0"]);
        assert_eq!(conditions("0;-0;0;@"), ["&gt;0", "&lt;0", "=0"]);
        assert_eq!(conditions("0;@"), ["&lt;=1.7976931348623157E+308"]);
        assert_eq!(conditions("[<>5]0;0"), ["!=5"]);
    }

    #[test]
    fn colours_and_literals_surround_the_number() {
        let xml = translated(r#"[Red]"<"0 %"#);
        let start = r##"<percentage-style name="N"><text-properties fo:color="#FF0000"/>"##;
        assert!(xml.starts_with(&format!("{start}<text>&lt;</text><number ")), "{xml}");
        assert!(xml.ends_with("</number><text> %</text></percentage-style>"), "{xml}");
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(512))]

        #[test]
        fn a_section_keeps_to_the_schema(code in r#"([0#?,./ %@ymdhs-]|E\+|General|"a"){0,12}"#) {
            let xml = translated(&code);
            let numbers = ["<number ", "<fraction ", "<scientific-number "];
            prop_assert!(numbers.iter().flat_map(|start| xml.matches(start)).count() <= 1);
            prop_assert!(!xml.contains("</text><text>"));
        }
    }
}
