//! What an export reports when it succeeds.

/// What an export wrote.
///
/// ```
/// # use comma_core::prelude::*;
/// #[derive(Comma)]
/// struct Note { text: &'static str }
///
/// let notes = [Note { text: "fine" }, Note { text: "=1+1" }];
/// let summary = Export::new(&notes, Note::DEFAULT).write(Csv::new(), Vec::new())?;
/// assert_eq!((summary.records(), summary.guarded(), summary.altered()), (2, 1, 0));
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    pub(crate) records: u64,
    pub(crate) sheets: Vec<String>,
    pub(crate) guarded: u64,
    pub(crate) altered: u64,
}

impl Summary {
    /// How many records were exported. A record that expands to several rows counts once.
    pub fn records(&self) -> u64 {
        self.records
    }

    /// The names that the sheets were given, in order. Only XLSX and ODS have sheets.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let export = Export::new(&books, Book::DEFAULT).sheet_name("Q1/Q2");
    /// assert_eq!(export.write(Xlsx::new(), Vec::new())?.sheets(), ["Q1_Q2"]);
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn sheets(&self) -> &[String] {
        &self.sheets
    }

    /// How many cells got a prefix from the CSV formula [`Guard`](crate::Guard).
    pub fn guarded(&self) -> u64 {
        self.guarded
    }

    /// How many cells were changed to fit the file.
    ///
    /// The lossy mode may cut a cell's text, replace its characters, or leave it out of a total. A
    /// sheet may round a number, or write a link as plain text.
    pub fn altered(&self) -> u64 {
        self.altered
    }
}
