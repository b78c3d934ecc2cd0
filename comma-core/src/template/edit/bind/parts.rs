//! Fills the placeholders outside the cells: in sheets' names, rules, notes, drawings and properties.

use super::super::sheets::rename_sheet;
use super::filler::Filler;
use super::links::bind_urls;
use crate::base::error::Result;
use crate::spreadsheet::formula::Expression;
use crate::spreadsheet::reference::CellRange;
use crate::template::model::{WorkbookModel, may_have_placeholder};
use crate::template::package::{Package, XmlElement};
use crate::writing::layout::SheetNames;

/// The kinds of part that a person can type into, and what an error calls their texts.
const PARTS: [(&str, &str); 13] = [
    ("comments", "a note"),
    ("threadedComment", "a comment"),
    ("drawing", "a text box or a picture"),
    ("vmlDrawing", "a button"),
    ("chart", "a chart"),
    ("chartEx", "a chart"),
    ("chartUserShapes", "a chart"),
    ("diagramData", "a diagram"),
    ("diagramDrawing", "a diagram"),
    ("table", "a table"),
    ("core-properties", "the document's properties"),
    ("extended-properties", "the document's properties"),
    ("custom-properties", "the document's properties"),
];
/// The attributes that a person can type into, with their places and their greatest lengths.
const ATTRIBUTES: [(&str, &str, usize); 9] = [
    ("prompt", "a validation's message", 255),
    ("error", "a validation's message", 255),
    ("promptTitle", "a validation's title", 32),
    ("errorTitle", "a validation's title", 32),
    ("text", "a conditional format", 255),
    ("formatCode", "a number format", 255),
    ("tooltip", "a link's tooltip", 255),
    ("descr", "a picture's description", usize::MAX),
    ("title", "a picture's title", usize::MAX),
];

/// Fills all of a sheet's own part but its cells and links.
pub(super) fn bind_sheet_settings(
    book: &mut WorkbookModel,
    index: usize,
    filler: Filler<'_>,
) -> Result<()> {
    const PLACE: &str = "a conditional format or a validation";
    if !book.sheets[index].has_cells {
        return book.package.edit(&book.sheets[index].part, |root| filler.element(root, PLACE));
    }
    let mut root = book.sheet(index)?.root.clone();
    filler.element(&mut root, PLACE)?;
    if root != book.sheet(index)?.root {
        book.sheet_mut(index)?.root = root;
    }
    Ok(())
}

/// The name is made legal and unique, as an export's is.
pub(super) fn bind_sheet_name(
    book: &mut WorkbookModel,
    index: usize,
    filler: Filler<'_>,
) -> Result<()> {
    let Some(mut pattern) = book.sheets[index].name_pattern.clone() else { return Ok(()) };
    let Some(wanted) = filler.text(&mut pattern, "a sheet's name", |value| value)? else {
        return Ok(());
    };
    let mut names = SheetNames::default();
    for (_, other) in book.sheets.iter().enumerate().filter(|(other, _)| *other != index) {
        names.add(&other.name);
    }
    rename_sheet(book, index, &names.add(&wanted))?;
    book.sheets[index].name_pattern = Some(pattern);
    Ok(())
}

pub(super) fn bind_workbook(book: &mut WorkbookModel, filler: Filler<'_>) -> Result<()> {
    let mut has_new_names = false;
    book.package.edit(&book.part, |root| {
        let Some(names) = root.child_mut("definedNames") else { return Ok(()) };
        let old = names.clone();
        filler.element(names, "a defined name")?;
        has_new_names = *names != old;
        Ok(())
    })?;
    if has_new_names {
        for index in book.sheets.with_cells() {
            drop_results_of_names(book, index)?;
        }
    }
    book.styles.edit_number_formats(|formats| filler.element(formats, "a number format"))?;
    bind_parts(&mut book.package, "", filler)
}

