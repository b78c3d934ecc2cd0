//! The parts of a template, the relationships between them, and which have changed.

pub(super) mod archive;
pub(super) mod element;

use std::collections::BTreeMap;

use super::package::archive::{Archive, damaged, part_key};
use super::package::element::Element;
use crate::backend::xlsx::sheet::{RELATIONSHIP_TYPES, RELATIONSHIPS_NAMESPACE};
use crate::error::Result;

pub(crate) const CONTENT_TYPES: &str = "[Content_Types].xml";

/// By `part_key`, the name and the new content; a part that was removed has none.
pub(crate) type Changes = BTreeMap<String, (String, Option<Element>)>;

#[derive(Clone, Debug)]
pub(crate) struct Package {
    pub(crate) archive: std::sync::Arc<Archive>,
    pub(crate) changes: Changes,
}

pub(crate) struct Relationship {
    pub(crate) id: String,
    /// The last step of its type, such as `worksheet`.
    pub(crate) kind: String,
    /// The name of the part that it leads to.
    pub(crate) part: String,
}

impl Package {
    pub(crate) fn has(&self, name: &str) -> bool {
        self.changes
            .get(&part_key(name))
            .map_or(self.archive.has(name), |(_, content)| content.is_some())
    }

    pub(crate) fn read(&self, name: &str) -> Result<Element> {
        match self.changes.get(&part_key(name)) {
            Some((_, Some(content))) => Ok(content.clone()),
            _ => Element::parse(&self.archive.text(name)?).map_err(|why| damaged(name, why)),
        }
    }

    /// The part's content, which counts as changed from now on.
    pub(crate) fn edit(&mut self, name: &str) -> Result<&mut Element> {
        let key = part_key(name);
        let read = if self.changes.contains_key(&key) { None } else { Some(self.read(name)?) };
        let (_, content) = self.changes.entry(key).or_insert((name.into(), read));
        content.as_mut().ok_or_else(|| damaged(name, "it is missing"))
    }

    /// Adds a part of a SpreadsheetML content type, with a relationship of the same kind from
    /// `source`. Returns that relationship's id.
    pub(crate) fn add(
        &mut self,
        source: &str,
        kind: &str,
        name: &str,
        content: Element,
    ) -> Result<String> {
        self.set_content_type(
            name,
            &format!("application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"),
        )?;
        self.changes.insert(part_key(name), (name.into(), Some(content)));
        let id = self.unused_id_prefix(source)?;
        let relationship = Element::new("Relationship")
            .with("Id", &id)
            .with("Type", format!("{RELATIONSHIP_TYPES}/{kind}"));
        self.edit_relationships(source)?
            .children
            .push(relationship.with("Target", format!("/{name}")));
        Ok(id)
    }

    /// Removes the parts of one kind that `source` leads to.
    pub(crate) fn remove(&mut self, source: &str, kind: &str) -> Result<()> {
        for Relationship { id, part, .. } in
            self.relationships(source)?.into_iter().filter(|found| found.kind == kind)
        {
            self.edit_relationships(source)?
                .children
                .retain(|entry| entry.get("Id").as_deref() != Some(&id));
            self.edit(CONTENT_TYPES)?.children.retain(|entry| !is_override_for(entry, &part));
            self.changes.insert(part_key(&part), (part, None));
        }
        Ok(())
    }

    /// The first of `stem1.xml`, `stem2.xml` and so on that is free.
    pub(crate) fn unused_name(&self, stem: &str) -> String {
        (1..)
            .map(|number| format!("{stem}{number}.xml"))
            .find(|name| !self.has(name))
            .unwrap_or_default()
    }

    /// Text that no id of a relationship from `source` starts with.
    pub(crate) fn unused_id_prefix(&self, source: &str) -> Result<String> {
        let entries = self.relationship_entries(source)?;
        let is_free = |prefix: &String| {
            entries.iter().filter_map(|entry| entry.get("Id")).all(|id| !id.starts_with(prefix))
        };
        Ok((entries.len()..)
            .map(|number| format!("rId{number}c"))
            .find(is_free)
            .unwrap_or_default())
    }

    pub(crate) fn content_type(&self, name: &str) -> Result<String> {
        let types = self.read(CONTENT_TYPES)?.children;
        let is_default = |entry: &&Element| {
            entry.get("Extension").is_some_and(|end| part_key(name).ends_with(&format!(".{end}")))
        };
        let entry = types
            .iter()
            .find(|entry| is_override_for(entry, name))
            .or_else(|| types.iter().find(is_default));
        Ok(entry.and_then(|entry| entry.get("ContentType")).unwrap_or_default().into())
    }

    pub(crate) fn set_content_type(&mut self, name: &str, content_type: &str) -> Result<()> {
        let types = &mut self.edit(CONTENT_TYPES)?.children;
        types.retain(|entry| !is_override_for(entry, name));
        types.push(
            Element::new("Override")
                .with("PartName", format!("/{name}"))
                .with("ContentType", content_type),
        );
        Ok(())
    }

    /// Those from `source` to other parts. The package itself is the source `""`.
    pub(crate) fn relationships(&self, source: &str) -> Result<Vec<Relationship>> {
        let read = |entry: &Element| {
            let target = entry
                .get("Target")
                .filter(|_| entry.get("TargetMode").as_deref() != Some("External"))?;
            let kind = entry.get("Type")?.rsplit('/').next()?.into();
            Some(Relationship { id: entry.get("Id")?.into(), kind, part: resolve(source, &target) })
        };
        Ok(self.relationship_entries(source)?.iter().filter_map(read).collect())
    }

    /// The first part of a kind that `source` leads to, if the archive has it.
    pub(crate) fn related(&self, source: &str, kind: &str) -> Result<Option<String>> {
        let mut relationships = self.relationships(source)?.into_iter();
        Ok(relationships
            .find(|found| found.kind == kind && self.has(&found.part))
            .map(|found| found.part))
    }

    pub(crate) fn edit_relationships(&mut self, source: &str) -> Result<&mut Element> {
        let name = relationships_of(source);
        if !self.has(&name) {
            let empty = Element::new("Relationships").with("xmlns", RELATIONSHIPS_NAMESPACE);
            self.changes.insert(part_key(&name), (name.clone(), Some(empty)));
        }
        self.edit(&name)
    }

    fn relationship_entries(&self, source: &str) -> Result<Vec<Element>> {
        let name = relationships_of(source);
        if self.has(&name) { self.read(&name).map(|root| root.children) } else { Ok(Vec::new()) }
    }
}

fn is_override_for(entry: &Element, name: &str) -> bool {
    entry.get("PartName").is_some_and(|listed| part_key(&listed) == part_key(name))
}

fn relationships_of(source: &str) -> String {
    let (folder, file) = source.split_at(source.rfind('/').map_or(0, |slash| slash + 1));
    format!("{folder}_rels/{file}.rels")
}

/// A target is absolute, or relative to the folder of its source.
fn resolve(source: &str, target: &str) -> String {
    let target = target.replace('\\', "/");
    let mut steps = Vec::from_iter(source.split('/').filter(|_| !target.starts_with('/')));
    steps.pop();
    for step in target.split('/') {
        match step {
            "" | "." => {}
            ".." => _ = steps.pop(),
            _ => steps.push(step),
        }
    }
    steps.join("/")
}
