//! The cell formats of an export, which only XLSX and ODS show.

use super::{Export, ExportSettings};
use crate::base::error::Error;
use crate::records::description::Highlight;
use crate::spreadsheet::format::CellFormat;
use crate::spreadsheet::reference::IntoRange;

/// # Cell formats
///
/// Like the other settings of a sheet, these mean the same in XLSX and ODS, and other file types
/// ignore them. Ranges count from the export's top left cell.
///
/// Cell formats are laid over one another in this order, the last on top: the theme, the header
/// or body, the band, the column, ranges, the row's closure, the cell's closure.
impl<'a, T: ?Sized, S> Export<'a, T, S> {
    /// Lays a format over the header rows.
    ///
    /// ```
    /// # #[cfg(feature = "template")] {
    /// # use comma_core::{CellFormat, Template, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let export = Export::new(&books, Book::DEFAULT)
    ///     .header_format(CellFormat::new().italic(true));
    /// let file = Template::from_bytes(export.to_bytes(Xlsx::new())?)?;
    /// let header = file.format("Book", "A1")?;
    /// assert_eq!(header.get_italic(), Some(true));
    /// assert_eq!(header.get_bold(), Some(true)); // The theme's bold stays.
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn header_format(self, format: CellFormat) -> Self {
        self.set_sheet(|options| options.header_format = options.header_format.under(&format))
    }

    /// Lays a format over every row of records.
    pub fn body_format(self, format: CellFormat) -> Self {
        self.set_sheet(|options| options.body_format = options.body_format.under(&format))
    }

    /// Lays a format over every second row of records.
    ///
    /// ```
    /// # #[cfg(feature = "template")] {
    /// # use comma_core::{CellFormat, Template, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }, Book { name: "Kim", pages: 368 }];
    /// let export = Export::new(&books, Book::DEFAULT)
    ///     .band_format(CellFormat::new().fill(0xF2F2F2));
    /// let file = Template::from_bytes(export.to_bytes(Xlsx::new())?)?;
    /// assert_eq!(file.format("Book", "A2")?.get_fill(), None);
    /// assert_eq!(file.format("Book", "A3")?.get_fill(), Some(0xF2F2F2));
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn band_format(self, format: CellFormat) -> Self {
        self.set_sheet(|options| options.band_format = options.band_format.under(&format))
    }

    /// Lays a format over one column's values.
    ///
    /// ```
    /// # #[cfg(feature = "template")] {
    /// # use comma_core::{CellFormat, Template, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let export = Export::new(&books, Book::DEFAULT)
    ///     .column_format("pages", CellFormat::thousands());
    /// let file = Template::from_bytes(export.to_bytes(Xlsx::new())?)?;
    /// assert_eq!(file.format("Book", "B2")?.get_number_format(), Some("#,##0"));
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn column_format(self, key: &str, format: CellFormat) -> Self {
        self.set_column(key, |column| column.format = column.format.under(&format))
    }

    /// Lays a format over those of the export's cells that are in `range`, on each of its sheets.
    ///
    /// ```
    /// # #[cfg(feature = "template")] {
    /// # use comma_core::{CellFormat, Template, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let export = Export::new(&books, Book::DEFAULT)
    ///     .range_format("A2:B2", CellFormat::new().bold(true)); // The first record.
    /// let file = Template::from_bytes(export.to_bytes(Xlsx::new())?)?;
    /// assert_eq!(file.format("Book", "B2")?.get_bold(), Some(true));
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn range_format(self, range: impl IntoRange, format: CellFormat) -> Self {
        self.try_set(|ExportSettings { description, .. }| {
            description.sheet_options.range_formats.push((range.to_range()?, format));
            Ok(())
        })
    }

