//! Lays the rows of one export out on a sheet writer, sheet after sheet.

mod total_rows;

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::DerefMut;

use super::empty_rows;
use super::export_layout::ExportLayout;
use super::formula_columns::FormulaColumns;
use super::row_formats::RowFormats;
use super::row_references::{RowReferences, check_formulas};
use super::sheet_texts::SheetTexts;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::summary::Summary;
use crate::records::description::{Description, RecordSettings};
use crate::spreadsheet::format::{CellFormat, Points, Role};
use crate::spreadsheet::reference::{CellRange, MAX_COLUMNS};
use crate::spreadsheet::sheet_note::SheetRole;
use crate::values::cell::{Cell, Formula, Sink};
use crate::writing::encoder::Encoder;
use crate::writing::layout::cells::formulas::refusal;
use crate::writing::layout::cells::totals::{TotalFormula, TotalPart};
use crate::writing::layout::export::highlights::export_rules;
use crate::writing::layout::{Layout, SheetWriter};
use total_rows::Subtotals;

/// A row of titles, headers or totals: each cell with its format and its part in a total.
type NonRecordRow = Vec<(Cell<'static>, CellFormat, Option<TotalPart>)>;

/// The encoder of every export that goes to a sheet. `W` owns or borrows a `SheetWriter`.
pub(crate) struct SheetEncoder<W> {
    writer: W,
    description: Description,
    export_layout: ExportLayout,
    /// Whether the export stands on a sheet that is not its own, so that it cannot start another.
    is_anchored: bool,
    /// The name of the open sheet.
    sheet: Option<String>,
    next_role: SheetRole,
    group: Option<String>,
    past_groups: HashSet<String>,
    /// The row of the next cell, on the sheet.
    row: u32,
    /// How many rows the records have taken so far, on all sheets.
    record_rows: u64,
    /// The index of the next cell among the export's columns.
    column: usize,
    row_formats: RowFormats,
    /// The total of each column. The list is empty if there is no totals row.
    totals: Vec<Option<TotalFormula>>,
    subtotals: Option<Subtotals>,
    texts: Vec<SheetTexts>,
    /// Whether there are neither totals nor texts, so that a value is written as it comes.
    is_plain: bool,
    references: RowReferences,
    /// The first error in the open row. A `Sink` cannot return it, so `end_row` does.
    failure: Option<Error>,
}

impl<W: DerefMut<Target: SheetWriter>> SheetEncoder<W> {
    /// With an `anchor`, the export starts at that cell of the writer's one sheet.
    pub(crate) fn new(
        mut writer: W,
        description: Description,
        anchor: Option<CellRange>,
    ) -> Result<Self> {
        let sheet_options = &description.sheet_options;
        if sheet_options.grouped && anchor.is_some() {
            return Err(Error::option("make a sheet for each group", "the export is on one sheet"));
        }
        if anchor.is_none() {
            check_formulas(&description)?;
        }
        let corner = anchor.map_or(CellRange::cell(0, 0), |at| CellRange::cell(at.top, at.left));
        let export_layout = ExportLayout::new(&description, corner)?;
        writer.set_cell_settings(sheet_options.theme.as_ref(), description.lossy);
        let row_formats = RowFormats::new(&description, corner, writer.formats())?;
        let mut totals = Vec::new();
        if export_layout.totals_label.is_some() {
            totals = TotalFormula::of_columns(&description);
        }
        let texts = SheetTexts::of_columns(&description)?;
        Ok(Self {
            is_plain: totals.is_empty() && texts.is_empty(),
            subtotals: sheet_options.has_subtotals.then(Subtotals::default),
            texts,
            references: RowReferences::new(&description, export_layout.body),
            writer,
            description,
            export_layout,
            is_anchored: anchor.is_some(),
            sheet: None,
            next_role: SheetRole::First,
            group: None,
            past_groups: HashSet::new(),
            row: 0,
            record_rows: 0,
            column: 0,
            row_formats,
            totals,
            failure: None,
        })
    }

    /// Ends the export but not the file. Returns the cells that it took on its last sheet, and
    /// those of its records, which are at least a row.
    pub(crate) fn end(&mut self) -> Result<(CellRange, CellRange)> {
        if self.sheet.is_none() {
            self.open_sheet()?;
        }
        self.write_subtotal()?;
        let ExportLayout { corner, body, .. } = self.export_layout;
        let end = self.row + self.empty_row_count();
        let records = CellRange { bottom: end.saturating_sub(1).max(body.top), ..body };
        self.close_sheet()?;
        let last = CellRange::cell(self.row.saturating_sub(1).max(corner.top), body.right);
        Ok((corner.union(last), records))
    }

    /// Ends the export, and gives the writer back for the file's next sheet.
    pub(crate) fn into_writer(mut self) -> Result<W> {
        self.end()?;
        Ok(self.writer)
    }

    /// The layout of a sheet whose records end above the row `end`.
    fn layout(&self, name: &str, end: u32) -> Result<Layout> {
        let body = self.export_layout.body;
        let records = CellRange { bottom: end.saturating_sub(1).max(body.top), ..body };
        let subtotal_rows = self.subtotals.as_ref().map_or(&[][..], |subtotals| &subtotals.rows);
        let mut layout = self.export_layout.layout(name, end, subtotal_rows)?;
        if !self.is_anchored {
            layout.text_columns = self.row_formats.text_columns.clone();
        }
        let shown_at = |cell| self.writer.shown_at(cell);
        for rule in export_rules(&self.description, records, subtotal_rows, &shown_at)? {
            layout.rules.add(rule)?;
        }
        Ok(layout)
    }

    fn open_sheet(&mut self) -> Result<()> {
        let name = self.group.as_ref().unwrap_or(&self.description.sheet_options.sheet_name);
        let mut layout = self.layout(name, self.export_layout.body.bottom + 1)?;
        layout.role = Some(std::mem::replace(&mut self.next_role, SheetRole::Continuation));
        self.sheet = Some(self.writer.begin_sheet(&layout)?);
        self.row = self.export_layout.corner.top;
        for index in 0..self.export_layout.head.len() {
            self.write_non_record_row(self.head_row(index))?;
        }
        Ok(())
    }

    /// How many empty rows the open sheet gets, if its records end here.
    fn empty_row_count(&self) -> u32 {
        let body = self.export_layout.body;
        let is_blank_sheet = !self.is_anchored && self.row == body.top;
        let room = (body.bottom + 1).saturating_sub(self.row);
        empty_rows::wanted(&self.description, is_blank_sheet).min(room)
    }

    fn write_empty_rows(&mut self, count: u32) -> Result<()> {
        self.writer.begin_empty_rows();
        let formulas = FormulaColumns::new(&self.description).for_empty_rows();
        for (total, formula) in self.totals.iter_mut().zip(&formulas) {
            if let Some(total) = total {
                total.has_blank_formulas |= formula.is_some();
            }
        }
        // Bands on rows that nobody asked for would print as pages of stripes.
        let is_asked_for = self.description.sheet_options.empty_rows.is_some();
        self.row_formats.begin_record(&RecordSettings::default(), self.writer.formats())?;
        for row_number in (self.record_rows + 1..).take(count as usize) {
            let is_band = is_asked_for && (self.row - self.export_layout.body.top) % 2 == 1;
            self.row_formats.begin_body_row(self.row, is_band, self.writer.formats());
            let height = self.chosen_height().or(self.description.sheet_options.body_height);
            self.writer.begin_row(self.row, height)?;
            for formula in &formulas {
                let column = &self.description.columns[self.column];
                match formula {
                    Some(formula) => self.put_formula(formula),
                    // A total would count the numbers of rows that have no record.
                    None if column.numbers_rows && column.total.is_none() && is_asked_for => {
                        self.put(&Cell::Integer(row_number.into()), None)
                    }
                    None => self.put(&Cell::Empty, None),
                }
            }
            self.end_row()?;
        }
        Ok(())
    }

    /// Writes one blank row in place of the records, for a table or a total to refer to.
    fn write_placeholder_row(&mut self) -> Result<()> {
        if self.description.columns.iter().any(|column| column.formula.is_some()) {
            return self.write_empty_rows(1);
        }
        let blank = (Cell::Empty, CellFormat::new(), None);
        self.write_non_record_row(vec![blank; self.description.columns.len()])
    }

    fn close_sheet(&mut self) -> Result<()> {
        self.write_subtotal()?;
        self.writer.set_outline_level(self.row, 0)?;
        let end_of_records = self.row;
        if self.empty_row_count() > 0 && !self.writer.is_full() {
            self.write_empty_rows(self.empty_row_count())?;
        }
        let has_records = self.row > self.export_layout.body.top;
        // A table or a formula cannot span no rows.
        let needs_a_row = self.description.sheet_options.is_table || !self.totals.is_empty();
        if needs_a_row && !has_records {
            self.write_placeholder_row()?;
        }
        let name = self.sheet.as_deref().unwrap_or_default();
        let mut layout = self.layout(name, self.row)?;
        layout.rules.set_totals(&self.totals);
        for (_, table) in layout.rules.tables_mut() {
            table.formulas =
                FormulaColumns::new(&self.description).for_table(self.row > end_of_records);
        }
        self.write_totals()?;
        self.writer.end_sheet(&layout).map_err(|error| self.locate(error))?;
        self.sheet = None;
        Ok(())
    }

    fn head_row(&self, index: usize) -> NonRecordRow {
        let head = &self.export_layout.head[index];
        let mut format = CellFormat::of(head.role);
        if head.role == Role::Header {
            format = format.under(&self.description.sheet_options.header_format);
        }
        head.texts.iter().map(|text| (Cell::from(text.clone()), format.clone(), None)).collect()
    }

    fn write_non_record_row(&mut self, cells: NonRecordRow) -> Result<()> {
        let formats = cells.iter().map(|(_, format, _)| format);
        self.row_formats.begin_non_record_row(self.row, formats, self.writer.formats())?;
        let height = self.chosen_height();
        self.writer.begin_row(self.row, height)?;
        for (cell, _, part) in &cells {
            self.put(cell, *part);
        }
        self.end_row()
    }

    /// The height that was set for this very row.
    fn chosen_height(&self) -> Option<Points> {
        let row_in_export = self.row - self.export_layout.corner.top;
        self.description.sheet_options.row_heights.get(&row_in_export).copied()
    }

    /// Opens the first sheet, or the next one after a full one.
    #[cold]
    fn open_next_sheet(&mut self) -> Result<()> {
        if self.sheet.is_some() {
            if self.is_anchored || self.description.sheet_options.forbid_roll_over {
                let why = format!("the sheet is full at row {}", self.row);
                return Err(self.locate(Error::new(ErrorKind::Limit, "write the row", why)));
            }
            self.references.roll_over(self.sheet.as_deref().unwrap_or_default(), self.row);
            self.close_sheet()?;
        }
        self.open_sheet()
    }

    #[inline]
    fn put(&mut self, cell: &Cell<'_>, part: Option<TotalPart>) {
        let index = self.column;
        self.column += 1;
        let column = self.export_layout.body.left + index as u32;
        let Some(format) = self.row_formats.get(index) else {
            return self.put_past_columns(column, cell);
        };
        let outcome = match part {
            Some(part) => self.writer.total_cell(column, cell, format, part),
            None => self.writer.cell(column, cell, format),
        };
        if let Err(error) = outcome {
            self.fail(error, index);
        }
    }

    /// Writes a value of a ragged list that has no header.
    #[cold]
    fn put_past_columns(&mut self, column: u32, cell: &Cell<'_>) {
        let outcome = if column < MAX_COLUMNS {
            self.writer.cell(column, cell, self.row_formats.past_columns)
        } else {
            Err(Error::new(ErrorKind::Limit, "write the list", "a sheet ends at column 16,384"))
        };
        if let Err(error) = outcome {
            self.fail(error, self.column - 1);
        }
    }

    /// Writes a record's cell, in an export that may have totals or texts.
    fn put_value(&mut self, cell: &Cell<'_>) {
        let mut part = None;
        if let Some(Some(formula)) = self.totals.get_mut(self.column) {
            formula.note(cell);
            part = Some(match &mut self.subtotals {
                Some(subtotals) => subtotals.note(self.column, cell, formula.total),
                None => TotalPart::Term(formula.total),
            });
        }
        if self.texts.is_empty() {
            self.put(cell, part);
        } else {
            self.put_as_text(cell, part);
        }
    }

    /// Writes a record's formula that may name columns.
    #[inline(never)]
    fn put_formula(&mut self, formula: &Formula) {
        let cell = CellRange::cell(self.row, self.export_layout.body.left + self.column as u32);
        match self.references.resolve(formula, cell, &*self.writer) {
            Ok(resolved) => self.put_value(&Cell::Formula(Cow::Owned(resolved))),
            Err(why) => {
                let shown_at = self.writer.shown_at(cell).unwrap_or(cell);
                self.fail(refusal(&formula.expression, why).in_cell(shown_at), self.column);
                self.column += 1;
            }
        }
    }

    /// Writes the text that the column has for this cell, or else the cell.
    #[inline(never)]
    fn put_as_text(&mut self, cell: &Cell<'_>, part: Option<TotalPart>) {
        // The texts are moved out for the moment, since `put` borrows the whole encoder.
        let texts = std::mem::take(&mut self.texts);
        match texts.get(self.column).and_then(|texts| texts.get(cell)) {
            // A total passes over the null text as it would over the empty cell.
            Some(text) if matches!(cell, Cell::Empty) => self.put(text, None),
            Some(text) => self.put(text, part),
            None => self.put(cell, part),
        }
        self.texts = texts;
    }

    #[cold]
    fn fail(&mut self, error: Error, index: usize) {
        if self.failure.is_none() {
            self.failure = Some(match self.description.columns.get(index) {
                Some(column) => column.blame(error),
                None => error,
            });
        }
    }

    /// Adds the open sheet's name to an error.
    fn locate(&self, error: Error) -> Error {
        match &self.sheet {
            Some(name) if !name.is_empty() => error.in_sheet(name),
            _ => error,
        }
    }

    fn enter_group(&mut self, group: &str) -> Result<()> {
        if !self.past_groups.insert(group.to_owned()) {
            let why = "its sheet is written already; sort the records by their group";
            return Err(Error::option(format!("return to the group {group:?}"), why));
        }
        if self.sheet.is_some() {
            self.close_sheet()?;
            self.next_role = SheetRole::Group;
        }
        self.group = Some(group.to_owned());
        if let Some(subtotals) = &mut self.subtotals {
            *subtotals = Subtotals::default();
        }
        Ok(())
    }
}

impl<W: DerefMut<Target: SheetWriter>> Sink for SheetEncoder<W> {
    fn cell(&mut self, cell: &Cell<'_>) {
        match cell {
            Cell::Formula(formula) if formula.expression.contains('[') => self.put_formula(formula),
            _ if self.is_plain => self.put(cell, None),
            _ => self.put_value(cell),
        }
    }

    /// A row may run past the last column only on the export's own sheet. Elsewhere, other content
    /// may stand there.
    fn takes_longer_rows(&self) -> bool {
        !self.is_anchored
    }

    fn values_stand_above(&mut self, rows_up: &[u32]) {
        self.references.rows_up = rows_up.to_vec();
    }
}

impl<W: DerefMut<Target: SheetWriter>> Encoder for SheetEncoder<W> {
    fn has_sheets(&self) -> bool {
        true
    }

    fn begin_record(&mut self, settings: &RecordSettings) -> Result<()> {
        if let Some(group) = &settings.group
            && settings.group != self.group
        {
            self.enter_group(group)?;
        }
        if let Some(group) = &settings.subtotal_group {
            self.enter_subtotal_group(group)?;
        }
        self.row_formats.begin_record(settings, self.writer.formats())
    }

    fn begin_row(&mut self) -> Result<()> {
        let body = self.export_layout.body;
        if self.sheet.is_none() || self.row > body.bottom || self.writer.is_full() {
            self.open_next_sheet()?;
        }
        if self.subtotals.is_some() {
            self.begin_grouped_row()?;
        }
        self.record_rows += 1;
        let is_band = (self.row - body.top) % 2 == 1;
        self.row_formats.begin_body_row(self.row, is_band, self.writer.formats());
        let height = self.chosen_height().or(self.description.sheet_options.body_height);
        self.writer.begin_row(self.row, height)
    }

    fn end_row(&mut self) -> Result<()> {
        self.row += 1;
        self.column = 0;
        self.references.rows_up.clear();
        if let Some(error) = self.failure.take() {
            return Err(self.locate(error));
        }
        self.writer.end_row().map_err(|error| self.locate(error))
    }

    fn finish(&mut self) -> Result<Summary> {
        self.end()?;
        self.writer.finish()
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        self.writer.output()
    }
}
