//! Writes into the user's own `rust_xlsxwriter::Worksheet`.

use std::collections::HashMap;

use rust_xlsxwriter::{Formula, TableColumn, Url, Worksheet, XlsxError};

use super::formats::WorkbookFormats;
use super::formula::stored_text;
use super::worksheet_highlights::corners;
use super::{worksheet_highlights, worksheet_setup};
use crate::base::error::{Error, ErrorKind, Result};
use crate::spreadsheet::format::{CellFormat, Points, Theme, Width};
use crate::spreadsheet::reference::CellRange;
use crate::values::cell::{Date, UNIX_SERIAL};
use crate::writing::layout::{
    Converter, Destination, Freeze, HeldCell, Hyperlink, Layout, PlacedHighlight, Rule, RuleKind,
    SheetValue, Table, excel_holds, starts_with_drive,
};

pub(crate) struct WorksheetDestination<'w> {
    sheet: &'w mut Worksheet,
    formats: WorkbookFormats,
    row: u32,
    outline_level: u8,
    table_header_row: Option<u32>,
    /// Adding a table writes its headers again, so it needs their formats' indices, by column.
    table_header_formats: HashMap<u32, u32>,
}

/// The sheet writer for `sheet`.
pub(crate) fn converter(sheet: &mut Worksheet) -> Converter<WorksheetDestination<'_>> {
    let font = Theme::new().font;
    let destination = WorksheetDestination {
        sheet,
        formats: WorkbookFormats::new(&font),
        row: 0,
        outline_level: 0,
        table_header_row: None,
        table_header_formats: HashMap::new(),
    };
    Converter::new(destination, font)
}

impl WorksheetDestination<'_> {
    /// Does what a rule needs before any cell is written.
    fn begin_rule(&mut self, rule: &Rule) -> Result<(), XlsxError> {
        let (top, left, bottom, right) = corners(rule.range);
        match rule.kind {
            // Merging blanks the cells, so it goes first.
            RuleKind::Merge => {
                self.sheet.merge_range(top, left, bottom, right, "", self.formats.get(0))?;
            }
            RuleKind::Table(_) => self.table_header_row = Some(top),
            RuleKind::Input(_) | RuleKind::Highlight(_) | RuleKind::Filter => {}
        }
        Ok(())
    }

    /// Does the rest, once the rule's range is final.
    fn end_rule(&mut self, rule: &Rule) -> Result<(), XlsxError> {
        let (top, left, bottom, right) = corners(rule.range);
        match &rule.kind {
            // Highlights are added in an order of their own.
            RuleKind::Merge | RuleKind::Highlight(_) => {}
            RuleKind::Filter => {
                self.sheet.autofilter(top, left, bottom, right)?;
            }
            RuleKind::Input(input) => {
                let validation = worksheet_setup::validation(input)?;
                self.sheet.add_data_validation(top, left, bottom, right, &validation)?;
            }
            RuleKind::Table(table) => {
                let table = self.table(table, rule.range);
                self.sheet.add_table(top, left, bottom, right, &table)?;
            }
        }
        Ok(())
    }

    fn table(&self, table: &Table, range: CellRange) -> rust_xlsxwriter::Table {
        let mut columns = Vec::new();
        for ((header, _), column) in table.columns.iter().zip(range.left..) {
            let format_index = self.table_header_formats.get(&column).copied().unwrap_or(0);
            let format = self.formats.get(format_index);
            columns.push(TableColumn::new().set_header(header).set_header_format(format));
        }
        let style = worksheet_setup::table_style(table.style);
        let made = rust_xlsxwriter::Table::new()
            .set_style(style)
            .set_columns(&columns)
            .set_autofilter(table.has_buttons);
        match &table.name {
            Some(name) => made.set_name(name),
            None => made,
        }
    }
}

fn refused(error: XlsxError) -> Error {
    Error::caused_by(ErrorKind::Layout, "write to the worksheet", error)
}

fn url(link: &Hyperlink<'_>) -> Url {
    let url = match link.target.strip_prefix('#') {
        Some(place) => Url::new(format!("internal:{place}")),
        None => Url::new(external_url(&link.target)),
    };
    url.set_text(link.text).set_tip(link.tooltip)
}

/// The text from which rust_xlsxwriter gets this result back, if there is one. It guesses the type
/// from the text, so it would make a number of "007".
fn result_text(result: SheetValue<'_>) -> Option<String> {
    match result {
        SheetValue::Text(text) => {
            let looks_typed = text.parse::<f64>().is_ok()
                || ["TRUE", "FALSE"].contains(&text)
                || text.starts_with('#');
            (!looks_typed).then(|| text.to_owned())
        }
        SheetValue::Bool(value) => Some(value.to_string().to_uppercase()),
        other => other.number(UNIX_SERIAL).map(|number| number.to_string()),
    }
}

