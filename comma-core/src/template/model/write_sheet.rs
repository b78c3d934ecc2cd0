//! Writes the part of a sheet that was changed.

use std::io::Write;

use super::fill::FilledRow;
use super::rows::SheetRow;
use super::spooled::{SpooledCell, SpooledKind};
use super::{CellXml, SHEET_ORDER, Worksheet};
use crate::base::error::Result;
use crate::base::text::Buffer;
use crate::base::text::markup::{DECLARATION, put};
use crate::spreadsheet::reference::CellRange;
use crate::template::package::{Package, XmlElement, attributes_in};
use crate::writing::backend::xlsx::rows::RowNumber;
use crate::writing::backend::xlsx::sheet::RELATIONSHIP_TYPES;
use crate::writing::export::drain;
use crate::writing::zip::{Hinted, Zip};

pub(super) struct SheetPart<'s> {
    sheet: &'s Worksheet,
    /// Its `<sheetData>` and `<mergeCells>` are empty: what they hold is streamed.
    root: XmlElement,
}

impl<'s> SheetPart<'s> {
    /// Adds to `package` the relationships that the sheet needs.
    pub(super) fn new(sheet: &'s Worksheet, package: &mut Package) -> Result<Self> {
        let mut root = sheet.root.clone();
        root.ensure("sheetData", SHEET_ORDER);
        if let Some(dimension) = root.child_mut("dimension") {
            dimension.set("ref", extent(sheet));
        }
        if sheet.merges.count() > 0 {
            root.ensure("mergeCells", SHEET_ORDER).set("count", sheet.merges.count());
        }
        if !sheet.links.0.is_empty() {
            root.set("xmlns:r", RELATIONSHIP_TYPES);
            let links = sheet.links.elements(&sheet.part, package)?;
            root.ensure("hyperlinks", SHEET_ORDER).children = links;
        }
        Ok(Self { sheet, root })
    }

    pub(super) fn write(&self, name: &str, zip: &mut Zip, out: &mut dyn Write) -> Result<()> {
        zip.begin(name)?;
        let mut entry = OpenEntry { zip, out, xml: Hinted::from(Vec::from(DECLARATION)) };
        entry.start(&self.root);
        for child in &self.root.children {
            match child.local_name() {
                "sheetData" => self.write_rows(child, &mut entry)?,
                "mergeCells" => self.write_merges(child, &mut entry)?,
                _ => entry.element(child),
            }
        }
        entry.end(&self.root);
        entry.zip.end(&mut entry.xml)
    }

    fn write_rows(&self, list: &XmlElement, entry: &mut OpenEntry<'_>) -> Result<()> {
        entry.start(list);
        let mut rows = self.sheet.rows_from(0);
        loop {
            if let Some((index, filled, repeated)) = rows.next_spooled_row()? {
                write_spooled_row(index, filled, repeated, &mut entry.xml);
            } else if let Some(row) = rows.next_row()? {
                let number = begin_row(&row, &mut entry.xml);
                for (column, cell) in &row.cells {
                    if *cell != CellXml::blank(0) || row.own_tag.is_some() {
                        SpooledCell::of(*column, cell).write(number, &mut entry.xml);
                    }
                }
            } else {
                break;
            }
            entry.xml.text("</row>");
            entry.pump()?;
        }
        entry.end(list);
        Ok(())
    }

    fn write_merges(&self, list: &XmlElement, entry: &mut OpenEntry<'_>) -> Result<()> {
        entry.start(list);
        for range in self.sheet.merges.iter() {
            put!(entry.xml, r#"<mergeCell ref="{range}"/>"#);
            entry.pump()?;
        }
        entry.end(list);
        Ok(())
    }
}

/// The smallest range that holds every cell, empty or not.
fn extent(sheet: &Worksheet) -> CellRange {
    let own = sheet.cells.within(CellRange::WHOLE_SHEET).map(|(at, _)| at);
    let filled = sheet.fills.iter().chain(&sheet.repeats).map(|fill| fill.range);
    own.chain(filled).reduce(CellRange::union).unwrap_or(CellRange::cell(0, 0))
}

fn begin_row(row: &SheetRow<'_>, out: &mut Hinted) -> RowNumber {
    let number = RowNumber::new(row.index);
    number.push_row_start(out);
    push_row_attributes(&mut out.bytes, row);
    number
}

/// Writes the filled cells, and the repeated ones between them.
fn write_spooled_row(
    index: u32,
    mut filled: FilledRow<'_>,
    mut repeated: FilledRow<'_>,
    out: &mut Hinted,
) {
    let (filled_attributes, repeated_attributes) = (filled.attributes, repeated.attributes);
    let row = SheetRow {
        index,
        own_tag: None,
        filled_attributes,
        repeated_attributes,
        cells: Vec::new(),
    };
    let number = begin_row(&row, out);
    let is_shown = |cell: &SpooledCell<'_>| {
        cell.format != 0 || cell.kind != SpooledKind::Other || !cell.xml().is_blank()
    };
    let mut under = repeated.next_spooled();
    loop {
        let over = filled.next_spooled();
        let column = over.map_or(u32::MAX, |cell| cell.column);
        while let Some(cell) = under.filter(|cell| cell.column <= column) {
            if cell.column < column && is_shown(&cell) {
                cell.write(number, out);
            }
            under = repeated.next_spooled();
        }
        match over {
            Some(cell) if is_shown(&cell) => cell.write(number, out),
            Some(_) => {}
            None => return,
        }
    }
}

/// Writes what follows a row's number, up to the end of its start tag.
fn push_row_attributes(out: &mut Vec<u8>, row: &SheetRow<'_>) {
    // The model's attributes have its height too, unless the export has set another.
    let is_repeated =
        |filled| attributes_in(row.repeated_attributes).any(|repeated| repeated == filled);
    let agree = || {
        row.filled_attributes == row.repeated_attributes
            || attributes_in(row.filled_attributes).all(is_repeated)
    };
    if row.own_tag.is_none() && row.repeated_attributes.is_empty() {
        out.extend_from_slice(row.filled_attributes);
    } else if row.own_tag.is_none() && agree() {
        out.extend_from_slice(row.repeated_attributes);
    } else {
        let mut attributes = String::new();
        row.tag().write_attributes(&mut attributes);
        out.text(&attributes);
    }
    out.text(">");
}

/// The open entry of the archive.
struct OpenEntry<'e> {
    zip: &'e mut Zip,
    out: &'e mut dyn Write,
    /// What the archive has not taken yet.
    xml: Hinted,
}

impl OpenEntry<'_> {
    fn start(&mut self, element: &XmlElement) {
        let mut attributes = String::new();
        element.write_attributes(&mut attributes);
        put!(self.xml, "<{}{attributes}>", element.name);
    }

    fn end(&mut self, element: &XmlElement) {
        put!(self.xml, "</{}>", element.name);
    }

    fn element(&mut self, element: &XmlElement) {
        let mut xml = String::new();
        element.write(&mut xml);
        self.xml.text(&xml);
    }

    fn pump(&mut self) -> Result<()> {
        self.zip.pump(&mut self.xml)?;
        drain(Some(&mut self.zip.out), self.out)
    }
}
