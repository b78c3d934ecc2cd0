//! The lines that stand above the header and below the records.

use super::Csv;
use crate::records::columns::{ListRecord, owned_cells};

impl Csv {
    /// Adds a line of any width above the header: a tuple, array or vector of values.
    ///
    /// They are spelt, guarded and quoted as a record's are. With no values, the line is blank.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let csv = Csv::new().line_above(["Stock"]).line_below(("End", books.len(), "books"));
    /// let text = Export::new(&books, Book::DEFAULT).to_text(csv)?;
    /// assert_eq!(text, "Stock\nName,Pages\nEmma,474\nEnd,1,books\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    #[doc(alias = "preamble")]
    pub fn line_above(mut self, values: impl ListRecord) -> Self {
        self.lines_above.push(owned_cells(&values, 0).collect());
        self
    }

    /// As [`line_above`](Self::line_above), but below the records. It is not written if the export
    /// fails.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let csv = Csv::new().line_below(("End", books.len()));
    /// let text = Export::new(&books, Book::DEFAULT).to_text(csv)?;
    /// assert_eq!(text, "Name,Pages\nEmma,474\nEnd,1\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    #[doc(alias = "footer", alias = "trailer")]
    pub fn line_below(mut self, values: impl ListRecord) -> Self {
        self.lines_below.push(owned_cells(&values, 0).collect());
        self
    }

    pub(super) fn has_extra_lines(&self) -> bool {
        !self.lines_above.is_empty() || !self.lines_below.is_empty()
    }
}
