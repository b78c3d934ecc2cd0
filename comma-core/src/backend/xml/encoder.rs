//! Writes XML records through quick-xml.

use std::borrow::Cow;
use std::collections::HashMap;

use quick_xml::Writer;
use quick_xml::escape::{escape, partial_escape};
use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesCData, BytesDecl, BytesEnd, BytesStart, BytesText, Event};
use quick_xml::name::QName;

use super::Xml;
use crate::cell::{Cell, Sink};
use crate::description::Description;
use crate::encoder::{Encoder, Speller, ValueKind};
use crate::error::{Error, Result};
use crate::summary::Summary;

/// How a column is written.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Element,
    Cdata,
    Attribute,
}

/// A column, and its text in the current row.
///
/// Attributes come before elements whatever the order of the columns, so a row is held whole.
struct Field {
    name: String,
    form: Form,
    text: String,
    is_null: bool,
}

pub(super) struct XmlEncoder {
    writer: Writer<Vec<u8>>,
    options: Xml,
    record: BytesStart<'static>,
    fields: Vec<Field>,
    speller: Speller,
}

impl XmlEncoder {
    pub(super) fn new(options: &Xml, description: Description) -> Result<Self> {
        options.check()?;
        let fields = fields(options, &description)?;
        let mut writer = match options.indent {
            0 => Writer::new(Vec::new()),
            spaces => Writer::new_with_indent(Vec::new(), b' ', spaces.into()),
        };
        write_start_of_file(&mut writer, options)?;
        Ok(Self {
            writer,
            options: options.clone(),
            record: BytesStart::new(options.record.clone()),
            fields,
            speller: Speller::new(description)?,
        })
    }

    fn take_cell(&mut self, cell: &Cell<'_>) -> Result<()> {
        let field = &mut self.fields[self.speller.column];
        let kind = self.speller.spell(&mut field.text, cell, b'T')?;
        field.is_null = kind == ValueKind::Null && field.text.is_empty();
        if let Cow::Owned(replaced) = self.speller.losses.fit_to_xml(&field.text)? {
            field.text = replaced;
        }
        Ok(())
    }
}

fn fields(options: &Xml, description: &Description) -> Result<Vec<Field>> {
    let mut fields = Vec::new();
    for name in options.column_names(&description.columns) {
        fields.push(Field { name, form: Form::Element, text: String::new(), is_null: true });
    }
    let mut positions = HashMap::new();
    for (position, column) in description.columns.iter().enumerate() {
        positions.insert(&column.key, position);
    }
    for (keys, form) in [(&options.attributes, Form::Attribute), (&options.cdata, Form::Cdata)] {
        for key in keys {
            if let Some(&position) = positions.get(key) {
                fields[position].form = form;
            } else {
                // This fails unless the column was left out on purpose.
                description.position(key)?;
            }
        }
    }
    Ok(fields)
}

/// Writes all that comes before the first record.
fn write_start_of_file(writer: &mut Writer<Vec<u8>>, options: &Xml) -> Result<()> {
    if options.declaration {
        write(writer, Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    }
    if let Some(doctype) = options.doctype_text()? {
        write(writer, Event::DocType(BytesText::from_escaped(doctype)))?;
    }
    let mut root = BytesStart::new(&options.root);
    for (prefix, uri) in &options.namespaces {
        let colon = if prefix.is_empty() { "" } else { ":" };
        push_attribute(&mut root, &format!("xmlns{colon}{prefix}"), uri);
    }
    write(writer, Event::Start(root))
}

fn write(writer: &mut Writer<Vec<u8>>, event: Event<'_>) -> Result<()> {
    writer.write_event(event).map_err(Error::io)
}

/// Writes `characters` as references, without which a parser would turn them into others.
fn with_references<'t>(mut text: Cow<'t, str>, characters: &[char]) -> Cow<'t, str> {
    for &character in characters {
        if text.contains(character) {
            let reference = format!("&#{};", u32::from(character));
            text = text.replace(character, &reference).into();
        }
    }
    text
}

fn push_attribute(element: &mut BytesStart<'_>, name: &str, text: &str) {
    let value = with_references(escape(text), &['\t', '\n', '\r']);
    element.push_attribute(Attribute { key: QName(name), value });
}

fn write_element(writer: &mut Writer<Vec<u8>>, field: &Field) -> Result<()> {
    let start = BytesStart::new(&field.name);
    if field.text.is_empty() {
        return write(writer, Event::Empty(start));
    }
    write(writer, Event::Start(start))?;
    if field.form == Form::Cdata {
        // A parser would change a carriage return in CDATA, so each stands between two sections.
        for (index, line) in field.text.split('\r').enumerate() {
            if index > 0 {
                write(writer, Event::Text(BytesText::from_escaped("&#13;")))?;
            }
            for section in BytesCData::escaped(line) {
                write(writer, Event::CData(section))?;
            }
        }
    } else {
        let escaped = with_references(partial_escape(&field.text), &['\r']);
        write(writer, Event::Text(BytesText::from_escaped(escaped)))?;
    }
    write(writer, Event::End(BytesEnd::new(&field.name)))
}

impl Sink for XmlEncoder {
    fn cell(&mut self, cell: &Cell<'_>) {
        let outcome = self.take_cell(cell);
        self.speller.end_cell(outcome);
    }
}

impl Encoder for XmlEncoder {
    fn end_row(&mut self) -> Result<()> {
        self.speller.end_row()?;
        let Self { writer, record, fields, .. } = self;
        record.clear_attributes();
        for field in fields.iter() {
            if field.form == Form::Attribute && !field.is_null {
                push_attribute(record, &field.name, &field.text);
            }
        }
        let mut elements = fields.iter().filter(|field| field.form != Form::Attribute).peekable();
        if elements.peek().is_none() {
            return write(writer, Event::Empty(record.borrow()));
        }
        write(writer, Event::Start(record.borrow()))?;
        for field in elements {
            write_element(writer, field)?;
        }
        write(writer, Event::End(record.to_end()))
    }

    fn finish(&mut self) -> Result<Summary> {
        write(&mut self.writer, Event::End(BytesEnd::new(&self.options.root)))?;
        if self.options.indent > 0 {
            self.writer.get_mut().push(b'\n');
        }
        Ok(self.speller.summary())
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        Some(self.writer.get_mut())
    }
}
