//! Columns that are computed by a closure.

use heck::ToSnakeCase;

use super::ScopedColumns;
use crate::cell::{Cell, Sink, ToCell};
use crate::description::Column;
use crate::error::{BoxError, Error, ErrorKind, Result};

impl<'a, T: ?Sized> ScopedColumns<'a, T> {
    /// Adds a column. Its key is the header in snake case.
    ///
    /// For a value that borrows from the record, use [`add_borrowed`](Self::add_borrowed).
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, price: u32 }
    /// let books = [Book { name: "Emma", price: 8 }];
    /// let columns = Book::DEFAULT.columns().add("Two copies", |book| book.price * 2);
    /// assert_eq!(columns.keys(), ["name", "price", "two_copies"]);
    /// assert_eq!(books.to_comma(columns)?, "Name,Price,Two copies\nEmma,8,16\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn add<V: ToCell>(
        self,
        header: impl Into<String>,
        value: impl Fn(&T) -> V + Send + Sync + 'a,
    ) -> Self {
        self.try_add(header, move |record| Ok::<V, BoxError>(value(record)))
    }

    /// Adds a column whose cell borrows from the record, as in `|book| book.name.to_cell()`.
    ///
    /// ```
    /// use comma_core::{Columns, prelude::*};
    ///
    /// let columns = Columns::<String>::new().add_borrowed("Name", |name| name.trim().to_cell());
    /// assert_eq!([String::from(" Emma ")].to_comma(columns)?, "Name\nEmma\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn add_borrowed(
        self,
        header: impl Into<String>,
        cell: impl Fn(&T) -> Cell<'_> + Send + Sync + 'a,
    ) -> Self {
        self.add_closure(vec![column_for(header.into())], move |record, buffer| {
            buffer.cell(&cell(record));
            Ok(())
        })
    }

    /// Adds a column that may fail. Its error ends the export, which names the record and column.
    ///
    /// ```
    /// use comma_core::{Columns, ErrorKind, prelude::*};
    ///
    /// let columns = Columns::<String>::new().try_add("Year", |text| text.parse::<u16>());
    /// assert_eq!([String::from("1815")].to_comma(&columns)?, "Year\n1815\n");
    /// assert_eq!([String::from("soon")].to_comma(&columns).unwrap_err().kind(), ErrorKind::Source);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn try_add<V: ToCell, E: Into<BoxError>>(
        self,
        header: impl Into<String>,
        value: impl Fn(&T) -> Result<V, E> + Send + Sync + 'a,
    ) -> Self {
        self.add_closure(vec![column_for(header.into())], move |record, buffer| {
            let failed = |error| Error::caused_by(ErrorKind::Source, "compute the value", error);
            let value = value(record).map_err(failed)?;
            buffer.cell(&value.to_cell());
            Ok(())
        })
    }
}

/// A column whose key is made from its header.
pub(super) fn column_for(header: String) -> Column {
    let key = header.to_snake_case();
    Column::new(if key.is_empty() { "column" } else { &key }, header)
}
