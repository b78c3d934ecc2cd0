//! Writes an export into a sheet: it is encoded first, and then checked against what is in the way.

use std::sync::Arc;

use super::destination::{EncodedRows, TemplateDestination};
use super::formats::range_format;
use super::landing::{ColumnMap, Landing, ModelRows};
use super::resize::{complete_table, hide_table_row, resize_table};
use crate::base::error::{Error, Result};
use crate::records::description::Description;
use crate::spreadsheet::reference::CellRange;
use crate::template::model::{CellXml, SHEET_ORDER, SheetFill, WorkbookModel, Worksheet};
use crate::template::package::{XmlElement, damaged};
use crate::writing::backend::xlsx::rules::RuleMarkup;
use crate::writing::export::{Export, Placement, Records};
use crate::writing::layout::{Converter, Layout, Rule, RuleKind};

impl WorkbookModel {
    /// The encoded rows as a fill. A table must have a row, so with no records it gets a blank one.
    pub(super) fn finish_rows(
        &self,
        index: usize,
        landing: &Landing,
        encoded: &mut EncodedRows,
    ) -> Result<Option<SheetFill>> {
        if landing.table.is_some() && landing.model.body_top == landing.model.top {
            self.sheet(index)?.add_blank_row_if_empty(landing, encoded)?;
        }
        encoded.rows.finish(landing.at.top, landing.model.top, self.history.current())
    }

    /// Checks that the `filled` cells are free, and makes their table end with them.
    pub(super) fn make_room_in_place(
        &mut self,
        index: usize,
        landing: &Landing,
        filled: CellRange,
    ) -> Result<()> {
        self.check_room(index, landing, filled)?;
        if let Some(table) = &landing.table {
            resize_table(self, index, table, filled.bottom)?;
            complete_table(self, index, table, landing, filled.bottom)?;
        }
        Ok(())
    }

    /// Has `write` give its cells to a writer for this sheet. The workbook gains cell formats, but the
    /// sheet does not change.
    pub(super) fn encode<R>(
        &mut self,
        index: usize,
        model: ModelRows,
        map: &ColumnMap,
        write: impl FnOnce(&mut Converter<TemplateDestination<'_>>) -> Result<R>,
    ) -> Result<(R, EncodedRows)> {
        let sheet = Arc::clone(self.sheet(index)?);
        let mut writer = TemplateDestination::converter(&sheet, self, model, map.clone());
        let outcome = write(&mut writer)?;
        let encoded = writer.destination.encoded;
        self.history.has_given_results |= encoded.has_results;
        Ok((outcome, encoded))
    }

    /// Puts an export's rows on the sheet, once there is room for them.
    pub(super) fn place_export(
        &mut self,
        index: usize,
        landing: &Landing,
        mut fill: Option<SheetFill>,
        mut encoded: EncodedRows,
    ) -> Result<()> {
        self.add_rules(index, &encoded.layout, &landing.map)?;
        if let (Some(fill), Some(table)) = (&mut fill, &landing.table) {
            // The table's other columns belong to these rows too.
            fill.range = fill.range.union(table.rows(fill.range.top, fill.range.bottom));
        }
        if let Some(table) = landing.table.as_ref().filter(|_| encoded.blank_rows > 0) {
            hide_table_row(self, index, table)?;
        }
        let reformatted = std::mem::take(&mut encoded.reformatted);
        self.add_fill(index, fill, encoded)?;
        for (cell, format) in reformatted {
            range_format(self, index, cell, &format)?;
        }
        Ok(())
    }

    pub(super) fn add_fill(
        &mut self,
        index: usize,
        fill: Option<SheetFill>,
        encoded: EncodedRows,
    ) -> Result<()> {
        if let Some(fill) = fill {
            self.mark_edited(index, fill.range)?;
            self.sheet_mut(index)?.clear_under(&fill)?;
            // The sheet's own cells are blank now, and later records may take their place.
            if let Some(above) = (fill.range.height() - encoded.blank_rows).checked_sub(1) {
                let fill = fill.part(fill.range.top, fill.range.top + above, fill.range.top);
                self.push_fill(index, fill, |sheet| &mut sheet.fills)?;
            }
        }
        let sheet = self.sheet_mut(index)?;
        sheet.links.0.extend(encoded.links);
        sheet.widen_numeric(&encoded.widths, &encoded.numeric);
        Ok(())
    }

    pub(super) fn add_rules(
        &mut self,
        index: usize,
        layout: &Layout,
        map: &ColumnMap,
    ) -> Result<()> {
        let mut rules = Vec::new();
        for rule in layout.rules.iter() {
            let range = map.range(rule.range);
            match rule.kind {
                RuleKind::Merge => {
                    self.sheet(index)?.check_new_merge(range)?;
                    self.sheet_mut(index)?.merges.push(range);
                }
                RuleKind::Input(_) => rules.push(Rule { range, kind: rule.kind.clone() }),
                // Its areas and its formula are in the sheet's columns already.
                RuleKind::Highlight(_) => rules.push(rule.clone()),
                // A sheet that exists keeps its filter and refuses a table. `add_sheet` adds both.
                RuleKind::Filter | RuleKind::Table(_) => {}
            }
        }
        let mut xml = b"<worksheet>".to_vec();
        RuleMarkup::new(&rules)
            .push_elements(&mut xml, &mut |format| self.styles.highlight_number(format));
        xml.extend(b"</worksheet>");
        let sheet = self.sheet_mut(index)?;
        let last_priority = sheet.last_priority();
        for list in parse_generated(&xml, &sheet.part)?.children {
            if list.is("conditionalFormatting") {
                sheet.add_highlights(list, last_priority);
                continue;
            }
            for validation in list.children {
                sheet.add_validation(validation);
            }
        }
        Ok(())
    }
}

pub(crate) fn fill<T: ?Sized>(
    book: &mut WorkbookModel,
    index: usize,
    at: CellRange,
    export: Export<'_, T, impl Records<T>>,
) -> Result<Placement> {
    let (source, mut description, feed) = export.into_parts()?;
    refuse_sheet_settings(&description)?;
    let landing = book.landing(index, at, None, &mut description)?;
    let (placement, mut encoded) = book.encode(index, landing.model, &landing.map, |writer| {
        feed.place(source, description, writer, landing.at)
    })?;
    let fill = book.finish_rows(index, &landing, &mut encoded)?;
    if let Some(fill) = &fill {
        book.make_room_in_place(index, &landing, fill.range)?;
        book.sheet_mut(index)?.forget_headers();
    }
    book.place_export(index, &landing, fill, encoded)?;
    Ok(placement.in_columns(&landing.map.columns))
}

/// Refuses what no sheet of a template takes.
pub(super) fn refuse_unsupported_settings(export: &Description) -> Result<()> {
    if export.sheet_options.setup.is_protected {
        return Err(Error::option(
            "apply `protect` to a template",
            "protect the sheet in the template",
        ));
    }
    for column in &export.columns {
        if let Some(input) = &column.input {
            input.refuse_long_list("a template").map_err(|error| column.blame(error))?;
        }
    }
    Ok(())
}

/// Refuses what a sheet that exists does not take.
pub(super) fn refuse_sheet_settings(export: &Description) -> Result<()> {
    const TO: &str = "to a template's sheet";
    const FIX: &str = "set it in the template, or use `add_sheet`";
    refuse_unsupported_settings(export)?;
    export.sheet_options.setup.refuse(TO, FIX)?;
    if export.columns.iter().any(|column| column.is_hidden) {
        return Err(Error::option(format!("apply `hide_column` {TO}"), FIX));
    }
    if export.sheet_options.empty_rows.is_some_and(|rows| rows > 0) {
        return Err(Error::option(format!("apply `empty_rows` {TO}"), FIX));
    }
    // The template's own sums would take the subtotals for records.
    if export.sheet_options.has_subtotals {
        return Err(Error::option(format!("apply `subtotals_per` {TO}"), "use `add_sheet`"));
    }
    if export.sheet_options.is_table {
        return Err(Error::option(
            "make an Excel table",
            "put it in the template, or use `add_sheet`",
        ));
    }
    Ok(())
}

impl Worksheet {
    /// Adds a blank row of records if the export wrote none.
    pub(super) fn add_blank_row_if_empty(
        &self,
        landing: &Landing,
        encoded: &mut EncodedRows,
    ) -> Result<()> {
        if landing.at.top + encoded.rows.row_count() > landing.model.body_top {
            return Ok(());
        }
        encoded.blank_rows = 1;
        encoded.rows.begin_row(&[]);
        for &column in &landing.map.columns {
            let format = self.own_format(CellRange::cell(landing.model.top, column));
            encoded.rows.cell(column, &CellXml::blank(format));
        }
        encoded.rows.end_row()
    }

