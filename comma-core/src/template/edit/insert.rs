//! Turns one row into a row for each record. All below moves down.

use super::fill::refuse_sheet_settings;
use super::in_the_way;
use super::landing::{Landing, normalized_header};
use super::list::{Growth, grow_list};
use super::repeat::RepeatedContent;
use super::resize::{complete_table, resize_table, set_last_row, stretch_table};
use crate::base::error::Result;
use crate::spreadsheet::reference::{Axis, CellRange, Shift};
use crate::template::model::{List, SheetTable, WorkbookModel, Worksheet};
use crate::writing::export::{Export, Placement, Records};

/// Inserts or deletes rows, so that a table's data ends with the `filled` rows.
pub(super) fn fit_table(
    book: &mut WorkbookModel,
    index: usize,
    table: &SheetTable,
    landing: &Landing,
    filled: CellRange,
) -> Result<()> {
    let end = table.data_end();
    let own_rows = CellRange { bottom: filled.bottom.min(end.saturating_sub(1)), ..filled };
    if own_rows.top <= own_rows.bottom {
        book.check_room(index, landing, own_rows)?;
    }
    if let Some(common_end) = book.sheet(index)?.end_of_longer_neighbour(table)
        && filled.bottom >= end
    {
        // Rows that came within the neighbour would tear it, so the table grows beside it first.
        let needed_end = filled.bottom + 1 + u32::from(table.has_totals);
        book.shift(
            index,
            Shift::insert(Axis::Rows, common_end, needed_end.saturating_sub(common_end)),
        )?;
        book.check_room(index, landing, filled)?;
        resize_table(book, index, table, filled.bottom)?;
    } else if filled.bottom >= end {
        book.shift(index, Shift::insert(Axis::Rows, end, filled.bottom + 1 - end))?;
        stretch_table(book, index, table, filled.bottom, false)?;
    } else if filled.bottom + 1 < end {
        let spare = Shift::delete(Axis::Rows, filled.bottom + 1, end - filled.bottom - 1);
        // What stands beside the table must not go with its rows.
        if book.sheet(index)?.has_content_beside(spare.band(), table.range)? {
            resize_table(book, index, table, filled.bottom)?;
        } else {
            stretch_table(book, index, table, filled.bottom, false)?;
            set_last_row(book, table, end - 1)?;
            book.shift(index, spare)?;
        }
    }
    complete_table(book, index, table, landing, filled.bottom)
}

pub(crate) fn insert<T: ?Sized>(
    book: &mut WorkbookModel,
    index: usize,
    at: CellRange,
    export: Export<'_, T, impl Records<T>>,
) -> Result<Placement> {
    let (source, mut description, feed) = export.into_parts()?;
    refuse_sheet_settings(&description)?;
    let field_headers =
        description.columns.iter().map(|column| normalized_header(&column.header)).collect();
    let mut landing = book.landing(index, at, None, &mut description)?;
    if landing.table.is_none() {
        // The export's titles and headers get rows of their own above the model row.
        book.shift(index, Shift::insert(Axis::Rows, at.top, landing.model.body_top - at.top))?;
        landing.step_over_merges(book.sheet(index)?)?;
        book.sheet(index)?.check_model_cells(&landing)?;
    }
    let (placement, mut encoded) = book.encode(index, landing.model, &landing.map, |writer| {
        feed.place(source, description, writer, at)
    })?;
    book.sheet(index)?.add_blank_row_if_empty(&landing, &mut encoded)?;
    let fill = encoded.rows.finish(at.top, landing.model.top, book.history.current())?;
    let Some(range) = fill.as_ref().map(|fill| fill.range) else { return Ok(placement) };
    if let Some(table) = &landing.table {
        fit_table(book, index, table, &landing, range)?;
        book.place_export(index, &landing, fill, encoded)?;
    } else {
        let bottom = range.bottom - u32::from(landing.has_totals);
        let (top, fields) = (landing.model.top, &landing.map.columns);
        let is_empty = placement.summary().records() == 0;
        let list = List { is_empty, field_headers, ..List::new(top, 1, fields.clone()) };
        let filled = fields.iter().map(|&column| (CellRange::cell(top, column), false)).collect();
        grow_list(
            book,
            index,
            list,
            &Growth { bottom, content: RepeatedContent::Formulas, prefix: None, filled },
        )?;
        if landing.has_totals {
            book.shift(index, Shift::insert(Axis::Rows, range.bottom, 1))?;
        }
        book.place_export(index, &landing, fill, encoded)?;
    }
    Ok(placement.in_columns(&landing.map.columns))
}

impl Worksheet {
    /// Refuses a model row whose cells cannot repeat. Values in the export's columns are allowed: they
    /// are samples, and get replaced.
    fn check_model_cells(&self, landing: &Landing) -> Result<()> {
        for &column in &landing.map.columns {
            let cell = CellRange::cell(landing.model.top, column);
            self.check_structure(cell)?;
            if let Some(merge) = self.merges.overlapping(cell).find(|merge| merge.height() > 1) {
                return Err(in_the_way(cell, format!("it overlaps the merge {merge}")));
            }
            if let Some(table) = self.tables.iter().find(|table| table.range.overlaps(cell)) {
                let why = format!("it overlaps the table {} at {}", table.name, table.range);
                return Err(in_the_way(cell, why));
            }
        }
        Ok(())
    }

    /// The row below the records of the longest table or list that goes on beside a table's end.
    fn end_of_longer_neighbour(&self, table: &SheetTable) -> Option<u32> {
        let tables = self.tables.iter().map(|other| (other.range.top, other.data_end()));
        let lists = self.lists.iter().map(|list| (list.top, list.bottom + 1));
        let goes_on = |&(top, end): &(u32, u32)| top < table.data_end() && table.data_end() < end;
        tables.chain(lists).filter(goes_on).map(|(_, end)| end).max()
    }
}