/// The target as rust_xlsxwriter takes it. That library knows few schemes, and writes whatever
/// follows `file:///` as it is, unless it starts with a drive or a server.
fn external_url(target: &str) -> String {
    if let Some(path) = target.strip_prefix("file:///") {
        if starts_with_drive(path) { target.to_owned() } else { format!("file:////{path}") }
    } else if let Some(shared) = target.strip_prefix("file://") {
        format!(r"file:///\\{}", shared.replace('/', r"\"))
    } else if target.starts_with("mailto:") || target.contains("://") {
        target.to_owned()
    } else {
        format!("file:///{target}")
    }
}

impl Destination for WorksheetDestination<'_> {
    const ESCAPES_CONTROLS: bool = true;

    fn holds(&self, date: Date) -> bool {
        excel_holds(date)
    }

    fn add_format(&mut self, format: &CellFormat, _: bool) -> Result<u32> {
        Ok(self.formats.number(format))
    }

    fn reformat(&mut self, cell: HeldCell, format_index: u32) -> Result<()> {
        if self.table_header_row == Some(cell.at.top) {
            self.table_header_formats.insert(cell.at.left, format_index);
        }
        let format = self.formats.get(format_index);
        self.sheet.set_cell_format(cell.at.top, cell.at.first_column(), format).map_err(refused)?;
        Ok(())
    }

    fn begin_sheet(&mut self, layout: &Layout) -> Result<()> {
        for rule in layout.rules.iter() {
            if let RuleKind::Input(input) = &rule.kind {
                input.refuse_long_list("a worksheet")?;
            }
        }
        worksheet_setup::apply(self.sheet, layout).map_err(refused)?;
        for rule in layout.rules.iter() {
            self.begin_rule(rule).map_err(refused)?;
        }
        let Freeze { rows, columns } = layout.freeze;
        if rows > 0 || columns > 0 {
            self.sheet.set_freeze_panes(rows, columns as u16).map_err(refused)?;
        }
        Ok(())
    }

    fn set_widths(&mut self, _: &Layout, widths: &[(u32, Width)]) -> Result<()> {
        for &(column, width) in widths {
            let outcome = match width {
                Width::Characters(count) => self.sheet.set_column_width(column as u16, count),
                Width::Pixels(0) => self.sheet.set_column_hidden(column as u16),
                Width::Pixels(count) => self.sheet.set_column_width_pixels(column as u16, count),
            };
            outcome.map_err(refused)?;
        }
        Ok(())
    }

    fn set_outline_level(&mut self, _: u32, level: u8) -> Result<()> {
        self.outline_level = level;
        Ok(())
    }

    fn begin_row(&mut self, row: u32, height: Option<Points>) -> Result<()> {
        self.row = row;
        // Each call takes the row one level deeper.
        for _ in 0..self.outline_level {
            self.sheet.group_rows(row, row).map_err(refused)?;
        }
        if let Some(height) = height {
            self.sheet.set_row_height(row, height.get()).map_err(refused)?;
        }
        Ok(())
    }

    fn cell(&mut self, column: u32, value: SheetValue<'_>, format_index: u32) -> Result<()> {
        let row = self.row;
        if self.table_header_row == Some(row) {
            self.table_header_formats.insert(column, format_index);
        }
        let column = column as u16;
        let format = self.formats.get(format_index);
        let sheet = &mut *self.sheet;
        let outcome = match value {
            SheetValue::Blank if format_index == 0 => return Ok(()),
            SheetValue::Blank => sheet.write_blank(row, column, format),
            SheetValue::Text(text) => sheet.write_string_with_format(row, column, text, format),
            SheetValue::Bool(value) => sheet.write_boolean_with_format(row, column, value, format),
            SheetValue::Link(link) => sheet.write_url_with_format(row, column, url(link), format),
            SheetValue::Formula(formula, result) => {
                let mut stored = Formula::new(stored_text(&formula.expression));
                match result_text(*result) {
                    Some(result) => stored = stored.set_result(result),
                    // The default is a result of 0.
                    None => _ = sheet.set_formula_result_default(""),
                }
                if formula.array.is_some() {
                    sheet.write_array_formula_with_format(row, column, row, column, stored, format)
                } else {
                    sheet.write_formula_with_format(row, column, stored, format)
                }
            }
            number => {
                let number = number.number(UNIX_SERIAL).unwrap_or_default();
                sheet.write_number_with_format(row, column, number, format)
            }
        };
        outcome.map_err(refused)?;
        Ok(())
    }

    fn end_row(&mut self) -> Result<()> {
        Ok(())
    }

    fn end_sheet(&mut self, layout: &Layout) -> Result<()> {
        for rule in layout.rules.iter() {
            self.end_rule(rule).map_err(refused)?;
        }
        for highlight in PlacedHighlight::among(layout.rules.iter()) {
            worksheet_highlights::add(self.sheet, highlight).map_err(refused)?;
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
