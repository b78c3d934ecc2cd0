//! Adds an export's records to the list that a sheet has, above its total.

use super::fill::refuse_sheet_settings;
use super::in_the_way;
use super::insert::fit_table;
use super::landing::{Landing, ModelRows, matching_columns, normalized_header};
use super::list::{Copying, ListEnd};
use super::repeat::{RepeatedContent, RepeatedRow, repeat_rows, rows_to_repeat};
use crate::base::error::{Error, ErrorKind, Result};
use crate::records::description::Description;
use crate::spreadsheet::formula::Resize;
use crate::spreadsheet::reference::{Axis, CellRange, MAX_COLUMNS, MAX_ROWS, Shift};
use crate::template::model::{List, OwnCell, SheetTable, WorkbookModel, Worksheet};
use crate::writing::export::{Export, Placement, Records};

/// Where appended rows go.
enum AppendTarget {
    /// Into a table or onto free rows, from this cell on and in the formats of this row.
    Rows {
        at: CellRange,
        model_row: u32,
    },
    List(Box<ListEnd>),
}

pub(crate) fn append<T: ?Sized>(
    book: &mut WorkbookModel,
    index: usize,
    export: Export<'_, T, impl Records<T>>,
) -> Result<Placement> {
    let (source, mut description, feed) = export.into_parts()?;
    refuse_sheet_settings(&description)?;
    let (at, model_row, mut end) = match destination(book, index, &description)? {
        AppendTarget::Rows { at, model_row } => (at, model_row, None),
        AppendTarget::List(mut end) => {
            description.sheet_options.header_rows.clear();
            if end.list.is_empty && end.first_taken == Some(end.list.top) {
                // The records must not take the look of a total that stands right under the header.
                book.shift(index, Shift::insert(Axis::Rows, end.list.top, 1))?;
                end.first_taken = Some(end.list.top + 1);
            }
            let at = CellRange::cell(0, end.list.fields.iter().copied().min().unwrap_or(0))
                .offset(end.first_free.into(), 0)?;
            (at, book.sheet(index)?.model_row(end.list.bottom), Some(end))
        }
    };
    let mut landing = book.landing(index, at, Some(model_row), &mut description)?;
    if let Some(end) = &end {
        landing.map.columns.clone_from(&end.list.fields);
    }
    let (placement, mut encoded) = book.encode(index, landing.model, &landing.map, |writer| {
        feed.place(source, description, writer, at)
    })?;
    let fill = book.finish_rows(index, &landing, &mut encoded)?;
    match (fill.as_ref().map(|fill| fill.range), end.take()) {
        (None, _) => {}
        (Some(range), Some(end)) => extend_list(book, index, *end, &landing, range)?,
        (Some(range), None) => match &landing.table {
            Some(table) if book.check_room(index, &landing, range).is_err() => {
                fit_table(book, index, table, &landing, range)?
            }
            _ => book.make_room_in_place(index, &landing, range)?,
        },
    }
    book.place_export(index, &landing, fill, encoded)?;
    Ok(placement.in_columns(&landing.map.columns))
}

/// The table or the list that has the export's headers, or else whatever ends the sheet. Outside
/// a table, an export that brings a header or a title starts a list of its own.
fn destination(
    book: &mut WorkbookModel,
    index: usize,
    export: &Description,
) -> Result<AppendTarget> {
    let sheet = book.sheet(index)?;
    let has_headers =
        |table: &&SheetTable| matching_columns(table, export).iter().all(Option::is_some);
    if let Some(table) = sheet.lowest_table(has_headers) {
        return sheet.end_of_table(table);
    }
    let headers =
        Vec::from_iter(export.columns.iter().map(|column| normalized_header(&column.header)));
    let joins = !export.headers && export.sheet_options.titles.is_empty();
    let mut list = sheet.lists.iter().rfind(|list| joins && list.field_headers == headers).cloned();
    if joins && list.is_none() {
        list = book.view(index)?.list_under_headers(&headers)?;
    }
    if let Some(list) = list {
        return Ok(AppendTarget::List(
            book.view(index)?.end_of_list(List { field_headers: headers, ..list })?.into(),
        ));
    }
    let Some(last) = sheet.last_used_row(CellRange::WHOLE_SHEET) else {
        return Ok(AppendTarget::Rows { at: CellRange::cell(0, 0), model_row: 0 });
    };
    let ends_sheet = |table: &&SheetTable| {
        let fits = export.columns.len() <= table.columns.len();
        let own_last = sheet.last_used_row(table.rows(table.range.top, MAX_ROWS - 1));
        table.range.has_row(last) || (fits && own_last <= Some(table.range.bottom))
    };
    if let Some(table) = sheet.lowest_table(ends_sheet) {
        return sheet.end_of_table(table);
    }
    let block = sheet.last_block(MAX_ROWS - 1).unwrap_or(CellRange::cell(last, 0));
    if joins {
        let end = end_of_block(book, index, block, headers)?;
        check_no_header_is_elsewhere(book, index, &end.list, export)?;
        return Ok(AppendTarget::List(end.into()));
    }
    // A block of one row is a header, whose look the new rows should not take.
    let is_header =
        block.height() == 1 && !sheet.is_filled(CellRange::cell(block.top, block.left))?;
    let model_row = if is_header { block.bottom + 1 } else { sheet.model_row(block.bottom) };
    let at = CellRange::cell(block.bottom, block.left).offset(1, 0)?;
    book.sheet_mut(index)?.forget_headers();
    Ok(AppendTarget::Rows { at, model_row })
}

