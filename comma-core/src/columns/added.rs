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
    pub fn add<V: ToCell>(
        self,
        header: impl Into<String>,
        value: impl Fn(&T) -> V + Send + Sync + 'a,
    ) -> Self {
        self.try_add(header, move |record| Ok::<V, BoxError>(value(record)))
    }

    /// Adds a column whose cell borrows from the record, as in `|book| book.name.to_cell()`.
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
    pub fn try_add<V: ToCell, E: Into<BoxError>>(
        self,
        header: impl Into<String>,
        value: impl Fn(&T) -> Result<V, E> + Send + Sync + 'a,
    ) -> Self {
        self.add_closure(vec![column_for(header.into())], move |record, buffer| {
            let failed = |error| Error::caused_by(ErrorKind::Source, "compute the value", error);
            buffer.cell(&value(record).map_err(failed)?.to_cell());
            Ok(())
        })
    }
}

pub(super) fn column_for(header: String) -> Column {
    let key = header.to_snake_case();
    Column::new(if key.is_empty() { "column" } else { &key }, header)
}
