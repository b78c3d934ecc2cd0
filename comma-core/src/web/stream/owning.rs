//! Keeps a stream together with what it borrows.

use std::future::poll_fn;
use std::pin::Pin;
use std::sync::mpsc::{Receiver, sync_channel};
use std::task::{Context, Poll, ready};

use futures_core::Stream;

/// A stream that owns what it borrows from, such as the pool, connection or transaction that a
/// query runs on.
///
/// A response outlives its handler, so it cannot hold a stream that borrows the handler's pool.
/// With sqlx:
///
/// ```text
/// let rows = owning_stream(pool, |pool| sqlx::query_as::<_, Order>("SELECT …").fetch(&*pool));
/// ```
///
/// No task is spawned and nothing is read ahead. For a stream that is not boxed, add `Box::pin`.
///
/// ```
/// use futures::{StreamExt, executor::block_on, stream};
///
/// let names = vec!["Emma".to_owned(), "Kim".to_owned()];
/// let lengths = comma_core::owning_stream(names, |names| {
///     Box::pin(stream::iter(names.iter()).map(|name| name.len()))
/// });
/// assert_eq!(block_on(lengths.collect::<Vec<_>>()), [4, 3]);
/// ```
#[doc(alias("sqlx", "fetch", "pool"))]
pub fn owning_stream<O, R, F>(
    mut owner: O,
    open: F,
) -> impl Stream<Item = R> + Send + Unpin + 'static
where
    O: Send + 'static,
    R: Send + 'static,
    F: FnOnce(&mut O) -> Pin<Box<dyn Stream<Item = R> + Send + '_>> + Send + 'static,
{
    // An async block is the one safe way to hold a value and a borrow of it. It hands over each
    // item through a slot, and then pauses until it is polled for the next.
    let (slot, items) = sync_channel(1);
    let task = async move {
        let mut stream = open(&mut owner);
        poll_fn(move |context| {
            let Some(item) = ready!(stream.as_mut().poll_next(context)) else {
                return Poll::Ready(());
            };
            match slot.try_send(item) {
                // No waker is needed: `OwningStream` finds the item, and so does not wait.
                Ok(()) => Poll::Pending,
                Err(_) => Poll::Ready(()),
            }
        })
        .await;
    };
    OwningStream { task: Some(Box::pin(task)), items }
}

struct OwningStream<R> {
    /// The task is dropped, and the owner with it, when the stream ends.
    task: Option<Pin<Box<dyn Future<Output = ()> + Send>>>,
    items: Receiver<R>,
}

impl<R> Stream for OwningStream<R> {
    type Item = R;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<R>> {
        let Some(task) = &mut self.task else { return Poll::Ready(None) };
        if task.as_mut().poll(context).is_ready() {
            self.task = None;
            return Poll::Ready(None);
        }
        match self.items.try_recv() {
            Ok(item) => Poll::Ready(Some(item)),
            Err(_) => Poll::Pending,
        }
    }
}
