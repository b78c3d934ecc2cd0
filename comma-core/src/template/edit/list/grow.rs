//! Gives a template's one record as many rows as its records need, and repeats it on them.
//!
//! Lists that start on the same row share their new rows. Ranges over any of them reach to the end of
//! the longest, and each list's own cells end with its own records.

use std::collections::BTreeSet;

use super::super::in_the_way;
use super::super::landing::ModelRows;
use super::super::repeat::{RepeatedContent, RepeatedRow, repeat_rows, rows_to_repeat};
use super::super::resize::set_last_row;
use super::Copying;
use super::columns::FoundColumns;
use super::content::ContentKind;
use super::references::{pin_references, reads_other_list};
use crate::base::error::{Error, ErrorKind, Result};
use crate::spreadsheet::formula::Expression;
use crate::spreadsheet::reference::{Axis, CellRange, Shift};
use crate::template::model::{List, SheetLink, WorkbookModel, Worksheet, column_runs, rule};
use crate::writing::layout::MAX_LINKS_PER_SHEET;

/// What an export brings to the one record of a list.
pub(crate) struct Growth<'g> {
    /// The last row of its records.
    pub(crate) bottom: u32,
    pub(crate) content: RepeatedContent,
    /// What the keys of its placeholders start with, if it has any.
    pub(crate) prefix: Option<&'g str>,
    /// The cells of the first record that it fills, each with whether any record has a number there.
    pub(crate) filled: Vec<(CellRange, bool)>,
}

/// Makes the rows and repeats the record. The caller then adds the export's own cells.
pub(crate) fn grow_list(
    book: &mut WorkbookModel,
    index: usize,
    mut list: List,
    growth: &Growth<'_>,
) -> Result<()> {
    let record = list.record_at(list.top);
    book.sheet(index)?.check_no_table_edge(&list)?;
    let sheet = book.sheet_mut(index)?;
    sheet.reveal(record);
    // An earlier edit may have left this same list empty, and its entry is now replaced.
    sheet
        .lists
        .retain(|other| !(other.is_empty && other.top == list.top && other.fields == list.fields));
    let count = (growth.bottom + 1 - list.top) / list.record_rows;
    let found = book.view(index)?.find_columns(&list, list.top, count)?;
    list.header_row = found.header_row;
    list.columns = found.own.clone();
    if let Some(prefix) = growth.prefix.filter(|_| count > 1)
        && let Some(cell) = book.bindings.pinned_to(prefix, &list.columns)
    {
        return Err(reads_other_list(cell));
    }
    let shared_bottom = book.sheet_mut(index)?.take_columns(&mut list, &found, growth.bottom)?;
    let all_columns = make_rows(book, index, &list, growth, shared_bottom, &found.parallel)?;
    list.bottom = growth.bottom;

    let in_line = all_columns.union(&found.parallel).copied().collect();
    let copying = Copying { index, list: &list, top: list.top, count, in_line, twin_row: None };
    repeat_record(book, &copying, growth, shared_bottom, found.parallel.is_empty())?;
    for at in book.view(index)?.balances(&list, list.top)?.into_iter().filter(|_| list.top > 0) {
        if matches!(
            book.view(index)?.kind_at(CellRange::cell(list.top - 1, at.left))?,
            ContentKind::Number | ContentKind::Formula
        ) {
            list.balance_columns.insert(at.left);
        }
    }
    book.mark_edited(index, list.cells())?;
    let sheet = book.sheet_mut(index)?;
    sheet.lists.push(list);
    sheet.hide_empty_lists(record)
}