/// Any formula that uses a name may have a new result, once the names have new strings.
fn drop_results_of_names(book: &mut WorkbookModel, index: usize) -> Result<()> {
    let cells = &book.sheet(index)?.cells;
    let uses_name = |text: String| {
        Expression::parse(&text).references(false).iter().any(|one| one.area.is_none())
    };
    let formulas = cells.within(CellRange::WHOLE_SHEET).filter(|(_, cell)| cell.xml.has_formula);
    let using = formulas
        .filter(|(at, cell)| cells.formula(*at, &cell.xml.element()).is_some_and(uses_name));
    for at in Vec::from_iter(using.map(|(at, _)| at)) {
        if let Some(stored) = book.sheet_mut(index)?.cells.get_mut(at) {
            stored.xml = stored.xml.without_result();
        }
        book.mark_edited(index, at)?;
    }
    Ok(())
}

/// The parts with text that `source` leads to, also by way of one another, each with its kind.
pub(super) fn parts_with_text(
    package: &Package,
    source: &str,
) -> Result<Vec<(String, (&'static str, &'static str))>> {
    let mut found: Vec<(String, _)> = Vec::new();
    let mut ahead = vec![source.to_owned()];
    while let Some(source) = ahead.pop() {
        for related in package.relationships(&source)? {
            let kind = PARTS.into_iter().find(|(kind, _)| *kind == related.kind);
            let is_new =
                package.has(&related.part) && found.iter().all(|(known, _)| *known != related.part);
            if let Some(kind) = kind.filter(|_| is_new) {
                ahead.push(related.part.clone());
                found.push((related.part, kind));
            }
        }
    }
    Ok(found)
}

pub(super) fn bind_parts(package: &mut Package, source: &str, filler: Filler<'_>) -> Result<()> {
    for (part, (kind, place)) in parts_with_text(package, source)? {
        bind_urls(package, &part, filler)?;
        if kind != "vmlDrawing" {
            package.edit(&part, |root| filler.element(root, place))?;
            continue;
        }
        // VML is not always well-formed XML, so all of it is taken for one text.
        package.edit_text(&part, |text| {
            let mut whole = XmlElement::default();
            whole.escaped_text = text.into();
            filler.text(&mut whole, place, |value| value)?;
            Ok(whole.escaped_text)
        })?;
    }
    Ok(())
}

impl Filler<'_> {
    /// Fills an element and all below it.
    fn element(self, element: &mut XmlElement, place: &str) -> Result<()> {
        for (name, place, max_units) in ATTRIBUTES {
            self.attribute(element, name, place, max_units)?;
        }
        // Chart caches and a table's column formulas are copies of cells, so a list's placeholders
        // may stay in them.
        let is_copy = |child: &XmlElement| {
            child.name.ends_with("Cache") || child.is("lvl") || child.is("calculatedColumnFormula")
        };
        let is_choices = element.get("type").is_some_and(|kind| kind == "list");
        for child in &mut element.children {
            match child.local_name() {
                "TitlesOfParts" => {}
                _ if is_copy(child) && matches!(self, Self::NothingLeft(_)) => {}
                "formula1" if is_choices && child.escaped_text.starts_with(['"', '&']) => {
                    self.choices(child)?
                }
                "f"
                | "formula"
                | "formula1"
                | "formula2"
                | "definedName"
                | "calculatedColumnFormula"
                | "totalsRowFormula"
                    if child.children.is_empty() =>
                {
                    if let Some(filled) = self.formula(&child.text(), place)? {
                        child.set_text(&filled);
                    }
                }
                name if name.ends_with("Header")
                    || name.ends_with("Footer") && name != "headerFooter" =>
                {
                    self.page_header(child)?
                }
                "p" | "text" => _ = self.text(child, place, |value| value)?,
                _ if may_have_placeholder(&child.escaped_text) => {
                    _ = self.text(child, place, |value| value)?
                }
                _ => self.element(child, place)?,
            }
        }
        Ok(())
    }
}
