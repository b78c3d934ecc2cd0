//! What a cell becomes if it is more than a small number or plain text.

use std::borrow::Cow;

use super::Converter;
use crate::base::error::Result;
use crate::base::text::scan::Specials;
use crate::base::text::{utf16_len, utf16_prefix};
use crate::records::description::Total;
use crate::spreadsheet::formula::{Expression, Token};
use crate::spreadsheet::reference::CellRange;
use crate::values::cell::{Cell, DateTime, Formula, Link};
use crate::writing::layout::cells::formulas::link_to_place;
use crate::writing::layout::cells::link_target::link_target;
use crate::writing::layout::cells::rounding::{
    LAST_MILLISECOND, rounded_fraction, rounded_long_fraction, rounds_to_next_day,
};
use crate::writing::layout::cells::running_total::RunningTotal;
use crate::writing::layout::cells::value::{ValueKind, has_lines};
use crate::writing::layout::look::formats::expects_numbers;
use crate::writing::layout::look::polish::format_of_average;
use crate::writing::layout::{Destination, FormatId, Hyperlink, SheetValue};

const MAX_TEXT_UNITS: usize = 32_767;
const MAX_TOOLTIP_UNITS: usize = 255;
pub(crate) const MAX_LINKS_PER_SHEET: u32 = 65_530;

impl<D: Destination> Converter<D> {
    /// A quick test that the text can be written as it is. Other text goes to `put_uncommon`.
    #[inline]
    pub(super) fn is_plain(text: &str) -> bool {
        // `Specials` always finds line ends. 0xEF is the first byte of U+FFFE and U+FFFF, which XML
        // forbids.
        let has_specials = if D::ESCAPES_CONTROLS {
            Specials::new([]).are_in(text.as_bytes())
        } else {
            Specials::new([0xEF]).are_in(text.as_bytes())
        };
        (1..=MAX_TEXT_UNITS).contains(&text.len()) && !has_specials
    }

    #[inline(never)]
    pub(super) fn put_uncommon(
        &mut self,
        column: u32,
        cell: &Cell<'_>,
        format: FormatId,
    ) -> Result<()> {
        match self.typed(cell) {
            Some((value, mut kind)) => {
                if matches!(value, SheetValue::Blank) {
                    kind = self.kind_of_empty_cell(column, format);
                }
                self.put(column, value, kind, format)
            }
            None => {
                self.losses.next_cell();
                let needs_number = self.destination.may_calculate_with(column);
                let rounded = self.rounded(cell, format, needs_number);
                self.put_value_or_text(column, rounded.as_ref().unwrap_or(cell), format)
            }
        }
    }

    /// The kind of value that people will type into an empty cell. A cell whose input demands a
    /// date, for example, gets a date format although it is empty.
    fn kind_of_empty_cell(&self, column: u32, format: FormatId) -> ValueKind {
        if let Some(kind) = self.sheet.demanded_kind(self.row, column) {
            return kind;
        }
        let has_number_format = || expects_numbers(self.formats.given.get(format));
        if self.sheet.has_empty_rows && (self.fitting.has_numbers(column) || has_number_format()) {
            ValueKind::Number
        } else {
            ValueKind::Plain
        }
    }

    /// Writes a value and adds it to its column's total. A value that the total would leave out is
    /// refused, unless the export is lossy.
    pub(super) fn put_totalled_value(
        &mut self,
        column: u32,
        cell: &Cell<'_>,
        format: FormatId,
        total: Total,
        is_in_group: bool,
    ) -> Result<()> {
        self.losses.next_cell();
        let rounded = self.rounded(cell, format, total != Total::Count);
        let cell = rounded.as_ref().unwrap_or(cell);
        let holds = |date| self.destination.holds(date);
        if is_in_group {
            // The grand total leaves the same values out, and reports them below.
            _ = self.subtotals.add(column, total, cell, holds);
        }
        if self.totals.add(column, total, cell, holds).is_err() {
            let at = CellRange::cell(self.row, column);
            self.losses.accept(|| why_left_out(cell)).map_err(|error| error.in_cell(at))?;
            if let Cell::Bool(value) = *cell {
                // LibreOffice would add a bool and Excel would not, but both pass over text.
                let text = Cell::from(if value { "TRUE" } else { "FALSE" });
                return self.put_value_or_text(column, &text, format);
            }
        }
        self.put_value_or_text(column, cell, format)
    }

    /// Writes a total's formula with the result of the terms above it.
    pub(super) fn put_total(
        &mut self,
        column: u32,
        cell: &Cell<'_>,
        mut format: FormatId,
        running: RunningTotal,
    ) -> Result<()> {
        let mut cell = cell.clone();
        if let Cell::Formula(formula) = &mut cell {
            let is_average = running.total == Total::Average;
            let result = running.result();
            if self.formats.theme().is_polished
                && is_average
                && let Some(decimals) = format_of_average(result.as_ref())
            {
                let decimals = self.formats.given.add(&decimals)?;
                format = self.formats.given.layer(decimals, format);
            }
            formula.to_mut().result = result.map(Box::new);
        }
        self.put_uncommon(column, &cell, format)
    }

