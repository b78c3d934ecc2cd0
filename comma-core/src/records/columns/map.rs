//! Maps: as whole records, or spread over columns of a struct.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt::{Display, Write};
use std::rc::Rc;
use std::sync::Arc;

use super::row_buffer::RowBuffer;
use super::sources::SpreadKind;
use super::{Columns, ScopedColumns};
use crate::base::error::{Error, ErrorKind, Result};
use crate::records::description::Column;
use crate::values::cell::{Cell, Sink, ToCell};
use sealed::Entries;

/// A record of values by key: a `HashMap`, a `BTreeMap`, a list of pairs, or a JSON object.
///
/// A key is compared by its `Display` text.
///
/// ```
/// use comma_core::{Cell, MapRecord};
/// use std::collections::BTreeMap;
///
/// let sales = BTreeMap::from([(2024, 5)]);
/// assert_eq!(sales.cell("2024"), Cell::Integer(5));
/// assert_eq!(sales.cell("2025"), Cell::Empty);
/// ```
pub trait MapRecord: Entries {
    /// The cell under this key, which is empty if there is none.
    fn cell(&self, key: &str) -> Cell<'static> {
        let mut found = Cell::Empty;
        // Only a JSON value that is no object fails, and that has no cells.
        let _ = self.visit(&mut |known, value| {
            if known == key {
                found = value.to_cell().into_owned();
            }
            Ok(())
        });
        found
    }
}

impl<M: Entries + ?Sized> MapRecord for M {}

impl<'r> Columns<dyn MapRecord + 'r> {
    /// Columns for records that are maps. Each key is its column's header too.
    ///
    /// A missing key gives an empty cell, and an unknown one an error.
    ///
    /// ```
    /// use comma_core::{Columns, ToComma};
    /// use std::collections::BTreeMap;
    ///
    /// let rows = [BTreeMap::from([("b", 2)])];
    /// assert_eq!(rows.to_comma(Columns::for_maps(["a", "b"]))?, "a,b\n,2\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn for_maps(keys: impl IntoIterator<Item: Display>) -> Self {
        let keys = MapKeys::new(keys);
        Self::new()
            .add_spread(SpreadKind::Map, keys.columns(), move |map, buffer| keys.fill(map, buffer))
    }

    /// As [`for_maps`](Self::for_maps), with every key that these records have, as first seen.
    ///
    /// A `HashMap` has no order, so the keys that it brings are sorted.
    ///
    /// ```
    /// use comma_core::{Columns, ToComma};
    /// use std::collections::BTreeMap;
    ///
    /// let rows = [BTreeMap::from([("b", 2)]), BTreeMap::from([("a", 1)])];
    /// assert_eq!(rows.to_comma(Columns::for_all_keys(&rows))?, "b,a\n2,\n,1\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn for_all_keys(records: &[impl MapRecord]) -> Self {
        let mut keys = Vec::new();
        let mut seen = HashSet::new();
        for record in records {
            let first_new = keys.len();
            // A JSON value that is no object is reported by the export, which knows its position.
            let _ = record.visit(&mut |key, _| {
                if !seen.contains(key) {
                    seen.insert(key.to_owned());
                    keys.push(key.to_owned());
                }
                Ok(())
            });
            if !record.is_ordered() {
                keys[first_new..].sort();
            }
        }
        Self::for_maps(keys)
    }
}

impl<'a, T: ?Sized> ScopedColumns<'a, T> {
    /// Adds a column for each key, filled from a map that the record holds.
    ///
    /// ```
    /// use std::collections::BTreeMap;
    /// use comma_core::prelude::*;
    ///
    /// #[derive(Comma)]
    /// struct Shirt { name: &'static str, #[comma(skip)] stock: BTreeMap<char, u32> }
    ///
    /// let shirts = [Shirt { name: "Polo", stock: BTreeMap::from([('L', 4), ('S', 1)]) }];
    /// let columns = Shirt::DEFAULT.columns().spread_map(['S', 'M', 'L'], |shirt| &shirt.stock);
    /// assert_eq!(shirts.to_comma(columns)?, "Name,S,M,L\nPolo,1,,4\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn spread_map<M: MapRecord + ?Sized>(
        self,
        keys: impl IntoIterator<Item: Display>,
        map: impl Fn(&T) -> &M + Send + Sync + 'a,
    ) -> Self {
        let keys = MapKeys::new(keys);
        self.add_spread(SpreadKind::Map, keys.columns(), move |record, buffer| {
            keys.fill(map(record), buffer)
        })
    }

    /// Drops the values of maps and lists that have no column, where the export would fail.
    ///
    /// ```
    /// use comma_core::{Columns, ToComma};
    ///
    /// let rows = [("Tea", 2)];
    /// assert!(rows.to_comma(Columns::for_lists(["Item"])).is_err());
    /// assert_eq!(rows.to_comma(Columns::for_lists(["Item"]).ignore_unknown(true))?, "Item\nTea\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn ignore_unknown(mut self, ignore: bool) -> Self {
        self.slots.ignore_unknown = ignore;
        self
    }
}

