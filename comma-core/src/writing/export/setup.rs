//! The settings of an export for printing its sheet, viewing it and filling it in.

use super::Export;
use crate::records::description::Input;
use crate::spreadsheet::format::{Page, TableStyle};

/// # Paper, view and forms
///
/// These settings mean the same in XLSX and ODS. Other file types ignore them.
///
/// ```
/// # #[cfg(feature = "xlsx")] {
/// use comma_core::{Columns, Input, Page, Paper, prelude::*};
///
/// let summary = Export::new([("Tea", 2)], Columns::for_lists(["Item", "Count"]))
///     .page(Page::new(Paper::A4).footer("", "{page}", ""))
///     .input("count", Input::whole_number(0..))
///     .empty_rows(20)
///     .protect(["count"])
///     .write(Xlsx::new(), Vec::new())?;
/// assert_eq!(summary.records(), 1); // The empty rows are not records.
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
    ///
    /// ```
    /// # #[cfg(feature = "template")] {
    /// # use comma_core::{Cell, Template, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let export = Export::new(&books, Book::DEFAULT).hide_column("pages");
    /// let file = Template::from_bytes(export.to_bytes(Xlsx::new())?)?;
    /// assert_eq!(file.get_column_width("Book", "B1")?, 0.0);
    /// assert_eq!(file.get("Book", "B2")?, Cell::Integer(474));
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn hide_column(self, key: &str) -> Self {
        self.set_column(key, |column| column.is_hidden = true)
    }

    /// Makes the export a [`table`](Self::table) of this name. If the file has the name already, as
    /// it does after rolling over, `_2`, `_3` and so on are added. `Template::add_sheet` fails
    /// instead.
    ///
    /// ```
    /// # #[cfg(feature = "template")] {
    /// # use comma_core::{Cell, Template, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let export = Export::new(&books, Book::DEFAULT).table_name("Novels");
    /// let file = Template::from_bytes(export.to_bytes(Xlsx::new())?)?;
    /// assert_eq!(file.get("Book", "Novels")?, Cell::from("Emma"));
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn table_name(self, name: impl Into<String>) -> Self {
        self.table(true).set_sheet(|options| options.table_name = Some(name.into()))
    }

    /// Makes the export a [`table`](Self::table) in one of Excel's styles.
    pub fn table_style(self, style: TableStyle) -> Self {
        self.table(true).set_sheet(|options| options.table_style = Some(style))
    }

    /// Sets a column's data validation: what people may type into it. It replaces the column's
    /// earlier input or drop-down list.
    pub fn input(self, key: &str, input: Input) -> Self {
        self.set_column(key, |column| column.input = Some(input))
    }

    /// Adds empty rows below the records of each sheet, with the columns' inputs and formats.
    ///
    /// The default is none, or 1,000 on a sheet that has such columns but no records, table or totals.
    ///
    /// ```
    /// # #[cfg(feature = "template")] {
    /// # use comma_core::{CellFormat, Template, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let export = Export::new(&books, Book::DEFAULT)
    ///     .column_format("pages", CellFormat::thousands())
    ///     .empty_rows(2);
    /// let file = Template::from_bytes(export.to_bytes(Xlsx::new())?)?;
    /// assert_eq!(file.format("Book", "B4")?.get_number_format(), Some("#,##0"));
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn empty_rows(self, rows: u32) -> Self {
        self.set_sheet(|options| options.empty_rows = Some(rows))
    }

    /// Locks the sheet. In the columns with these keys, the records and the empty rows stay
    /// editable.
    ///
    /// This prevents mistakes, but is not security: there is no password, and anyone can turn it
    /// off.
    pub fn protect<'k>(mut self, open: impl IntoIterator<Item = &'k str>) -> Self {
        for key in open {
            self = self.set_column(key, |column| column.format.is_open = true);
        }
        self.set_sheet(|options| options.setup.is_protected = true)
    }
}
