//! Finds the sheet, the delimiter and the row that have the headers.

use std::collections::HashMap;

use super::ProblemKind;
use super::headers::HeaderRow;
use super::plan::WantedColumn;
use super::problem::{self, Problem, listed};
use super::settings::ImportSettings;
use crate::base::error::{Error, ErrorKind, Result};
use crate::reading::csv::Dialect;
use crate::reading::csv::dialect::{self, DelimiterScore};
use crate::reading::{Row, RowReader, SheetInfo};

/// The headers are among this many first rows that are not blank.
const MAX_ROWS_SEARCHED: usize = 100;

/// Gives the row that comes nearest to the headers, and a reader that stands before the first record.
pub(super) fn find(
    file: RowReader,
    wanted: &[WantedColumn],
    settings: &ImportSettings,
) -> Result<(RowReader, HeaderRow)> {
    let (reader, headers) = match (file.marks(), &settings.sheet) {
        (Some(expected), _) => in_text(&file, expected, wanted, settings)?,
        (None, Some(name)) => in_named_sheet(file, name, wanted, settings)?,
        (None, None) => in_any_sheet(file, wanted, settings)?,
    };
    let Some(headers) = headers else {
        let headers = listed(wanted.iter().map(|wanted| wanted.column.header.as_str()));
        let message =
            format!("nothing was found to read; a row of these headers is needed: {headers}");
        return Err(whole_file(ProblemKind::MissingColumn, message));
    };
    Ok((reader, headers))
}

/// A reader, and the row of its open sheet that comes nearest to the headers.
type Found = (RowReader, Option<HeaderRow>);

fn fit(headers: Option<&HeaderRow>, wanted: &[WantedColumn]) -> DelimiterScore {
    let Some(headers) = headers else { return DelimiterScore::Nothing { fields: 0 } };
    let fields = headers.texts.len();
    match headers.found_count(wanted) {
        _ if headers.are_complete(wanted) => DelimiterScore::Fully,
        0 => DelimiterScore::Nothing { fields },
        found => DelimiterScore::Partly { found, fields },
    }
}

/// Another reader of a text file, at its first row and with this delimiter and quote.
pub(super) fn open_text(file: &RowReader, marks: Dialect) -> Result<RowReader> {
    file.with_marks(marks).map_err(|error| problem::located(error, "", 1))
}

fn in_text(
    file: &RowReader,
    expected: Dialect,
    wanted: &[WantedColumn],
    settings: &ImportSettings,
) -> Result<Found> {
    let open = |marks| open_text(file, marks);
    dialect::search(expected, |marks| {
        let mut reader = open(marks)?;
        if settings.has_no_headers {
            // With no headers to go by, a delimiter fits if it gives as many fields as are wanted.
            let headers = in_open_sheet(&mut reader, wanted, settings)?;
            let mut row = Row::default();
            let mut ahead = open(marks)?;
            let top = headers.as_ref().map_or(0, |headers| headers.row);
            let has_row = ahead.go_back_to(top).and_then(|()| ahead.next_row(&mut row)).is_ok();
            let is_as_wide = has_row
                && row.width() == wanted.len()
                && (settings.has_dialect() || !has_only_decimal_commas(open(marks)?, wanted.len()));
            let fit = if is_as_wide {
                DelimiterScore::Fully
            } else {
                DelimiterScore::Nothing { fields: 0 }
            };
            return Ok((fit, (reader, headers)));
        }
        let headers = in_open_sheet(&mut reader, wanted, settings)?;
        Ok((fit(headers.as_ref(), wanted), (reader, headers)))
    })
}

fn in_named_sheet(
    mut reader: RowReader,
    name: &str,
    wanted: &[WantedColumn],
    settings: &ImportSettings,
) -> Result<Found> {
    let index = index_of_sheet(&mut reader, name)?;
    let headers = in_sheet(&mut reader, index, wanted, settings)?;
    Ok((reader, headers))
}

