//! Repeats the rows that hold a list's placeholders, once for each record.

use std::collections::{BTreeSet, HashMap};

use super::super::destination::TemplateDestination;
use super::super::fill::refuse_sheet_settings;
use super::super::landing::{ColumnMap, ModelRows};
use super::super::list::{Growth, grow_list};
use super::super::repeat::RepeatedContent;
use super::filler::{Filler, formula_keys, unknown_placeholder};
use super::formulas::bind_formulas;
use super::links::{bind_links, link_keys};
use super::{PlaceholderText, RecordValues, begin_binding};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::summary::Summary;
use crate::records::description::{Column, Description};
use crate::spreadsheet::format::{Points, Theme};
use crate::spreadsheet::reference::{CellRange, MAX_ROWS};
use crate::template::model::{CellXml, FillWriter, List, SheetFill, WorkbookModel};
use crate::values::cell::Cell;
use crate::writing::export::{Export, Records};
use crate::writing::layout::{
    Converter, FormatId, Formats, KnownTable, Layout, SheetWriter, TotalPart,
};

/// A record's rows may have this many between them that hold none of its placeholders.
const MAX_GAP: u32 = 1;

/// The rows of one record, as the template has them.
struct RecordBlock {
    sheet: usize,
    model: ModelRows,
    /// The cells with the list's placeholders in their text, row by row.
    cells: Vec<(CellRange, PlaceholderText)>,
    /// The cells with such placeholders in their formula or their link, each with the keys.
    others: Vec<(CellRange, Vec<String>)>,
}

impl RecordBlock {
    fn places(&self) -> impl Iterator<Item = (CellRange, Vec<String>)> {
        self.cells.iter().map(|(at, text)| (*at, text.keys())).chain(self.others.iter().cloned())
    }
}

pub(crate) fn bind_rows<T: ?Sized>(
    book: &mut WorkbookModel,
    list: &str,
    export: Export<'_, T, impl Records<T>>,
) -> Result<Summary> {
    let (source, mut description, feed) = export.into_parts()?;
    restrict_to_records(&mut description)?;
    let prefix = format!("{list}.");
    let columns = description.columns.clone();
    let keys = Vec::from_iter(columns.iter().map(|column| format!("{prefix}{}", column.key)));
    begin_binding(book, keys.iter().cloned())?;
    clear_pivot_copies(book, &prefix)?;
    let Some(block) = find_block(book, &prefix)? else { return Ok(Summary::default()) };
    let RecordBlock { sheet: index, model, .. } = block;
    for (at, _) in &block.cells {
        book.sheet(index)?.check_structure(*at)?;
    }
    for (at, own) in block.places() {
        if let Some(unknown) =
            own.iter().find(|key| key.starts_with(&prefix) && !keys.contains(key))
        {
            let error =
                unknown_placeholder(unknown, "", book.bindings.keys().unwrap_or(&BTreeSet::new()));
            return Err(error.in_sheet(&book.sheets[index].name).in_cell(at));
        }
    }
    if model.height > 1 && description.has_highlights() {
        let why = "a highlight needs each record on one row; put it in the template";
        return Err(Error::option("bind the rows", why));
    }
    book.adopt_export(index, &mut description)?;
    let mut texts = FillWriter::new(&book.spool);
    let ((placement, numbers), mut encoded) =
        book.encode(index, model, &ColumnMap::default(), |sheet| {
            let mut writer = BlockWriter::new(sheet, &block, &prefix, &columns, &mut texts);
            let placement = feed.place(source, description, &mut writer, CellRange::cell(0, 0))?;
            Ok((placement, writer.numbers))
        })?;
    let bottom = model.top + encoded.rows.row_count() - 1;
    let fill = encoded.rows.finish(model.top, model.top, book.history.current())?;
    let is_empty = placement.summary().records() == 0;
    encoded.blank_rows = if is_empty { model.height } else { 0 };
    let fields = BTreeSet::from_iter(block.places().map(|(at, _)| at.left));
    let list =
        List { is_empty, ..List::new(model.top, model.height, fields.into_iter().collect()) };
    let filled = block.cells.iter().map(|(at, _)| (*at, numbers.contains(at))).collect();
    let records = List { bottom, ..list.clone() };
    grow_list(
        book,
        index,
        list,
        &Growth { bottom, content: RepeatedContent::All, prefix: Some(&prefix), filled },
    )?;
    book.add_rules(index, &encoded.layout, &ColumnMap::default())?;
    // Unlike a link on a sample value, one on a placeholder is meant for the records.
    let links = book.sheet(index)?.links.clone();
    book.add_fill(index, fill, encoded)?;
    let all = &mut book.sheet_mut(index)?.links.0;
    for (cells, link) in links.0 {
        all.entry(cells).or_insert(link);
    }
    let outcome = bind_other_cells(book, index, &records, &keys, texts.finish(0, 0, 0)?);
    outcome.map_err(|error| error.in_sheet(&book.sheets[index].name))?;
    Ok(placement.summary().clone())
}

