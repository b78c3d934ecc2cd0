//! Writes XML records. A flat one is a tree too, of a single level.

use std::borrow::Cow;

use quick_xml::events::{BytesEnd, BytesStart, Event};

use super::Xml;
use super::elements::{self, ElementPlan};
use super::markup::Markup;
use crate::base::error::{Error, Result};
use crate::base::summary::Summary;
use crate::records::description::{Column, Description};
use crate::records::tree::{Branch, RecordTree};
use crate::values::cell::{Cell, Sink};
use crate::writing::encoder::{Encoder, Speller, SpeltFrom};

pub(super) struct XmlEncoder {
    options: Xml,
    record: ElementPlan,
    /// Attributes come before elements whatever the order of the columns, so a row is held whole.
    row: RecordTree,
    writer: ElementWriter,
    /// While this is `Some`, the caller gets this empty buffer and no output. A record that is the
    /// root is held back so, or a failure at a second record would leave a complete document
    /// behind.
    held_back: Option<Vec<u8>>,
}

impl XmlEncoder {
    pub(super) fn new(options: &Xml, description: Description) -> Result<Self> {
        options.check()?;
        let mut markup = Markup::new(options)?;
        let record = elements::record(options, &description, &markup)?;
        options.write_prolog(&mut markup)?;
        let mut top =
            BytesStart::new(if options.rootless { &options.record } else { &options.root }.clone());
        markup.check_literal("name", top.name().0)?;
        for (name, value) in options.top_attributes() {
            if options.rootless && record.attributes.iter().any(|(other, _)| *other == name) {
                let why = "a column is an attribute of that name";
                return Err(Error::option(format!("write the attribute {name:?}"), why));
            }
            markup.check_literal("name", &name)?;
            markup.push_attribute(&mut top, &name, value);
        }
        if !options.rootless {
            markup.write(Event::Start(top))?;
            top = BytesStart::new(options.record.clone());
        }
        let width = description.columns.len();
        let writer = ElementWriter {
            markup,
            speller: Speller::new(description)?,
            text: String::new(),
            omit_empty: options.omit_empty,
            record_start: top,
            is_single: options.rootless && options.is_document(),
            has_records: false,
        };
        let row = RecordTree::new(&vec![Column::default(); width], &Vec::from_iter(0..width));
        let held_back = writer.is_single.then(Vec::new);
        Ok(Self { options: options.clone(), record, row, writer, held_back })
    }
}

struct ElementWriter {
    markup: Markup,
    speller: Speller,
    /// The text of the cell that was spelt last.
    text: String,
    omit_empty: bool,
    record_start: BytesStart<'static>,
    /// Whether the record is the root of a document.
    is_single: bool,
    has_records: bool,
}

impl ElementWriter {
    fn record(&mut self, record: &ElementPlan, branch: Branch<'_>) -> Result<()> {
        if self.is_single && self.has_records {
            return Err(not_one_record());
        }
        self.has_records = true;
        self.element(self.record_start.clone(), record, branch)
    }

    fn element(
        &mut self,
        mut start: BytesStart<'_>,
        element: &ElementPlan,
        branch: Branch<'_>,
    ) -> Result<()> {
        for (name, column) in &element.attributes {
            if self.spell(*column, branch)? != SpeltFrom::Null || !self.text.is_empty() {
                self.markup.push_attribute(&mut start, name, &self.text);
            }
        }
        self.text.clear();
        if let Some(text) = element.text {
            self.spell(text.column, branch)?;
        }
        if self.text.is_empty() && element.children.is_empty() {
            return self.markup.write(Event::Empty(start));
        }
        self.markup.write(Event::Start(start))?;
        match element.text {
            Some(text) if text.is_cdata => self.markup.cdata(&self.text)?,
            Some(_) => self.markup.text(&self.text)?,
            None => {}
        }
        for child in &element.children {
            if child.node.is_list() {
                self.list(child, branch)?;
            } else if !self.is_left_out(child, branch) {
                self.element(BytesStart::new(&child.name), child, branch)?;
            }
        }
        self.markup.write(Event::End(BytesEnd::new(&element.name)))
    }

    fn list(&mut self, list: &ElementPlan, branch: Branch<'_>) -> Result<()> {
        let has_items = branch.items(&list.node).next().is_some();
        match &list.wrapper {
            Some(name) if has_items => self.markup.write(Event::Start(BytesStart::new(name)))?,
            Some(name) if !self.omit_empty => {
                self.markup.write(Event::Empty(BytesStart::new(name)))?
            }
            _ => {}
        }
        for item in branch.items(&list.node) {
            if item.is_missing_item() {
                // A missing item is an empty element, so that the later items keep their positions.
                self.markup.write(Event::Empty(BytesStart::new(&list.name)))?;
            } else {
                self.element(BytesStart::new(&list.name), list, item)?;
            }
        }
        match &list.wrapper {
            Some(name) if has_items => self.markup.write(Event::End(BytesEnd::new(name))),
            _ => Ok(()),
        }
    }

    fn is_left_out(&self, element: &ElementPlan, branch: Branch<'_>) -> bool {
        let is_object = element.node.column.is_none();
        (is_object && branch.lacks(&element.node)) || (self.omit_empty && is_empty(element, branch))
    }

    /// Puts a column's value into `text`.
    fn spell(&mut self, column: usize, branch: Branch<'_>) -> Result<SpeltFrom> {
        self.speller.column = column;
        let outcome =
            self.speller.spell(&mut self.text, &branch.cell(column), b'T').and_then(|kind| {
                if let Cow::Owned(replaced) = self.speller.losses.fit_to_xml(&self.text)? {
                    self.text = replaced;
                }
                Ok(kind)
            });
        outcome.map_err(|error| self.speller.columns[column].blame(error))
    }
}

/// Whether nothing in the element has a value.
fn is_empty(element: &ElementPlan, branch: Branch<'_>) -> bool {
    if element.node.is_list() {
        return branch.items(&element.node).next().is_none();
    }
    let attributes = element.attributes.iter().map(|&(_, column)| column);
    let mut columns = attributes.chain(element.text.map(|text| text.column));
    columns.all(|column| [Cell::Empty, Cell::from("")].contains(&branch.cell(column)))
        && element.children.iter().all(|child| is_empty(child, branch))
}

fn not_one_record() -> Error {
    let why = "a document with no root has one record; for a fragment, leave out the declaration";
    Error::option("write the XML", why)
}

impl Sink for XmlEncoder {
    fn cell(&mut self, cell: &Cell<'_>) {
        self.row.cell(cell);
    }
}

impl Encoder for XmlEncoder {
    fn end_row(&mut self) -> Result<()> {
        self.writer.record(&self.record, self.row.record())?;
        self.row.clear();
        Ok(())
    }

    fn takes_trees(&self) -> bool {
        self.options.nested
    }

    fn tree(&mut self, record: Branch<'_>) -> Result<()> {
        self.writer.record(&self.record, record)
    }

    fn finish(&mut self) -> Result<Summary> {
        let ElementWriter { markup, is_single, has_records, .. } = &mut self.writer;
        if !self.options.rootless {
            markup.write(Event::End(BytesEnd::new(&self.options.root)))?;
        } else if *is_single && !*has_records {
            return Err(not_one_record());
        }
        if self.options.indent > 0 {
            markup.end_line();
        }
        self.held_back = None;
        Ok(self.writer.speller.summary())
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        Some(self.held_back.as_mut().unwrap_or_else(|| self.writer.markup.output()))
    }
}
