//! Translates formulas and places from Excel's notation into OpenFormula's.

use crate::error::{Error, Result};
use crate::formula::{Expression, Function, Sheets, Target, Token};
use crate::reference::{Area, CellRange, Corner};

pub(super) fn translate(formula: &str) -> Result<String> {
    let mut out = String::from("of:=");
    let mut in_array = false;
    for token in Expression::parse(formula).tokens {
        match token {
            Token::Sign('{') => in_array = true,
            Token::Sign('}') => in_array = false,
            _ => {}
        }
        out += &match token {
            Token::Reference { sheets, target: Target::Area(area) } => reference(sheets, area)?,
            Token::Function(name) => Function(&name).ods_name(),
            Token::Sign(',') => ";".into(),
            Token::Sign(';') if in_array => "|".into(),
            Token::Bool(word) => format!("{}()", word.to_ascii_uppercase()),
            Token::TablePart { brackets, .. } => {
                let why = format!("ODS has no table references such as {brackets}; name the cells");
                return Err(Error::value(why));
            }
            other => other.to_string(),
        };
    }
    Ok(out)
}

fn reference(sheets: Option<Sheets>, area: Area) -> Result<String> {
    if sheets.as_ref().is_some_and(|sheets| sheets.last.is_some()) {
        return Err(Error::value("a reference across several sheets is not translated for ODS"));
    }
    let sheet = sheets.map(|name| format!("${name}")).unwrap_or_default();
    let last = area.last.map(|last| format!(":.{last}")).unwrap_or_default();
    Ok(format!("[{sheet}.{}{last}]", area.first))
}

/// A link's target, in which `#Sheet!A1` becomes `#Sheet.A1`.
pub(super) fn link_target(target: &str) -> String {
    let Some(place) = target.strip_prefix('#') else { return target.into() };
    let mut place = match place.rsplit_once('!') {
        Some((sheet, cell)) => format!("{sheet}.{cell}"),
        None => place.into(),
    };
    for sign in ['%', '#', '[', ']'] {
        place = place.replace(sign, &format!("%{:02X}", u32::from(sign)));
    }
    format!("#{place}")
}

pub(super) fn address(sheet: &str, range: CellRange) -> String {
    let sheet = sheet.replace('\'', "''");
    let first = Corner::cell(range.top, range.left, false);
    let last = Corner::cell(range.bottom, range.right, false);
    format!("'{sheet}'.{first}:'{sheet}'.{last}")
}
