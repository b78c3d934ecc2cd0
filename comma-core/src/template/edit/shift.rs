//! Inserts and deletes rows, columns and cells.

use std::collections::BTreeMap;

use super::cannot_shift;
use super::landing::ModelRows;
use super::repeat::{RepeatedContent, RepeatedRow, repeat_rows};
use super::tables::{cut_tables, shift_table};
use crate::base::error::Result;
use crate::spreadsheet::formula::Edit;
use crate::spreadsheet::reference::{Axis, CellRange, Shift};
use crate::template::model::{CellXml, OwnCell, SheetFill, WorkbookModel, Worksheet, rule};
use crate::template::package::XmlElement;

impl WorkbookModel {
    /// Moves the cells, and makes all that refers to them follow. What is new is quite empty.
    pub(super) fn shift(&mut self, index: usize, shift: Shift) -> Result<()> {
        if shift.count == 0 {
            return Ok(());
        }
        self.sheet(index)?.check_shift(shift)?;
        cut_tables(self, index, shift)?;
        if !shift.is_whole() {
            rule::split_all(&mut self.sheet_mut(index)?.root, shift.lane, shift.moving());
        }
        let tables = self.sheet(index)?.tables.clone();
        self.follow(index, Edit::Shift(shift))?;
        self.sheet_mut(index)?.shift(shift)?;
        // A range that lost cells touches the row or column on one side of the deletion, so marking
        // those two outdates its formula.
        let seam = shift.axis.with_span(shift.band(), (shift.at.saturating_sub(1), shift.at));
        self.mark_edited(index, if shift.inserts { shift.band() } else { seam })?;
        for table in tables {
            shift_table(self, index, &table, shift)?;
        }
        self.sheets.read_tables_again(&self.package)
    }
}

/// Inserts or deletes as a user asks. What is new takes the formats of what precedes it.
pub(crate) fn insert_or_delete(book: &mut WorkbookModel, index: usize, shift: Shift) -> Result<()> {
    if shift.count == 0 {
        return Ok(());
    }
    book.shift(index, Shift { takes_formats: shift.inserts, ..shift })?;
    match (shift.inserts, shift.axis) {
        (true, Axis::Rows) => format_new_rows(book, index, shift),
        (true, Axis::Columns) => {
            book.sheet_mut(index)?.format_new_columns(shift);
            Ok(())
        }
        (false, _) => Ok(()),
    }
}

/// New rows of a table also get its columns' formulas.
fn format_new_rows(book: &mut WorkbookModel, index: usize, shift: Shift) -> Result<()> {
    let Some(above) = shift.at.checked_sub(1) else { return Ok(()) };
    let band = shift.band();
    let sheet = book.sheet(index)?;
    let mut row = RepeatedRow::of(sheet, above, RepeatedContent::None, &|_| false)?;
    for table in sheet.tables.iter().filter(|table| table.range.overlaps(band)) {
        let model_row = if above < table.first_data_row() { band.bottom + 1 } else { above };
        row.cells.retain(|cell| table.column(cell.column).is_none());
        row.cells.extend(sheet.declared_table_row(table, model_row));
    }
    if !shift.is_whole() {
        row.keep_columns(|column| band.contains(band.top, column));
    }
    let model = ModelRows::one(above, band.top);
    repeat_rows(book, index, &[row], model, band.top..=band.bottom)
}

impl Worksheet {
    fn check_shift(&self, shift: Shift) -> Result<()> {
        if shift.count > shift.axis.size() - shift.at {
            return Err(cannot_shift(shift, "that is off the grid, which is A1:XFD1048576"));
        }
        if let Some(array) = self.cells.arrays.iter().find(|array| shift.cuts(**array)) {
            return Err(cannot_shift(shift, format!("that cuts the array formula at {array}")));
        }
        if let Some(merge) =
            self.merges.overlapping(shift.moving()).find(|merge| shift.tears(*merge))
        {
            return Err(cannot_shift(
                shift,
                format!("that moves only a part of the merge {merge}"),
            ));
        }
        if let Some(table) = self.tables.iter().find(|table| shift.tears(table.range)) {
            return Err(cannot_shift(
                shift,
                format!("that moves only a part of the table {}", table.name),
            ));
        }
        if !shift.inserts {
            return Ok(());
        }
        let size = shift.axis.size();
        let pushed_off = shift.axis.with_span(shift.lane, (size - shift.count, size - 1));
        let own = self.cells.within(pushed_off).find(|(_, cell)| cell.has_content());
        let others = self.fills.iter().chain(&self.repeats).map(|fill| fill.range);
        let mut others = others.chain(self.tables.iter().map(|table| table.range));
        match own.map(|(at, _)| at).or_else(|| others.find(|range| range.overlaps(pushed_off))) {
            Some(lost) => Err(cannot_shift(shift, format!("that pushes {lost} off the sheet"))),
            None => Ok(()),
        }
    }

    fn shift(&mut self, shift: Shift) -> Result<()> {
        self.lost_formulas = true;
        self.cells.unshare_all_formulas();
        self.shift_own_cells(shift);
        self.fills = shifted_fills(&self.fills, shift)?;
        self.repeats = shifted_fills(&self.repeats, shift)?;
        self.lists = self.lists.drain(..).filter_map(|list| list.shifted(shift)).collect();
        if shift.is_whole() {
            if shift.axis == Axis::Columns {
                self.shift_columns(shift);
            }
            for view in self.root.list_mut("sheetViews") {
                shift_frozen_pane(view, shift);
            }
        }
        self.edited.move_all(|range| shift.range(range));
        Ok(())
    }

