//! Lays the rows of one export out on a canvas, sheet after sheet.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::DerefMut;

use super::export_layout::ExportLayout;
use super::totals::RunningTotal;
use super::{FormatId, SheetWriter};
use crate::cell::{Cell, Sink};
use crate::description::{Description, RecordSettings, Total};
use crate::encoder::Encoder;
use crate::error::{Error, ErrorKind, Result};
use crate::format::{CellFormat, Points, Role};
use crate::reference::CellRange;
use crate::summary::Summary;

pub(crate) struct SheetEncoder<C> {
    sheets: C,
    description: Description,
    export_layout: ExportLayout,
    /// The export stands on a sheet that is not its own, so it cannot start another.
    is_anchored: bool,
    /// The name of the open sheet.
    sheet: Option<String>,
    group: Option<String>,
    past_groups: HashSet<String>,
    /// The next cell: its row on the sheet, and its index among the columns.
    row: u32,
    column: usize,
    /// Each column's format on even and odd rows.
    stripes: [Vec<FormatId>; 2],
    range_layers: Vec<(CellRange, FormatId)>,
    record_layers: Vec<(Option<usize>, FormatId)>,
    row_formats: Vec<FormatId>,
    /// Empty if there is no totals row.
    totals: Vec<Option<RunningTotal>>,
    failure: Option<Error>,
}

impl<C: DerefMut<Target: SheetWriter>> SheetEncoder<C> {
    /// With an `anchor`, the export starts at that cell of the canvas's one sheet.
    pub(crate) fn new(
        mut sheets: C,
        description: Description,
        anchor: Option<CellRange>,
    ) -> Result<Self> {
        let Description { columns, sheet_options, .. } = &description;
        if sheet_options.grouped && anchor.is_some() {
            return Err(Error::option("make a sheet for each group", "the export is on one sheet"));
        }
        let corner = anchor.map_or(CellRange::cell(0, 0), |at| CellRange::cell(at.top, at.left));
        let export_layout = ExportLayout::new(&description, corner)?;
        sheets.set_cell_settings(sheet_options.theme.as_ref(), description.lossy);
        let formats = sheets.formats();
        let mut stripe = |base: CellFormat| -> Result<Vec<_>> {
            let over_base = columns.iter().map(|column| (column, base.under(&column.format)));
            over_base
                .map(|(column, format)| formats.add(&format).map_err(|e| column.blame(e)))
                .collect()
        };
        let stripes = [
            stripe(CellFormat::of(Role::Body).under(&sheet_options.body_format))?,
            stripe(
                CellFormat::of(Role::Band)
                    .under(&sheet_options.body_format)
                    .under(&sheet_options.band_format),
            )?,
        ];
        let range_layers = (sheet_options.range_formats.iter())
            .map(|(range, format)| Ok((range.clipped_at(corner), formats.add(format)?)))
            .collect::<Result<_>>()?;
        let totals = columns.iter().map(|column| column.total.map(RunningTotal::new));
        Ok(Self {
            totals: totals.filter(|_| export_layout.totals_label.is_some()).collect(),
            is_anchored: anchor.is_some(),
            sheet: None,
            group: None,
            past_groups: HashSet::new(),
            row: 0,
            column: 0,
            stripes,
            range_layers,
            record_layers: Vec::new(),
            row_formats: Vec::new(),
            failure: None,
            sheets,
            description,
            export_layout,
        })
    }

    /// Ends the export but not the file. Returns the cells that it took on its last sheet, and
    /// those of its records, which are at least a row.
    pub(crate) fn end(&mut self) -> Result<(CellRange, CellRange)> {
        if self.sheet.is_none() {
            self.open_sheet()?;
        }
        let ExportLayout { corner, body, .. } = self.export_layout;
        let records = CellRange { bottom: self.row.saturating_sub(1).max(body.top), ..body };
        self.close_sheet()?;
        let last = CellRange::cell(self.row.saturating_sub(1).max(corner.top), body.right);
        Ok((corner.union(last), records))
    }

    fn open_sheet(&mut self) -> Result<()> {
        let name = self.group.as_ref().unwrap_or(&self.description.sheet_options.sheet_name);
        let layout = self.export_layout.layout(name, self.export_layout.body.bottom + 1)?;
        self.sheet = Some(self.sheets.begin_sheet(&layout)?);
        self.row = self.export_layout.corner.top;
        for index in 0..self.export_layout.head.len() {
            let head = &self.export_layout.head[index];
            let mut format = CellFormat::of(head.role);
            if head.role == Role::Header {
                format = format.under(&self.description.sheet_options.header_format);
            }
            let cells = Vec::from_iter(head.texts.iter().map(|text| Cell::from(text.clone())));
            self.write_own_row(cells.into_iter().map(|cell| (cell, format.clone())))?;
        }
        Ok(())
    }

