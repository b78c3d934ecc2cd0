//! Columns chosen, renamed or added at run time.

use std::fmt;
use std::sync::Arc;

use super::Comma;
use super::entries;
use super::row_buffer::RowBuffer;
use super::slots::Slots;
use super::sources::{ComputedSlots, Spread, SpreadKind, StyleSource};
use crate::base::error::{Error, Result};
use crate::records::description::{Column, Description};

/// Columns of `T` shaped at run time. They go wherever a style does, by value or by reference.
///
/// ```
/// use comma_core::prelude::*;
///
/// #[derive(Comma)]
/// struct Book { name: String, price: f64, blurb: String }
///
/// let books = [Book { name: "Emma".into(), price: 8.0, blurb: "A match-maker".into() }];
/// let rate = 1.25;
/// let columns = Book::DEFAULT
///     .only(["price", "name"])?
///     .rename("name", "Titel")?
///     .add("USD", |book| book.price * rate);
/// assert_eq!(books.to_comma(&columns)?, "Price,Titel,USD\n8.0,Emma,10.0\n");
/// # Ok::<(), comma_core::Error>(())
/// ```
pub type Columns<T> = ScopedColumns<'static, T>;

/// [`Columns`] whose closures may borrow for `'a`. Name it only to store or return such a value.
///
/// ```
/// use comma_core::{ScopedColumns, prelude::*};
///
/// #[derive(Comma)]
/// struct Book { name: &'static str, price: u32 }
///
/// fn with_gross(rate: &u32) -> ScopedColumns<'_, Book> {
///     Book::DEFAULT.add("Gross", move |book| book.price * rate)
/// }
///
/// assert_eq!(with_gross(&2).headers(), ["Name", "Price", "Gross"]);
/// ```
#[must_use]
pub struct ScopedColumns<'a, T: ?Sized> {
    pub(super) slots: Slots,
    /// The declared style, which fills the first slots.
    pub(super) style: Option<StyleSource<'a, T>>,
    /// The lists and maps that fill several slots each.
    pub(super) spreads: Vec<Spread<'a, T>>,
    /// The columns that were added one by one or replaced, by their slots.
    pub(super) computed: ComputedSlots<'a, T>,
}

impl<T: Comma> Columns<T> {
    pub(super) fn from_style(source: StyleSource<'static, T>) -> Self {
        let mut slots = Slots::new(T::SHEET_NAME);
        slots.append(entries::list_columns(source.entries));
        Self { slots, style: Some(source), spreads: Vec::new(), computed: ComputedSlots::new() }
    }
}