/// Stretches the list over the rows that its neighbours made, and then all of them over new rows.
/// Returns the columns of them all.
fn make_rows(
    book: &mut WorkbookModel,
    index: usize,
    list: &List,
    growth: &Growth<'_>,
    shared_bottom: u32,
    parallel: &BTreeSet<u32>,
) -> Result<BTreeSet<u32>> {
    let mut all = list.clone();
    for other in book.sheet(index)?.lists.iter().filter(|other| other.top == list.top) {
        all.columns.extend(&other.columns);
    }
    for bottom in [shared_bottom, growth.bottom.max(shared_bottom)] {
        if bottom == all.bottom {
            continue;
        }
        let mut tables = book.sheet(index)?.tables.clone();
        tables.retain(|table| table.data_end() == all.bottom + 1 && all.has_column_of(table.range));
        if bottom > shared_bottom {
            let rows = CellRange { top: all.bottom + 1, bottom, ..CellRange::WHOLE_SHEET };
            // Whole rows would put a gap into a parallel list.
            let lanes =
                if parallel.is_empty() { vec![rows] } else { column_runs(&all.columns, rows) };
            for cells in lanes {
                book.shift(index, Shift::insert_cells(Axis::Rows, cells))?;
            }
        }
        let mut resize = book.view(index)?.resize_to(&all, bottom)?;
        resize.inserted_rows = bottom.saturating_sub(shared_bottom);
        if parallel.is_empty() {
            resize.list = CellRange { top: all.top, bottom: all.bottom, ..CellRange::WHOLE_SHEET };
        }
        if bottom != growth.bottom {
            resize.record.balances.clear();
        }
        if list.record_rows > 1 && all.bottom == list.bottom {
            (resize.record.numbers, resize.record.texts) =
                numbers_and_texts(book, index, list, growth)?;
        }
        book.stretch(index, &resize)?;
        for table in &tables {
            set_last_row(book, table, bottom)?;
        }
        all.bottom = bottom;
    }
    Ok(all.columns)
}

/// The cells of the first record in which the records have numbers, and those with only text.
fn numbers_and_texts(
    book: &WorkbookModel,
    index: usize,
    list: &List,
    growth: &Growth<'_>,
) -> Result<(Vec<CellRange>, Vec<CellRange>)> {
    let mut cells = Vec::new();
    for at in book.sheet(index)?.used_cells(list.cells())? {
        let filled = growth.filled.iter().find(|(filled, _)| *filled == at);
        let has_numbers = match (filled, book.view(index)?.formula_at(at)?) {
            (Some(&(_, has_numbers)), _) => has_numbers,
            (None, Some(formula)) => !formula.expression.makes_text(),
            (None, None) => book.view(index)?.kind_at(at)? == ContentKind::Number,
        };
        cells.push((at, has_numbers));
    }
    let with = |numbers: bool| {
        cells.iter().filter(|(_, own)| *own == numbers).map(|(at, _)| *at).collect()
    };
    Ok((with(true), with(false)))
}

/// The rows down to `shared_bottom` are there already, with the neighbours' copies of the record.
fn repeat_record(
    book: &mut WorkbookModel,
    copying: &Copying<'_>,
    growth: &Growth<'_>,
    shared_bottom: u32,
    has_whole_rows: bool,
) -> Result<()> {
    let Copying { index, list, .. } = *copying;
    let record = list.record_at(list.top);
    let model = ModelRows { top: list.top, height: list.record_rows, body_top: list.top };
    let used =
        BTreeSet::from_iter(book.sheet(index)?.used_cells(record)?.into_iter().map(|at| at.left));
    let used = BTreeSet::from_iter(used.intersection(&list.columns).copied());
    for &(at, _) in &growth.filled {
        book.sheet_mut(index)?.clear_cells(at);
    }
    let is_own = |column| list.columns.contains(&column);
    let mut rows = rows_to_repeat(book, copying, growth.content, &is_own)?;
    if !has_whole_rows {
        rows.iter_mut().for_each(|row| row.keep_columns(is_own));
    }
    repeat_rows(book, index, &rows, model, shared_bottom + 1..=list.bottom)?;
    if shared_bottom > record.bottom {
        for cells in column_runs(
            &used,
            CellRange { top: record.bottom + 1, bottom: shared_bottom, ..record },
        ) {
            book.sheet_mut(index)?.remove(cells)?;
        }
        let mut blank = rows_to_repeat(book, copying, RepeatedContent::None, &is_own)?;
        rows.iter_mut()
            .chain(&mut blank)
            .for_each(|row: &mut RepeatedRow| row.keep_columns(|column| used.contains(&column)));
        repeat_rows(book, index, &rows, model, record.bottom + 1..=list.bottom.min(shared_bottom))?;
        repeat_rows(book, index, &blank, model, list.bottom + 1..=shared_bottom)?;
    }
    let merged =
        if has_whole_rows { record } else { CellRange { bottom: record.bottom, ..list.cells() } };
    book.sheet_mut(index)?.repeat_merges(merged, shared_bottom + 1..=list.bottom)?;
    repeat_links(book, index, list, growth.content)?;
    pin_rule_references(book, copying)
}

