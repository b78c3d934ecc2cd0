//! Finds the sheet, the delimiter and the row that have the headers.

use super::headers::Headers;
use super::plan::{Need, WantedColumn};
use super::problem::{self, Problem, listed};
use super::settings::Settings;
use crate::error::{Error, ErrorKind, Result};
use crate::reading::{Row, RowReader};

/// The headers are among this many first rows that are not blank.
const MAX_ROWS_SEARCHED: usize = 100;

/// Gives the sheet and its headers, and leaves the reader before the first record.
pub(super) fn find(
    reader: &mut RowReader,
    wanted: &[WantedColumn],
    settings: &Settings,
) -> Result<(usize, Headers)> {
    let sheets = candidates(reader, settings.sheet.as_deref())?;
    if settings.has_no_headers {
        return by_position(reader, &sheets, wanted);
    }
    let mut nearest: Option<(usize, Headers)> = None;
    let mut failure = None;
    for sheet in sheets {
        reader
            .open(sheet)
            .map_err(|error| problem::located(error, &reader.sheets[sheet].name, 0))?;
        let headers = match in_open_sheet(reader, sheet, wanted) {
            Ok(Some(headers)) => headers,
            Ok(None) => continue,
            // With another delimiter, a quote may stand elsewhere in its field.
            Err(error) if reader.is_text() && error.kind() == ErrorKind::Unreadable => {
                failure.get_or_insert(error);
                continue;
            }
            Err(error) => return Err(error),
        };
        let is_complete = headers.are_complete(wanted);
        let rank = |headers: &Headers| (headers.found_count(wanted), headers.texts.len());
        if is_complete || nearest.as_ref().is_none_or(|(_, other)| rank(&headers) > rank(other)) {
            nearest = Some((sheet, headers));
        }
        if is_complete {
            break;
        }
    }
    match (nearest, failure) {
        (Some((sheet, headers)), failure)
            if failure.is_none() || headers.found_count(wanted) > 0 =>
        {
            check(&headers, wanted, &reader.sheets[sheet].name)?;
            Ok((sheet, headers))
        }
        (_, Some(failure)) => Err(failure),
        _ => {
            let headers = listed(wanted.iter().map(|wanted| wanted.column.header.as_str()));
            Err(whole_file(format!(
                "nothing was found to read; a row of these headers is needed: {headers}"
            )))
        }
    }
}

pub(super) fn check(headers: &Headers, wanted: &[WantedColumn], sheet: &str) -> Result<()> {
    let problems = Vec::from_iter(
        headers.problems(wanted).into_iter().map(|problem| problem.at(sheet, headers.row)),
    );
    if problems.is_empty() { Ok(()) } else { Err(problem::error(ErrorKind::Problems, problems)) }
}

/// The first row that has all the headers, or else the one that comes nearest.
pub(super) fn in_open_sheet(
    reader: &mut RowReader,
    sheet: usize,
    wanted: &[WantedColumn],
) -> Result<Option<Headers>> {
    let mut row = Row::default();
    let mut nearest: Option<Headers> = None;
    let mut searched = 0;
    let read_count = wanted.iter().filter(|wanted| wanted.need != Need::Ignored).count();
    let rank = |headers: &Headers| {
        let is_complete = headers.are_complete(wanted);
        // Where no header matches, a row of several is more likely them than a title is.
        let has_several = !is_complete && headers.unknown().nth(1).is_some();
        (is_complete, headers.found_count(wanted), has_several)
    };
    while searched < MAX_ROWS_SEARCHED {
        match reader.next_row(&mut row) {
            Ok(true) if row.values().all(|value| value.is_blank()) => continue,
            Ok(true) => searched += 1,
            Ok(false) => break,
            // The import will come to it again, after the records that stand before it.
            Err(_) if nearest.as_ref().is_some_and(|headers| headers.are_complete(wanted)) => break,
            Err(error) => {
                return Err(problem::located(error, &reader.sheets[sheet].name, row.number));
            }
        }
        let headers = Headers::of_row(&row, wanted);
        if headers.found_count(wanted) == read_count {
            return Ok(Some(headers));
        }
        if nearest.as_ref().is_none_or(|other| rank(&headers) > rank(other)) {
            nearest = Some(headers);
        }
    }
    // It lacks an optional column, so a better row was looked for below it.
    if let Some(headers) = nearest.as_ref().filter(|headers| headers.are_complete(wanted)) {
        reader.go_back_to(sheet, headers.row)?;
    }
    Ok(nearest)
}

/// The sheets to try, in order. A text file has no names, so any name is its own.
fn candidates(reader: &RowReader, name: Option<&str>) -> Result<Vec<usize>> {
    let sheets = &reader.sheets;
    let Some(name) = name.filter(|_| !reader.is_text()) else {
        let mut all = Vec::from_iter(0..sheets.len());
        all.sort_by_key(|&index| sheets[index].is_hidden);
        return Ok(all);
    };
    let loosely = |name: &str| name.trim().to_lowercase();
    let exact = sheets.iter().position(|sheet| sheet.name == name);
    match exact.or_else(|| sheets.iter().position(|sheet| loosely(&sheet.name) == loosely(name))) {
        Some(index) => Ok(vec![index]),
        None => {
            let names = listed(sheets.iter().map(|sheet| sheet.name.as_str()));
            Err(whole_file(format!("there is no sheet {name:?}; the sheets are {names}")))
        }
    }
}

/// With no headers to go by, a text's delimiter is the first that gives a row as many fields as
/// there are columns.
fn by_position(
    reader: &mut RowReader,
    sheets: &[usize],
    wanted: &[WantedColumn],
) -> Result<(usize, Headers)> {
    let mut chosen = *sheets.first().ok_or_else(|| whole_file("the file has no sheet".into()))?;
    let mut row = Row::default();
    for &sheet in sheets {
        if reader.is_text()
            && reader.open(sheet).is_ok()
            && reader.next_row(&mut row).is_ok()
            && row.width() == wanted.len()
        {
            chosen = sheet;
            break;
        }
    }
    reader.open(chosen).map_err(|error| problem::located(error, &reader.sheets[chosen].name, 0))?;
    Ok((chosen, Headers::by_position(wanted)))
}

fn whole_file(message: String) -> Error {
    problem::error(ErrorKind::Problems, vec![Problem::new(message)])
}
