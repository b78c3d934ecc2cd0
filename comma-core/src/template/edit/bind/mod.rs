//! Fills the placeholders of one record, on every sheet and in page headers and footers.

mod rows;
mod text;

use std::borrow::Cow;
use std::collections::HashMap;

use crate::cell::Cell;
use crate::description::Column;
use crate::error::{Error, ErrorKind, Result};
use crate::reference::CellRange;
use crate::template::model::{CellXml, WorkbookModel};
use crate::template::package::Element;
use crate::text::utf16_len;
pub(super) use text::{Text, protect};

/// Excel refuses a longer header or footer.
const MAX_HEADER_UNITS: usize = 255;

/// The values of one record, by their keys.
pub(super) struct Values<'v>(pub(super) HashMap<String, (&'v Column, &'v Cell<'v>)>);

impl<'v> Values<'v> {
    /// Each key is `prefix` and that of a column.
    pub(super) fn new(prefix: &str, columns: &'v [Column], cells: &'v [Cell<'v>]) -> Self {
        let keyed =
            |(column, cell): (&'v Column, _)| (format!("{prefix}{}", column.key), (column, cell));
        Self(columns.iter().zip(cells).map(keyed).collect())
    }

    /// A value as a part of a text, spelt in its column's notation.
    pub(super) fn text(&self, key: &str) -> Option<Cow<'v, str>> {
        let (column, cell) = self.0.get(key)?;
        let mut text = String::new();
        match cell {
            Cell::Link(link) => text.push_str(link.shown()),
            Cell::Formula(formula) => {
                column.notation.push(&mut text, formula.result.as_deref().unwrap_or(cell), b' ');
            }
            _ => column.notation.push(&mut text, cell, b' '),
        }
        Some(text.into())
    }

    fn are_in(&self, text: &Text) -> bool {
        text.keys().iter().any(|key| self.0.contains_key(key))
    }
}

impl WorkbookModel {
    pub(crate) fn bind(&mut self, columns: &[Column], cells: &[Cell<'_>]) -> Result<()> {
        let mut values = Values::new("", columns, cells);
        // The items of a list are for `bind_rows`.
        values.0.retain(|_, (column, _)| !column.is_expanded());
        for (column, cell) in values.0.values() {
            column.notation.check().map_err(|error| column.blame(error))?;
            if let Cell::Garbled(_) = cell {
                return Err(column.blame(Error::value("it has no exact form as Unicode text")));
            }
        }
        self.bound_keys.get_or_insert_default().extend(values.0.keys().cloned());
        for index in self.sheets_with_cells() {
            let outcome = self.bind_sheet(index, &values);
            outcome.map_err(|error| error.in_sheet(&self.sheets[index].name))?;
        }
        Ok(())
    }

    fn bind_sheet(&mut self, index: usize, values: &Values<'_>) -> Result<()> {
        self.bind_fills(index, values)?;
        for (at, mut text) in self.placeholder_cells(index)? {
            if let Some((column, cell)) = text.only_key().and_then(|key| values.0.get(&key)) {
                self.set(index, at, cell, &column.format, None)
                    .map_err(|error| column.blame(error))?;
            } else if values.are_in(&text) {
                text.replace(|key| values.text(key));
                let plain = Cell::from(text.plain());
                self.set(index, at, &plain, &Default::default(), Some(text.into_inline()))?;
            }
        }
        let old = &self.sheet(index)?.root;
        let mut root = old.clone();
        for header in root.list_mut("headerFooter") {
            bind_header(header, values)?;
        }
        if root != *old {
            self.sheet_mut(index)?.root = root;
        }
        Ok(())
    }

    /// A text that `bind_rows` filled may have had placeholders of this record as well.
    fn bind_fills(&mut self, index: usize, values: &Values<'_>) -> Result<()> {
        let mut fills = self.sheet(index)?.fills.clone();
        let mut changed = Vec::new();
        for fill in fills.iter_mut().filter(|fill| fill.has_braces) {
            let bound = fill.rewritten(|at, cell| {
                let Some(mut text) = self.placeholder_text(&cell) else {
                    return Ok(Some((at.left, cell.into_owned())));
                };
                text.replace(|key| values.text(key));
                if utf16_len(&text.plain()) > 32_767 {
                    return Err(Error::value("the text has over 32767 characters").in_cell(at));
                }
                Ok(Some((at.left, CellXml::inline_text(cell.format, text.into_inline()))))
            })?;
            if let Some(bound) = bound {
                changed.push(bound.range);
                *fill = bound;
            }
        }
        for &range in &changed {
            self.mark_edited(index, range)?;
        }
        if !changed.is_empty() {
            self.sheet_mut(index)?.fills = fills;
        }
        Ok(())
    }

    /// Once anything is bound, a placeholder that is left is a mistake.
    pub(crate) fn check_all_bound(&self) -> Result<()> {
        if self.bound_keys.is_none() {
            return Ok(());
        }
        for index in self.sheets_with_cells() {
            let cells =
                self.placeholder_cells(index)?.into_iter().map(|(at, text)| (Some(at), text));
            let headers = self.sheet(index)?.root.list("headerFooter").iter();
            for (at, text) in cells.chain(headers.map(|header| (None, Text(header.clone())))) {
                if let Some(key) = text.keys().first() {
                    return Err(self.unknown_placeholder(index, at, key));
                }
            }
        }
        Ok(())
    }

    /// With no cell, the placeholder is in a page header or footer.
    pub(super) fn unknown_placeholder(
        &self,
        index: usize,
        at: Option<CellRange>,
        key: &str,
    ) -> Error {
        let keys = Vec::from_iter(self.bound_keys.iter().flatten().map(String::as_str));
        let place = if at.is_none() { " of a page header or footer" } else { "" };
        let what = format!("fill the placeholder {{{{{key}}}}}{place}");
        let error =
            Error::new(ErrorKind::UnknownKey, what, format!("the keys are {}", keys.join(", ")));
        let error = error.in_sheet(&self.sheets[index].name);
        match at {
            Some(at) => error.in_cell(at),
            None => error,
        }
    }
}

/// In a header, `&` starts a code, and the digits after one give the font's size.
fn bind_header(header: &mut Element, values: &Values<'_>) -> Result<()> {
    let mut text = Text(header.clone());
    if !values.are_in(&text) {
        return Ok(());
    }
    let plain = text.plain();
    let mut before_placeholders = plain.match_indices("{{").map(|(at, _)| &plain[..at]);
    let follows_size = before_placeholders.any(|before| {
        let code = before.trim_end_matches(|c: char| c.is_ascii_digit());
        code.len() < before.len() && code.ends_with('&')
    });
    text.replace(|key| {
        let value = values.text(key)?.replace('&', "&&");
        // Bold is turned on and off again, which ends the size and shows nothing.
        let needs_break = follows_size && value.starts_with(|c: char| c.is_ascii_digit());
        Some(if needs_break { format!("&B&B{value}") } else { value }.into())
    });
    if utf16_len(&text.plain()) > MAX_HEADER_UNITS {
        return Err(Error::value("a page header or footer has at most 255 characters"));
    }
    *header = text.0;
    Ok(())
}
