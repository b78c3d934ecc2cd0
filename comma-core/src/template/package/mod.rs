//! A template as a package: its parts, the relationships between them, and which have changed.
//!
//! Nothing here knows what a sheet or a cell is. It uses the ZIP reader of `reading` and the ZIP writer
//! of `writing`. Start with `Package` below, and then `element`, the tree that a part is edited as.

mod archive;
mod element;
mod parser;
mod relationships;
mod scan;

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::base::error::Result;
use crate::reading::archive::names::part_key;
use crate::writing::zip::Zip;
use archive::TemplateFile;
pub(crate) use archive::{damaged, unreadable};
pub(crate) use element::XmlElement;
pub(crate) use parser::parse_taking;
pub(crate) use scan::{attributes_in, markup_in};

const CONTENT_TYPES: &str = "[Content_Types].xml";

/// A clone shares the content of the parts, so an edit can work on one and be dropped.
#[derive(Clone, Debug)]
pub(crate) struct Package {
    archive: Arc<TemplateFile>,
    /// By `part_key`.
    changes: BTreeMap<String, ChangedPart>,
}

#[derive(Clone, Debug)]
struct ChangedPart {
    name: String,
    content: PartContent,
}

#[derive(Clone, Debug)]
enum PartContent {
    Tree(Arc<XmlElement>),
    /// The text of a part that may not be well-formed XML.
    Text(Arc<str>),
    Removed,
}

impl Package {
    pub(crate) fn open(bytes: &[u8]) -> Result<Self> {
        Ok(Self { archive: Arc::new(TemplateFile::open(bytes)?), changes: BTreeMap::new() })
    }

    pub(crate) fn is_from_comma(&self) -> bool {
        self.archive.is_from_comma()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        match self.changed(name) {
            Some(content) => !matches!(content, PartContent::Removed),
            None => self.archive.has(name),
        }
    }

    pub(crate) fn text(&self, name: &str) -> Result<String> {
        match self.changed(name) {
            Some(PartContent::Tree(root)) => Ok(root.to_part()),
            Some(PartContent::Text(text)) => Ok(text.to_string()),
            Some(PartContent::Removed) => Err(damaged(name, "it is missing")),
            None => self.archive.text(name),
        }
    }

    pub(crate) fn read(&self, name: &str) -> Result<XmlElement> {
        match self.changed(name) {
            Some(PartContent::Tree(root)) => Ok(XmlElement::clone(root)),
            _ => XmlElement::parse(&self.text(name)?).map_err(|why| damaged(name, why)),
        }
    }

    /// Gives a part, new or old, this content.
    pub(crate) fn put(&mut self, name: &str, root: XmlElement) {
        self.change(name, PartContent::Tree(Arc::new(root)));
    }

    /// Lets `edit` change a part. If it changes nothing, the part stays byte for byte.
    pub(crate) fn edit(
        &mut self,
        name: &str,
        edit: impl FnOnce(&mut XmlElement) -> Result<()>,
    ) -> Result<()> {
        let old = self.read(name)?;
        let mut new = old.clone();
        edit(&mut new)?;
        if new != old {
            self.put(name, new);
        }
        Ok(())
    }

    /// As `edit`, for a part that is edited as text.
    pub(crate) fn edit_text(
        &mut self,
        name: &str,
        edit: impl FnOnce(&str) -> Result<String>,
    ) -> Result<()> {
        let old = self.text(name)?;
        let new = edit(&old)?;
        if new != old {
            self.change(name, PartContent::Text(new.into()));
        }
        Ok(())
    }

    /// The first of `stem1.xml`, `stem2.xml` and so on that is free.
    pub(crate) fn unused_name(&self, stem: &str) -> String {
        let mut names = (1..).map(|number| format!("{stem}{number}.xml"));
        names.find(|name| !self.has(name)).unwrap_or_default()
    }

    /// The part's content type, or `""` if it has none.
    pub(crate) fn content_type(&self, name: &str) -> Result<String> {
        let types = self.read(CONTENT_TYPES)?.children;
        let key = part_key(name);
        let extension = key.rsplit('.').next().unwrap_or_default();
        let is_default = |entry: &&XmlElement| {
            entry.get("Extension").is_some_and(|known| known.eq_ignore_ascii_case(extension))
        };
        let own = types.iter().find(|entry| is_override_for(entry, name));
        let entry = own.or_else(|| types.iter().find(is_default));
        Ok(entry.and_then(|entry| entry.get("ContentType")).unwrap_or_default().into())
    }

    pub(crate) fn set_content_type(&mut self, name: &str, content_type: &str) -> Result<()> {
        if self.content_type(name)? == content_type {
            return Ok(());
        }
        let entry = XmlElement::new("Override")
            .with("PartName", format!("/{name}"))
            .with("ContentType", content_type);
        self.edit(CONTENT_TYPES, |types| {
            types.children.retain(|entry| !is_override_for(entry, name));
            types.children.push(entry);
            Ok(())
        })
    }

    /// The names of all parts, in the order in which to write them.
    pub(crate) fn names(&self) -> Vec<&str> {
        let new = self.changes.values().map(|change| &change.name);
        let new = new.filter(|name| !self.archive.has(name));
        let all = self.archive.names().chain(new.map(String::as_str));
        let mut names = Vec::from_iter(all.filter(|name| self.has(name)));
        // Programs that guess a file's type look for these two at its start.
        names.sort_by_key(|name| (*name != CONTENT_TYPES, *name != "_rels/.rels"));
        names
    }

    /// Writes a part anew if it has changed, and otherwise copies it without unpacking it.
    pub(crate) fn write_part(&self, name: &str, zip: &mut Zip) -> Result<()> {
        match self.changed(name) {
            Some(_) => zip.add(name, self.text(name)?),
            None => self.archive.copy(name, zip),
        }
    }

    fn remove_part(&mut self, name: &str) -> Result<()> {
        self.change(name, PartContent::Removed);
        self.edit(CONTENT_TYPES, |types| {
            types.children.retain(|entry| !is_override_for(entry, name));
            Ok(())
        })
    }

    fn changed(&self, name: &str) -> Option<&PartContent> {
        self.changes.get(&part_key(name)).map(|change| &change.content)
    }

    fn change(&mut self, name: &str, content: PartContent) {
        self.changes.insert(part_key(name), ChangedPart { name: name.into(), content });
    }
}

fn is_override_for(entry: &XmlElement, name: &str) -> bool {
    entry.get("PartName").is_some_and(|listed| part_key(&listed) == part_key(name))
}
