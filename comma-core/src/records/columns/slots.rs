//! The list of columns, without the sources of their values.
//!
//! It does not depend on the type of the record, so it is compiled once, and not in each user's crate.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use crate::base::error::{Error, Result};
use crate::base::text::DistinctNames;
use crate::records::description::{Column, Description};

#[derive(Clone, Default)]
pub(super) struct Slots {
    /// Every column, shown or not. A column's index here is its slot.
    pub(super) all: Vec<Column>,
    /// The slots that are shown, in order.
    pub(super) order: Vec<usize>,
    /// The slot of each shown column, by its key.
    pub(super) slots_by_key: HashMap<String, usize>,
    /// The keys of all columns, shown or not.
    pub(super) taken_keys: DistinctNames,
    pub(super) detect_types: bool,
    pub(super) ignore_unknown: bool,
    pub(super) ragged: bool,
    pub(super) sheet_name: &'static str,
    /// A key that was chosen for an added column while another column had it.
    pub(super) repeated_key: Option<String>,
}

impl Slots {
    pub(super) fn new(sheet_name: &'static str) -> Self {
        Self { sheet_name, ..Self::default() }
    }

    /// Shows more columns and gives their slots. Two columns may share a header, so a key that is
    /// taken gets a number.
    pub(super) fn append(&mut self, mut columns: Vec<Column>) -> Range<usize> {
        let slots = self.all.len()..self.all.len() + columns.len();
        let mut repeated = Vec::new();
        for column in &mut columns {
            if !self.taken_keys.claim(&column.key) {
                repeated.push(column);
            }
        }
        for column in repeated {
            column.key = self.taken_keys.numbered(&column.key);
        }
        for column in columns {
            self.slots_by_key.insert(column.key.clone(), self.all.len());
            self.all.push(column);
        }
        self.order.extend(slots.clone());
        slots
    }

    pub(super) fn shown(&self) -> impl Iterator<Item = &Column> {
        self.order.iter().map(|&slot| &self.all[slot])
    }

    /// The slot of the shown column that has this key.
    pub(super) fn slot(&self, key: &str) -> Result<usize> {
        let slot = self.slots_by_key.get(key).copied();
        slot.ok_or_else(|| self.unknown_key(key))
    }

    pub(super) fn unknown_key(&self, key: &str) -> Error {
        Error::unknown_key(key, self.shown().map(|column| column.key.as_str()))
    }

    /// The slot of the column that has this key, or else those of the columns below it.
    pub(super) fn at_or_below(&self, key: &str) -> Result<Vec<usize>> {
        if let Some(&slot) = self.slots_by_key.get(key) {
            return Ok(vec![slot]);
        }
        let prefix = format!("{}.", key.strip_suffix('.').unwrap_or(key));
        let mut slots = self.order.clone();
        slots.retain(|&slot| self.all[slot].key.starts_with(&prefix));
        if slots.is_empty() {
            return Err(self.unknown_key(key));
        }
        Ok(slots)
    }

    /// Shows only these slots, in this order.
    pub(super) fn show(&mut self, order: Vec<usize>) {
        self.slots_by_key = order.iter().map(|&slot| (self.all[slot].key.clone(), slot)).collect();
        self.order = order;
    }

    /// Whether any column expands a list, shown or not.
    pub(super) fn has_expanded(&self) -> bool {
        self.all.iter().any(Column::is_expanded)
    }

    pub(super) fn shows_expanded(&self) -> bool {
        self.shown().any(Column::is_expanded)
    }

    pub(super) fn describe(&self) -> Description {
        let shown: HashSet<_> = self.order.iter().collect();
        let omitted = self.all.iter().enumerate().filter(|(slot, _)| !shown.contains(slot));
        let mut description = Description {
            columns: self.shown().cloned().collect(),
            omitted_keys: omitted.map(|(_, column)| column.key.clone()).collect(),
            has_cells_in_no_column: self.ragged,
            headers: true,
            ..Description::default()
        };
        description.sheet_options.sheet_name = self.sheet_name.into();
        description
    }
}
