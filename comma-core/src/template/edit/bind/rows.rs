//! Repeats the rows that hold a list's placeholders, once for each record.

use std::collections::BTreeSet;

use super::super::destination::TemplateDestination;
use super::super::fill::refuse_sheet_settings;
use super::super::landing::{ColumnMap, ModelRows};
use super::super::list::Growth;
use super::super::repeat::Content;
use super::{Text, Values};
use crate::cell::Cell;
use crate::description::{Column, Description};
use crate::error::{Error, ErrorKind, Result};
use crate::export::{Export, Records};
use crate::format::{Points, Theme};
use crate::layout::{Converter, FormatId, Formats, KnownTable, Layout, SheetWriter, TotalPart};
use crate::reference::{CellRange, MAX_ROWS};
use crate::summary::Summary;
use crate::template::model::{CellXml, List, WorkbookModel};

/// A record's rows may have this many between them that hold none of its placeholders.
const MAX_GAP: u32 = 1;

/// The rows of one record, as the template has them.
struct Block {
    sheet: usize,
    model: ModelRows,
    /// The cells with the list's placeholders, row by row.
    cells: Vec<(CellRange, Text)>,
}

impl WorkbookModel {
    pub(crate) fn bind_rows<T: ?Sized>(
        &mut self,
        list: &str,
        export: Export<'_, T, impl Records<T>>,
    ) -> Result<Summary> {
        let (source, mut description, feed) = export.into_parts()?;
        keep_to_rows(&mut description)?;
        let prefix = format!("{list}.");
        let columns = description.columns.clone();
        let keys = Vec::from_iter(columns.iter().map(|column| format!("{prefix}{}", column.key)));
        self.bound_keys.get_or_insert_default().extend(keys.iter().cloned());
        let Some(block) = self.find_block(&prefix)? else { return Ok(Summary::default()) };
        let Block { sheet: index, model, .. } = block;
        for (at, text) in &block.cells {
            self.check_structure(index, *at)?;
            let mut own = text.keys().into_iter().filter(|key| key.starts_with(&prefix));
            if let Some(unknown) = own.find(|key| !keys.contains(key)) {
                return Err(self.unknown_placeholder(index, Some(*at), &unknown));
            }
        }
        if model.height > 1 && description.has_highlights() {
            let why = "a highlight needs each record on one row; put it in the template";
            return Err(Error::option("bind the rows", why));
        }
        self.adopt(index, &mut description)?;
        let ((placement, numbers), mut written) =
            self.encode(index, model, &ColumnMap::default(), |sheet| {
                let mut writer = BlockWriter::new(sheet, &block, &prefix, &columns);
                let placement =
                    feed.place(source, description, &mut writer, CellRange::cell(0, 0))?;
                Ok((placement, writer.numbers))
            })?;
        let bottom = model.top + written.rows.row_count() - 1;
        let fill = written.take_fill(model.top, model.top, self.edits)?;
        let is_empty = placement.summary().records() == 0;
        written.blank_rows = if is_empty { model.height } else { 0 };
        let fields = BTreeSet::from_iter(block.cells.iter().map(|(at, _)| at.left));
        let list =
            List { is_empty, ..List::new(model.top, model.height, fields.into_iter().collect()) };
        let filled = block.cells.iter().map(|(at, _)| (*at, numbers.contains(at))).collect();
        self.grow_list(
            index,
            list,
            &Growth { bottom, content: Content::All, prefix: Some(&prefix), filled },
        )?;
        self.add_rules(index, &written.layout, &ColumnMap::default())?;
        // Unlike a link on a sample value, one on a placeholder is meant for the records.
        let links = self.sheet(index)?.links.clone();
        self.add_fill(index, fill, written)?;
        let all = &mut self.sheet_mut(index)?.links.0;
        for (cells, link) in links.0 {
            all.entry(cells).or_insert(link);
        }
        Ok(placement.summary().clone())
    }

    /// The copies that a list beside this one has made of its placeholders are not the template's.
    fn find_block(&self, prefix: &str) -> Result<Option<Block>> {
        let mut block: Option<Block> = None;
        for index in self.sheets_with_cells() {
            for (at, stored) in self.sheet(index)?.cells.within(CellRange::WHOLE_SHEET) {
                let Some(text) = self.list_text(&stored.xml, prefix) else { continue };
                let model = ModelRows::one(at.top, at.top);
                let block = block.get_or_insert(Block { sheet: index, model, cells: Vec::new() });
                if block.sheet != index || at.top > block.model.cells().bottom + 1 + MAX_GAP {
                    let first = format!("{}!{}", self.sheets[block.sheet].name, block.cells[0].0);
                    let why =
                        format!("it has rows at {first} already; bind it again under another name");
                    let error =
                        Error::new(ErrorKind::Layout, format!("repeat {{{{{prefix}…}}}}"), why);
                    return Err(error.in_sheet(&self.sheets[index].name).in_cell(at));
                }
                // A record has all the rows that its fields are merged over.
                let cell = self.sheet(index)?.merges.overlapping(at).next().unwrap_or(at);
                block.model.height = block.model.height.max(cell.bottom - block.model.top + 1);
                block.cells.push((at, text));
            }
        }
        Ok(block)
    }

    fn list_text(&self, cell: &CellXml<'_>, prefix: &str) -> Option<Text> {
        self.placeholder_text(cell)
            .filter(|text| text.keys().iter().any(|key| key.starts_with(prefix)))
    }
}

