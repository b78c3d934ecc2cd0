//! Combines a sheet's setup with its theme, and refuses a setup on what is only a part of a sheet.

use crate::base::error::{Error, Result};
use crate::records::description::{Description, SheetSetup};
use crate::spreadsheet::format::Theme;

/// More columns would print too small to read.
const MAX_COLUMNS_ON_A_PAGE: usize = 12;

impl SheetSetup {
    /// This setup, with the theme's page if it has none of its own.
    pub(crate) fn under(&self, theme: Option<&Theme>) -> Self {
        let page = self.page.as_ref().or(theme.and_then(|theme| theme.page.as_ref()));
        let is_polished = theme.is_none_or(|theme| theme.is_polished);
        let shrinks_to_paper = self.shrinks_to_paper && is_polished && page.is_none();
        Self { page: page.cloned(), shrinks_to_paper, ..self.clone() }
    }

    /// The setup of an export's own sheet, before the theme has its say.
    pub(crate) fn of(description: &Description) -> Self {
        description.sheet_options.setup.clone().with_columns(description.columns.len())
    }

    /// This setup for a sheet of so many columns, which prints one page wide if they are few.
    pub(crate) fn with_columns(self, count: usize) -> Self {
        Self { shrinks_to_paper: count <= MAX_COLUMNS_ON_A_PAGE, ..self }
    }

    /// Fails if anything is set. It is for what has no sheet of its own, such as a section. `to`
    /// and `fix` go into the error's message.
    pub(crate) fn refuse(&self, to: &str, fix: &str) -> Result<()> {
        let Self {
            page,
            is_right_to_left,
            hides_grid_lines,
            is_hidden,
            is_protected,
            shrinks_to_paper: _,
        } = self;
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
