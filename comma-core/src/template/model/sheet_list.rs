//! The sheets of a workbook, in the order of their tabs. Each is parsed when it is first used.

use std::ops::{Index, IndexMut};
use std::sync::{Arc, OnceLock};

use quick_xml::events::Event;

use super::bindings::may_have_placeholder;
use super::spool::Spool;
use super::{SheetTable, Worksheet};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text::fold;
use crate::reading::value::escapes;
use crate::template::package::{Package, XmlElement, damaged, markup_in};

/// A clone shares each parsed sheet until it changes that sheet.
#[derive(Clone, Debug)]
pub(crate) struct SheetList {
    entries: Vec<SheetEntry>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SheetEntry {
    pub(crate) name: String,
    /// The name as the text of an element, if the template gave it placeholders.
    pub(crate) name_pattern: Option<XmlElement>,
    pub(crate) part: String,
    /// Whether it is a worksheet, rather than a chart sheet or the like.
    pub(crate) has_cells: bool,
    /// What `has_references` said of the part, while it was not parsed.
    may_refer: OnceLock<bool>,
    /// The parsed sheet. The first clone that needs it parses it for all clones.
    loaded: Arc<OnceLock<Arc<Worksheet>>>,
}

impl SheetEntry {
    /// The sheet, if it has been parsed.
    pub(super) fn loaded(&self) -> Option<&Worksheet> {
        self.loaded.get().map(|sheet| &**sheet)
    }

    /// As `loaded`. A sheet that clones share is copied first.
    fn loaded_mut(&mut self) -> Option<&mut Worksheet> {
        Arc::make_mut(&mut self.loaded).get_mut().map(Arc::make_mut)
    }

    fn may_refer(&self, package: &Package) -> Result<bool> {
        if self.loaded().is_some() {
            return Ok(true);
        }
        if let Some(&known) = self.may_refer.get() {
            return Ok(known);
        }
        let xml = package.text(&self.part)?;
        Ok(*self.may_refer.get_or_init(|| has_references(&xml)))
    }
}

/// Whether a sheet's XML has a formula, a table, a link into the workbook or the like.
fn has_references(xml: &str) -> bool {
    markup_in(xml).any(|(_, event)| {
        let (Event::Start(tag) | Event::Empty(tag)) = event else { return false };
        match tag.local_name().into_inner() {
            "f" | "formula" | "formula1" | "formula2" | "cfvo" => true,
            "tablePart" | "dataRef" | "controlPr" => true,
            "hyperlink" => !matches!(tag.try_get_attribute("location"), Ok(None)),
            _ => false,
        }
    })
}

impl SheetList {
    /// Lists the sheets of the main part `part`, whose content is `root`.
    pub(super) fn read(package: &Package, part: &str, root: &XmlElement) -> Result<Self> {
        let relationships = package.relationships(part)?;
        let entry = |sheet: &XmlElement| {
            let id = sheet.relationship_id().unwrap_or_default();
            let found = relationships.iter().find(|found| found.id == id);
            // A sheet of macros or dialogs may have an empty id, and no part at all.
            if found.is_none() && !id.is_empty() {
                return None;
            }
            let name = sheet.get("name")?;
            Some(SheetEntry {
                name: escapes::decode(&name).into_owned(),
                name_pattern: may_have_placeholder(&name)
                    .then(|| XmlElement::new("name").with_text(&name)),
                part: found.map(|found| found.part.clone()).unwrap_or_default(),
                has_cells: found.is_some_and(|found| found.kind == "worksheet"),
                ..SheetEntry::default()
            })
        };
        let entries = root.list("sheets").iter().map(entry).collect::<Option<_>>();
        Ok(Self {
            entries: entries.ok_or_else(|| damaged(part, "a sheet has no name or no part"))?,
        })
    }

    pub(crate) fn iter(&self) -> std::slice::Iter<'_, SheetEntry> {
        self.entries.iter()
    }

    pub(crate) fn count(&self) -> usize {
        self.entries.len()
    }

    /// The sheets that have been parsed. No edit has touched the others.
    pub(super) fn loaded(&self) -> impl Iterator<Item = &Worksheet> {
        self.iter().filter_map(SheetEntry::loaded)
    }

