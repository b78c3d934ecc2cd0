//! Translates the digits of a number format into an element (OpenDocument 1.3 part 3, 16.29).

use crate::base::text::markup::Escaped;
use crate::spreadsheet::format::number::Piece;

/// Why no element can show the digits of this section, if none can.
pub(super) fn untranslatable(pieces: &[Piece]) -> Option<&'static str> {
    let is_plain = !digits(pieces).contains(['E', '/']);
    if !is_plain && pieces.contains(&Piece::Percent) {
        return Some("in ODS a percentage has no exponent and is no fraction");
    }
    let is_digits = |piece: &Piece| matches!(piece, Piece::Digits(_));
    let first = pieces.iter().position(is_digits)?;
    let last = pieces.iter().rposition(is_digits)?;
    for index in first..last {
        let takes_text = is_plain && !digits(&pieces[..index]).contains('.');
        if !takes_text && !literal(&pieces[index]).trim().is_empty() {
            return Some("in ODS text can stand among digits only before the decimal point");
        }
    }
    None
}

/// The element for the number that starts `pieces`.
pub(super) fn number_element(pieces: &[Piece]) -> String {
    let code = digits(pieces);
    if code.is_empty() {
        return r#"<number:number number:min-integer-digits="1"/>"#.into();
    }
    if let Some((before_bar, denominator)) = code.split_once('/') {
        return fraction_element(before_bar, denominator);
    }
    let (mantissa, exponent) = match code.split_once('E') {
        Some((mantissa, exponent)) => (mantissa, Some(exponent)),
        None => (code.as_str(), None),
    };
    let unscaled = mantissa.trim_end_matches(',');
    if let Some(exponent) = exponent {
        // With no digit that is always shown, LibreOffice would raise the exponent by one.
        let mut attributes = decimal_attributes(unscaled, 1);
        attributes += &format!(r#" number:min-exponent-digits="{}""#, places(exponent));
        let whole = unscaled.split('.').next().unwrap_or_default();
        // `##0.0E+0` keeps the exponent a multiple of three.
        if whole.contains('#') && places(whole) > 1 {
            attributes += &format!(r#" number:exponent-interval="{}""#, places(whole));
        }
        if exponent.starts_with('-') {
            attributes += r#" number:forced-exponent-sign="false""#;
        }
        return format!("<number:scientific-number {attributes}/>");
    }
    let mut attributes = decimal_attributes(unscaled, 0);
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
        if whole.contains(',') {
            element += r#" number:grouping="true""#;
        }
    }
    let numerator = before_bar.rsplit_once(' ').map_or(before_bar, |(_, numerator)| numerator);
    element += &format!(r#" number:min-numerator-digits="{}""#, places(numerator));
    element += &format!(r#" number:min-denominator-digits="{}""#, denominator.len());
    if let Ok(fixed @ 1..) = denominator.parse::<u32>() {
        element += &format!(r#" number:denominator-value="{fixed}""#);
    }
    element + "/>"
}

fn decimal_attributes(code: &str, min_digits: usize) -> String {
    let (whole, decimals) = code.split_once('.').unwrap_or((code, ""));
    let mut attributes = format!(r#"number:decimal-places="{}""#, places(decimals));
    attributes += &format!(r#" number:min-decimal-places="{}""#, zeros(decimals));
    attributes += &format!(r#" number:min-integer-digits="{}""#, zeros(whole).max(min_digits));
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
            // Excel saves `# ?/?` as `#\ ?/?`, where the space still parts off the whole number.
            if !all.is_empty() && code.contains('/') && !code.contains(' ') {
                all.push(' ');
            }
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
    use crate::spreadsheet::format::number::sections;

    /// The element for a code, without its namespace prefixes.
    fn element(code: &str) -> String {
        number_element(&sections(code).unwrap()[0]).replace("number:", "")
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
