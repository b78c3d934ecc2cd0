//! Edits that leave the values alone: formats, widths, heights and merges.

use std::collections::HashMap;

use super::in_the_way;
use crate::base::error::{Error, ErrorKind, Result};
use crate::spreadsheet::format::{CellFormat, Points, Theme, Width, number};
use crate::spreadsheet::reference::{CellRange, MAX_COLUMNS, MAX_ROWS};
use crate::template::model::{CellXml, OwnCell, StyleSheet, WorkbookModel, Worksheet};

/// Each cell of a range that gets a format is held in memory.
const MAX_RANGE_CELLS: u64 = 1 << 24;

/// Lays one format over any of the workbook's.
struct Overlay<'o> {
    styles: &'o mut StyleSheet,
    format: &'o CellFormat,
    known: HashMap<u32, u32>,
}

impl Overlay<'_> {
    fn over(&mut self, base: u32) -> Result<u32> {
        if let Some(&known) = self.known.get(&base) {
            return Ok(known);
        }
        let mut format = self.format.clone();
        // As in an export, a number format that is meant for a range leaves its dates alone.
        if self.styles.is_temporal(base)
            && !format.number_format.as_deref().is_some_and(number::is_temporal)
        {
            format.number_format = None;
        }
        let layered = self.styles.layer(base, &format, false)?;
        self.known.insert(base, layered);
        Ok(layered)
    }
}

pub(crate) fn range_format(
    book: &mut WorkbookModel,
    index: usize,
    range: CellRange,
    format: &CellFormat,
) -> Result<()> {
    format.check()?;
    let mut styles = book.styles.clone();
    let mut overlay = Overlay { styles: &mut styles, format, known: HashMap::new() };
    let sheet = book.sheet_mut(index)?;
    if range.height() == MAX_ROWS {
        sheet.format_columns(range, &mut overlay)?;
    } else if range.width() == MAX_COLUMNS {
        sheet.format_rows(range, &mut overlay)?;
    } else {
        sheet.add_missing_cells(range)?;
    }
    sheet.format_cells(range, &mut overlay)?;
    book.styles = styles;
    Ok(())
}

pub(crate) fn column_width(
    book: &mut WorkbookModel,
    index: usize,
    range: CellRange,
    width: Width,
) -> Result<()> {
    let digit_pixels = Theme::new().font.digit_pixels();
    let characters = f64::from(width.check()?.pixels(digit_pixels)) / f64::from(digit_pixels);
    let sheet = book.sheet_mut(index)?;
    for column in range.left..=range.right {
        sheet.edit_column(column, |entry| {
            // The unit is a 256th of a digit.
            entry.set("width", ((characters * 256.0).floor() / 256.0).min(255.0));
            entry.set("customWidth", 1);
            entry.set("hidden", u8::from(characters == 0.0));
        });
    }
    Ok(())
}

pub(crate) fn row_height(
    book: &mut WorkbookModel,
    index: usize,
    range: CellRange,
    height: Points,
) -> Result<()> {
    let height = height.check("row height")?;
    let sheet = book.sheet_mut(index)?;
    for row in range.top..=range.bottom {
        let tag = &mut sheet.cells.rows.entry(row).or_default().tag;
        tag.set("ht", height.get());
        tag.set("customHeight", 1);
    }
    Ok(())
}

pub(crate) fn merge(book: &mut WorkbookModel, index: usize, range: CellRange) -> Result<()> {
    if range.area() == 1 {
        return Ok(());
    }
    book.sheet(index)?.check_new_merge(range)?;
    let corner = CellRange::cell(range.top, range.left);
    let used = book.sheet(index)?.used_cells(range)?.into_iter().find(|&cell| cell != corner);
    if let Some(hidden) = used {
        return Err(in_the_way(range, format!("a merge would hide the value in {hidden}")));
    }
    book.sheet_mut(index)?.merges.push(range);
    Ok(())
}

impl Worksheet {
    fn format_cells(&mut self, range: CellRange, overlay: &mut Overlay<'_>) -> Result<()> {
        for (_, row) in self.cells.rows.range_mut(range.top..=range.bottom) {
            for (_, cell) in row.cells.range_mut(range.left..=range.right) {
                cell.xml.format = overlay.over(cell.xml.format)?;
            }
        }
        let fills = self.fills.iter_mut().chain(&mut self.repeats);
        for fill in fills.filter(|fill| fill.range.overlaps(range)) {
            let formatted = fill.rewritten(|at, cell| {
                let format =
                    if range.overlaps(at) { overlay.over(cell.format)? } else { cell.format };
                Ok(Some((at.left, CellXml { format, ..cell.into_owned() })))
            })?;
            if let Some(formatted) = formatted {
                *fill = formatted;
            }
        }
        Ok(())
    }

    /// A place that has no cell gets one, with the format of its row or column.
    fn add_missing_cells(&mut self, range: CellRange) -> Result<()> {
        if range.area() > MAX_RANGE_CELLS {
            let why = "a range has up to 16,777,216 cells, unless it is whole rows or columns";
            return Err(Error::new(ErrorKind::Limit, format!("format {range}"), why));
        }
        let mut missing = Vec::new();
        let mut rows = self.rows_from(range.top);
        let mut next = range.top;
        while next <= range.bottom {
            let row = rows.next_row()?.filter(|row| row.index <= range.bottom);
            let index = row.as_ref().map_or(range.bottom, |row| row.index);
            let has = |at: &CellRange| {
                let cells = row.iter().filter(|row| row.index == at.top).flat_map(|row| &row.cells);
                cells.map(|(column, _)| *column).any(|column| column == at.left)
            };
            for row in next..=index {
                let cells = (range.left..=range.right).map(|column| CellRange::cell(row, column));
                missing.extend(cells.filter(|at| !has(at)));
            }
            next = index + 1;
        }
        for at in missing {
            let cell = OwnCell::blank(self.own_format(at));
            self.cells.rows.entry(at.top).or_default().cells.insert(at.left, cell);
        }
        Ok(())
    }

    fn format_columns(&mut self, range: CellRange, overlay: &mut Overlay<'_>) -> Result<()> {
        let default_width = self.default_width();
        for column in range.left..=range.right {
            let base = self.column(column).and_then(|entry| entry.parsed("style"));
            let format = overlay.over(base.unwrap_or(0))?;
            self.edit_column(column, |entry| {
                entry.set("style", format);
                // An entry with no width hides its column.
                if entry.get("width").is_none() {
                    entry.set("width", default_width);
                }
            });
        }
        Ok(())
    }

    fn format_rows(&mut self, range: CellRange, overlay: &mut Overlay<'_>) -> Result<()> {
        for row in range.top..=range.bottom {
            let tag = &mut self.cells.rows.entry(row).or_default().tag;
            let base = tag.parsed("s").filter(|_| tag.flag("customFormat"));
            tag.set("s", overlay.over(base.unwrap_or(0))?);
            tag.set("customFormat", 1);
        }
        Ok(())
    }
}