impl<'a, T: ?Sized> ScopedColumns<'a, T> {
    /// Starts with no columns, for a type that cannot be annotated.
    ///
    /// ```
    /// use comma_core::{Columns, ToComma};
    ///     ///
    /// # use std::ops::Range;
    /// let columns = Columns::<Range<u8>>::new().add("From", |r| r.start).add("To", |r| r.end);
    /// assert_eq!([1..4].to_comma(columns)?, "From,To\n1,4\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn new() -> Self {
        let slots = Slots::new("Sheet1");
        Self { slots, style: None, spreads: Vec::new(), computed: ComputedSlots::new() }
    }

    /// The keys, in order. With [`headers`](Self::headers), they make a column picker.
    pub fn keys(&self) -> Vec<String> {
        self.slots.shown().map(|column| column.key.clone()).collect()
    }

    /// The headers, in order.
    pub fn headers(&self) -> Vec<String> {
        self.slots.shown().map(|column| column.header.clone()).collect()
    }

    /// Gives one column another header. Its key stays.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, price: u32 }
    /// let columns = Book::DEFAULT.columns().rename("name", "Titel")?;
    /// assert_eq!(columns.headers(), ["Titel", "Price"]);
    /// assert_eq!(columns.keys(), ["name", "price"]);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the key is unknown.
    pub fn rename(mut self, key: &str, header: impl Into<String>) -> Result<Self> {
        let slot = self.slots.slot(key)?;
        self.slots.all[slot].header = header.into();
        Ok(self)
    }

    /// Replaces every header by a function of the column's key and its header so far.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, price: u32 }
    /// let columns = Book::DEFAULT.columns().map_headers(|key, header| format!("{header} ({key})"));
    /// assert_eq!(columns.headers(), ["Name (name)", "Price (price)"]);
    /// ```
    pub fn map_headers(mut self, mut header: impl FnMut(&str, &str) -> String) -> Self {
        for &slot in &self.slots.order {
            let column = &mut self.slots.all[slot];
            column.header = header(&column.key, &column.header);
        }
        self
    }

    /// Turns text that spells a number, an ISO date or date-time, or a bool into that value.
    ///
    /// Text that this would change stays text: `007`, `+49`, `1e5`, an id of 16 digits, and a
    /// time that is ahead of UTC or behind it, whose offset a sheet could not hold.
    ///
    /// ```
    /// use comma_core::{Cell, Columns};
    ///
    /// let columns = Columns::for_lists(["Count", "Code"]).detect_types(true);
    /// assert_eq!(columns.rows(&["12", "007"])?, [[Cell::Integer(12), Cell::from("007")]]);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn detect_types(mut self, detect_types: bool) -> Self {
        self.slots.detect_types = detect_types;
        self
    }

    /// Adds columns, and the closure that fills them.
    pub(super) fn add_spread(
        mut self,
        kind: SpreadKind,
        columns: Vec<Column>,
        fill: impl Fn(&T, &mut RowBuffer) -> Result<()> + Send + Sync + 'a,
    ) -> Self {
        let slots = self.slots.append(columns);
        self.spreads.push(Spread { kind, slots, fill: Arc::new(fill) });
        self
    }

    /// Reports the mistakes of the methods that return no `Result`.
    pub(super) fn check(&self) -> Result<()> {
        if let Some(key) = &self.slots.repeated_key {
            let why = "another column has it; choose another key, or use `replace`";
            return Err(Error::option(format!("add a column with the key {key:?}"), why));
        }
        if self.slots.ragged && self.ragged_list().is_none() {
            let why = "the last column must be the last of a `for_lists` or `spread_list`";
            return Err(Error::option("make the rows ragged", why));
        }
        Ok(())
    }

    /// The description of an export of these columns that has no settings yet.
    pub(crate) fn describe(&self) -> Description {
        self.slots.describe()
    }
}

#[cfg(feature = "import")]
impl<T> ScopedColumns<'_, T> {
    /// The index of the style of `T` that the columns come from.
    pub(crate) fn own_style(&self) -> Option<usize> {
        self.style.as_ref().filter(|style| !style.is_wrapped).map(|style| style.index)
    }

    /// Each shown column after its slot, and whether its values are not added or replaced ones.
    pub(crate) fn shown_slots(&self) -> impl Iterator<Item = (usize, &Column, bool)> {
        self.slots
            .order
            .iter()
            .map(|&slot| (slot, &self.slots.all[slot], self.computed.get(slot).is_none()))
    }

    /// Whether the slot is that of a list's or a map's value.
    pub(crate) fn is_spread(&self, slot: usize) -> bool {
        self.spreads.iter().any(|spread| spread.slots.contains(&slot))
    }
}

impl<T: ?Sized> Default for ScopedColumns<'_, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: ?Sized> Clone for ScopedColumns<'_, T> {
    fn clone(&self) -> Self {
        Self {
            slots: self.slots.clone(),
            style: self.style.clone(),
            spreads: self.spreads.clone(),
            computed: self.computed.clone(),
        }
    }
}

impl<T: ?Sized> fmt::Debug for ScopedColumns<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Columns ")?;
        f.debug_map()
            .entries(self.slots.shown().map(|column| (&column.key, &column.header)))
            .finish()
    }
}
