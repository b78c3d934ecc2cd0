//! What a cell becomes if it is more than a small number or plain text.

use std::borrow::Cow;

use super::Converter;
use crate::cell::{Cell, Formula, Link};
use crate::error::Result;
use crate::layout::formulas::{Surroundings, link_to_place};
use crate::layout::link_target::link_target;
use crate::layout::value::{ValueKind, has_lines};
use crate::layout::{Destination, FormatId, Hyperlink, Value};
use crate::reference::CellRange;
use crate::text::scan::Specials;
use crate::text::{utf16_len, utf16_prefix};

const MAX_TEXT_UNITS: usize = 32_767;
const MAX_TOOLTIP_UNITS: usize = 255;
const MAX_LINKS_PER_SHEET: u32 = 65_530;

impl<D: Destination> Converter<D> {
    /// Whether the text can surely be written as it is. `put_other` looks at the rest closely.
    #[inline]
    pub(super) fn is_plain(text: &str) -> bool {
        // Both sets have the line ends, and 0xEF leads U+FFFE and U+FFFF.
        let has_specials = if D::ESCAPES_CONTROLS {
            Specials::new([]).are_in(text.as_bytes())
        } else {
            Specials::new([0xEF]).are_in(text.as_bytes())
        };
        (1..=MAX_TEXT_UNITS).contains(&text.len()) && !has_specials
    }

    #[inline(never)]
    pub(super) fn put_any(&mut self, column: u32, cell: &Cell<'_>, format: FormatId) -> Result<()> {
        match Value::typed(cell, |date| self.destination.holds(date)) {
            Some((value, kind)) => self.put(column, value, kind, format),
            None => self.put_other(column, cell, format),
        }
    }

    /// Writes a cell that needs a closer look, or that only text can keep whole.
    #[inline(never)]
    fn put_other(&mut self, column: u32, cell: &Cell<'_>, format: FormatId) -> Result<()> {
        self.losses.next_cell();
        match cell {
            Cell::Link(link) => self.put_link(column, link, format),
            Cell::Formula(formula) => self
                .put_formula(column, formula, format)
                .map_err(|error| error.in_cell(CellRange::cell(self.row, column))),
            other => {
                let text = self.text_of(other)?;
                let (value, kind) = Value::text_or_blank(&text);
                self.put(column, value, kind, format)
            }
        }
    }

    fn text_of(&mut self, cell: &Cell<'_>) -> Result<String> {
        if let Cell::Garbled(_) = cell {
            self.losses.accept_garbled()?;
        }
        Ok(self.fitted(&cell.to_string(), MAX_TEXT_UNITS)?.into_owned())
    }

    /// As much of the text as the file can hold. A loss is counted, or refused.
    fn fitted<'t>(&mut self, text: &'t str, max_units: usize) -> Result<Cow<'t, str>> {
        let kept = utf16_prefix(text, max_units);
        if kept.len() < text.len() {
            self.losses.accept(|| {
                format!("the text has {} characters, and {max_units} fit", utf16_len(text))
            })?;
        }
        if D::ESCAPES_CONTROLS { Ok(kept.into()) } else { self.losses.fit_to_xml(kept) }
    }

    fn put_link(&mut self, column: u32, link: &Link, format: FormatId) -> Result<()> {
        let has_room = self.links < MAX_LINKS_PER_SHEET;
        let place = link_to_place(&link.url, &mut self.names);
        let url = place.as_deref().unwrap_or(&link.url);
        let target = if has_room { link_target(url) } else { None };
        let Some(target) = target else {
            return self.put_other(column, &Cell::from(&*link.url), format);
        };
        self.links += 1;
        let text = self.fitted(link.shown(), MAX_TEXT_UNITS)?;
        let tooltip = self.fitted(link.tooltip.as_deref().unwrap_or(""), MAX_TOOLTIP_UNITS)?;
        let link = Hyperlink { target, text: &text, tooltip: &tooltip };
        self.put(
            column,
            Value::Link(&link),
            ValueKind::Link { has_lines: has_lines(&text) },
            format,
        )
    }

    fn put_formula(&mut self, column: u32, formula: &Formula, format: FormatId) -> Result<()> {
        let cell = CellRange::cell(self.row, column);
        let mut surroundings = Surroundings { cell, sheets: &mut self.names, tables: &self.tables };
        let suited = surroundings.formula(&formula.expression)?;
        let result = formula.result.as_deref().unwrap_or(&Cell::Empty);
        let text;
        let (result, kind) = match Value::typed(result, |date| self.destination.holds(date)) {
            Some(typed) => typed,
            None => {
                text = self.text_of(result)?;
                Value::text_or_blank(&text)
            }
        };
        self.put(column, Value::Formula(&suited, &result), kind, format)
    }
}
