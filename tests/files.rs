//! Saving and appending.

mod support;

use std::fs;
use std::panic::catch_unwind;
use std::path::Path;

use comma_core::prelude::*;
use comma_core::{Columns, ErrorKind, ListRecord, Records};
use support::*;
use tempfile::tempdir;

/// It fails after more than one write's worth of rows.
fn failing() -> Export<'static, dyn ListRecord, impl Records<dyn ListRecord>> {
    let rows = (0..).map(|n| if n < 50_000 { Ok([n]) } else { Err("gone") });
    Export::try_new(rows, Columns::for_lists(["Value"]))
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

#[test]
fn the_extension_chooses_the_backend() {
    let folder = tempdir().unwrap();
    let export = || Export::new([(1, 2)], Columns::for_lists(["A", "B"]));
    let saved = |name: &str| {
        export().save(folder.path().join(name)).unwrap();
        fs::read(folder.path().join(name)).unwrap()
    };
    assert_eq!(saved("a.CSV"), b"A,B\n1,2\n");
    assert_eq!(saved("a.tsv"), b"A\tB\n1\t2\n");
    assert_eq!(saved("a.Xlsx"), bytes(export(), Xlsx::new()));
    assert_eq!(saved("a.ods"), bytes(export(), Ods::new()));
    assert_eq!(saved("a.xml"), bytes(export(), Xml::new()));
    let error = export().save(folder.path().join("a.xls")).unwrap_err();
    assert_has(&error.to_string(), &["a.xls", ".csv, .tsv, .xlsx, .ods, .xml"]);
    let error = export().save(folder.path().join("missing/a.csv")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
    assert_has(&error.to_string(), &["cannot save", "missing"]);
}

#[test]
fn a_failure_or_panic_leaves_the_old_file_and_nothing_else() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("a.csv");
    fs::write(&path, "old").unwrap();
    assert_eq!(failing().save(&path).unwrap_err().kind(), ErrorKind::Source);
    assert!(failing().save(folder.path().join("new.xlsx")).is_err());
    assert!(catch_unwind(|| column((0..).inspect(|n| assert!(*n < 50_000))).save(&path)).is_err());
    assert_eq!((read(&path), fs::read_dir(&folder).unwrap().count()), ("old".into(), 1));
}

#[test]
#[cfg(unix)]
fn permissions_are_kept_and_symlinks_followed() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempdir().unwrap();
    let [real, link, usual] =
        ["real.csv", "link.csv", "usual"].map(|name| folder.path().join(name));
    let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    symlink("real.csv", &link).unwrap();
    column([1]).save(&link).unwrap();
    fs::write(&usual, "").unwrap();
    assert_eq!(mode(&real), mode(&usual));
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    column([2]).save(&link).unwrap();
    assert_eq!((read(&real), mode(&real), link.is_symlink()), ("Value\n2\n".into(), 0o640, true));
}

#[test]
fn append_writes_the_header_and_mark_once() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("log.csv");
    column([1]).append(Csv::excel(), &path).unwrap();
    column([2]).append(Csv::excel(), &path).unwrap();
    assert_eq!(read(&path), "\u{feff}Value\r\n1\r\n2\r\n");
    fs::write(&path, "\"Value\"\r\n1").unwrap();
    column([2]).append(Csv::new(), &path).unwrap();
    assert_eq!(read(&path), "\"Value\"\r\n1\n2\n");
    fs::write(&path, "").unwrap();
    column([3]).append(Csv::new(), &path).unwrap();
    assert_eq!(read(&path), "Value\n3\n");
}

#[test]
fn append_refuses_other_columns_and_takes_a_failure_back() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("log.csv");
    fs::write(&path, "Value,Other\n1,2\n").unwrap();
    assert_has(
        &column([3]).append(Csv::new(), &path).unwrap_err().to_string(),
        &["not this export's header"],
    );
    assert_eq!(
        failing().headers(false).append(Csv::new(), &path).unwrap_err().kind(),
        ErrorKind::Source
    );
    assert_eq!(read(&path), "Value,Other\n1,2\n");
    fs::write(&path, b"\xFF\xFEV\0a\0l\0u\0e\0\n\0").unwrap();
    assert_has(
        &column([3]).append(Csv::new(), &path).unwrap_err().to_string(),
        &["not that of UTF-8"],
    );
}
