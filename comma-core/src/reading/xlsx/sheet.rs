//! Streams the rows of one sheet.

use std::collections::HashMap;
use std::io::Read;
use std::sync::Arc;

use super::cell::{CellContent, CellElement, CellReference, StoredFormula};
use super::merges::{self, AssumedUnmerged};
use super::scanner;
use super::workbook::CellContext;
use crate::base::error::Result;
use crate::reading::failure::{damaged, in_cell};
use crate::reading::row::RowFormula;
use crate::reading::value::NumberFormat;
use crate::reading::xml::XmlReader;
use crate::reading::{Limits, Row, Value};
use crate::spreadsheet::reference::MAX_COLUMNS;

/// The levels of `<sheetData>` and `<row>` in their part.
const SHEET_DATA_LEVEL: usize = 2;
const ROW_LEVEL: usize = 3;

/// A row is the cells that follow each other and have one row number, whatever `<row>` they are in.
pub(super) struct SheetData<R> {
    xml: XmlReader<R>,
    limits: Limits,
    /// The position of the next cell, for a cell that has no `r` attribute.
    next: CellReference,
    /// The first cell of the next row.
    pending: Option<SheetEvent>,
    /// Whether the open `<row>` has no namespace prefix. The scanner knows only a plain `</row>`.
    is_in_plain_row: bool,
    shared_formulas: SharedFormulas,
    has_ended: bool,
    /// The cells that were written with no value while the last row was read.
    blank_cells: Vec<CellReference>,
    pub(super) assumed_unmerged: AssumedUnmerged,
}

/// What quick-xml finds next.
enum SheetEvent {
    Cell(CellReference, CellElement<'static>, Option<StoredFormula>),
    RowStart,
    End,
}

impl<R: Read> SheetData<R> {
    pub(super) fn new(mut xml: XmlReader<R>, limits: Limits) -> Result<Self> {
        xml.next_child_named(1, "sheetData")?;
        let shared_formulas = SharedFormulas::default();
        Ok(Self {
            xml,
            limits,
            next: CellReference::default(),
            pending: None,
            is_in_plain_row: false,
            shared_formulas,
            has_ended: false,
            blank_cells: Vec::new(),
            assumed_unmerged: AssumedUnmerged::default(),
        })
    }

    pub(super) fn next_row(&mut self, context: &CellContext, row: &mut Row) -> Result<bool> {
        self.blank_cells.clear();
        loop {
            if self.pending.is_none() && self.scan_cells(context, row)? {
                return Ok(true);
            }
            let item =
                self.pending.take().map_or_else(|| self.next_item(), Ok).map_err(|error| {
                    row.number = self.next.row;
                    in_cell(error, self.next.row, self.next.column as usize)
                })?;
            match item {
                SheetEvent::End if row.width() > 0 => return Ok(true),
                SheetEvent::End => return self.finish().map(|()| false),
                SheetEvent::RowStart if is_past_row(row, self.next) => return Ok(true),
                SheetEvent::RowStart => {}
                SheetEvent::Cell(place, CellElement { value: CellContent::Nothing, .. }, None) => {
                    note_blank(&mut self.blank_cells, place)
                }
                SheetEvent::Cell(place, ..) if is_past_row(row, place) => {
                    self.pending = Some(item);
                    return Ok(true);
                }
                SheetEvent::Cell(place, cell, formula) => {
                    add_cell(&cell, place, context, &self.limits, row)?;
                    let Some(formula) = formula else { continue };
                    let column = place.column as usize;
                    if row.lacks(column) {
                        row.set(column, Value::NoResult);
                    }
                    row.formulas.push(self.shared_formulas.resolve(
                        formula,
                        place,
                        &self.limits,
                    )?);
                }
            }
        }
    }

    /// Takes cells for as long as the scanner does, and says whether the row has ended.
    #[inline]
    fn scan_cells(&mut self, context: &CellContext, row: &mut Row) -> Result<bool> {
        if self.xml.level() != ROW_LEVEL || !self.is_in_plain_row {
            return Ok(false);
        }
        let ahead = self.xml.ahead();
        let mut rest = ahead;
        let mut has_ended = false;
        let mut last_row = scanner::LastRow::default();
        while !has_ended {
            if let Some((cell, after)) = scanner::cell(rest, &mut last_row) {
                let place = cell.place.unwrap_or(self.next);
                if matches!(cell.value, CellContent::Nothing) {
                    note_blank(&mut self.blank_cells, place);
                } else if is_past_row(row, place) {
                    has_ended = true;
                    break;
                } else {
                    add_cell(&cell, place, context, &self.limits, row)?;
                }
                (self.next, rest) = (place.after(), after);
            } else if let Some((number, after)) = scanner::row_break(rest) {
                (self.next, rest) = (self.next.in_next_row(number), after);
                has_ended = is_past_row(row, self.next);
            } else {
                break;
            }
        }
        self.xml.skip(ahead.len() - rest.len());
        Ok(has_ended)
    }