/// Fills the formulas and the links of each record from its row of `texts`.
fn bind_other_cells(
    book: &mut WorkbookModel,
    index: usize,
    list: &List,
    keys: &[String],
    texts: Option<SheetFill>,
) -> Result<()> {
    let Some(texts) = texts else { return Ok(()) };
    let mut reader = texts.reader();
    let mut texts_at = |at: CellRange| -> Result<HashMap<String, String>> {
        let row = reader.row(at.top.saturating_sub(list.top) / list.record_rows)?;
        Ok(row
            .map(|(key, text)| {
                (keys[key as usize].clone(), String::from_utf8_lossy(&text.rest).into())
            })
            .collect())
    };
    bind_formulas(book, index, list.cells(), |at, formula| {
        let texts = texts_at(at)?;
        Filler::Values(&|key| texts.get(key).cloned()).formula(formula, "")
    })?;
    bind_links(book, index, list.cells(), |at, link, url| {
        let texts = texts_at(at)?;
        Filler::Values(&|key| texts.get(key).cloned()).link(link, url)
    })
}

/// Clears the list's placeholders from pivot tables, which show copies of the list's cells.
/// Otherwise they would be taken for a second list.
fn clear_pivot_copies(book: &mut WorkbookModel, prefix: &str) -> Result<()> {
    for index in book.sheets.with_cells() {
        for part in book.package.related(&book.sheets[index].part, "pivotTable")? {
            let location =
                book.package.read(&part)?.child("location").and_then(|one| one.parsed("ref"));
            let Some(location) = location else { continue };
            let cells = book.sheet(index)?.cells.within(location);
            let copies = cells.filter(|(_, cell)| list_text(book, &cell.xml, prefix).is_some());
            for at in Vec::from_iter(copies.map(|(at, _)| at)) {
                book.sheet_mut(index)?.clear(at);
            }
        }
    }
    Ok(())
}

/// The rows of the list's one record, if the template has any of its placeholders.
fn find_block(book: &WorkbookModel, prefix: &str) -> Result<Option<RecordBlock>> {
    let mut found: Option<RecordBlock> = None;
    for index in book.sheets.with_cells() {
        let sheet = book.sheet(index)?;
        let mut block = places_of_list(book, index, prefix)?;
        let places = BTreeSet::from_iter(block.places().map(|(at, _)| at));
        let Some(&first) = places.first() else { continue };
        block.model = ModelRows::one(first.top, first.top);
        for &at in &places {
            if found.is_some() || at.top > block.model.cells().bottom + 1 + MAX_GAP {
                let earlier = found.as_ref().unwrap_or(&block);
                let first = earlier.places().map(|(at, _)| at).min().unwrap_or(first);
                let why = format!(
                    "it has rows at {}!{first} already; bind it again under another name",
                    book.sheets[earlier.sheet].name
                );
                let error = Error::new(ErrorKind::Layout, format!("repeat {{{{{prefix}…}}}}"), why);
                return Err(error.in_sheet(&book.sheets[index].name).in_cell(at));
            }
            // A record has all the rows that its fields are merged over.
            let cell = sheet.merges.overlapping(at).next().unwrap_or(at);
            block.model.height = block.model.height.max(cell.bottom - first.top + 1);
        }
        found = Some(block);
    }
    Ok(found)
}

