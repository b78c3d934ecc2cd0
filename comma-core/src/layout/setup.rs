//! Where the settings of a whole sheet come from, and where they cannot go.

use crate::description::SheetSetup;
use crate::error::{Error, Result};
use crate::format::Theme;

impl SheetSetup {
    /// This setup, with the theme's page if it has none of its own.
    pub(crate) fn under(&self, theme: Option<&Theme>) -> Self {
        let page = self.page.as_ref().or(theme.and_then(|theme| theme.page.as_ref()));
        Self { page: page.cloned(), ..self.clone() }
    }

    /// Fails if anything is set, since it would go `to` a place that has no sheet of its own.
    pub(crate) fn refuse(&self, to: &str, fix: &str) -> Result<()> {
        let Self { page, is_right_to_left, hides_grid_lines, is_hidden, is_protected } = self;
        for (setting, is_set) in [
            ("page", page.is_some()),
            ("right_to_left", *is_right_to_left),
            ("grid_lines", *hides_grid_lines),
            ("hidden", *is_hidden),
            ("protect", *is_protected),
        ] {
            if is_set {
                return Err(Error::option(format!("apply `{setting}` {to}"), fix));
            }
        }
        Ok(())
    }
}
