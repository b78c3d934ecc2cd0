//! The settings of an export that only XLSX and ODS show.

use super::{Export, ExportSettings};
use crate::base::error::Error;
use crate::records::description::{Input, Properties, SheetOptions, Total};
use crate::spreadsheet::format::{Points, Theme, Width};
use crate::spreadsheet::reference::IntoRange;

/// # Sheets and the document
///
/// These settings, and those under the next two headings, mean the same in XLSX and ODS. Other file
/// types ignore them. A key whose column was left out by `only` or `except` has no effect.
///
/// ```
/// # #[cfg(all(feature = "xlsx", feature = "testing"))] {
/// use comma_core::{Cell, CellFormat, Total, prelude::*, read_back};
///
/// #[derive(Comma)]
/// struct Invoice { customer: &'static str, amount: f64, overdue: bool }
///
/// let invoices = [Invoice { customer: "Acme", amount: 90.5, overdue: true }];
/// let file = Export::new(&invoices, Invoice::DEFAULT)
///     .title("Open invoices")
///     .column_format("amount", CellFormat::currency("€"))
///     .total("amount", Total::Sum)
///     .row_format(|invoice| invoice.overdue.then(|| CellFormat::new().fill(0xFFC7CE)))
///     .to_bytes(Xlsx::new())?;
/// assert_eq!(read_back(file)?[0].rows()[3][..2], [Cell::from("Total"), Cell::Float(90.5)]);
/// # }
/// # Ok::<(), comma_core::Error>(())
/// ```
impl<'a, T: ?Sized, S> Export<'a, T, S> {
    /// The sheet's name, in place of the type's. It is made legal and unique if need be.
    pub fn sheet_name(self, name: impl Into<String>) -> Self {
        self.set_sheet(|options| options.sheet_name = name.into())
    }

    /// Starts a new sheet, named by `group`, whenever `group` changes.
    ///
    /// The records must be sorted by group. A record that returns to an earlier group fails the
    /// export.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }, Book { name: "Kim", pages: 368 }];
    /// let summary = Export::new(&books, Book::DEFAULT)
    ///     .sheet_per(|book| &book.name[..1])
    ///     .write(Xlsx::new(), Vec::new())?;
    /// assert_eq!(summary.sheets(), ["E", "K"]);
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn sheet_per<G: Into<String>>(self, mut group: impl FnMut(&T) -> G + Send + 'a) -> Self {
        self.set(|ExportSettings { description, feed, .. }| {
            description.sheet_options.grouped = true;
            feed.group = Some(Box::new(move |record| group(record).into()));
        })
    }

    /// Limits each sheet to this many rows, titles, headers and totals included. It cannot raise
    /// the file type's own limit.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }, Book { name: "Kim", pages: 368 }];
    /// let summary = Export::new(&books, Book::DEFAULT)
    ///     .max_rows(2) // The header and one record.
    ///     .write(Xlsx::new(), Vec::new())?;
    /// assert_eq!(summary.sheets().len(), 2);
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn max_rows(self, rows: u32) -> Self {
        self.set_sheet(|options| options.max_rows = Some(rows))
    }

    /// Whether a full sheet is followed by another, which is the default, or fails the export.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::{ErrorKind, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }, Book { name: "Kim", pages: 368 }];
    /// let export = Export::new(&books, Book::DEFAULT).max_rows(2).roll_over(false);
    /// assert_eq!(export.to_bytes(Xlsx::new()).unwrap_err().kind(), ErrorKind::Limit);
    /// # }
    /// ```
    pub fn roll_over(self, roll_over: bool) -> Self {
        self.set_sheet(|options| options.forbid_roll_over = !roll_over)
    }

    /// The theme, in place of the workbook's or the default one.
    pub fn theme(self, theme: Theme) -> Self {
        self.set_sheet(|options| options.theme = Some(theme))
    }

    /// The document's properties.
    pub fn properties(self, properties: Properties) -> Self {
        self.set_sheet(|options| options.properties = Some(properties))
    }
}

