//! Keeps a table's part true to its cells, when rows or columns come or go.

use super::cannot_shift;
use crate::base::error::{Error, Result};
use crate::base::text::{fold, utf16_len};
use crate::spreadsheet::formula::Edit;
use crate::spreadsheet::reference::{Axis, CellRange, Shift};
use crate::template::model::{SheetTable, WorkbookModel};
use crate::template::package::XmlElement;
use crate::values::cell::Cell;
use crate::writing::backend::xlsx::text::Xstring;

/// The children of `<tableColumn>`.
pub(super) const COLUMN_ORDER: &str = "calculatedColumnFormula totalsRowFormula";

/// Prepares the tables for a shift: refuses what would break one, removes one that is deleted
/// whole, and updates the formulas that name deleted columns.
pub(super) fn cut_tables(book: &mut WorkbookModel, index: usize, shift: Shift) -> Result<()> {
    for table in book.sheet(index)?.tables.clone() {
        let band = shift.band();
        if !shift.inserts && band.encloses(table.range) {
            remove_table(book, index, &table)?;
        } else if shift.cuts(table.range) && shift.axis == Axis::Rows {
            check_rows_stay(&table, shift)?;
        } else if shift.cuts(table.range) {
            if !book.package.related(&table.part, "queryTable")?.is_empty() {
                let why = format!("the columns of the table {} come from a query", table.name);
                return Err(cannot_shift(shift, why));
            }
            if !shift.inserts {
                let going = (band.left..=band.right).filter_map(|column| table.column(column));
                let columns = &Vec::from_iter(going.map(|column| column.name.clone()));
                book.follow(index, Edit::CutTable { table: &table.name, columns })?;
            }
        }
    }
    Ok(())
}

pub(super) fn remove_table(
    book: &mut WorkbookModel,
    index: usize,
    table: &SheetTable,
) -> Result<()> {
    book.follow(index, Edit::CutTable { table: &table.name, columns: &[] })?;
    let id = book.package.unrelate(&book.sheets[index].part, &table.part)?;
    let sheet = book.sheet_mut(index)?;
    sheet.tables.retain(|other| other.part != table.part);
    let mut listed = sheet.root.list("tableParts").to_vec();
    listed.retain(|entry| entry.relationship_id().as_deref() != id.as_deref());
    match sheet.root.child_mut("tableParts") {
        Some(list) if !listed.is_empty() => {
            list.set("count", listed.len());
            list.children = listed;
        }
        _ => sheet.root.remove("tableParts"),
    }
    Ok(())
}

/// `old` is the table before the shift, whose cells have moved already.
pub(super) fn shift_table(
    book: &mut WorkbookModel,
    index: usize,
    old: &SheetTable,
    shift: Shift,
) -> Result<()> {
    let Some(range) = shift.range(old.range).filter(|&range| range != old.range) else {
        return Ok(());
    };
    let loses_totals = shift.axis == Axis::Rows && shift.index(old.range.bottom).is_none();
    let has_totals = old.has_totals && !loses_totals;
    let mut new_headers = Vec::new();
    book.package.edit(&old.part, |root| {
        set_range(root, range, has_totals);
        if let Some(list) = root.child_mut("tableColumns")
            && shift.axis == Axis::Columns
            && shift.cuts(old.range)
        {
            new_headers = shift_columns(list, old, shift);
        }
        Ok(())
    })?;
    for (column, name) in new_headers.into_iter().filter(|_| old.has_header) {
        let text = XmlElement::new("is").with_child(XmlElement::new("t").with_text(&name));
        let cell = XmlElement::new("c").with("t", "inlineStr").with_child(text);
        let edit = book.history.current();
        book.sheet_mut(index)?.cells.insert(CellRange::cell(range.top, column), cell, edit);
    }
    // What refers to the table by name reads other cells now.
    if range.area() != old.range.area() {
        book.mark_edited(index, range)?;
    }
    Ok(())
}