/// The cells of a sheet that have the list's placeholders. Copies that a list beside it has made of
/// them are left out.
fn places_of_list(book: &WorkbookModel, index: usize, prefix: &str) -> Result<RecordBlock> {
    let sheet = book.sheet(index)?;
    let own = sheet.cells.within(CellRange::WHOLE_SHEET);
    let mut cells = Vec::from_iter(
        own.filter_map(|(at, cell)| Some((at, list_text(book, &cell.xml, prefix)?))),
    );
    let formulas = book.sheet(index)?.formulas_with_placeholders(CellRange::WHOLE_SHEET)?;
    let mut others =
        Vec::from_iter(formulas.into_iter().map(|(at, text)| (at, formula_keys(&text))));
    others.extend(link_keys(book, index)?);
    let is_copy = |at: CellRange| {
        sheet.lists.iter().any(|list| (list.top + list.record_rows..=list.bottom).contains(&at.top))
    };
    others.retain(|(at, keys)| !is_copy(*at) && keys.iter().any(|key| key.starts_with(prefix)));
    cells.retain(|(at, _)| !is_copy(*at));
    Ok(RecordBlock { sheet: index, model: ModelRows::one(0, 0), cells, others })
}

fn list_text(book: &WorkbookModel, cell: &CellXml<'_>, prefix: &str) -> Option<PlaceholderText> {
    PlaceholderText::of(cell, &book.strings)
        .filter(|text| text.keys().iter().any(|key| key.starts_with(prefix)))
}

/// Turns off the export's headers and totals, since the template has its own. Refuses any other
/// setting that needs cells of its own, such as a title.
fn restrict_to_records(export: &mut Description) -> Result<()> {
    refuse_sheet_settings(export)?;
    export.headers = false;
    export.sheet_options.header_rows.clear();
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
    block: &'w RecordBlock,
    prefix: &'w str,
    columns: &'w [Column],
    cells: Vec<Cell<'static>>,
    formats: Vec<FormatId>,
    height: Option<Points>,
    records: u32,
    /// For each record, the texts that its formulas and links need, by the index of their column.
    texts: &'w mut FillWriter,
    /// The cells of the block in which any record has a number.
    numbers: BTreeSet<CellRange>,
}

impl<'w, 't> BlockWriter<'w, 't> {
    fn new(
        sheet: &'w mut Converter<TemplateDestination<'t>>,
        block: &'w RecordBlock,
        prefix: &'w str,
        columns: &'w [Column],
        texts: &'w mut FillWriter,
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
            texts,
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
        let values = RecordValues::new(self.prefix, self.columns, &self.cells);
        let index_of = |key: &String| {
            self.columns
                .iter()
                .position(|column| key.strip_prefix(self.prefix) == Some(&column.key))
        };
        if !self.block.others.is_empty() {
            self.texts.begin_row(&[]);
            for key in self.block.others.iter().flat_map(|(_, keys)| keys) {
                if let (Some(index), Some(text)) = (index_of(key), values.text(key)) {
                    let rest = text.as_bytes().into();
                    self.texts.cell(index as u32, &CellXml { format: 0, has_formula: false, rest });
                }
            }
            self.texts.end_row()?;
        }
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
                    self.sheet.destination.next_rich_text = Some(text.into_inline());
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

    /// Only subtotals make an outline, and `restrict_to_records` refuses them.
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

    /// Of all rules, `restrict_to_records` has left only highlights, and those are in their places.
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
