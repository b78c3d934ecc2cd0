//! A template as a workbook: its sheets, their cells and tables, and how they are read and written.

mod cell;
mod cells;
mod columns;
mod fill;
mod links;
mod places;
mod rows;
mod save;
mod spool;
mod styles;
mod table;
mod values;
mod worksheet;
mod write_sheet;

use std::sync::{Arc, OnceLock};

use super::package::{Element, Package, damaged, parse_taking, unreadable};
use crate::backend::xlsx::sheet::MAIN_NAMESPACE;
use crate::cell::serial::DateSystem;
use crate::error::Result;
pub(super) use cell::CellXml;
pub(super) use cells::Cells;
pub(super) use fill::{Fill, FillWriter};
pub(super) use links::{Links, SheetLink};
pub(super) use spool::Spool;
pub(super) use styles::StyleSheet;
pub(super) use table::SheetTable;
pub(super) use values::decode;
pub(super) use worksheet::{SHEET_ORDER, Worksheet};

/// The children of `<workbook>`, as far as the last that we add.
pub(super) const WORKBOOK_ORDER: &str = "fileVersion fileSharing workbookPr AlternateContent \
    revisionPtr workbookProtection bookViews sheets functionGroups externalReferences \
    definedNames calcPr";

/// A clone shares its sheets until one is changed, so an edit can work on one and be dropped.
#[derive(Clone, Debug)]
pub(crate) struct WorkbookModel {
    pub(super) package: Package,
    /// The name of the main part, which lists the sheets and the defined names.
    pub(super) part: String,
    pub(super) sheets: Vec<SheetEntry>,
    strings: Arc<[Box<str>]>,
    pub(super) styles: StyleSheet,
    pub(super) date_system: DateSystem,
    pub(super) spool: Spool,
    /// Whether a fill may replace cells that are not empty.
    pub(super) overwrite: bool,
    /// How many edits there have been, counting the one that is being made.
    pub(super) edits: u32,
}

#[derive(Clone, Debug)]
pub(super) struct SheetEntry {
    pub(super) name: String,
    pub(super) part: String,
    /// A sheet is parsed when it is first used.
    loaded: OnceLock<Arc<Worksheet>>,
}

impl WorkbookModel {
    pub(super) fn open(bytes: &[u8]) -> Result<Self> {
        let package = Package::open(bytes)?;
        let (part, root) = main_part(&package)?;
        let styles = package.related(&part, "styles")?.first().map(|part| package.read(part));
        let is_1904 = root.child("workbookPr").is_some_and(|settings| settings.flag("date1904"));
        Ok(Self {
            sheets: sheet_entries(&package, &part, &root)?,
            strings: shared_strings(&package, &part)?.into(),
            styles: StyleSheet::new(styles.transpose()?),
            date_system: if is_1904 { DateSystem::From1904 } else { DateSystem::From1900 },
            spool: Spool::new(),
            overwrite: false,
            edits: 0,
            package,
            part,
        })
    }

    pub(super) fn sheet(&self, index: usize) -> Result<&Arc<Worksheet>> {
        let entry = &self.sheets[index];
        if let Some(sheet) = entry.loaded.get() {
            return Ok(sheet);
        }
        let sheet = Worksheet::read(&self.package, &entry.part)?;
        Ok(entry.loaded.get_or_init(|| Arc::new(sheet)))
    }

    /// The sheet, which counts as changed from now on.
    pub(super) fn sheet_mut(&mut self, index: usize) -> Result<&mut Worksheet> {
        self.sheet(index)?;
        let SheetEntry { part, loaded, .. } = &mut self.sheets[index];
        let sheet = Arc::make_mut(loaded.get_mut().ok_or_else(|| damaged(part, "it is missing"))?);
        sheet.is_changed = true;
        Ok(sheet)
    }

    /// Lists a new, empty sheet here. The caller adds it to the package.
    pub(super) fn push_sheet(&mut self, name: &str, part: &str) -> usize {
        let sheet = Worksheet { part: part.into(), ..Worksheet::default() };
        let loaded = OnceLock::from(Arc::new(sheet));
        self.sheets.push(SheetEntry { name: name.into(), part: part.into(), loaded });
        self.sheets.len() - 1
    }
}

/// The name and content of the workbook's main part.
fn main_part(package: &Package) -> Result<(String, Element)> {
    let Some(part) = package.related("", "officeDocument")?.into_iter().next() else {
        if package.has("mimetype") {
            return Err(unreadable("it is an OpenDocument file; save it as .xlsx"));
        }
        return Err(unreadable("it is a ZIP archive with no workbook in it"));
    };
    if part.ends_with(".bin") {
        return Err(unreadable("it is a binary .xlsb workbook; save it as .xlsx"));
    }
    let root = package.read(&part)?;
    if !root.is("workbook") {
        return Err(unreadable("it is an Office document, but no workbook"));
    }
    if root.get("xmlns").as_deref() != Some(MAIN_NAMESPACE) {
        return Err(unreadable("it is in the Strict Open XML form; save it as an ordinary .xlsx"));
    }
    Ok((part, root))
}

fn sheet_entries(package: &Package, part: &str, root: &Element) -> Result<Vec<SheetEntry>> {
    let relationships = package.relationships(part)?;
    let entry = |sheet: &Element| {
        let id = sheet.relationship_id()?;
        Some(SheetEntry {
            name: decode(&sheet.get("name")?),
            part: relationships.iter().find(|found| found.id == id)?.part.clone(),
            loaded: OnceLock::new(),
        })
    };
    let entries = root.list("sheets").iter().map(entry).collect::<Option<_>>();
    entries.ok_or_else(|| damaged(part, "a sheet has no name or no part"))
}

fn shared_strings(package: &Package, workbook: &str) -> Result<Vec<Box<str>>> {
    let mut strings = Vec::new();
    if let Some(part) = package.related(workbook, "sharedStrings")?.first() {
        let mut take = |string: Element| {
            strings.push(values::rich_text(&string).into());
            Ok(())
        };
        parse_taking(&package.text(part)?, "sst", &mut take).map_err(|why| damaged(part, why))?;
    }
    Ok(strings)
}
