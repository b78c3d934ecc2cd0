//! Columns that are computed by a closure.

use std::sync::Arc;

use super::sources::Computed;
use super::{AddedColumn, ScopedColumns};
use crate::base::error::{BoxError, Error, ErrorKind, Result};
use crate::values::cell::{Cell, Formula, ToCell};

impl<'a, T: ?Sized> ScopedColumns<'a, T> {
    /// Adds a column. Its key is the header in snake case, unless an [`AddedColumn`] has another.
    ///
    /// The value cannot borrow from the record. Where the compiler says "lifetime may not live long
    /// enough", as for `|book| &book.name`, use [`add_borrowed`](Self::add_borrowed).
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
        header: impl Into<AddedColumn>,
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
    #[doc(alias = "add_ref", alias = "add_str")]
    pub fn add_borrowed(
        self,
        header: impl Into<AddedColumn>,
        cell: impl Fn(&T) -> Cell<'_> + Send + Sync + 'a,
    ) -> Self {
        let source = Computed::Value(Arc::new(move |record, sink| {
            sink.cell(&cell(record));
            Ok(())
        }));
        self.add_computed(header.into(), source)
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
        header: impl Into<AddedColumn>,
        value: impl Fn(&T) -> Result<V, E> + Send + Sync + 'a,
    ) -> Self {
        self.add_computed(header.into(), computed(value))
    }

    /// Adds a column that has one formula on every row, and no stored results.
    ///
    /// Unlike the formula of a closure, it is checked before the first record, and also stands on
    /// the [`empty_rows`](crate::Export::empty_rows), where it is blank until people fill them in.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Line { price: f64, units: u32 }
    /// let columns = Line::DEFAULT.columns().add_formula("Amount", "=[@Price]*[@Units]");
    /// assert_eq!(columns.keys(), ["price", "units", "amount"]);
    /// ```
    pub fn add_formula(self, header: impl Into<AddedColumn>, formula: impl AsRef<str>) -> Self {
        let formula = Formula::new(formula);
        let mut added = header.into();
        added.column.formula = Some(formula.clone());
        self.add(added, move |_| formula.clone())
    }

    /// Adds a column that numbers the rows of each export, from 1. It goes on through the
    /// [`empty_rows`](crate::Export::empty_rows) of a form.
    ///
    /// ```
    /// # use comma_core::{AddedColumn, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str }
    /// let books = [Book { name: "Emma" }, Book { name: "Kim" }];
    /// let columns = Book::DEFAULT.columns().add_row_number(AddedColumn::new("No.").first());
    /// assert_eq!(books.to_comma(columns)?, "No.,Name\n1,Emma\n2,Kim\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    #[doc(alias = "enumerate", alias = "index")]
    pub fn add_row_number(self, header: impl Into<AddedColumn>) -> Self {
        let mut added = header.into();
        added.column.numbers_rows = true;
        self.add_computed(added, Computed::RowNumber)
    }

    /// Gives one column other values. Its key, header, place and options stay.
    ///
    /// The closure is given the record, so in a column of an expanded list every item's row gets
    /// the same value.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { lent: bool, name: &'static str }
    /// let books = [Book { lent: true, name: "Emma" }];
    /// let german = Book::DEFAULT.replace("lent", |book| if book.lent { "ja" } else { "nein" })?;
    /// assert_eq!(books.to_comma(german)?, "Lent,Name\nja,Emma\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the key is unknown.
    #[doc(alias = "map", alias = "map_values")]
    pub fn replace<V: ToCell>(
        mut self,
        key: &str,
        value: impl Fn(&T) -> V + Send + Sync + 'a,
    ) -> Result<Self> {
        let slot = self.slots.slot(key)?;
        self.slots.all[slot].formula = None;
        self.slots.all[slot].numbers_rows = false;
        self.computed.insert(slot, computed(move |record| Ok::<V, BoxError>(value(record))));
        Ok(self)
    }

    fn add_computed(mut self, added: AddedColumn, source: Computed<'a, T>) -> Self {
        let AddedColumn { column, has_chosen_key, is_first } = added;
        if has_chosen_key && self.slots.slots_by_key.contains_key(&column.key) {
            self.slots.repeated_key.get_or_insert(column.key);
            return self;
        }
        if has_chosen_key {
            // A column that was left out may have had the key.
            self.slots.taken_keys.release(&column.key);
        }
        let slot = self.slots.append(vec![column]).start;
        self.computed.insert(slot, source);
        if is_first {
            self.slots.order.rotate_right(1);
        }
        self
    }
}

fn computed<'a, T: ?Sized, V: ToCell, E: Into<BoxError>>(
    value: impl Fn(&T) -> Result<V, E> + Send + Sync + 'a,
) -> Computed<'a, T> {
    Computed::Value(Arc::new(move |record, sink| {
        let failed = |error| Error::caused_by(ErrorKind::Source, "compute the value", error);
        sink.cell(&value(record).map_err(failed)?.to_cell());
        Ok(())
    }))
}
