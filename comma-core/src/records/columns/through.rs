//! Lets the columns of a record serve a type that has such a record inside.

use super::ScopedColumns;
use std::sync::Arc;

impl<'a, T: ?Sized + 'a> ScopedColumns<'a, T> {
    /// The same columns for a tuple or a wrapper, from which `record` takes the record.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, price: u32 }
    /// let sales = [(Book { name: "Emma", price: 8 }, 3)];
    /// let columns = Book::DEFAULT.through(|sale: &(Book, u32)| &sale.0).add("Sold", |sale| sale.1);
    /// assert_eq!(sales.to_comma(columns)?, "Name,Price,Sold\nEmma,8,3\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    #[doc(alias = "project", alias = "via")]
    pub fn through<W: ?Sized>(
        self,
        record: impl Fn(&W) -> &T + Send + Sync + 'a,
    ) -> ScopedColumns<'a, W> {
        let record = Arc::new(record);
        let mut spreads = Vec::new();
        for spread in self.spreads {
            spreads.push(spread.through(Arc::clone(&record)));
        }
        ScopedColumns {
            slots: self.slots,
            computed: self.computed.through(&record),
            style: self.style.map(|style| style.through(record)),
            spreads,
        }
    }
}
