//! Looks through XML without building a tree, for text that is large or not well-formed.

use std::ops::Range;

use quick_xml::Reader;
use quick_xml::events::Event;
use quick_xml::events::attributes::{Attribute, Attributes};

/// Each tag, comment or other markup of a text, with its span. Tags need not be paired, and markup that
/// cannot be read, such as the `<![endif]>` of Excel's VML, is passed over.
pub(crate) fn markup_in(xml: &str) -> impl Iterator<Item = (Range<usize>, Event<'_>)> {
    // A reader would skip a byte order mark without counting it, so it starts at the first tag.
    let mut offset = xml.find('<').unwrap_or(xml.len());
    let mut reader = lenient_reader(&xml[offset..]);
    std::iter::from_fn(move || {
        loop {
            let start = offset + reader.buffer_position() as usize;
            match reader.read_event() {
                Ok(Event::Eof) => return None,
                Ok(Event::Text(_) | Event::GeneralRef(_)) => {}
                Ok(event) => {
                    return Some((start..offset + reader.buffer_position() as usize, event));
                }
                // A reader stops at its first error, so a new one takes over at the next tag.
                Err(_) => {
                    let rest = xml.as_bytes().get(start + 1..)?;
                    offset = start + 1 + rest.iter().position(|&byte| byte == b'<')?;
                    reader = lenient_reader(&xml[offset..]);
                }
            }
        }
    })
}

/// A reader that takes unpaired tags and a lone `&`.
fn lenient_reader(xml: &str) -> Reader<&[u8]> {
    let mut reader = Reader::from_str(xml);
    let config = reader.config_mut();
    config.allow_dangling_amp = true;
    config.allow_unmatched_ends = true;
    config.check_end_names = false;
    reader
}

/// The attributes in a piece of a start tag, such as ` ht="20" customHeight="1"`.
pub(crate) fn attributes_in(piece: &[u8]) -> impl Iterator<Item = Attribute<'_>> {
    let mut attributes = Attributes::new(std::str::from_utf8(piece).unwrap_or_default(), 0);
    attributes.with_checks(false);
    attributes.map_while(Result::ok)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_is_found_past_what_is_not_well_formed() {
        let xml = "<a b='>'>é & <br><![endif]></a><c/>";
        let found = Vec::from_iter(markup_in(xml).map(|(span, _)| &xml[span]));
        assert_eq!(found, ["<a b='>'>", "<br>", "</a>", "<c/>"]);
    }
}