    /// Lays the format that `choose` gives, if any, over a record's row.
    ///
    /// It is called once for each record, in order. So it can count the records, as the closure of
    /// [`cell_format`](Self::cell_format) can:
    ///
    /// ```
    /// # #[cfg(feature = "template")] {
    /// # use comma_core::{CellFormat, Template, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }, Book { name: "Kim", pages: 368 }];
    /// let mut indices = 0..;
    /// let first_only =
    ///     move |_: &_| (indices.next()? == 0).then(|| CellFormat::new().fill(0xFFF2CC));
    /// let export = Export::new(&books, Book::DEFAULT).row_format(first_only);
    /// let file = Template::from_bytes(export.to_bytes(Xlsx::new())?)?;
    /// assert_eq!(file.format("Book", "A2")?.get_fill(), Some(0xFFF2CC));
    /// assert_eq!(file.format("Book", "A3")?.get_fill(), None);
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// More often it looks at the record:
    ///
    /// ```
    /// # #[cfg(feature = "template")] {
    /// # use comma_core::{CellFormat, Template, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let export = Export::new(&books, Book::DEFAULT)
    ///     .row_format(|book| (book.pages > 400).then(|| CellFormat::new().fill(0xFFC7CE)));
    /// let file = Template::from_bytes(export.to_bytes(Xlsx::new())?)?;
    /// assert_eq!(file.format("Book", "A2")?.get_fill(), Some(0xFFC7CE));
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn row_format(self, choose: impl FnMut(&T) -> Option<CellFormat> + Send + 'a) -> Self {
        self.set(|ExportSettings { feed, .. }| {
            // It goes after the other closures for rows, and before those for cells.
            let position = feed.formats.iter().take_while(|(column, _)| column.is_none()).count();
            feed.formats.insert(position, (None, Box::new(choose)));
        })
    }

    /// Lays the format that `choose` gives, if any, over a record's cell in one column.
    ///
    /// ```
    /// # #[cfg(feature = "template")] {
    /// # use comma_core::{CellFormat, Template, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let export = Export::new(&books, Book::DEFAULT)
    ///     .cell_format("pages", |book| (book.pages > 400).then(|| CellFormat::new().bold(true)));
    /// let file = Template::from_bytes(export.to_bytes(Xlsx::new())?)?;
    /// assert_eq!(file.format("Book", "B2")?.get_bold(), Some(true));
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn cell_format(
        self,
        key: &str,
        choose: impl FnMut(&T) -> Option<CellFormat> + Send + 'a,
    ) -> Self {
        self.try_set(|ExportSettings { description, feed, .. }| {
            if let Some(position) = description.position(key)? {
                feed.formats.push((Some(position), Box::new(choose)));
            }
            Ok(())
        })
    }

    /// Adds a conditional format to a column. Unlike a closure's format, it follows edits.
    ///
    /// A cell takes the format of the first highlight that holds: those of its column in the order
    /// given, and then those of the whole row. [`Highlight`] has an example.
    #[doc(alias = "conditional_format")]
    pub fn highlight(self, key: &str, highlight: Highlight) -> Self {
        self.try_set(|ExportSettings { description, .. }| {
            match description.position(key)? {
                Some(position) => description.columns[position].highlights.push(highlight),
                None if highlight.is_for_whole_row => {
                    let why = format!("the column {key:?} is left out of the export");
                    return Err(Error::option("highlight the rows", why));
                }
                None => {}
            }
            Ok(())
        })
    }

    /// Formats the rows for which a formula is true, also after edits.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::{CellFormat, prelude::*};
    /// #[derive(Comma)]
    /// struct Invoice { due: u32, paid: u32 }
    ///
    /// let write = |formula| {
    ///     Export::new([Invoice { due: 90, paid: 40 }], Invoice::DEFAULT)
    ///         .highlight_rows(formula, CellFormat::new().fill(0xFFC7CE))
    ///         .to_bytes(Xlsx::new())
    /// };
    /// assert!(write("[@Paid]<[@Due]").is_ok());
    /// assert!(write("[@Paid]<[@Owed]").is_err()); // No column has that header.
    /// # }
    /// ```
    pub fn highlight_rows(self, formula: impl AsRef<str>, format: CellFormat) -> Self {
        let highlight = Highlight::formula(formula, format).whole_row();
        self.set_sheet(|options| options.row_highlights.push(highlight))
    }
}
