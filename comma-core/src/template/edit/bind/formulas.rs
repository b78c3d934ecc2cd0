//! Fills the placeholders in the strings of a sheet's formulas.

use std::sync::Arc;

use super::filler::{Filler, formula_keys};
use crate::base::error::Result;
use crate::spreadsheet::reference::CellRange;
use crate::template::model::{CellLayer, CellXml, WorkbookModel, Worksheet};

/// Gives the template's formulas in `range`, and their copies, the text that `fill` has for them.
/// A formula that a program wrote is its own text, and has no placeholders.
pub(super) fn bind_formulas(
    book: &mut WorkbookModel,
    index: usize,
    range: CellRange,
    mut fill: impl FnMut(CellRange, &str) -> Result<Option<String>>,
) -> Result<()> {
    let mut filled = |at: CellRange, cell: &CellXml<'_>, text: &str| -> Result<_> {
        let new = fill(at, text).map_err(|error| error.in_cell(at))?;
        Ok(new.map(|new| cell.with_formula(|_| new).without_result()))
    };
    let own = book.sheet(index)?.formulas_with_placeholders(range)?;
    if !own.is_empty() {
        book.sheet_mut(index)?.cells.unshare_all_formulas();
    }
    for (at, text) in own {
        let Some(stored) = book.sheet_mut(index)?.cells.get_mut(at) else { continue };
        if let Some(new) = filled(at, &stored.xml, &text)? {
            stored.xml = new;
            book.mark_edited(index, at)?;
        }
    }
    for (number, repeat) in book.sheet(index)?.repeats.clone().into_iter().enumerate() {
        if !(repeat.has_formulas && repeat.has_braces && repeat.range.overlaps(range)) {
            continue;
        }
        let rewritten = repeat.rewritten(|at, cell| {
            let text = cell.own_formula().filter(|_| range.overlaps(at));
            let new = text.map(|text| filled(at, &cell, &text)).transpose()?.flatten();
            Ok(Some((at.left, new.unwrap_or_else(|| cell.into_owned()))))
        })?;
        book.sheet_mut(index)?.repeats[number] = rewritten.unwrap_or(repeat);
    }
    Ok(())
}

/// Fills all of a sheet's formulas with the same values. The hidden record of an empty list may
/// keep its placeholders.
pub(super) fn bind_all_formulas(
    book: &mut WorkbookModel,
    index: usize,
    filler: Filler<'_>,
) -> Result<()> {
    let sheet = Arc::clone(book.sheet(index)?);
    bind_formulas(book, index, CellRange::WHOLE_SHEET, |at, text| {
        let is_hidden = sheet.cells.get(at).is_some_and(|cell| cell.layer == CellLayer::Hidden);
        if is_hidden && matches!(filler, Filler::NothingLeft(_)) {
            Ok(None)
        } else {
            filler.formula(text, "")
        }
    })
}

impl Worksheet {
    pub(super) fn formulas_with_placeholders(
        &self,
        range: CellRange,
    ) -> Result<Vec<(CellRange, String)>> {
        let cells = &self.cells;
        let own =
            cells.within(range).filter(|(_, stored)| stored.xml.has_formula && stored.edit == 0);
        let texts =
            own.filter_map(|(at, stored)| Some((at, cells.formula(at, &stored.xml.element())?)));
        Ok(texts.filter(|(_, text)| !formula_keys(text).is_empty()).collect())
    }
}
