//! Saving and appending.

use std::fs;
use std::panic::catch_unwind;
use std::path::Path;

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Columns, ErrorKind, ListRecord, Records};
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
    assert_eq!(read(&path), "\"Value\"\r\n1\r\n2\r\n");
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

#[test]
fn a_read_only_file_is_refused() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("a.csv");
    fs::write(&path, "Value\n").unwrap();
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert_has(&column([1]).save(&path).unwrap_err().to_string(), &["a.csv", "read-only"]);
    assert_eq!(column([1]).append(Csv::new(), &path).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(read(&path), "Value\n");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
#[cfg(unix)]
fn the_owner_is_kept() {
    use std::os::unix::fs::{MetadataExt, chown};
    let folder = tempdir().unwrap();
    let path = folder.path().join("a.csv");
    fs::write(&path, "old").unwrap();
    // Only root may give a file away. For others, the owner to keep is themselves.
    let _ = chown(&path, Some(1234), Some(5678));
    let owner = || fs::metadata(&path).map(|file| (file.uid(), file.gid())).unwrap();
    let before = owner();
    column([1]).save(&path).unwrap();
    assert_eq!(owner(), before);
    assert_eq!(read(&path), "Value\n1\n");
}

#[test]
#[cfg(unix)]
fn every_hard_link_has_the_new_content_or_the_old() {
    let folder = tempdir().unwrap();
    let [path, link] = ["a.csv", "b.csv"].map(|name| folder.path().join(name));
    fs::write(&path, "old").unwrap();
    fs::hard_link(&path, &link).unwrap();
    assert!(failing().save(&path).is_err());
    assert_eq!(read(&link), "old");
    column([1, 2, 3]).save(&path).unwrap();
    assert_eq!(read(&link), "Value\n1\n2\n3\n");
    column([4]).save(&path).unwrap();
    assert_eq!(read(&link), "Value\n4\n");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
#[cfg(unix)]
fn saving_to_standard_output_keeps_what_is_before_and_after() {
    use std::io::Write;
    const NAME: &str = "saving_to_standard_output_keeps_what_is_before_and_after";
    // The test runs itself again, with its output in a file.
    if std::env::var_os("COMMA_SAVE_TO_STDOUT").is_some() {
        print!("before ");
        column([1]).save_as(Csv::new(), "/dev/stdout").unwrap();
        println!("after");
        return;
    }
    let folder = tempdir().unwrap();
    for appends in [true, false] {
        let path = folder.path().join(format!("{appends}.txt"));
        let mut log =
            fs::File::options().create(true).write(true).append(appends).open(&path).unwrap();
        log.write_all(b"yesterday\n").unwrap();
        let mut command = std::process::Command::new(std::env::current_exe().unwrap());
        command.args([NAME, "--nocapture"]).env("COMMA_SAVE_TO_STDOUT", "1").stdout(log);
        assert!(command.status().unwrap().success());
        assert_has(&read(&path), &["yesterday\n", "before Value\n1\nafter\n"]);
    }
}

#[test]
#[cfg(unix)]
fn saving_to_a_descriptor_adds_to_its_file() {
    use std::os::fd::AsRawFd;
    let folder = tempdir().unwrap();
    let path = folder.path().join("log.txt");
    fs::write(&path, "yesterday\n").unwrap();
    let log = fs::File::options().append(true).open(&path).unwrap();
    column([1]).save_as(Csv::new(), format!("/dev/fd/{}", log.as_raw_fd())).unwrap();
    assert_eq!(read(&path), "yesterday\nValue\n1\n");
}