    /// The cell rounded to what a sheet can store as a number or a time, if it needs that. A change
    /// is counted.
    ///
    /// A decimal of over 15 digits keeps them all as text. So it is rounded only if a total, a
    /// formula or its number format needs a number.
    fn rounded(
        &mut self,
        cell: &Cell<'_>,
        format: FormatId,
        needs_number: bool,
    ) -> Option<Cell<'static>> {
        let rounded = match *cell {
            Cell::Time(time) if rounds_to_next_day(time) => Cell::Time(LAST_MILLISECOND),
            Cell::DateTime(moment)
                if rounds_to_next_day(moment.time) && self.destination.holds(moment.date) =>
            {
                Cell::DateTime(DateTime { time: LAST_MILLISECOND, ..moment })
            }
            Cell::Decimal(decimal)
                if self.typed(cell).is_none()
                    && (needs_number || self.formats.shows_digits(format)) =>
            {
                // A decimal with over 30 places may still be exact as a float, and then nothing is
                // lost.
                if let Some(exact) = decimal.to_sheet_number() {
                    return Some(Cell::Float(exact));
                }
                Cell::Float(rounded_fraction(decimal)?)
            }
            Cell::LongDecimal(ref number) if needs_number || self.formats.shows_digits(format) => {
                Cell::Float(rounded_long_fraction(number)?)
            }
            Cell::Formula(ref formula) => {
                let result = self.rounded(formula.result.as_deref()?, format, needs_number)?;
                return Some(Cell::Formula(Cow::Owned(Formula::clone(formula).result(result))));
            }
            _ => return None,
        };
        self.losses.count();
        Some(rounded)
    }

    #[inline]
    fn typed(&self, cell: &Cell<'_>) -> Option<(SheetValue<'static>, ValueKind)> {
        SheetValue::typed(cell, |date| self.destination.holds(date))
    }

    /// Writes any cell. A value that a sheet cannot store exactly, such as a 20-digit integer,
    /// becomes text.
    fn put_value_or_text(&mut self, column: u32, cell: &Cell<'_>, format: FormatId) -> Result<()> {
        if let Some((value, kind)) = self.typed(cell) {
            return self.put(column, value, kind, format);
        }
        match cell {
            Cell::Link(link) => self.put_link(column, link, format),
            Cell::Formula(formula) => self
                .put_formula(column, formula, format)
                .map_err(|error| error.in_cell(CellRange::cell(self.row, column))),
            // An error such as `#N/A` is written as a formula. Any other text in it must not be
            // run.
            Cell::Error(text)
                if matches!(Expression::parse(text).tokens[..], [Token::Error(_)]) =>
            {
                self.put_formula(column, &Formula::new(text), format)
            }
            other => {
                let text = self.text_of(other)?;
                let (value, kind) = SheetValue::text_or_blank(&text);
                self.put(column, value, kind, format)
            }
        }
    }

    fn text_of(&mut self, cell: &Cell<'_>) -> Result<String> {
        if let Cell::Garbled(_) = cell {
            self.losses.accept_garbled()?;
        }
        Ok(self.fit_text(&cell.to_string(), MAX_TEXT_UNITS)?.into_owned())
    }

    /// As much of the text as the file can hold. A loss is counted, or refused.
    fn fit_text<'t>(&mut self, text: &'t str, max_units: usize) -> Result<Cow<'t, str>> {
        let kept = utf16_prefix(text, max_units);
        if kept.len() < text.len() {
            self.losses.accept(|| {
                format!("the text has {} characters, and {max_units} fit", utf16_len(text))
            })?;
        }
        if D::ESCAPES_CONTROLS { Ok(kept.into()) } else { self.losses.fit_to_xml(kept) }
    }

    fn put_link(&mut self, column: u32, link: &Link, format: FormatId) -> Result<()> {
        let has_room = self.sheet.links < MAX_LINKS_PER_SHEET;
        let place = link_to_place(&link.url, &mut self.names.sheets);
        let url = place.as_deref().unwrap_or(&link.url);
        let target = if has_room { link_target(url) } else { None };
        let Some(target) = target else {
            self.losses.count();
            return self.put_value_or_text(column, &Cell::from(&*link.url), format);
        };
        self.sheet.links += 1;
        let text = self.fit_text(link.shown(), MAX_TEXT_UNITS)?;
        let tooltip = self.fit_text(link.tooltip.as_deref().unwrap_or(""), MAX_TOOLTIP_UNITS)?;
        let link = Hyperlink { target, text: &text, tooltip: &tooltip };
        self.put(
            column,
            SheetValue::Link(&link),
            ValueKind::Link { has_lines: has_lines(&text) },
            format,
        )
    }

    fn put_formula(&mut self, column: u32, formula: &Formula, format: FormatId) -> Result<()> {
        let cell = CellRange::cell(self.row, column);
        let resolved = self.names.resolve_formula(cell, &formula.expression, &self.destination)?;
        let result = formula.result.as_deref().unwrap_or(&Cell::Empty);
        let text;
        let (result, mut kind) = match self.typed(result) {
            Some(typed) => typed,
            None => {
                text = self.text_of(result)?;
                SheetValue::text_or_blank(&text)
            }
        };
        if matches!(result, SheetValue::Blank) {
            let is_number = resolved.expression.gives_number();
            kind =
                if is_number { ValueKind::Number } else { self.kind_of_empty_cell(column, format) };
        }
        self.put(column, SheetValue::Formula(&resolved, &result), kind, format)
    }
}

fn why_left_out(cell: &Cell<'_>) -> String {
    let text = cell.to_string();
    let shown = utf16_prefix(&text, 60);
    format!("{shown:?} is no number in a sheet, so the column's total would leave it out")
}
