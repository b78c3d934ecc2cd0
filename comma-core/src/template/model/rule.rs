//! A rule of a sheet, such as a conditional format or a data validation: an element that applies to
//! the ranges of its `sqref`, and whose formulas are written for the top left cell of those.

use crate::spreadsheet::formula::{Move, Origin};
use crate::spreadsheet::reference::{Area, CellRange};
use crate::template::package::XmlElement;

/// The ranges that a rule applies to. In an extension, `sqref` is a child and no attribute.
pub(crate) fn areas(rule: &XmlElement) -> Vec<CellRange> {
    let text = rule.get("sqref").or_else(|| rule.child("sqref").map(XmlElement::text));
    let areas = text.iter().flat_map(|text| text.split_whitespace()).filter_map(Area::parse);
    areas.map(Area::cells).collect()
}

pub(crate) fn set_areas(rule: &mut XmlElement, areas: &[CellRange]) {
    let text = Vec::from_iter(areas.iter().map(CellRange::to_string)).join(" ");
    match rule.child_mut("sqref") {
        Some(child) => child.set_text(&text),
        None => rule.set("sqref", text),
    }
}

pub(crate) fn top_left(areas: &[CellRange]) -> Option<CellRange> {
    let all = areas.iter().copied().reduce(CellRange::union)?;
    Some(CellRange::cell(all.top, all.left))
}

/// The same rule for other ranges, in which it means what a copy of its cells would.
pub(crate) fn for_areas(rule: &XmlElement, new: &[CellRange]) -> XmlElement {
    let mut moved = rule.clone();
    if let (Some(from), Some(to)) = (top_left(&areas(rule)), top_left(new)) {
        copy_formulas(&mut moved, from, to);
    }
    set_areas(&mut moved, new);
    moved
}

/// Writes the formulas, which are for the cell `from`, for the cell `to`.
pub(crate) fn copy_formulas(rule: &mut XmlElement, from: CellRange, to: CellRange) {
    let rows = i64::from(to.top) - i64::from(from.top);
    let copy = Move::Copy { rows, columns: i64::from(to.left) - i64::from(from.left) };
    change_formulas(rule, |text| copy.formula(text, Origin::on("")).ok());
}

/// Gives each formula the text that `change` has for it, if any.
pub(crate) fn change_formulas(
    rule: &mut XmlElement,
    mut change: impl FnMut(&str) -> Option<String>,
) {
    rule.for_each_descendant(&mut |element| {
        if matches!(element.local_name(), "f" | "formula" | "formula1" | "formula2")
            && let Some(changed) = change(&element.text()).filter(|new| *new != element.text())
        {
            element.set_text(&changed);
        }
    });
}

/// Splits each rule that has cells both inside and outside `lane`, if any of them are `moving`.
pub(crate) fn split_all(parent: &mut XmlElement, lane: CellRange, moving: CellRange) {
    for mut child in std::mem::take(&mut parent.children) {
        let old = areas(&child);
        let inside = Vec::from_iter(old.iter().filter_map(|area| area.intersection(lane)));
        let outside = Vec::from_iter(old.iter().flat_map(|area| area.without(lane)));
        if outside.is_empty() || !old.iter().any(|area| area.overlaps(moving)) {
            split_all(&mut child, lane, moving);
        } else if has_relative_references(&child) {
            parent.children.push(for_areas(&child, &outside));
            child = for_areas(&child, &inside);
        } else {
            set_areas(&mut child, &[outside, inside].concat());
        }
        parent.children.push(child);
    }
    if parent.is("dataValidations") && parent.get("count").is_some() {
        parent.set("count", parent.children.len());
    }
}

fn has_relative_references(rule: &XmlElement) -> bool {
    let mut copy = rule.clone();
    copy_formulas(&mut copy, CellRange::cell(0, 0), CellRange::cell(1, 1));
    copy != *rule
}
