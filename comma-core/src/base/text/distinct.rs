//! Makes names distinct by numbering them.

use std::collections::{HashMap, HashSet};

/// The names that are taken. Call `claim` for every original name before calling `numbered`, so
/// that a generated `id_2` never displaces a real `id_2`.
#[derive(Clone, Debug, Default)]
pub(crate) struct DistinctNames {
    taken: HashSet<String>,
    /// The last number that was tried for each stem, which the next search starts from.
    last_numbers: HashMap<String, usize>,
}

impl DistinctNames {
    /// Takes `name`, and says whether it was free.
    pub(crate) fn claim(&mut self, name: &str) -> bool {
        self.taken.insert(name.to_owned())
    }

    /// Makes `name` free again.
    pub(crate) fn release(&mut self, name: &str) {
        self.taken.remove(name);
    }

    /// Takes the first of `stem_2`, `stem_3` and so on that is free.
    pub(crate) fn numbered(&mut self, stem: &str) -> String {
        let number = self.last_numbers.entry(stem.to_owned()).or_insert(1);
        loop {
            *number += 1;
            let name = format!("{stem}_{number}");
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}
