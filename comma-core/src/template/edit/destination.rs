//! Encodes cells for a template's sheet, over that sheet's formats. It changes nothing in the sheet.

use std::collections::BTreeSet;

use super::bind::escape_braces;
use super::landing::{ColumnMap, ModelRows};
use crate::base::error::Result;
use crate::base::text::scan::Specials;
use crate::spreadsheet::format::{CellFormat, Points, Theme, Width};
use crate::spreadsheet::reference::{CellRange, MAX_ROWS};
use crate::template::model::{
    CellXml, FillWriter, SheetLink, SheetTable, StyleSheet, WorkbookModel, Worksheet,
};
use crate::template::package::XmlElement;
use crate::values::cell::Date;
use crate::values::cell::serial::DateSystem;
use crate::writing::backend::xlsx::SharedStrings;
use crate::writing::backend::xlsx::rows::{XlsxRows, push_number};
use crate::writing::layout::{
    Converter, Destination, HeldCell, Interner, KnownTable, Layout, SheetValue, excel_holds,
};

/// The encoded cells of an edit. They go onto the sheet only once nothing is found to be in the
/// way.
pub(super) struct EncodedRows {
    pub(super) rows: FillWriter,
    pub(super) links: Vec<(CellRange, SheetLink)>,
    pub(super) layout: Layout,
    /// The headers that came to have another format after they were written.
    pub(super) reformatted: Vec<(CellRange, CellFormat)>,
    pub(super) widths: Vec<(u32, Width)>,
    /// The columns that would show `####` if they were too narrow.
    pub(super) numeric: BTreeSet<u32>,
    /// Whether a formula came with its result.
    pub(super) has_results: bool,
    /// How many of the last rows are blank, and there only because the export had no records.
    pub(super) blank_rows: u32,
}

pub(super) struct TemplateDestination<'t> {
    sheet: &'t Worksheet,
    styles: &'t mut StyleSheet,
    date_system: DateSystem,
    linked_workbooks: usize,
    model: ModelRows,
    map: ColumnMap,
    encoder: XlsxRows,
    row: u32,
    /// The row whose formats `row` takes, if `row` is a record's.
    model_row: Option<u32>,
    outline_level: u8,
    /// The attributes of the last row, and the model, height and level that gave them.
    attributes: String,
    attributes_key: Option<(Option<u32>, Option<Points>, u8)>,
    /// Each format, and whether its number format is only the default for its kind of value.
    formats: Interner<(CellFormat, bool)>,
    /// For each cell of the model, what each of `formats` gives when it is laid over that cell.
    layered: Vec<Vec<Option<u32>>>,
    /// An `<is>` element to write in place of the next cell's text.
    pub(super) next_rich_text: Option<XmlElement>,
    /// The format to lay ours over, if that is not the one that the sheet gives the cell.
    pub(super) base_format: Option<u32>,
    pub(super) encoded: EncodedRows,
}

impl<'t> TemplateDestination<'t> {
    pub(super) fn converter(
        sheet: &'t Worksheet,
        workbook: &'t mut WorkbookModel,
        model: ModelRows,
        map: ColumnMap,
    ) -> Converter<Self> {
        let date_system = workbook.date_system;
        let mut encoder = XlsxRows::new(false, SharedStrings::None);
        encoder.unix_serial = date_system.unix_serial();
        let encoded = EncodedRows {
            rows: FillWriter::new(&workbook.spool),
            links: Vec::new(),
            layout: Layout::default(),
            reformatted: Vec::new(),
            widths: Vec::new(),
            numeric: BTreeSet::new(),
            has_results: false,
            blank_rows: 0,
        };
        let destination = Self {
            sheet,
            styles: &mut workbook.styles,
            date_system,
            linked_workbooks: workbook.linked_workbooks,
            model,
            map,
            next_rich_text: None,
            base_format: None,
            encoder,
            row: 0,
            model_row: None,
            outline_level: 0,
            attributes: String::new(),
            attributes_key: None,
            formats: Interner::new((CellFormat::new(), true)),
            layered: Vec::new(),
            encoded,
        };
        Converter::new(destination, Theme::new().font)
    }

