//! Writes a template out: changed parts anew, and every other as it came.

use std::io::Write;

use super::cells::Row;
use super::spool::SpoolReader;
use super::worksheet::{Fill, ORDER, Worksheet};
use crate::error::{Error, Result};
use crate::export::{drain, flush};
use crate::reference::CellRange;
use crate::template::package::CONTENT_TYPES;
use crate::template::package::archive::part_key;
use crate::template::package::element::Element;
use crate::template::{Template, WORKBOOK_ORDER};
use crate::text::markup::DECLARATION;
use crate::zip::{Compression, Zip};

const WORKBOOK: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml";
const TEMPLATE: &str =
    "application/vnd.openxmlformats-officedocument.spreadsheetml.template.main+xml";
const WITH_MACROS: &str = "application/vnd.ms-excel.sheet.macroEnabled.main+xml";
const TEMPLATE_WITH_MACROS: &str = "application/vnd.ms-excel.template.macroEnabled.main+xml";

impl Template {
    /// Excel refuses a file whose content type and extension disagree.
    pub(crate) fn content_type_for(&self, extension: Option<&str>) -> Result<&'static str> {
        let allows_macros = self.package.content_type(&self.workbook)?.contains("macroEnabled");
        let has_macros = self.package.related(&self.workbook, "vbaProject")?.is_some();
        let why = match extension {
            None => return Ok(if allows_macros { WITH_MACROS } else { WORKBOOK }),
            Some("xlsm") => return Ok(WITH_MACROS),
            Some("xltm") => return Ok(TEMPLATE_WITH_MACROS),
            _ if has_macros => "it has macros, so end the name in .xlsm",
            Some("xlsx") => return Ok(WORKBOOK),
            Some("xltx") => return Ok(TEMPLATE),
            Some(_) => "end the name in .xlsx, .xlsm or .xltx",
        };
        Err(Error::option("save the template under this name", why))
    }

    pub(crate) fn write_as(&self, content_type: &str, out: &mut dyn Write) -> Result<()> {
        let sheets = self.sheets.iter().filter_map(|entry| entry.loaded.get());
        let sheets = Vec::from_iter(sheets.filter(|sheet| sheet.is_changed));
        let mut package = self.package.clone();
        package.edit(&self.workbook)?.ensure("calcPr", WORKBOOK_ORDER).set("fullCalcOnLoad", 1);
        if package.content_type(&self.workbook)? != content_type {
            package.set_content_type(&self.workbook, content_type)?;
        }
        if sheets.iter().any(|sheet| sheet.lost_formulas) {
            // Excel repairs a file whose chain lists a cell with no formula, and rebuilds a missing one.
            package.remove(&self.workbook, "calcChain")?;
        }
        if self.values.styles.is_changed {
            let styles = self.values.styles.root.clone();
            match package.related(&self.workbook, "styles")? {
                Some(part) => *package.edit(&part)? = styles,
                None => _ = package.add(&self.workbook, "styles", "xl/styles.xml", styles)?,
            }
        }

        let archive = &package.archive;
        let old = archive.names.iter().enumerate().map(|(index, name)| (name, Some(index)));
        let new = package
            .changes
            .values()
            .filter(|(name, _)| !archive.has(name))
            .map(|(name, _)| (name, None));
        let mut parts = Vec::from_iter(old.chain(new));
        parts.sort_by_key(|(name, _)| part_key(name) != part_key(CONTENT_TYPES));
        let mut zip = Zip::new(Compression::default())?;
        for (name, index) in parts {
            let key = part_key(name);
            match (
                sheets.iter().find(|sheet| part_key(&sheet.part) == key),
                package.changes.get(&key),
            ) {
                (Some(sheet), _) => write_sheet(sheet, name, &mut zip, out)?,
                (None, Some((_, Some(content)))) => zip.add(name, content.to_part())?,
                (None, Some((_, None))) => {}
                (None, None) => index.map_or(Ok(()), |index| archive.copy(index, &mut zip))?,
            }
            drain(Some(&mut zip.out), out)?;
        }
        zip.finish()?;
        flush(Some(&mut zip.out), out)
    }
}

