//! What an export accepts as its columns, and as its records.

use std::rc::Rc;
use std::sync::Arc;

use super::declared::{Derived, RowSink};
use super::{Comma, ListRecord, MapRecord, ScopedColumns, Style};
use crate::base::error::{Error, Result};
use crate::values::cell::Sink;

/// Chooses the columns for items of type `R`: a [`Style`], a style's name, or
/// [`Columns`](crate::Columns) by value or by reference.
///
/// A `Result` of columns serves too, and its error becomes that of the export.
///
/// ```
/// use comma_core::prelude::*;
///
/// #[derive(Comma)]
/// struct Book { name: &'static str, price: u32 }
///
/// let books = [Book { name: "Emma", price: 8 }];
/// let csv = "Name,Price\nEmma,8\n";
/// assert_eq!(books.to_comma(Book::DEFAULT)?, csv);
/// assert_eq!(books.to_comma("default")?, csv);
/// assert_eq!(books.to_comma(&Book::DEFAULT.columns())?, csv);
/// assert_eq!(books.to_comma(Book::DEFAULT.except(["price"]))?, "Name\nEmma\n");
/// # Ok::<(), comma_core::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not choose columns",
    note = "pass a style such as `Book::DEFAULT`, a style's name, or `Columns`"
)]
pub trait IntoColumns<'a, R: ?Sized>: sealed::Sealed {
    /// The type that the columns read.
    type Record: ?Sized;

    /// The chosen columns.
    ///
    /// # Errors
    /// If a name is not that of a style, or the columns were shaped wrongly.
    fn into_columns(self) -> Result<ScopedColumns<'a, Self::Record>>;

    /// The same as `into_columns`, for a caller that will not shape them.
    #[doc(hidden)]
    fn into_unshaped(self) -> Result<ScopedColumns<'a, Self::Record>>
    where
        Self: Sized,
    {
        self.into_columns()
    }

    /// The extractor of a declared style, compiled for one sink so that its calls inline.
    #[doc(hidden)]
    fn inlined<S: Sink>() -> Option<sealed::Extract<Self::Record, S>> {
        None
    }
}

impl<'a, R: ?Sized, T: Comma> IntoColumns<'a, R> for Style<T> {
    type Record = T;

    fn into_columns(self) -> Result<ScopedColumns<'a, T>> {
        Ok(self.columns())
    }

    fn into_unshaped(self) -> Result<ScopedColumns<'a, T>> {
        Ok(self.unshaped())
    }

    fn inlined<S: Sink>() -> Option<sealed::Extract<T, S>> {
        Some(T::cells)
    }
}

macro_rules! style_names {
    ($($name:ty),+) => {$(
        impl sealed::Sealed for $name {}

        impl<'a, R: Derived> IntoColumns<'a, R> for $name {
            type Record = R::Target;

            fn into_columns(self) -> Result<ScopedColumns<'a, R::Target>> {
                R::Target::style(self.as_ref()).map(Style::columns)
            }

            fn into_unshaped(self) -> Result<ScopedColumns<'a, R::Target>> {
                R::Target::style(self.as_ref()).map(Style::unshaped)
            }

            fn inlined<S: Sink>() -> Option<sealed::Extract<R::Target, S>> {
                <Style<R::Target> as IntoColumns<R>>::inlined()
            }
        }
    )+};
}

style_names!(&str, String, &String);

impl<'a, R: ?Sized, T: ?Sized> IntoColumns<'a, R> for ScopedColumns<'a, T> {
    type Record = T;

    fn into_columns(self) -> Result<Self> {
        self.check()?;
        Ok(self)
    }
}

impl<'a, R: ?Sized, T: ?Sized> IntoColumns<'a, R> for &ScopedColumns<'a, T> {
    type Record = T;

    fn into_columns(self) -> Result<ScopedColumns<'a, T>> {
        self.check()?;
        Ok(self.clone())
    }
}

