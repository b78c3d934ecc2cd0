//! Counts the values that were changed to fit a file.

use crate::base::error::{Error, Result};

/// Whether a value may be changed to fit, and how many were.
#[derive(Debug, Default)]
pub(crate) struct Losses {
    pub(crate) allowed: bool,
    pub(crate) cells: u64,
    /// Whether the current cell is among `cells` already.
    is_counted: bool,
}

impl Losses {
    pub(crate) fn new(allowed: bool) -> Self {
        Self { allowed, ..Self::default() }
    }

    /// Starts another cell. One that is changed in two ways counts once.
    pub(crate) fn next_cell(&mut self) {
        self.is_counted = false;
    }

    /// Counts a change, or refuses it for the reason given.
    pub(crate) fn accept(&mut self, why: impl FnOnce() -> String) -> Result<()> {
        if !self.allowed {
            return Err(Error::value(why() + "; a lossy export would change it to fit"));
        }
        self.count();
        Ok(())
    }

    /// Counts a change that needs no permission.
    pub(crate) fn count(&mut self) {
        if !self.is_counted {
            self.is_counted = true;
            self.cells += 1;
        }
    }

    pub(crate) fn accept_garbled(&mut self) -> Result<()> {
        self.accept(|| "it has no exact form as Unicode text".into())
    }

    /// Puts U+FFFD in place of each character that XML forbids, if changes are allowed.
    #[cfg(any(feature = "xlsx", feature = "ods", feature = "xml"))]
    pub(crate) fn fit_to_xml<'t>(&mut self, text: &'t str) -> Result<std::borrow::Cow<'t, str>> {
        use crate::base::text::xml_forbids;

        let Some(first) = text.chars().find(|&character| xml_forbids(character)) else {
            return Ok(text.into());
        };
        self.accept(|| format!("XML cannot hold the character U+{:04X}", u32::from(first)))?;
        Ok(text.replace(xml_forbids, "\u{fffd}").into())
    }
}
