//! Memory stays flat. This file has one test, because the allocator counts for the whole process.
//!
//! A debug build exports fewer rows; `.ci/run` also runs it in release.

use std::io::sink;

use comma_core::prelude::*;
use comma_core::{Backend, FromComma, Import, Json, Markdown, Records, Template};

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

#[derive(Comma, FromComma)]
struct Row {
    id: u32,
    name: String,
    note: String,
}

fn export(rows: u32) -> Export<'static, Row, impl Records<Row>> {
    let row = |id| Row { id, name: format!("name {id}"), note: format!("{id:>60} is distinct") };
    Export::new((0..rows).map(row), Row::DEFAULT)
}

fn extra_megabytes(work: impl FnOnce()) -> f64 {
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    work();
    (HEAP.peak_usage() - before) as f64 / 1e6
}

#[test]
fn memory_is_flat() {
    let sizes = if cfg!(debug_assertions) { [30_000, 90_000] } else { [100_000, 1_000_000] };
    let limits: [(&dyn Backend, f64); 8] = [
        (&Csv::new(), 2.0),
        (&Xml::new(), 2.0),
        (&Xml::new().nested(true), 2.0),
        (&Json::new(), 2.0),
        (&Markdown::new(), 2.0),
        (&Xlsx::new().threads(2), 20.0),
        (&Xlsx::fast(), 20.0),
        (&Ods::new(), 20.0),
    ];
    for (backend, limit) in limits {
        let [few, many] = sizes
            .map(|rows| extra_megabytes(|| drop(export(rows).write(backend, sink()).unwrap())));
        assert!(many < limit && many < few + 3.0, "{backend:?} took {few} MB, then {many} MB");
    }
    let folder = tempfile::tempdir().unwrap();
    for backend in [&Csv::new() as &dyn Backend, &Xlsx::new(), &Ods::new()] {
        let path = folder.path().join("rows");
        export(sizes[1]).save_as(backend, &path).unwrap();
        let imported = extra_megabytes(|| {
            let import = Import::from_reader(std::fs::File::open(&path).unwrap()).unwrap();
            let count = import.records(Row::DEFAULT).unwrap().map(Result::unwrap).count();
            assert_eq!(count, sizes[1] as usize);
        });
        assert!(imported < 20.0, "importing {backend:?} took {imported} MB");
    }
    let filled = extra_megabytes(|| {
        let mut book = Template::from_bytes(include_bytes!("../examples/data/form.xlsx")).unwrap();
        book.fill("Sales", "A4", export(sizes[1] / 2).headers(false)).unwrap();
        book.write(sink()).unwrap();
    });
    assert!(filled < 20.0, "the template took {filled} MB");
    let inserted = extra_megabytes(|| {
        let mut book =
            Template::from_bytes(include_bytes!("../examples/data/invoice.xlsx")).unwrap();
        book.insert("Invoice", "A10", export(sizes[1] / 2).headers(false)).unwrap();
        book.write(sink()).unwrap();
    });
    assert!(inserted < 20.0, "inserting above a sum took {inserted} MB");
    let appended = extra_megabytes(|| {
        let mut book = Template::from_bytes(include_bytes!("../examples/data/form.xlsx")).unwrap();
        for _ in 0..60 {
            book.append("Notes", export(sizes[1] / 60).headers(false)).unwrap();
        }
        book.write(sink()).unwrap();
    });
    assert!(appended < 20.0, "60 appends took {appended} MB");
}