/// The keys that have columns, each once.
struct MapKeys {
    in_order: Vec<String>,
    /// Each key's index in `in_order`.
    offsets: HashMap<String, usize>,
}

impl MapKeys {
    fn new(keys: impl IntoIterator<Item: Display>) -> Self {
        let mut in_order = Vec::new();
        let mut offsets = HashMap::new();
        for key in keys {
            let key = key.to_string();
            if !offsets.contains_key(&key) {
                offsets.insert(key.clone(), in_order.len());
                in_order.push(key);
            }
        }
        Self { in_order, offsets }
    }

    fn columns(&self) -> Vec<Column> {
        self.in_order.iter().map(|key| Column::new(key, key)).collect()
    }

    /// Puts each value of `map` in the slot of its key.
    fn fill<M: Entries + ?Sized>(&self, map: &M, buffer: &mut RowBuffer) -> Result<()> {
        let first_slot = buffer.slot;
        map.visit(&mut |key, value| {
            let Some(offset) = self.offsets.get(key) else {
                if buffer.ignore_unknown {
                    return Ok(());
                }
                return Err(Error::unknown_key(key, self.in_order.iter().map(String::as_str)));
            };
            let slot = first_slot + offset;
            if buffer.is_filled(slot) {
                let why = format!("it has {key:?} twice");
                return Err(Error::new(ErrorKind::Value, "write the map", why));
            }
            buffer.slot = slot;
            buffer.cell(&value.to_cell());
            Ok(())
        })
    }
}

mod sealed {
    use super::{Result, ToCell};

    pub type Visitor<'v> = &'v mut dyn FnMut(&str, &dyn ToCell) -> Result<()>;

    pub trait Entries {
        /// Calls `visitor` with each key's text and its value, until one call fails.
        fn visit(&self, visitor: Visitor<'_>) -> Result<()>;

        /// Whether the order of the keys is the same on every run.
        fn is_ordered(&self) -> bool {
            true
        }
    }
}

fn visit_pairs<'m, K: Display + 'm, V: ToCell + 'm>(
    pairs: impl IntoIterator<Item = (&'m K, &'m V)>,
    visitor: sealed::Visitor<'_>,
) -> Result<()> {
    let mut text = String::new();
    for (key, value) in pairs {
        text.clear();
        write!(text, "{key}").map_err(|_| Error::value("a key's `Display` failed"))?;
        visitor(&text, value)?;
    }
    Ok(())
}

macro_rules! lists_of_pairs {
    ($([$($generics:tt)*] $pairs:ty;)+) => {$(
        impl<K: Display, V: ToCell, $($generics)*> Entries for $pairs {
            fn visit(&self, visitor: sealed::Visitor<'_>) -> Result<()> {
                visit_pairs(self.iter().map(|(key, value)| (key, value)), visitor)
            }
        }
    )+};
}

lists_of_pairs! {
    [] [(K, V)];
    [] Vec<(K, V)>;
    [const N: usize] [(K, V); N];
}

macro_rules! pointers {
    ($($pointer:ty),+) => {$(
        impl<P: Entries + ?Sized> Entries for $pointer {
            fn visit(&self, visitor: sealed::Visitor<'_>) -> Result<()> {
                P::visit(self, visitor)
            }

            fn is_ordered(&self) -> bool {
                P::is_ordered(self)
            }
        }
    )+};
}

pointers!(&P, Box<P>, Rc<P>, Arc<P>);

impl<K: Display, V: ToCell> Entries for BTreeMap<K, V> {
    fn visit(&self, visitor: sealed::Visitor<'_>) -> Result<()> {
        visit_pairs(self, visitor)
    }
}

impl<K: Display, V: ToCell, S> Entries for HashMap<K, V, S> {
    fn visit(&self, visitor: sealed::Visitor<'_>) -> Result<()> {
        visit_pairs(self, visitor)
    }

    fn is_ordered(&self) -> bool {
        false
    }
}

#[cfg(feature = "serde_json")]
impl Entries for serde_json::Map<String, serde_json::Value> {
    fn visit(&self, visitor: sealed::Visitor<'_>) -> Result<()> {
        for (key, value) in self {
            visitor(key, value)?;
        }
        Ok(())
    }
}

#[cfg(feature = "serde_json")]
impl Entries for serde_json::Value {
    fn visit(&self, visitor: sealed::Visitor<'_>) -> Result<()> {
        let no_object = || Error::new(ErrorKind::Value, "write the map", "it is no JSON object");
        self.as_object().ok_or_else(no_object)?.visit(visitor)
    }
}
