//! Finds a workbook's parts by their relationships, and reads what all its sheets share.

use std::collections::HashMap;

use super::strings::StringTable;
use crate::base::error::Result;
use crate::reading::archive::names::{Relationship, relationships_of};
use crate::reading::archive::{Archive, Entry, Part};
use crate::reading::failure::{damaged, no_spreadsheet, other_format};
use crate::reading::value::{Calendar, NumberFormat, escapes};
use crate::reading::xml::XmlReader;
use crate::reading::{Limits, Provenance, SheetInfo};
use crate::values::cell::serial::DateSystem;

pub(super) struct WorkbookParts {
    pub(super) archive: Archive,
    pub(super) limits: Limits,
    /// The sheets that have cells, each with its part unless that is missing.
    pub(super) sheets: Vec<(SheetInfo, Option<Entry>)>,
    pub(super) context: CellContext,
    pub(super) provenance: Provenance,
    /// Whether the stored results of formulas come from a calculation.
    pub(super) is_calculated: bool,
    /// Whether the cells under a merge are written as blank `<c>`. This is assumed if the file
    /// names the program that saved it, which libraries that leave them out seldom do.
    pub(super) writes_covered_cells: bool,
}

/// What is needed to decode a cell.
pub(super) struct CellContext {
    pub(super) strings: StringTable,
    /// The number format of each cell format.
    pub(super) formats: Vec<NumberFormat>,
    pub(super) calendar: Calendar,
}

impl WorkbookParts {
    pub(super) fn open(archive: Archive, limits: Limits) -> Result<Self> {
        let mut parts = HeldParts { archive: &archive, limits, bytes: 0 };
        let from_root = parts.relationships("")?;
        let usual_names = ["xl/workbook.xml", "xl/workbook.bin"];
        let main =
            parts.find(&from_root, "officeDocument", &usual_names)?.ok_or_else(no_spreadsheet)?;
        if main.name.ends_with(".bin") {
            return Err(other_format("a binary workbook (XLSB)"));
        }
        let mut xml = parts.open(main)?;
        if xml.name() != "workbook" {
            return Err(no_spreadsheet());
        }
        let related = parts.relationships(&main.name)?;
        let mut sheets = Vec::new();
        let mut calendar =
            Calendar { system: DateSystem::From1900, is_exact: archive.is_from_comma() };
        let mut asks_for_calculation = false;
        let mut writes_covered_cells = false;
        while xml.next_child(1)? {
            match xml.name() {
                "fileVersion" => writes_covered_cells = true,
                "workbookPr" if xml.flag("date1904")? => calendar.system = DateSystem::From1904,
                "sheets" => sheets = parts.sheets(&mut xml, &related)?,
                "calcPr" => asks_for_calculation = xml.flag("fullCalcOnLoad")?,
                _ => {}
            }
        }
        xml.finish()?;
        // Libraries ask for a calculation, since they cannot do one. Only Excel keeps a chain of what
        // it has calculated, and Comma stores no result that it does not know.
        let is_calculated = !asks_for_calculation
            || related.iter().any(|found| found.kind == "calcChain")
            || archive.is_from_comma();
        // Without its strings, each cell that needs one is damaged, and the others can be read.
        let strings = match parts.find(&related, "sharedStrings", &["xl/sharedStrings.xml"]) {
            Ok(Some(part)) => StringTable::read(parts.open(part)?, limits)?,
            _ => StringTable::default(),
        };
        let formats = match parts.find(&related, "styles", &["xl/styles.xml"])? {
            Some(part) => read_formats(parts.open(part)?, limits)?,
            None => Vec::new(),
        };
        let properties = parts.find(&from_root, "custom-properties", &[]).ok().flatten();
        Ok(Self {
            provenance: Provenance::read(&archive, properties, limits)?,
            archive,
            limits,
            sheets,
            context: CellContext { strings, formats, calendar },
            is_calculated,
            writes_covered_cells,
        })
    }
}

/// Opens the parts whose content stays in memory, and holds their size to the limit.
struct HeldParts<'a> {
    archive: &'a Archive,
    limits: Limits,
    bytes: u64,
}

