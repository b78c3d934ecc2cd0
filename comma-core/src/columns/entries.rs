//! The list of columns that `#[derive(Comma)]` declares for a style. None of it is public API.
#![allow(missing_docs, missing_debug_implementations)]

use crate::description::Column;

/// One entry of a style: a column, or the columns of another type in its place.
pub struct Declared {
    /// The entry's index in its style as written, where `cfg` has removed none.
    pub position: usize,
    pub key: &'static str,
    pub header: &'static str,
    /// The text that goes before the headers of `nested`.
    pub prefix: &'static str,
    /// The entries of a flattened or expanded value. A plain value has none.
    pub nested: &'static [Declared],
    pub expands: bool,
    /// Applies the column's cell format, width, total, notation and guard.
    pub options: Option<fn(&mut Column)>,
}

impl Declared {
    pub const fn new(position: usize, key: &'static str, header: &'static str) -> Self {
        Self { position, key, header, prefix: "", nested: &[], expands: false, options: None }
    }
}

/// How many cells a list of entries gives. An empty list is that of a plain value.
pub const fn width(entries: &[Declared]) -> usize {
    if entries.is_empty() {
        return 1;
    }
    let mut sum = 0;
    let mut index = 0;
    while index < entries.len() {
        sum += width(entries[index].nested);
        index += 1;
    }
    sum
}

/// The columns of `entries`, with `path` before each key and `prefix` before each header.
pub(super) fn list_columns(entries: &[Declared], path: &str, prefix: &str) -> Vec<Column> {
    let mut columns = Vec::new();
    for entry in entries {
        let first = columns.len();
        let mut key = format!("{path}{}", entry.key);
        let prefix = format!("{prefix}{}", entry.prefix);
        if entry.nested.is_empty() {
            let mut column = Column::new(key, prefix + entry.header);
            if let Some(apply_options) = entry.options {
                apply_options(&mut column);
            }
            columns.push(column);
        } else {
            // A flattened closure may have no key, and then adds nothing to the path.
            if !key.is_empty() && !key.ends_with('.') {
                key.push('.');
            }
            columns.extend(list_columns(entry.nested, &key, &prefix));
        }
        for column in &mut columns[first..] {
            column.is_expanded |= entry.expands;
        }
    }
    columns
}
