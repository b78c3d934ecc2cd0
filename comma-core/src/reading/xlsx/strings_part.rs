//! Reads the part that has the shared strings.

use std::io::Read;

use super::rich_text::read_rich_text;
use super::scanner;
use super::strings::StringTable;
use crate::base::error::Result;
use crate::reading::Limits;
use crate::reading::xml::XmlReader;

impl StringTable {
    /// Reads the children of `<sst>`.
    pub(crate) fn read(mut xml: XmlReader<impl Read>, limits: Limits) -> Result<Self> {
        Self::collect(limits, |add| {
            loop {
                while let Some((string, rest)) = scanner::shared_string(xml.ahead()) {
                    add(&string)?;
                    xml.skip(xml.ahead().len() - rest.len());
                }
                if !xml.next_child_named(1, "si")? {
                    break;
                }
                let mut string = String::new();
                read_rich_text(&mut xml, &mut string)?;
                add(&string)?;
            }
            xml.finish()
        })
    }
}
