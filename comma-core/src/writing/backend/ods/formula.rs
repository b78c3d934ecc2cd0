//! Translates formulas and places from Excel's notation into OpenFormula's.

use crate::base::error::{Error, Result};
use crate::spreadsheet::formula::{Expression, Function, Sheets, Target, Token};
use crate::spreadsheet::reference::{CellRange, Corner};
use crate::writing::layout::has_scheme;

pub(super) fn translate(formula: &Expression) -> Result<String> {
    let mut out = String::from("of:=");
    let mut in_array = false;
    for token in &formula.tokens {
        match token {
            Token::Sign('{') => in_array = true,
            Token::Sign('}') => in_array = false,
            _ => {}
        }
        out += &match token {
            Token::Reference { sheets, target } => reference(sheets.as_ref(), target)?,
            Token::Function(name) => function(name)?,
            Token::Sign(',') => ";".into(),
            Token::Sign(';') => "|".into(),
            Token::Union => "~".into(),
            Token::Intersection => "!".into(),
            // An array takes no function, and a bool is a number there.
            Token::Bool(word) if in_array => {
                u8::from(word.eq_ignore_ascii_case("true")).to_string()
            }
            Token::Bool(word) => format!("{}()", word.to_ascii_uppercase()),
            Token::Space(_) if in_array => continue,
            Token::TablePart { brackets, .. } => {
                let why = format!("ODS has no table references such as {brackets}; name the cells");
                return Err(Error::value(why));
            }
            other => other.to_string(),
        };
    }
    Ok(out)
}

fn reference(sheets: Option<&Sheets>, target: &Target) -> Result<String> {
    let refuse = |what: &str| Err(Error::value(format!("{what} is not translated for ODS")));
    let sheet = match (sheets, target) {
        (None, _) | (_, Target::Deleted) => String::new(),
        (Some(Sheets { last: Some(_), .. }), _) => {
            return refuse("a reference across several sheets");
        }
        (Some(Sheets { is_external: true, .. }), _) => return refuse("another workbook's cell"),
        (Some(_), Target::Name(_)) => return refuse("a sheet's own defined name"),
        (Some(sheets), Target::Area(_)) => format!("${}", sheet_name(&sheets.first)),
    };
    let Target::Area(area) = target else { return Ok(target.to_string()) };
    let last = area.last.map(|last| format!(":.{last}")).unwrap_or_default();
    Ok(format!("[{sheet}.{}{last}]", area.first))
}

/// A function that is not Excel's is a macro's, and keeps its name.
fn function(name: &str) -> Result<String> {
    let Some(function) = Function::stored_as(name) else { return Ok(name.into()) };
    function.ods_name().ok_or_else(|| {
        let fix = "write its result as a value, or use XLSX";
        Error::value(format!("ODS has no function {}; {fix}", function.name))
    })
}

/// A dot ends the name, so more names need quotes here than in Excel.
pub(super) fn sheet_name(name: &str) -> String {
    let is_plain = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_plain { name.into() } else { format!("'{}'", name.replace('\'', "''")) }
}

/// A link's target, in which `#Sheet!A1` becomes `#Sheet.A1`.
pub(super) fn link_target(target: &str) -> String {
    if !target.starts_with(['#', '/']) && !has_scheme(target) {
        // ODS counts the file itself as a folder.
        return format!("../{target}");
    }
    let Some(place) = target.strip_prefix('#') else { return target.into() };
    let mut place = match place.rsplit_once('!') {
        Some((sheet, cell)) => format!("{}.{cell}", sheet_name(&Sheets::parse(sheet).unquoted())),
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
