//! The widths and formats of a sheet's columns: its `<cols>` element.

use std::collections::BTreeSet;

use super::{SHEET_ORDER, Worksheet};
use crate::spreadsheet::format::{Theme, Width};
use crate::spreadsheet::reference::{CellRange, MAX_COLUMNS, Shift};
use crate::template::package::XmlElement;

/// In characters, for a sheet that does not state its own.
const DEFAULT_WIDTH: f64 = 9.0;
/// The stored width includes the margins, which are about this many characters.
const MARGINS: f64 = 0.75;
const MARGIN_PIXELS: f64 = 5.0;
const DEFAULT_PIXELS: f64 = 64.0;

impl Worksheet {
    /// The `<col>` element that covers a column.
    pub(crate) fn column(&self, column: u32) -> Option<&XmlElement> {
        self.root.list("cols").iter().find(|entry| covers(entry, column))
    }

    /// A column's width without its margins, to two decimals.
    pub(crate) fn column_characters(&self, column: u32) -> f64 {
        let entry = self.column(column);
        if entry.is_some_and(|entry| entry.flag("hidden")) {
            return 0.0;
        }
        let default = || self.root.child("sheetFormatPr")?.parsed("defaultColWidth");
        let stored: Option<f64> = entry.and_then(|entry| entry.parsed("width")).or_else(default);
        let digit = f64::from(Theme::new().font.digit_pixels());
        let pixels = stored.map_or(DEFAULT_PIXELS, |width| (width * digit).round());
        ((pixels - MARGIN_PIXELS).max(0.0) / digit * 100.0).round() / 100.0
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
        let width = entry.and_then(|entry| entry.parsed("width")).unwrap_or(self.default_width());
        let is_chosen = entry.is_some_and(|entry| entry.flag("customWidth"));
        if !is_chosen && width < characters {
            self.edit_column(column, |entry| entry.set("width", characters + MARGINS));
        }
    }

    /// Lets `edit` change the entry of one column, which is split from any that it shared.
    pub(crate) fn edit_column(&mut self, column: u32, edit: impl FnOnce(&mut XmlElement)) {
        let number = column + 1;
        let entries = &mut self.root.ensure("cols", SHEET_ORDER).children;
        let mut entry = match entries.iter().position(|entry| covers(entry, column)) {
            Some(index) => entries.remove(index),
            None => XmlElement::new("col"),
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
        self.add_columns(entry);
    }

    /// Adds an entry for columns that have none.
    pub(crate) fn add_columns(&mut self, entry: XmlElement) {
        let entries = &mut self.root.ensure("cols", SHEET_ORDER).children;
        entries.push(entry);
        entries.sort_by_cached_key(|entry| entry.parsed::<u32>("min"));
    }

    pub(crate) fn default_width(&self) -> f64 {
        let defaults = self.root.child("sheetFormatPr");
        defaults.and_then(|defaults| defaults.parsed("defaultColWidth")).unwrap_or(DEFAULT_WIDTH)
    }

    /// Moves the entries with their columns.
    pub(crate) fn shift_columns(&mut self, shift: Shift) {
        let Some(list) = self.root.child_mut("cols") else { return };
        list.children.retain_mut(|entry| {
            let [min, max] =
                ["min", "max"].map(|name| entry.parsed::<u32>(name).unwrap_or(1).max(1));
            let old = CellRange::new(0..1, min - 1..max.min(MAX_COLUMNS)).ok();
            let Some(new) = old.and_then(|old| shift.range(old)) else { return false };
            entry.set("min", new.left + 1);
            entry.set("max", new.right + 1);
            true
        });
        if list.children.is_empty() {
            self.root.remove("cols");
        }
    }
}

/// An entry counts its columns from 1.
fn covers(entry: &XmlElement, column: u32) -> bool {
    match (entry.parsed("min"), entry.parsed("max")) {
        (Some(min), Some(max)) => (min..=max).contains(&(column + 1)),
        _ => false,
    }
}
