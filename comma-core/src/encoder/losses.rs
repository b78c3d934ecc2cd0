//! Counts the values that were changed to fit a file.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::text::xml_forbids;

/// Whether a value may be changed to fit, and how many were.
#[derive(Debug, Default)]
pub(crate) struct Losses {
    pub(crate) allowed: bool,
    pub(crate) cells: u64,
    in_this_cell: bool,
}

impl Losses {
    pub(crate) fn new(allowed: bool) -> Self {
        Self { allowed, ..Self::default() }
    }

    /// A cell that is changed in two ways counts once.
    pub(crate) fn next_cell(&mut self) {
        self.in_this_cell = false;
    }

    /// Counts a change, or refuses it for the reason given.
    pub(crate) fn accept(&mut self, why: impl FnOnce() -> String) -> Result<()> {
        if !self.allowed {
            return Err(Error::value(why() + "; a lossy export would change it to fit"));
        }
        self.cells += u64::from(!std::mem::replace(&mut self.in_this_cell, true));
        Ok(())
    }

    pub(crate) fn accept_garbled(&mut self) -> Result<()> {
        self.accept(|| "it has no exact form as Unicode text".into())
    }

    /// `text`, with U+FFFD for each character that XML forbids.
    pub(crate) fn fit_to_xml<'t>(&mut self, text: &'t str) -> Result<Cow<'t, str>> {
        let Some(first) = text.chars().find(|&character| xml_forbids(character)) else {
            return Ok(text.into());
        };
        self.accept(|| format!("XML cannot hold the character U+{:04X}", u32::from(first)))?;
        Ok(text.replace(xml_forbids, "\u{fffd}").into())
    }
}
