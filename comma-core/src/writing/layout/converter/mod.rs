//! The sheet writer of a file. It decides what each cell becomes, for a `Destination` to write.

pub(super) mod cells;
mod choices;
mod covered;

use std::collections::{BTreeMap, HashMap};

use super::{
    Destination, FormatId, Formats, Layout, LongLists, SheetWriter, TotalPart, Value,
    check_format_count,
};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::summary::Summary;
use crate::spreadsheet::format::{CellFormat, Font, Points, Role, Theme, Width};
use crate::spreadsheet::reference::CellRange;
use crate::spreadsheet::sheet_note::SheetRole;
use crate::values::cell::Cell;
use crate::writing::encoder::Losses;
use crate::writing::layout::SheetFormula;
use crate::writing::layout::cells::formulas::{KnownTable, Surroundings};
use crate::writing::layout::cells::running_total::RunningTotal;
use crate::writing::layout::cells::sheet_names::SheetNames;
use crate::writing::layout::cells::table_names::TableNames;
use crate::writing::layout::cells::value::ValueKind;
use crate::writing::layout::look::fit::{Ruler, Sample};
use crate::writing::layout::look::headers::Headers;
use crate::writing::layout::look::polish::polished;
use covered::CoveredCells;

/// No format has this index, since `check_format_count` stops before it.
const UNRESOLVED: u16 = u16::MAX;

pub(crate) struct Converter<D> {
    pub(crate) destination: D,
    /// The font of the destination's cells that have no format.
    font: Font,
    formats: Formats,
    /// The destination's index for each format and kind of value, under the present theme.
    format_indices: Vec<[u16; ValueKind::COUNT]>,
    /// The ruler for each of the destination's formats, by its index.
    rulers: HashMap<u32, Ruler>,
    theme: Theme,
    layout: Layout,
    row: u32,
    /// How many links the open sheet has.
    links: u32,
    /// The measures of the sheet's first rows, until its widths are written.
    sample: Option<Sample>,
    headers: Headers,
    covered: CoveredCells,
    names: SheetNames,
    table_names: TableNames,
    long_lists: LongLists,
    /// The ranges of the open sheet whose input demands a date or a number.
    typed_inputs: Vec<(CellRange, ValueKind)>,
    /// Whether the empty cells from here on are for people to fill in.
    has_empty_rows: bool,
    /// The tables of the open sheet, and how many the sheets before it have.
    tables: Vec<KnownTable>,
    earlier_tables: usize,
    /// The total and the subtotal so far of each column that has one open.
    totals: BTreeMap<u32, RunningTotal>,
    subtotals: BTreeMap<u32, RunningTotal>,
    losses: Losses,
}

impl<D: Destination> Converter<D> {
    /// `font` is what the destination gives a cell that has no format.
    pub(crate) fn new(destination: D, font: Font) -> Self {
        Self {
            destination,
            font,
            formats: Formats::default(),
            format_indices: Vec::new(),
            rulers: HashMap::new(),
            theme: Theme::new(),
            layout: Layout::default(),
            row: 0,
            links: 0,
            sample: None,
            headers: Headers::default(),
            covered: CoveredCells::default(),
            names: SheetNames::default(),
            table_names: TableNames::default(),
            long_lists: LongLists::default(),
            typed_inputs: Vec::new(),
            has_empty_rows: false,
            tables: Vec::new(),
            earlier_tables: 0,
            totals: BTreeMap::new(),
            subtotals: BTreeMap::new(),
            losses: Losses::default(),
        }
    }

    /// Says which names the file's sheets will ask for, since a formula may refer to a later one.
    pub(crate) fn expecting(mut self, sheets: &[String]) -> Self {
        self.names.expect(sheets);
        self
    }

    #[inline(always)]
    fn put(
        &mut self,
        column: u32,
        value: Value<'_>,
        kind: ValueKind,
        format: FormatId,
    ) -> Result<()> {
        let known = self.format_indices.get(format.0 as usize);
        let format_index = match known.map(|by_kind| by_kind[kind.index()]) {
            Some(format_index) if format_index != UNRESOLVED => format_index.into(),
            _ => self.resolve(format, kind)?,
        };
        if self.sample.is_some() {
            return self.put_measured(column, value, format, format_index);
        }
        self.destination.cell(column, value, format_index)
    }

    #[inline(always)]
    fn count_if_hidden(&mut self, column: u32, cell: &Cell<'_>) {
        if self.covered.hides(self.row, column, cell) {
            self.losses.cells += 1;
        }
    }

