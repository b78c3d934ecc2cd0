//! Fills placeholders.
//!
//! `text` finds them, and `filler` spells a value for each kind of place. This file fills one record's
//! into cells, and has `formulas`, `links` and `parts` fill the other places. `rows` fills a list's.
//! Saving takes the same walk with a filler that has no values, and so finds what is left.

mod filler;
mod formulas;
mod links;
mod parts;
mod rows;
mod text;

use std::borrow::Cow;
use std::collections::HashMap;

use super::set::set;
use super::tables::rename_table_column;
use crate::base::error::{Error, Result};
use crate::base::text::utf16_len;
use crate::records::description::Column;
use crate::spreadsheet::reference::CellRange;
use crate::template::model::{CellLayer, CellXml, WorkbookModel};
use crate::values::cell::Cell;
use filler::Filler;
use formulas::bind_all_formulas;
use links::{bind_links, decode_url_placeholders};
use parts::{bind_parts, bind_sheet_name, bind_sheet_settings, bind_workbook, parts_with_text};
pub(crate) use rows::bind_rows;
use text::placeholder_cells;
pub(super) use text::{PlaceholderText, escape_braces};

/// The values of one record, by their keys.
pub(super) struct RecordValues<'v>(pub(super) HashMap<String, (&'v Column, &'v Cell<'v>)>);