fn write_sheet(sheet: &Worksheet, name: &str, zip: &mut Zip, out: &mut dyn Write) -> Result<()> {
    let mut root = sheet.root.clone();
    root.ensure("sheetData", ORDER);
    if let Some(dimension) = root.child_mut("dimension") {
        let ends = sheet.cells.rows.iter().flat_map(|(&row, Row { cells, .. })| {
            let ends = cells.keys().next().into_iter().chain(cells.keys().next_back());
            ends.map(move |&column| CellRange::cell(row, column))
        });
        let extent = ends.chain(sheet.fills.iter().map(|fill| fill.range)).reduce(CellRange::union);
        dimension.set("ref", extent.unwrap_or(CellRange::cell(0, 0)));
    }
    let (mut text, mut bytes) = (String::from(DECLARATION), Vec::new());
    zip.begin(name)?;
    root.write_start(&mut text);
    for child in &root.children {
        if child.is("sheetData") {
            child.write_start(&mut text);
            bytes.extend(std::mem::take(&mut text).into_bytes());
            write_rows(sheet, &mut bytes, &mut |bytes| {
                zip.pump(bytes).and_then(|()| drain(Some(&mut zip.out), out))
            })?;
            child.write_end(&mut text);
        } else {
            child.write(&mut text);
        }
    }
    root.write_end(&mut text);
    bytes.extend(text.into_bytes());
    zip.end(&mut bytes)
}

/// Interleaves the sheet's own cells with those of its fills.
fn write_rows(
    sheet: &Worksheet,
    out: &mut Vec<u8>,
    pump: &mut dyn FnMut(&mut Vec<u8>) -> Result<()>,
) -> Result<()> {
    let readers = sheet.fills.iter().map(|fill| Ok((fill, fill.rows.reader()?)));
    let mut fills: Vec<(&Fill, SpoolReader<'_>)> = readers.collect::<Result<_>>()?;
    fills.sort_by_key(|(fill, _)| fill.range.left);
    let last_row =
        sheet.fills.iter().map(|fill| &fill.range.bottom).chain(sheet.cells.rows.keys()).max();
    let mut tag = String::new();
    for row in 0..last_row.map_or(0, |last| last + 1) {
        let own = sheet.cells.rows.get(&row);
        let mut filled = fills.iter_mut().filter(|(fill, _)| fill.range.has_row(row)).peekable();
        let mut element = match (own, filled.peek()) {
            (None, None) => continue,
            _ => own.map_or_else(|| Row::new(row).element, |own| own.element.clone()),
        };
        if let Some((fill, _)) = filled.peek() {
            shape_filled_row(&mut element, row, fill, sheet);
        }
        tag.clear();
        element.write_start(&mut tag);
        out.extend(tag.as_bytes());
        let mut cells = own.into_iter().flat_map(|own| &own.cells).peekable();
        for (fill, reader) in filled {
            let taken = fill.columns(row);
            while let Some((column, cell)) = cells.next_if(|(column, _)| **column <= taken.right) {
                if *column < taken.left {
                    cell.write(out);
                }
            }
            reader.next_row(out)?;
        }
        cells.for_each(|(_, cell)| cell.write(out));
        tag.clear();
        element.write_end(&mut tag);
        out.extend(tag.as_bytes());
        pump(out)?;
    }
    Ok(())
}

/// A filled row is visible, and as high as the export or the model row says.
fn shape_filled_row(element: &mut Element, row: u32, fill: &Fill, sheet: &Worksheet) {
    element.unset("hidden");
    let chosen = fill
        .heights
        .range(..=row)
        .next_back()
        .map(|(_, height)| *height)
        .filter(|&height| height > 0.0);
    let model = sheet
        .cells
        .rows
        .get(&fill.model_row)
        .filter(|model| row >= fill.body_top && model.element.flag("customHeight"));
    if let Some(height) = chosen.or_else(|| model?.element.parsed("ht")) {
        element.set("ht", height);
        element.set("customHeight", 1);
    }
}
