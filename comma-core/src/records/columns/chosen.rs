//! Chooses among the columns by their keys.

use std::collections::HashSet;

use super::ScopedColumns;
use crate::base::error::{Error, Result};

impl<T: ?Sized> ScopedColumns<'_, T> {
    /// Keeps these columns, in the order given. Those left out are not computed.
    ///
    /// A prefix stands for its columns, as in [`except`](Self::except).
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, price: u32 }
    /// assert_eq!(Book::DEFAULT.columns().only(["price", "name"])?.headers(), ["Price", "Name"]);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a key is unknown or repeated, or none is given.
    pub fn only(self, keys: impl IntoIterator<Item: AsRef<str>>) -> Result<Self> {
        let mut order = Vec::new();
        let mut chosen = HashSet::new();
        for key in keys {
            for slot in self.slots.at_or_below(key.as_ref())? {
                if !chosen.insert(slot) {
                    let what = format!("choose the column {:?}", self.slots.all[slot].key);
                    return Err(Error::option(what, "it is named twice"));
                }
                order.push(slot);
            }
        }
        self.showing(order)
    }

    /// Leaves these columns out. A later [`only`](Self::only) cannot bring them back.
    ///
    /// The prefix of a flattened value, such as `"publisher"`, stands for all its columns. If a
    /// column has that very key, the prefix is written with its dot: `"publisher."`.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, price: u32 }
    /// let public = Book::DEFAULT.columns().except(["price"])?;
    /// assert_eq!(public.keys(), ["name"]);
    /// assert!(public.only(["price"]).is_err());
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a key is unknown, or no column is left.
    pub fn except(self, keys: impl IntoIterator<Item: AsRef<str>>) -> Result<Self> {
        let mut dropped = HashSet::new();
        for key in keys {
            dropped.extend(self.slots.at_or_below(key.as_ref())?);
        }
        let order =
            self.slots.order.iter().copied().filter(|slot| !dropped.contains(slot)).collect();
        self.showing(order)
    }

    fn showing(mut self, order: Vec<usize>) -> Result<Self> {
        if order.is_empty() {
            let why = format!("keep at least one of {}", self.keys().join(", "));
            return Err(Error::option("leave out every column", why));
        }
        self.slots.show(order);
        Ok(self)
    }
}
