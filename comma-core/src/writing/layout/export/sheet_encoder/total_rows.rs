//! Writes an export's totals row, and the subtotal below each group of its records.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::DerefMut;

use super::{NonRecordRow, SheetEncoder};
use crate::base::error::{Error, Result};
use crate::records::description::Total;
use crate::spreadsheet::format::{CellFormat, Role};
use crate::spreadsheet::reference::CellRange;
use crate::values::cell::{Cell, Formula};
use crate::writing::layout::SheetWriter;
use crate::writing::layout::cells::totals::{
    self, RECORD_LEVEL, SUBTOTAL_LEVEL, TotalFormula, TotalPart,
};
use crate::writing::layout::export::export_layout::label_column;
use crate::writing::layout::look::polish::column_mark;

/// How far an export has come with its subtotals.
#[derive(Default)]
pub(super) struct Subtotals {
    group: Option<String>,
    past_groups: HashSet<String>,
    /// The group's first row on the open sheet, while it has rows that no subtotal covers yet.
    top: Option<u32>,
    /// The subtotal of each column over those rows.
    formulas: Vec<Option<TotalFormula>>,
    /// The rows of the open sheet's subtotals.
    pub(super) rows: Vec<u32>,
}

impl Subtotals {
    /// Takes note of a value in the export's column `index`, and gives its part in the totals.
    pub(super) fn note(&mut self, index: usize, cell: &Cell<'_>, total: Total) -> TotalPart {
        // The empty rows below the last subtotal are in no group.
        let Some(Some(formula)) = self.formulas.get_mut(index) else {
            return TotalPart::Term(total);
        };
        formula.note(cell);
        TotalPart::GroupTerm(total)
    }
}

impl<W: DerefMut<Target: SheetWriter>> SheetEncoder<W> {
    /// Ends the last record's group, if the next record has another.
    pub(super) fn enter_subtotal_group(&mut self, group: &str) -> Result<()> {
        if self.subtotals.as_ref().is_some_and(|open| open.group.as_deref() == Some(group)) {
            return Ok(());
        }
        self.write_subtotal()?;
        let Some(subtotals) = &mut self.subtotals else { return Ok(()) };
        if !subtotals.past_groups.insert(group.to_owned()) {
            let why = "its subtotal is written already; sort the records by their group";
            return Err(Error::option(format!("return to the group {group:?}"), why));
        }
        subtotals.group = Some(group.to_owned());
        Ok(())
    }

    /// Starts a subtotal with the next row, unless one is open.
    #[inline(never)]
    pub(super) fn begin_grouped_row(&mut self) -> Result<()> {
        if let Some(subtotals) = &mut self.subtotals
            && subtotals.top.is_none()
        {
            subtotals.top = Some(self.row);
            subtotals.formulas = TotalFormula::of_columns(&self.description);
            self.writer.set_outline_level(self.row, RECORD_LEVEL)?;
        }
        Ok(())
    }

    /// Writes the open subtotal, if there is one.
    pub(super) fn write_subtotal(&mut self) -> Result<()> {
        let Some(subtotals) = &mut self.subtotals else { return Ok(()) };
        let Some(top) = subtotals.top.take() else { return Ok(()) };
        subtotals.rows.push(self.row);
        let formulas = std::mem::take(&mut subtotals.formulas);
        let word = self.description.sheet_options.totals_label.as_deref().unwrap_or("Total");
        let label = format!("{} {word}", subtotals.group.as_deref().unwrap_or_default());
        let cells = self.total_row(label.trim(), top, &formulas, TotalPart::Subtotal, Role::Totals);
        self.writer.set_outline_level(self.row, SUBTOTAL_LEVEL)?;
        self.write_non_record_row(cells)
    }

    /// Writes the totals of the open sheet, if it has any. They start again for the next one.
    pub(super) fn write_totals(&mut self) -> Result<()> {
        let Some(mut label) = self.export_layout.totals_label.as_deref() else { return Ok(()) };
        if let Some(subtotals) = &mut self.subtotals {
            subtotals.rows.clear();
            label = self.description.sheet_options.totals_label.as_deref().unwrap_or("Grand Total");
        }
        // `SUBTOTAL` passes over the subtotals in its range.
        let top = self.export_layout.body.top;
        let role = if self.subtotals.is_some() { Role::GrandTotal } else { Role::Totals };
        let cells = self.total_row(label, top, &self.totals, TotalPart::Formula, role);
        self.totals = TotalFormula::of_columns(&self.description);
        self.write_non_record_row(cells)
    }

    /// The row of `formulas` over all rows from `top` on.
    fn total_row(
        &self,
        label: &str,
        top: u32,
        formulas: &[Option<TotalFormula>],
        part: fn(Total) -> TotalPart,
        role: Role,
    ) -> NonRecordRow {
        let label_column = label_column(&self.description);
        let mut cells = Vec::new();
        for (index, column) in self.description.columns.iter().enumerate() {
            let at = self.export_layout.body.left + index as u32;
            let range = CellRange { top, left: at, bottom: self.row - 1, right: at };
            let cell = match formulas[index] {
                Some(formula) => {
                    Cell::Formula(Cow::Owned(Formula::new(totals::expression(formula, range))))
                }
                None if Some(index) == label_column => Cell::from(label.to_owned()),
                None => Cell::Empty,
            };
            let mut format = CellFormat { column_mark: column_mark(index), ..CellFormat::of(role) };
            // A total other than a sum is captioned, as in "Avg 4". A label that the user chose
            // may say that already, and in another language.
            if self.description.sheet_options.totals_label.is_none() {
                format.named_total = column.total.filter(|total| *total != Total::Sum);
            }
            // Any total but a count is in the unit of its column, and is shown like it.
            if column.total.is_some_and(|total| total != Total::Count) {
                let own = self.description.sheet_options.body_format.under(&column.format);
                format.number_format = own.number_format;
                format.align = own.align;
            }
            cells.push((cell, format, column.total.map(part)));
        }
        cells
    }
}