/// Refuses to fill a list from the left if it has one of the export's headers over another column.
fn check_no_header_is_elsewhere(
    book: &WorkbookModel,
    index: usize,
    list: &List,
    export: &Description,
) -> Result<()> {
    let Some(row) = list.header_row else { return Ok(()) };
    let sheet = book.sheet(index)?;
    let mut own_headers = Vec::new();
    for at in sheet.used_cells(CellRange { top: row, bottom: row, ..CellRange::WHOLE_SHEET })? {
        if let Some(value) = sheet.cell(at)?.and_then(|cell| book.read_value(&cell)) {
            own_headers.push((at, normalized_header(&value.to_string())));
        }
    }
    for ((column, header), &field) in
        export.columns.iter().zip(&list.field_headers).zip(&list.fields)
    {
        let mut places = own_headers.iter().filter(|(_, own)| own == header).map(|(at, _)| *at);
        if header.is_empty() || places.clone().any(|at| at.left == field) {
            continue;
        }
        if let Some(at) = places.next() {
            let why = format!(
                "the list has the header {:?} at {at}, and lacks another of the export's \
                headers; give the export the list's headers",
                column.header
            );
            let what = format!("append under {}", CellRange::cell(row, field));
            return Err(Error::new(ErrorKind::Layout, what, why));
        }
    }
    Ok(())
}

/// Treats a block of rows as a list whose fields are its first columns. If the block is the total
/// of the block above, that one is the list.
fn end_of_block(
    book: &WorkbookModel,
    index: usize,
    block: CellRange,
    headers: Vec<String>,
) -> Result<ListEnd> {
    let sheet = book.sheet(index)?;
    let end_of = |block: CellRange| {
        let fields = Vec::from_iter((block.left..MAX_COLUMNS).take(headers.len()));
        let first = Vec::from_iter(
            sheet
                .cells
                .within(CellRange { bottom: block.top, ..block })
                .filter(|(_, cell)| cell.has_content()),
        );
        let is_filled_header = block.height() > 1
            && sheet
                .cell(CellRange::cell(block.top, block.left))?
                .is_some_and(|cell| cell.is_text());
        let has_header = if first.is_empty() {
            is_filled_header
        } else {
            block.height() == 1 || first.iter().all(|(_, cell)| cell.xml.is_text())
        };
        let list = List {
            header_row: has_header.then_some(block.top),
            is_empty: has_header,
            field_headers: headers.clone(),
            ..List::new(block.top + u32::from(has_header), 1, fields)
        };
        book.view(index)?.end_of_list(list)
    };
    let above = block.top.checked_sub(1).and_then(|bottom| sheet.last_block(bottom));
    let above = above.and_then(|above| end_of(above).ok());
    match above.filter(|end| end.list.total_row == Some(block.top)) {
        Some(end) => Ok(end),
        None => end_of(block),
    }
}