    /// The workbook's number for one of `formats`, laid over what the sheet has in this column.
    #[inline(always)]
    fn layer(&mut self, column: u32, number: u32) -> Result<u32> {
        let slot =
            self.model_row.map(|row| (column * self.model.height + row - self.model.top) as usize);
        match slot.and_then(|slot| *self.layered.get(slot)?.get(number as usize)?) {
            Some(known) => Ok(known),
            None => self.layer_anew(column, number, slot),
        }
    }

    #[cold]
    fn layer_anew(&mut self, column: u32, number: u32, slot: Option<usize>) -> Result<u32> {
        let (Some(model_row), Some(slot)) = (self.model_row, slot) else {
            return self.layer_over(CellRange::cell(self.row, column), number);
        };
        let format = self.layer_over(CellRange::cell(model_row, column), number)?;
        self.layered.resize(self.layered.len().max(slot + 1), Vec::new());
        let layered = &mut self.layered[slot];
        layered.resize(layered.len().max(number as usize + 1), None);
        layered[number as usize] = Some(format);
        Ok(format)
    }

    fn other_cell(&mut self, column: u32, value: SheetValue<'_>, format: u32) {
        if let SheetValue::Link(link) = value {
            let target = link.target.as_str().into();
            let link = SheetLink::New { target, tooltip: link.tooltip.into() };
            self.encoded.links.push((CellRange::cell(self.row, column), link));
        }
        if let Some(runs) =
            self.next_rich_text.take().filter(|_| matches!(value, SheetValue::Text(_)))
        {
            self.encoded.rows.cell(column, &CellXml::inline_text(format, runs));
            return;
        }
        self.encoder.out.clear();
        self.encoder.push_value(value);
        let mut cell =
            CellXml { format, has_formula: false, rest: self.encoder.out.bytes.as_slice().into() };
        match value {
            SheetValue::Formula(_, result) => {
                self.encoded.has_results |= !matches!(result, SheetValue::Blank);
                cell.has_formula = true;
                if cell.is_array() {
                    cell = cell.with_array_at(CellRange::cell(self.row, column));
                }
            }
            SheetValue::Text(_) | SheetValue::Link(_) if cell.rest.contains(&b'{') => {
                cell.rest = escape_braces(&String::from_utf8_lossy(&cell.rest)).into_bytes().into();
            }
            _ => {}
        }
        self.encoded.rows.cell(column, &cell);
    }

    fn layer_over(&mut self, cell: CellRange, number: u32) -> Result<u32> {
        let (format, is_default) = self.formats.get(number);
        self.styles.layer(self.format_under(cell), format, *is_default)
    }

    fn format_under(&self, cell: CellRange) -> u32 {
        self.base_format.unwrap_or_else(|| self.sheet.own_format(cell))
    }
}

