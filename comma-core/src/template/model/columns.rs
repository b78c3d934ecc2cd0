//! The widths and formats of a sheet's columns: its `<cols>` element.

use std::collections::BTreeSet;

use super::{SHEET_ORDER, Worksheet};
use crate::format::Width;
use crate::template::package::Element;

/// In characters, for a sheet that does not state its own.
const DEFAULT_WIDTH: f64 = 9.0;
/// The stored width includes the margins, which are about this many characters.
const MARGINS: f64 = 0.75;

impl Worksheet {
    /// The `<col>` element that covers a column.
    pub(crate) fn column(&self, column: u32) -> Option<&Element> {
        self.root.list("cols").iter().find(|entry| covers(entry, column))
    }

    /// Widens those of the `numeric` columns whose width nobody chose, so that no date or number
    /// shows as `####`.
    pub(crate) fn widen_numeric(&mut self, fitted: &[(u32, Width)], numeric: &BTreeSet<u32>) {
        for &(column, width) in fitted {
            if let Width::Characters(characters) = width
                && numeric.contains(&column)
            {
                self.widen(column, characters);
            }
        }
    }

    fn widen(&mut self, column: u32, characters: f64) {
        let entry = self.column(column);
        let defaults = self.root.child("sheetFormatPr");
        let default = defaults.and_then(|defaults| defaults.parsed("defaultColWidth"));
        let width = entry.and_then(|entry| entry.parsed("width")).or(default);
        let is_chosen = entry.is_some_and(|entry| entry.flag("customWidth"));
        if !is_chosen && width.unwrap_or(DEFAULT_WIDTH) < characters {
            self.edit_column(column, |entry| entry.set("width", characters + MARGINS));
        }
    }

    /// Lets `edit` change the entry of one column, which is split from any that it shared.
    pub(crate) fn edit_column(&mut self, column: u32, edit: impl FnOnce(&mut Element)) {
        let number = column + 1;
        let entries = &mut self.root.ensure("cols", SHEET_ORDER).children;
        let mut entry = match entries.iter().position(|entry| covers(entry, column)) {
            Some(index) => entries.remove(index),
            None => Element::new("col"),
        };
        if entry.parsed::<u32>("min").is_some_and(|min| min < number) {
            entries.push(entry.clone().with("max", number - 1));
        }
        if entry.parsed::<u32>("max").is_some_and(|max| max > number) {
            entries.push(entry.clone().with("min", number + 1));
        }
        entry.set("min", number);
        entry.set("max", number);
        edit(&mut entry);
        entries.push(entry);
        entries.sort_by_key(|entry| entry.parsed::<u32>("min"));
    }
}

/// An entry counts its columns from 1.
fn covers(entry: &Element, column: u32) -> bool {
    match (entry.parsed("min"), entry.parsed("max")) {
        (Some(min), Some(max)) => (min..=max).contains(&(column + 1)),
        _ => false,
    }
}
