//! Workbooks whose sheets come from async streams.
//!
//! The allocator counts for the whole process, so the tests here take turns.
#![cfg(feature = "all-tests")]

mod support;

use std::rc::Rc;
use std::sync::Mutex;
use std::task::Poll;

use comma_core::prelude::*;
use comma_core::{AsyncWorkbook, Backend, Properties, Sheet, SpreadsheetBackend, Theme, Workbook};
use futures::executor::block_on_stream;
use futures::{Stream, StreamExt, stream};
use support::*;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;
static TURN: Mutex<()> = Mutex::new(());

#[derive(Comma)]
struct Row {
    text: String,
}

fn rows(count: u64) -> impl Iterator<Item = Row> {
    (0..count).map(|id| Row { text: format!("{:>80x}", id.wrapping_mul(0x9E37_79B9_7F4A_7C15)) })
}

/// Gives the rows as a query does, with a wait before each.
fn query(count: u64) -> impl Stream<Item = Row> {
    let mut rows = rows(count);
    let mut is_ready = true;
    stream::poll_fn(move |context| {
        is_ready = !is_ready;
        if is_ready {
            return Poll::Ready(rows.next());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
}

#[test]
fn the_chunks_add_up_to_the_file_of_a_plain_workbook() {
    let _turn = TURN.lock();
    let mut cover = Sheet::new("Cover");
    cover.write_export(Export::new(rows(12_000), Row::DEFAULT)).unwrap();
    let backends: [&dyn SpreadsheetBackend; 2] = [&Xlsx::new().threads(3), &Ods::new().threads(2)];
    for backend in backends {
        let workbook = AsyncWorkbook::new()
            .theme(Theme::plain())
            .properties(Properties::new().title("Rows"))
            .export(Export::from_stream(query(12_000), Row::DEFAULT).max_rows(8000))
            .sheet(cover.clone())
            .export(Export::from_stream(query(0), Row::DEFAULT).sheet_name("None"))
            .export(Export::new(rows(2), Row::DEFAULT).sheet_name("Two"));
        let mut chunks = block_on_stream(workbook.into_stream(backend));
        let all = chunks.by_ref().collect::<Result<Vec<_>, _>>().unwrap();
        assert!(all.len() > 2 && all.iter().all(|chunk| !chunk.is_empty()));

        // This one's records are not `Send`.
        let mut file = Vec::new();
        let summary = Workbook::new()
            .theme(Theme::plain())
            .properties(Properties::new().title("Rows"))
            .export(Export::new(rows(12_000), Row::DEFAULT).max_rows(8000))
            .sheet(cover.clone())
            .export(Export::new(rows(0), Row::DEFAULT).sheet_name("None"))
            .export(
                Export::new(Vec::from_iter(rows(2).map(Rc::new)), Row::DEFAULT).sheet_name("Two"),
            )
            .write(backend, &mut file);
        assert!(all.concat() == file);
        assert_eq!(chunks.summary(), Some(&summary.unwrap()));
    }
}

#[test]
fn a_source_is_dropped_before_the_next_is_polled() {
    struct Connection<'a>(&'a Mutex<Vec<&'static str>>);
    impl Connection<'_> {
        fn note(&self, event: &'static str) {
            self.0.lock().unwrap().push(event);
        }
    }
    impl Drop for Connection<'_> {
        fn drop(&mut self) {
            self.note("freed");
        }
    }
    let _turn = TURN.lock();
    let log = Mutex::new(Vec::new());
    let mut workbook = AsyncWorkbook::new();
    for name in ["first", "second"] {
        let connection = Connection(&log);
        let source = query(2).inspect(move |_| connection.note(name));
        workbook = workbook.export(Export::from_stream(source, Row::DEFAULT));
    }
    assert!(block_on_stream(workbook.into_stream(Xlsx::new())).all(|chunk| chunk.is_ok()));
    assert_eq!(*log.lock().unwrap(), ["first", "first", "freed", "second", "second", "freed"]);
}

#[test]
fn an_early_error_is_the_only_item_and_names_its_cause() {
    let _turn = TURN.lock();
    let cases: [(&dyn Backend, &str, &str); 3] = [
        (&Xlsx::new(), "text", "the source at sheet \"Row\", record 1: gone"),
        (&Ods::new(), "typo", "cannot find the column \"typo\""),
        (&Csv::new(), "text", "cannot write a workbook as csv: only XLSX and ODS have sheets"),
    ];
    for (backend, key, message) in cases {
        let failing = query(1).map(|_| Err::<Row, _>("gone"));
        let export = Export::try_from_stream(failing, Row::DEFAULT).column_width(key, 9);
        let workbook = AsyncWorkbook::new().sheet(Sheet::new("Cover")).export(export);
        let items = Vec::from_iter(block_on_stream(workbook.into_stream(backend)));
        let [Err(error)] = &items[..] else { panic!("{items:?}") };
        assert_has(&error.to_string(), &[message]);
    }
}

#[test]
fn memory_is_flat() {
    let _turn = TURN.lock();
    let backends: [&dyn Backend; 2] = [&Xlsx::fast(), &Ods::new()];
    for backend in backends {
        let [few, many] = [8000, 40_000].map(|count| {
            HEAP.reset_peak_usage();
            let before = HEAP.current_usage();
            let export = || Export::from_stream(query(count), Row::DEFAULT);
            let workbook = AsyncWorkbook::new().export(export()).export(export());
            assert!(block_on_stream(workbook.into_stream(backend)).all(|chunk| chunk.is_ok()));
            HEAP.peak_usage() - before
        });
        assert!(many < few + 300_000, "{backend:?} took {few} bytes, then {many}");
    }
}
