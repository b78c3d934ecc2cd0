//! Encodes cells for a template's sheet, over that sheet's formats. It changes nothing in the sheet.

use std::collections::{BTreeMap, BTreeSet};

use crate::backend::xlsx::SharedStrings;
use crate::backend::xlsx::rows::Rows;
use crate::backend::xlsx::sheet::PlacedLink;
use crate::cell::{Date, UNIX_SERIAL};
use crate::error::Result;
use crate::format::{CellFormat, Points, Theme, Width};
use crate::formula::Move;
use crate::layout::{Converter, Destination, Interner, Layout, Value, excel_holds};
use crate::template::model::spool::SpoolWriter;
use crate::template::model::styles::StyleSheet;
use crate::template::model::table::Companion;
use crate::template::model::values::Values;
use crate::template::model::worksheet::Worksheet;

/// What was written, for the sheet to take over once nothing is found to be in the way.
pub(crate) struct Written {
    pub(crate) rows: SpoolWriter,
    pub(crate) row_count: u32,
    pub(crate) heights: BTreeMap<u32, f64>,
    pub(crate) marks: Marks,
}

/// What goes with the cells, elsewhere in the sheet.
#[derive(Default)]
pub(crate) struct Marks {
    pub(crate) links: Vec<PlacedLink>,
    pub(crate) layout: Layout,
    pub(crate) widths: Vec<(u32, Width)>,
    /// The columns that would show `####` if they were too narrow.
    pub(crate) numeric: BTreeSet<u32>,
}

pub(crate) struct TemplateDestination<'t> {
    sheet: &'t Worksheet,
    styles: &'t mut StyleSheet,
    rows: Rows,
    /// Rows from `body_top` on take the formats of `model_row`; those above keep their own.
    body_top: u32,
    model_row: u32,
    pub(crate) companions: Vec<Companion>,
    next_companion: usize,
    row: u32,
    /// Each format, and whether its number format is only the default for its kind of value.
    formats: Interner<(CellFormat, bool)>,
    /// For each column of the body, the sheet's style for each of our format numbers.
    body_styles: Vec<Vec<Option<u32>>>,
    pub(crate) written: Written,
}

pub(crate) fn converter<'t>(
    sheet: &'t Worksheet,
    values: &'t mut Values,
    body_top: u32,
    model_row: u32,
) -> Converter<TemplateDestination<'t>> {
    let mut rows = Rows::new(true, SharedStrings::None);
    rows.unix_serial = values.unix_serial;
    let destination = TemplateDestination {
        sheet,
        styles: &mut values.styles,
        rows,
        body_top,
        model_row,
        companions: Vec::new(),
        next_companion: 0,
        row: 0,
        formats: Interner::new((CellFormat::new(), true)),
        body_styles: Vec::new(),
        written: Written {
            rows: SpoolWriter::new(),
            row_count: 0,
            heights: BTreeMap::new(),
            marks: Marks::default(),
        },
    };
    Converter::new(destination, Theme::new().font)
}

impl TemplateDestination<'_> {
    fn put(&mut self, column: u32, value: Value<'_>, format: u32) -> Result<()> {
        let (index, number, in_body) =
            (column as usize, format as usize, self.row >= self.body_top);
        let known =
            self.body_styles.get(index).and_then(|styles| *styles.get(number)?).filter(|_| in_body);
        let style = match known {
            Some(style) => style,
            None => {
                let base =
                    self.sheet.style(if in_body { self.model_row } else { self.row }, column);
                let (format, is_default) = self.formats.get(format);
                let style = self.styles.layer(base, format, *is_default)?;
                if in_body {
                    self.body_styles.resize(self.body_styles.len().max(index + 1), Vec::new());
                    let styles = &mut self.body_styles[index];
                    styles.resize(styles.len().max(number + 1), None);
                    styles[number] = Some(style);
                }
                style
            }
        };
        if value.number(0).is_some() && self.written.marks.widths.is_empty() {
            self.written.marks.numeric.insert(column);
        }
        self.rows.cell(column, value, style);
        Ok(())
    }

    fn put_companions_before(&mut self, end: u32) -> Result<()> {
        while let Some(Companion { column, first, formula }) =
            self.companions.get(self.next_companion)
            && *column < end
            && self.row >= self.body_top
        {
            self.next_companion += 1;
            let copied = |(formula, row): &(String, u32)| {
                Move::Copy { rows: i64::from(self.row) - i64::from(*row), columns: 0 }
                    .formula(formula, "")
            };
            let first = first.clone().filter(|_| self.row == self.model_row).map(Ok);
            match first.or_else(|| formula.as_ref().map(copied)).transpose()? {
                Some(formula) => self.put(*column, Value::Formula(&formula, &Value::Blank), 0)?,
                None => self.put(*column, Value::Blank, 0)?,
            }
        }
        Ok(())
    }
}

impl Destination for TemplateDestination<'_> {
    const ESCAPES_CONTROLS: bool = true;

    fn holds(&self, date: Date) -> bool {
        excel_holds(date) && (self.rows.unix_serial == UNIX_SERIAL || date.year >= 1904)
    }

    fn add_format(&mut self, format: &CellFormat, is_default_number_format: bool) -> Result<u32> {
        Ok(self.formats.number((format.clone(), is_default_number_format)))
    }

    fn links_before(&self) -> u32 {
        self.sheet.root.list("hyperlinks").len() as u32
    }

    fn begin_sheet(&mut self, _: &Layout) -> Result<()> {
        Ok(())
    }

    fn set_widths(&mut self, _: &Layout, widths: &[(u32, Width)]) -> Result<()> {
        self.written.marks.widths = widths.into();
        Ok(())
    }

    fn begin_row(&mut self, row: u32, height: Option<Points>) -> Result<()> {
        (self.row, self.next_companion) = (row, 0);
        self.rows.enter_row(row);
        // Only a change is kept, or a height for all records would cost memory for each.
        let height = height.map_or(0.0, Points::get);
        if self.written.heights.last_key_value().map_or(0.0, |(_, last)| *last) != height {
            self.written.heights.insert(row, height);
        }
        Ok(())
    }

    fn cell(&mut self, column: u32, value: Value<'_>, style: u32) -> Result<()> {
        self.put_companions_before(column)?;
        if let Value::Link(link) = value {
            self.written.marks.links.push(PlacedLink::new(self.row, column, link));
        }
        self.put(column, value, style)
    }

    fn end_row(&mut self) -> Result<()> {
        self.put_companions_before(u32::MAX)?;
        self.written.rows.push(&self.rows.out)?;
        self.written.row_count += 1;
        self.rows.out.clear();
        Ok(())
    }

    fn end_sheet(&mut self, layout: &Layout) -> Result<()> {
        self.written.marks.layout = layout.clone();
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        Ok(())
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        None
    }
}
