//! What the tests of imports share.

use std::fmt::Debug;
use std::io::{Cursor, Write};

use comma_core::prelude::*;
use comma_core::{Backend, Result};

use super::{part_bytes, part_names};

pub fn all_backends() -> [Box<dyn Backend>; 5] {
    [
        Box::new(Csv::new()),
        Box::new(Csv::tsv()),
        Box::new(Xlsx::new()),
        Box::new(Xlsx::fast()),
        Box::new(Ods::new()),
    ]
}

#[track_caller]
pub fn problems<T: Debug>(outcome: Result<T>) -> Vec<String> {
    outcome.unwrap_err().problems().iter().map(ToString::to_string).collect()
}

/// The archive with one part changed.
pub fn with_part(file: &[u8], name: &str, change: impl FnOnce(Vec<u8>) -> Vec<u8>) -> Vec<u8> {
    let changed = change(part_bytes(file, name));
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for part in part_names(file) {
        archive
            .start_file(&part, zip::write::SimpleFileOptions::default().compression_level(Some(1)))
            .unwrap();
        archive
            .write_all(&if part == name { changed.clone() } else { part_bytes(file, &part) })
            .unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The archive with the first `old` in one part replaced.
#[track_caller]
pub fn with_replaced(file: &[u8], name: &str, old: &str, new: &str) -> Vec<u8> {
    let text = super::part(file, name);
    assert!(text.contains(old), "no {old:?} in {text}");
    with_part(file, name, |_| text.replacen(old, new, 1).into_bytes())
}
