//! Translates formulas and places from Excel's notation into OpenFormula's.

use crate::error::{Error, Result};
use crate::layout::expression::{self, Token, Vintage};
use crate::reference::CellRange;

pub(super) fn translate(formula: &str) -> Result<String> {
    let mut out = String::from("of:=");
    let mut in_array = false;
    for token in expression::tokens(formula) {
        in_array =
            (in_array || matches!(token, Token::Other("{"))) && !matches!(token, Token::Other("}"));
        out += &match token {
            Token::Reference { sheet: Some(sheet), .. }
                if sheet.contains(':') || (out.ends_with(':') && !out.ends_with("]:")) =>
            {
                return Err(Error::value(
                    "a reference across several sheets is not translated for ODS",
                ));
            }
            Token::Reference { sheet, first, last } => {
                let sheet = sheet.map(|name| format!("${name}")).unwrap_or_default();
                let last = last.map(|last| format!(":.{last}")).unwrap_or_default();
                format!("[{sheet}.{first}{last}]")
            }
            Token::Function(name) => function(&name.to_ascii_uppercase()),
            Token::Other(",") => ";".into(),
            Token::Other(";") if in_array => "|".into(),
            Token::Other(word)
                if ["TRUE", "FALSE"].iter().any(|name| word.eq_ignore_ascii_case(name)) =>
            {
                format!("{}()", word.to_ascii_uppercase())
            }
            Token::Other(part) if part.starts_with('[') => {
                let why = format!("ODS has no table references such as {part}; name the cells");
                return Err(Error::value(why));
            }
            Token::Other(text) => text.into(),
        };
    }
    Ok(out)
}

fn function(name: &str) -> String {
    match name.strip_prefix("_XLFN.").unwrap_or(name) {
        "FORMULATEXT" => "FORMULA".into(),
        "SKEW.P" => "SKEWP".into(),
        // OpenFormula's functions of the first two names round negative numbers differently.
        name @ ("CEILING" | "FLOOR" | "NETWORKDAYS.INTL" | "WORKDAY.INTL") => {
            format!("COM.MICROSOFT.{name}")
        }
        name if expression::vintage(name) == Vintage::NewerMicrosoft => {
            format!("COM.MICROSOFT.{name}")
        }
        name => name.into(),
    }
}

/// A link's target, in which `#Sheet!A1` becomes `#Sheet.A1`.
pub(super) fn link_target(target: &str) -> String {
    let Some(place) = target.strip_prefix('#') else { return target.into() };
    let place =
        place.rsplit_once('!').map_or(place.into(), |(sheet, cell)| format!("{sheet}.{cell}"));
    let encode =
        |place: String, sign: char| place.replace(sign, &format!("%{:02X}", u32::from(sign)));
    format!("#{}", "%#[]".chars().fold(place, encode))
}

pub(super) fn address(sheet: &str, range: CellRange) -> String {
    let sheet = sheet.replace('\'', "''");
    let (first, last) =
        (CellRange::cell(range.top, range.left), CellRange::cell(range.bottom, range.right));
    format!("'{sheet}'.{first}:'{sheet}'.{last}")
}
