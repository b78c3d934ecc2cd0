//! The settings of an export for printing its sheet, viewing it and filling it in.

use super::Export;
use crate::records::description::Input;
use crate::spreadsheet::format::{Page, TableStyle};

/// # Paper, view and forms
///
/// CSV and XML ignore these too.
///
/// ```
/// # #[cfg(feature = "xlsx")] {
/// use comma_core::{Columns, Input, Page, Paper, prelude::*};
///
/// Export::new([("Tea", 2)], Columns::for_lists(["Item", "Count"]))
///     .page(Page::new(Paper::A4).footer("", "{page}", ""))
///     .input("count", Input::whole_number(0..))
///     .empty_rows(20)
///     .protect(["count"])
///     .write(Xlsx::new(), Vec::new())?;
/// # }
/// # Ok::<(), comma_core::Error>(())
/// ```
impl<T: ?Sized, S> Export<'_, T, S> {
    /// How the sheet is printed, in place of the theme's page.
    pub fn page(self, page: Page) -> Self {
        self.set_sheet(|options| options.setup.page = Some(page))
    }

    /// Whether the columns run from the right, as Arabic and Hebrew do.
    pub fn right_to_left(self, on: bool) -> Self {
        self.set_sheet(|options| options.setup.is_right_to_left = on)
    }

    /// Whether the screen shows lines between the cells, which is the default.
    pub fn grid_lines(self, on: bool) -> Self {
        self.set_sheet(|options| options.setup.hides_grid_lines = !on)
    }

    /// Whether the sheet is hidden. Another sheet of the workbook must then show.
    pub fn hidden(self, on: bool) -> Self {
        self.set_sheet(|options| options.setup.is_hidden = on)
    }

    /// Hides a column. Its values stay in the file, and anyone can show them.
    pub fn hide_column(self, key: &str) -> Self {
        self.set_column(key, |column| column.is_hidden = true)
    }

    /// Makes the export a [`table`](Self::table) of this name. If the file has the name already,
    /// as it does after rolling over, `_2`, `_3` and so on are added.
    pub fn table_name(self, name: impl Into<String>) -> Self {
        self.table(true).set_sheet(|options| options.table_name = Some(name.into()))
    }

    /// Makes the export a [`table`](Self::table) in one of Excel's styles.
    pub fn table_style(self, style: TableStyle) -> Self {
        self.table(true).set_sheet(|options| options.table_style = Some(style))
    }

    /// What people may type into a column, in place of its earlier input or drop-down list.
    pub fn input(self, key: &str, input: Input) -> Self {
        self.set_column(key, |column| column.input = Some(input))
    }

    /// Adds empty rows below the records of each sheet, with the columns' inputs and formats.
    ///
    /// The default is none, or 1,000 on a sheet that has such columns but no records, table or totals.
    pub fn empty_rows(self, rows: u32) -> Self {
        self.set_sheet(|options| options.empty_rows = Some(rows))
    }

    /// Locks the sheet, but for the records and empty rows of the columns with these keys.
    ///
    /// This prevents slips and is no security: there is no password, and anyone can turn it off.
    pub fn protect<'k>(mut self, open: impl IntoIterator<Item = &'k str>) -> Self {
        for key in open {
            self = self.set_column(key, |column| column.format.is_open = true);
        }
        self.set_sheet(|options| options.setup.is_protected = true)
    }
}
