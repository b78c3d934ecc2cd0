//! Puts values and exports into a sheet. Each edit encodes first, then checks what is in the way,
//! and only then changes the sheet, so one that fails leaves it as it was.

pub(super) mod destination;
pub(super) mod new_sheet;
pub(super) mod obstacles;

use super::edit::destination::{Marks, Written};
use super::model::table::SheetTable;
use super::model::values::Values;
use super::model::worksheet::{Fill, ORDER, Worksheet, in_the_way};
use super::package::Package;
use super::package::archive::damaged;
use super::package::element::Element;
use crate::backend::xlsx::rules::RuleMarkup;
use crate::backend::xlsx::sheet::RELATIONSHIP_TYPES;
use crate::cell::Cell;
use crate::description::Description;
use crate::error::{Error, Result};
use crate::export::{Export, Feed, Placement, Records};
use crate::format::{CellFormat, Theme, Width};
use crate::layout::{Destination, ExportLayout, Layout, RuleKind, SheetWriter, Value};
use crate::reference::CellRange;

pub(crate) struct Editor<'t> {
    pub(crate) name: &'t str,
    pub(crate) sheet: &'t mut Worksheet,
    pub(crate) package: &'t mut Package,
    pub(crate) values: &'t mut Values,
    pub(crate) overwrite: bool,
}

type Widths = Vec<(u32, Width)>;

/// Where an export goes.
#[derive(Clone, Copy)]
pub(crate) enum Spot {
    At(CellRange),
    End,
}

/// Where an export lands.
pub(crate) struct Target {
    pub(crate) at: CellRange,
    pub(crate) headers: Vec<String>,
    pub(crate) header_row: Option<u32>,
    /// The first row of records, and the row whose formats they take.
    pub(crate) body_top: u32,
    pub(crate) model_row: u32,
    pub(crate) table: Option<(usize, SheetTable)>,
}

impl Target {
    pub(crate) fn header_of(&self, cell: CellRange) -> Option<String> {
        let index =
            cell.left.checked_sub(self.at.left).filter(|_| Some(cell.top) == self.header_row)?;
        self.headers.get(index as usize).cloned()
    }
}

