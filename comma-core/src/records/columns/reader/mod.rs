//! Reads records through a set of columns.

#[cfg(any(feature = "xml", feature = "json"))]
mod trees;

use super::declared::RowSink;
use super::direct::Direct;
use super::gathered::Gathered;
use super::{Extract, ScopedColumns};
use crate::base::error::Result;
use crate::values::cell::{Cell, Sink};

/// Turns records into rows: first `load` a record, then `emit` each of its rows.
pub(crate) struct Reader<'a, T: ?Sized> {
    columns: ScopedColumns<'a, T>,
    route: Route<'a, T>,
    scratch: String,
    /// It is made when a backend first asks for a tree.
    #[cfg(any(feature = "xml", feature = "json"))]
    trees: Option<Box<trees::Trees>>,
    /// It is chosen when a backend first offers to take a tree as it comes.
    #[cfg(any(feature = "xml", feature = "json"))]
    tree_route: Option<trees::TreeRoute<'a, T>>,
}

/// The way that cells take to the sink.
enum Route<'a, T: ?Sized> {
    /// The cells of a style that was not shaped go as they come.
    Declared,
    Direct(Direct<'a, T>),
    Gathered(Box<Gathered>),
}

impl<'a, T: ?Sized> Reader<'a, T> {
    pub(crate) fn new(columns: ScopedColumns<'a, T>) -> Self {
        let is_unshaped =
            columns.style.as_ref().is_some_and(|style| style.extract_picked.is_none());
        let route = if is_unshaped && !columns.slots.has_expanded() {
            Route::Declared
        } else if !columns.slots.shows_expanded()
            && let Some(direct) = Direct::new(&columns, &columns.slots.order)
        {
            Route::Direct(direct)
        } else {
            Route::Gathered(Box::new(Gathered::new(&columns)))
        };
        Self {
            columns,
            route,
            scratch: String::new(),
            #[cfg(any(feature = "xml", feature = "json"))]
            trees: None,
            #[cfg(any(feature = "xml", feature = "json"))]
            tree_route: None,
        }
    }

    /// Gives the record's one row to a sink, by an `extract` that was compiled for it if there is
    /// one, and says whether it could. Cells that are gathered need `load` and `emit`.
    #[inline]
    pub(crate) fn emit_inlined<S: Sink>(
        &mut self,
        record: &T,
        extract: Option<Extract<T, S>>,
        sink: &mut S,
    ) -> Result<bool> {
        let Self { columns, route, scratch, .. } = self;
        match (route, &columns.style, extract) {
            (Route::Declared, Some(style), Some(extract)) => {
                extract(record, style.index, &mut RowSink::new(sink, scratch))
            }
            (Route::Direct(direct), ..) => {
                direct.emit(record, columns, &mut RowSink::new(sink, scratch))?
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Prepares a record for `emit`, and says how many rows it has.
    #[inline]
    pub(crate) fn load(&mut self, record: &T) -> Result<usize> {
        match &mut self.route {
            Route::Declared | Route::Direct(_) => Ok(1),
            Route::Gathered(gathered) => gathered.load(record, &self.columns, &mut self.scratch),
        }
    }

    /// Gives one row of the loaded record to `sink`.
    ///
    /// In the columns that `once` marks, a value stands only on the first of its rows.
    #[inline]
    pub(crate) fn emit(
        &mut self,
        record: &T,
        row: usize,
        once: &[bool],
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let Self { columns, route, scratch, .. } = self;
        match route {
            Route::Declared => {
                if let Some(style) = &columns.style {
                    (style.extract)(record, &mut RowSink::new(sink, scratch));
                }
                Ok(())
            }
            Route::Direct(direct) => direct.emit(record, columns, &mut RowSink::new(sink, scratch)),
            Route::Gathered(gathered) => gathered.emit(row, &columns.slots, once, sink),
        }
    }

    /// All the rows of a record, as owned cells.
    pub(crate) fn rows(&mut self, record: &T) -> Result<Vec<Vec<Cell<'static>>>> {
        let mut rows = vec![Vec::new(); self.load(record)?];
        for (index, row) in rows.iter_mut().enumerate() {
            self.emit(record, index, &[], row)?;
        }
        Ok(rows)
    }
}

impl<T: ?Sized> ScopedColumns<'_, T> {
    /// The rows that one record gives: one, unless a column expands.
    ///
    /// ```
    /// use comma_core::prelude::*;
    ///
    /// #[derive(Comma)]
    /// struct Order { id: u32, #[comma(expand)] items: Vec<&'static str> }
    ///
    /// let rows = Order::DEFAULT.columns().rows(&Order { id: 7, items: vec!["Tea", "Milk"] })?;
    /// assert_eq!(rows, [[7.to_cell(), "Tea".into()], [7.to_cell(), "Milk".into()]]);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a column fails for this record.
    pub fn rows(&self, record: &T) -> Result<Vec<Vec<Cell<'static>>>> {
        self.check()?;
        Reader::new(self.clone()).rows(record)
    }
}

impl Sink for Vec<Cell<'static>> {
    fn cell(&mut self, cell: &Cell<'_>) {
        self.push(cell.clone().into_owned());
    }
}