/// Makes room for the `filled` rows, stretches the list over them, and gives them its formulas.
fn extend_list(
    book: &mut WorkbookModel,
    index: usize,
    end: ListEnd,
    landing: &Landing,
    filled: CellRange,
) -> Result<()> {
    let ListEnd { mut list, first_taken, .. } = end;
    let bottom = filled.bottom - u32::from(landing.has_totals);
    let record = list.record_at(list.top);
    book.sheet_mut(index)?.reveal(record);
    let (source, twin_row) = book.sheet(index)?.rows_to_copy(&list, filled.top, first_taken)?;
    let in_line = book.view(index)?.learn_columns(&mut list, source, twin_row)?;
    let inserted_rows = first_taken.map_or(0, |taken| (filled.bottom + 1).saturating_sub(taken));
    book.shift(index, Shift::insert(Axis::Rows, first_taken.unwrap_or(0), inserted_rows))?;
    book.sheet(index)?.check_fields(&list, filled)?;
    if bottom < filled.top {
        return Ok(());
    }
    if let Some(header) = list.header_row.filter(|_| list.is_empty) {
        stretch_past_header(book, index, &list, header)?;
    }
    let mut resize = Resize { inserted_rows, ..book.view(index)?.resize_to(&list, bottom)? };
    resize
        .record
        .balances
        .extend(book.view(index)?.balances(&list, source)?.iter().map(|at| at.left));
    book.stretch(index, &resize)?;
    let is_prepared = source > list.bottom;
    list.bottom = bottom;
    list.is_empty = false;

    let mut rows = [RepeatedRow::default()];
    for &column in list.columns.iter().filter(|column| !list.fields.contains(column)) {
        let (top, twin_row) = if is_prepared {
            (source, twin_row)
        } else {
            book.view(index)?.usual_formula_rows(&list, column, source)?
        };
        let count = (bottom + 1).saturating_sub(top);
        let copying =
            Copying { index, list: &list, top, count, in_line: in_line.clone(), twin_row };
        for row in rows_to_repeat(book, &copying, RepeatedContent::Formulas, &|own| own == column)?
        {
            rows[0].cells.extend(row.cells.into_iter().filter(|cell| cell.column == column));
        }
    }
    for column in Vec::from_iter(rows.iter().flat_map(|row| row.formula_columns())) {
        clear_for_formulas(
            book,
            index,
            CellRange { bottom, left: column, right: column, ..filled },
        )?;
    }
    let new_rows = filled.top..=bottom;
    repeat_rows(
        book,
        index,
        &rows,
        ModelRows::one(landing.model.top, filled.top),
        new_rows.clone(),
    )?;
    book.sheet_mut(index)?
        .repeat_merges(CellRange { top: source, bottom: source, ..list.cells() }, new_rows)?;
    let sheet = book.sheet_mut(index)?;
    sheet.lists.retain(|other| {
        !other.cells().overlaps(list.cells())
            || other.fields.iter().all(|field| !list.fields.contains(field))
    });
    sheet.lists.push(list);
    sheet.hide_empty_lists(record)
}

/// Empties `cells` for the copies of a formula. A formula that the template prepared there stays,
/// and a value is an error.
fn clear_for_formulas(book: &mut WorkbookModel, index: usize, cells: CellRange) -> Result<()> {
    let own = book.sheet(index)?.cells.within(cells).filter(|(_, cell)| !cell.xml.has_formula);
    for at in Vec::from_iter(own.map(|(at, _)| at)) {
        book.check_free(index, at, None, &|_| None)?;
        book.sheet_mut(index)?.remove(at)?;
    }
    book.sheet_mut(index)?.remove_repeats(cells)
}

/// Stretches a filter or a sum that ends on the header of an empty list, so that it takes in the
/// first record.
fn stretch_past_header(
    book: &mut WorkbookModel,
    index: usize,
    list: &List,
    header: u32,
) -> Result<()> {
    let filter = book.sheet(index)?.filter();
    if filter.is_some_and(|filter| filter.bottom == header) || list.total_row == Some(list.top) {
        let on_header = List { top: header, bottom: header, ..list.clone() };
        book.stretch(index, &book.view(index)?.resize_to(&on_header, list.top)?)?;
    }
    Ok(())
}

impl Worksheet {
    /// The row whose formulas new records get, and a twin row that has them too. A row that the
    /// template prepared with formulas is preferred to the last record.
    fn rows_to_copy(
        &self,
        list: &List,
        first_free: u32,
        first_taken: Option<u32>,
    ) -> Result<(u32, Option<u32>)> {
        let cells = &self.cells;
        let is_prepared = |row: u32| {
            let mut own =
                cells.within(CellRange { top: row, bottom: row, ..CellRange::WHOLE_SHEET });
            let near = list.cells().left.saturating_sub(1)..=list.cells().right + 1;
            first_taken.is_none_or(|taken| row < taken)
                && own.any(|(at, cell)| cell.xml.has_formula && near.contains(&at.left))
        };
        Ok(if is_prepared(first_free) {
            (first_free, is_prepared(first_free + 1).then_some(first_free + 1))
        } else {
            (list.bottom, list.bottom.checked_sub(1).filter(|&row| row >= list.top))
        })
    }

