//! Streams of records to streams of bytes, with no runtime.
#![cfg(feature = "all-tests")]

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::{Context, Poll, Wake, Waker};

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Backend, Columns, ErrorKind, owning_stream};
use futures::executor::block_on_stream;
use futures::{StreamExt, stream};

#[derive(Comma)]
struct Row {
    value: u32,
}

fn rows(count: u32) -> impl Iterator<Item = Row> {
    (0..count).map(|value| Row { value: value.wrapping_mul(2_654_435_761) })
}

#[test]
fn chunks_are_never_empty_and_add_up_to_the_file() {
    let backends: [&dyn Backend; 4] =
        [&Csv::new(), &Xml::new(), &Xlsx::new().threads(2), &Ods::new()];
    for (backend, count) in
        backends.into_iter().flat_map(|backend| [(backend, 0), (backend, 100_000)])
    {
        let mut chunks = block_on_stream(
            Export::from_stream(stream::iter(rows(count)), Row::DEFAULT).into_stream(backend),
        );
        let all = chunks.by_ref().collect::<Result<Vec<_>, _>>().unwrap();
        assert!(all.iter().all(|chunk| !chunk.is_empty()) && (count == 0 || all.len() > 1));
        assert!(all.concat() == bytes(Export::new(rows(count), Row::DEFAULT), backend));
        assert_eq!(chunks.summary().unwrap().records(), u64::from(count));
    }
    assert_eq!(block_on_stream(column([0; 0]).headers(false).into_stream(Csv::new())).count(), 0);
}

#[test]
fn the_reader_sets_the_pace_and_a_ready_source_gives_way() {
    struct Wakes(AtomicUsize);
    impl Wake for Wakes {
        fn wake(self: Arc<Self>) {
            self.0.fetch_add(1, Ordering::Relaxed);
        }
    }
    let (wakes, pulled) = (Arc::new(Wakes(AtomicUsize::new(0))), Cell::new(0));
    let source = stream::iter(rows(u32::MAX)).inspect(|_| pulled.set(pulled.get() + 1));
    let mut chunks = Export::from_stream(source, Row::DEFAULT).into_stream(Csv::new());
    assert_eq!(pulled.get(), 0);
    assert!(
        chunks.poll_next_unpin(&mut Context::from_waker(&Waker::from(wakes.clone()))).is_pending()
    );
    assert!((1..1000).contains(&pulled.get()) && wakes.0.load(Ordering::Relaxed) == 1);
}

#[test]
fn a_waiting_source_has_its_rows_sent_but_not_a_bare_header() {
    let mut context = Context::from_waker(Waker::noop());
    let waiting = |count| {
        Export::from_stream(stream::iter(rows(count)).chain(stream::pending()), Row::DEFAULT)
            .into_stream(Csv::new())
    };
    assert!(waiting(0).poll_next_unpin(&mut context).is_pending());
    let mut chunks = waiting(1);
    assert!(
        matches!(chunks.poll_next_unpin(&mut context), Poll::Ready(Some(Ok(chunk))) if chunk == "Value\n0\n")
    );
    assert!(chunks.poll_next_unpin(&mut context).is_pending());
}

#[test]
fn an_error_is_the_last_item() {
    let source = stream::iter([Ok([1]), Err("gone"), Ok([2])]);
    let export = Export::try_from_stream(source, Columns::for_lists(["A"]));
    let items = Vec::from_iter(block_on_stream(export.into_stream(Csv::new())));
    assert!(
        matches!(&items[..], [Err(error)] if error.kind() == ErrorKind::Source && error.record() == Some(2))
    );
    assert!(
        block_on_stream(column([1]).into_stream(Csv::new().quote(b','))).next().unwrap().is_err()
    );
}

#[test]
fn an_owning_stream_lends_its_owner_until_it_is_dropped() {
    let owner = Arc::new(vec![1, 2, 3]);
    let lend = || {
        block_on_stream(owning_stream(owner.clone(), |numbers| {
            stream::iter(numbers.iter().copied()).boxed()
        }))
    };
    assert_eq!(Vec::from_iter(lend()), [1, 2, 3]);
    let mut unfinished = lend();
    assert_eq!((unfinished.next(), Arc::strong_count(&owner)), (Some(1), 2));
    drop(unfinished);
    assert_eq!(Arc::strong_count(&owner), 1);
}
