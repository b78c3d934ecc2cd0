//! A template as a workbook: its sheets, their cells and tables, and how they are read and written.

mod cell;
mod cells;
mod changed;
mod columns;
mod fill;
mod fill_edits;
mod links;
mod list;
mod merges;
mod outdated;
mod places;
mod precedents;
mod read_format;
mod results;
mod rows;
pub(super) mod rule;
mod save;
mod spool;
mod spooled;
mod strings;
mod styles;
mod table;
mod validations;
mod values;
mod worksheet;
mod write_sheet;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};

use super::package::{Package, XmlElement, damaged, unreadable};
use crate::base::error::{Error, Result};
use crate::reading::value::escapes;
use crate::spreadsheet::reference::CellRange;
use crate::values::cell::serial::DateSystem;
use crate::writing::backend::xlsx::sheet::MAIN_NAMESPACE;
pub(super) use cell::CellXml;
pub(super) use cells::{CellLayer, OwnCell, OwnCells};
use changed::ChangedCells;
pub(super) use fill::{FillWriter, SheetFill};
pub(super) use links::{Links, SheetLink};
pub(super) use list::{List, column_runs};
pub(super) use merges::SheetMerges;
use outdated::Outdated;
pub(super) use results::is_pivot_source;
pub(crate) use save::FileKind;
use spool::Spool;
use strings::Strings;
pub(super) use styles::StyleSheet;
pub(super) use table::SheetTable;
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
    pub(super) strings: Arc<Strings>,
    pub(super) styles: StyleSheet,
    pub(super) date_system: DateSystem,
    /// How many other workbooks its formulas may read.
    pub(super) linked_workbooks: usize,
    pub(super) spool: Spool,
    /// Whether a fill may replace cells that are not empty.
    pub(super) overwrite: bool,
    /// How many edits there have been, counting the one that is being made.
    pub(super) edits: u32,
    /// Whether a user has written a formula with its result, which a later edit may outdate.
    pub(super) has_given_results: bool,
    pub(super) has_lost_sheet: bool,
    /// The keys that placeholders can have, once anything is bound.
    pub(super) bound_keys: Option<BTreeSet<String>>,
    /// For the key of a placeholder on a row, each column of that row which a list's formula was
    /// made to stay on, with that formula's cell. If the row turns out to be a list, that was wrong.
    pub(super) held_references: BTreeMap<(String, u32), String>,
    /// It is found when it is first needed, and holds until the next edit.
    outdated: OnceLock<Arc<Outdated>>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct SheetEntry {
    pub(super) name: String,
    /// The name as the text of an element, if the template gave it placeholders.
    pub(super) name_pattern: Option<XmlElement>,
    pub(super) part: String,
    /// A chart sheet, for one, has none.
    pub(super) has_cells: bool,
    /// Whether the part may have a formula, a link or a table, as a look at its text tells.
    may_refer: OnceLock<bool>,
    /// A sheet is parsed when it is first used, once for all clones.
    loaded: Arc<OnceLock<Arc<Worksheet>>>,
}

impl WorkbookModel {
    pub(super) fn open(bytes: &[u8]) -> Result<Self> {
        let package = Package::open(bytes)?;
        let (part, root) = main_part(&package)?;
        let styles = package.related(&part, "styles")?.first().map(|part| package.read(part));
        let is_1904 = root.child("workbookPr").is_some_and(|settings| settings.flag("date1904"));
        Ok(Self {
            sheets: sheet_entries(&package, &part, &root)?,
            strings: Strings::read(&package, &part)?.into(),
            styles: StyleSheet::new(styles.transpose()?),
            date_system: if is_1904 { DateSystem::From1904 } else { DateSystem::From1900 },
            linked_workbooks: root.list("externalReferences").len(),
            spool: Spool::new(),
            overwrite: false,
            edits: 0,
            has_given_results: false,
            has_lost_sheet: false,
            bound_keys: None,
            held_references: BTreeMap::new(),
            outdated: OnceLock::new(),
            package,
            part,
        })
    }

    /// A clone whose filled rows go when it does. A shared spool would grow with each clone.
    pub(super) fn with_own_spool(&self) -> Self {
        let spool = Spool::new();
        let mut model = Self { spool: spool.clone(), ..self.clone() };
        for entry in &mut model.sheets {
            let has_rows = |sheet: &Arc<Worksheet>| sheet.fills.len() + sheet.repeats.len() > 0;
            if entry.loaded.get().is_some_and(has_rows)
                && let Some(sheet) = Arc::make_mut(&mut entry.loaded).get_mut()
            {
                let Worksheet { fills, repeats, .. } = Arc::make_mut(sheet);
                fills.iter_mut().chain(repeats).for_each(|fill| fill.next_spool = spool.clone());
            }
        }
        model
    }

    pub(super) fn sheet(&self, index: usize) -> Result<&Arc<Worksheet>> {
        let entry = &self.sheets[index];
        if let Some(sheet) = entry.loaded.get() {
            return Ok(sheet);
        }
        if !entry.has_cells {
            return Err(Error::option("use the sheet", "it has no cells; it may be a chart sheet"));
        }
        let sheet = Worksheet::read(&self.package, &entry.part)?;
        Ok(entry.loaded.get_or_init(|| Arc::new(sheet)))
    }