    /// Adds to the destination what a format is for this kind of value, under the theme.
    #[cold]
    fn resolve(&mut self, id: FormatId, kind: ValueKind) -> Result<u32> {
        let theme = &self.theme;
        let font = if theme.font == self.font { CellFormat::new() } else { theme.font.to_format() };
        let is_link = matches!(kind, ValueKind::Link { .. });
        let base = if is_link { font.under(&theme.link) } else { font };
        let mut format = base.under(&theme.resolve(self.formats.get(id)));
        if kind.needs_wrap() {
            format.wrap.get_or_insert(true);
        }
        let is_default = !format.number_format.as_deref().is_some_and(|code| kind.takes(code));
        if is_default {
            format.number_format = kind.number_format(theme).map(Into::into);
        }
        if let Some(role) = self.formats.get(id).role.filter(|_| theme.is_polished) {
            format = polished(format, role, kind);
            if kind == ValueKind::Bool {
                format.number_format = D::BOOL_FORMAT.map(Into::into);
            }
        }
        (format.named_total, format.column_mark) = (None, 0);
        format.check()?;
        let format_index = self.destination.add_format(&format, is_default)?;
        check_format_count(format_index)?;
        self.rulers.entry(format_index).or_insert_with(|| Ruler::new(&format, &self.font));
        let index = id.0 as usize;
        if self.format_indices.len() <= index {
            self.format_indices.resize(index + 1, [UNRESOLVED; ValueKind::COUNT]);
        }
        self.format_indices[index][kind.index()] = format_index as u16;
        Ok(format_index)
    }

