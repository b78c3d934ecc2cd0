//! Sets one cell.

use super::landing::{ColumnMap, ModelRows};
use super::tables::declare_total;
use crate::base::error::Result;
use crate::spreadsheet::format::CellFormat;
use crate::spreadsheet::reference::CellRange;
use crate::template::model::{CellLayer, CellXml, WorkbookModel};
use crate::template::package::XmlElement;
use crate::values::cell::Cell;
use crate::writing::layout::{Layout, SheetWriter};

/// All that can fail comes before the first change, so this needs no clone of the model.
///
/// `runs` is an `<is>` element that takes the place of a text, with the same characters.
pub(crate) fn set(
    book: &mut WorkbookModel,
    index: usize,
    at: CellRange,
    value: &Cell<'_>,
    format: &CellFormat,
    runs: Option<XmlElement>,
) -> Result<()> {
    book.sheet(index)?.check_not_merged(at)?;
    book.sheet(index)?.check_arrays(at)?;
    let is_filled = book.sheet(index)?.is_filled(at)?;
    let filled_format = book.sheet(index)?.cell(at)?.filter(|_| is_filled).map(|cell| cell.format);
    let text = matches!(value, Cell::Text(_)).then(|| value.to_string());
    book.check_table_headers(index, at, &|_| text.clone())?;
    let model = ModelRows::one(at.top, at.top);
    let ((), encoded) = book.encode(index, model, &ColumnMap::default(), |writer| {
        writer.destination.base_format = filled_format;
        let format = writer.formats().add(format)?;
        let layout = Layout::default();
        writer.begin_sheet(&layout)?;
        writer.begin_row(at.top, None)?;
        writer.destination.next_rich_text = runs;
        writer.cell(at.left, value, format).map_err(|error| error.in_cell(at))?;
        // The row is not ended, so it never reaches the spool.
        writer.end_sheet(&layout)
    })?;
    let cell = encoded.rows.open_row().next().map(|(_, cell)| cell.element());

    book.history.begin_edit();
    let edit = book.history.current();
    let sheet = book.sheet_mut(index)?;
    sheet.edited.add(at, edit);
    sheet.clear(at);
    if let Some(cell) = cell.or_else(|| Some(CellXml::blank(filled_format?).element())) {
        sheet.cells.insert(at, cell, edit);
    }
    if let Some(stored) = sheet.cells.get_mut(at) {
        stored.layer = if is_filled { CellLayer::OverFills } else { CellLayer::UnderFills };
    }
    sheet.links.0.extend(encoded.links);
    sheet.widen_numeric(&encoded.widths, &encoded.numeric);
    declare_total(book, index, at, value)
}
