//! Reads ODS (OpenDocument 1.3, part 3). Start at `content`, which goes from sheet to sheet in the
//! one part that has them all; `table` streams a sheet's rows.
//!
//! A `cell` in its usual form is read by the `scanner`, and any other by quick-xml.

mod cell;
mod content;
mod context;
mod paragraphs;
mod scanner;
mod styles;
mod table;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::archive::{Archive, Entry, Part};
use super::failure::{damaged, has_password, no_spreadsheet};
use super::value::Calendar;
use super::xml::XmlReader;
use super::{FileReader, Limits, Provenance, Row, SheetInfo};
use crate::base::error::Result;
use crate::values::cell::serial::DateSystem;
use content::ContentReader;
use styles::StyleCatalog;

pub(super) struct OdsFile {
    document: Arc<Document>,
    /// The sheets found so far. ODS has no list of them.
    known_sheets: Vec<SheetInfo>,
    knows_all_sheets: bool,
    content: Option<ContentReader<Part>>,
    /// The reader that was left behind when an earlier sheet was opened again. Going on with it
    /// saves parsing the file from its start for each sheet.
    spare: Option<ContentReader<Part>>,
}

struct Document {
    archive: Archive,
    content: Entry,
    /// The styles that have names, on which those of the content build.
    styles: StyleCatalog,
    provenance: Provenance,
    limits: Limits,
}

impl OdsFile {
    pub(super) fn is_open_document(archive: &Archive) -> bool {
        archive.entry("[Content_Types].xml").is_none()
            && ["mimetype", "content.xml"].iter().any(|name| archive.entry(name).is_some())
    }

    pub(super) fn new(archive: Archive, limits: Limits) -> Result<Self> {
        const LONGEST_TYPE: u64 = 200;
        if let Some(entry) = archive.entry("mimetype").filter(|entry| entry.size < LONGEST_TYPE)
            && !String::from_utf8_lossy(&archive.bytes(entry)?).contains("spreadsheet")
        {
            return Err(no_spreadsheet());
        }
        if is_encrypted(&archive, limits)? {
            return Err(has_password());
        }
        let content = archive.entry("content.xml").cloned();
        let content = content.ok_or_else(|| damaged("the part content.xml is missing"))?;
        let mut styles = StyleCatalog::default();
        if let Some(entry) = archive.entry("styles.xml").filter(|entry| entry.size > 0) {
            let mut xml = XmlReader::of_part(&archive, entry, limits)?;
            while xml.next_child_named(1, "styles")? {
                styles.read(&mut xml, limits)?;
            }
            xml.finish()?;
        }
        let provenance = Provenance::read(&archive, archive.entry("meta.xml"), limits)?;
        Ok(Self::at_start(Document { archive, content, styles, provenance, limits }.into()))
    }

    fn at_start(document: Arc<Document>) -> Self {
        Self {
            document,
            known_sheets: Vec::new(),
            knows_all_sheets: false,
            content: None,
            spare: None,
        }
    }

    /// Goes to the start of a sheet, or to the end of the file if it has no such sheet.
    fn go_to(&mut self, index: usize) -> Result<()> {
        if self.content.as_ref().is_some_and(|content| !content.is_before_rows_of(index)) {
            std::mem::swap(&mut self.content, &mut self.spare);
        }
        let mut content = match self.content.take() {
            Some(content) if content.is_before_rows_of(index) => content,
            _ => {
                let Document { archive, content, styles, limits, .. } = &*self.document;
                let calendar =
                    Calendar { system: DateSystem::From1900, is_exact: archive.is_from_comma() };
                ContentReader::new(
                    XmlReader::of_part(archive, content, *limits)?,
                    styles.clone(),
                    calendar,
                    *limits,
                )?
            }
        };
        while content.sheets_begun() <= index {
            let Some(sheet) = content.next_sheet()? else {
                self.knows_all_sheets = true;
                return Ok(());
            };
            if content.sheets_begun() > self.known_sheets.len() {
                self.known_sheets.push(sheet);
                self.document.limits.check_parts(self.known_sheets.len() as u64)?;
            }
        }
        self.content = Some(content);
        Ok(())
    }
}

/// The manifest says of each encrypted part how it is encrypted.
fn is_encrypted(archive: &Archive, limits: Limits) -> Result<bool> {
    let Some(manifest) = archive.entry("META-INF/manifest.xml").filter(|entry| entry.size > 0)
    else {
        return Ok(false);
    };
    let mut xml = XmlReader::of_part(archive, manifest, limits)?;
    while xml.next_child(1)? {
        if xml.next_child_named(2, "encryption-data")? {
            return Ok(true);
        }
    }
    Ok(false)
}

impl FileReader for OdsFile {
    fn sheet(&mut self, index: usize) -> Result<Option<SheetInfo>> {
        if index >= self.known_sheets.len() && !self.knows_all_sheets {
            self.go_to(index)?;
        }
        Ok(self.known_sheets.get(index).cloned())
    }

    fn open(&mut self, index: usize) -> Result<()> {
        self.go_to(index)
    }

    fn next_row(&mut self, row: &mut Row) -> Result<bool> {
        match &mut self.content {
            Some(content) => content.next_row(row),
            None => Ok(false),
        }
    }

    fn is_merged(&mut self, column: usize, upper_row: u32, lower_row: u32) -> Result<bool> {
        let merges = self.content.as_ref().and_then(ContentReader::merges);
        Ok(merges.is_some_and(|merges| merges.joins(column, upper_row, lower_row)))
    }

    fn is_merged_across(&mut self, column: usize, row: u32) -> Result<bool> {
        let merges = self.content.as_ref().and_then(ContentReader::merges);
        Ok(merges.is_some_and(|merges| merges.is_across(column, row)))
    }

    fn provenance(&self) -> Provenance {
        self.document.provenance.clone()
    }

    /// All sheets are in one part, whose checksum is known only at its end.
    fn finish(&mut self) -> Result<()> {
        self.sheet(usize::MAX).map(|_| ())
    }

    fn duplicate(&self) -> Box<dyn FileReader> {
        Box::new(Self::at_start(self.document.clone()))
    }
}
