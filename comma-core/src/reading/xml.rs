//! Streams the elements of a part through quick-xml, within limits. No entity is ever expanded.
//!
//! Elements and attributes are known by their local names, so any prefix will do.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use super::Limits;
use super::archive::{Archive, Entry, Part};
use super::failure::{damaged, from_io};
use super::text_stream::TextStream;
use crate::base::error::{Error, Result};
use crate::base::text::charset::Charset;

const MAX_DEPTH: usize = 256;
const MAX_NAME_BYTES: usize = 1024;
/// An escape such as `_x000D_` takes this many bytes for one.
const MAX_ESCAPE_BYTES: usize = 7;

/// What comes next in an element.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum XmlEvent {
    Start,
    /// Text as it is written, whose spaces may be no more than indentation.
    Text,
    /// An entity, a character's number or a CDATA section.
    EscapedText,
    End,
}

pub(crate) struct XmlReader<R> {
    reader: quick_xml::Reader<LimitedInput<R>>,
    buffer: Vec<u8>,
    /// The last start tag, without its brackets.
    tag: String,
    name_length: usize,
    /// The text of the last node.
    text: String,
    /// How many elements are open.
    level: usize,
    /// Whether the open element is one such as `<c/>`, whose end has not been given yet.
    is_in_empty_element: bool,
}

impl XmlReader<Part> {
    /// Goes into the root element of a part.
    pub(crate) fn of_part(archive: &Archive, entry: &Entry, limits: Limits) -> Result<Self> {
        let mut start = Vec::new();
        archive.part(entry)?.take(256).read_to_end(&mut start).map_err(from_io)?;
        Self::new(archive.part(entry)?, Charset::of_xml(&start), limits)
    }
}

impl<R: Read> XmlReader<R> {
    /// Goes into the root element.
    pub(crate) fn new(file: R, charset: Charset, limits: Limits) -> Result<Self> {
        let invalid =
            |charset: Charset| damaged(format!("its XML is not valid {}", charset.name()));
        let window =
            LimitedInput { text: TextStream::new(file, charset, invalid), limits, node_bytes: 0 };
        let mut xml = Self {
            reader: quick_xml::Reader::from_reader(window),
            buffer: Vec::new(),
            tag: String::new(),
            name_length: 0,
            text: String::new(),
            level: 0,
            is_in_empty_element: false,
        };
        while xml.next_event()? != XmlEvent::Start {}
        Ok(xml)
    }

    /// How many elements are open. Right after an element's start, this is the level of that element.
    #[inline]
    pub(super) fn level(&self) -> usize {
        self.level
    }