// Without these two, the compiler's advice for a forgotten `?` is to remove the call of `except`.
impl<'a, R: ?Sized, C: IntoColumns<'a, R>> IntoColumns<'a, R> for Result<C> {
    type Record = C::Record;

    fn into_columns(self) -> Result<ScopedColumns<'a, C::Record>> {
        self?.into_columns()
    }

    fn into_unshaped(self) -> Result<ScopedColumns<'a, C::Record>> {
        self?.into_unshaped()
    }

    fn inlined<S: Sink>() -> Option<sealed::Extract<C::Record, S>> {
        C::inlined()
    }
}

impl<'a, R: ?Sized, T: ?Sized> IntoColumns<'a, R> for &Result<ScopedColumns<'a, T>> {
    type Record = T;

    fn into_columns(self) -> Result<ScopedColumns<'a, T>> {
        let columns = self.as_ref().map_err(Error::duplicate)?;
        IntoColumns::<R>::into_columns(columns)
    }
}

/// An item that holds a record of type `T`: a `T`, `&T`, `Box<T>`, `Rc<T>` or `Arc<T>`, or a
/// reference to one of those.
///
/// ```
/// use std::rc::Rc;
/// use comma_core::prelude::*;
///
/// #[derive(Comma)]
/// struct Book { name: &'static str, price: u32 }
///
/// let shared = [Rc::new(Book { name: "Emma", price: 8 })];
/// let mut csv = Vec::new();
/// Export::new(&shared, Book::DEFAULT).write(Csv::new(), &mut csv)?;
/// assert_eq!(csv, b"Name,Price\nEmma,8\n");
/// # Ok::<(), comma_core::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "these columns read `{T}`, but the records are `{Self}`",
    note = "use a style of the records' own type; for records in a `Result`, use `Export::try_new`, or `try_from_stream` for a stream",
    note = "for records in a tuple or a wrapper, use `through` on the style"
)]
pub trait Record<T: ?Sized>: sealed::Holds<T> {}

#[diagnostic::do_not_recommend]
impl<T: ?Sized, R: sealed::Holds<T>> Record<T> for R {}

macro_rules! holders {
    ($($holder:ty),+) => {$(
        impl<T> sealed::Holds<T> for $holder {
            #[inline]
            fn record(&self) -> &T {
                self
            }
        }
    )+};
}

holders!(T, &T, &mut T, Box<T>, Rc<T>, Arc<T>, &&T, &Box<T>, &Rc<T>, &Arc<T>);

// This never applies. As a second candidate, it keeps the compiler from taking a `Result` for the
// record itself, and so lets it give the message of `Record`.
impl<T: sealed::Never, R, E> sealed::Holds<T> for Result<R, E> {
    fn record(&self) -> &T {
        unreachable!("no type implements `Never`")
    }
}

impl<'r, R: ListRecord + 'r> sealed::Holds<dyn ListRecord + 'r> for R {
    fn record(&self) -> &(dyn ListRecord + 'r) {
        self
    }
}

impl<'r, R: MapRecord + 'r> sealed::Holds<dyn MapRecord + 'r> for R {
    fn record(&self) -> &(dyn MapRecord + 'r) {
        self
    }
}

pub(super) mod sealed {
    use super::{Result, RowSink, ScopedColumns, Style};

    /// Fills a row from a record, by the index of a style.
    pub type Extract<T, S> = fn(&T, usize, &mut RowSink<'_, S>);

    pub trait Sealed {}

    pub trait Never {}

    impl<T> Sealed for Style<T> {}
    impl<T: ?Sized> Sealed for ScopedColumns<'_, T> {}
    impl<T: ?Sized> Sealed for &ScopedColumns<'_, T> {}
    impl<C: Sealed> Sealed for Result<C> {}
    impl<T: ?Sized> Sealed for &Result<ScopedColumns<'_, T>> {}

    pub trait Holds<T: ?Sized> {
        fn record(&self) -> &T;
    }
}