impl Editor<'_> {
    pub(crate) fn set(
        &mut self,
        at: CellRange,
        cell: &Cell<'_>,
        format: &CellFormat,
    ) -> Result<()> {
        self.sheet.check_structure(at)?;
        self.check_table_headers(at, |_| matches!(cell, Cell::Text(_)).then(|| cell.to_string()))?;
        let mut book = destination::converter(self.sheet, self.values, at.top, at.top);
        let (layout, format) = (Layout::default(), book.formats().add(format)?);
        book.begin_sheet(&layout)?;
        book.begin_row(at.top, None)?;
        book.cell(at.left, cell, format).map_err(|error| error.in_cell(at))?;
        book.end_row()?;
        book.end_sheet(&layout)?;
        let written = book.destination.written;
        self.sheet.release(at);
        self.sheet.cells.remove(at);
        self.decorate(&written.marks)?;
        match written.rows.finish()?.row(0)? {
            xml if xml.is_empty() => {}
            xml => self.sheet.cells.insert(at, self.parse(xml.as_bytes())?).is_fresh = true,
        }
        Ok(())
    }

    pub(crate) fn fill_existing<T: ?Sized>(
        &mut self,
        spot: Spot,
        export: Export<'_, T, impl Records<T>>,
    ) -> Result<Placement> {
        let parts = export.into_parts()?;
        if parts.1.sheet_options.is_table {
            return Err(Error::option(
                "make an Excel table",
                "put it in the template, or use `add_sheet`",
            ));
        }
        self.fill(spot, parts).map(|(placement, ..)| placement)
    }

    /// Also returns the layout and widths, of which a sheet that is new takes more.
    pub(crate) fn fill<T: ?Sized>(
        &mut self,
        spot: Spot,
        parts: (impl Records<T>, Description, Feed<'_, T>),
    ) -> Result<(Placement, Layout, Widths)> {
        let (source, mut export, feed) = parts;
        let target = self.target(spot, &mut export)?;
        // Encoding adds the formats that it needs, which a failure must take back.
        let styles = self.values.styles.clone();
        let checked =
            self.encode(&target, (source, export, feed)).and_then(|(placement, written)| {
                self.check(&target, placement.range(), &written)
                    .map(|range| (placement, written, range))
            });
        let (placement, written, range) = checked.inspect_err(|_| self.values.styles = styles)?;

        let Target { at, body_top, model_row, table, .. } = target;
        let rows = written.rows.finish()?;
        range.inspect(|&range| self.sheet.release(range));
        if let Some((index, _)) = table {
            self.resize_table(index, at.top + written.row_count)?;
        }
        self.decorate(&written.marks)?;
        let (head, heights) = (placement.range(), written.heights);
        self.sheet.fills.extend(range.map(|range| Fill {
            range,
            head,
            body_top,
            model_row,
            heights,
            rows,
        }));
        Ok((placement, written.marks.layout, written.marks.widths))
    }

    /// Finds where the export goes, and suits its settings to that.
    fn target(&self, spot: Spot, export: &mut Description) -> Result<Target> {
        let (at, end_model) = match spot {
            Spot::At(at) => (CellRange::cell(at.top, at.left), None),
            Spot::End => self.sheet.end().map(|(at, model_row)| (at, Some(model_row)))?,
        };
        let joined = self
            .table_at(at.top, at.left)
            .filter(|(_, table)| end_model.is_some() || table.range.overlaps(at));
        if let Some((_, table)) = joined {
            if !export.sheet_options.titles.is_empty() {
                return Err(in_the_way(
                    at,
                    format!("a title cannot stand in the table {}", table.name),
                ));
            }
            export.headers = false;
        }
        let body_top = ExportLayout::new(export, at)?.body.top;
        let table = self.table_at(body_top, at.left);
        if table.is_some() {
            export.columns.iter_mut().for_each(|column| column.total = None);
        }
        export.sheet_options.theme.get_or_insert_with(Theme::plain);
        export.sheet_options.sheet_name = self.name.into();
        let first_row = table.as_ref().map(|(_, table)| table.first_data_row());
        Ok(Target {
            at,
            headers: export.columns.iter().map(|column| column.header.clone()).collect(),
            header_row: body_top.checked_sub(1).filter(|_| export.headers),
            body_top,
            model_row: first_row.or(end_model).unwrap_or(body_top),
            table,
        })
    }

    /// The table whose data has this cell, or ends right above it, and its index.
    fn table_at(&self, row: u32, column: u32) -> Option<(usize, SheetTable)> {
        let has_cell = |table: &SheetTable| {
            table.rows(table.first_data_row(), table.data_end()).contains(row, column)
        };
        self.sheet.tables.iter().cloned().enumerate().find(|(_, table)| has_cell(table))
    }

    fn encode<T: ?Sized>(
        &mut self,
        target: &Target,
        (source, export, feed): (impl Records<T>, Description, Feed<'_, T>),
    ) -> Result<(Placement, Written)> {
        let Target { at, body_top, model_row, ref table, .. } = *target;
        let mut columns = at.left..at.left + target.headers.len() as u32;
        let companions =
            table.as_ref().map(|(_, table)| table.companions(&self.sheet.cells, &columns));
        let mut book = destination::converter(self.sheet, self.values, body_top, model_row);
        book.destination.companions = companions.transpose()?.unwrap_or_default();
        let placement = feed.place(source, export, &mut book, at)?;
        let mut destination = book.destination;
        if table.is_some() && at.top + destination.written.row_count == model_row {
            // A table cannot have no rows.
            destination.begin_row(model_row, None)?;
            columns.try_for_each(|column| destination.cell(column, Value::Blank, 0))?;
            destination.end_row()?;
        }
        Ok((placement, destination.written))
    }

    /// Makes a table's data end above row `end`, and moves its totals row there.
    fn resize_table(&mut self, index: usize, end: u32) -> Result<()> {
        let old = self.sheet.tables[index].clone();
        let from = old.data_end();
        let totals = self.sheet.cells.within(old.rows(from, from)).filter(|_| old.has_totals).map(
            |(at, cell)| {
                let (mut cell, to) = (cell.element(), CellRange::cell(end, at.left));
                if let Some(text) = self.sheet.cells.formula(at) {
                    let formula = Element::new("f")
                        .with_text(&old.resized(end - 1).formula(&text, "").unwrap_or(text));
                    let is_array =
                        cell.child("f").is_some_and(|old| old.get("t").as_deref() == Some("array"));
                    cell.children = vec![if is_array {
                        formula.with("t", "array").with("ref", to)
                    } else {
                        formula
                    }];
                }
                (to, cell)
            },
        );
        let totals = Vec::from_iter(totals);
        let left = (end < from).then(|| old.rows(end, from - 1));
        let totals_rows = [from, end].map(|row| old.has_totals.then(|| old.rows(row, row)));
        for range in totals_rows.into_iter().chain([left]).flatten() {
            self.sheet.release(range);
            self.sheet.cells.remove(range);
        }
        totals.into_iter().for_each(|(at, cell)| _ = self.sheet.cells.insert(at, cell));
        // The filter's criteria go, so the rows that it hid must show.
        for (_, row) in self.sheet.cells.rows.range_mut(old.range.top..=old.range.bottom) {
            row.element.unset("hidden");
        }
        self.sheet.is_changed = true;
        self.sheet.tables[index].resize(self.package, end - 1)
    }

    /// Adds what goes with the new cells: widths, merges, drop-down lists and links.
    fn decorate(&mut self, marks: &Marks) -> Result<()> {
        for &(column, width) in
            marks.widths.iter().filter(|(column, _)| marks.numeric.contains(column))
        {
            if let Width::Characters(characters) = width {
                self.sheet.widen(column, characters);
            }
        }
        let rules = marks.layout.rules.iter().filter(|rule| match rule.kind {
            RuleKind::Merge | RuleKind::DropDown(_) => true,
            // A sheet that exists keeps its filter and refuses a table. `add_sheet` adds both.
            RuleKind::Filter | RuleKind::Table(_) => false,
        });
        let mut xml = b"<worksheet>".to_vec();
        RuleMarkup::new(rules).push_elements(&mut xml);
        xml.extend(b"</worksheet>");
        for list in self.parse(&xml)?.children {
            for item in list.children {
                self.sheet.root.ensure(&list.name, ORDER).push_counted(item);
            }
        }
        if marks.links.is_empty() {
            return Ok(());
        }
        let prefix = self.package.unused_id_prefix(&self.sheet.part)?;
        let (mut links, mut targets) = (Vec::new(), Vec::new());
        for (index, link) in marks.links.iter().enumerate() {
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

    pub(crate) fn parse(&self, xml: &[u8]) -> Result<Element> {
        Element::parse(&String::from_utf8_lossy(xml)).map_err(|why| damaged(&self.sheet.part, why))
    }
}