impl<'v> RecordValues<'v> {
    /// Each key is `prefix` and that of a column.
    pub(super) fn new(prefix: &str, columns: &'v [Column], cells: &'v [Cell<'v>]) -> Self {
        let keyed =
            |(column, cell): (&'v Column, _)| (format!("{prefix}{}", column.key), (column, cell));
        Self(columns.iter().zip(cells).map(keyed).collect())
    }

    /// A value as a part of a text, spelt in its column's notation.
    pub(super) fn text(&self, key: &str) -> Option<Cow<'v, str>> {
        let (column, cell) = self.0.get(key)?;
        let mut text = String::new();
        match cell {
            Cell::Link(link) => text.push_str(link.shown()),
            Cell::Formula(formula) => {
                column.notation.push(&mut text, formula.result.as_deref().unwrap_or(cell), b' ');
            }
            _ => column.notation.push(&mut text, cell, b' '),
        }
        Some(text.into())
    }

    fn are_in(&self, text: &PlaceholderText) -> bool {
        text.keys().iter().any(|key| self.0.contains_key(key))
    }
}

pub(crate) fn bind(book: &mut WorkbookModel, columns: &[Column], cells: &[Cell<'_>]) -> Result<()> {
    let mut values = RecordValues::new("", columns, cells);
    // The items of a list are for `bind_rows`.
    values.0.retain(|_, (column, _)| !column.is_expanded());
    for (column, cell) in values.0.values() {
        column.notation.check().map_err(|error| column.blame(error))?;
        if let Cell::Garbled(_) = cell {
            return Err(column.blame(Error::value("it has no exact form as Unicode text")));
        }
    }
    begin_binding(book, values.0.keys().cloned())?;
    for index in book.sheets.with_cells() {
        let outcome = bind_cells(book, index, &values);
        outcome.map_err(|error| error.in_sheet(&book.sheets[index].name))?;
    }
    bind_other_places(book, Filler::Values(&|key| values.text(key).map(String::from)))
}

/// From the first binding on, a placeholder that is left fails the saving.
fn begin_binding(book: &mut WorkbookModel, keys: impl Iterator<Item = String>) -> Result<()> {
    if book.bindings.keys().is_none() {
        for sheet in Vec::from_iter(
            book.sheets.iter().map(|entry| entry.part.clone()).filter(|part| !part.is_empty()),
        ) {
            decode_url_placeholders(&mut book.package, &sheet)?;
            for (part, _) in parts_with_text(&book.package, &sheet)? {
                decode_url_placeholders(&mut book.package, &part)?;
            }
        }
    }
    book.bindings.add_keys(keys);
    Ok(())
}

fn bind_cells(book: &mut WorkbookModel, index: usize, values: &RecordValues<'_>) -> Result<()> {
    bind_fills(book, index, values)?;
    let own = book.sheet(index)?.cells.within(CellRange::WHOLE_SHEET);
    let hidden = own.filter(|(_, cell)| cell.layer == CellLayer::Hidden);
    let hidden = Vec::from_iter(
        hidden.filter_map(|(at, cell)| Some((at, PlaceholderText::of(&cell.xml, &book.strings)?))),
    );
    for (at, text) in placeholder_cells(book, index)? {
        bind_cell(book, index, at, text, values)?;
    }
    for (at, text) in hidden {
        bind_cell(book, index, at, text, values)?;
        book.sheet_mut(index)?.hide(at);
    }
    Ok(())
}

fn bind_cell(
    book: &mut WorkbookModel,
    index: usize,
    at: CellRange,
    mut text: PlaceholderText,
    values: &RecordValues<'_>,
) -> Result<()> {
    if !values.are_in(&text) {
        return Ok(());
    }
    let link = book.sheet(index)?.links.0.get(&at).cloned();
    let only = text.only_key().and_then(|key| values.0.get(&key));
    text.replace(|key| values.text(key));
    if rename_table_column(book, index, at, &text.plain())? {
        let edit = book.history.current();
        let header = CellXml::inline_text(book.sheet(index)?.own_format(at), text.into_inline());
        book.sheet_mut(index)?.cells.insert(at, header.element(), edit);
        book.mark_edited(index, at)?;
    } else if let Some((column, cell)) = only {
        set(book, index, at, cell, &column.format, None).map_err(|error| column.blame(error))?;
    } else {
        let plain = Cell::from(text.plain());
        set(book, index, at, &plain, &Default::default(), Some(text.into_inline()))?;
    }
    // The template's link is meant for the value, unless that brings its own.
    if let Some(link) = link {
        book.sheet_mut(index)?.links.0.entry(at).or_insert(link);
    }
    Ok(())
}

fn bind_other_places(book: &mut WorkbookModel, filler: Filler<'_>) -> Result<()> {
    for index in 0..book.sheets.count() {
        let name = book.sheets[index].name.clone();
        bind_around_cells(book, index, filler).map_err(|error| error.in_sheet(&name))?;
    }
    bind_workbook(book, filler)
}

fn bind_around_cells(book: &mut WorkbookModel, index: usize, filler: Filler<'_>) -> Result<()> {
    let part = book.sheets[index].part.clone();
    if book.sheets[index].has_cells {
        bind_all_formulas(book, index, filler)?;
        bind_links(book, index, CellRange::WHOLE_SHEET, |_, link, url| filler.link(link, url))?;
    }
    if !part.is_empty() {
        bind_sheet_settings(book, index, filler)?;
        bind_parts(&mut book.package, &part, filler)?;
    }
    bind_sheet_name(book, index, filler)
}

/// Fills the placeholders left in rows that `bind_rows` wrote, such as `{{currency}}` in
/// `{{lines.price}} {{currency}}`.
fn bind_fills(book: &mut WorkbookModel, index: usize, values: &RecordValues<'_>) -> Result<()> {
    let mut fills = book.sheet(index)?.fills.clone();
    let mut changed = Vec::new();
    for fill in fills.iter_mut().filter(|fill| fill.has_braces) {
        let bound = fill.rewritten(|at, cell| {
            let Some(mut text) = PlaceholderText::of(&cell, &book.strings) else {
                return Ok(Some((at.left, cell.into_owned())));
            };
            text.replace(|key| values.text(key));
            if utf16_len(&text.plain()) > 32_767 {
                return Err(Error::value("the text has over 32767 characters").in_cell(at));
            }
            Ok(Some((at.left, CellXml::inline_text(cell.format, text.into_inline()))))
        })?;
        if let Some(bound) = bound {
            changed.push(bound.range);
            *fill = bound;
        }
    }
    for &range in &changed {
        book.mark_edited(index, range)?;
    }
    if !changed.is_empty() {
        book.sheet_mut(index)?.fills = fills;
    }
    Ok(())
}

/// Fails if something has been bound and a placeholder is still unfilled.
pub(crate) fn check_all_bound(book: &WorkbookModel) -> Result<()> {
    let Some(keys) = book.bindings.keys() else { return Ok(()) };
    let filler = Filler::NothingLeft(keys);
    for index in book.sheets.with_cells() {
        for (at, text) in placeholder_cells(book, index)? {
            let outcome = filler.fills(&text.keys(), "");
            outcome.map_err(|error| error.in_sheet(&book.sheets[index].name).in_cell(at))?;
        }
    }
    bind_other_places(&mut book.clone(), filler)
}
