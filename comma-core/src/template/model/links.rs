//! The links of a sheet.

use std::collections::BTreeMap;

use crate::base::error::Result;
use crate::spreadsheet::reference::{CellRange, MAX_COLUMNS};
use crate::template::package::{Package, XmlElement};
use crate::writing::backend::xlsx::sheet::RELATIONSHIP_TYPES;
use crate::writing::backend::xlsx::text::Xstring;

/// By the cells that they lie on.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Links(pub(crate) BTreeMap<CellRange, SheetLink>);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum SheetLink {
    /// The `<hyperlink>` element that the template has.
    Kept(Box<XmlElement>),
    /// The target is a URI, or `#` and a place in the workbook.
    New { target: Box<str>, tooltip: Box<str> },
}

impl Links {
    pub(super) fn read(elements: Vec<XmlElement>) -> Self {
        let placed = |link: XmlElement| Some((link.parsed("ref")?, SheetLink::Kept(link.into())));
        Self(elements.into_iter().filter_map(placed).collect())
    }

    /// Removes the links that lie wholly within `range`.
    pub(crate) fn remove(&mut self, range: CellRange) {
        let rows = CellRange::cell(range.top, 0)..CellRange::cell(range.bottom, MAX_COLUMNS);
        let on_rows = self.0.range(rows).map(|(&cells, _)| cells);
        for cells in Vec::from_iter(on_rows.filter(|&cells| range.encloses(cells))) {
            self.0.remove(&cells);
        }
    }

    /// The `<hyperlink>` elements. The relationships that new ones need are added to the package.
    pub(super) fn elements(&self, part: &str, package: &mut Package) -> Result<Vec<XmlElement>> {
        let prefix = package.unused_id_prefix(part)?;
        let mut elements = Vec::new();
        let mut relationships = Vec::new();
        for (cells, link) in &self.0 {
            let (target, tooltip) = match link {
                SheetLink::Kept(element) => {
                    elements.push(element.clone().with("ref", cells));
                    continue;
                }
                SheetLink::New { target, tooltip } => (target, tooltip),
            };
            let mut element = XmlElement::new("hyperlink").with("ref", cells);
            if let Some(place) = target.strip_prefix('#') {
                element.set_escaped("location", Xstring(place));
            } else {
                let id = format!("{prefix}{}", relationships.len());
                element.set("r:id", &id);
                relationships.push(relationship(&id, target));
            }
            if !tooltip.is_empty() {
                element.set_escaped("tooltip", Xstring(tooltip));
            }
            elements.push(element);
        }
        package.edit_relationships(part, |entries| entries.extend(relationships))?;
        Ok(elements)
    }
}

fn relationship(id: &str, target: &str) -> XmlElement {
    XmlElement::new("Relationship")
        .with("Id", id)
        .with("Type", format!("{RELATIONSHIP_TYPES}/hyperlink"))
        .with("Target", target)
        .with("TargetMode", "External")
}
