//! Writes XML through quick-xml, so that a parser reads back each character.

use std::borrow::Cow;

use quick_xml::Writer;
use quick_xml::escape::{escape, partial_escape};
use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesCData, BytesStart, BytesText, Event};
use quick_xml::name::QName;

use super::Xml;
use crate::base::error::{Error, Result};
use crate::base::text::charset::Charset;
use crate::base::text::check_setting;

pub(super) struct Markup {
    writer: Writer<Vec<u8>>,
    charset: Charset,
    /// What is in the file's encoding already, if that is not UTF-8.
    converted: Vec<u8>,
}

impl Markup {
    pub(super) fn new(options: &Xml) -> Result<Self> {
        let writer = match options.indent {
            0 => Writer::new(Vec::new()),
            count => Writer::new_with_indent(Vec::new(), options.indent_byte, count.into()),
        };
        let charset = Charset::for_label(options.encoding.as_deref())?;
        let mut markup = Self { writer, charset, converted: Vec::new() };
        if markup.encoding_name() == "UTF-16" {
            markup.converted = charset.byte_order_mark();
        }
        Ok(markup)
    }

    pub(super) fn encoding_name(&self) -> &'static str {
        encoding_name(self.charset)
    }

    /// Refuses text that must be written as it is, with no references, if it cannot be.
    pub(super) fn check_literal(&self, what: &str, text: &str) -> Result<()> {
        check_setting(what, text, usize::MAX)?;
        if !self.charset.holds(text) {
            let why = format!("{} lacks one of its characters", self.charset.name());
            return Err(Error::option(format!("write the {what} {text:?}"), why));
        }
        Ok(())
    }

    pub(super) fn write(&mut self, event: Event<'_>) -> Result<()> {
        self.writer.write_event(event).map_err(Error::io)
    }

    pub(super) fn end_line(&mut self) {
        self.writer.get_mut().push(b'\n');
    }

    pub(super) fn push_attribute(&self, element: &mut BytesStart<'_>, name: &str, text: &str) {
        let value = self.with_references(escape(text), &['\t', '\n', '\r']);
        element.push_attribute(Attribute { key: QName(name), value });
    }

    pub(super) fn text(&mut self, text: &str) -> Result<()> {
        let escaped = self.with_references(partial_escape(text), &['\r']);
        self.write(Event::Text(BytesText::from_escaped(escaped)))
    }

    /// CDATA has no references, so a character that needs one stands between two sections.
    pub(super) fn cdata(&mut self, text: &str) -> Result<()> {
        let mut start = 0;
        for (index, character) in text.char_indices() {
            if character == '\r' || !self.holds(character) {
                self.cdata_sections(&text[start..index])?;
                self.write(Event::Text(BytesText::from_escaped(reference(character))))?;
                start = index + character.len_utf8();
            }
        }
        self.cdata_sections(&text[start..])
    }

    /// The bytes that are ready, in the file's encoding.
    pub(super) fn output(&mut self) -> &mut Vec<u8> {
        if self.charset == Charset::Utf8 {
            return self.writer.get_mut();
        }
        let start = self.converted.len();
        self.converted.append(self.writer.get_mut());
        self.charset.convert(&mut self.converted, start);
        &mut self.converted
    }

    fn cdata_sections(&mut self, text: &str) -> Result<()> {
        for section in BytesCData::escaped(text) {
            self.write(Event::CData(section))?;
        }
        Ok(())
    }

    fn holds(&self, character: char) -> bool {
        self.charset.holds_by_name(character.encode_utf8(&mut [0; 4]))
    }

    /// Writes as references what the encoding lacks, and `changing`, which a parser would change.
    fn with_references<'t>(&self, text: Cow<'t, str>, changing: &[char]) -> Cow<'t, str> {
        if !text.contains(changing) && self.charset.holds_by_name(&text) {
            return text;
        }
        let mut escaped = String::new();
        for character in text.chars() {
            if changing.contains(&character) || !self.holds(character) {
                escaped.push_str(&reference(character));
            } else {
                escaped.push(character);
            }
        }
        escaped.into()
    }
}

/// XML tells the byte order of UTF-16 by the mark, and not by the name.
pub(super) fn encoding_name(charset: Charset) -> &'static str {
    if charset.name().starts_with("UTF-16") { "UTF-16" } else { charset.name() }
}

fn reference(character: char) -> String {
    format!("&#{};", u32::from(character))
}
