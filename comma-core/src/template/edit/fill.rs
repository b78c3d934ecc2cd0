//! Writes an export into a sheet: it is encoded first, and then checked against what is in the way.

use std::sync::Arc;

use super::destination::{TemplateDestination, Written};
use super::landing::{Landing, Spot};
use super::repeat::repeat;
use crate::backend::xlsx::rules::RuleMarkup;
use crate::error::{Error, Result};
use crate::export::{Export, Placement, Records};
use crate::format::Width;
use crate::layout::{Layout, RuleKind, SheetWriter};
use crate::reference::CellRange;
use crate::template::model::{CellXml, Fill, SHEET_ORDER, SheetTable, WorkbookModel, Worksheet};
use crate::template::package::{Element, damaged};

/// An export on its sheet, with what only a new sheet takes of it.
pub(super) struct Filled {
    pub(super) placement: Placement,
    pub(super) layout: Layout,
    pub(super) widths: Vec<(u32, Width)>,
}

impl WorkbookModel {
    pub(crate) fn fill<T: ?Sized>(
        &mut self,
        index: usize,
        spot: Spot,
        export: Export<'_, T, impl Records<T>>,
    ) -> Result<Placement> {
        let (source, mut description, feed) = export.into_parts()?;
        if description.sheet_options.is_table {
            let fix = "put it in the template, or use `add_sheet`";
            return Err(Error::option("make an Excel table", fix));
        }
        let landing = self.landing(index, spot, &mut description)?;
        let filled = self.fill_at(index, &landing, |writer| {
            feed.place(source, description, writer, landing.at)
        })?;
        Ok(filled.placement)
    }

    /// `write` gives the export's cells to the writer.
    pub(super) fn fill_at(
        &mut self,
        index: usize,
        landing: &Landing,
        write: impl FnOnce(&mut dyn SheetWriter) -> Result<Placement>,
    ) -> Result<Filled> {
        let sheet = Arc::clone(self.sheet(index)?);
        let mut writer = TemplateDestination::converter(
            &sheet,
            &mut self.styles,
            self.date_system,
            landing.model,
            &self.spool,
        );
        let placement = write(&mut writer)?;
        let Written { mut rows, links, layout, widths, numeric } = writer.destination.written;
        let columns = Vec::from_iter((landing.at.left..).take(landing.headers.len()));
        if landing.table.is_some() && landing.at.top + rows.row_count() == landing.model.top {
            // A table cannot have no rows.
            rows.begin_row(&[]);
            for &column in &columns {
                let format = sheet.own_format(CellRange::cell(landing.model.top, column));
                rows.cell(column, &CellXml::blank(format));
            }
            rows.end_row()?;
        }
        drop(sheet);

        let fill = rows.finish(landing.at.top, landing.model.top)?;
        if let Some(fill) = &fill {
            self.check_room(index, landing, fill.range)?;
        }
        self.add_rules(index, &layout)?;
        if let Some(mut fill) = fill {
            if let Some(table) = &landing.table {
                self.complete_table(index, table, landing, &columns, fill.range.bottom)?;
            }
            self.sheet_mut(index)?.make_way(&fill)?;
            if let Some(table) = &landing.table {
                // The table's other columns belong to these rows too.
                fill.range = fill.range.union(table.rows(fill.range.top, fill.range.bottom));
            }
            self.sheet_mut(index)?.fills.push(fill);
        }
        let sheet = self.sheet_mut(index)?;
        sheet.links.0.extend(links);
        sheet.widen_numeric(&widths, &numeric);
        Ok(Filled { placement, layout, widths })
    }

    /// Gives the table's new rows the columns that the export did not fill, and makes `bottom`
    /// its last row.
    fn complete_table(
        &mut self,
        index: usize,
        table: &SheetTable,
        landing: &Landing,
        filled: &[u32],
        bottom: u32,
    ) -> Result<()> {
        let row = self.sheet(index)?.table_row(table, filled)?;
        let top = landing.model.body_top;
        let first_row = table.first_data_row();
        self.resize_table(index, table, bottom)?;
        let sheet = self.sheet_mut(index)?;
        for cell in &row.cells {
            // The first row keeps its formula, which may differ, as a running balance's does.
            let first = CellRange::cell(first_row, cell.column);
            let kept = sheet.formula(first)?.filter(|_| top == first_row);
            sheet.remove(CellRange { top, bottom, ..first });
            if let Some(formula) = kept {
                sheet.cells.insert(first, CellXml::formula(cell.xml.format, &formula).element(), 0);
            }
        }
        let repeated = repeat(&[row], landing.model, top..=bottom, &self.spool)?;
        self.sheet_mut(index)?.repeats.extend(repeated);
        Ok(())
    }

    fn add_rules(&mut self, index: usize, layout: &Layout) -> Result<()> {
        let mut lists = Vec::new();
        for rule in layout.rules.iter() {
            match rule.kind {
                RuleKind::Merge => {
                    self.check_merge(index, rule.range)?;
                    self.sheet_mut(index)?.merges.push(rule.range);
                }
                RuleKind::DropDown(_) => lists.push(rule),
                // A sheet that exists keeps its filter and refuses a table. `add_sheet` adds both.
                RuleKind::Filter | RuleKind::Table(_) => {}
            }
        }
        let mut xml = b"<worksheet>".to_vec();
        RuleMarkup::new(lists).push_elements(&mut xml);
        xml.extend(b"</worksheet>");
        let sheet = self.sheet_mut(index)?;
        for list in parse_own(&xml, &sheet.part)?.children {
            for item in list.children {
                sheet.root.ensure(&list.name, SHEET_ORDER).push_counted(item);
            }
        }
        Ok(())
    }
}

impl Worksheet {
    /// Empties the cells that a fill covers. Its rows show, and are as high as it says.
    fn make_way(&mut self, fill: &Fill) -> Result<()> {
        self.clear(fill.range);
        let mut reader = fill.reader();
        for (&index, row) in self.cells.rows.range_mut(fill.range.top..=fill.range.bottom) {
            row.tag.unset("hidden");
            let attributes = String::from_utf8_lossy(reader.row(index)?.attributes);
            row.tag.set_all(&parse_own(format!("<row{attributes}/>").as_bytes(), &self.part)?);
        }
        Ok(())
    }
}

/// Parses markup that Comma's own XLSX writer made for this part.
pub(super) fn parse_own(xml: &[u8], part: &str) -> Result<Element> {
    Element::parse(&String::from_utf8_lossy(xml)).map_err(|why| damaged(part, why))
}
