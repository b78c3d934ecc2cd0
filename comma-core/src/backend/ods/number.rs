//! Translates Excel's number formats into data styles (OpenDocument 1.3 part 3, 16.29).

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

/// The last section is the style itself, which maps to the others by their conditions.
pub(super) fn push_style(out: &mut Vec<u8>, name: &str, code: &str) {
    let sections = number::sections(code).unwrap_or_default();
    let Some((last, others)) = sections.split_last() else { return };
    let numeric = sections.len() - usize::from(last.contains(&Piece::Text));
    let conditions = if numeric == 2 { [">=0", "<0", "=0"] } else { [">0", "<0", "=0"] };
    let mut maps = Vec::new();
    for ((pieces, default), index) in others.iter().zip(conditions).zip(0..) {
        let default = if numeric == 1 { "<=1.7976931348623157E+308" } else { default };
        let condition =
            brackets(pieces).find(|text| text.starts_with(['<', '>', '='])).unwrap_or(default);
        push_section(out, &format!("{name}P{index}"), pieces, &[]);
        put!(
            maps,
            r#"<style:map style:condition="value(){}""#,
            Escaped(&condition.replace("<>", "!="))
        );
        put!(maps, r#" style:apply-style-name="{name}P{index}"/>"#);
    }
    push_section(out, name, last, &maps);
}

fn brackets(pieces: &[Piece]) -> impl Iterator<Item = &str> {
    pieces.iter().filter_map(|piece| match piece {
        Piece::Bracket(text) => Some(text.as_str()),
        _ => None,
    })
}

fn push_section(out: &mut Vec<u8>, name: &str, pieces: &[Piece], maps: &[u8]) {
    let has = |test: fn(&Piece) -> bool| pieces.iter().any(test);
    let is_elapsed = has(|piece| matches!(piece, Piece::Elapsed(..)));
    let family = match () {
        () if has(|piece| matches!(piece, Piece::Clock('y' | 'M' | 'd', _))) => "date",
        () if is_elapsed || has(|piece| matches!(piece, Piece::Clock(..))) => "time",
        () if has(|piece| *piece == Piece::Text) => "text",
        () if has(|piece| *piece == Piece::Percent) => "percentage",
        () => "number",
    };
    put!(*out, r#"<number:{family}-style style:name="{name}""#);
    if is_elapsed && family == "time" {
        put!(*out, r#" number:truncate-on-overflow="false""#);
    }
    put!(*out, ">");
    if let Some((_, rgb)) =
        COLORS.iter().find(|(name, _)| brackets(pieces).any(|text| text == *name))
    {
        put!(*out, r##"<style:text-properties fo:color="#{rgb}"/>"##);
    }
    // The schema allows no two texts in a row, and only one number.
    let (mut text, mut has_number) = (String::new(), false);
    let flush = |out: &mut Vec<u8>, text: &mut String| {
        if !text.is_empty() {
            put!(*out, "<number:text>{}</number:text>", Escaped(&std::mem::take(text)));
        }
    };
    for (index, piece) in pieces.iter().enumerate() {
        let element = match (piece, family) {
            (Piece::Literal(literal), _) => {
                text.push_str(literal);
                continue;
            }
            (Piece::Percent, _) => {
                text.push('%');
                continue;
            }
            (Piece::Text, "text") => "<number:text-content/>".into(),
            (Piece::Digits(_) | Piece::General, "number" | "percentage") if !has_number => {
                has_number = true;
                number_element(&pieces[index..], family == "number")
            }
            (Piece::Clock(unit, count) | Piece::Elapsed(unit, count), _) => {
                clock_element(*unit, *count, pieces.get(index + 1))
            }
            (Piece::AmPm, "date" | "time") => "<number:am-pm/>".into(),
            _ => continue,
        };
        flush(out, &mut text);
        put!(*out, "{element}");
        if let Piece::Digits(_) = piece
            && let Some(last) = pieces.iter().rposition(|piece| matches!(piece, Piece::Digits(_)))
            && last > index
        {
            // The texts between the digits are in the element.
            return push_rest(out, family, &pieces[last + 1..], maps);
        }
    }
    flush(out, &mut text);
    push_rest(out, family, &[], maps);
}

/// The literals of `pieces`, the maps, and the end of the style.
fn push_rest(out: &mut Vec<u8>, family: &str, pieces: &[Piece], maps: &[u8]) {
    let text = literals(pieces);
    if !text.is_empty() {
        put!(*out, "<number:text>{}</number:text>", Escaped(&text));
    }
    out.extend_from_slice(maps);
    put!(*out, "</number:{family}-style>");
}

fn literals(pieces: &[Piece]) -> String {
    let text = pieces.iter().map(|piece| match piece {
        Piece::Literal(text) => text.as_str(),
        Piece::Percent => "%",
        _ => "",
    });
    text.collect()
}

/// The number that starts `pieces`, with the texts among its digits, as in `000-0000`.
fn number_element(pieces: &[Piece], allows_any_form: bool) -> String {
    let digits_of = |pieces: &[Piece]| -> String {
        pieces
            .iter()
            .map(|piece| if let Piece::Digits(code) = piece { code.as_str() } else { "" })
            .collect()
    };
    let code = digits_of(pieces);
    let places = |code: &str| code.matches(['0', '#', '?']).count();
    let zeros = |code: &str| code.matches('0').count();
    if code.is_empty() {
        return r#"<number:number number:min-integer-digits="1"/>"#.into();
    }
    if let Some((left, denominator)) = code.split_once('/').filter(|_| allows_any_form) {
        let whole = left
            .split_once(' ')
            .map(|(whole, _)| format!(r#" number:min-integer-digits="{}""#, zeros(whole)));
        let fixed = denominator.parse::<u32>().ok().filter(|&value| value > 0);
        let fixed = fixed.map(|value| format!(r#" number:denominator-value="{value}""#));
        return format!(
            r#"<number:fraction{} number:min-numerator-digits="{}" number:min-denominator-digits="{}"{}/>"#,
            whole.unwrap_or_default(),
            places(left.rsplit(' ').next().unwrap_or(left)),
            denominator.len(),
            fixed.unwrap_or_default()
        );
    }
    let (mantissa, exponent) = code.split_once('E').map_or((&*code, None), |(m, e)| (m, Some(e)));
    let unscaled = mantissa.trim_end_matches(',');
    let (whole, fraction) = unscaled.split_once('.').unwrap_or((unscaled, ""));
    let mut attributes = format!(
        r#"number:decimal-places="{}" number:min-decimal-places="{}" number:min-integer-digits="{}" number:grouping="{}""#,
        places(fraction),
        zeros(fraction),
        zeros(whole),
        whole.contains(',')
    );
    if let Some(exponent) = exponent.filter(|_| allows_any_form) {
        return format!(
            r#"<number:scientific-number {attributes} number:min-exponent-digits="{}"/>"#,
            places(exponent)
        );
    }
    // Each comma at the end divides by a thousand.
    if let thousands @ 1.. = mantissa.len() - unscaled.len() {
        attributes += &format!(r#" number:display-factor="1{}""#, "000".repeat(thousands.min(10)));
    }
    let mut embedded = String::new();
    for (index, _) in
        pieces.iter().enumerate().filter(|(_, piece)| matches!(piece, Piece::Digits(_)))
    {
        let between = pieces[..index].rsplit(|piece| matches!(piece, Piece::Digits(_))).next();
        let (text, after) = (literals(between.unwrap_or_default()), digits_of(&pieces[index..]));
        if !text.is_empty() && !digits_of(&pieces[..index]).contains('.') {
            let position = places(after.split('.').next().unwrap_or_default());
            embedded += &format!(
                r#"<number:embedded-text number:position="{position}">{}</number:embedded-text>"#,
                Escaped(&text)
            );
        }
    }
    format!("<number:number {attributes}>{embedded}</number:number>")
}

fn clock_element(unit: char, count: usize, next: Option<&Piece>) -> String {
    let (name, is_long, extra) = match (unit, count) {
        ('y', _) => ("year", count > 2, String::new()),
        ('M', 3..) => ("month", count == 4, r#" number:textual="true""#.into()),
        ('M', _) => ("month", count == 2, String::new()),
        ('d', 3..) => ("day-of-week", count > 3, String::new()),
        ('d', _) => ("day", count == 2, String::new()),
        ('h', _) => ("hours", count > 1, String::new()),
        ('m', _) => ("minutes", count > 1, String::new()),
        _ => match next {
            Some(Piece::SecondFraction(places)) => {
                ("seconds", count > 1, format!(r#" number:decimal-places="{places}""#))
            }
            _ => ("seconds", count > 1, String::new()),
        },
    };
    format!(r#"<number:{name} number:style="{}"{extra}/>"#, if is_long { "long" } else { "short" })
}
