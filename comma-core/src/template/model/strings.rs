//! The workbook's shared strings.

use std::collections::HashMap;

use super::values::rich_text;
use crate::error::Result;
use crate::template::package::{Element, Package, damaged, parse_taking};

#[derive(Debug, Default)]
pub(crate) struct Strings {
    pub(super) texts: Vec<Box<str>>,
    /// The `<si>` elements that may hold a placeholder, with their runs, by their indices.
    pub(crate) with_braces: HashMap<usize, Element>,
}

impl Strings {
    pub(super) fn read(package: &Package, workbook: &str) -> Result<Self> {
        let mut strings = Self::default();
        if let Some(part) = package.related(workbook, "sharedStrings")?.first() {
            let mut take = |string: Element| {
                let text = rich_text(&string);
                if text.contains("{{") {
                    strings.with_braces.insert(strings.texts.len(), string);
                }
                strings.texts.push(text.into());
                Ok(())
            };
            parse_taking(&package.text(part)?, "sst", &mut take)
                .map_err(|why| damaged(part, why))?;
        }
        Ok(strings)
    }
}