    /// Goes into the next child of the open element at `level`, past whatever is left of the last
    /// child. It says whether there was one, and otherwise that element has ended.
    pub(super) fn next_child(&mut self, level: usize) -> Result<bool> {
        while self.level >= level {
            if self.next_event()? == XmlEvent::Start && self.level == level + 1 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// As `next_child`, past the children that have another name.
    pub(super) fn next_child_named(&mut self, level: usize, name: &str) -> Result<bool> {
        while self.next_child(level)? {
            if self.name() == name {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Reads to the end of the open element at `level`.
    pub(super) fn leave(&mut self, level: usize) -> Result<()> {
        while self.next_child(level)? {}
        Ok(())
    }

    /// Reads to the end of the part, which proves that it is whole.
    pub(super) fn finish(&mut self) -> Result<()> {
        self.leave(1)?;
        let text = &mut self.reader.get_mut().text;
        loop {
            text.consume(text.rest().len());
            if !text.read_more()? {
                return Ok(());
            }
        }
    }

    /// Refuses any tag after the end of the root element.
    pub(super) fn expect_end(&mut self) -> Result<()> {
        loop {
            self.buffer.clear();
            match self.reader.read_event_into(&mut self.buffer).map_err(from_quick_xml)? {
                Event::Eof => return Ok(()),
                Event::Start(_) | Event::End(_) => {
                    return Err(damaged("its XML goes on past its end"));
                }
                _ => {}
            }
        }
    }

    /// The local name of the element that has started last.
    pub(super) fn name(&self) -> &str {
        local(self.whole_name())
    }

    /// The length of that element's start tag.
    pub(super) fn tag_bytes(&self) -> usize {
        self.tag.len()
    }

    /// The name with its prefix.
    pub(super) fn whole_name(&self) -> &str {
        &self.tag[..self.name_length]
    }

    /// The attributes of the element that has started last, by their whole names.
    pub(super) fn attributes(&self) -> impl Iterator<Item = Result<(&str, Cow<'_, str>)>> {
        let mut attributes = Attributes::new(&self.tag, self.name_length);
        attributes.with_checks(false);
        attributes.map(|attribute| {
            let attribute = attribute.map_err(damaged)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(damaged)?;
            Ok((attribute.key.0, value))
        })
    }

    /// The first attribute that has this local name.
    pub(super) fn attribute(&self, name: &str) -> Result<Option<Cow<'_, str>>> {
        for attribute in self.attributes() {
            let (key, value) = attribute?;
            if local(key) == name && !key.starts_with("xmlns:") {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    /// An attribute as a number, if it is there and is one.
    pub(super) fn number(&self, name: &str) -> Result<Option<u32>> {
        Ok(self.attribute(name)?.and_then(|value| value.trim().parse().ok()))
    }

    pub(super) fn flag(&self, name: &str) -> Result<bool> {
        Ok(self.attribute(name)?.is_some_and(|value| matches!(value.trim(), "1" | "true")))
    }

    /// Adds all the text of the element that has just started to `text`, and leaves that element.
    pub(super) fn read_text(&mut self, text: &mut String) -> Result<()> {
        let level = self.level;
        while self.level >= level {
            if matches!(self.next_event()?, XmlEvent::Text | XmlEvent::EscapedText) {
                text.push_str(&self.text);
                self.check_length(text.len())?;
            }
        }
        Ok(())
    }

    /// Refuses text that is too long for a cell even if it is all escapes.
    pub(super) fn check_length(&self, bytes: usize) -> Result<()> {
        self.reader.get_ref().check_length(bytes)
    }

    /// The text of the last node, if that was text.
    pub(super) fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn next_event(&mut self) -> Result<XmlEvent> {
        if std::mem::take(&mut self.is_in_empty_element) {
            self.level -= 1;
            return Ok(XmlEvent::End);
        }
        self.text.clear();
        loop {
            self.buffer.clear();
            self.reader.get_mut().node_bytes = 0;
            let event = self.reader.read_event_into(&mut self.buffer).map_err(from_quick_xml)?;
            match &event {
                Event::Start(tag) | Event::Empty(tag) => {
                    self.tag.clear();
                    self.tag.push_str(tag);
                    self.name_length = tag.name().0.len();
                    self.is_in_empty_element = matches!(event, Event::Empty(_));
                    self.level += 1;
                    if self.level > MAX_DEPTH || self.name_length > MAX_NAME_BYTES {
                        return Err(damaged("its XML is nested too deep, or has too long a name"));
                    }
                    return Ok(XmlEvent::Start);
                }
                Event::End(_) => {
                    self.level = self.level.saturating_sub(1);
                    return Ok(XmlEvent::End);
                }
                Event::Text(text) => {
                    self.text.push_str(&text.xml10_content());
                    return Ok(XmlEvent::Text);
                }
                Event::CData(text) => {
                    self.text.push_str(&text.xml10_content());
                    return Ok(XmlEvent::EscapedText);
                }
                Event::GeneralRef(name) => {
                    match (name.resolve_char_ref().map_err(damaged)?, resolve_xml_entity(name)) {
                        (Some(character), _) => self.text.push(character),
                        (None, Some(text)) => self.text.push_str(text),
                        (None, None) => return Err(damaged("its XML has an unknown entity")),
                    }
                    return Ok(XmlEvent::EscapedText);
                }
                Event::Eof => return Err(damaged("its XML is cut off")),
                Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => {}
            }
        }
    }

    /// The XML that follows the last tag, as far as it is in memory, for a scanner to read.
    ///
    /// The last node must have been a start or an end. quick-xml does not see what the scanner
    /// then [skips](Self::skip), so that must leave the same elements open.
    #[inline]
    pub(super) fn ahead(&self) -> &str {
        if self.is_in_empty_element { "" } else { self.reader.get_ref().text.rest() }
    }

    #[inline]
    pub(super) fn skip(&mut self, bytes: usize) {
        self.reader.get_mut().text.consume(bytes);
    }

    /// Skips to the first text that looks like the end tag of the element that has just started.
    ///
    /// This is many times as fast as `leave`. A comment or a CDATA section can mislead it, and then
    /// the tags that follow do not match.
    pub(super) fn skip_to_end_tag(&mut self) -> Result<()> {
        if self.is_in_empty_element {
            return Ok(());
        }
        let end_tag = format!("</{}", self.whole_name());
        let finder = memchr::memmem::Finder::new(&end_tag);
        let text = &mut self.reader.get_mut().text;
        loop {
            let rest = text.rest();
            if let Some(offset) = finder.find(rest.as_bytes()) {
                text.consume(offset);
                break;
            }
            let mut kept_from = (0..=rest.len().saturating_sub(end_tag.len())).rev();
            text.consume(kept_from.find(|&index| rest.is_char_boundary(index)).unwrap_or(0));
            if !text.read_more()? {
                break;
            }
        }
        Ok(())
    }
}

/// A name without its prefix.
#[inline]
pub(super) fn local(name: &str) -> &str {
    name.bytes().position(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

fn from_quick_xml(error: quick_xml::Error) -> Error {
    let quick_xml::Error::Io(cause) = &error else { return damaged(error) };
    match cause.get_ref().and_then(|own| own.downcast_ref::<Error>()) {
        Some(own) => own.duplicate(),
        None => damaged(error),
    }
}

/// Hands quick-xml the decoded text, and stops a node that grows past the limit of a cell.
struct LimitedInput<R> {
    text: TextStream<R>,
    limits: Limits,
    node_bytes: usize,
}

impl<R> LimitedInput<R> {
    fn check_length(&self, bytes: usize) -> Result<()> {
        self.limits.check_cell_bytes((bytes / MAX_ESCAPE_BYTES) as u64)
    }
}

impl<R: Read> BufRead for LimitedInput<R> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.text.rest_bytes().is_empty() {
            self.check_length(self.node_bytes).map_err(io::Error::other)?;
            self.text.read_more().map_err(io::Error::other)?;
        }
        Ok(self.text.rest_bytes())
    }

    #[inline]
    fn consume(&mut self, bytes: usize) {
        self.node_bytes += bytes;
        self.text.consume(bytes);
    }
}

impl<R: Read> Read for LimitedInput<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

/// The XML between `text`'s start and its next tag, with entities resolved, and what follows.
///
/// This is for scanners. It declines a CR, which quick-xml would turn into an LF.
#[inline(always)]
pub(super) fn scan_text(xml: &str) -> Option<(Cow<'_, str>, &str)> {
    let stop = memchr::memchr3(b'<', b'&', b'\r', xml.as_bytes())?;
    if xml.as_bytes()[stop] == b'<' {
        let (text, rest) = xml.split_at_checked(stop)?;
        return Some((text.into(), rest));
    }
    let (text, rest) = xml.split_at_checked(memchr::memchr(b'<', xml.as_bytes())?)?;
    let text = Some(text).filter(|text| !text.contains('\r'))?;
    Some((quick_xml::escape::unescape_with(text, resolve_xml_entity).ok()?, rest))
}

/// What the tests of the scanners share.
#[cfg(all(test, feature = "import"))]
pub(super) mod samples {
    use std::fmt::Debug;

    use proptest::prelude::*;
    use proptest::sample::select;

    use crate::base::error::Result;
    use crate::reading::text_stream::InPieces;

    type Texts = &'static [&'static str];

    pub(in crate::reading) fn mostly(
        usual: Texts,
        rare: Texts,
    ) -> impl Strategy<Value = &'static str> {
        prop_oneof![8 => select(usual), 1 => select(rare)]
    }

    pub(in crate::reading) fn any_text() -> impl Strategy<Value = String> {
        let usual = &["a", " ", "é", "&amp;", "&#32;", "_x0041_", "\n", ">", "\""];
        let piece =
            mostly(usual, &["\r\n", "&#0;", "&x;", "&", "<![CDATA[<]]>", "<!---->", "\u{feff}"]);
        proptest::collection::vec(piece, 0..4).prop_map(|pieces| pieces.concat())
    }

    /// With pieces of one byte, a scanner never sees a whole element, so quick-xml reads them all.
    pub(in crate::reading) fn assert_same_for_all_pieces<T: Debug + PartialEq>(
        xml: &str,
        read: impl Fn(InPieces<'_>) -> Result<T>,
    ) {
        let outcome = |piece_bytes| {
            read(InPieces(xml.as_bytes(), piece_bytes)).map_err(|error| error.to_string())
        };
        let by_quick_xml = outcome(1);
        for piece_bytes in 2..=xml.len() {
            assert_eq!(outcome(piece_bytes), by_quick_xml, "in pieces of {piece_bytes}: {xml}");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn open(xml: &str) -> Result<XmlReader<&[u8]>> {
        XmlReader::new(xml.as_bytes(), Charset::Utf8, Limits::default())
    }

    #[test]
    fn children_are_found_past_what_is_not_read() -> Result<()> {
        let mut xml = open(
            "\u{feff}<?xml?><a><b><c/></b><x:c x:n='1&#50;'>1<![CDATA[<]]>&lt;\r\n</x:c></a>",
        )?;
        assert!(xml.next_child_named(1, "c")?);
        assert_eq!(xml.number("n")?, Some(12));
        let mut text = String::new();
        xml.read_text(&mut text)?;
        assert_eq!(text, "1<<\n");
        assert!(!xml.next_child(1)?);
        Ok(())
    }

    #[test]
    fn xml_that_is_not_whole_is_damaged() {
        let deep = "<a>".repeat(300);
        for text in ["", "<a><b>", "<a></b>", "<a>&own;</a>", &deep] {
            let error = open(text).and_then(|mut xml| xml.finish()).unwrap_err();
            assert!(error.to_string().contains("damaged"), "{text}");
        }
    }
}