/// # Titles, sizes and merges
///
/// Rows and ranges count from the export's top left cell.
impl<'a, T: ?Sized, S> Export<'a, T, S> {
    /// Adds a title row above the headers, merged across the columns.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::{Sheet, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let export = Export::new(&books, Book::DEFAULT)
    ///     .title("Library")
    ///     .title("March");
    /// let placed = Sheet::new("Books").write_export(export)?;
    /// assert_eq!(placed.column("name")?.to_string(), "A4");
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn title(self, title: impl Into<String>) -> Self {
        self.set_sheet(|options| options.titles.push(title.into()))
    }

    /// Adds a header row above the columns' own: labels, each with how many columns it spans.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::{Sheet, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let export = Export::new(&books, Book::DEFAULT)
    ///     .header_row([("In stock", 2)]);
    /// let placed = Sheet::new("Books").write_export(export)?;
    /// assert_eq!(placed.column("name")?.to_string(), "A3");
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn header_row(self, labels: impl IntoIterator<Item = (impl Into<String>, u32)>) -> Self {
        let labels = labels.into_iter().map(|(label, span)| (label.into(), span)).collect();
        self.set_sheet(|options| options.header_rows.push(labels))
    }

    /// The width of one column, in place of the fitted one. A width of 0 hides it.
    ///
    /// ```
    /// # #[cfg(feature = "template")] {
    /// # use comma_core::{Template, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let export = Export::new(&books, Book::DEFAULT)
    ///     .column_width("name", 30).column_width("pages", 0);
    /// let file = Template::from_bytes(export.to_bytes(Xlsx::new())?)?;
    /// assert_eq!(file.get_column_width("Book", "A1")?, 30.0);
    /// assert_eq!(file.get_column_width("Book", "B1")?, 0.0);
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn column_width(self, key: &str, width: impl Into<Width>) -> Self {
        self.set_column(key, |column| column.width = Some(width.into()))
    }

    /// The height in points of one row, counted from 0.
    ///
    /// ```
    /// # #[cfg(feature = "template")] {
    /// # use comma_core::{Template, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let export = Export::new(&books, Book::DEFAULT).row_height(0, 32); // The header.
    /// let file = Template::from_bytes(export.to_bytes(Xlsx::new())?)?;
    /// assert_eq!(file.get_row_height("Book", "A1")?, 32.0);
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn row_height(self, row: u32, points: impl Into<f64>) -> Self {
        self.set_sheet(|options| {
            options.row_heights.insert(row, Points::new(points));
        })
    }

    /// The height in points of every row of records.
    pub fn body_height(self, points: impl Into<f64>) -> Self {
        self.set_sheet(|options| options.body_height = Some(Points::new(points)))
    }

    /// Merges cells. The values that this covers stay in the file, out of sight.
    ///
    /// ```
    /// # #[cfg(feature = "template")] {
    /// # use comma_core::{Cell, Template, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }, Book { name: "Emma", pages: 512 }];
    /// let export = Export::new(&books, Book::DEFAULT).merge("A2:A3");
    /// let file = Template::from_bytes(export.to_bytes(Xlsx::new())?)?;
    /// assert_eq!(file.get("Book", "A3")?, Cell::from("Emma")); // Covered, but still there.
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn merge(self, range: impl IntoRange) -> Self {
        self.try_set(|ExportSettings { description, .. }| {
            description.sheet_options.merges.push(range.to_range()?);
            Ok(())
        })
    }

    /// Freezes this many of the sheet's rows and columns, so that they stay in view. It replaces
    /// the theme's frozen header.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let write = |rows, columns| {
    ///     Export::new(&books, Book::DEFAULT).freeze(rows, columns).to_bytes(Xlsx::new())
    /// };
    /// assert!(write(1, 1).is_ok()); // The header and the names.
    /// assert!(write(1, 16_384).is_err()); // No column would be left to scroll.
    /// # }
    /// ```
    pub fn freeze(self, rows: u32, columns: u32) -> Self {
        self.set_sheet(|options| options.freeze = Some((rows, columns)))
    }
}

