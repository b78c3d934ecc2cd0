//! The sheet writer of a file. It decides what each cell becomes, for a `Destination` to write.
//!
//! Formats, names, fitting and totals each have a module that owns their state. Start at
//! `Converter::cell`, which writes the commonest values itself and leaves the others to `cells`.

pub(super) mod cells;
mod choices;
mod covered;
mod current_sheet;
mod fitting;
mod format_resolver;
mod names;
mod totals;

use super::{
    CHOICES_SHEET, Declarations, Destination, FormatId, Formats, KnownTable, Layout, LongLists,
    SheetValue, SheetWriter, TotalPart,
};
use crate::base::error::Result;
use crate::base::summary::Summary;
use crate::spreadsheet::format::{Font, Points, Theme};
use crate::spreadsheet::reference::CellRange;
use crate::values::cell::Cell;
use crate::writing::encoder::Losses;
use crate::writing::layout::cells::value::ValueKind;
use current_sheet::CurrentSheet;
use fitting::Fitting;
use format_resolver::FormatResolver;
use names::NamesInFile;
use totals::ColumnTotals;

pub(crate) struct Converter<D> {
    pub(crate) destination: D,
    formats: FormatResolver,
    names: NamesInFile,
    sheet: CurrentSheet,
    row: u32,
    fitting: Fitting,
    totals: ColumnTotals,
    subtotals: ColumnTotals,
    /// The drop-down lists whose choices go on a hidden sheet at the end.
    long_lists: LongLists,
    losses: Losses,
}

impl<D: Destination> Converter<D> {
    /// `font` is what the destination gives a cell that has no format.
    pub(crate) fn new(destination: D, font: Font) -> Self {
        Self {
            destination,
            formats: FormatResolver::new(font),
            names: NamesInFile::default(),
            sheet: CurrentSheet::default(),
            row: 0,
            fitting: Fitting::default(),
            totals: ColumnTotals::default(),
            subtotals: ColumnTotals::default(),
            long_lists: LongLists::default(),
            losses: Losses::default(),
        }
    }

    /// The converter for a whole file, whose destination `open` makes.
    pub(crate) fn for_file(
        declarations: Declarations,
        open: impl FnOnce(Declarations) -> Result<D>,
    ) -> Result<Self> {
        let font = declarations.font();
        let long_lists = declarations.long_lists.clone();
        let mut names = NamesInFile::default();
        // A formula may refer to a sheet that comes later.
        names.sheets.expect(&declarations.sheet_names);
        if !long_lists.is_empty() {
            names.sheets.reserve(CHOICES_SHEET);
        }
        Ok(Self { names, long_lists, ..Self::new(open(declarations)?, font) })
    }

    #[inline(always)]
    fn put(
        &mut self,
        column: u32,
        value: SheetValue<'_>,
        kind: ValueKind,
        format: FormatId,
    ) -> Result<()> {
        let format_index = self.formats.index(format, kind, &mut self.destination)?;
        if self.fitting.is_measuring() {
            return self.put_measured(column, value, format, format_index);
        }
        self.destination.cell(column, value, format_index)
    }

    #[inline(always)]
    fn count_if_hidden(&mut self, column: u32, cell: &Cell<'_>) {
        if self.sheet.covered.hides(self.row, column, cell) {
            self.losses.cells += 1;
        }
    }

    #[inline(never)]
    fn put_measured(
        &mut self,
        column: u32,
        value: SheetValue<'_>,
        format: FormatId,
        format_index: u32,
    ) -> Result<()> {
        self.destination.cell(column, value, format_index)?;
        let cell = CellRange::cell(self.row, column);
        self.fitting.measure(cell, value, format, format_index, &self.formats, &self.destination);
        Ok(())
    }

    /// Starts a sheet whose name is legal and unique.
    fn begin_named_sheet(&mut self, mut layout: Layout) -> Result<()> {
        self.names.begin_sheet(&mut layout, &self.destination)?;
        self.fitting = Fitting::new(&layout.rules);
        self.sheet = CurrentSheet::new(layout, self.destination.links_before());
        self.destination.begin_sheet(&self.sheet.layout)
    }

