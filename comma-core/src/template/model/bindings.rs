//! What binding placeholders has to remember from one edit to the next.

use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug, Default)]
pub(crate) struct Bindings {
    /// The keys that have been bound. It is `None` until the first binding, even one with no keys.
    keys: Option<BTreeSet<String>>,
    /// The cells whose formulas were given a `$` on a row that has an unbound placeholder, by that
    /// placeholder's key and the column that they read. If the row becomes a list, the `$` was wrong.
    pinned_references: BTreeMap<(String, u32), String>,
}

impl Bindings {
    /// The keys bound so far, if anything has been bound.
    pub(crate) fn keys(&self) -> Option<&BTreeSet<String>> {
        self.keys.as_ref()
    }

    pub(crate) fn add_keys(&mut self, keys: impl Iterator<Item = String>) {
        self.keys.get_or_insert_default().extend(keys);
    }

    /// Notes that the formula in `cell` was pinned to `column` of the row that has the placeholder `key`.
    pub(crate) fn pin_reference(&mut self, key: String, column: u32, cell: String) {
        self.pinned_references.insert((key, column), cell);
    }

    /// A cell whose formula was pinned to one of `columns`, in the list whose keys start with `prefix`.
    pub(crate) fn pinned_to(&self, prefix: &str, columns: &BTreeSet<u32>) -> Option<&str> {
        let mut pinned = self.pinned_references.iter();
        let found =
            pinned.find(|((key, column), _)| key.starts_with(prefix) && columns.contains(column));
        found.map(|(_, cell)| cell.as_str())
    }
}

/// Whether a text has the braces that open a placeholder.
pub(crate) fn may_have_placeholder(text: &str) -> bool {
    text.contains("{{")
}