impl<'a> HeldParts<'a> {
    fn open(&mut self, entry: &Entry) -> Result<XmlReader<Part>> {
        self.bytes = self.bytes.saturating_add(entry.size);
        self.limits.check_held_bytes(self.bytes)?;
        XmlReader::of_part(self.archive, entry, self.limits)
    }

    fn relationships(&mut self, source: &str) -> Result<Vec<Relationship>> {
        let Some(entry) = self.archive.entry(&relationships_of(source)) else {
            return Ok(Vec::new());
        };
        let mut xml = self.open(entry)?;
        let mut found = Vec::new();
        while xml.next_child(1)? {
            let attribute = |name: &str| xml.attribute(name).ok().flatten().map(String::from);
            found.extend(Relationship::read(source, attribute));
            self.limits.check_parts(found.len() as u64)?;
        }
        xml.finish()?;
        Ok(found)
    }

    /// The part of a kind. Some writers list no relationship to it, and rely on its usual name.
    fn find(
        &self,
        related: &[Relationship],
        kind: &str,
        usual_names: &[&str],
    ) -> Result<Option<&'a Entry>> {
        let listed =
            related.iter().find(|found| found.kind == kind).map(|found| found.part.as_str());
        let mut names = listed.iter().chain(usual_names);
        match (names.find_map(|name| self.archive.entry(name)), listed) {
            (None, Some(name)) => Err(damaged(format!("the part {name} is missing"))),
            (entry, _) => Ok(entry),
        }
    }

    /// Reads the children of `<sheets>`. Charts, dialogs and macros have no cells, and are left out.
    fn sheets(
        &self,
        xml: &mut XmlReader<Part>,
        related: &[Relationship],
    ) -> Result<Vec<(SheetInfo, Option<Entry>)>> {
        let by_id: HashMap<&str, &Relationship> =
            related.iter().map(|found| (&*found.id, found)).collect();
        let mut sheets = Vec::new();
        while xml.next_child_named(2, "sheet")? {
            let id = xml.attribute("id")?;
            let found = by_id.get(id.as_deref().unwrap_or_default());
            if id.as_deref() == Some("") || found.is_some_and(|found| found.kind != "worksheet") {
                continue;
            }
            let info = SheetInfo {
                name: escapes::decode(&xml.attribute("name")?.unwrap_or_default()).into_owned(),
                is_hidden: matches!(
                    xml.attribute("state")?.as_deref(),
                    Some("hidden" | "veryHidden")
                ),
            };
            sheets.push((info, found.and_then(|found| self.archive.entry(&found.part)).cloned()));
            self.limits.check_parts(sheets.len() as u64)?;
        }
        Ok(sheets)
    }
}

/// Reads the children of `<styleSheet>`, and gives the number format of each cell format.
fn read_formats(mut xml: XmlReader<Part>, limits: Limits) -> Result<Vec<NumberFormat>> {
    let mut by_id = HashMap::new();
    let mut ids = Vec::new();
    while xml.next_child(1)? {
        match xml.name() {
            "numFmts" => {
                while xml.next_child_named(2, "numFmt")? {
                    if let (Some(id), Some(code)) =
                        (xml.number("numFmtId")?, xml.attribute("formatCode")?)
                    {
                        by_id.insert(id, NumberFormat::parse(&code));
                        limits.check_formats(by_id.len() as u64)?;
                    }
                }
            }
            "cellXfs" => {
                while xml.next_child(2)? {
                    // Each choice of `mc:AlternateContent` has the same format, which counts once.
                    let is_in_choice = xml.name() == "AlternateContent"
                        && xml.next_child(3)?
                        && xml.next_child_named(4, "xf")?;
                    if !is_in_choice && xml.name() != "xf" {
                        continue;
                    }
                    ids.push(xml.number("numFmtId")?.unwrap_or(0));
                    limits.check_formats(ids.len() as u64)?;
                }
            }
            _ => {}
        }
    }
    xml.finish()?;
    let format = |id| by_id.entry(id).or_insert_with(|| NumberFormat::built_in(id)).clone();
    Ok(ids.into_iter().map(format).collect())
}