    /// The priority of the conditional format that is tried last, or 0.
    fn last_priority(&self) -> u32 {
        let rules = self.root.descendants().filter(|element| element.is("cfRule"));
        rules.filter_map(|rule| rule.parsed("priority")).max().unwrap_or(0)
    }

    /// Adds conditional formats that are tried after the priority `last`.
    fn add_highlights(&mut self, mut element: XmlElement, last: u32) {
        for rule in &mut element.children {
            let own = rule.parsed("priority").unwrap_or(1);
            rule.set("priority", last.saturating_add(own));
        }
        self.root.insert_in_order(element, SHEET_ORDER);
    }

    /// Empties the cells that a fill covers. Its rows show, and are as high as it says.
    fn clear_under(&mut self, fill: &SheetFill) -> Result<()> {
        let mut reader = fill.reader();
        let own_rows = self.cells.rows.range(fill.range.top..=fill.range.bottom);
        for index in Vec::from_iter(own_rows.map(|(&index, _)| index)) {
            let row = reader.row(index)?;
            let attributes = format!("<row{}/>", String::from_utf8_lossy(row.attributes));
            let tag = &mut self.cells.rows.entry(index).or_default().tag;
            tag.unset("hidden");
            tag.set_all(&parse_generated(attributes.as_bytes(), &self.part)?);
            for (column, _) in row {
                let at = CellRange::cell(index, column);
                self.clear(at);
                self.reveal(at);
            }
        }
        // A link may lie on several cells, or on a row that has none.
        if fill.columns.len() == fill.range.width() as usize {
            self.links.remove(fill.range);
        }
        Ok(())
    }
}

/// Parses markup that Comma's own XLSX writer made for this part.
pub(super) fn parse_generated(xml: &[u8], part: &str) -> Result<XmlElement> {
    XmlElement::parse(&String::from_utf8_lossy(xml)).map_err(|why| damaged(part, why))
}