    /// The sheet, which counts as changed from now on.
    pub(super) fn sheet_mut(&mut self, index: usize) -> Result<&mut Worksheet> {
        self.sheet(index)?;
        let SheetEntry { part, loaded, .. } = &mut self.sheets[index];
        let loaded =
            Arc::make_mut(loaded).get_mut().ok_or_else(|| damaged(part, "it is missing"))?;
        let sheet = Arc::make_mut(loaded);
        sheet.is_changed = true;
        Ok(sheet)
    }

    pub(super) fn sheets_with_cells(&self) -> Vec<usize> {
        (0..self.sheets.len()).filter(|&index| self.sheets[index].has_cells).collect()
    }

    /// The sheets that may refer to cells. A sheet of plain data need never be held in memory.
    pub(super) fn sheets_with_references(&self) -> Result<Vec<usize>> {
        let mut indices = Vec::new();
        for index in self.sheets_with_cells() {
            let entry = &self.sheets[index];
            if entry.loaded.get().is_none() && entry.may_refer.get().is_none() {
                let text = self.package.text(&entry.part)?;
                let signs =
                    ["f>", "formula", "location", "tablePart", "dataRef", "controlPr", "cfvo"];
                entry.may_refer.get_or_init(|| signs.iter().any(|sign| text.contains(sign)));
            }
            if entry.loaded.get().is_some() || entry.may_refer.get() == Some(&true) {
                indices.push(index);
            }
        }
        Ok(indices)
    }

    pub(super) fn begin_edit(&mut self) {
        self.edits += 1;
        self.outdated.take();
    }

    /// Notes that the present edit changes the values of these cells.
    pub(super) fn mark_edited(&mut self, index: usize, range: CellRange) -> Result<()> {
        let edit = self.edits;
        self.outdated.take();
        // A result that a user gave is right as of its own edit, so then each range keeps its number.
        let may_join = !self.has_given_results;
        let edited = &mut self.sheet_mut(index)?.edited;
        if may_join {
            edited.extend(range, edit);
        } else {
            edited.add(range, edit);
        }
        Ok(())
    }

    /// Adds rows to the sheet's `fills` or to its `repeats`.
    pub(super) fn push_fill(
        &mut self,
        index: usize,
        fill: SheetFill,
        layer: fn(&mut Worksheet) -> &mut Vec<SheetFill>,
    ) -> Result<()> {
        let may_join = !self.has_given_results;
        let fills = layer(self.sheet_mut(index)?);
        fills.push(fill);
        if may_join { SheetFill::join_last(fills) } else { Ok(()) }
    }

    /// Brings each sheet's tables up to date with their parts.
    pub(super) fn read_tables_again(&mut self) -> Result<()> {
        for entry in &mut self.sheets {
            let Some(sheet) = entry.loaded.get() else { continue };
            let tables =
                sheet.tables.iter().map(|old| SheetTable::read(&self.package, old.part.clone()));
            let tables = tables.collect::<Result<Vec<_>>>()?;
            if tables != sheet.tables
                && let Some(sheet) = Arc::make_mut(&mut entry.loaded).get_mut()
            {
                Arc::make_mut(sheet).tables = tables;
            }
        }
        Ok(())
    }

    /// Lists a new, empty sheet here. The caller adds it to the package.
    pub(super) fn push_sheet(&mut self, name: &str, part: &str) -> usize {
        let sheet = Worksheet { part: part.into(), ..Worksheet::default() };
        let loaded = Arc::new(OnceLock::from(Arc::new(sheet)));
        self.sheets.push(SheetEntry {
            name: name.into(),
            part: part.into(),
            has_cells: true,
            loaded,
            ..SheetEntry::default()
        });
        self.sheets.len() - 1
    }
}

/// The name and content of the workbook's main part.
fn main_part(package: &Package) -> Result<(String, XmlElement)> {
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

/// A sheet of macros or dialogs may have no part at all.
fn sheet_entries(package: &Package, part: &str, root: &XmlElement) -> Result<Vec<SheetEntry>> {
    let relationships = package.relationships(part)?;
    let entry = |sheet: &XmlElement| {
        let id = sheet.relationship_id().unwrap_or_default();
        let found = relationships.iter().find(|found| found.id == id);
        if found.is_none() && !id.is_empty() {
            return None;
        }
        let name = sheet.get("name")?;
        Some(SheetEntry {
            name: escapes::decode(&name).into_owned(),
            name_pattern: name.contains("{{").then(|| XmlElement::new("name").with_text(&name)),
            part: found.map(|found| found.part.clone()).unwrap_or_default(),
            has_cells: found.is_some_and(|found| found.kind == "worksheet"),
            ..SheetEntry::default()
        })
    };
    let entries = root.list("sheets").iter().map(entry).collect::<Option<_>>();
    entries.ok_or_else(|| damaged(part, "a sheet has no name or no part"))
}
