//! Renames and removes sheets.

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text::fold;
use crate::spreadsheet::formula::Edit;
use crate::template::model::WorkbookModel;
use crate::template::package::{Package, XmlElement};
use crate::writing::backend::xlsx::text::Xstring;
use crate::writing::layout::is_legal_sheet_name;

impl WorkbookModel {
    pub(crate) fn rename_sheet(&mut self, index: usize, name: &str) -> Result<()> {
        let refuse = |why: &str| Err(Error::option(format!("rename the sheet to {name:?}"), why));
        if !is_legal_sheet_name(name) {
            return refuse(
                "a name has 1 to 31 characters, none of / \\ ? * : [ ], no apostrophe at an end, \
                and is not History",
            );
        }
        let mut others = self.sheets.iter().enumerate().filter(|(other, _)| *other != index);
        if others.any(|(_, other)| fold(&other.name) == fold(name)) {
            return refuse("another sheet has that name");
        }
        self.follow(index, Edit::Rename { to: name })?;
        self.sheets[index].name = name.into();
        self.sheets[index].name_pattern = None;
        self.package.edit(&self.part, |workbook| {
            workbook.list_mut("sheets")[index].set_escaped("name", Xstring(name));
            Ok(())
        })?;
        forget_titles(&mut self.package)
    }

    pub(crate) fn remove_sheet(&mut self, index: usize) -> Result<()> {
        let part = self.sheets[index].part.clone();
        let shown = self.other_visible_sheet(index)?;
        for kind in ["slicer", "timeline", "pivotTable"] {
            let has_filters = kind != "pivotTable" || self.has_slicers()?;
            if has_filters && !part.is_empty() && !self.package.related(&part, kind)?.is_empty() {
                let why = "slicers depend on it; remove those in Excel first";
                return Err(Error::new(ErrorKind::Layout, "remove the sheet", why));
            }
        }
        if self.sheets[index].has_cells {
            for table in self.sheet(index)?.tables.clone() {
                self.remove_table(index, &table)?;
            }
        }
        let order = Vec::from_iter(self.sheets.iter().map(|entry| entry.name.clone()));
        let order = &Vec::from_iter(order.iter().map(String::as_str));
        self.follow(index, Edit::Remove { order })?;
        self.sheets.remove(index);
        self.package.edit(&self.part, |workbook| {
            unlist_sheet(workbook, index, shown);
            Ok(())
        })?;
        self.package.unrelate(&self.part, &part)?;
        // The chain lists cells by their sheet.
        self.package.remove(&self.part, "calcChain")?;
        // A run of sheets, such as Jan:Mar!A1, may have lost one.
        self.history.has_lost_sheet = true;
        forget_titles(&mut self.package)
    }

    /// The sheet to show in place of this one, as it is numbered once this one has gone.
    fn other_visible_sheet(&self, index: usize) -> Result<usize> {
        let mut sheets = self.package.read(&self.part)?.take_list("sheets");
        sheets.remove(index);
        let is_visible =
            |sheet: &XmlElement| sheet.get("state").is_none_or(|state| state == "visible");
        sheets.iter().position(is_visible).ok_or_else(|| {
            Error::new(
                ErrorKind::Layout,
                "remove the sheet",
                "a workbook needs one that is visible",
            )
        })
    }

    fn has_slicers(&self) -> Result<bool> {
        let relationships = self.package.relationships(&self.part)?;
        Ok(relationships
            .iter()
            .any(|found| ["slicerCache", "timelineCache"].contains(&&*found.kind)))
    }
}

/// The document's properties may list the sheets and names. Excel makes that list anew.
fn forget_titles(package: &mut Package) -> Result<()> {
    for part in package.related("", "extended-properties")? {
        package.edit(&part, |root| {
            root.remove("HeadingPairs");
            root.remove("TitlesOfParts");
            Ok(())
        })?;
    }
    Ok(())
}

/// The main part counts sheets by their position, so those behind the one that goes move up.
fn unlist_sheet(workbook: &mut XmlElement, index: usize, shown: usize) {
    let renumbered = |old: usize| (old != index).then(|| old - usize::from(old > index));
    if let Some(sheets) = workbook.child_mut("sheets") {
        sheets.children.remove(index);
    }
    for view in workbook.list_mut("bookViews") {
        view.unset("firstSheet");
        let active = view.parsed("activeTab").unwrap_or(0);
        view.set("activeTab", renumbered(active).unwrap_or(shown));
    }
    let Some(names) = workbook.child_mut("definedNames") else { return };
    names.children.retain_mut(|name| {
        let Some(scope) = name.parsed("localSheetId") else { return true };
        let Some(scope) = renumbered(scope) else { return false };
        name.set("localSheetId", scope);
        true
    });
    if names.children.is_empty() {
        workbook.remove("definedNames");
    }
}