    fn write_widths(&mut self, more_rows_follow: bool) -> Result<()> {
        self.fitting.finish(
            more_rows_follow,
            &self.sheet.layout,
            &self.formats,
            &mut self.destination,
        )
    }
}

impl<D: Destination> SheetWriter for Converter<D> {
    fn formats(&mut self) -> &mut Formats {
        &mut self.formats.given
    }

    fn set_cell_settings(&mut self, theme: Option<&Theme>, lossy: bool) {
        self.losses.allowed = lossy;
        self.formats.set_theme(theme.cloned().unwrap_or_default());
    }

    fn begin_sheet(&mut self, layout: &Layout) -> Result<String> {
        let name = self.names.sheets.add(&layout.name);
        self.begin_named_sheet(Layout { name, ..layout.clone() })?;
        Ok(self.sheet.layout.name.clone())
    }

    fn set_outline_level(&mut self, row: u32, level: u8) -> Result<()> {
        self.destination.set_outline_level(row, level)
    }

    fn begin_empty_rows(&mut self) {
        self.sheet.has_empty_rows = true;
        self.fitting.begin_empty_rows();
    }

    #[inline]
    fn begin_row(&mut self, row: u32, height: Option<Points>) -> Result<()> {
        self.row = row;
        self.destination.begin_row(row, height)
    }

    #[inline]
    fn cell(&mut self, column: u32, cell: &Cell<'_>, format: FormatId) -> Result<()> {
        self.count_if_hidden(column, cell);
        // The three commonest kinds each get a copy of `put` that has no match left in it.
        match *cell {
            Cell::Integer(value @ -99_999_999..=99_999_999) => {
                self.put(column, SheetValue::Integer(value as i64), ValueKind::Number, format)
            }
            Cell::Float(value) if value.is_finite() => {
                self.put(column, SheetValue::Float(value), ValueKind::Number, format)
            }
            Cell::Text(ref text) if Self::is_plain(text) => {
                self.put(column, SheetValue::Text(text), ValueKind::Plain, format)
            }
            _ => self.put_uncommon(column, cell, format),
        }
    }

    fn total_cell(
        &mut self,
        column: u32,
        cell: &Cell<'_>,
        format: FormatId,
        part: TotalPart,
    ) -> Result<()> {
        self.fitting.expect_total(column);
        self.count_if_hidden(column, cell);
        match part {
            TotalPart::Term(total) => self.put_totalled_value(column, cell, format, total, false),
            TotalPart::GroupTerm(total) => {
                self.put_totalled_value(column, cell, format, total, true)
            }
            TotalPart::Formula(total) => {
                let running = self.totals.take(column, total);
                self.put_total(column, cell, format, running)
            }
            TotalPart::Subtotal(total) => {
                let running = self.subtotals.take(column, total);
                self.put_total(column, cell, format, running)
            }
        }
    }

    fn shown_at(&self, cell: CellRange) -> Option<CellRange> {
        Some(CellRange::cell(cell.top, self.destination.shown_column(cell.left)))
    }

    fn table_at(&self, cell: CellRange) -> Option<&KnownTable> {
        self.names.table_at(cell)
    }

    #[inline]
    fn end_row(&mut self) -> Result<()> {
        self.fitting.end_row();
        if self.fitting.has_enough_rows() && !self.sheet.layout.fits_all_rows {
            self.write_widths(true)?;
        }
        self.destination.end_row()
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.destination.is_full()
    }

    fn end_sheet(&mut self, layout: &Layout) -> Result<()> {
        let name = std::mem::take(&mut self.sheet.layout.name);
        self.sheet.layout = Layout { name, ..layout.clone() };
        self.names.end_sheet(&mut self.sheet.layout.rules, &self.destination)?;
        self.write_widths(false)?;
        self.destination.end_sheet(&self.sheet.layout)
    }

    fn finish(&mut self) -> Result<Summary> {
        self.write_choices()?;
        self.destination.finish()?;
        let sheets = std::mem::take(&mut self.names.sheets.given);
        Ok(Summary { sheets, altered: self.losses.cells, ..Summary::default() })
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        self.destination.output()
    }
}