/// The template has the headers and the totals. Any other setting that needs a place is refused.
fn keep_to_rows(export: &mut Description) -> Result<()> {
    refuse_sheet_settings(export)?;
    export.headers = false;
    for column in &mut export.columns {
        column.total = None;
        column.notation.check().map_err(|error| column.blame(error))?;
    }
    let options = &export.sheet_options;
    let has_inputs = export.columns.iter().any(|column| column.input.is_some());
    if has_inputs || !options.titles.is_empty() || !options.merges.is_empty() {
        let why = "placeholders give a title, a merge or a drop-down list no place; put it in the template";
        return Err(Error::option("bind the rows", why));
    }
    Ok(())
}

/// Takes an export's rows, and writes each as the block's rows.
struct BlockWriter<'w, 't> {
    sheet: &'w mut Converter<TemplateDestination<'t>>,
    block: &'w Block,
    prefix: &'w str,
    columns: &'w [Column],
    cells: Vec<Cell<'static>>,
    formats: Vec<FormatId>,
    height: Option<Points>,
    records: u32,
    /// The cells of the block in which any record has a number.
    numbers: BTreeSet<CellRange>,
}

impl<'w, 't> BlockWriter<'w, 't> {
    fn new(
        sheet: &'w mut Converter<TemplateDestination<'t>>,
        block: &'w Block,
        prefix: &'w str,
        columns: &'w [Column],
    ) -> Self {
        let cells = vec![Cell::Empty; columns.len()];
        let formats = vec![FormatId::default(); columns.len()];
        Self {
            sheet,
            block,
            prefix,
            columns,
            cells,
            formats,
            height: None,
            records: 0,
            numbers: BTreeSet::new(),
        }
    }

    fn write_block(&mut self, is_blank: bool) -> Result<()> {
        let model = self.block.model;
        let down = self.records * model.height;
        if model.cells().bottom + down >= MAX_ROWS {
            return Err(Error::new(ErrorKind::Limit, "write the row", "the sheet is full"));
        }
        self.records += 1;
        let values = Values::new(self.prefix, self.columns, &self.cells);
        let index_of = |key: &String| {
            self.columns
                .iter()
                .position(|column| key.strip_prefix(self.prefix) == Some(&column.key))
        };
        for row in model.top..=model.cells().bottom {
            self.sheet.begin_row(row + down, self.height)?;
            for (at, text) in self.block.cells.iter().filter(|(at, _)| at.top == row) {
                let index = text.keys().iter().find_map(index_of).unwrap_or_default();
                let outcome = if is_blank || text.only_key().is_some() {
                    if model.height > 1
                        && !matches!(
                            self.cells[index],
                            Cell::Empty | Cell::Text(_) | Cell::Link(_) | Cell::Bool(_)
                        )
                    {
                        self.numbers.insert(*at);
                    }
                    self.sheet.cell(at.left, &self.cells[index], self.formats[index])
                } else {
                    let mut text = text.clone();
                    text.replace(|key| values.text(key));
                    let plain = Cell::from(text.plain());
                    self.sheet.destination.next_runs = Some(text.into_inline());
                    self.sheet.cell(at.left, &plain, self.formats[index])
                };
                let cell = CellRange::cell(row + down, at.left);
                outcome.map_err(|error| self.columns[index].blame(error).in_cell(cell))?;
            }
            self.sheet.end_row()?;
        }
        Ok(())
    }
}

impl SheetWriter for BlockWriter<'_, '_> {
    fn formats(&mut self) -> &mut Formats {
        self.sheet.formats()
    }

    fn set_cell_settings(&mut self, theme: Option<&Theme>, lossy: bool) {
        self.sheet.set_cell_settings(theme, lossy);
    }

    /// The export's widths are for its own columns, which the template has in other places.
    fn begin_sheet(&mut self, layout: &Layout) -> Result<String> {
        self.sheet.begin_sheet(&Layout { name: layout.name.clone(), ..Layout::default() })
    }

    /// Only subtotals make an outline, and `keep_to_rows` refuses them.
    fn set_outline_level(&mut self, _: u32, _: u8) -> Result<()> {
        Ok(())
    }

    fn begin_row(&mut self, _: u32, height: Option<Points>) -> Result<()> {
        self.height = height;
        Ok(())
    }

    fn cell(&mut self, column: u32, cell: &Cell<'_>, format: FormatId) -> Result<()> {
        self.cells[column as usize] = cell.clone().into_owned();
        self.formats[column as usize] = format;
        Ok(())
    }

    fn total_cell(
        &mut self,
        column: u32,
        cell: &Cell<'_>,
        format: FormatId,
        _: TotalPart,
    ) -> Result<()> {
        self.cell(column, cell, format)
    }

    /// A column is shown in the first cell that has its placeholder and nothing else.
    fn shown_at(&self, cell: CellRange) -> Option<CellRange> {
        let key = format!("{}{}", self.prefix, self.columns[cell.left as usize].key);
        let mut cells = self.block.cells.iter();
        let (at, _) = cells.find(|(_, text)| text.only_key().is_some_and(|only| *only == *key))?;
        Some(CellRange::cell(at.top + cell.top * self.block.model.height, at.left))
    }

    fn table_at(&self, cell: CellRange) -> Option<&KnownTable> {
        self.sheet.table_at(cell)
    }

    fn end_row(&mut self) -> Result<()> {
        self.write_block(false)
    }

    /// Of all rules, `keep_to_rows` has left only highlights, and those are in their places.
    fn end_sheet(&mut self, layout: &Layout) -> Result<()> {
        if self.records == 0 {
            self.write_block(true)?;
        }
        self.sheet.end_sheet(&Layout { rules: layout.rules.clone(), ..Layout::default() })
    }

    fn finish(&mut self) -> Result<Summary> {
        self.sheet.finish()
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        None
    }
}
