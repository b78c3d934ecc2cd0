//! Starting an export, and the settings that are not about sheets.
//!
//! rustdoc lists `impl` blocks in the order of their modules, so this module's name must sort first.

use std::ops::ControlFlow;

use super::source::{Fallible, Infallible};
use super::{Export, ExportSettings, Feed};
use crate::base::error::{BoxError, Result};
use crate::records::columns::{IntoColumns, Reader, Record};
use crate::values::notation::{Guard, Notation};

/// # Starting an export
impl<'a, T: ?Sized> Export<'a, T, ()> {
    /// An export of any iterator of records, or of references or smart pointers to them.
    ///
    /// For an iterator of results, use [`try_new`](Self::try_new).
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }, Book { name: "Kim", pages: 368 }];
    /// let long_books = books.iter().filter(|book| book.pages > 400);
    /// let text = Export::new(long_books, Book::DEFAULT).to_text(Csv::new())?;
    /// assert_eq!(text, "Name,Pages\nEmma,474\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn new<I>(
        records: I,
        columns: impl IntoColumns<'a, I::Item, Record = T>,
    ) -> Export<'a, T, Infallible<I::IntoIter>>
    where
        I: IntoIterator<Item: Record<T>>,
    {
        Export::from_source(Infallible(records.into_iter()), columns)
    }

    /// An export of an iterator of results. The first error ends it, and is kept as the
    /// [`source`](std::error::Error::source) of the export's own.
    ///
    /// ```
    /// # use comma_core::{ErrorKind, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Ok(Book { name: "Emma", pages: 474 }), Err("the disk failed")];
    /// let export = Export::try_new(books, Book::DEFAULT);
    /// let error = export.write(Csv::new(), Vec::new()).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::Source);
    /// assert_eq!(error.record(), Some(2));
    /// ```
    #[doc(alias = "from_results")]
    pub fn try_new<I, R, E>(
        records: I,
        columns: impl IntoColumns<'a, R, Record = T>,
    ) -> Export<'a, T, Fallible<I::IntoIter>>
    where
        I: IntoIterator<Item = Result<R, E>>,
        R: Record<T>,
        E: Into<BoxError>,
    {
        Export::from_source(Fallible(records.into_iter()), columns)
    }

    /// An export whose records come later, one by one, through [`writer`](Self::writer).
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let mut writer = Export::pushed(Book::DEFAULT).writer(Csv::new(), Vec::new())?;
    /// writer.write(&Book { name: "Emma", pages: 474 })?;
    /// assert_eq!(writer.finish()?.records(), 1);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn pushed(columns: impl IntoColumns<'a, T, Record = T>) -> Self {
        Self::from_source((), columns)
    }
}

impl<'a, T: ?Sized, S> Export<'a, T, S> {
    pub(crate) fn from_source<R: ?Sized, C: IntoColumns<'a, R, Record = T>>(
        source: S,
        columns: C,
    ) -> Self {
        let settings = columns.into_unshaped().map(|columns| ExportSettings {
            description: columns.describe(),
            feed: Feed::new(Reader::new(columns), C::inlined()),
        });
        Self { source, settings }
    }
}

/// # Headers, lossy mode and progress
impl<'a, T: ?Sized, S> Export<'a, T, S> {
    /// Whether the header rows are written. They are by default.
    pub fn headers(self, headers: bool) -> Self {
        self.set(|settings| settings.description.headers = headers)
    }

    /// Cuts text that is too long, and replaces characters that the file cannot hold, where the
    /// export would fail. [`Summary::altered`](crate::Summary::altered) counts such cells.
    ///
    /// ```
    /// # use comma_core::{QuoteStyle, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Red, Black", pages: 576 }];
    /// let unquoted = Csv::new().quote_style(QuoteStyle::Never);
    /// let mut file = Vec::new();
    /// let summary = Export::new(&books, Book::DEFAULT).lossy(true).write(unquoted, &mut file)?;
    /// assert_eq!(file, b"Name,Pages\nRed  Black,576\n");
    /// assert_eq!(summary.altered(), 1);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn lossy(self, lossy: bool) -> Self {
        self.set(|settings| settings.description.lossy = lossy)
    }

    /// Calls `report` after each record with the count so far. `Break` cancels the export.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let mut done = 0;
    /// let export = Export::new(&books, Book::DEFAULT).progress(|records| {
    ///     done = records;
    ///     std::ops::ControlFlow::Continue(())
    /// });
    /// export.write(Csv::new(), Vec::new())?;
    /// assert_eq!(done, 1);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn progress(self, report: impl FnMut(u64) -> ControlFlow<()> + Send + 'a) -> Self {
        self.set(|settings| settings.feed.progress = Some(Box::new(report)))
    }
}

/// # Values as text
impl<'a, T: ?Sized, S> Export<'a, T, S> {
    /// Sets how values are spelt as text. A column's own notation takes precedence. [`Notation`]
    /// says which file types use it.
    ///
    /// ```
    /// # use comma_core::{Notation, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Line { price: f64, weight: f64 }
    /// let lines = [Line { price: 2.5, weight: 0.5 }];
    /// let export = Export::new(&lines, Line::DEFAULT).notation(Notation::new().decimals(2));
    /// let mut file = Vec::new();
    /// export.write(Csv::new(), &mut file)?;
    /// assert_eq!(file, b"Price,Weight\n2.50,0.50\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn notation(self, notation: Notation) -> Self {
        self.set(|settings| settings.description.defaults.notation = notation)
    }

    /// Sets how one column's values are spelt as text. What this leaves unset comes from the
    /// export's [`notation`](Self::notation).
    ///
    /// ```
    /// # use comma_core::{Notation, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Line { price: f64, weight: f64 }
    /// let lines = [Line { price: 2.5, weight: 0.5 }];
    /// let cents = Notation::new().decimals(2);
    /// let export = Export::new(&lines, Line::DEFAULT).column_notation("price", cents);
    /// let mut file = Vec::new();
    /// export.write(Csv::new(), &mut file)?;
    /// assert_eq!(file, b"Price,Weight\n2.50,0.5\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn column_notation(self, key: &str, notation: Notation) -> Self {
        self.set_column(key, |column| column.notation = column.notation.clone().under(notation))
    }

    /// The CSV formula guard, for the columns that have none of their own.
    ///
    /// ```
    /// # use comma_core::{Guard, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Line { phone: &'static str, note: &'static str }
    /// let lines = [Line { phone: "+44 20", note: "=1+1" }];
    /// let mut file = Vec::new();
    /// Export::new(&lines, Line::DEFAULT).guard(Guard::Off).write(Csv::new(), &mut file)?;
    /// assert_eq!(file, b"Phone,Note\n+44 20,=1+1\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn guard(self, guard: Guard) -> Self {
        self.set(|settings| settings.description.defaults.guard = Some(guard))
    }

    /// The CSV formula guard for one column.
    ///
    /// ```
    /// # use comma_core::{Guard, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Line { phone: &'static str, note: &'static str }
    /// let lines = [Line { phone: "+44 20", note: "=1+1" }];
    /// let export = Export::new(&lines, Line::DEFAULT).column_guard("phone", Guard::Off);
    /// let mut file = Vec::new();
    /// export.write(Csv::new(), &mut file)?;
    /// assert_eq!(file, b"Phone,Note\n+44 20,'=1+1\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn column_guard(self, key: &str, guard: Guard) -> Self {
        self.set_column(key, |column| column.guard = Some(guard))
    }
}
