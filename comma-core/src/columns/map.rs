//! Maps: as whole records, or spread over columns of a struct.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt::{Display, Write};
use std::rc::Rc;
use std::sync::Arc;

use super::row_buffer::RowBuffer;
use super::{Columns, ScopedColumns};
use crate::cell::{Cell, Sink, ToCell};
use crate::description::Column;
use crate::error::{Error, ErrorKind, Result};
use sealed::Entries;

/// Values by key: a `HashMap`, a `BTreeMap`, a list of pairs, or a JSON object.
///
/// A key is compared by its `Display` text.
pub trait MapRecord: Entries {
    /// The cell under this key, which is empty if there is none.
    fn cell(&self, key: &str) -> Cell<'static> {
        let mut found = Cell::Empty;
        // What is no map has no cells.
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
        let (columns, keys) = MapKeys::new(keys);
        Self::new().add_closure(columns, move |map, buffer| keys.fill(map, buffer))
    }

    /// As [`for_maps`](Self::for_maps), with every key that these records have, as first seen.
    ///
    /// A `HashMap` has no order, so the keys that it brings are sorted.
    pub fn for_all_keys(records: &[impl MapRecord]) -> Self {
        let (mut keys, mut seen) = (Vec::new(), HashSet::new());
        for record in records {
            let first_new = keys.len();
            // The export reports what is no map, with its position.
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
    pub fn spread_map<M: MapRecord + ?Sized>(
        self,
        keys: impl IntoIterator<Item: Display>,
        map: impl Fn(&T) -> &M + Send + Sync + 'a,
    ) -> Self {
        let (columns, keys) = MapKeys::new(keys);
        self.add_closure(columns, move |record, buffer| keys.fill(map(record), buffer))
    }

    /// Drops the values of maps and lists that have no column, where the export would fail.
    pub fn ignore_unknown(mut self, ignore: bool) -> Self {
        self.ignore_unknown = ignore;
        self
    }
}

struct MapKeys {
    in_order: Vec<String>,
    offsets: HashMap<String, usize>,
}

impl MapKeys {
    fn new(keys: impl IntoIterator<Item: Display>) -> (Vec<Column>, Self) {
        let (mut in_order, mut offsets) = (Vec::new(), HashMap::new());
        for key in keys {
            offsets.entry(key.to_string()).or_insert_with_key(|key| {
                in_order.push(key.clone());
                in_order.len() - 1
            });
        }
        (in_order.iter().map(|key| Column::new(key, key)).collect(), Self { in_order, offsets })
    }

    fn fill<M: Entries + ?Sized>(&self, map: &M, buffer: &mut RowBuffer) -> Result<()> {
        let first = buffer.slot;
        map.visit(&mut |key, value| match self.offsets.get(key) {
            Some(offset) if buffer.is_filled(first + offset) => {
                Err(Error::new(ErrorKind::Value, "write the map", format!("it has {key:?} twice")))
            }
            Some(offset) => {
                buffer.slot = first + offset;
                buffer.cell(&value.to_cell());
                Ok(())
            }
            None if buffer.ignore_unknown => Ok(()),
            None => Err(Error::unknown_key(key, self.in_order.iter().map(String::as_str))),
        })
    }
}

mod sealed {
    use super::{Result, ToCell};

    pub type Visitor<'v> = &'v mut dyn FnMut(&str, &dyn ToCell) -> Result<()>;

    pub trait Entries {
        fn visit(&self, visitor: Visitor<'_>) -> Result<()>;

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
    pairs.into_iter().try_for_each(|(key, value)| {
        text.clear();
        write!(text, "{key}").map_err(|_| Error::value("a key's `Display` failed"))?;
        visitor(&text, value)
    })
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
        self.iter().try_for_each(|(key, value)| visitor(key, value))
    }
}

#[cfg(feature = "serde_json")]
impl Entries for serde_json::Value {
    fn visit(&self, visitor: sealed::Visitor<'_>) -> Result<()> {
        let no_object = || Error::new(ErrorKind::Value, "write the map", "it is no JSON object");
        self.as_object().ok_or_else(no_object)?.visit(visitor)
    }
}
