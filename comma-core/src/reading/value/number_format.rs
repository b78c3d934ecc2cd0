//! What a number format means for the value of a number.

use std::sync::Arc;

use super::ShownAs;
use crate::spreadsheet::format::number::{self, Bracket, Piece};

/// Excel takes 255 characters. A much longer code is not worth the time to read it.
const MAX_CODE_BYTES: usize = 1024;

/// A number format, as far as it changes what a person takes a number for.
#[derive(Clone, Debug)]
pub(crate) struct NumberFormat(Option<Arc<[FormatSection]>>);

#[derive(Debug)]
struct FormatSection {
    /// The comparison that a number must pass, and what it is compared with.
    condition: Option<(&'static str, f64)>,
    kind: NumberKind,
}

#[derive(Debug, PartialEq)]
pub(in crate::reading) enum NumberKind {
    Number,
    /// Places that are filled with zeros, as in the `00000` of a postcode, and the text among them.
    Padded(Vec<Piece>),
    Temporal(ShownAs),
}

impl NumberFormat {
    pub(crate) const PLAIN: Self = Self(None);

    pub(crate) fn parse(code: &str) -> Self {
        let sections =
            Some(code).filter(|code| code.len() <= MAX_CODE_BYTES).and_then(number::sections);
        let mut sections = sections.unwrap_or_default();
        // With no conditions, the other sections only show the same kind of value with another sign.
        if !sections.iter().any(|pieces| condition(pieces).is_some()) {
            sections.retain(|pieces| pieces.iter().any(shows_value));
            sections.truncate(1);
        }
        let section = |pieces: Vec<Piece>| FormatSection {
            condition: condition(&pieces),
            kind: kind(pieces),
        };
        let sections: Arc<[FormatSection]> = sections.into_iter().map(section).collect();
        let changes_value = sections.iter().any(|section| section.kind != NumberKind::Number);
        Self(changes_value.then_some(sections))
    }

    /// The format that a workbook has by this id, if it gives no code of its own for that.
    pub(crate) fn built_in(id: u32) -> Self {
        Self::parse(number::built_in(id))
    }

    /// Whether the format shows any number as a date, as a time or with leading zeros.
    pub(in crate::reading) fn changes_value(&self) -> bool {
        self.0.is_some()
    }

