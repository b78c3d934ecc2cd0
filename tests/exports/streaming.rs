//! Forward-only writing, and what happens when the writer, the source or the user gives up.

use std::cell::Cell;
use std::error::Error;
use std::io::{self, Cursor, Write};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Backend, ErrorKind, SharedStrings};

const ROWS: u64 = 12_000;

/// Neither `Send` nor `Clone`.
#[derive(Comma)]
struct Row {
    id: u64,
    text: Rc<str>,
}

fn row(id: u64) -> Row {
    let noise =
        (1..=8).map(|step| format!("{:x}", (id + step * ROWS).wrapping_mul(0x9E37_79B9_7F4A_7C15)));
    Row { id, text: String::from_iter(noise).into() }
}

fn backends() -> [Box<dyn Backend>; 6] {
    let zipped =
        (Box::new(Xlsx::new()), Box::new(Xlsx::fast().threads(2)), Box::new(Ods::new().threads(2)));
    [
        Box::new(Csv::new()),
        Box::new(Xml::new()),
        zipped.0,
        Box::new(Xlsx::fast()),
        zipped.1,
        zipped.2,
    ]
}

fn passes_for_an_archive(file: &[u8]) -> bool {
    zip::ZipArchive::new(Cursor::new(file)).is_ok()
}

/// Takes at most 1000 bytes a call, is interrupted now and then, and fails after `room` bytes.
struct Awkward<'t> {
    taken: Vec<u8>,
    room: usize,
    calls: usize,
    has_failed: &'t Cell<bool>,
}

