//! A template as a workbook: its sheets, their cells and tables, and how they are read and saved.
//!
//! It uses `package`, and knows nothing of `edit`. Start with `WorkbookModel` below, which holds a
//! `SheetList`, a `StyleSheet`, an `EditHistory` and the `Bindings`. Then read `worksheet`.
//!
//! A sheet has three layers of cells. From the top, they are the *fills* that exports wrote, the
//! sheet's *own* cells, and the *repeats*, which are copies of a model row. Fills and repeats wait in
//! the `spool`, and `rows` merges the layers. `save` writes the file, without the results of formulas
//! that `outdated` finds.

mod bindings;
mod cell;
mod cells;
mod changed;
mod columns;
mod fill;
mod fill_edits;
mod history;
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
mod sheet_list;
mod spool;
mod spooled;
mod strings;
mod styles;
mod table;
mod validations;
mod values;
mod worksheet;
mod write_sheet;

use std::sync::Arc;

use super::package::{Package, XmlElement, unreadable};
use crate::base::error::Result;
use crate::spreadsheet::reference::CellRange;
use crate::values::cell::serial::DateSystem;
use crate::writing::backend::xlsx::sheet::MAIN_NAMESPACE;
use bindings::Bindings;
pub(super) use bindings::may_have_placeholder;
pub(super) use cell::CellXml;
pub(super) use cells::{CellLayer, OwnCell, OwnCells};
use changed::ChangedCells;
pub(super) use fill::{FillWriter, SheetFill};
use history::EditHistory;
pub(super) use links::{Links, SheetLink};
pub(super) use list::{List, column_runs};
pub(super) use merges::SheetMerges;
pub(super) use results::is_pivot_source;
pub(crate) use save::FileKind;
use sheet_list::SheetList;
use spool::Spool;
pub(super) use strings::Strings;
pub(super) use styles::StyleSheet;
pub(super) use table::SheetTable;
pub(super) use worksheet::{SHEET_ORDER, Worksheet};

/// The children of `<workbook>`, as far as the last that we add.
pub(super) const WORKBOOK_ORDER: &str = "fileVersion fileSharing workbookPr AlternateContent \
    revisionPtr workbookProtection bookViews sheets functionGroups externalReferences \
    definedNames calcPr";

/// An open template: its package, and what has been parsed from that or added since. A clone shares
/// its sheets until one is changed, so an edit can work on a clone and drop it on an error.
#[derive(Clone, Debug)]
pub(crate) struct WorkbookModel {
    pub(super) package: Package,
    /// The name of the main part, which lists the sheets and the defined names.
    pub(super) part: String,
    pub(super) sheets: SheetList,
    pub(super) strings: Arc<Strings>,
    pub(super) styles: StyleSheet,
    pub(super) date_system: DateSystem,
    /// How many other workbooks its formulas may read.
    pub(super) linked_workbooks: usize,
    pub(super) spool: Spool,
    /// Whether a fill may replace cells that are not empty.
    pub(super) overwrite: bool,
    pub(super) history: EditHistory,
    pub(super) bindings: Bindings,
}

impl WorkbookModel {
    pub(super) fn open(bytes: &[u8]) -> Result<Self> {
        let package = Package::open(bytes)?;
        let (part, root) = main_part(&package)?;
        let styles = package.related(&part, "styles")?.first().map(|part| package.read(part));
        let is_1904 = root.child("workbookPr").is_some_and(|settings| settings.flag("date1904"));
        Ok(Self {
            sheets: SheetList::read(&package, &part, &root)?,
            strings: Strings::read(&package, &part)?.into(),
            styles: StyleSheet::new(styles.transpose()?),
            date_system: if is_1904 { DateSystem::From1904 } else { DateSystem::From1900 },
            linked_workbooks: root.list("externalReferences").len(),
            spool: Spool::new(),
            overwrite: false,
            history: EditHistory::default(),
            bindings: Bindings::default(),
            package,
            part,
        })
    }

    /// A clone with a spool of its own, so that the rows filled into it are freed with it. A shared
    /// spool would grow with each clone.
    pub(super) fn with_own_spool(&self) -> Self {
        let mut model = Self { spool: Spool::new(), ..self.clone() };
        model.sheets.set_next_spool(&model.spool);
        model
    }

    pub(super) fn sheet(&self, index: usize) -> Result<&Arc<Worksheet>> {
        self.sheets.load(index, &self.package)
    }

    /// The sheet, which counts as changed from now on.
    pub(super) fn sheet_mut(&mut self, index: usize) -> Result<&mut Worksheet> {
        self.sheets.load_mut(index, &self.package)
    }

    /// Notes that the current edit changes the values of these cells.
    pub(super) fn mark_edited(&mut self, index: usize, range: CellRange) -> Result<()> {
        let edit = self.history.current();
        self.history.outdated.take();
        let may_join = self.history.may_join_edits();
        let edited = &mut self.sheet_mut(index)?.edited;
        if may_join {
            edited.extend(range, edit);
        } else {
            edited.add(range, edit);
        }
        Ok(())
    }

    /// Adds rows to the sheet's `fills` or to its `repeats`, whichever `layer` picks.
    pub(super) fn push_fill(
        &mut self,
        index: usize,
        fill: SheetFill,
        layer: fn(&mut Worksheet) -> &mut Vec<SheetFill>,
    ) -> Result<()> {
        let may_join = self.history.may_join_edits();
        let fills = layer(self.sheet_mut(index)?);
        fills.push(fill);
        if may_join { SheetFill::join_last(fills) } else { Ok(()) }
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
