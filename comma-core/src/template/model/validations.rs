//! The data validations of a sheet. Excel repairs a file in which two of them share a cell.

use super::{SHEET_ORDER, Worksheet, rule};
use crate::spreadsheet::reference::CellRange;
use crate::template::package::XmlElement;

/// The elements that hold validations, which must not be left empty.
const HOLDERS: [&str; 3] = ["dataValidations", "ext", "extLst"];

impl Worksheet {
    pub(crate) fn validated_areas(&self) -> Vec<CellRange> {
        let validations = self.root.descendants().filter(|element| element.is("dataValidation"));
        validations.flat_map(rule::areas).collect()
    }

    /// Adds a validation, which takes the place of any other on its cells.
    pub(crate) fn add_validation(&mut self, validation: XmlElement) {
        let areas = rule::areas(&validation);
        for &cells in &areas {
            self.remove_validations(cells);
        }
        let list = self.root.ensure("dataValidations", SHEET_ORDER);
        // Each `append` of an export brings the same validation for the next rows.
        for known in &mut list.children {
            if let ([above], [new]) = (&rule::areas(known)[..], &areas[..])
                && (above.left, above.right, above.bottom + 1) == (new.left, new.right, new.top)
                && rule::for_areas(known, &areas) == validation
            {
                return rule::set_areas(known, &[above.union(*new)]);
            }
        }
        list.push_counted(validation);
    }

    pub(crate) fn remove_validations(&mut self, cells: CellRange) {
        keep_outside(&mut self.root, cells);
    }
}

/// Takes `cells` out of the validations in an element. Says whether anything of it is left.
fn keep_outside(element: &mut XmlElement, cells: CellRange) -> bool {
    if element.is("dataValidation") {
        let old = rule::areas(element);
        let new = Vec::from_iter(old.iter().flat_map(|area| area.without(cells)));
        if new != old {
            *element = rule::for_areas(element, &new);
        }
        return old.is_empty() || !new.is_empty();
    }
    let count = element.children.len();
    element.children.retain_mut(|child| keep_outside(child, cells));
    if element.children.len() == count {
        return true;
    }
    if element.get("count").is_some() {
        element.set("count", element.children.len());
    }
    !element.children.is_empty() || !HOLDERS.contains(&element.local_name())
}
