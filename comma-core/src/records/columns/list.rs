//! Lists and tuples: as whole records, or spread over columns of a struct.

use std::fmt::Display;
use std::rc::Rc;
use std::sync::Arc;

use super::added_column::column_for;
use super::row_buffer::RowBuffer;
use super::sources::SpreadKind;
use super::{Columns, ScopedColumns};
use crate::base::error::{Error, ErrorKind, Result};
use crate::records::description::Column;
use crate::values::cell::{Cell, Sink, ToCell};
use sealed::Items;

/// A record of values by position: a vector, slice or array of cells, or a tuple of up to twelve.
///
/// ```
/// use comma_core::{Cell, ListRecord};
///
/// assert_eq!(("Tea", 2).cell(1), Cell::Integer(2));
/// assert_eq!(("Tea", 2).cell(2), Cell::Empty);
/// ```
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
        let columns = columns_for(headers);
        let width = columns.len();
        Self::new().add_spread(SpreadKind::List, columns, move |list, buffer| {
            fill_list(list, width, buffer)
        })
    }
}

impl<'a, T: ?Sized> ScopedColumns<'a, T> {
    /// Adds a column for each header, filled in order from a list that the record holds.
    ///
    /// ```
    /// use comma_core::prelude::*;
    ///
    /// #[derive(Comma)]
    /// struct Shop { name: &'static str, #[comma(skip)] sales: Vec<u32> }
    ///
    /// let shops = [Shop { name: "North", sales: vec![5, 7] }];
    /// let columns = Shop::DEFAULT.columns().spread_list(2024..=2026, |shop| &shop.sales);
    /// assert_eq!(shops.to_comma(columns)?, "Name,2024,2025,2026\nNorth,5,7,\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn spread_list<L: ListRecord + ?Sized>(
        self,
        headers: impl IntoIterator<Item: Display>,
        list: impl Fn(&T) -> &L + Send + Sync + 'a,
    ) -> Self {
        let columns = columns_for(headers);
        let width = columns.len();
        self.add_spread(SpreadKind::List, columns, move |record, buffer| {
            fill_list(list(record), width, buffer)
        })
    }

    /// Ends each row of CSV or of a sheet where its list does, be that before the last header or after it.
    ///
    /// The list's columns must come last. A sheet has no filter buttons then, since sorting would
    /// leave the ends of the rows behind. A long list is still an error in other file types, and in
    /// an export that is written into a `Sheet`, a template or a `Worksheet`.
    ///
    /// ```
    /// use comma_core::{Columns, ToComma};
    ///
    /// let rows = [vec![1], vec![2, 3, 4]];
    /// assert_eq!(rows.to_comma(Columns::for_lists(["A", "B"]).ragged(true))?, "A,B\n1\n2,3,4\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    #[doc(alias = "flexible")]
    pub fn ragged(mut self, ragged: bool) -> Self {
        self.slots.ragged = ragged;
        self
    }

    /// The index among `spreads` of the list that ends each row, if the rows are ragged.
    pub(super) fn ragged_list(&self) -> Option<usize> {
        if !self.slots.ragged {
            return None;
        }
        let index = self.spreads.iter().rposition(|spread| spread.kind == SpreadKind::List)?;
        let last_slot = self.spreads[index].slots.clone().next_back();
        let is_last = last_slot.is_none() || last_slot == self.slots.order.last().copied();
        is_last.then_some(index)
    }
}

fn columns_for(headers: impl IntoIterator<Item: Display>) -> Vec<Column> {
    headers.into_iter().map(|header| column_for(header.to_string())).collect()
}

fn fill_list<L: Items + ?Sized>(list: &L, width: usize, buffer: &mut RowBuffer) -> Result<()> {
    if buffer.keeps_surplus {
        buffer.surplus.extend(owned_cells(list, width));
    } else if list.item(width).is_some() && !buffer.ignore_unknown {
        return Err(too_long(width));
    }
    for index in 0..width {
        let Some(item) = list.item(index) else { break };
        buffer.cell(&item.to_cell());
    }
    Ok(())
}

/// The cells of a list, from the index `start` on.
pub(crate) fn owned_cells<L: Items + ?Sized>(
    list: &L,
    start: usize,
) -> impl Iterator<Item = Cell<'static>> {
    (start..).map_while(|index| list.item(index)).map(|item| item.to_cell().into_owned())
}

pub(super) fn too_long(width: usize) -> Error {
    let why = format!("it has more than {width} values; add headers, or use `ignore_unknown`");
    Error::new(ErrorKind::Value, "write the list", why)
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