/// A link repeats with the cell that it lies on.
fn repeat_links(
    book: &mut WorkbookModel,
    index: usize,
    list: &List,
    content: RepeatedContent,
) -> Result<()> {
    let record = list.record_at(list.top);
    let mut links: Vec<(CellRange, SheetLink)> = Vec::new();
    for (&cells, link) in &book.sheet(index)?.links.0 {
        if record.encloses(cells)
            && list.has_column_of(cells)
            && (content == RepeatedContent::All
                || book.view(index)?.kind_at(CellRange::cell(cells.top, cells.left))?
                    == ContentKind::Formula)
        {
            links.push((cells, link.clone()));
        }
    }
    let all = &mut book.sheet_mut(index)?.links.0;
    for (cells, link) in links {
        for down in (0..=list.bottom - list.top).step_by(list.record_rows as usize) {
            all.insert(cells.offset(down.into(), 0)?, link.clone());
            if all.len() > MAX_LINKS_PER_SHEET as usize {
                let why = "a sheet has at most 65,530 links; use a HYPERLINK formula";
                return Err(Error::new(
                    ErrorKind::Limit,
                    format!("repeat the link on {cells}"),
                    why,
                ));
            }
        }
    }
    Ok(())
}

/// Pins the references in conditional formats and validations on the record, since their formulas
/// are copied down too.
fn pin_rule_references(book: &mut WorkbookModel, copying: &Copying<'_>) -> Result<()> {
    let (list, mut root) = (copying.list, book.sheet(copying.index)?.root.clone());
    let mut outcome = Ok(());
    root.for_each_descendant(&mut |element| {
        let areas = rule::areas(element);
        let is_on_list = |at: &CellRange| {
            list.record_at(list.top).overlaps(*at)
                && areas.iter().any(|area| list.has_column_of(*area))
        };
        let corner = rule::top_left(&areas).filter(is_on_list);
        if let Some(corner) = corner.filter(|_| copying.count > 1 && !element.is("sparkline")) {
            rule::change_formulas(element, |text| {
                let fixed = pin_references(book, copying, corner, Expression::parse(text));
                fixed.map_err(|error| outcome = Err(error)).ok().map(|fixed| fixed.to_string())
            });
        }
    });
    book.sheet_mut(copying.index)?.root = root;
    outcome
}

impl Worksheet {
    fn check_no_table_edge(&self, list: &List) -> Result<()> {
        for table in &self.tables {
            let own = List::of_table(table);
            if [own.header_row, own.total_row]
                .iter()
                .flatten()
                .any(|&row| list.cells().has_row(row))
            {
                let why =
                    format!("its row has the header or the totals of the table {}", table.name);
                return Err(in_the_way(CellRange::cell(list.top, table.range.left), why));
            }
        }
        Ok(())
    }

    /// Takes the list's columns away from the lists beside it, which claimed them before this list was
    /// known. A formula that reads both lists goes with the longer. Returns the last row of those
    /// lists.
    fn take_columns(&mut self, list: &mut List, found: &FoundColumns, bottom: u32) -> Result<u32> {
        let mut shared_bottom = list.bottom;
        for other in self.lists.iter_mut().filter(|other| other.top == list.top) {
            if let Some(&field) =
                other.fields.iter().find(|field| list.fields.contains(field) && !other.is_empty)
            {
                return Err(in_the_way(
                    CellRange::cell(list.top, field),
                    "another list has filled this column".into(),
                ));
            }
            if !other.is_empty && (other.bottom > bottom || list.is_empty) {
                list.columns.retain(|column| {
                    !(found.shared.contains(column) && other.columns.contains(column))
                });
            }
            other.columns.retain(|column| !list.columns.contains(column));
            shared_bottom = shared_bottom.max(other.bottom);
        }
        Ok(shared_bottom)
    }
}
