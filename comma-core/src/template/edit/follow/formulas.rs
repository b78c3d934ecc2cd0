//! Follows an edit in all that the model holds of one sheet.

use super::Follower;
use crate::base::error::Result;
use crate::spreadsheet::formula::{Edit, Holder, Origin};
use crate::spreadsheet::reference::CellRange;
use crate::template::model::{
    CellXml, Links, SheetFill, SheetLink, SheetMerges, WorkbookModel, Worksheet,
};
use crate::template::package::XmlElement;

/// A sheet in which nothing changes is left as it is, so that its part stays byte for byte.
pub(super) fn follow_in_sheet(
    book: &mut WorkbookModel,
    index: usize,
    follower: Follower<'_>,
) -> Result<()> {
    let old = book.sheet(index)?;
    let mut root = old.root.clone();
    follower.element(&mut root)?;
    let merges =
        SheetMerges::from_iter(old.merges.iter().filter_map(|merge| follower.merge(merge)));
    let links = follower.links(&old.links)?;
    let cells = follower.cells(old)?;
    let fills = follower.fills(&old.fills)?;
    let repeats = follower.fills(&old.repeats)?;
    let is_same = root == old.root && merges == old.merges && links == old.links;
    if is_same && cells.is_empty() && fills.is_none() && repeats.is_none() {
        return Ok(());
    }
    let sheet = book.sheet_mut(index)?;
    sheet.root = root;
    sheet.merges = merges;
    sheet.links = links;
    if !cells.is_empty() {
        sheet.cells.unshare_all_formulas();
    }
    for (at, cell) in cells {
        if let Some(stored) = sheet.cells.get_mut(at) {
            stored.xml = cell;
        }
    }
    if let Some(fills) = fills {
        sheet.fills = fills;
    }
    if let Some(repeats) = repeats {
        sheet.repeats = repeats;
    }
    Ok(())
}

impl Follower<'_> {
    /// The sheet's own cells whose formulas change. A shared one comes spelt out.
    fn cells(self, sheet: &Worksheet) -> Result<Vec<(CellRange, CellXml<'static>)>> {
        let mut changed = Vec::new();
        for (at, stored) in sheet.cells.within(CellRange::WHOLE_SHEET) {
            if !stored.xml.has_formula {
                continue;
            }
            let mut cell = stored.xml.element();
            let text = sheet.cells.formula(at, &cell);
            let Some(formula) = cell.child_mut("f") else { continue };
            if formula.get("si").is_some() {
                *formula = XmlElement::new("f").with_text(text.as_deref().unwrap_or_default());
            }
            let old = formula.clone();
            self.cell_formula(formula, at, sheet)?;
            if *formula != old {
                changed.push((at, CellXml::from_element(cell)));
            }
        }
        Ok(changed)
    }

    fn cell_formula(
        self,
        formula: &mut XmlElement,
        at: CellRange,
        sheet: &Worksheet,
    ) -> Result<()> {
        // These are the input cells of a what-if table.
        for name in ["r1", "r2"] {
            if let Some(input) = formula.parsed(name) {
                let why = || format!("{input} is an input of the data table at {at}");
                formula.set(name, self.place(input).ok_or_else(|| self.refusal(why()))?);
            }
        }
        let mut text = formula.text().into_owned();
        if let Edit::CutTable { .. } | Edit::RenameColumn { .. } = self.edit
            && let Some(table) = sheet.tables.iter().find(|table| table.range.overlaps(at))
        {
            text = table.qualify_references(&text);
        }
        let is_array = formula.get("t").is_some_and(|kind| kind == "array");
        let followed = self.formula(&text, holder(at, is_array))?;
        if followed != formula.text() {
            formula.set_text(&followed);
        }
        Ok(())
    }

    /// The fills with their formulas changed, unless none of those does.
    fn fills(self, fills: &[SheetFill]) -> Result<Option<Vec<SheetFill>>> {
        let mut changed: Option<Vec<SheetFill>> = None;
        for (index, fill) in fills.iter().enumerate() {
            if !fill.references()?.may_follow(self.sheet, self.edit, Origin::on(self.own)) {
                continue;
            }
            let followed = fill.rewritten(|at, cell| {
                let Some(old) = cell.own_formula() else {
                    return Ok(Some((at.left, cell.into_owned())));
                };
                let new = self.formula(&old, holder(at, cell.is_array()))?;
                let cell = if new == old { cell.into_owned() } else { cell.with_formula(|_| new) };
                Ok(Some((at.left, cell)))
            })?;
            if let Some(followed) = followed {
                changed.get_or_insert_with(|| fills.to_vec())[index] =
                    SheetFill { range: fill.range, ..followed };
            }
        }
        Ok(changed)
    }

    fn links(self, links: &Links) -> Result<Links> {
        let mut followed = Links::default();
        for (&cells, link) in &links.0 {
            let Some(cells) = self.place(cells) else { continue };
            let mut link = link.clone();
            match &mut link {
                SheetLink::Kept(element) if element.relationship_id().is_none() => {
                    self.attribute_formula(element, "location", Holder::Other)?;
                }
                SheetLink::Kept(_) => {}
                SheetLink::New { target, .. } => *target = self.link_target(target)?.into(),
            }
            followed.0.insert(cells, link);
        }
        Ok(followed)
    }

    /// Only a target that starts with `#` leads into the workbook.
    pub(super) fn link_target(self, target: &str) -> Result<String> {
        match target.strip_prefix('#') {
            Some(place) => Ok(format!("#{}", self.formula(place, Holder::Other)?)),
            None => Ok(target.into()),
        }
    }
}

fn holder(at: CellRange, is_array: bool) -> Holder {
    if is_array { Holder::ArrayCell(at) } else { Holder::Cell(at) }
}
