//! The text of a shared or an inline string, with or without runs (ECMA-376 part 1, 18.4).

use std::borrow::Cow;
use std::io::Read;

use crate::base::error::Result;
use crate::reading::value::escapes;
use crate::reading::xml::XmlReader;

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