impl Destination for TemplateDestination<'_> {
    const ESCAPES_CONTROLS: bool = true;

    fn holds(&self, date: Date) -> bool {
        excel_holds(date) && (self.date_system == DateSystem::From1900 || date.year >= 1904)
    }

    fn add_format(&mut self, format: &CellFormat, is_default_number_format: bool) -> Result<u32> {
        Ok(self.formats.number((format.clone(), is_default_number_format)))
    }

    fn shown_column(&self, column: u32) -> u32 {
        self.map.get(column)
    }

    fn may_calculate_with(&self, column: u32) -> bool {
        let row = self.model.row_for(self.row).unwrap_or(self.row);
        !self.styles.is_text(self.format_under(CellRange::cell(row, self.map.get(column))))
    }

    fn linked_workbooks(&self) -> usize {
        self.linked_workbooks
    }

    fn links_before(&self) -> u32 {
        self.sheet.links.0.len() as u32
    }

    fn existing_tables(&self) -> Vec<KnownTable> {
        let known = |table: &SheetTable| KnownTable {
            name: table.name.clone(),
            wanted_name: table.name.clone(),
            is_named: true,
            data: table.rows(table.first_data_row(), table.data_end()),
            headers: table.columns.iter().map(|column| column.name.clone()).collect(),
        };
        let mut tables = Vec::from_iter(self.sheet.tables.iter().map(known));
        // The table that takes the records grows with them.
        let grows = |table: &&mut KnownTable| table.data.has_row(self.model.body_top);
        for table in tables.iter_mut().filter(grows) {
            table.data.bottom = MAX_ROWS - 1;
        }
        tables
    }

    fn begin_sheet(&mut self, _: &Layout) -> Result<()> {
        Ok(())
    }

    fn reformat(&mut self, cell: HeldCell, format_index: u32) -> Result<()> {
        let (format, _) = self.formats.get(format_index);
        self.encoded.reformatted.push((self.map.range(cell.at), format.clone()));
        Ok(())
    }

    fn set_widths(&mut self, _: &Layout, widths: &[(u32, Width)]) -> Result<()> {
        self.encoded.widths = widths.iter().map(|&(at, width)| (self.map.get(at), width)).collect();
        Ok(())
    }

    fn set_outline_level(&mut self, _: u32, level: u8) -> Result<()> {
        self.outline_level = level;
        Ok(())
    }

    /// A row is as high as the export says, or else as someone made its model.
    fn begin_row(&mut self, row: u32, height: Option<Points>) -> Result<()> {
        self.row = row;
        self.model_row = self.model.row_for(row);
        let key = Some((self.model_row, height, self.outline_level));
        if std::mem::replace(&mut self.attributes_key, key) != key {
            let model = self.model_row.and_then(|row| self.sheet.cells.rows.get(&row));
            let model = model.filter(|model| model.tag.flag("customHeight"));
            let height = height.map(Points::get).or_else(|| model?.tag.parsed("ht"));
            let attributes = height.map(|points| format!(r#" ht="{points}" customHeight="1""#));
            self.attributes = attributes.unwrap_or_default();
            if self.outline_level > 0 {
                self.attributes += &format!(r#" outlineLevel="{}""#, self.outline_level);
            }
        }
        self.encoded.rows.begin_row(self.attributes.as_bytes());
        Ok(())
    }

    #[inline(always)]
    fn cell(&mut self, column: u32, value: SheetValue<'_>, format: u32) -> Result<()> {
        let column = self.map.get(column);
        let format = self.layer(column, format)?;
        // The widths are fitted to the first rows, so only those matter.
        if self.encoded.widths.is_empty() && value.number(0).is_some() {
            self.encoded.numeric.insert(column);
        }
        match value {
            SheetValue::Text(text) if self.next_rich_text.is_none() && is_plain(text) => {
                self.encoded.rows.plain_text(column, format, text)
            }
            SheetValue::Blank
            | SheetValue::Bool(_)
            | SheetValue::Text(_)
            | SheetValue::Link(_)
            | SheetValue::Formula(..) => self.other_cell(column, value, format),
            number => self.encoded.rows.number(
                column,
                format,
                #[inline(always)]
                |out| push_number(out, number, self.encoder.unix_serial),
            ),
        }
        Ok(())
    }

    fn end_row(&mut self) -> Result<()> {
        self.encoded.rows.end_row()
    }

    fn end_sheet(&mut self, layout: &Layout) -> Result<()> {
        self.encoded.layout = layout.clone();
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        Ok(())
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        None
    }
}

/// Whether a cell can have a text as it is. A character from U+F000 on starts with the byte 0xEF.
#[inline(always)]
fn is_plain(text: &str) -> bool {
    const SPECIALS: Specials<6> = Specials::new(*b"&<>_{\xEF");
    !text.is_empty()
        && !text.starts_with(' ')
        && !text.ends_with(' ')
        && !SPECIALS.are_in(text.as_bytes())
}
