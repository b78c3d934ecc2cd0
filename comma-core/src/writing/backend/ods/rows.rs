//! Writes the rows of a sheet and the tags of their cells.
//!
//! ODS has no cell references, so a row or cell that is skipped must be written as an empty one.

use std::ops::Range;

use super::cell;
use super::marks::{CellMarks, SheetMarks};
use crate::base::error::Result;
use crate::base::text::Buffer;
use crate::base::text::markup::put;
use crate::spreadsheet::format::Points;
use crate::values::cell::text::push_integer;
use crate::writing::layout::SheetValue;
use crate::writing::zip::{Hinted, cell_variant};

/// The attribute that gives a cell its drop-down list.
struct WrittenList {
    column: u32,
    /// Where the attribute is in `OdsRows::out`.
    bytes: Range<usize>,
}

pub(super) struct OdsRows {
    pub(super) out: Hinted,
    marks: SheetMarks,
    /// The marked cells of the open row. They hold for all rows above `marks_change_at`.
    row_marks: Vec<CellMarks>,
    marks_change_at: u32,
    /// How many of `row_marks` are written.
    marks_written: usize,
    /// Whether the rows are subtotals, which an input leaves out.
    pub(super) is_subtotal: bool,
    /// The drop-down lists of the last row that was begun.
    last_lists: Vec<WrittenList>,
    /// The first row that is not written yet.
    row: u32,
    /// The first cell of the open row that is not written yet.
    column: u32,
}

impl OdsRows {
    /// The rows will follow what `out` has.
    pub(super) fn new(out: Vec<u8>) -> Self {
        Self {
            out: Hinted::from(out),
            marks: SheetMarks::default(),
            row_marks: Vec::new(),
            marks_change_at: 0,
            marks_written: 0,
            is_subtotal: false,
            last_lists: Vec::new(),
            row: 0,
            column: 0,
        }
    }

    pub(super) fn begin_sheet(&mut self) {
        self.row = 0;
        self.last_lists.clear();
    }

    /// Puts markup in the place of some that is written already.
    pub(super) fn replace(&mut self, place: Range<usize>, markup: Vec<u8>) {
        for WrittenList { bytes, .. } in &mut self.last_lists {
            if bytes.start >= place.end {
                let start = bytes.start - place.len() + markup.len();
                *bytes = start..start + bytes.len();
            }
        }
        self.out.replace(place, markup);
    }

    /// Sets the marks for the rows that are not written yet, and takes the drop-down lists off the
    /// last written row if the new marks have none there.
    ///
    /// An export's lists reach to the end of the sheet until its records end. Only then is its last
    /// row known to be the totals, which have no lists.
    pub(super) fn set_marks(&mut self, marks: SheetMarks) {
        let last_row = marks.on_row(self.row.saturating_sub(1));
        // From the right, so that each removal leaves the other positions as they are.
        for list in self.last_lists.drain(..).rev() {
            let found = last_row.binary_search_by_key(&list.column, |cell| cell.column);
            if !found.is_ok_and(|index| last_row[index].drop_down.is_some()) {
                self.out.bytes.drain(list.bytes);
            }
        }
        self.marks = marks;
        self.marks_change_at = 0;
    }

    /// The row that the sheet must be written down to: it needs each marked row, and at least one.
    pub(super) fn end_of_marks(&self) -> u32 {
        self.marks.end().max(1)
    }

    /// The first row that is not written yet.
    #[inline]
    pub(super) fn next_row(&self) -> u32 {
        self.row
    }