    /// Refuses new rows whose fields overlap a merge, an array formula or an earlier fill.
    fn check_fields(&self, list: &List, filled: CellRange) -> Result<()> {
        for &column in &list.fields {
            let cells = CellRange { left: column, right: column, ..filled };
            let hides = |merge: &CellRange| merge.left != column || merge.height() > 1;
            if let Some(merge) = self.merges.overlapping(cells).find(hides) {
                return Err(in_the_way(filled, format!("it overlaps the merge {merge}")));
            }
            self.check_arrays_and_fills(cells)?;
        }
        Ok(())
    }

    /// Of tables that end on the same row, the first is taken.
    fn lowest_table(&self, is_wanted: impl Fn(&&SheetTable) -> bool) -> Option<&SheetTable> {
        self.tables.iter().rev().filter(is_wanted).max_by_key(|table| table.range.bottom)
    }

    /// The empty rows at the end of a table are used before it grows.
    fn end_of_table(&self, table: &SheetTable) -> Result<AppendTarget> {
        let top = table.first_data_row();
        let mut row = top;
        if top < table.data_end() {
            let data = table.rows(top, table.data_end() - 1);
            let is_value = |(_, cell): &(_, &OwnCell)| cell.has_content() && !cell.xml.has_formula;
            let own = self.cells.within(data).rfind(is_value).map(|(at, _)| at.top);
            let fills = self.fills.iter().filter(|fill| fill.range.overlaps(data));
            let last = fills.map(|fill| fill.range.bottom.min(data.bottom)).chain(own).max();
            // Rows that have only formulas wait for records, unless the table has nothing else.
            let only_formulas = self
                .last_used_row(data)
                .filter(|_| data.height() > 1 && self.has_only_formulas(table));
            row = last.or(only_formulas).map_or(top, |last| last + 1);
        }
        let at = CellRange::cell(0, table.range.left).offset(row.into(), 0)?;
        Ok(AppendTarget::Rows { at, model_row: top })
    }

    fn has_only_formulas(&self, table: &SheetTable) -> bool {
        let first = self.cells.within(table.rows(table.first_data_row(), table.first_data_row()));
        first.filter(|(_, cell)| cell.xml.has_formula).count() == table.columns.len()
    }

    fn filter(&self) -> Option<CellRange> {
        self.root.child("autoFilter")?.parsed("ref")
    }

    /// The row that gave its formats to the record on `row`. It lacks the formats that the export
    /// added.
    fn model_row(&self, row: u32) -> u32 {
        self.fills.iter().rfind(|fill| fill.range.has_row(row)).map_or(row, |fill| fill.model_row)
    }

    fn last_used_row(&self, range: CellRange) -> Option<u32> {
        let own = self.cells.within(range).rfind(|(_, cell)| cell.has_content());
        let fills = self.fills.iter().filter(|fill| fill.range.overlaps(range));
        let filled = fills.map(|fill| fill.range.bottom.min(range.bottom));
        filled.chain(own.map(|(at, _)| at.top)).max()
    }

    /// The last export's rows that end at `bottom` or above, or else the last rows with content there
    /// up to an empty one. Notes beside a filtered list do not count.
    fn last_block(&self, bottom: u32) -> Option<CellRange> {
        let all = self.filter().unwrap_or(CellRange::WHOLE_SHEET);
        let within = CellRange { bottom, ..all };
        let last = self.last_used_row(Some(within).filter(|_| all.top <= bottom)?)?;
        if let Some(fill) = self.fills.iter().rfind(|fill| fill.range.bottom == last) {
            return Some(fill.range);
        }
        let mut used = self
            .cells
            .within(within)
            .rev()
            .filter(|(_, cell)| cell.has_content())
            .map(|(at, _)| at);
        let mut block = used.next()?;
        for at in used {
            if at.top + 1 < block.top {
                break;
            }
            block = block.union(at);
        }
        Some(block)
    }

    /// After other rows are written, `append` looks for its list anew.
    pub(super) fn forget_headers(&mut self) {
        self.lists.iter_mut().for_each(|list| list.field_headers.clear());
    }
}