/// # Tables, totals and drop-down lists
impl<'a, T: ?Sized, S> Export<'a, T, S> {
    /// Makes the header and records an Excel table. Headers must then differ, ignoring case.
    pub fn table(self, table: bool) -> Self {
        self.set_sheet(|options| options.is_table = table)
    }

    /// Gives a column a total: a formula, stored with its result, in a row below each sheet's last.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::{Sheet, Total, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }, Book { name: "Kim", pages: 368 }];
    /// let export = Export::new(&books, Book::DEFAULT)
    ///     .total("pages", Total::Sum)
    ///     .totals_label("All books");
    /// let placed = Sheet::new("Books").write_export(export)?;
    /// assert_eq!(placed.range().to_string(), "A1:B4");
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn total(self, key: &str, total: Total) -> Self {
        self.set_column(key, |column| column.total = Some(total))
    }

    /// Adds a row of the columns' [totals](Self::total) below each group of records, and an
    /// outline that folds the groups. The totals row becomes a grand total of the records alone.
    ///
    /// The records must come sorted by their group: to return to one is an error.
    ///
    /// ```
    /// # #[cfg(all(feature = "xlsx", feature = "testing"))] {
    /// use comma_core::{prelude::*, read_back};
    ///
    /// #[derive(Comma)]
    /// struct Sale { region: &'static str, #[comma(total = "sum")] units: u32 }
    ///
    /// let sales = [("East", 2), ("East", 3), ("West", 4)].map(|(region, units)| Sale { region, units });
    /// let export = Export::new(&sales, Sale::DEFAULT).subtotals_per(|sale| sale.region);
    /// let sheets = read_back(export.to_bytes(Xlsx::new())?)?;
    /// assert_eq!(sheets[0].rows()[3], ["East Total".to_cell(), 5.to_cell()]);
    /// assert_eq!(sheets[0].rows()[6], ["Grand Total".to_cell(), 9.to_cell()]);
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    #[doc(alias = "group_by", alias = "outline")]
    pub fn subtotals_per<G: Into<String>>(
        self,
        mut group: impl FnMut(&T) -> G + Send + 'a,
    ) -> Self {
        self.try_set(|ExportSettings { description, feed, .. }| {
            if description.sheet_options.has_subtotals {
                let why = "an export has one level of them; use `sheet_per` for the outer groups";
                return Err(Error::option("nest the subtotals", why));
            }
            description.sheet_options.has_subtotals = true;
            feed.subtotal_group = Some(Box::new(move |record| group(record).into()));
            Ok(())
        })
    }

    /// The label of the totals row, in place of "Total". It stands in the first column that is not
    /// hidden and has no total. If there is no such column, the row has no label.
    ///
    /// With [subtotals](Self::subtotals_per), it replaces "Grand Total", and follows the group's
    /// name in each subtotal's label.
    pub fn totals_label(self, label: impl Into<String>) -> Self {
        self.set_sheet(|options| options.totals_label = Some(label.into()))
    }

    /// Gives a column's cells a drop-down list. It is short for [`input`](Self::input) with
    /// [`Input::list`].
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let write = |choices: &[&str]| {
    ///     Export::new(&books, Book::DEFAULT).drop_down("name", choices).to_bytes(Xlsx::new())
    /// };
    /// assert!(write(&["Emma", "Kim"]).is_ok());
    /// assert!(write(&[]).is_err()); // A list needs a choice.
    /// # }
    /// ```
    pub fn drop_down(self, key: &str, choices: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.input(key, Input::list(choices))
    }

    pub(super) fn set_sheet(self, change: impl FnOnce(&mut SheetOptions)) -> Self {
        self.set(|settings| change(&mut settings.description.sheet_options))
    }
}
