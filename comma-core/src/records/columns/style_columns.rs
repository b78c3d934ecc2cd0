//! What a style offers as a list of columns, and its short cuts to those of `Columns`.

use super::sources::StyleSource;
use super::{AddedColumn, Columns, ListRecord, MapRecord, Reader, ScopedColumns};
use super::{Comma, Style};
use crate::base::error::{BoxError, Result};
use crate::values::cell::{Cell, ToCell};
use std::fmt;

impl<T: Comma> Style<T> {
    /// The name that the style was declared with.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, price: u32 }
    /// assert_eq!(Book::DEFAULT.name(), "default");
    /// ```
    pub fn name(self) -> &'static str {
        T::STYLE_NAMES[self.index]
    }

    /// The keys of the columns.
    ///
    /// ```
    /// use comma_core::prelude::*;
    ///
    /// #[derive(Comma)]
    /// #[comma(columns(name, name.len() => "Letters"))]
    /// struct Book { name: String }
    ///
    /// assert_eq!(Book::DEFAULT.keys(), ["name", "name.len"]);
    /// ```
    pub fn keys(self) -> Vec<String> {
        self.unshaped().keys()
    }

    /// The headers of the columns.
    pub fn headers(self) -> Vec<String> {
        self.unshaped().headers()
    }

    /// The cells of one record. If the record expands to several rows, this is the first row.
    ///
    /// ```
    /// # use comma_core::{Cell, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// assert_eq!(Book::DEFAULT.row(&books[0]), [Cell::from("Emma"), Cell::Integer(474)]);
    /// ```
    pub fn row(self, record: &T) -> Vec<Cell<'static>> {
        // Only columns added at run time can fail.
        let rows = Reader::new(self.unshaped()).rows(record).unwrap_or_default();
        rows.into_iter().next().unwrap_or_default()
    }

    /// The columns as a value to shape further.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, price: u32 }
    /// let mut columns = Book::DEFAULT.columns();
    /// for copies in [10, 100] {
    ///     columns = columns.add(format!("Price of {copies}"), move |book| book.price * copies);
    /// }
    /// assert_eq!(columns.headers(), ["Name", "Price", "Price of 10", "Price of 100"]);
    /// ```
    pub fn columns(self) -> Columns<T> {
        Columns::from_style(StyleSource::new(self))
    }

    /// The columns for a use that does not shape them, which takes less code to compile.
    pub(super) fn unshaped(self) -> Columns<T> {
        Columns::from_style(StyleSource::unshaped(self))
    }

    /// Short for `columns()` and [`only`](crate::ScopedColumns::only).
    ///
    /// # Errors
    /// If a key is unknown or repeated, or none is given.
    pub fn only(self, keys: impl IntoIterator<Item: AsRef<str>>) -> Result<Columns<T>> {
        self.columns().only(keys)
    }

    /// Short for `columns()` and [`except`](crate::ScopedColumns::except).
    ///
    /// # Errors
    /// If a key is unknown, or no column is left.
    pub fn except(self, keys: impl IntoIterator<Item: AsRef<str>>) -> Result<Columns<T>> {
        self.columns().except(keys)
    }

    /// Short for `columns()` and [`rename`](crate::ScopedColumns::rename).
    ///
    /// # Errors
    /// If the key is unknown.
    pub fn rename(self, key: &str, header: impl Into<String>) -> Result<Columns<T>> {
        self.columns().rename(key, header)
    }

    /// Short for `columns()` and [`map_headers`](crate::ScopedColumns::map_headers).
    pub fn map_headers(self, header: impl FnMut(&str, &str) -> String) -> Columns<T> {
        self.columns().map_headers(header)
    }

    /// Short for `columns()` and [`add`](crate::ScopedColumns::add).
    ///
    /// For a value that borrows from the record, use `columns()` and
    /// [`add_borrowed`](crate::ScopedColumns::add_borrowed).
    pub fn add<'a, V: ToCell>(
        self,
        header: impl Into<AddedColumn>,
        value: impl Fn(&T) -> V + Send + Sync + 'a,
    ) -> ScopedColumns<'a, T> {
        self.columns().add(header, value)
    }

    /// Short for `columns()` and [`add_borrowed`](crate::ScopedColumns::add_borrowed).
    pub fn add_borrowed<'a>(
        self,
        header: impl Into<AddedColumn>,
        cell: impl Fn(&T) -> Cell<'_> + Send + Sync + 'a,
    ) -> ScopedColumns<'a, T> {
        self.columns().add_borrowed(header, cell)
    }

    /// Short for `columns()` and [`try_add`](crate::ScopedColumns::try_add).
    pub fn try_add<'a, V: ToCell, E: Into<BoxError>>(
        self,
        header: impl Into<AddedColumn>,
        value: impl Fn(&T) -> Result<V, E> + Send + Sync + 'a,
    ) -> ScopedColumns<'a, T> {
        self.columns().try_add(header, value)
    }

    /// Short for `columns()` and [`add_formula`](crate::ScopedColumns::add_formula).
    pub fn add_formula(
        self,
        header: impl Into<AddedColumn>,
        formula: impl AsRef<str>,
    ) -> Columns<T> {
        self.columns().add_formula(header, formula)
    }

    /// Short for `columns()` and [`add_row_number`](crate::ScopedColumns::add_row_number).
    pub fn add_row_number(self, header: impl Into<AddedColumn>) -> Columns<T> {
        self.columns().add_row_number(header)
    }

    /// Short for `columns()` and [`spread_list`](crate::ScopedColumns::spread_list).
    pub fn spread_list<'a, L: ListRecord + ?Sized>(
        self,
        headers: impl IntoIterator<Item: fmt::Display>,
        list: impl Fn(&T) -> &L + Send + Sync + 'a,
    ) -> ScopedColumns<'a, T> {
        self.columns().spread_list(headers, list)
    }

    /// Short for `columns()` and [`spread_map`](crate::ScopedColumns::spread_map).
    pub fn spread_map<'a, M: MapRecord + ?Sized>(
        self,
        keys: impl IntoIterator<Item: fmt::Display>,
        map: impl Fn(&T) -> &M + Send + Sync + 'a,
    ) -> ScopedColumns<'a, T> {
        self.columns().spread_map(keys, map)
    }

    /// Short for `columns()` and [`replace`](crate::ScopedColumns::replace).
    ///
    /// # Errors
    /// If the key is unknown.
    pub fn replace<'a, V: ToCell>(
        self,
        key: &str,
        value: impl Fn(&T) -> V + Send + Sync + 'a,
    ) -> Result<ScopedColumns<'a, T>> {
        self.columns().replace(key, value)
    }

    /// Short for `columns()` and [`through`](crate::ScopedColumns::through).
    pub fn through<'a, W: ?Sized>(
        self,
        record: impl Fn(&W) -> &T + Send + Sync + 'a,
    ) -> ScopedColumns<'a, W>
    where
        T: 'a,
    {
        ScopedColumns::through(self.columns(), record)
    }
}