    fn next_item(&mut self) -> Result<SheetEvent> {
        if self.has_ended {
            return Ok(SheetEvent::End);
        }
        if self.xml.level() >= ROW_LEVEL && self.xml.next_child_named(ROW_LEVEL, "c")? {
            let mut cell = CellElement::start(&self.xml)?;
            let place = cell.place.unwrap_or(self.next);
            self.next = place;
            let formula = cell.read_content(&mut self.xml)?;
            self.next = place.after();
            return Ok(SheetEvent::Cell(place, cell, formula));
        }
        if self.xml.next_child_named(SHEET_DATA_LEVEL, "row")? {
            self.next = self.next.in_next_row(self.xml.number("r")?);
            self.is_in_plain_row = self.xml.whole_name() == "row";
            return Ok(SheetEvent::RowStart);
        }
        self.has_ended = true;
        Ok(SheetEvent::End)
    }

    fn finish(&mut self) -> Result<()> {
        let merges = merges::read(&mut self.xml, self.limits)?;
        self.xml.finish()?;
        self.assumed_unmerged.check(&merges)
    }

    /// Whether the last row has a `<c>` with no value in this column.
    pub(super) fn has_blank_cell(&self, column: usize) -> bool {
        self.blank_cells.iter().any(|place| place.column as usize == column)
    }
}

#[inline]
fn note_blank(blank_cells: &mut Vec<CellReference>, place: CellReference) {
    if blank_cells.last().is_some_and(|last| last.row != place.row) {
        blank_cells.clear();
    }
    if blank_cells.len() < MAX_COLUMNS as usize {
        blank_cells.push(place);
    }
}

/// Whether a place is past the end of a row that has begun.
#[inline(always)]
fn is_past_row(row: &Row, place: CellReference) -> bool {
    row.width() > 0 && place.row != row.number
}

impl CellReference {
    #[inline]
    fn after(self) -> Self {
        Self { column: self.column.saturating_add(1), ..self }
    }

    /// The first cell of a `<row>`, which need not state its number.
    fn in_next_row(self, number: Option<u32>) -> Self {
        let row = number.filter(|&number| number > 0).unwrap_or(self.row.saturating_add(1));
        Self { row, column: 0 }
    }
}

#[inline(always)]
fn add_cell(
    cell: &CellElement<'_>,
    place: CellReference,
    context: &CellContext,
    limits: &Limits,
    row: &mut Row,
) -> Result<()> {
    let column = place.column as usize;
    row.number = place.row;
    limits.check_columns(u64::from(place.column) + 1)?;
    limits.check_row_bytes(row.text_bytes())?;
    if !row.lacks(column) {
        return Err(in_cell(damaged("the cell stands twice"), place.row, column));
    }
    static PLAIN: NumberFormat = NumberFormat::PLAIN;
    let format = context.formats.get(cell.format as usize).unwrap_or(&PLAIN);
    cell.decode(&context.strings, format, context.calendar, row, column);
    Ok(())
}

/// Excel stores a filled-down formula once. The other cells refer to it by its `si` index.
#[derive(Default)]
struct SharedFormulas {
    by_number: HashMap<u32, (Arc<str>, CellReference)>,
    bytes: u64,
}

impl SharedFormulas {
    fn resolve(
        &mut self,
        formula: StoredFormula,
        place: CellReference,
        limits: &Limits,
    ) -> Result<RowFormula> {
        const BYTES_OF_AN_ENTRY: u64 = 64;
        let column = place.column as usize;
        let text: Arc<str> = formula.text.into();
        match formula.shared_index {
            Some(number) if !text.is_empty() => {
                self.bytes += BYTES_OF_AN_ENTRY + text.len() as u64;
                limits.check_held_bytes(self.bytes)?;
                self.by_number.insert(number, (text.clone(), place));
            }
            Some(number) => {
                if let Some((text, first)) = self.by_number.get(&number) {
                    let origin = Some((first.row, first.column as usize));
                    return Ok(RowFormula { column, text: text.clone(), origin });
                }
            }
            None => {}
        }
        Ok(RowFormula { column, text, origin: None })
    }
}
