//! Translates Excel's number formats into data styles (OpenDocument 1.3 part 3, 16.29).

use super::digits::{literal, number_element};
use crate::format::number::{self, Piece};
use crate::text::markup::{Escaped, put};

const COLORS: [(&str, &str); 8] = [
    ("black", "000000"),
    ("blue", "0000FF"),
    ("cyan", "00FFFF"),
    ("green", "00FF00"),
    ("magenta", "FF00FF"),
    ("red", "FF0000"),
    ("white", "FFFFFF"),
    ("yellow", "FFFF00"),
];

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
        if pieces.iter().any(|piece| matches!(piece, Piece::Clock('y' | 'M' | 'd', _))) {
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

/// Writes the data style `name` for a number format.
///
/// Each section of the code is a data style. The last has the name, and maps to the others by
/// their conditions.
pub(super) fn push_data_style(out: &mut Vec<u8>, name: &str, code: &str) {
    let sections = number::sections(code).unwrap_or_default();
    let Some((last, others)) = sections.split_last() else { return };
    let numeric_sections = sections.len() - usize::from(last.contains(&Piece::Text));
    let implied_conditions: &[&str] = match numeric_sections {
        1 => &[ANY_NUMBER],
        2 => &[">=0", "<0"],
        _ => &[">0", "<0", "=0"],
    };
    let mut maps = Vec::new();
    for (index, (pieces, implied)) in others.iter().zip(implied_conditions).enumerate() {
        push_section(out, &format!("{name}P{index}"), pieces, &[]);
        let own = brackets(pieces).find(|text| text.starts_with(['<', '>', '=']));
        let condition = own.unwrap_or(implied).replace("<>", "!=");
        put!(maps, r#"<style:map style:condition="value(){}""#, Escaped(&condition));
        put!(maps, r#" style:apply-style-name="{name}P{index}"/>"#);
    }
    push_section(out, name, last, &maps);
}

/// The colours and conditions of a section.
fn brackets(pieces: &[Piece]) -> impl Iterator<Item = &str> {
    pieces.iter().filter_map(|piece| match piece {
        Piece::Bracket(text) => Some(text.as_str()),
        _ => None,
    })
}

fn push_section(out: &mut Vec<u8>, name: &str, pieces: &[Piece], maps: &[u8]) {
    let family = Family::of(pieces);
    put!(*out, r#"<{} style:name="{name}""#, family.element());
    if family == Family::Time && pieces.iter().any(|piece| matches!(piece, Piece::Elapsed(..))) {
        put!(*out, r#" number:truncate-on-overflow="false""#);
    }
    put!(*out, ">");
    for (color, rgb) in COLORS {
        if brackets(pieces).any(|text| text == color) {
            put!(*out, r##"<style:text-properties fo:color="#{rgb}"/>"##);
            break;
        }
    }
    push_pieces(out, pieces, family);
    out.extend_from_slice(maps);
    put!(*out, "</{}>", family.element());
}

/// Writes the content of a data style. The schema allows no two texts in a row, and one number.
fn push_pieces(out: &mut Vec<u8>, pieces: &[Piece], family: Family) {
    let last_digits = pieces.iter().rposition(|piece| matches!(piece, Piece::Digits(_)));
    let mut allows_number = matches!(family, Family::Number | Family::Percentage);
    let mut text = String::new();
    let mut index = 0;
    while let Some(piece) = pieces.get(index) {
        let element = match piece {
            Piece::Text if family == Family::Text => Some("<number:text-content/>".into()),
            Piece::Digits(_) | Piece::General if allows_number => {
                allows_number = false;
                let element = number_element(&pieces[index..], family == Family::Percentage);
                if let Piece::Digits(_) = piece {
                    // The element has all the digits, and the texts between them.
                    index = last_digits.unwrap_or(index);
                }
                Some(element)
            }
            Piece::Clock(unit, count) | Piece::Elapsed(unit, count) => {
                Some(clock_element(*unit, *count, pieces.get(index + 1)))
            }
            Piece::AmPm if matches!(family, Family::Date | Family::Time) => {
                Some("<number:am-pm/>".into())
            }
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
fn clock_element(unit: char, count: usize, next: Option<&Piece>) -> String {
    let (name, is_long) = match (unit, count) {
        ('y', _) => ("year", count > 2),
        ('M', _) => ("month", count == 2 || count == 4),
        ('d', 3..) => ("day-of-week", count > 3),
        ('d', _) => ("day", count == 2),
        ('h', _) => ("hours", count > 1),
        ('m', _) => ("minutes", count > 1),
        _ => ("seconds", count > 1),
    };
    let length = if is_long { "long" } else { "short" };
    let mut element = format!(r#"<number:{name} number:style="{length}""#);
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
        #![proptest_config(crate::property::seeded(512))]

        #[test]
        fn a_section_keeps_to_the_schema(code in r#"([0#?,./ %@ymdhs-]|E\+|General|"a"){0,12}"#) {
            let xml = translated(&code);
            let numbers = ["<number ", "<fraction ", "<scientific-number "];
            prop_assert!(numbers.iter().flat_map(|start| xml.matches(start)).count() <= 1);
            prop_assert!(!xml.contains("</text><text>"));
        }
    }
}
