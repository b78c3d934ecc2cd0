//! Decides which references of a record's formula move with each copy of it, and which stay.
//!
//! One that stays gets a `$` on its rows, so that the copy also sorts and copies rightly in Excel.

use std::collections::BTreeSet;

use super::super::bind::PlaceholderText;
use super::content::ContentKind;
use crate::base::error::{Error, ErrorKind, Result};
use crate::spreadsheet::formula::{Expression, Target, Token};
use crate::spreadsheet::reference::{Area, CellRange};
use crate::template::model::{List, WorkbookModel};

/// A record that is about to be copied down its list.
pub(crate) struct Copying<'c> {
    pub(crate) index: usize,
    pub(crate) list: &'c List,
    /// The first row of that record.
    pub(crate) top: u32,
    /// How many records there are from that one on, with the copies.
    pub(crate) count: u32,
    /// The columns outside the list that are in line with it.
    pub(crate) in_line: BTreeSet<u32>,
    /// The first row of another record with the same formulas, if there is one. Comparing the two shows
    /// which references move.
    pub(crate) twin_row: Option<u32>,
}

/// What a reference with no `$` points at.
enum ReferenceTarget {
    /// Its own record, the row before, or a parallel list.
    Record,
    /// The list as a whole, or anything else.
    Fixed,
    /// A cell of a row that may turn out to be a list, since it has this placeholder.
    Unbound(String),
}

/// The formula of the cell `at`, with a `$` on each row that must stay in its copies.
pub(crate) fn pin_references(
    book: &mut WorkbookModel,
    copying: &Copying<'_>,
    at: CellRange,
    mut formula: Expression,
) -> Result<Expression> {
    let twin = twin_formula(book, copying, at)?;
    let count = formula.tokens.len();
    let rates = rates_in_header(copying.list, &formula);
    for (position, token) in formula.tokens.iter_mut().enumerate() {
        let Token::Reference { sheets, target: Target::Area(area) } = token else { continue };
        if *area == area.with_fixed_rows() {
            continue;
        }
        let same = twin.as_ref().filter(|(other, _)| other.tokens.len() == count);
        if let Some(shown) =
            same.and_then(|(other, down)| pinned_as_in_twin(*area, &other.tokens[position], *down))
        {
            *area = shown;
            continue;
        }
        if rates.contains(&position) {
            *area = area.with_fixed_rows();
            continue;
        }
        let sheet = match sheets {
            None => Some(copying.index),
            Some(sheets) => book
                .sheets
                .with_cells()
                .into_iter()
                .find(|&other| sheets.is(&book.sheets[other].name)),
        };
        match sheet
            .map_or(Ok(ReferenceTarget::Fixed), |sheet| referent(book, copying, at, sheet, *area))?
        {
            ReferenceTarget::Record => continue,
            ReferenceTarget::Fixed => {}
            ReferenceTarget::Unbound(key) => {
                let cell = format!("{}!{at}", book.sheets[copying.index].name);
                book.bindings.pin_reference(key, area.cells().left, cell);
            }
        }
        *area = area.with_fixed_rows();
    }
    Ok(formula)
}

/// The formula that the twin record has in the same place, and how many rows further down that is.
fn twin_formula(
    book: &WorkbookModel,
    copying: &Copying<'_>,
    at: CellRange,
) -> Result<Option<(Expression, i64)>> {
    let Some(top) = copying.twin_row else { return Ok(None) };
    let down = i64::from(top) - i64::from(copying.top);
    let formula = book.view(copying.index)?.formula_at(at.offset(down, 0)?)?;
    Ok(formula.map(|formula| (formula.expression, down)))
}

fn referent(
    book: &WorkbookModel,
    copying: &Copying<'_>,
    at: CellRange,
    sheet: usize,
    area: Area,
) -> Result<ReferenceTarget> {
    let (list, cells) = (copying.list, area.cells());
    let record = list.record_at(copying.top);
    let is_growing = area.first.row.is_some_and(|row| row.is_fixed);
    if area.ends_fixed() && area.last.is_some() {
        // `SUM(C2:C$9)` sums what is left from its own record on, unless it starts elsewhere.
        let is_own =
            sheet == copying.index && record.has_row(cells.top) && list.has_column_of(cells);
        return Ok(if is_own { ReferenceTarget::Record } else { ReferenceTarget::Fixed });
    }
    let is_in_line = list.has_column_of(cells)
        || copying.in_line.range(cells.left..=cells.right).next().is_some();
    if sheet == copying.index && is_in_line {
        let rows_before = record.top.saturating_sub(cells.bottom);
        let is_row_before = (cells.width() == 1 || is_growing)
            && (rows_before == 1
                || (cells.left == at.left && (1..=list.record_rows).contains(&rows_before)));
        let is_other_record = cells.height() == 1 && (list.top..=list.bottom).contains(&cells.top);
        if record.has_row(cells.bottom) || is_row_before || is_other_record {
            return Ok(ReferenceTarget::Record);
        }
    }
    if cells.height() > 1 && !is_growing {
        return Ok(ReferenceTarget::Fixed);
    }
    referent_outside(book, copying, at, sheet, area)
}

