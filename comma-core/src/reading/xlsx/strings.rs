//! Shared and inline strings, with or without runs of rich text (ECMA-376 part 1, 18.4).

use std::borrow::Cow;
use std::io::Read;

use super::scanner;
use crate::error::Result;
use crate::reading::Limits;
use crate::reading::value::escapes;
use crate::reading::xml::XmlReader;

/// The texts that cells name by their index, in one buffer.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct SharedStrings {
    text: String,
    ends: Vec<usize>,
}

impl SharedStrings {
    /// Reads the children of `<sst>`.
    pub(crate) fn read(mut xml: XmlReader<impl Read>, limits: Limits) -> Result<Self> {
        let mut strings = Self::default();
        loop {
            while let Some((text, rest)) = scanner::shared_string(xml.ahead()) {
                strings.text.push_str(&text);
                strings.ends.push(strings.text.len());
                xml.skip(xml.ahead().len() - rest.len());
            }
            limits.check_held_count(strings.ends.len() as u64)?;
            if !xml.next_child_named(1, "si")? {
                break;
            }
            read_rich_text(&mut xml, &mut strings.text)?;
            strings.ends.push(strings.text.len());
        }
        xml.finish()?;
        Ok(strings)
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<&str> {
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.text.get(start..end)
    }
}

/// Adds the text of the `<si>` or `<is>` that has just started. Phonetic guides are left out.
pub(super) fn read_rich_text(xml: &mut XmlReader<impl Read>, text: &mut String) -> Result<()> {
    let level = xml.level();
    let start = text.len();
    while xml.next_child(level)? {
        match xml.name() {
            "t" => read_piece(xml, text)?,
            "r" => {
                while xml.next_child_named(level + 1, "t")? {
                    read_piece(xml, text)?;
                    xml.check_length(text.len() - start)?;
                }
            }
            _ => {}
        }
        xml.check_length(text.len() - start)?;
    }
    Ok(())
}

fn read_piece(xml: &mut XmlReader<impl Read>, text: &mut String) -> Result<()> {
    let preserves_spaces = xml.attribute("space")?.as_deref() == Some("preserve");
    let mut written = String::new();
    xml.read_text(&mut written)?;
    text.push_str(&decode_piece(&written, preserves_spaces));
    Ok(())
}

/// The text of a `<t>`. Excel drops the spaces around it unless it has `xml:space="preserve"`.
#[inline(always)]
pub(super) fn decode_piece(written: &str, preserves_spaces: bool) -> Cow<'_, str> {
    escapes::decode(if preserves_spaces { written } else { written.trim_ascii() })
}
