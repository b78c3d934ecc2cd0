//! The settings that hold for a sheet as a whole.

use crate::spreadsheet::format::Page;

/// How a sheet is printed, shown and protected.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SheetSetup {
    pub(crate) page: Option<Page>,
    /// Whether it is printed one page wide, though it has no `page`.
    pub(crate) shrinks_to_paper: bool,
    pub(crate) is_right_to_left: bool,
    pub(crate) hides_grid_lines: bool,
    pub(crate) is_hidden: bool,
    pub(crate) is_protected: bool,
}
