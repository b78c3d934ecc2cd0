//! Where records come from. Iterators and async streams are both polled, so that one loop's
//! worth of logic serves either.

use std::task::{Context, Poll};

use crate::base::error::BoxError;
use crate::records::columns::Record;

/// The source of an [`Export`](crate::Export) of `T`, whether or not it has to be awaited.
///
/// ```
/// # use comma_core::{RecordStream, prelude::*};
/// # #[derive(Comma)]
/// # struct Book { name: &'static str, pages: u32 }
/// let books = [Book { name: "Emma", pages: 474 }];
/// fn without_headers<S: RecordStream<Book>>(export: Export<Book, S>) -> Export<Book, S> {
///     export.headers(false)
/// }
///
/// let mut file = Vec::new();
/// without_headers(Export::new(&books, Book::DEFAULT)).write(Csv::new(), &mut file)?;
/// assert_eq!(file, b"Emma,474\n");
/// # Ok::<(), comma_core::Error>(())
/// ```
pub trait RecordStream<T: ?Sized>: RecordSource<T> {}

impl<T: ?Sized, S: RecordSource<T>> RecordStream<T> for S {}

/// The source of an [`Export`](crate::Export) of `T` that is an iterator, and so never waits.
///
/// ```
/// # use comma_core::{Records, prelude::*};
/// # #[derive(Comma)]
/// # struct Book { name: &'static str, pages: u32 }
/// let books = [Book { name: "Emma", pages: 474 }];
/// fn long_books(books: &[Book]) -> Export<'_, Book, impl Records<Book>> {
///     Export::new(books.iter().filter(|book| book.pages > 400), Book::DEFAULT)
/// }
///
/// assert_eq!(long_books(&books).write(Csv::new(), Vec::new())?.records(), 1);
/// # Ok::<(), comma_core::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "this export has no iterator of records to write",
    note = "an export of a stream ends in `into_stream` or a `Download`, and a pushed one in `writer`",
    note = "to save a stream, await each record and write it to `Export::pushed(columns).writer(backend, file)`"
)]
pub trait Records<T: ?Sized>: RecordStream<T> {}

/// The part of `RecordStream` and `Records` that users cannot name, which also seals them.
pub trait RecordSource<T: ?Sized> {
    type Item: Record<T>;

    fn poll_record(
        &mut self,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Self::Item, BoxError>>>;
}

/// An iterator of records.
#[derive(Debug)]
pub struct Infallible<I>(pub(super) I);

/// An iterator of results.
#[derive(Debug)]
pub struct Fallible<I>(pub(super) I);

impl<T: ?Sized, I: Iterator<Item: Record<T>>> RecordSource<T> for Infallible<I> {
    type Item = I::Item;

    #[inline]
    fn poll_record(&mut self, _: &mut Context<'_>) -> Poll<Option<Result<I::Item, BoxError>>> {
        Poll::Ready(self.0.next().map(Ok))
    }
}

impl<T: ?Sized, I, R: Record<T>, E: Into<BoxError>> RecordSource<T> for Fallible<I>
where
    I: Iterator<Item = Result<R, E>>,
{
    type Item = R;

    #[inline]
    fn poll_record(&mut self, _: &mut Context<'_>) -> Poll<Option<Result<R, BoxError>>> {
        Poll::Ready(self.0.next().map(|result| result.map_err(Into::into)))
    }
}

impl<T: ?Sized, I> Records<T> for Infallible<I> where Self: RecordSource<T> {}

impl<T: ?Sized, I> Records<T> for Fallible<I> where Self: RecordSource<T> {}