    #[inline]
    pub(in crate::reading) fn kind(&self, number: f64) -> &NumberKind {
        let Some(sections) = &self.0 else { return &NumberKind::Number };
        let applies = |section: &&FormatSection| match section.condition {
            None => true,
            Some(("<", limit)) => number < limit,
            Some(("<=", limit)) => number <= limit,
            Some((">", limit)) => number > limit,
            Some((">=", limit)) => number >= limit,
            Some(("=", limit)) => number == limit,
            Some((_, limit)) => number != limit,
        };
        sections.iter().find(applies).map_or(&NumberKind::Number, |section| &section.kind)
    }
}

fn shows_value(piece: &Piece) -> bool {
    !matches!(piece, Piece::Literal(_) | Piece::Bracket(_) | Piece::Text)
}

fn condition(pieces: &[Piece]) -> Option<(&'static str, f64)> {
    pieces.iter().find_map(|piece| match piece {
        Piece::Bracket(text) => match Bracket::parse(text)? {
            Bracket::Condition(comparison, limit) => Some((comparison, limit)),
            _ => None,
        },
        _ => None,
    })
}

fn kind(pieces: Vec<Piece>) -> NumberKind {
    let has = |test: fn(&Piece) -> bool| pieces.iter().any(test);
    if has(|piece| matches!(piece, Piece::Elapsed(..))) {
        NumberKind::Temporal(ShownAs::Elapsed)
    } else if has(|piece| matches!(piece, Piece::Clock(unit, _) if !"hms".contains(*unit))) {
        NumberKind::Temporal(ShownAs::Date)
    } else if has(|piece| matches!(piece, Piece::Clock(..))) {
        NumberKind::Temporal(ShownAs::Clock)
    } else {
        let pieces = with_zeros(pieces);
        let is_padded = count_places(&pieces).is_some_and(|places| places > 1);
        if is_padded { NumberKind::Padded(pieces) } else { NumberKind::Number }
    }
}

/// Writes `#00` as `00`, and the `0# ##` of a French phone number as `00 00`.
fn with_zeros(mut pieces: Vec<Piece>) -> Vec<Piece> {
    let mut has_zero = false;
    for piece in &mut pieces {
        let Piece::Digits(digits) = piece else { continue };
        if !has_zero && digits.contains('0') {
            *digits = digits.trim_start_matches('#').to_owned();
            has_zero = true;
        }
        if has_zero {
            *digits = digits.replace('#', "0");
        }
    }
    pieces
}

/// How many places a section has, if each is a `0` and nothing but text stands among them.
fn count_places(pieces: &[Piece]) -> Option<usize> {
    let places = |piece: &Piece| match piece {
        Piece::Digits(digits) if digits.bytes().all(|digit| digit == b'0') => Some(digits.len()),
        Piece::Literal(_) | Piece::Bracket(_) => Some(0),
        _ => None,
    };
    pieces.iter().map(places).sum()
}

/// The text that a sheet shows for a number, if that is whole and not negative.
pub(in crate::reading) fn padded(number: f64, pieces: &[Piece]) -> Option<String> {
    if number.fract() != 0.0 || !(0.0..1e15).contains(&number) {
        return None;
    }
    let mut places = count_places(pieces)?;
    let digits = format!("{:0places$}", number as u64);
    let mut rest = digits.as_str();
    let mut shown = String::new();
    for piece in pieces {
        match piece {
            Piece::Literal(text) => shown.push_str(text),
            Piece::Digits(zeros) => {
                // The first group takes the digits that have no place.
                places -= zeros.len();
                let (group, after) = rest.split_at(rest.len() - places);
                shown.push_str(group);
                rest = after;
            }
            _ => {}
        }
    }
    Some(shown.trim().to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn described(code: &str, number: f64) -> String {
        match NumberFormat::parse(code).kind(number) {
            NumberKind::Number => "number".into(),
            NumberKind::Padded(pieces) => padded(number, pieces).unwrap_or("number".into()),
            NumberKind::Temporal(shown_as) => format!("{shown_as:?}"),
        }
    }

    #[test]
    fn a_format_has_the_meaning_of_the_section_that_shows_the_number() {
        for (code, number, kind) in [
            ("#,##0.00 USD", 1234.0, "number"),
            ("0 kg", 1234.0, "number"),
            ("Standard", 1.0, "number"),
            ("[Red]0.0;[h]", 1.0, "number"),
            ("d.m.yy h:mm;@", 1.0, "Date"),
            ("[$-411]ge", 1.0, "Date"),
            ("h:mm AM/PM", 1.0, "Clock"),
            ("[h]:mm;-[h]:mm;\"-\"", 0.0, "Elapsed"),
            ("[<1]0;yyyy", 0.5, "number"),
            ("[<1]0;yyyy", 1234.0, "Date"),
            ("00000", 1067.0, "01067"),
            ("00000", 10.5, "number"),
            ("00000", -3.0, "number"),
            ("00.00", 1.0, "number"),
            ("000\\-00\\-0000", 1_234_567.0, "001-23-4567"),
            ("#00", 7.0, "07"),
            ("0#\" \"##\" \"##", 61_234.0, "06 12 34"),
            ("#,##0", 7.0, "number"),
            ("00-00", 123_456.0, "1234-56"),
            ("[<=99999]00000;00000-0000", 10_671_234.0, "01067-1234"),
        ] {
            assert_eq!(described(code, number), kind, "{code}");
        }
    }
}