    #[inline(never)]
    fn put_measured(
        &mut self,
        column: u32,
        value: Value<'_>,
        format: FormatId,
        format_index: u32,
    ) -> Result<()> {
        self.destination.cell(column, value, format_index)?;
        if let (Some(sample), Some(ruler)) = (&mut self.sample, self.rulers.get(&format_index)) {
            let cell = CellRange::cell(self.row, column);
            let role = self.formats.get(format).role;
            sample.add(cell, value, ruler, role);
            match (role, value) {
                (Some(Role::Header), Value::Text(_)) if self.theme.is_polished => {
                    self.headers.add_header(cell, self.destination.held_bytes(), &ruler.format);
                }
                (Some(Role::Body | Role::Band), _) => {
                    self.headers.add_value(column, value, &ruler.format)
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn align_headers(&mut self, sample: &mut Sample) -> Result<()> {
        for change in self.headers.changes(&self.layout.rules) {
            let format_index = self.destination.add_format(&change.format, true)?;
            check_format_count(format_index)?;
            self.destination.reformat(change.cell, format_index)?;
            if let Some(column) = change.widens {
                sample.widen_header(column);
            }
        }
        Ok(())
    }

    /// Starts a sheet whose name is legal and unique.
    fn begin_named_sheet(&mut self, layout: Layout) -> Result<()> {
        for table in self.tables.iter().filter(|_| layout.role == Some(SheetRole::Continuation)) {
            let outcome = self.table_names.roll_over(&table.name);
            outcome.map_err(|why| Error::new(ErrorKind::Layout, "go on to the next sheet", why))?;
        }
        self.layout = layout;
        self.earlier_tables += self.tables.len();
        let wanted = KnownTable::of(&self.layout, self.earlier_tables, D::NAMES_TABLES);
        self.table_names.begin_sheet(&mut self.layout.rules);
        let given = KnownTable::of(&self.layout, self.earlier_tables, D::NAMES_TABLES);
        self.tables = self.destination.existing_tables();
        for (given, wanted) in given.into_iter().zip(wanted) {
            self.tables.push(KnownTable { wanted_name: wanted.name, ..given });
        }
        let inputs = self.layout.rules.iter();
        self.typed_inputs =
            inputs.filter_map(|rule| Some((rule.range, rule.demanded_kind()?))).collect();
        self.has_empty_rows = false;
        self.covered = CoveredCells::new(&self.layout.rules);
        self.headers = Headers::default();
        self.links = self.destination.links_before();
        self.sample = Some(Sample::new(&self.layout.rules));
        self.destination.begin_sheet(&self.layout)
    }

    /// Suits the formulas for the tables' new rows to the file, as if they stood on the first row.
    fn suit_table_formulas(&mut self) -> Result<()> {
        let mut rules = std::mem::take(&mut self.layout.rules);
        for (records, table) in rules.tables_mut() {
            for (index, formula) in &mut table.formulas {
                let cell = CellRange::cell(records.top, records.left + index);
                *formula = self.suit_formula(cell, &formula.expression.to_string())?;
            }
        }
        self.layout.rules = rules;
        Ok(())
    }

    fn suit_formula(&mut self, cell: CellRange, text: &str) -> Result<SheetFormula> {
        let mut surroundings = Surroundings {
            cell,
            sheets: &mut self.names,
            tables: &self.tables,
            table_names: &mut self.table_names,
            linked_workbooks: self.destination.linked_workbooks(),
        };
        surroundings.formula(text)
    }

    fn write_widths(&mut self, more_rows_follow: bool) -> Result<()> {
        let Some(mut sample) = self.sample.take() else { return Ok(()) };
        self.align_headers(&mut sample)?;
        let fits_columns = self.layout.theme.as_ref().is_none_or(|theme| theme.fit_columns);
        let mut widths = if fits_columns {
            sample.widths(more_rows_follow, &self.theme, &self.font, &self.layout.widths)
        } else {
            BTreeMap::new()
        };
        widths.extend(&self.layout.widths);
        for &column in &self.layout.text_columns {
            // A column that has a format must state its width.
            widths.entry(column).or_insert(Width::Characters(9.0));
        }
        self.destination.set_widths(&self.layout, &Vec::from_iter(widths))
    }
}

impl<D: Destination> SheetWriter for Converter<D> {
    fn formats(&mut self) -> &mut Formats {
        &mut self.formats
    }

    fn set_cell_settings(&mut self, theme: Option<&Theme>, lossy: bool) {
        self.losses.allowed = lossy;
        let theme = theme.cloned().unwrap_or_default();
        if theme != self.theme {
            self.theme = theme;
            self.format_indices.clear();
        }
    }

    fn begin_sheet(&mut self, layout: &Layout) -> Result<String> {
        let name = self.names.add(&layout.name);
        self.begin_named_sheet(Layout { name, ..layout.clone() })?;
        Ok(self.layout.name.clone())
    }

    fn set_outline_level(&mut self, row: u32, level: u8) -> Result<()> {
        self.destination.set_outline_level(row, level)
    }

    fn begin_empty_rows(&mut self) {
        self.has_empty_rows = true;
        if let Some(sample) = &mut self.sample {
            sample.has_empty_rows = true;
        }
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
                self.put(column, Value::Integer(value as i64), ValueKind::Number, format)
            }
            Cell::Float(value) if value.is_finite() => {
                self.put(column, Value::Float(value), ValueKind::Number, format)
            }
            Cell::Text(ref text) if Self::is_plain(text) => {
                self.put(column, Value::Text(text), ValueKind::Plain, format)
            }
            _ => self.put_any(column, cell, format),
        }
    }

    fn total_cell(
        &mut self,
        column: u32,
        cell: &Cell<'_>,
        format: FormatId,
        part: TotalPart,
    ) -> Result<()> {
        if let Some(sample) = &mut self.sample {
            sample.expect_total(column);
        }
        self.count_if_hidden(column, cell);
        match part {
            TotalPart::Term(total) => self.put_term(column, cell, format, total, false),
            TotalPart::GroupTerm(total) => self.put_term(column, cell, format, total, true),
            TotalPart::Formula(total) => {
                let running =
                    self.totals.remove(&column).unwrap_or_else(|| RunningTotal::new(total));
                self.put_total(column, cell, format, running)
            }
            TotalPart::Subtotal(total) => {
                let running =
                    self.subtotals.remove(&column).unwrap_or_else(|| RunningTotal::new(total));
                self.put_total(column, cell, format, running)
            }
        }
    }

    fn shown_at(&self, cell: CellRange) -> Option<CellRange> {
        Some(CellRange::cell(cell.top, self.destination.shown_column(cell.left)))
    }

    fn table_at(&self, cell: CellRange) -> Option<&KnownTable> {
        self.tables.iter().find(|table| table.data.overlaps(cell))
    }

    #[inline]
    fn end_row(&mut self) -> Result<()> {
        if let Some(sample) = &mut self.sample {
            sample.end_row();
            if sample.is_complete() && !self.layout.fits_all_rows {
                self.write_widths(true)?;
            }
        }
        self.destination.end_row()
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.destination.is_full()
    }

    fn end_sheet(&mut self, layout: &Layout) -> Result<()> {
        self.layout = Layout { name: std::mem::take(&mut self.layout.name), ..layout.clone() };
        self.table_names.end_sheet(&mut self.layout.rules);
        self.suit_table_formulas()?;
        self.write_widths(false)?;
        self.destination.end_sheet(&self.layout)
    }

    fn finish(&mut self) -> Result<Summary> {
        self.write_choices()?;
        self.destination.finish()?;
        let sheets = std::mem::take(&mut self.names.given);
        Ok(Summary { sheets, altered: self.losses.cells, ..Summary::default() })
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        self.destination.output()
    }
}