    /// Writes some of the empty rows above `end`. A row with a merge is written alone, and rows
    /// that are alike become one repeated row.
    pub(super) fn skip_towards(&mut self, end: u32) -> Result<()> {
        self.update_row_marks();
        if self.row_marks.iter().any(|marks| marks.merge.is_some()) {
            self.begin_row(None);
            return self.end_row();
        }
        let count = self.marks_change_at.min(end) - self.row;
        put!(self.out, r#"<table:table-row table:number-rows-repeated="{count}">"#);
        self.column = 0;
        self.marks_written = 0;
        self.end_row()?;
        // `end_row` has counted the first of them.
        self.row += count - 1;
        self.last_lists.clear();
        Ok(())
    }

    #[inline]
    pub(super) fn begin_row(&mut self, height: Option<Points>) {
        if let Some(height) = height {
            put!(self.out, r#"<table:table-row table:style-name="ro{}">"#, height.0);
        } else {
            self.out.text("<table:table-row>");
        }
        self.column = 0;
        self.marks_written = 0;
        self.last_lists.clear();
        self.update_row_marks();
    }

    #[inline(always)]
    pub(super) fn cell(
        &mut self,
        column: u32,
        value: SheetValue<'_>,
        format_index: u32,
    ) -> Result<()> {
        if self.column < column {
            self.skip_cells(column)?;
        }
        self.write_cell(value, format_index)
    }

    #[inline]
    pub(super) fn end_row(&mut self) -> Result<()> {
        // A row needs each marked cell, and at least one.
        self.skip_cells(self.row_marks.last().map_or(0, |cell| cell.column) + 1)?;
        self.out.text("</table:table-row>");
        self.row += 1;
        Ok(())
    }

    #[inline]
    fn update_row_marks(&mut self) {
        if self.row >= self.marks_change_at {
            self.row_marks = self.marks.on_row(self.row);
            self.marks_change_at = self.marks.next_change(self.row);
        }
    }

    /// Writes empty cells up to the column `end`. A cell with marks is written alone, and the cells
    /// between become one repeated cell.
    #[inline(never)]
    fn skip_cells(&mut self, end: u32) -> Result<()> {
        while self.column < end {
            let next_marked = self.row_marks.get(self.marks_written);
            let count = next_marked.map_or(end, |cell| cell.column.min(end)) - self.column;
            if count > 1 {
                put!(self.out, r#"<table:table-cell table:number-columns-repeated="{count}"/>"#);
                self.column += count;
            } else {
                self.write_cell(SheetValue::Blank, 0)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn write_cell(&mut self, value: SheetValue<'_>, format_index: u32) -> Result<()> {
        let is_covered = if let Some(&marks) = self.row_marks.get(self.marks_written)
            && marks.column == self.column
        {
            self.marks_written += 1;
            self.open_marked_cell(marks)
        } else {
            self.out.text("<table:table-cell");
            false
        };
        let variant = cell_variant(self.column, format_index);
        self.column += 1;
        if format_index != 0 {
            self.out.text(r#" table:style-name="ce"#);
            push_integer(&mut self.out, format_index);
            self.out.text("\"");
        }
        let is_open = cell::push_value(&mut self.out, value, variant)?;
        if is_open && is_covered {
            self.out.text("</table:covered-table-cell>");
        } else if is_open {
            self.out.text("</table:table-cell>");
        }
        Ok(())
    }

    /// Starts the tag of a cell with marks. Says whether a merge covers the cell.
    #[inline(never)]
    fn open_marked_cell(&mut self, marks: CellMarks) -> bool {
        let here = (self.row, self.column);
        let is_covered = marks.merge.is_some_and(|merge| (merge.top, merge.left) != here);
        self.out.text(if is_covered { "<table:covered-table-cell" } else { "<table:table-cell" });
        if !is_covered && let Some(merge) = marks.merge {
            put!(self.out, r#" table:number-rows-spanned="{}""#, merge.bottom - merge.top + 1);
            put!(self.out, r#" table:number-columns-spanned="{}""#, merge.right - merge.left + 1);
        }
        if let Some(number) = marks.drop_down.filter(|_| !self.is_subtotal) {
            let start = self.out.bytes.len();
            put!(self.out, r#" table:content-validation-name="list{number}""#);
            self.last_lists
                .push(WrittenList { column: self.column, bytes: start..self.out.bytes.len() });
        }
        is_covered
    }
}
