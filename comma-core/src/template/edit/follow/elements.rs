//! Follows an edit in any XML tree, by the names of the elements and attributes that refer to cells.

use std::collections::HashSet;

use super::Follower;
use crate::base::error::Result;
use crate::base::text::fold;
use crate::spreadsheet::formula::{Edit, Holder};
use crate::spreadsheet::reference::{Area, Axis, CellRange, Shift};
use crate::template::model::{is_pivot_source, rule};
use crate::template::package::XmlElement;

/// Elements whose text is a formula.
const FORMULAS: &str = "f formula formula1 formula2 calculatedColumnFormula totalsRowFormula";
/// Attributes that are a formula, on whichever element.
const FORMULA_ATTRIBUTES: &str =
    "textlink linkedCell listFillRange fmlaLink fmlaRange fmlaGroup fmlaTxbx";
/// Elements that stand on cells, and the attribute that says which.
const PLACED: [(&str, &str); 7] = [
    ("comment", "ref"),
    ("threadedComment", "ref"),
    ("cellWatch", "r"),
    ("inputCells", "r"),
    ("singleXmlCell", "r"),
    ("sortCondition", "ref"),
    ("webPublishItem", "sourceRef"),
];
/// Elements whose `ref` is a list with its header.
const LISTS: &str = "autoFilter sortState nsvFilter";
/// Elements that apply to the ranges of their `sqref`, which is an attribute or a child.
const RULES: &str = "conditionalFormatting dataValidation protectedRange ignoredError sparkline";
/// Elements that must not be left empty.
const NEVER_EMPTY: &str = "dataValidations conditionalFormattings protectedRanges ignoredErrors \
    sparklines sparklineGroups ext extLst rowBreaks colBreaks cellWatches scenario scenarios \
    singleXmlCells webPublishItems dataRefs";

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

