//! The workbook's shared strings.

use std::collections::HashMap;

use super::bindings::may_have_placeholder;
use crate::base::error::Result;
use crate::base::text::charset::Charset;
use crate::reading::Limits;
use crate::reading::xlsx::StringTable;
use crate::reading::xml::XmlReader;
use crate::template::package::{Package, XmlElement, damaged, parse_taking};

#[derive(Debug, Default)]
pub(crate) struct Strings {
    pub(super) texts: StringTable,
    /// The `<si>` elements that may hold a placeholder, by their indices. They keep their rich text.
    pub(crate) with_braces: HashMap<usize, XmlElement>,
}

impl Strings {
    pub(super) fn read(package: &Package, workbook: &str) -> Result<Self> {
        let Some(part) = package.related(workbook, "sharedStrings")?.into_iter().next() else {
            return Ok(Self::default());
        };
        let text = package.text(&part)?;
        let texts = XmlReader::new(text.as_bytes(), Charset::Utf8, Limits::NONE)
            .and_then(|xml| StringTable::read(xml, Limits::NONE))
            .map_err(|error| damaged(&part, error.why()))?;
        let has_braces = |index| texts.get(index).map(may_have_placeholder);
        let mut with_braces = HashMap::new();
        let mut index = 0;
        let mut take = |string: XmlElement| {
            if string.is("si") {
                if has_braces(index) == Some(true) {
                    with_braces.insert(index, string);
                }
                index += 1;
            }
            Ok(())
        };
        if (0..).map_while(has_braces).any(|has| has) {
            parse_taking(&text, "sst", &mut take).map_err(|why| damaged(&part, why))?;
        }
        Ok(Self { texts, with_braces })
    }
}
