//! Writes into the user's own `rust_xlsxwriter::Worksheet`.

use std::collections::HashMap;

use rust_xlsxwriter::{
    DataValidation, Formula, Table, TableColumn, TableStyle, Url, Worksheet, XlsxError,
};

use super::formats::WorkbookFormats;
use crate::cell::{Date, UNIX_SERIAL};
use crate::error::{Error, ErrorKind, Result};
use crate::format::{CellFormat, Points, Theme, Width};
use crate::layout::{Converter, Destination, Freeze, Layout, RuleKind, Value, excel_holds};
use crate::reference::CellRange;

pub(crate) struct WorksheetDestination<'w> {
    sheet: &'w mut Worksheet,
    formats: WorkbookFormats,
    row: u32,
    /// Adding a table writes its headers again, so it needs their formats, by column.
    table_header_row: Option<u32>,
    table_header_styles: HashMap<u32, u32>,
}

pub(crate) fn converter(sheet: &mut Worksheet) -> Converter<WorksheetDestination<'_>> {
    let font = Theme::new().font;
    let (formats, table_header_styles) = (WorkbookFormats::new(&font), HashMap::new());
    Converter::new(
        WorksheetDestination {
            sheet,
            formats,
            row: 0,
            table_header_row: None,
            table_header_styles,
        },
        font,
    )
}

fn refused<T>(outcome: Result<T, XlsxError>) -> Result<()> {
    outcome
        .map(drop)
        .map_err(|error| Error::caused_by(ErrorKind::Layout, "write to the worksheet", error))
}

fn corners(range: CellRange) -> (u32, u16, u32, u16) {
    (range.top, range.first_column(), range.bottom, range.last_column())
}

impl Destination for WorksheetDestination<'_> {
    const ESCAPES_CONTROLS: bool = true;

    fn holds(&self, date: Date) -> bool {
        excel_holds(date)
    }

    fn add_format(&mut self, format: &CellFormat, _: bool) -> Result<u32> {
        Ok(self.formats.number(format))
    }

    fn begin_sheet(&mut self, layout: &Layout) -> Result<()> {
        for rule in layout.rules.iter() {
            let (top, left, bottom, right) = corners(rule.range);
            match rule.kind {
                // Merging blanks the cells, so it goes first.
                RuleKind::Merge => {
                    let format = self.formats.get(0);
                    refused(self.sheet.merge_range(top, left, bottom, right, "", format))?;
                }
                RuleKind::Table(_) => self.table_header_row = Some(top),
                RuleKind::DropDown(_) | RuleKind::Filter => {}
            }
        }
        let Freeze { rows, columns } = layout.freeze;
        if rows > 0 || columns > 0 {
            refused(self.sheet.set_freeze_panes(rows, columns as u16))?;
        }
        Ok(())
    }

    fn set_widths(&mut self, _: &Layout, widths: &[(u32, Width)]) -> Result<()> {
        widths.iter().try_for_each(|&(column, width)| match width {
            Width::Characters(count) => refused(self.sheet.set_column_width(column as u16, count)),
            Width::Pixels(count) => {
                refused(self.sheet.set_column_width_pixels(column as u16, count))
            }
        })
    }

    fn begin_row(&mut self, row: u32, height: Option<Points>) -> Result<()> {
        self.row = row;
        height.map_or(Ok(()), |height| refused(self.sheet.set_row_height(row, height.get())))
    }

    fn cell(&mut self, column: u32, value: Value<'_>, style: u32) -> Result<()> {
        if self.table_header_row == Some(self.row) {
            self.table_header_styles.insert(column, style);
        }
        let (sheet, row, column) = (&mut *self.sheet, self.row, column as u16);
        let format = self.formats.get(style);
        refused(match value {
            Value::Blank if style == 0 => return Ok(()),
            Value::Blank => sheet.write_blank(row, column, format),
            Value::Text(text) => sheet.write_string_with_format(row, column, text, format),
            Value::Bool(value) => sheet.write_boolean_with_format(row, column, value, format),
            Value::Link(link) => {
                let place = link.target.strip_prefix('#').map(|place| format!("internal:{place}"));
                let url = Url::new(place.as_ref().unwrap_or(&link.target));
                sheet.write_url_with_format(
                    row,
                    column,
                    url.set_text(link.text).set_tip(link.tooltip),
                    format,
                )
            }
            Value::Formula(expression, result) => {
                let result = match *result {
                    Value::Text(text) => text.into(),
                    Value::Bool(value) => value.to_string().to_uppercase(),
                    other => other.number(UNIX_SERIAL).map(|n| n.to_string()).unwrap_or_default(),
                };
                sheet.write_formula_with_format(
                    row,
                    column,
                    Formula::new(expression).set_result(result),
                    format,
                )
            }
            number => {
                let number = number.number(UNIX_SERIAL).unwrap_or_default();
                sheet.write_number_with_format(row, column, number, format)
            }
        })
    }

    fn end_row(&mut self) -> Result<()> {
        Ok(())
    }

    fn end_sheet(&mut self, layout: &Layout) -> Result<()> {
        for rule in layout.rules.iter() {
            let (top, left, bottom, right) = corners(rule.range);
            match &rule.kind {
                // `begin_sheet` has made the merges.
                RuleKind::Merge => {}
                RuleKind::Filter => refused(self.sheet.autofilter(top, left, bottom, right))?,
                RuleKind::DropDown(choices) => {
                    let list = DataValidation::new().allow_list_strings(choices);
                    refused(list.and_then(|list| {
                        self.sheet.add_data_validation(top, left, bottom, right, &list)
                    }))?;
                }
                RuleKind::Table(table) => {
                    let column = |((header, _), at): (&(String, _), u32)| {
                        let style =
                            self.table_header_styles.get(&at).map_or(0, |&style| style as usize);
                        TableColumn::new()
                            .set_header(header)
                            .set_header_format(self.formats.get(style as u32))
                    };
                    let columns =
                        Vec::from_iter(table.columns.iter().zip(rule.range.left..).map(column));
                    let table = Table::new().set_style(TableStyle::Light1).set_columns(&columns);
                    refused(self.sheet.add_table(top, left, bottom, right, &table))?;
                }
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        Ok(())
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        None
    }
}
