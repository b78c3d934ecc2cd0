//! The links from one part to another (ECMA-376 part 2, 6.5). The package itself is the part `""`.

use std::collections::BTreeMap;

use super::{Package, XmlElement};
use crate::base::error::Result;
use crate::reading::archive::names::{Relationship, part_key, relationships_of};
use crate::writing::backend::xlsx::sheet::{RELATIONSHIP_TYPES, RELATIONSHIPS_NAMESPACE};

const CONTENT_TYPE: &str = "application/vnd.openxmlformats-package.relationships+xml";
const SPREADSHEET_TYPES: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml";

impl Package {
    pub(crate) fn relationships(&self, source: &str) -> Result<Vec<Relationship>> {
        let entries = self.read_relationships(source)?.children;
        let read = |entry: &XmlElement| {
            Relationship::read(source, |name| entry.get(name).map(String::from))
        };
        Ok(entries.iter().filter_map(read).collect())
    }

    /// The parts of one kind that `source` leads to, as far as the package has them.
    pub(crate) fn related(&self, source: &str, kind: &str) -> Result<Vec<String>> {
        let mut relationships = self.relationships(source)?;
        relationships.retain(|found| found.kind == kind && self.has(&found.part));
        Ok(relationships.into_iter().map(|found| found.part).collect())
    }

    /// Adds a part of a SpreadsheetML content type, with a relationship of the same kind from
    /// `source`. Returns that relationship's id.
    pub(crate) fn add(
        &mut self,
        source: &str,
        kind: &str,
        name: &str,
        content: XmlElement,
    ) -> Result<String> {
        self.set_content_type(name, &format!("{SPREADSHEET_TYPES}.{kind}+xml"))?;
        self.put(name, content);
        self.relate(source, &format!("{RELATIONSHIP_TYPES}/{kind}"), name)
    }

    /// Adds a relationship from `source` to the part `name`, and returns its id.
    pub(crate) fn relate(&mut self, source: &str, type_uri: &str, name: &str) -> Result<String> {
        let id = self.unused_id_prefix(source)?;
        let relationship = XmlElement::new("Relationship")
            .with("Id", &id)
            .with("Type", type_uri)
            .with("Target", format!("/{name}"));
        self.edit_relationships(source, |entries| entries.push(relationship))?;
        Ok(id)
    }

    /// Removes the parts of one kind that `source` leads to.
    pub(crate) fn remove(&mut self, source: &str, kind: &str) -> Result<()> {
        for found in self.relationships(source)? {
            if found.kind == kind {
                self.unrelate(source, &found.part)?;
            }
        }
        Ok(())
    }

    /// Removes the relationship from `source` to a part, and returns its id. The parts that
    /// nothing leads to any more are removed too.
    pub(crate) fn unrelate(&mut self, source: &str, part: &str) -> Result<Option<String>> {
        let found = self.relationships(source)?.into_iter().find(|found| found.part == part);
        let Some(Relationship { id, .. }) = found else { return Ok(None) };
        let before = self.reachable_from(part)?;
        let is_other = |entry: &XmlElement| entry.get("Id").as_deref() != Some(&id);
        self.edit_relationships(source, |entries| entries.retain(is_other))?;
        let after = self.reachable_from("")?;
        for (_, name) in before.iter().filter(|(key, _)| !after.contains_key(*key)) {
            self.remove_part(name)?;
            self.remove_part(&relationships_of(name))?;
        }
        Ok(Some(id))
    }

    /// The names of a part and of all that it leads to, by their keys.
    fn reachable_from(&self, part: &str) -> Result<BTreeMap<String, String>> {
        let mut reached = BTreeMap::new();
        let mut ahead = vec![part.to_owned()];
        while let Some(name) = ahead.pop() {
            if reached.insert(part_key(&name), name.clone()).is_none() {
                ahead.extend(self.relationships(&name)?.into_iter().map(|found| found.part));
            }
        }
        Ok(reached)
    }

    /// Text that no id of a relationship from `source` starts with.
    pub(crate) fn unused_id_prefix(&self, source: &str) -> Result<String> {
        let entries = self.read_relationships(source)?.children;
        let ids = Vec::from_iter(entries.iter().filter_map(|entry| entry.get("Id")));
        let mut prefixes = (entries.len()..).map(|number| format!("rId{number}c"));
        Ok(prefixes.find(|prefix| !ids.iter().any(|id| id.starts_with(prefix))).unwrap_or_default())
    }

    pub(crate) fn edit_relationships(
        &mut self,
        source: &str,
        edit: impl FnOnce(&mut Vec<XmlElement>),
    ) -> Result<()> {
        let old = self.read_relationships(source)?;
        let mut new = old.clone();
        edit(&mut new.children);
        if new == old {
            return Ok(());
        }
        let name = relationships_of(source);
        self.put(&name, new);
        // Some writers list each such part, where others give them all a default type.
        self.set_content_type(&name, CONTENT_TYPE)
    }

    pub(crate) fn read_relationships(&self, source: &str) -> Result<XmlElement> {
        let name = relationships_of(source);
        if self.has(&name) {
            self.read(&name)
        } else {
            Ok(XmlElement::new("Relationships").with("xmlns", RELATIONSHIPS_NAMESPACE))
        }
    }
}
