//! Turns one row, or the rows of one record, into rows for each record. All below moves down.

use super::fill::refuse_sheet_settings;
use super::in_the_way;
use super::landing::{Landing, ModelRows};
use super::repeat::{Content, RepeatedRow, repeat};
use crate::error::Result;
use crate::export::{Export, Placement, Records};
use crate::formula::{Edit, Resize};
use crate::reference::{Axis, CellRange, Shift};
use crate::template::model::{SheetTable, WorkbookModel};

impl WorkbookModel {
    pub(crate) fn insert<T: ?Sized>(
        &mut self,
        index: usize,
        at: CellRange,
        export: Export<'_, T, impl Records<T>>,
    ) -> Result<Placement> {
        let (source, mut description, feed) = export.into_parts()?;
        refuse_sheet_settings(&description)?;
        let mut landing = self.landing(index, at, None, &mut description)?;
        if landing.table.is_none() {
            // The export's titles and headers get rows of their own above the model row.
            self.shift(index, Shift::insert(Axis::Rows, at.top, landing.model.body_top - at.top))?;
            landing.step_over_merges(self.sheet(index)?)?;
            self.check_model_cells(index, &landing)?;
        }
        let (placement, mut written) =
            self.encode(index, landing.model, &landing.map, |writer| {
                feed.place(source, description, writer, at)
            })?;
        self.keep_a_row(index, &landing, &mut written)?;
        let fill = written.take_fill(at.top, landing.model.top, self.edits)?;
        let Some(range) = fill.as_ref().map(|fill| fill.range) else { return Ok(placement) };
        if let Some(table) = &landing.table {
            self.fit_table(index, table, &landing, range)?;
            self.take_over(index, &landing, fill, written)?;
        } else {
            let bottom = range.bottom - u32::from(landing.has_totals);
            let new_rows = self.make_rows(index, landing.model, bottom)?;
            if landing.has_totals {
                self.shift(index, Shift::insert(Axis::Rows, range.bottom, 1))?;
            }
            self.take_over(index, &landing, fill, written)?;
            self.repeat_model(index, landing.model, new_rows, Content::Formulas)?;
            self.sheet_mut(index)?.drop_spare_formulas(landing.model)?;
        }
        Ok(placement.in_columns(&landing.map.columns))
    }

    /// What the model row has in the export's columns is a sample, and goes.
    fn check_model_cells(&self, index: usize, landing: &Landing) -> Result<()> {
        let sheet = self.sheet(index)?;
        for &column in &landing.map.columns {
            let cell = CellRange::cell(landing.model.top, column);
            self.check_structure(index, cell)?;
            if let Some(merge) = sheet.merges.overlapping(cell).find(|merge| merge.height() > 1) {
                return Err(in_the_way(cell, format!("it overlaps the merge {merge}")));
            }
            if let Some(table) = sheet.tables.iter().find(|table| table.range.overlaps(cell)) {
                let why = format!("it overlaps the table {} at {}", table.name, table.range);
                return Err(in_the_way(cell, why));
            }
        }
        Ok(())
    }

    /// Makes the model's list reach down to `bottom`, and returns the rows that are new.
    ///
    /// A list that stands beside it on the same rows has made some of them already.
    pub(super) fn make_rows(
        &mut self,
        index: usize,
        model: ModelRows,
        bottom: u32,
    ) -> Result<Option<CellRange>> {
        let sheet = self.sheet(index)?;
        let list =
            sheet.lists.iter().copied().find(|list| list.top == model.top).unwrap_or(model.cells());
        let tables = sheet.tables.clone();
        if let Some(table) =
            tables.iter().find(|table| has_header_or_totals_on(table, model.cells()))
        {
            let why = format!("its row has the header or the totals of the table {}", table.name);
            return Err(in_the_way(CellRange::cell(model.top, table.range.left), why));
        }
        if bottom <= list.bottom {
            return Ok(None);
        }
        let shift = Shift::insert(Axis::Rows, list.bottom + 1, bottom - list.bottom);
        self.shift(index, shift)?;
        let by = shift.count.into();
        let resize = Resize { list, record_rows: model.height, by, pushes_totals: false };
        self.follow(index, Edit::Resize(resize))?;
        for table in tables.iter().filter(|table| table.data_end() == list.bottom + 1) {
            self.set_last_row(table, bottom)?;
        }
        let sheet = self.sheet_mut(index)?;
        sheet.lists.retain(|other| *other != list);
        sheet.lists.push(CellRange { bottom, ..list });
        Ok(Some(shift.band()))
    }

    /// Gives the new rows the formats, heights, merges and content of the model's.
    pub(super) fn repeat_model(
        &mut self,
        index: usize,
        model: ModelRows,
        new_rows: Option<CellRange>,
        content: Content,
    ) -> Result<()> {
        let Some(new_rows) = new_rows else { return Ok(()) };
        let sheet = self.sheet(index)?;
        let rows = (model.top..)
            .take(model.height as usize)
            .map(|row| RepeatedRow::of(sheet, row, content));
        let rows = rows.collect::<Result<Vec<_>>>()?;
        let merges = sheet.merges.overlapping(model.cells());
        let merges = Vec::from_iter(merges.filter(|&merge| model.cells().encloses(merge)));
        let repeated = repeat(&rows, model, new_rows.top..=new_rows.bottom, self)?;
        self.add_repeats(index, repeated)?;
        let sheet = self.sheet_mut(index)?;
        for merge in merges {
            for top in (new_rows.top..=new_rows.bottom).step_by(model.height as usize) {
                sheet.merges.push(merge.offset((top - model.top).into(), 0)?);
            }
        }
        Ok(())
    }

    /// Inserts or deletes rows, so that a table's data ends with the `filled` rows.
    fn fit_table(
        &mut self,
        index: usize,
        table: &SheetTable,
        landing: &Landing,
        filled: CellRange,
    ) -> Result<()> {
        let end = table.data_end();
        let own_rows = CellRange { bottom: filled.bottom.min(end.saturating_sub(1)), ..filled };
        if own_rows.top <= own_rows.bottom {
            self.check_room(index, landing, own_rows)?;
        }
        if let Some(common_end) = self.sheet(index)?.end_of_longer_neighbour(table)
            && filled.bottom >= end
        {
            // Rows that came within the neighbour would tear it, so the table grows beside it first.
            let needed_end = filled.bottom + 1 + u32::from(table.has_totals);
            self.shift(
                index,
                Shift::insert(Axis::Rows, common_end, needed_end.saturating_sub(common_end)),
            )?;
            self.check_room(index, landing, filled)?;
            self.resize_table(index, table, filled.bottom)?;
        } else if filled.bottom >= end {
            self.shift(index, Shift::insert(Axis::Rows, end, filled.bottom + 1 - end))?;
            self.stretch_table(index, table, filled.bottom, false)?;
        } else if filled.bottom + 1 < end {
            let spare = Shift::delete(Axis::Rows, filled.bottom + 1, end - filled.bottom - 1);
            // What stands beside the table must not go with its rows.
            if self.sheet(index)?.has_content_beside(spare.band(), table.range)? {
                self.resize_table(index, table, filled.bottom)?;
            } else {
                self.stretch_table(index, table, filled.bottom, false)?;
                self.set_last_row(table, end - 1)?;
                self.shift(index, spare)?;
            }
        }
        self.complete_table(index, table, landing, filled.bottom)
    }
}

fn has_header_or_totals_on(table: &SheetTable, rows: CellRange) -> bool {
    (table.has_header && rows.has_row(table.range.top))
        || (table.has_totals && rows.has_row(table.range.bottom))
}