    /// The indices of the worksheets, which leaves out chart sheets.
    pub(crate) fn with_cells(&self) -> Vec<usize> {
        (0..self.count()).filter(|&index| self[index].has_cells).collect()
    }

    /// The indices of the sheets that may refer to cells. A sheet of plain data is left out, so that
    /// it need never be held in memory.
    pub(crate) fn with_references(&self, package: &Package) -> Result<Vec<usize>> {
        let mut indices = Vec::new();
        for index in self.with_cells() {
            if self[index].may_refer(package)? {
                indices.push(index);
            }
        }
        Ok(indices)
    }

    pub(super) fn load(&self, index: usize, package: &Package) -> Result<&Arc<Worksheet>> {
        let entry = &self[index];
        if let Some(sheet) = entry.loaded.get() {
            return Ok(sheet);
        }
        if !entry.has_cells {
            return Err(Error::option("use the sheet", "it has no cells; it may be a chart sheet"));
        }
        let sheet = Worksheet::read(package, &entry.part)?;
        Ok(entry.loaded.get_or_init(|| Arc::new(sheet)))
    }

    pub(super) fn load_mut(&mut self, index: usize, package: &Package) -> Result<&mut Worksheet> {
        self.load(index, package)?;
        let SheetEntry { part, loaded, .. } = &mut self[index];
        let loaded =
            Arc::make_mut(loaded).get_mut().ok_or_else(|| damaged(part, "it is missing"))?;
        let sheet = Arc::make_mut(loaded);
        sheet.is_changed = true;
        Ok(sheet)
    }

    pub(crate) fn names(&self) -> Vec<&str> {
        self.entries.iter().map(|entry| entry.name.as_str()).collect()
    }

    /// The index of the sheet of this name, in any letter case.
    pub(crate) fn find(&self, name: &str) -> Result<usize> {
        let names = self.names();
        let exact = names.iter().position(|known| *known == name);
        let index = exact.or_else(|| names.iter().position(|known| fold(known) == fold(name)));
        index.ok_or_else(|| {
            let why = format!("the sheets are {}", names.join(", "));
            Error::new(ErrorKind::Layout, format!("find the sheet {name:?}"), why)
        })
    }

    /// Lists a new, empty sheet here. The caller adds it to the package.
    pub(crate) fn push(&mut self, name: &str, part: &str) -> usize {
        let sheet = Worksheet { part: part.into(), ..Worksheet::default() };
        let loaded = Arc::new(OnceLock::from(Arc::new(sheet)));
        self.entries.push(SheetEntry {
            name: name.into(),
            part: part.into(),
            has_cells: true,
            loaded,
            ..SheetEntry::default()
        });
        self.entries.len() - 1
    }

    /// Brings each sheet's tables up to date with their parts.
    pub(crate) fn read_tables_again(&mut self, package: &Package) -> Result<()> {
        for entry in &mut self.entries {
            let Some(sheet) = entry.loaded.get() else { continue };
            let tables = sheet.tables.iter().map(|old| SheetTable::read(package, old.part.clone()));
            let tables = tables.collect::<Result<Vec<_>>>()?;
            if tables != sheet.tables
                && let Some(sheet) = entry.loaded_mut()
            {
                sheet.tables = tables;
            }
        }
        Ok(())
    }

    pub(crate) fn remove(&mut self, index: usize) {
        self.entries.remove(index);
    }

    /// Makes every fill write its rows to `spool` when it is next rewritten.
    pub(super) fn set_next_spool(&mut self, spool: &Spool) {
        let has_fills = |sheet: &Worksheet| sheet.fills.len() + sheet.repeats.len() > 0;
        for entry in &mut self.entries {
            if entry.loaded().is_some_and(has_fills)
                && let Some(Worksheet { fills, repeats, .. }) = entry.loaded_mut()
            {
                fills.iter_mut().chain(repeats).for_each(|fill| fill.next_spool = spool.clone());
            }
        }
    }
}

impl Index<usize> for SheetList {
    type Output = SheetEntry;

    fn index(&self, index: usize) -> &SheetEntry {
        &self.entries[index]
    }
}

impl IndexMut<usize> for SheetList {
    fn index_mut(&mut self, index: usize) -> &mut SheetEntry {
        &mut self.entries[index]
    }
}
