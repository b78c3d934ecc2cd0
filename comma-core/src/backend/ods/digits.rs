//! Translates the digits of a number format into an element (OpenDocument 1.3 part 3, 16.29).

use crate::format::number::Piece;
use crate::text::markup::Escaped;

/// The element for the number that starts `pieces`.
///
/// A percentage cannot be a fraction or have an exponent, and is then written as a plain number.
pub(super) fn number_element(pieces: &[Piece], is_percentage: bool) -> String {
    let code = digits(pieces);
    if code.is_empty() {
        return r#"<number:number number:min-integer-digits="1"/>"#.into();
    }
    if !is_percentage && let Some((before_bar, denominator)) = code.split_once('/') {
        return fraction_element(before_bar, denominator);
    }
    let (mantissa, exponent) = match code.split_once('E') {
        Some((mantissa, exponent)) => (mantissa, Some(exponent)),
        None => (code.as_str(), None),
    };
    let unscaled = mantissa.trim_end_matches(',');
    let mut attributes = decimal_attributes(unscaled);
    if !is_percentage && let Some(exponent) = exponent {
        attributes += &format!(r#" number:min-exponent-digits="{}""#, places(exponent));
        return format!("<number:scientific-number {attributes}/>");
    }
    // Each comma at the end divides by a thousand.
    let thousands = mantissa.len() - unscaled.len();
    if thousands > 0 {
        attributes += &format!(r#" number:display-factor="1{}""#, "000".repeat(thousands.min(10)));
    }
    format!("<number:number {attributes}>{}</number:number>", embedded_texts(pieces))
}

/// The text that a piece shows whatever the value, which is none for most pieces.
pub(super) fn literal(piece: &Piece) -> &str {
    match piece {
        Piece::Literal(text) => text,
        Piece::Percent => "%",
        _ => "",
    }
}

/// `before_bar` is the numerator, after the whole part and a space if the code has a whole part.
fn fraction_element(before_bar: &str, denominator: &str) -> String {
    let mut element = String::from("<number:fraction");
    if let Some((whole, _)) = before_bar.split_once(' ') {
        element += &format!(r#" number:min-integer-digits="{}""#, zeros(whole));
    }
    let numerator = before_bar.rsplit_once(' ').map_or(before_bar, |(_, numerator)| numerator);
    element += &format!(r#" number:min-numerator-digits="{}""#, places(numerator));
    element += &format!(r#" number:min-denominator-digits="{}""#, denominator.len());
    if let Ok(fixed @ 1..) = denominator.parse::<u32>() {
        element += &format!(r#" number:denominator-value="{fixed}""#);
    }
    element + "/>"
}

fn decimal_attributes(code: &str) -> String {
    let (whole, decimals) = code.split_once('.').unwrap_or((code, ""));
    let mut attributes = format!(r#"number:decimal-places="{}""#, places(decimals));
    attributes += &format!(r#" number:min-decimal-places="{}""#, zeros(decimals));
    attributes += &format!(r#" number:min-integer-digits="{}""#, zeros(whole));
    attributes += &format!(r#" number:grouping="{}""#, whole.contains(','));
    attributes
}

/// The texts among the digits before the point, as in `000-0000`. Each names its position by the
/// number of digits between it and the point.
fn embedded_texts(pieces: &[Piece]) -> String {
    let mut elements = String::new();
    let mut text = String::new();
    for (index, piece) in pieces.iter().enumerate() {
        let Piece::Digits(code) = piece else {
            text += literal(piece);
            continue;
        };
        if !text.is_empty() {
            let following = digits(&pieces[index..]);
            let position = places(following.split('.').next().unwrap_or_default());
            elements += &format!(r#"<number:embedded-text number:position="{position}">"#);
            elements += &format!("{}</number:embedded-text>", Escaped(&text));
            text.clear();
        }
        if code.contains('.') {
            break;
        }
    }
    elements
}

/// All runs of digits among the pieces, as one code.
fn digits(pieces: &[Piece]) -> String {
    let mut all = String::new();
    for piece in pieces {
        if let Piece::Digits(code) = piece {
            all += code;
        }
    }
    all
}

/// How many digits the code has room for.
fn places(code: &str) -> usize {
    code.matches(['0', '#', '?']).count()
}

/// How many digits the code shows even if they are zero.
fn zeros(code: &str) -> usize {
    code.matches('0').count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::number::sections;

    /// The element for a code, without its namespace prefixes.
    fn element(code: &str) -> String {
        number_element(&sections(code).unwrap()[0], false).replace("number:", "")
    }

    #[test]
    fn zeros_are_shown_and_hashes_may_be() {
        let attributes =
            r#"decimal-places="3" min-decimal-places="2" min-integer-digits="1" grouping="true""#;
        assert_eq!(element("#,##0.00#"), format!("<number {attributes}></number>"));
    }

    #[test]
    fn commas_at_the_end_scale() {
        assert!(element("0,,").contains(r#"grouping="false" display-factor="1000000""#));
    }

    #[test]
    fn an_exponent_makes_a_scientific_number() {
        let element = element("0.0E+00");
        assert!(element.starts_with(r#"<scientific-number decimal-places="1""#));
        assert!(element.ends_with(r#"min-exponent-digits="2"/>"#));
    }

    #[test]
    fn a_fraction_may_have_a_whole_part_and_a_fixed_denominator() {
        assert_eq!(
            element("?/??"),
            r#"<fraction min-numerator-digits="1" min-denominator-digits="2"/>"#
        );
        let sixteenths = element("0 ??/16");
        assert!(sixteenths.contains(r#"min-integer-digits="1" min-numerator-digits="2""#));
        assert!(sixteenths.contains(r#"denominator-value="16""#));
    }

    #[test]
    fn text_among_digits_is_placed_from_the_point() {
        let embedded = r#"><embedded-text position="4">-</embedded-text></number>"#;
        assert!(element("000-0000.00").ends_with(embedded));
    }
}