/// If `at` is a table's header, renames that column, also in formulas, and returns true.
pub(super) fn rename_table_column(
    book: &mut WorkbookModel,
    index: usize,
    at: CellRange,
    to: &str,
) -> Result<bool> {
    let has_header = |table: &&SheetTable| {
        table.has_header && table.range.top == at.top && table.range.overlaps(at)
    };
    let Some(table) = book.sheet(index)?.tables.iter().find(has_header).cloned() else {
        return Ok(false);
    };
    let position = (at.left - table.range.left) as usize;
    let Some(from) = table.columns.get(position).map(|column| &column.name) else {
        return Ok(false);
    };
    let is_taken =
        table.columns.iter().any(|other| other.name != *from && fold(&other.name) == fold(to));
    if is_taken || !(1..=255).contains(&utf16_len(to)) {
        let why = format!(
            "the headers of the table {} must differ and have 1 to 255 characters",
            table.name
        );
        return Err(Error::value(format!("{to:?} cannot be a header: {why}")).in_cell(at));
    }
    book.package.edit(&table.part, |root| {
        let name = Xstring(to).to_string().replace("&#10;", "_x000a_");
        root.list_mut("tableColumns")[position].set_escaped("name", name);
        Ok(())
    })?;
    book.follow(index, Edit::RenameColumn { table: &table.name, from, to })?;
    Ok(true)
}

/// A table's part says what each cell of its totals row has, and must agree with it.
pub(super) fn declare_total(
    book: &mut WorkbookModel,
    index: usize,
    at: CellRange,
    value: &Cell<'_>,
) -> Result<()> {
    let sheet = book.sheet(index)?;
    let has_cell = |table: &&SheetTable| {
        table.has_totals && table.range.bottom == at.top && table.range.overlaps(at)
    };
    let Some(table) = sheet.tables.iter().find(has_cell).cloned() else { return Ok(()) };
    let formula = sheet.formula(at)?;
    book.package.edit(&table.part, |root| {
        let columns = root.list_mut("tableColumns");
        let Some(column) = columns.get_mut((at.left - table.range.left) as usize) else {
            return Ok(());
        };
        column.unset("totalsRowLabel");
        column.unset("totalsRowFunction");
        column.remove("totalsRowFormula");
        if let Some(formula) = formula {
            column.set("totalsRowFunction", "custom");
            column.ensure("totalsRowFormula", COLUMN_ORDER).set_text(&formula);
        } else if let Cell::Text(label) = value {
            column.set_escaped("totalsRowLabel", Xstring(label));
        }
        Ok(())
    })
}

/// Gives a table's part this range. Its filter ends above the totals.
pub(super) fn set_range(root: &mut XmlElement, range: CellRange, has_totals: bool) {
    root.set("ref", range);
    if !has_totals {
        root.unset("totalsRowCount");
    }
    if let Some(filter) = root.child_mut("autoFilter") {
        let bottom = range.bottom.saturating_sub(has_totals.into()).max(range.top);
        filter.set("ref", CellRange { bottom, ..range });
    }
}

fn check_rows_stay(table: &SheetTable, shift: Shift) -> Result<()> {
    let stays = |row: u32| shift.index(row).is_some();
    let name = &table.name;
    if table.has_header && !stays(table.range.top) {
        let why = format!("the table {name} would lose its header; delete all of it, or none");
        return Err(cannot_shift(shift, why));
    }
    if !stays(table.first_data_row()) && !stays(table.data_end().saturating_sub(1)) {
        return Err(cannot_shift(shift, format!("the table {name} must keep a row")));
    }
    Ok(())
}

/// Adds or removes `<tableColumn>`s. Returns the sheet's column and the name of each that is new.
fn shift_columns(list: &mut XmlElement, old: &SheetTable, shift: Shift) -> Vec<(u32, String)> {
    let mut new_headers = Vec::new();
    if shift.inserts {
        let is_free =
            |name: &String| old.columns.iter().all(|column| fold(&column.name) != fold(name));
        let names = (1..).map(|number| format!("Column{number}")).filter(is_free);
        new_headers.extend((shift.at..shift.at + shift.count).zip(names));
        let last_id = list.children.iter().filter_map(|column| column.parsed::<u32>("id")).max();
        let ids = u64::from(last_id.unwrap_or(0)) + 1..;
        let new = new_headers.iter().zip(ids);
        let new = new.map(|((_, name), id)| {
            XmlElement::new("tableColumn").with("id", id).with("name", name)
        });
        let at = ((shift.at - old.range.left) as usize).min(list.children.len());
        list.children.splice(at..at, new);
    } else {
        let mut columns = old.range.left..;
        list.children.retain(|_| columns.next().and_then(|column| shift.index(column)).is_some());
    }
    list.set("count", list.children.len());
    new_headers
}
