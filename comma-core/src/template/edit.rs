//! Puts values and exports into a sheet. Each edit encodes first, then checks what is in the way,
//! and only then changes the sheet, so one that fails leaves it as it was.

use super::archive::damaged;
use super::element::Element;
use super::grid::{self, Written};
use super::package::Package;
use super::sheet::{Fill, ORDER, Worksheet, in_the_way};
use super::table::SheetTable;
use super::values::Values;
use crate::backend::spreadsheet::{Canvas, Frame, Grid, Layout, Value, expression};
use crate::backend::xlsx::sheet::{self as markup, RELATIONSHIP_TYPES};
use crate::cell::Cell;
use crate::error::{Error, Result};
use crate::export::{Export, Feed, Placement, Records};
use crate::format::{CellFormat, CellRange, Table, Theme, Width};

pub(super) struct Editor<'t> {
    pub(super) name: &'t str,
    pub(super) sheet: &'t mut Worksheet,
    pub(super) package: &'t mut Package,
    pub(super) values: &'t mut Values,
    pub(super) overwrite: bool,
}

type Widths = Vec<(u32, Width)>;

/// Where an export goes.
#[derive(Clone, Copy)]
pub(super) enum Spot {
    At(CellRange),
    End,
}

impl Editor<'_> {
    pub(super) fn set(
        &mut self,
        at: CellRange,
        cell: &Cell<'_>,
        format: &CellFormat,
    ) -> Result<()> {
        self.sheet.check_structure(at)?;
        self.check_table_headers(at, |_| Some(cell.to_string()))?;
        let mut book = grid::book(self.sheet, self.values, at.top, at.top);
        let (layout, format) = (Layout::default(), book.formats().add(format)?);
        book.begin_sheet(&layout)?;
        book.begin_row(at.top, None)?;
        book.cell(at.left, cell, format).map_err(|error| error.in_cell(at))?;
        book.end_row()?;
        book.end_sheet(&layout)?;
        let written = book.grid.written;
        self.sheet.release(at);
        self.sheet.cells.remove(at);
        self.decorate(&written)?;
        match written.rows.finish()?.row(0)? {
            xml if xml.is_empty() => {}
            xml => self.sheet.cells.insert(at, self.parse(xml.as_bytes())?).is_fresh = true,
        }
        Ok(())
    }

    pub(super) fn fill_existing<T: ?Sized>(
        &mut self,
        spot: Spot,
        export: Export<'_, T, impl Records<T>>,
    ) -> Result<Placement> {
        let parts = export.into_parts()?;
        if parts.1.appearance.table {
            return Err(Error::option(
                "make an Excel table",
                "put it in the template, or use `add_sheet`",
            ));
        }
        self.fill(spot, parts).map(|(placement, ..)| placement)
    }

    /// Also returns the layout and widths, of which a sheet that is new takes more.
    pub(super) fn fill<T: ?Sized>(
        &mut self,
        spot: Spot,
        (source, mut export, feed): (impl Records<T>, Table, Feed<'_, T>),
    ) -> Result<(Placement, Layout, Widths)> {
        let (at, end_model) = match spot {
            Spot::At(at) => (CellRange::cell(at.top, at.left), None),
            Spot::End => self.sheet.end().map(|(at, model_row)| (at, Some(model_row)))?,
        };
        if end_model.is_some() && self.table_at(at.top, at.left).is_some() {
            export.headers = false;
        }
        let body_top = Frame::new(&export, at)?.body.top;
        let index = self.table_at(body_top, at.left);
        let table = index.map(|index| self.sheet.tables[index].clone());
        if table.is_some() {
            export.columns.iter_mut().for_each(|column| column.total = None);
        }
        export.appearance.theme.get_or_insert_with(Theme::plain);
        export.appearance.sheet_name = self.name.into();
        let headers = Vec::from_iter(export.columns.iter().map(|column| column.header.clone()));
        let header_row = body_top.checked_sub(1).filter(|_| export.headers);
        let columns = at.left..at.left + headers.len() as u32;
        let model_row =
            table.as_ref().map(SheetTable::first_data_row).or(end_model).unwrap_or(body_top);

        let companions = table.iter().flat_map(|table| self.companions(table));
        let companions = companions.filter(|(column, _)| !columns.contains(column)).collect();
        let mut book = grid::book(self.sheet, self.values, body_top, model_row);
        book.grid.companions = companions;
        let placement = feed.place(source, export, &mut book, at)?;
        let mut grid = book.grid;
        if table.is_some() && at.top + grid.written.row_count == model_row {
            // A table cannot have no rows.
            grid.begin_row(model_row, None)?;
            columns.clone().try_for_each(|column| grid.cell(column, Value::Blank, 0))?;
            grid.end_row()?;
        }
        let written = grid.written;
        let result = (placement, written.layout.clone(), written.widths.clone());
        let Some(bottom) =
            (at.top + written.row_count).checked_sub(1).filter(|&bottom| bottom >= at.top)
        else {
            return self.resize_table(index, at.top).map(|()| result);
        };

        let mut range = CellRange { bottom, ..result.0.range() };
        let header_of = |cell: CellRange| {
            let index = cell.left.checked_sub(at.left).filter(|_| Some(cell.top) == header_row)?;
            headers.get(index as usize).cloned()
        };
        self.check_table_headers(range, header_of)?;
        self.check_free(range, table.as_ref(), header_of)?;
        if let Some(table) = table.as_ref().filter(|_| bottom >= body_top) {
            let rows = table
                .rows(body_top, bottom)
                .union(table.rows(bottom, bottom).offset(table.has_totals.into(), 0)?);
            self.check_free(rows, Some(table), |_| None)?;
            range = range.union(table.rows(bottom, bottom));
        }
        self.sheet.release(range);
        self.resize_table(index, bottom + 1)?;
        self.decorate(&written)?;
        let (heights, rows) = (written.heights, written.rows.finish()?);
        let head = result.0.range();
        self.sheet.fills.push(Fill { range, head, body_top, model_row, heights, rows });
        Ok(result)
    }

    /// The table whose data has this cell, or ends right above it.
    fn table_at(&self, row: u32, column: u32) -> Option<usize> {
        let mut tables = self.sheet.tables.iter();
        tables.position(|table| {
            table.rows(table.first_data_row(), table.data_end()).contains(row, column)
        })
    }

    /// Each of a table's columns, with the formula for its first row if it has one.
    fn companions(&self, table: &SheetTable) -> Vec<(u32, Option<String>)> {
        let formula = |(column, index): (u32, usize)| {
            let typed = self.sheet.cells.formula(CellRange::cell(table.first_data_row(), column));
            (column, typed.or_else(|| table.formulas.get(index).cloned().flatten()))
        };
        (table.range.left..=table.range.right).zip(0..).map(formula).collect()
    }

    /// A table's header must stay the name of its column, which formulas refer to.
    fn check_table_headers(
        &self,
        range: CellRange,
        new_text: impl Fn(CellRange) -> Option<String>,
    ) -> Result<()> {
        for table in self
            .sheet
            .tables
            .iter()
            .filter(|table| table.has_header && range.has_row(table.range.top))
        {
            for column in table.range.left.max(range.left)..=table.range.right.min(range.right) {
                let cell = CellRange::cell(table.range.top, column);
                let old = self.sheet.value(cell, self.values)?.to_string();
                if new_text(cell).as_ref() != Some(&old) {
                    let fix = "to fill the table, start in the row below it with `headers(false)`";
                    let why =
                        format!("{cell} is the header {old:?} of the table {}; {fix}", table.name);
                    return Err(in_the_way(range, why));
                }
            }
        }
        Ok(())
    }

    /// The cells of `own`, the table being filled, may go; so may a header that is written again.
    fn check_free(
        &self,
        range: CellRange,
        own: Option<&SheetTable>,
        new_text: impl Fn(CellRange) -> Option<String>,
    ) -> Result<()> {
        self.sheet.check_structure(range)?;
        let is_own = |other: CellRange| own.is_some_and(|own| own.range.overlaps(other));
        if let Some(table) = self
            .sheet
            .tables
            .iter()
            .find(|table| table.range.overlaps(range) && !is_own(table.range))
        {
            return Err(in_the_way(
                range,
                format!("it overlaps the table {} at {}", table.name, table.range),
            ));
        }
        let occupied =
            self.sheet.cells.within(range).filter(|(at, cell)| cell.has_content && !is_own(*at));
        for (at, cell) in occupied.take_while(|_| !self.overwrite) {
            let value = self.sheet.value(at, self.values)?;
            if cell.has_formula || (value != Cell::Empty && new_text(at) != Some(value.to_string()))
            {
                let why = format!("{at} is not empty; move it, or allow `overwrite`");
                return Err(in_the_way(range, why));
            }
        }
        Ok(())
    }

    /// Makes a table's data end above row `end`, and moves its totals row there.
    fn resize_table(&mut self, index: Option<usize>, end: u32) -> Result<()> {
        let Some(index) = index else { return Ok(()) };
        let old = self.sheet.tables[index].clone();
        let from = old.data_end();
        let mut totals = Vec::new();
        if old.has_totals {
            self.sheet.release(old.rows(from, from));
            self.sheet.release(old.rows(end, end));
            for (at, cell) in self.sheet.cells.within(old.rows(from, from)) {
                let mut cell = cell.element();
                if let Some(formula) = self.sheet.cells.formula(at) {
                    cell.unset("t");
                    cell.children = vec![
                        Element::new("f")
                            .with_text(&expression::following_totals(&formula, from, end)),
                    ];
                }
                totals.push((CellRange::cell(end, at.left), cell));
            }
            self.sheet.cells.remove(old.rows(from, from));
            self.sheet.cells.remove(old.rows(end, end));
        }
        if end < from {
            self.sheet.release(old.rows(end, from - 1));
            self.sheet.cells.remove(old.rows(end, from - 1));
        }
        totals.into_iter().for_each(|(at, cell)| _ = self.sheet.cells.insert(at, cell));
        self.sheet.tables[index].resize(self.package, end - 1)
    }

    /// Adds what goes with the new cells: widths, merges, drop-down lists and links.
    fn decorate(&mut self, written: &Written) -> Result<()> {
        for &(column, width) in
            written.widths.iter().filter(|(column, _)| written.numeric.contains(column))
        {
            if let Width::Characters(characters) = width {
                self.sheet.widen(column, characters);
            }
        }
        let mut xml = b"<worksheet><sheetData>".to_vec();
        markup::push_ranges(&mut xml, &Layout { filter: None, ..written.layout.clone() });
        xml.extend(b"</worksheet>");
        for list in self.parse(&xml)?.children {
            for item in list.children {
                self.sheet.root.ensure(&list.name, ORDER).push_counted(item);
            }
        }
        if written.links.is_empty() {
            return Ok(());
        }
        let prefix = self.package.unused_id_prefix(&self.sheet.part)?;
        let (mut links, mut targets) = (Vec::new(), Vec::new());
        for (index, link) in written.links.iter().enumerate() {
            link.push_element(&mut links, &format!("{prefix}{index}"));
            link.push_relationship(&mut targets, &format!("{prefix}{index}"));
        }
        let [links, targets] =
            [links, targets].map(|items| self.parse(&[b"<list>", &items[..], b"</list>"].concat()));
        self.sheet.root.set("xmlns:r", RELATIONSHIP_TYPES);
        self.sheet.root.ensure("hyperlinks", ORDER).children.extend(links?.children);
        self.package.edit_relationships(&self.sheet.part)?.children.extend(targets?.children);
        Ok(())
    }

    pub(super) fn parse(&self, xml: &[u8]) -> Result<Element> {
        Element::parse(&String::from_utf8_lossy(xml)).map_err(|why| damaged(&self.sheet.part, why))
    }
}
