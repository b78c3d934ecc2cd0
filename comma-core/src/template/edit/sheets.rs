//! Renames and removes sheets.

use super::tables::remove_table;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text::fold;
use crate::spreadsheet::formula::Edit;
use crate::template::model::WorkbookModel;
use crate::template::package::{Package, XmlElement};
use crate::writing::backend::xlsx::text::Xstring;
use crate::writing::layout::is_legal_sheet_name;

pub(crate) fn rename_sheet(book: &mut WorkbookModel, index: usize, name: &str) -> Result<()> {
    let refuse = |why: &str| Err(Error::option(format!("rename the sheet to {name:?}"), why));
    if !is_legal_sheet_name(name) {
        return refuse(
            "a name has 1 to 31 characters, none of / \\ ? * : [ ], no apostrophe at an end, \
                and is not History",
        );
    }
    let mut others = book.sheets.iter().enumerate().filter(|(other, _)| *other != index);
    if others.any(|(_, other)| fold(&other.name) == fold(name)) {
        return refuse("another sheet has that name");
    }
    book.follow(index, Edit::Rename { to: name })?;
    book.sheets[index].name = name.into();
    book.sheets[index].name_pattern = None;
    book.package.edit(&book.part, |workbook| {
        workbook.list_mut("sheets")[index].set_escaped("name", Xstring(name));
        Ok(())
    })?;
    remove_sheet_titles(&mut book.package)
}

pub(crate) fn remove_sheet(book: &mut WorkbookModel, index: usize) -> Result<()> {
    let part = book.sheets[index].part.clone();
    let shown = other_visible_sheet(book, index)?;
    for kind in ["slicer", "timeline", "pivotTable"] {
        let has_filters = kind != "pivotTable" || has_slicers(book)?;
        if has_filters && !part.is_empty() && !book.package.related(&part, kind)?.is_empty() {
            let why = "slicers depend on it; remove those in Excel first";
            return Err(Error::new(ErrorKind::Layout, "remove the sheet", why));
        }
    }
    if book.sheets[index].has_cells {
        for table in book.sheet(index)?.tables.clone() {
            remove_table(book, index, &table)?;
        }
    }
    let order = Vec::from_iter(book.sheets.iter().map(|entry| entry.name.clone()));
    let order = &Vec::from_iter(order.iter().map(String::as_str));
    book.follow(index, Edit::Remove { order })?;
    book.sheets.remove(index);
    book.package.edit(&book.part, |workbook| {
        unlist_sheet(workbook, index, shown);
        Ok(())
    })?;
    book.package.unrelate(&book.part, &part)?;
    // The chain lists cells by their sheet.
    book.package.remove(&book.part, "calcChain")?;
    // A run of sheets, such as Jan:Mar!A1, may have lost one.
    book.history.has_lost_sheet = true;
    remove_sheet_titles(&mut book.package)
}

/// The sheet to show in place of this one, as it is numbered once this one has gone.
fn other_visible_sheet(book: &WorkbookModel, index: usize) -> Result<usize> {
    let mut sheets = book.package.read(&book.part)?.take_list("sheets");
    sheets.remove(index);
    let is_visible = |sheet: &XmlElement| sheet.get("state").is_none_or(|state| state == "visible");
    sheets.iter().position(is_visible).ok_or_else(|| {
        Error::new(ErrorKind::Layout, "remove the sheet", "a workbook needs one that is visible")
    })
}

fn has_slicers(book: &WorkbookModel) -> Result<bool> {
    let relationships = book.package.relationships(&book.part)?;
    Ok(relationships.iter().any(|found| ["slicerCache", "timelineCache"].contains(&&*found.kind)))
}

/// The document's properties may list the sheets and names. Excel makes that list anew.
fn remove_sheet_titles(package: &mut Package) -> Result<()> {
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