impl Follower<'_> {
    /// Follows the edit in an element and all below it. Says whether the element stays.
    pub(super) fn element(self, element: &mut XmlElement) -> Result<bool> {
        self.element_with(element, Holder::Other)
    }

    fn element_with(self, element: &mut XmlElement, mut holder: Holder) -> Result<bool> {
        let name = element.local_name().to_owned();
        let stays = match name.as_str() {
            name if is_among(RULES, name) => self.rule_element(element, &mut holder)?,
            name if is_among(LISTS, name) => self.list_element(element),
            "dataRef" => self.source_element(element)?,
            _ if is_pivot_source(element) => self.source_element(element)?,
            name => self.placed_element(element, name),
        };
        if !stays {
            return Ok(false);
        }
        match name.as_str() {
            "definedName" if self.keeps_name_unchanged(element) => {}
            "definedName" => self.text_formula(element, Holder::Name)?,
            "cfvo" => self.attribute_formula(element, "val", holder)?,
            // A chart's values are a list, and the name of a series is not.
            "val" | "cat" | "xVal" | "yVal" | "bubbleSize" | "numDim" | "strDim" => {
                holder = Holder::Series;
            }
            "numRef" | "strRef" | "multiLvlStrRef" => return self.chart_reference(element, holder),
            "rowBreaks" => self.breaks(element, Axis::Rows),
            "colBreaks" => self.breaks(element, Axis::Columns),
            "twoCellAnchor" | "oneCellAnchor" | "anchor" => self.anchor(element),
            name if is_among(FORMULAS, name) => self.text_formula(element, holder)?,
            _ => {}
        }
        for attribute in FORMULA_ATTRIBUTES.split(' ') {
            self.attribute_formula(element, attribute, Holder::Other)?;
        }
        self.children(element, holder)
    }

    fn children(self, element: &mut XmlElement, holder: Holder) -> Result<bool> {
        let count = element.children.len();
        for mut child in std::mem::take(&mut element.children) {
            if self.element_with(&mut child, holder)? {
                element.children.push(child);
            }
        }
        if element.children.len() < count && element.get("count").is_some() {
            element.set("count", element.children.len());
        }
        let is_emptied =
            element.children.is_empty() && (count > 0 || element.name.ends_with("Breaks"));
        let has_no_lines = element.is("sparklineGroup") && element.child("sparklines").is_none();
        let is_void = has_no_lines || (is_emptied && is_among(NEVER_EMPTY, element.local_name()));
        Ok(!is_void)
    }

    /// A growing list stretches neither the print titles nor a name that stands for one value.
    fn keeps_name_unchanged(self, defined: &XmlElement) -> bool {
        let Edit::Resize(resize) = self.edit else { return false };
        let name = defined.get("name").unwrap_or_default();
        name == "_xlnm.Print_Titles" || resize.record.value_names.contains(&fold(&name))
    }

    fn text_formula(self, element: &mut XmlElement, holder: Holder) -> Result<()> {
        let followed = self.formula(&element.text(), holder)?;
        if followed != element.text() {
            element.set_text(&followed);
        }
        Ok(())
    }

    pub(super) fn attribute_formula(
        self,
        element: &mut XmlElement,
        name: &str,
        holder: Holder,
    ) -> Result<()> {
        if let Some(text) = element.get(name) {
            let followed = self.formula(&text, holder)?;
            if followed != text {
                element.set(name, followed);
            }
        }
        Ok(())
    }

    fn placed_element(self, element: &mut XmlElement, name: &str) -> bool {
        let Some((_, attribute)) = PLACED.iter().find(|(placed, _)| *placed == name) else {
            return true;
        };
        let Some(old) = element.parsed(attribute) else { return true };
        let new = self.place(old);
        if let Some(new) = new.filter(|&new| new != old) {
            element.set(attribute, new);
        }
        new.is_some()
    }

    fn list_element(self, element: &mut XmlElement) -> bool {
        let Some(old) = element.parsed::<CellRange>("ref") else { return true };
        let Some(new) = self.list(old) else { return false };
        if new != old {
            element.set("ref", new);
        }
        match self.shift_of(old) {
            // The first row of records must not be taken for the header.
            Some(shift) if shift.axis == Axis::Rows => {
                !element.is("autoFilter") || shift.index(old.top).is_some()
            }
            Some(shift) => {
                // A filter's criteria count their columns from its left edge.
                element.children.retain_mut(|column| {
                    let Some(id) = column.parsed::<u32>("colId") else { return true };
                    let Some(moved) = shift.index(old.left.saturating_add(id)) else {
                        return false;
                    };
                    column.set("colId", moved.saturating_sub(new.left));
                    true
                });
                true
            }
            None => true,
        }
    }

    /// A rule's formulas are written for its top left cell, which `holder` becomes.
    fn rule_element(self, element: &mut XmlElement, holder: &mut Holder) -> Result<bool> {
        let old = rule::areas(element);
        let Some(corner) = rule::top_left(&old) else { return Ok(true) };
        let is_sparkline = element.is("sparkline");
        let mut new = Vec::new();
        for &cells in &old {
            if is_sparkline {
                new.extend(self.place(cells));
            } else {
                new.extend(self.rule(cells));
            }
        }
        // A list beside this one may have repeated the rule for each record already.
        let mut seen = HashSet::new();
        new.retain(|cells| seen.insert(*cells));
        let Some(new_corner) = rule::top_left(&new) else { return Ok(false) };
        if new != old {
            rule::set_areas(element, &new);
        }
        *holder = if is_sparkline { Holder::Series } else { Holder::Rule(corner) };
        // If the top left cell is deleted, the formulas are first rewritten for the new top left
        // cell.
        if let Some(deletion) = self.shift().filter(|shift| !shift.inserts)
            && let Some(heir) = (Shift { inserts: true, ..deletion }).range(new_corner)
        {
            rule::copy_formulas(element, corner, heir);
        }
        Ok(true)
    }

    /// The source of a pivot table or of a consolidation: a sheet and cells, or a name.
    fn source_element(self, element: &mut XmlElement) -> Result<bool> {
        let is_gone = || self.refusal("a pivot table or a consolidation would lose its source");
        if let (Edit::CutTable { table, columns: [] }, Some(name)) =
            (self.edit, element.get("name"))
            && fold(&name) == fold(table)
        {
            return Err(is_gone());
        }
        let sheet = element.get("sheet").unwrap_or(self.own.into());
        if fold(&sheet) != fold(self.sheet) || element.relationship_id().is_some() {
            return Ok(true);
        }
        match self.edit {
            Edit::Rename { to } if element.get("sheet").is_some() => element.set("sheet", to),
            Edit::Remove { .. } => return Err(is_gone()),
            _ => {}
        }
        if let Some(old) = element.get("ref").and_then(|text| Area::parse(&text)).map(Area::cells) {
            let new = Self { own: self.sheet, ..self }.list(old).ok_or_else(is_gone)?;
            if new != old {
                element.set("ref", new);
            }
        }
        Ok(true)
    }

    /// A chart keeps a copy of its values, which must go if they come from other cells now.
    fn chart_reference(self, element: &mut XmlElement, holder: Holder) -> Result<bool> {
        let old = element.child("f").cloned();
        self.children(element, holder)?;
        if element.child("f") != old.as_ref() && !matches!(self.edit, Edit::Rename { .. }) {
            element.children.retain(|child| !child.name.ends_with("Cache"));
        }
        Ok(true)
    }

    /// A break's `id` is the first row or column of the next page, and moves with that.
    fn breaks(self, list: &mut XmlElement, axis: Axis) {
        let Some(shift) = self.shift_of(CellRange::WHOLE_SHEET).filter(|shift| shift.axis == axis)
        else {
            return;
        };
        let count = list.children.len();
        list.children.retain_mut(|page_break| {
            let moved = page_break.parsed("id").and_then(|id| shift.index(id)).filter(|&id| id > 0);
            if let Some(id) = moved {
                page_break.set("id", id);
            }
            moved.is_some()
        });
        if list.children.len() < count {
            list.set("count", list.children.len());
            list.set(
                "manualBreakCount",
                list.children.iter().filter(|one| one.flag("man")).count(),
            );
        }
    }

    /// The edit, if it inserts or deletes in a lane that has all of these cells.
    pub(super) fn shift_of(self, cells: CellRange) -> Option<Shift> {
        self.shift().filter(|shift| shift.lane.encloses(cells))
    }

    /// The edit, if it inserts or deletes on this very sheet.
    pub(super) fn shift(self) -> Option<Shift> {
        match self.edit {
            Edit::Shift(shift) if self.is_on_edited_sheet() => Some(shift),
            _ => None,
        }
    }
}
