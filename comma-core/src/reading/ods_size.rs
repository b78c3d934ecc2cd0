//! Measures what an ODS file will take in memory.
//!
//! calamine holds each sheet as a full rectangle with every repeat written out. It also cuts off
//! repeats that leave the sheet, without an error.

use std::io::BufRead;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::{Limits, damaged};
use crate::error::Result;
use crate::reference::MAX_ROWS;

/// Refuses content that passes a limit. It says whether every formula has been calculated, since
/// calamine gives the same for an empty result as for none.
pub(super) fn check(content: impl BufRead, limits: Limits) -> Result<bool> {
    let mut reader = Reader::from_reader(content);
    reader.config_mut().check_end_names = false;
    let mut size = Size { limits, ..Size::default() };
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => size.start(&tag)?,
            Event::Empty(tag) => {
                size.start(&tag)?;
                size.end(tag.name().0)?;
            }
            Event::End(tag) => size.end(tag.name().0)?,
            Event::Eof => return Ok(!size.has_formula_with_no_result),
            _ => size.cell.bytes += buffer.len() as u64,
        }
    }
}

#[derive(Default)]
struct Size {
    limits: Limits,
    /// The cells that are written out one by one.
    written_cells: u64,
    repeated_bytes: u64,
    has_formula_with_no_result: bool,
    /// The cells in the rectangles of the sheets that have ended.
    earlier_cells: u64,
    sheet: SheetSize,
    /// How often the open row stands.
    row_repeats: u64,
    /// The columns before the open cell.
    column: u64,
    cell: OpenCell,
}

#[derive(Default)]
struct SheetSize {
    /// The rows up to the end of the open one.
    rows: u64,
    used_rows: u64,
    used_columns: u64,
}

#[derive(Default)]
struct OpenCell {
    repeats: u64,
    bytes: u64,
    has_value: bool,
    has_formula: bool,
    has_paragraph: bool,
}

impl Size {
    fn start(&mut self, tag: &BytesStart<'_>) -> Result<()> {
        match tag.name().0 {
            "table:table" => {
                let sheet = std::mem::take(&mut self.sheet);
                self.earlier_cells += sheet.used_rows * sheet.used_columns;
            }
            "table:table-row" => {
                self.row_repeats = count(tag, "table:number-rows-repeated")?;
                self.sheet.rows += self.row_repeats;
                self.column = 0;
                // Programs fill a sheet up with empty rows, which a low limit must not refuse.
                Limits::default().check_rows(self.sheet.rows)?;
            }
            "table:table-cell" | "table:covered-table-cell" => self.cell = OpenCell::new(tag)?,
            "text:p" => self.cell.has_paragraph = true,
            "text:s" => {
                let spaces = count(tag, "text:c")?;
                self.cell.bytes += spaces;
                self.repeated_bytes += spaces;
            }
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, name: &str) -> Result<()> {
        if name != "table:table-cell" && name != "table:covered-table-cell" {
            return Ok(());
        }
        let cell = std::mem::take(&mut self.cell);
        self.column += cell.repeats;
        self.written_cells += 1;
        if !cell.has_value && !cell.has_formula {
            return Ok(());
        }
        self.has_formula_with_no_result |= !cell.has_value && !cell.has_paragraph;
        self.limits.check_columns(self.column)?;
        if self.sheet.rows > MAX_ROWS.into() {
            return Err(super::failure::over_limit(format!(
                "a sheet has more than the limit of {MAX_ROWS} rows"
            )));
        }
        self.sheet.used_rows = self.sheet.rows;
        self.sheet.used_columns = self.sheet.used_columns.max(self.column);
        self.limits.check_extent(self.sheet.used_rows, self.sheet.used_columns)?;
        let cells = self.earlier_cells + self.sheet.used_rows * self.sheet.used_columns;
        // A row may leave most of its cells out, and still be an ordinary one.
        self.limits.check_implied_cells(cells.saturating_sub(4 * self.written_cells))?;
        let copies = (cell.repeats * self.row_repeats).saturating_sub(1);
        self.repeated_bytes = self.repeated_bytes.saturating_add(cell.bytes.saturating_mul(copies));
        self.limits.check_repeated_bytes(self.repeated_bytes)
    }
}

impl OpenCell {
    fn new(tag: &BytesStart<'_>) -> Result<Self> {
        let mut cell = Self { repeats: 1, ..Self::default() };
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(damaged)?;
            match attribute.key.0 {
                "table:number-columns-repeated" => cell.repeats = parse_count(&attribute.value)?,
                "table:formula" => cell.has_formula = true,
                name if name.contains("value") => cell.has_value = true,
                _ => continue,
            }
            cell.bytes += attribute.value.len() as u64;
        }
        Ok(cell)
    }
}

/// The number in an attribute that says how often something stands.
fn count(tag: &BytesStart<'_>, name: &str) -> Result<u64> {
    match tag.try_get_attribute(name).map_err(damaged)? {
        Some(attribute) => parse_count(&attribute.value),
        None => Ok(1),
    }
}

/// A count is cut to 32 bits, which is beyond every limit and keeps the sums from overflowing.
fn parse_count(text: &str) -> Result<u64> {
    let count: u64 = text.parse().map_err(|_| damaged("the count of a repeat is no number"))?;
    Ok(count.min(u32::MAX.into()))
}
