//! The list of columns that `#[derive(Comma)]` declares for a style. None of it is public API.
#![allow(missing_docs, missing_debug_implementations)]

use crate::records::description::{Column, Group};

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

/// The columns of a style's entries.
pub(super) fn list_columns(entries: &[Declared]) -> Vec<Column> {
    let mut list = ColumnList::default();
    list.add(entries, "", "");
    list.columns
}

#[derive(Default)]
struct ColumnList {
    columns: Vec<Column>,
    /// The groups around the entries that are being added.
    open_groups: Vec<Group>,
    group_count: usize,
}

impl ColumnList {
    /// Adds the columns of `entries`, with `path` before each key and `prefix` before each header.
    fn add(&mut self, entries: &[Declared], path: &str, prefix: &str) {
        for entry in entries {
            let key = format!("{path}{}", entry.key);
            let prefix = format!("{prefix}{}", entry.prefix);
            // A flattened closure may have no key, and then adds nothing to the path.
            let inner_path =
                if key.is_empty() || key.ends_with('.') { key.clone() } else { format!("{key}.") };
            let outer_groups = self.open_groups.len();
            if entry.expands || !entry.nested.is_empty() {
                let depth = inner_path.matches('.').count();
                self.open_groups.push(Group {
                    number: self.group_count,
                    depth,
                    is_list: entry.expands,
                });
                self.group_count += 1;
            }
            if entry.nested.is_empty() {
                let mut column = Column::new(key, prefix + entry.header);
                column.groups = self.open_groups.clone();
                if let Some(apply_options) = entry.options {
                    apply_options(&mut column);
                }
                self.columns.push(column);
            } else {
                self.add(entry.nested, &inner_path, &prefix);
            }
            self.open_groups.truncate(outer_groups);
        }
    }
}
