//! Lists and tuples: as whole records, or spread over columns of a struct.

use std::fmt::Display;
use std::rc::Rc;
use std::sync::Arc;

use super::added::column_for;
use super::row_buffer::RowBuffer;
use super::{Columns, ScopedColumns};
use crate::cell::{Cell, Sink, ToCell};
use crate::description::Column;
use crate::error::{Error, ErrorKind, Result};
use sealed::Items;

/// Values by position: a vector, slice or array of cells, or a tuple of up to twelve.
pub trait ListRecord: Items {
    /// The cell at this position, which is empty past the end.
    fn cell(&self, index: usize) -> Cell<'_> {
        self.item(index).map_or(Cell::Empty, ToCell::to_cell)
    }
}

impl<L: Items + ?Sized> ListRecord for L {}

impl<'r> Columns<dyn ListRecord + 'r> {
    /// Columns for records that are lists or tuples. A short record ends in empty cells.
    ///
    /// ```
    /// use comma_core::{Columns, ToComma};
    ///
    /// let rows = [("Tea", 2), ("Milk", 1)];
    /// let csv = rows.to_comma(Columns::for_lists(["Item", "Count"]))?;
    /// assert_eq!(csv, "Item,Count\nTea,2\nMilk,1\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn for_lists(headers: impl IntoIterator<Item: Display>) -> Self {
        let (columns, width) = list_columns(headers);
        Self::new().add_closure(columns, move |list, buffer| fill_list(list, width, buffer))
    }
}

impl<'a, T: ?Sized> ScopedColumns<'a, T> {
    /// Adds a column for each header, filled in order from a list that the record holds.
    pub fn spread_list<L: ListRecord + ?Sized>(
        self,
        headers: impl IntoIterator<Item: Display>,
        list: impl Fn(&T) -> &L + Send + Sync + 'a,
    ) -> Self {
        let (columns, width) = list_columns(headers);
        self.add_closure(columns, move |record, buffer| fill_list(list(record), width, buffer))
    }
}

fn list_columns(headers: impl IntoIterator<Item: Display>) -> (Vec<Column>, usize) {
    let columns = Vec::from_iter(headers.into_iter().map(|header| column_for(header.to_string())));
    let width = columns.len();
    (columns, width)
}

fn fill_list<L: Items + ?Sized>(list: &L, width: usize, buffer: &mut RowBuffer) -> Result<()> {
    if list.item(width).is_some() && !buffer.ignore_unknown {
        let why = format!("it has more than {width} values; add headers, or use `ignore_unknown`");
        return Err(Error::new(ErrorKind::Value, "write the list", why));
    }
    (0..width).map_while(|index| list.item(index)).for_each(|item| buffer.cell(&item.to_cell()));
    Ok(())
}

mod sealed {
    use super::ToCell;

    pub trait Items {
        fn item(&self, index: usize) -> Option<&dyn ToCell>;
    }
}

macro_rules! sequences {
    ($([$($generics:tt)*] $list:ty;)+) => {$(
        impl<V: ToCell, $($generics)*> Items for $list {
            fn item(&self, index: usize) -> Option<&dyn ToCell> {
                self.get(index).map(|item| item as _)
            }
        }
    )+};
}

sequences! {
    [] [V];
    [] Vec<V>;
    [const N: usize] [V; N];
}

macro_rules! pointers {
    ($($pointer:ty),+) => {$(
        impl<P: Items + ?Sized> Items for $pointer {
            fn item(&self, index: usize) -> Option<&dyn ToCell> {
                P::item(self, index)
            }
        }
    )+};
}

pointers!(&P, Box<P>, Rc<P>, Arc<P>);

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        impl<$first: ToCell, $($rest: ToCell),*> Items for ($first, $($rest),*) {
            #[allow(non_snake_case)]
            fn item(&self, index: usize) -> Option<&dyn ToCell> {
                let ($first, $($rest),*) = self;
                [$first as &dyn ToCell, $($rest),*].get(index).copied()
            }
        }

        tuples!($($rest)*);
    };
}

tuples!(A B C D E F G H I J K L);