    fn close_sheet(&mut self) -> Result<()> {
        let body = self.export_layout.body;
        if self.row == body.top
            && (self.description.sheet_options.is_table || !self.totals.is_empty())
        {
            // A table or a formula cannot span no rows.
            self.write_own_row(vec![Default::default(); self.description.columns.len()])?;
        }
        let layout =
            self.export_layout.layout(self.sheet.as_deref().unwrap_or_default(), self.row)?;
        if let Some(label) = &self.export_layout.totals_label {
            let mut cells = Vec::new();
            for ((total, column), at) in
                self.totals.iter_mut().zip(&self.description.columns).zip(body.left..)
            {
                let range = CellRange { left: at, right: at, bottom: self.row - 1, ..body };
                let cell = match total {
                    Some(total) => Cell::Formula(Cow::Owned(total.take_formula(range))),
                    None if at == body.left => label.clone().into(),
                    None => Cell::Empty,
                };
                let mut format = CellFormat::of(Role::Totals);
                if column.total.is_some_and(|total| total != Total::Count) {
                    let own = self.description.sheet_options.body_format.under(&column.format);
                    (format.number_format, format.align) = (own.number_format, own.align);
                }
                cells.push((cell, format));
            }
            self.write_own_row(cells)?;
        }
        self.sheets.end_sheet(&layout).map_err(|error| self.locate(error))?;
        self.sheet = None;
        Ok(())
    }

    /// A row that is no record's.
    fn write_own_row(
        &mut self,
        cells: impl IntoIterator<Item = (Cell<'static>, CellFormat)>,
    ) -> Result<()> {
        let (cells, formats): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
        let known = self.sheets.formats();
        self.row_formats = formats.iter().map(|format| known.add(format)).collect::<Result<_>>()?;
        self.layer_ranges();
        let height = self.own_height();
        self.sheets.begin_row(self.row, height)?;
        cells.iter().for_each(|cell| self.put(cell));
        self.end_row()
    }

    fn own_height(&self) -> Option<Points> {
        self.description
            .sheet_options
            .row_heights
            .get(&(self.row - self.export_layout.corner.top))
            .copied()
    }

    #[inline]
    fn layer_ranges(&mut self) {
        for (range, layer) in self.range_layers.iter().filter(|(range, _)| range.has_row(self.row))
        {
            let cells = self.row_formats.iter_mut().zip(self.export_layout.body.left..);
            for (format, _) in cells.filter(|(_, column)| range.contains(self.row, *column)) {
                *format = self.sheets.formats().layer(*format, *layer);
            }
        }
    }

    #[cold]
    fn make_room(&mut self) -> Result<()> {
        if self.sheet.is_some() {
            if self.is_anchored || self.description.sheet_options.forbid_roll_over {
                let why = format!("the sheet is full at row {}", self.row);
                return Err(self.locate(Error::new(ErrorKind::Limit, "write the row", why)));
            }
            self.close_sheet()?;
        }
        self.open_sheet()
    }

    #[inline]
    fn put(&mut self, cell: &Cell<'_>) {
        let index = self.column;
        self.column += 1;
        let column = self.export_layout.body.left + index as u32;
        if let Err(error) = self.sheets.cell(column, cell, self.row_formats[index]) {
            self.fail(error, index);
        }
    }

    #[cold]
    fn fail(&mut self, error: Error, index: usize) {
        self.failure.get_or_insert(match self.description.columns.get(index) {
            Some(column) => column.blame(error),
            None => error,
        });
    }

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
        }
        self.group = Some(group.to_owned());
        Ok(())
    }
}

impl<C: DerefMut<Target: SheetWriter>> Sink for SheetEncoder<C> {
    fn cell(&mut self, cell: &Cell<'_>) {
        if let Some(Some(total)) = self.totals.get_mut(self.column) {
            total.add(cell);
        }
        self.put(cell);
    }
}

impl<C: DerefMut<Target: SheetWriter>> Encoder for SheetEncoder<C> {
    fn has_sheets(&self) -> bool {
        true
    }

    fn begin_record(&mut self, settings: &RecordSettings) -> Result<()> {
        if let Some(group) = settings.group.as_ref().filter(|_| settings.group != self.group) {
            self.enter_group(group)?;
        }
        self.record_layers.clear();
        for (column, format) in &settings.formats {
            self.record_layers.push((*column, self.sheets.formats().add(format)?));
        }
        Ok(())
    }

    fn begin_row(&mut self) -> Result<()> {
        if self.sheet.is_none()
            || self.row > self.export_layout.body.bottom
            || self.sheets.is_full()
        {
            self.make_room()?;
        }
        self.row_formats
            .clone_from(&self.stripes[(self.row - self.export_layout.body.top) as usize % 2]);
        self.layer_ranges();
        for &(column, layer) in &self.record_layers {
            let cells = column.map_or(0..self.row_formats.len(), |index| index..index + 1);
            for format in &mut self.row_formats[cells] {
                *format = self.sheets.formats().layer(*format, layer);
            }
        }
        let height = self.own_height().or(self.description.sheet_options.body_height);
        self.sheets.begin_row(self.row, height)
    }

    fn end_row(&mut self) -> Result<()> {
        (self.row, self.column) = (self.row + 1, 0);
        let outcome = self.failure.take().map_or_else(|| self.sheets.end_row(), Err);
        outcome.map_err(|error| self.locate(error))
    }

    fn finish(&mut self) -> Result<Summary> {
        self.end()?;
        self.sheets.finish()
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        self.sheets.output()
    }
}
