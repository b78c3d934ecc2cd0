//! Works out the format of each cell in a row of an export.
//!
//! The layers are, from the bottom up: the body or band, the column, ranges, and the record.

use crate::base::error::Result;
use crate::records::description::{Description, Input, RecordSettings};
use crate::spreadsheet::format::{CellFormat, Role};
use crate::spreadsheet::reference::CellRange;
use crate::writing::layout::look::polish::column_mark;
use crate::writing::layout::{FormatId, Formats, RangeIndex};

pub(super) struct RowFormats {
    /// The column of the sheet in which the export starts.
    left: u32,
    /// Each column's format on even and on odd rows of the body.
    stripes: [Vec<FormatId>; 2],
    /// The sheet's columns that have the number format `@`.
    pub(super) text_columns: Vec<u32>,
    /// The format of the cells to the right of the last column.
    pub(super) past_columns: FormatId,
    range_layers: Vec<FormatId>,
    /// The range of each layer, under its position in `range_layers`.
    ranges: RangeIndex,
    /// The layers of the present record, each for one column or for the whole row.
    record_layers: Vec<(Option<usize>, FormatId)>,
    /// The format of each cell of the present row.
    cells: Vec<FormatId>,
}

impl RowFormats {
    /// Prepares for an export whose top left cell is `corner`.
    pub(super) fn new(
        description: &Description,
        corner: CellRange,
        formats: &mut Formats,
    ) -> Result<Self> {
        let options = &description.sheet_options;
        let is_in_form = options.empty_rows.is_some_and(|count| count > 0);
        let body =
            CellFormat { is_in_form, ..CellFormat::of(Role::Body) }.under(&options.body_format);
        let band = CellFormat { role: Some(Role::Band), ..body.clone() };
        let band = band.under(&options.band_format);
        let stripes = [stripe(description, &body, formats)?, stripe(description, &band, formats)?];
        let mut range_layers = Vec::new();
        let mut ranges = RangeIndex::default();
        for (range, format) in &options.range_formats {
            range_layers.push(formats.add(format)?);
            ranges.push(range.clipped_at(corner));
        }
        let past_columns = formats.add(&body)?;
        let is_text = |id: &FormatId| formats.get(*id).number_format.as_deref() == Some("@");
        let columns = stripes[0].iter().zip(corner.left..);
        Ok(Self {
            text_columns: columns.filter(|(id, _)| is_text(id)).map(|(_, column)| column).collect(),
            past_columns,
            left: corner.left,
            stripes,
            range_layers,
            ranges,
            record_layers: Vec::new(),
            cells: Vec::new(),
        })
    }

    /// The format of the present row's cell in the export's column `index`.
    #[inline]
    pub(super) fn get(&self, index: usize) -> Option<FormatId> {
        self.cells.get(index).copied()
    }

    /// Takes the formats that were chosen for the next record.
    #[inline]
    pub(super) fn begin_record(
        &mut self,
        settings: &RecordSettings,
        formats: &mut Formats,
    ) -> Result<()> {
        self.record_layers.clear();
        for (column, format) in &settings.formats {
            self.record_layers.push((*column, formats.add(format)?));
        }
        Ok(())
    }

    /// Starts a row of the present record, on the sheet's `row`.
    #[inline]
    pub(super) fn begin_body_row(&mut self, row: u32, is_band: bool, formats: &mut Formats) {
        self.cells.clone_from(&self.stripes[usize::from(is_band)]);
        self.layer_ranges(row, formats);
        for &(column, layer) in &self.record_layers {
            let cells = match column {
                Some(index) => &mut self.cells[index..=index],
                None => &mut self.cells[..],
            };
            // Neighbours mostly have the same format, and then one look-up serves them all.
            for same in cells.chunk_by_mut(|left, right| left == right) {
                same.fill(formats.layer(same[0], layer));
            }
        }
    }

    /// Starts a row of titles, headers or totals, whose cells have the formats `own`.
    pub(super) fn begin_non_record_row<'f>(
        &mut self,
        row: u32,
        own: impl Iterator<Item = &'f CellFormat>,
        formats: &mut Formats,
    ) -> Result<()> {
        self.cells.clear();
        for format in own {
            self.cells.push(formats.add(format)?);
        }
        self.layer_ranges(row, formats);
        Ok(())
    }

    #[inline]
    fn layer_ranges(&mut self, row: u32, formats: &mut Formats) {
        if self.range_layers.is_empty() {
            return;
        }
        for number in self.ranges.on_row(row) {
            let range = self.ranges.ranges()[number];
            let layer = self.range_layers[number];
            for (format, column) in self.cells.iter_mut().zip(self.left..) {
                if range.contains(row, column) {
                    *format = formats.layer(*format, layer);
                }
            }
        }
    }
}

/// Each column's format over `base`.
fn stripe(
    description: &Description,
    base: &CellFormat,
    formats: &mut Formats,
) -> Result<Vec<FormatId>> {
    let mut stripe = Vec::new();
    for (index, column) in description.columns.iter().enumerate() {
        let mut format =
            CellFormat { column_mark: column_mark(index), ..base.under(&column.format) };
        if column.input.as_ref().is_some_and(Input::needs_text_cells) {
            format.number_format.get_or_insert_with(|| "@".into());
        }
        stripe.push(formats.add(&format).map_err(|error| column.blame(error))?);
    }
    Ok(stripe)
}
