//! One-call exports of collections.

use super::source::Infallible;
use super::{Export, Records};
use crate::base::error::Result;
use crate::records::columns::{Holds, IntoColumns, Record};
use crate::writing::backend::csv::Csv;

/// Exports a vector, slice or array into memory, with a backend's default options.
///
/// For options, or to stream, use [`Export`].
///
/// ```
/// use comma_core::prelude::*;
///
/// #[derive(Comma)]
/// struct User { first_name: String }
///
/// let users = vec![User { first_name: "Ada".into() }];
/// assert_eq!(users.to_comma(User::DEFAULT)?, "First name\nAda\n");
/// assert_eq!(users.to_comma("default")?, "First name\nAda\n");
/// # Ok::<(), comma_core::Error>(())
/// ```
pub trait ToComma<R>: sealed::Slice<R> {
    /// The records as CSV.
    ///
    /// # Errors
    /// If the columns are wrong, as with an unknown style name, if a column's closure fails, or if
    /// CSV cannot hold a value unchanged.
    #[doc(alias = "to_csv")]
    fn to_comma<'a, C: IntoColumns<'a, R>>(&self, columns: C) -> Result<String>
    where
        R: Record<C::Record>,
    {
        export(self.items(), columns).to_text(Csv::new())
    }

    /// The records as an XLSX file.
    ///
    /// # Errors
    /// If the columns are wrong, as with an unknown style name, if a column's closure fails, or if
    /// XLSX cannot hold a value or a setting.
    #[cfg(feature = "xlsx")]
    fn to_xlsx<'a, C: IntoColumns<'a, R>>(&self, columns: C) -> Result<Vec<u8>>
    where
        R: Record<C::Record>,
    {
        export(self.items(), columns).to_bytes(crate::writing::backend::xlsx::Xlsx::new())
    }

    /// The records as an ODS file.
    ///
    /// # Errors
    /// If the columns are wrong, as with an unknown style name, if a column's closure fails, or if
    /// ODS cannot hold a value or a setting.
    #[cfg(feature = "ods")]
    fn to_ods<'a, C: IntoColumns<'a, R>>(&self, columns: C) -> Result<Vec<u8>>
    where
        R: Record<C::Record>,
    {
        export(self.items(), columns).to_bytes(crate::writing::backend::ods::Ods::new())
    }

    /// The records as XML.
    ///
    /// # Errors
    /// If the columns are wrong, as with an unknown style name, if a column's closure fails, or if
    /// XML cannot hold a key or a value.
    #[cfg(feature = "xml")]
    fn to_xml<'a, C: IntoColumns<'a, R>>(&self, columns: C) -> Result<String>
    where
        R: Record<C::Record>,
    {
        export(self.items(), columns).to_text(crate::writing::backend::xml::Xml::new())
    }
}

impl<R> ToComma<R> for [R] {}

fn export<'a, 'r, R, C>(
    items: &'r [R],
    columns: C,
) -> Export<'a, C::Record, impl Records<C::Record> + use<'a, 'r, R, C>>
where
    C: IntoColumns<'a, R, Record: 'r>,
    R: Record<C::Record>,
{
    let records = Infallible(items.iter().map(|item| Borrowed(item.record())));
    Export::from_source(records, columns)
}

/// A reference to a record whose type may be unsized.
struct Borrowed<'r, T: ?Sized>(&'r T);

impl<T: ?Sized> Holds<T> for Borrowed<'_, T> {
    #[inline]
    fn record(&self) -> &T {
        self.0
    }
}

mod sealed {
    pub trait Slice<R> {
        fn items(&self) -> &[R];
    }

    impl<R> Slice<R> for [R] {
        fn items(&self) -> &[R] {
            self
        }
    }
}