impl Write for Awkward<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.calls += 1;
        let count = bytes.len().min(1000).min(self.room - self.taken.len());
        if self.calls.is_multiple_of(7) {
            return Err(io::ErrorKind::Interrupted.into());
        } else if count == 0 {
            self.has_failed.set(true);
            return Err(io::Error::other("the disk is full"));
        }
        self.taken.extend(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_writer_may_write_short_or_fail_at_any_stage() {
    for backend in backends() {
        let whole = bytes(Export::new((0..ROWS).map(row), Row::DEFAULT), &backend);
        for room in [0, 100, whole.len() / 2, whole.len() - 300, whole.len() - 23, whole.len()] {
            let has_failed = Cell::new(false);
            let mut writer = Awkward { taken: Vec::new(), room, calls: 0, has_failed: &has_failed };
            let rows = (0..ROWS)
                .map(row)
                .inspect(|_| assert!(!has_failed.get(), "pulled after the failure"));
            let outcome = Export::new(rows, Row::DEFAULT).write(&backend, &mut writer);
            assert!(writer.taken == whole[..room], "{backend:?}");
            if room < whole.len() {
                let error = outcome.unwrap_err();
                assert_eq!(error.to_string(), "cannot write the export: the disk is full");
                assert!(error.kind() == ErrorKind::Io && error.source().unwrap().is::<io::Error>());
                assert!(!passes_for_an_archive(&writer.taken));
            } else {
                assert_eq!(outcome.unwrap().records(), ROWS);
            }
        }
    }
}

#[test]
fn a_failing_flush_is_reported() {
    let writer = io::BufWriter::new(&mut [][..]);
    assert_eq!(column([1]).write(Csv::new(), writer).unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn a_failing_source_is_kept_and_leaves_an_unfinished_file() {
    for backend in backends() {
        let mut file = Vec::new();
        let rows = (0..).map(|id| if id < 2 * ROWS { Ok(row(id)) } else { Err(std::fmt::Error) });
        let error = Export::try_new(rows, Row::DEFAULT).write(&backend, &mut file).unwrap_err();
        assert_eq!((error.kind(), error.record()), (ErrorKind::Source, Some(2 * ROWS + 1)));
        assert!(error.source().unwrap().is::<std::fmt::Error>());
        assert!(!file.is_empty(), "{backend:?} wrote nothing while records were arriving");
        assert!(!passes_for_an_archive(&file));
    }
}

#[test]
fn a_panicking_source_leaves_an_unfinished_file() {
    for backend in backends() {
        let mut file = Vec::new();
        let rows = (0..).map(row).inspect(|row| assert!(row.id < ROWS));
        assert!(
            catch_unwind(AssertUnwindSafe(
                || Export::new(rows, Row::DEFAULT).write(backend, &mut file)
            ))
            .is_err()
        );
        assert!(!passes_for_an_archive(&file));
    }
}

#[test]
fn the_push_writer_gives_the_same_bytes_but_only_when_finished() {
    for backend in backends() {
        let (mut finished, mut dropped) = (Vec::new(), Vec::new());
        let mut writers = [&mut finished, &mut dropped]
            .map(|file| Export::pushed(Row::DEFAULT).writer(&backend, file).unwrap());
        (0..ROWS)
            .map(row)
            .for_each(|row| writers.iter_mut().for_each(|writer| writer.write(&row).unwrap()));
        let [first, second] = writers;
        assert_eq!(first.finish().unwrap().records(), ROWS);
        drop(second);
        assert!(finished == bytes(Export::new((0..ROWS).map(row), Row::DEFAULT), backend));
        assert!(dropped.len() < finished.len() && !passes_for_an_archive(&dropped));
    }
}

#[test]
fn the_push_writer_cannot_go_on_after_a_failure() {
    let mut writer = Export::pushed(Row::DEFAULT).writer(Xlsx::new(), Vec::new()).unwrap();
    assert_eq!(
        writer.write(&Row { id: 0, text: "x".repeat(40_000).into() }).unwrap_err().kind(),
        ErrorKind::Value
    );
    assert_has(&writer.write(&row(1)).unwrap_err().to_string(), &["an earlier record failed"]);
    assert_has(&writer.finish().unwrap_err().to_string(), &["an earlier record failed"]);
}

#[test]
fn progress_counts_and_cancels() {
    let (mut counts, pulled) = (Vec::new(), Cell::new(0));
    let export =
        Export::new((0..).map(row).inspect(|_| pulled.set(pulled.get() + 1)), Row::DEFAULT)
            .progress(|count| {
                counts.push(count);
                if count < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
    assert_eq!(export.write(Xlsx::new(), Vec::new()).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!((counts, pulled.get()), (vec![1, 2, 3], 3));
}

#[test]
fn any_number_of_threads_gives_the_same_bytes() {
    let export = || Export::new((0..ROWS).map(row), Row::DEFAULT).max_rows(9000);
    let (xlsx, ods) = (bytes(export(), Xlsx::new()), bytes(export(), Ods::new()));
    for threads in [1, 2, 3, 100] {
        assert!(bytes(export(), Xlsx::new().threads(threads)) == xlsx);
        assert!(bytes(export(), Ods::new().threads(threads)) == ods);
    }
    assert_eq!(lines(&xlsx, 1).last(), Some(&format!("{}|{}", ROWS - 1, row(ROWS - 1).text)));
    assert_has(&refusal(export(), Xlsx::new().threads(0)), &["at least one"]);
}

#[test]
fn compression_changes_only_the_size() {
    let files = [0, 1, 9].map(|level| {
        bytes(Export::new((0..4000).map(row), Row::DEFAULT), Xlsx::fast().compression(level))
    });
    assert!(files[0].len() > files[1].len() && files[1].len() > files[2].len());
    assert!(files.iter().all(|file| cells(file, 0) == cells(&files[0], 0)));
    assert_has(&refusal(column([1]), Ods::new().compression(10)), &["the levels are 0 to 9"]);
}

#[test]
fn shared_strings_are_capped_all_or_none() {
    for (mode, shared) in [
        (SharedStrings::Capped, "50000"),
        (SharedStrings::All, "50101"),
        (SharedStrings::None, "0"),
    ] {
        let file = bytes(
            column((0..50_100).chain([7, 50_099]).map(|n| format!("t{n}"))),
            Xlsx::new().shared_strings(mode),
        );
        assert_eq!(attributes(&file, "xl/sharedStrings.xml", "sst", "uniqueCount"), [shared]);
        assert_eq!(lines(&file, 0)[50_100..], ["t50099", "t7", "t50099"]);
    }
}

#[test]
fn an_error_for_a_chain_leaves_its_cause_to_its_source() {
    let rows = [Err::<Row, _>(io::Error::other("the line is down"))];
    let error = Export::try_new(rows, Row::DEFAULT).write(Csv::new(), Vec::new()).unwrap_err();
    let error = error.for_chain();
    assert_eq!(error.to_string(), "cannot read from the source at record 1");
    let source = error.source().unwrap().downcast_ref::<io::Error>().unwrap();
    assert_eq!(source.to_string(), "the line is down");
    assert_has(&format!("{error:?}"), &["the line is down"]);

    let without_source = Row::style("brief").unwrap_err().for_chain();
    assert_has(&without_source.to_string(), &["the styles of Row are default"]);
}
