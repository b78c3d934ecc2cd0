//! Decides, before the first record, which element or attribute each column becomes.

use std::collections::{HashMap, HashSet};

use super::Xml;
use super::markup::Markup;
use crate::base::error::{Error, Result};
use crate::records::description::{Column, Description};
use crate::records::tree::Node;

const ITEM: &str = "item";

/// An element of a record. That of a list stands for each of its items.
pub(super) struct ElementPlan {
    pub(super) name: String,
    /// The name of the element around a list's items.
    pub(super) wrapper: Option<String>,
    pub(super) node: Node,
    /// The name and the column of each.
    pub(super) attributes: Vec<(String, usize)>,
    pub(super) text: Option<TextColumn>,
    pub(super) children: Vec<ElementPlan>,
}

#[derive(Clone, Copy)]
pub(super) struct TextColumn {
    pub(super) column: usize,
    pub(super) is_cdata: bool,
}

/// The element of a record, with all that is in it.
pub(super) fn record(
    options: &Xml,
    description: &Description,
    markup: &Markup,
) -> Result<ElementPlan> {
    let mut planner = ElementPlanner {
        options,
        markup,
        columns: &description.columns,
        attributes: positions(&options.attributes, description)?,
        cdata: positions(&options.cdata, description)?,
        texts: positions(&options.text, description)?,
        lists: Vec::new(),
    };
    let node = if options.nested {
        Node::nested(&description.columns, |column| planner.attributes.contains(&column))
    } else {
        Node::flat(&description.columns)
    };
    let record = planner.element(&node, options.record.clone(), "")?;
    planner.check_lists(description)?;
    Ok(record)
}

fn positions(keys: &[String], description: &Description) -> Result<HashSet<usize>> {
    let shown = description.columns.iter().enumerate();
    let shown = HashMap::<_, _>::from_iter(shown.map(|(position, column)| (&column.key, position)));
    let mut positions = HashSet::new();
    for key in keys {
        if let Some(&position) = shown.get(key) {
            positions.insert(position);
        } else {
            // This fails unless the column was left out on purpose.
            description.position(key)?;
        }
    }
    Ok(positions)
}

struct ElementPlanner<'p> {
    options: &'p Xml,
    markup: &'p Markup,
    columns: &'p [Column],
    /// The positions of the columns that each option names.
    attributes: HashSet<usize>,
    cdata: HashSet<usize>,
    texts: HashSet<usize>,
    /// The keys of the lists so far.
    lists: Vec<String>,
}

impl ElementPlanner<'_> {
    /// `path` is what the keys of the node's children start with.
    fn element(&mut self, node: &Node, name: String, path: &str) -> Result<ElementPlan> {
        self.markup.check_literal("name", &name)?;
        let mut element = ElementPlan {
            name,
            wrapper: None,
            node: node.clone(),
            attributes: Vec::new(),
            text: node.column.map(|column| self.text(column)),
            children: Vec::new(),
        };
        let siblings =
            node.children.iter().map(|child| (child.name.as_str(), self.is_attribute(child)));
        let names = self.options.sibling_names(&Vec::from_iter(siblings));
        for (child, name) in node.children.iter().zip(names) {
            self.add_child(&mut element, child, name, &format!("{path}{}", child.name))?;
        }
        if let (Some(text), Some(child)) = (element.text, element.children.first()) {
            let why = format!("{} stands beside it; make that an attribute", child.node.name);
            return Err(self.refusal(text.column, why));
        }
        Ok(element)
    }

    fn add_child(
        &mut self,
        parent: &mut ElementPlan,
        node: &Node,
        name: String,
        key: &str,
    ) -> Result<()> {
        let is_in_parent =
            |column: &usize| self.attributes.contains(column) || self.texts.contains(column);
        let Some(column) = node.column.filter(is_in_parent) else {
            let child = if node.is_list() {
                self.list(node, name, key)?
            } else {
                self.element(node, name, &format!("{key}."))?
            };
            parent.children.push(child);
            return Ok(());
        };
        if node.is_list() || !node.children.is_empty() {
            return Err(
                self.refusal(column, "it is a list or has attributes, and so needs an element")
            );
        } else if self.is_attribute(node) {
            self.markup.check_literal("name", &name)?;
            parent.attributes.push((name, column));
        } else if parent.text.replace(self.text(column)).is_some() {
            return Err(self.refusal(column, "its parent has a text already"));
        }
        Ok(())
    }

    fn list(&mut self, node: &Node, name: String, key: &str) -> Result<ElementPlan> {
        self.lists.push(key.into());
        self.markup.check_literal("name", &name)?;
        let is_unwrapped = self.options.unwrapped.iter().any(|list| list == key);
        let item = match self.options.items.iter().rfind(|(list, _)| list == key) {
            Some((_, item)) => item.clone(),
            None if is_unwrapped => name.clone(),
            None => ITEM.into(),
        };
        let wrapper = (!is_unwrapped).then_some(name);
        Ok(ElementPlan { wrapper, ..self.element(node, item, &format!("{key}."))? })
    }

    /// Refuses an option for a list that there is not, unless it was left out on purpose.
    fn check_lists(&self, description: &Description) -> Result<()> {
        let named = self.options.items.iter().map(|(list, _)| list).chain(&self.options.unwrapped);
        for list in named.filter(|list| !self.lists.contains(list)) {
            let is_in_list = |key: &String| key == list || key.starts_with(&format!("{list}."));
            if !self.options.nested {
                let what = format!("write {list:?} as a list");
                return Err(Error::option(what, "only `nested(true)` has lists"));
            } else if !description.omitted_keys.iter().any(is_in_list) {
                return Err(Error::unknown_key(list, self.lists.iter().map(String::as_str)));
            }
        }
        Ok(())
    }

    fn is_attribute(&self, node: &Node) -> bool {
        node.column.is_some_and(|column| self.attributes.contains(&column))
    }

    fn text(&self, column: usize) -> TextColumn {
        TextColumn { column, is_cdata: self.cdata.contains(&column) }
    }

    fn refusal(&self, column: usize, why: impl Into<String>) -> Error {
        let key = &self.columns[column].key;
        Error::option(format!("write the column {key:?} as an attribute or as text"), why)
    }
}