/// Whether the first lines of a text read like `Tea;1,5`: semicolons give each of them the wanted
/// `width`, and a digit follows each comma.
fn has_only_decimal_commas(mut reader: RowReader, width: usize) -> bool {
    if width < 2 || reader.marks().is_none_or(|marks| marks.delimiter != b',') {
        return false;
    }
    let mut row = Row::default();
    let mut count = 0;
    while count < MAX_ROWS_SEARCHED && reader.next_row(&mut row).unwrap_or(false) {
        let fields = row.texts();
        let is_decimal =
            |pair: &[String]| pair[1].starts_with(|first: char| first.is_ascii_digit());
        if fields.concat().split(';').count() != width || !fields.windows(2).all(is_decimal) {
            return false;
        }
        count += 1;
    }
    count > 1
}

/// Opens the sheet or the text for a reader that has no headers to look for.
pub(super) fn without_headers(mut file: RowReader, settings: &ImportSettings) -> Result<RowReader> {
    let index = match (file.marks(), &settings.sheet) {
        (Some(_), _) if settings.has_dialect() => 0,
        (Some(expected), _) => {
            let open = |marks| open_text(&file, marks);
            return open(dialect::search(expected, |marks| {
                Ok((width_agreement(open(marks)?), marks))
            })?);
        }
        (None, Some(name)) => index_of_sheet(&mut file, name)?,
        (None, None) => {
            let mut index = 0;
            while sheet_at(&mut file, index)?.is_some_and(|sheet| sheet.is_hidden) {
                index += 1;
            }
            if sheet_at(&mut file, index)?.is_some() { index } else { 0 }
        }
    };
    file.open(index).map_err(|error| problem::located(error, file.name(), 0))?;
    Ok(file)
}

/// How many of a text's first rows agree on a number of fields, if that is more than one.
fn width_agreement(mut reader: RowReader) -> DelimiterScore {
    let mut row = Row::default();
    let mut counts = HashMap::new();
    for _ in 0..MAX_ROWS_SEARCHED {
        // The reading itself reports an error later.
        if !reader.next_row(&mut row).unwrap_or(false) {
            break;
        }
        if row.width() > 1 && row.stray_quote.is_none() {
            *counts.entry(row.width()).or_insert(0) += 1;
        }
    }
    // A comma or a bar may stand on every line by chance, as a decimal mark or within a list.
    let is_seldom_in_values = reader.marks().is_some_and(|marks| b";\t".contains(&marks.delimiter));
    match counts.into_values().max() {
        Some(found) => DelimiterScore::Partly { found, fields: is_seldom_in_values.into() },
        None => DelimiterScore::Nothing { fields: 0 },
    }
}

fn index_of_sheet(reader: &mut RowReader, name: &str) -> Result<usize> {
    let mut names = Vec::new();
    while names.last().is_none_or(|last| last != name)
        && let Some(sheet) = sheet_at(reader, names.len())?
    {
        names.push(sheet.name);
    }
    let loosely = |name: &str| name.trim().to_lowercase();
    let exact = names.iter().position(|known| known == name);
    let Some(index) =
        exact.or_else(|| names.iter().position(|known| loosely(known) == loosely(name)))
    else {
        let names = listed(names.iter().map(String::as_str));
        return Err(whole_file(
            ProblemKind::MissingSheet,
            format!("there is no sheet {name:?}; the sheets are {names}"),
        ));
    };
    Ok(index)
}

/// Takes the first sheet that has the headers, and a hidden one only if no visible one has them.
fn in_any_sheet(
    mut reader: RowReader,
    wanted: &[WantedColumn],
    settings: &ImportSettings,
) -> Result<Found> {
    let mut nearest = None;
    for is_hidden in [false, true] {
        for index in 0.. {
            let Some(sheet) = sheet_at(&mut reader, index)? else { break };
            if sheet.is_hidden != is_hidden {
                continue;
            }
            let headers = in_sheet(&mut reader, index, wanted, settings)?;
            let fit = fit(headers.as_ref(), wanted);
            if fit == DelimiterScore::Fully || settings.has_no_headers {
                return Ok((reader, headers));
            }
            if nearest.is_none_or(|(best, _)| fit > best) {
                nearest = Some((fit, index));
            }
        }
    }
    let Some((_, index)) = nearest else { return Ok((reader, None)) };
    let headers = in_sheet(&mut reader, index, wanted, settings)?;
    Ok((reader, headers))
}

pub(super) fn sheet_at(reader: &mut RowReader, index: usize) -> Result<Option<SheetInfo>> {
    reader.sheet_at(index).map_err(|error| problem::located(error, "", 0))
}

