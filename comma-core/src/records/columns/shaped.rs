//! Columns chosen, renamed or added at run time.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::Comma;
use super::entries;
use super::row_buffer::RowBuffer;
use super::sources::{Computed, Spread, SpreadKind, StyleSource};
use crate::base::error::{Error, Result};
use crate::base::text::DistinctNames;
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
    /// Every column, shown or not. A column's index here is its slot.
    pub(super) all: Vec<Column>,
    /// The slots that are shown, in order.
    pub(super) order: Vec<usize>,
    /// The slot of each shown column, by its key.
    pub(super) slots_by_key: HashMap<String, usize>,
    /// The keys of all columns, shown or not.
    pub(super) taken_keys: DistinctNames,
    /// The declared style, which fills the first slots.
    pub(super) style: Option<StyleSource<'a, T>>,
    /// The lists and maps that fill several slots each.
    pub(super) spreads: Vec<Spread<'a, T>>,
    /// The columns that were added one by one or replaced, by their slots.
    pub(super) computed: BTreeMap<usize, Computed<'a, T>>,
    pub(super) detect_types: bool,
    pub(super) ignore_unknown: bool,
    pub(super) ragged: bool,
    pub(super) sheet_name: &'static str,
    /// A key that was chosen for an added column while another column had it.
    pub(super) repeated_key: Option<String>,
}

impl<T: Comma> Columns<T> {
    pub(super) fn from_style(source: StyleSource<'static, T>) -> Self {
        let declared = source.entries;
        let mut columns = Self { style: Some(source), sheet_name: T::SHEET_NAME, ..Self::new() };
        columns.append(entries::list_columns(declared));
        columns
    }
}

impl<'a, T: ?Sized> ScopedColumns<'a, T> {
    /// Starts with no columns, for a type that cannot be annotated.
    ///
    /// ```
    /// use comma_core::{Columns, ToComma};
    /// use std::ops::Range;
    ///
    /// let columns = Columns::<Range<u8>>::new().add("From", |r| r.start).add("To", |r| r.end);
    /// assert_eq!([1..4].to_comma(columns)?, "From,To\n1,4\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn new() -> Self {
        Self {
            all: Vec::new(),
            order: Vec::new(),
            slots_by_key: HashMap::new(),
            taken_keys: DistinctNames::default(),
            style: None,
            spreads: Vec::new(),
            computed: BTreeMap::new(),
            detect_types: false,
            ignore_unknown: false,
            ragged: false,
            sheet_name: "Sheet1",
            repeated_key: None,
        }
    }

    /// The keys, in order. With [`headers`](Self::headers), they make a column picker.
    pub fn keys(&self) -> Vec<String> {
        self.shown().map(|column| column.key.clone()).collect()
    }

    /// The headers, in order.
    pub fn headers(&self) -> Vec<String> {
        self.shown().map(|column| column.header.clone()).collect()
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
        let slot = self.slot(key)?;
        self.all[slot].header = header.into();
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
        for &slot in &self.order {
            let column = &mut self.all[slot];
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
    pub fn detect_types(self, detect_types: bool) -> Self {
        Self { detect_types, ..self }
    }

    /// Adds columns, and the closure that fills them.
    pub(super) fn add_spread(
        mut self,
        kind: SpreadKind,
        columns: Vec<Column>,
        fill: impl Fn(&T, &mut RowBuffer) -> Result<()> + Send + Sync + 'a,
    ) -> Self {
        let slots = self.append(columns);
        self.spreads.push(Spread { kind, slots, fill: Arc::new(fill) });
        self
    }

    /// Shows more columns and gives their slots. Two columns may share a header, so a key that is
    /// taken gets a number.
    pub(super) fn append(&mut self, mut columns: Vec<Column>) -> Range<usize> {
        let slots = self.all.len()..self.all.len() + columns.len();
        let mut repeated = Vec::new();
        for column in &mut columns {
            if !self.taken_keys.claim(&column.key) {
                repeated.push(column);
            }
        }
        for column in repeated {
            column.key = self.taken_keys.numbered(&column.key);
        }
        for column in columns {
            self.slots_by_key.insert(column.key.clone(), self.all.len());
            self.all.push(column);
        }
        self.order.extend(slots.clone());
        slots
    }

    pub(super) fn shown(&self) -> impl Iterator<Item = &Column> {
        self.order.iter().map(|&slot| &self.all[slot])
    }

    /// The slot of the shown column that has this key.
    pub(super) fn slot(&self, key: &str) -> Result<usize> {
        let slot = self.slots_by_key.get(key).copied();
        slot.ok_or_else(|| self.unknown_key(key))
    }

    pub(super) fn unknown_key(&self, key: &str) -> Error {
        Error::unknown_key(key, self.shown().map(|column| column.key.as_str()))
    }

    /// Reports the mistakes of the methods that return no `Result`.
    pub(super) fn check(&self) -> Result<()> {
        if let Some(key) = &self.repeated_key {
            let why = "another column has it; choose another key, or use `replace`";
            return Err(Error::option(format!("add a column with the key {key:?}"), why));
        }
        if self.ragged && self.ragged_list().is_none() {
            let why = "the last column must be the last of a `for_lists` or `spread_list`";
            return Err(Error::option("make the rows ragged", why));
        }
        Ok(())
    }

    /// The description of an export of these columns that has no settings yet.
    pub(crate) fn describe(&self) -> Description {
        let shown: HashSet<_> = self.order.iter().collect();
        let omitted = self.all.iter().enumerate().filter(|(slot, _)| !shown.contains(slot));
        let mut description = Description {
            columns: self.shown().cloned().collect(),
            omitted_keys: omitted.map(|(_, column)| column.key.clone()).collect(),
            has_cells_in_no_column: self.ragged,
            headers: true,
            ..Description::default()
        };
        description.sheet_options.sheet_name = self.sheet_name.into();
        description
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
        self.order.iter().map(|&slot| (slot, &self.all[slot], !self.computed.contains_key(&slot)))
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
            all: self.all.clone(),
            order: self.order.clone(),
            slots_by_key: self.slots_by_key.clone(),
            taken_keys: self.taken_keys.clone(),
            style: self.style.clone(),
            spreads: self.spreads.clone(),
            computed: self.computed.clone(),
            repeated_key: self.repeated_key.clone(),
            ..*self
        }
    }
}

impl<T: ?Sized> fmt::Debug for ScopedColumns<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Columns ")?;
        f.debug_map().entries(self.shown().map(|column| (&column.key, &column.header))).finish()
    }
}