    fn shift_own_cells(&mut self, shift: Shift) {
        let cells = &mut self.cells;
        if shift.axis == Axis::Rows && shift.is_whole() {
            shift_keys(&mut cells.rows, shift);
        } else {
            for (at, cell) in cells.remove(shift.moving()) {
                if let Some(to) = shift.range(at) {
                    cells.rows.entry(to.top).or_default().cells.insert(to.left, cell);
                }
            }
        }
        cells.arrays = cells.arrays.iter().filter_map(|&array| shift.range(array)).collect();
        for array in cells.arrays.clone() {
            if let Some(stored) = cells.get_mut(CellRange::cell(array.top, array.left)) {
                stored.xml = stored.xml.with_array_at(array);
            }
        }
    }

    fn format_new_columns(&mut self, shift: Shift) {
        let Some(left) = shift.at.checked_sub(1) else { return };
        let band = shift.band();
        let needs_entry = shift.is_whole() && self.column(shift.at).is_none();
        if let Some(model) = self.column(left).filter(|_| needs_entry) {
            let mut entry = model.clone().with("min", band.left + 1).with("max", band.right + 1);
            entry.unset("hidden");
            self.add_columns(entry);
        }
        for (_, row) in self.cells.rows.range_mut(band.top..=band.bottom) {
            let format = row.cells.get(&left).map_or(0, |cell| cell.xml.format);
            for column in (band.left..=band.right).filter(|_| format != 0) {
                // A table's new header is there already.
                let cell = row.cells.entry(column).or_insert_with(|| OwnCell::blank(format));
                cell.xml.format = format;
            }
        }
    }
}

fn shift_keys<V>(map: &mut BTreeMap<u32, V>, shift: Shift) {
    let moving = map.split_off(&shift.at);
    map.extend(moving.into_iter().filter_map(|(index, value)| Some((shift.index(index)?, value))));
}

fn shifted_fills(fills: &[SheetFill], shift: Shift) -> Result<Vec<SheetFill>> {
    let mut shifted = Vec::new();
    for fill in fills {
        let in_lane = |at| Some(at).filter(|&at| shift.lane.overlaps(at));
        if !shift.moving().overlaps(fill.range) {
            shifted.push(fill.clone());
        } else if shift.axis == Axis::Columns {
            shifted.extend(with_cells_moved(fill, |at| shift.range(at))?);
        } else if !shift.tears(fill.range) {
            shift_rows_of(fill, shift, &mut shifted)?;
        } else {
            shifted.extend(with_cells_moved(fill, |at| in_lane(at).is_none().then_some(at))?);
            if let Some(moving) = with_cells_moved(fill, in_lane)? {
                shift_rows_of(&moving, shift, &mut shifted)?;
            }
        }
    }
    Ok(shifted)
}

/// Adds the part of a fill above a shift of rows, and the part that moves.
fn shift_rows_of(fill: &SheetFill, shift: Shift, shifted: &mut Vec<SheetFill>) -> Result<()> {
    let (first, last) = shift.axis.span(fill.range);
    let model_row = shift.index(fill.model_row).unwrap_or(shift.at);
    if first < shift.at {
        shifted.push(SheetFill { model_row, ..fill.part(first, last.min(shift.at - 1), first) });
    }
    let moving = first.max(if shift.inserts { shift.at } else { shift.at + shift.count });
    if let Some(to) = shift.index(moving).filter(|_| moving <= last) {
        let part = SheetFill { model_row, ..fill.part(moving, last, to) };
        shifted.extend(if fill.has_arrays { with_cells_moved(&part, Some)? } else { Some(part) });
    }
    Ok(())
}

/// The fill with each cell in the column that `place` gives, or dropped if it gives none. Array
/// formulas get their new ranges.
fn with_cells_moved(
    fill: &SheetFill,
    place: impl Fn(CellRange) -> Option<CellRange>,
) -> Result<Option<SheetFill>> {
    fill.rewritten(
        |at, cell: CellXml<'_>| Ok(place(at).map(|to| (to.left, cell.with_array_at(to)))),
    )
}

/// Moves the edge of a frozen pane, so that the same cells stay frozen.
fn shift_frozen_pane(view: &mut XmlElement, shift: Shift) {
    let Some(pane) = view.child_mut("pane") else { return };
    let name = if shift.axis == Axis::Rows { "ySplit" } else { "xSplit" };
    let is_frozen = pane.get("state").is_some_and(|state| state.starts_with("frozen"));
    let frozen = pane.parsed::<u32>(name).filter(|&count| is_frozen && shift.at < count);
    let Some(count) = frozen else { return };
    let block = shift.axis.with_span(CellRange::cell(0, 0), (0, count.min(shift.axis.size()) - 1));
    let count = shift.range(block).map_or(0, |block| shift.axis.span(block).1 + 1);
    pane.set(name, count);
    let [rows, columns] = ["ySplit", "xSplit"].map(|name| pane.parsed::<u32>(name).unwrap_or(0));
    if let Ok(corner) = CellRange::new(rows..=rows, columns..=columns) {
        pane.set("topLeftCell", corner);
    }
    if count == 0 {
        pane.set("activePane", if rows > 0 { "bottomLeft" } else { "topRight" });
        view.remove("selection");
    }
    if rows == 0 && columns == 0 {
        view.remove("pane");
    }
}
