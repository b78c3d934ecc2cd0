//! The list of columns that `#[derive(Comma)]` declares for a style. None of it is public API.
#![allow(missing_docs, missing_debug_implementations)]

use crate::description::Column;

/// One entry of a style: a column, or the columns of another type in its place.
pub struct Declared {
    pub key: &'static str,
    pub header: &'static str,
    pub prefix: &'static str,
    pub nested: &'static [Declared],
    pub expands: bool,
    pub options: Option<fn(&mut Column)>,
}

impl Declared {
    pub const fn new(key: &'static str, header: &'static str) -> Self {
        Self { key, header, prefix: "", nested: &[], expands: false, options: None }
    }
}

/// How many cells a list of entries gives. An empty list is that of a plain value.
pub const fn width(entries: &[Declared]) -> usize {
    let (mut sum, mut index) = (0, 0);
    while index < entries.len() {
        sum += width(entries[index].nested);
        index += 1;
    }
    if entries.is_empty() { 1 } else { sum }
}

pub(crate) fn expands(entries: &[Declared]) -> bool {
    entries.iter().any(|entry| entry.expands || expands(entry.nested))
}

pub(crate) fn list_columns(entries: &[Declared], path: &str, prefix: &str) -> Vec<Column> {
    let mut columns = Vec::new();
    for entry in entries {
        let (key, prefix) = (format!("{path}{}", entry.key), format!("{prefix}{}", entry.prefix));
        if entry.nested.is_empty() {
            let mut column = Column::new(key, prefix + entry.header);
            entry.options.inspect(|set| set(&mut column));
            columns.push(column);
        } else {
            let path = if key.is_empty() || key.ends_with('.') { key } else { key + "." };
            columns.extend(list_columns(entry.nested, &path, &prefix));
        }
    }
    columns
}
