//! The text of a cell: its own paragraphs, without those of its note, its pictures and its shapes.

use std::io::Read;

use crate::base::error::Result;
use crate::reading::Limits;
use crate::reading::xml::{XmlEvent, XmlReader};

/// The elements that may stand in a paragraph and are no part of its text.
const ASIDES: [&str; 5] = ["annotation", "note", "ruby-text", "event-listeners", "frame"];

/// Reads the rest of a cell, and gives its paragraphs as lines if it has any.
pub(super) fn read(
    xml: &mut XmlReader<impl Read>,
    limits: &Limits,
    added_spaces: &mut u64,
) -> Result<Option<String>> {
    let level = xml.level();
    let mut text: Option<String> = None;
    while xml.next_child(level)? {
        if matches!(xml.name(), "p" | "h") {
            let mut lines = text.take().map_or_else(String::new, |earlier| earlier + "\n");
            read_paragraph(xml, &mut lines, limits, added_spaces)?;
            xml.check_length(lines.len())?;
            text = Some(lines);
        }
    }
    Ok(text)
}

fn read_paragraph(
    xml: &mut XmlReader<impl Read>,
    text: &mut String,
    limits: &Limits,
    added_spaces: &mut u64,
) -> Result<()> {
    let level = xml.level();
    let mut paragraph = Paragraph {
        start: text.len(),
        text,
        run: String::new(),
        is_after_indent: false,
        is_after_tag: true,
    };
    while xml.level() >= level {
        match xml.next_event()? {
            XmlEvent::Text => paragraph.run.push_str(xml.text()),
            XmlEvent::EscapedText => paragraph.push_exact(xml.text(), false),
            XmlEvent::End => paragraph.end_run(),
            XmlEvent::Start => match xml.name() {
                "s" => {
                    let count = xml.number("c")?.unwrap_or(1);
                    limits.check_cell_bytes(count.into())?;
                    *added_spaces += u64::from(count);
                    limits.check_repeated_bytes(*added_spaces)?;
                    paragraph.push_exact(&" ".repeat(count as usize), true);
                }
                "tab" => paragraph.push_exact("\t", true),
                "line-break" => paragraph.push_exact("\n", true),
                name if ASIDES.contains(&name) || xml.whole_name().starts_with("draw:") => {
                    xml.leave(xml.level())?;
                }
                _ => paragraph.end_run(),
            },
        }
        xml.check_length(paragraph.text.len() + paragraph.run.len())?;
    }
    Ok(())
}

/// Builds a paragraph's text. Spaces that stand next to a tag and have a line end among them are
/// the indentation of the XML: they are one space between words, and nothing elsewhere.
struct Paragraph<'t> {
    text: &'t mut String,
    start: usize,
    /// The written text since the last tag or escape.
    run: String,
    is_after_indent: bool,
    is_after_tag: bool,
}

impl Paragraph<'_> {
    /// Adds text that is meant as it is, from a tag or from an escape.
    fn push_exact(&mut self, exact: &str, is_tag: bool) {
        self.take_run(is_tag);
        self.is_after_indent &= !is_tag;
        self.push(exact);
        self.is_after_tag = is_tag;
    }

    fn end_run(&mut self) {
        self.take_run(true);
        self.is_after_tag = true;
    }

    fn take_run(&mut self, is_before_tag: bool) {
        let run = std::mem::take(&mut self.run);
        let mut words = run.as_str();
        if self.is_after_tag && words[..words.len() - words.trim_ascii_start().len()].contains('\n')
        {
            words = words.trim_ascii_start();
            self.is_after_indent = true;
        }
        let ends_in_indent = is_before_tag && words[words.trim_ascii_end().len()..].contains('\n');
        self.push(if ends_in_indent { words.trim_ascii_end() } else { words });
        self.is_after_indent |= ends_in_indent;
    }

    fn push(&mut self, words: &str) {
        if words.is_empty() {
            return;
        }
        let is_after_word = self.text[self.start..].ends_with(|last: char| !last.is_whitespace());
        if std::mem::take(&mut self.is_after_indent) && is_after_word {
            self.text.push(' ');
        }
        self.text.push_str(words);
    }
}