/// What a reference to one cell outside the list points at.
fn referent_outside(
    book: &WorkbookModel,
    copying: &Copying<'_>,
    at: CellRange,
    sheet: usize,
    area: Area,
) -> Result<ReferenceTarget> {
    let cell = CellRange::cell(area.cells().bottom, area.cells().left);
    let is_own_sheet = sheet == copying.index;
    let lists = &book.sheet(sheet)?.lists;
    let other_list =
        lists.iter().find(|list| list.cells().overlaps(cell) && list.has_column_of(cell));
    if let Some(other) = other_list.filter(|other| other.bottom >= other.top + other.record_rows) {
        if is_own_sheet
            && cell.left == at.left
            && book.view(sheet)?.kind_at(cell)? == ContentKind::Formula
        {
            return Err(reads_other_list(&format!("{}!{at}", book.sheets[sheet].name)));
        }
        return Ok(if cell.top < other.top + other.record_rows {
            ReferenceTarget::Record
        } else {
            ReferenceTarget::Fixed
        });
    }
    if let Some(key) = list_key_on(book, sheet, cell.top)? {
        return Ok(ReferenceTarget::Unbound(key));
    }
    let is_parallel = if is_own_sheet && copying.list.has_column_of(cell) {
        false
    } else if book.view(sheet)?.kind_at(cell)? == ContentKind::Blank {
        // A column under a header on another sheet waits for its values.
        !is_own_sheet
            && cell.top > 0
            && book.view(sheet)?.kind_at(cell.offset(-1, 0)?)? == ContentKind::Text
    } else {
        book.view(sheet)?.starts_parallel_list(area, copying.list.record_rows, copying.count)?
    };
    Ok(if is_parallel { ReferenceTarget::Record } else { ReferenceTarget::Fixed })
}

/// The key of a placeholder on a row that may be a list's.
fn list_key_on(book: &WorkbookModel, sheet: usize, row: u32) -> Result<Option<String>> {
    let cells = book.sheet(sheet)?.cells.within(CellRange {
        top: row,
        bottom: row,
        ..CellRange::WHOLE_SHEET
    });
    let texts = cells.filter_map(|(_, cell)| PlaceholderText::of(&cell.xml, &book.strings));
    Ok(texts.flat_map(|text| text.keys()).find(|key| key.contains('.')))
}

/// The area with a `$` on each row that is the same in the twin's formula. Gives `None` if the
/// twin's reference is no copy of this one.
fn pinned_as_in_twin(mut area: Area, twin: &Token, down: i64) -> Option<Area> {
    let Token::Reference { target: Target::Area(other), .. } = twin else { return None };
    if area.last.is_some() != other.last.is_some() {
        return None;
    }
    let others = std::iter::once(other.first).chain(other.last);
    for (corner, other) in std::iter::once(&mut area.first).chain(&mut area.last).zip(others) {
        let is_same_column =
            corner.column.map(|one| one.index) == other.column.map(|one| one.index);
        let row = corner.row.as_mut().filter(|_| is_same_column)?;
        match i64::from(other.row?.index) - i64::from(row.index) {
            0 => row.is_fixed = true,
            moved if moved == down => {}
            _ => return None,
        }
    }
    Some(area)
}

pub(super) fn reads_other_list(cell: &str) -> Error {
    let why = "it reads a record of another list, and has no `$` to say which; give that row a `$` \
        for the first record, read the list's total instead, or to pair the records off, put both \
        in columns of their own and bind the other list first";
    Error::new(ErrorKind::Layout, format!("repeat the formula in {cell}"), why)
}

/// The positions of references to the header row that are multiplied or divided, such as `D1` in
/// `=C2*D1`. Such a cell is a fixed rate. Otherwise a cell right above the first record counts as
/// an opening balance, and moves.
fn rates_in_header(list: &List, formula: &Expression) -> Vec<usize> {
    let mut rates = Vec::new();
    for (position, tokens) in formula.tokens.windows(3).enumerate() {
        let [Token::Reference { .. }, Token::Sign('*' | '/'), Token::Reference { .. }] = tokens
        else {
            continue;
        };
        for position in [position, position + 2] {
            if let Token::Reference { sheets: None, target: Target::Area(area) } =
                &formula.tokens[position]
                && area.last.is_none()
                && Some(area.cells().top) == list.header_row
            {
                rates.push(position);
            }
        }
    }
    rates
}