fn in_sheet(
    reader: &mut RowReader,
    index: usize,
    wanted: &[WantedColumn],
    settings: &ImportSettings,
) -> Result<Option<HeaderRow>> {
    reader.open(index).map_err(|error| problem::located(error, reader.name(), 0))?;
    in_open_sheet(reader, wanted, settings)
}

/// Fails if a column is missing, or stands twice.
pub(super) fn check(
    headers: &HeaderRow,
    wanted: &[WantedColumn],
    reader: &RowReader,
) -> Result<()> {
    let layout = headers.layout(reader, wanted);
    let problems = Vec::from_iter(
        headers
            .problems(wanted)
            .into_iter()
            .map(|problem| problem.at(reader.name(), headers.row).in_file(layout)),
    );
    if problems.is_empty() { Ok(()) } else { Err(problem::error(ErrorKind::Problems, problems)) }
}

/// The first row that has all the headers, or else the one that comes nearest.
pub(super) fn in_open_sheet(
    reader: &mut RowReader,
    wanted: &[WantedColumn],
    settings: &ImportSettings,
) -> Result<Option<HeaderRow>> {
    if settings.has_no_headers {
        let top = last_row_above_records(reader, wanted.len(), settings);
        reader.go_back_to(top).map_err(|error| problem::located(error, reader.name(), 0))?;
        return Ok(Some(HeaderRow::by_position(wanted, top)));
    }
    let mut row = Row::default();
    let mut nearest: Option<HeaderRow> = None;
    let mut searched = 0;
    let read_count = wanted.iter().filter(|wanted| wanted.has_field()).count();
    let rank = |headers: &HeaderRow| {
        let is_complete = headers.are_complete(wanted);
        // With no match, a row of several texts is more likely the headers than a one-cell title
        // is.
        let has_several = !is_complete && headers.unknown().nth(1).is_some();
        (is_complete, headers.found_count(wanted), has_several)
    };
    while searched < MAX_ROWS_SEARCHED {
        match reader.next_row(&mut row) {
            Ok(true) if row.number < settings.first_row => continue,
            Ok(true) if row.values().all(|value| value.is_blank()) => continue,
            Ok(true) => searched += 1,
            Ok(false) => break,
            // The import reports the error later, after the records above it.
            Err(_) if nearest.as_ref().is_some_and(|headers| headers.are_complete(wanted)) => break,
            Err(error) => {
                return Err(problem::located(error, reader.name(), row.number));
            }
        }
        let headers = HeaderRow::of_row(&row, wanted);
        if headers.found_count(wanted) == read_count {
            return Ok(Some(headers));
        }
        if nearest.as_ref().is_none_or(|other| rank(&headers) > rank(other)) {
            nearest = Some(headers);
        }
    }
    // The best row lacks an optional column, so the search has read past it and must go back.
    if let Some(headers) = nearest.as_ref().filter(|headers| headers.are_complete(wanted)) {
        let returned = reader.go_back_to(headers.row);
        returned.map_err(|error| problem::located(error, reader.name(), 0))?;
    }
    Ok(nearest)
}

/// Passes what stands above records that have no headers: the dialect's own lines, and titles that
/// are merged across the columns. An error is left for the import itself to come to.
fn last_row_above_records(reader: &mut RowReader, width: usize, settings: &ImportSettings) -> u32 {
    let lines_above = if reader.is_text() { settings.lines_above() } else { Vec::new() };
    let mut row = Row::default();
    let mut top = 0;
    while reader.next_row(&mut row).unwrap_or(false) {
        let filled = row.values().filter(|value| !value.is_blank()).count();
        let is_line_above =
            lines_above.get(row.number as usize - 1).is_some_and(|&fields| filled <= fields);
        let mut is_title =
            || filled == 1 && width > 1 && reader.is_merged_across(0, row.number).unwrap_or(false);
        if row.number >= settings.first_row && filled > 0 && !is_line_above && !is_title() {
            break;
        }
        top = row.number;
    }
    top
}

fn whole_file(kind: ProblemKind, message: String) -> Error {
    problem::error(ErrorKind::Problems, vec![Problem::new(kind, message)])
}
