//! Fits the columns of a sheet to its first rows, and aligns its headers with their values.
//!
//! The destination holds those rows back until `Fitting::finish` gives it the widths.

use std::collections::BTreeMap;

use super::format_resolver::FormatResolver;
use crate::base::error::Result;
use crate::spreadsheet::format::{Role, Width};
use crate::spreadsheet::reference::CellRange;
use crate::writing::layout::look::fit::WidthSample;
use crate::writing::layout::look::headers::HeaderAligner;
use crate::writing::layout::{
    Destination, FormatId, Layout, Rules, SheetValue, check_format_count,
};

#[derive(Default)]
pub(super) struct Fitting {
    /// The measures of the sheet's first rows. It is `None` once the widths are written.
    sample: Option<WidthSample>,
    headers: HeaderAligner,
}

impl Fitting {
    pub(super) fn new(rules: &Rules) -> Self {
        Self { sample: Some(WidthSample::new(rules)), headers: HeaderAligner::default() }
    }

    #[inline(always)]
    pub(super) fn is_measuring(&self) -> bool {
        self.sample.is_some()
    }

    /// Measures a cell that the destination has just written.
    pub(super) fn measure(
        &mut self,
        cell: CellRange,
        value: SheetValue<'_>,
        format: FormatId,
        format_index: u32,
        formats: &FormatResolver,
        destination: &impl Destination,
    ) {
        let (Some(sample), Some(ruler)) = (&mut self.sample, formats.ruler(format_index)) else {
            return;
        };
        let role = formats.given.get(format).role;
        sample.add(cell, value, ruler, role);
        match (role, value) {
            (Some(Role::Header), SheetValue::Text(_)) if formats.theme().is_polished => {
                self.headers.add_header(cell, destination.held_bytes(), &ruler.format);
            }
            (Some(Role::Body | Role::Band), _) => {
                self.headers.add_value(cell.left, value, &ruler.format)
            }
            _ => {}
        }
    }

    /// Notes that the column ends in a total, which needs more room than its values.
    #[inline]
    pub(super) fn expect_total(&mut self, column: u32) {
        if let Some(sample) = &mut self.sample {
            sample.expect_total(column);
        }
    }

    pub(super) fn begin_empty_rows(&mut self) {
        if let Some(sample) = &mut self.sample {
            sample.has_empty_rows = true;
        }
    }

    /// Whether the values that were measured in the column are mostly numbers.
    pub(super) fn has_numbers(&self, column: u32) -> bool {
        self.headers.has_numbers(column)
    }

    #[inline]
    pub(super) fn end_row(&mut self) {
        if let Some(sample) = &mut self.sample {
            sample.end_row();
        }
    }

    /// Whether as many rows are held back as may be, so that it is time to `finish`.
    #[inline]
    pub(super) fn has_enough_rows(&self) -> bool {
        self.sample.as_ref().is_some_and(WidthSample::is_complete)
    }

    /// Aligns the headers and sets the widths, unless that is done already.
    pub(super) fn finish(
        &mut self,
        more_rows_follow: bool,
        layout: &Layout,
        formats: &FormatResolver,
        destination: &mut impl Destination,
    ) -> Result<()> {
        let Some(mut sample) = self.sample.take() else { return Ok(()) };
        for change in self.headers.changes(&layout.rules) {
            let format_index = destination.add_format(&change.format, true)?;
            check_format_count(format_index)?;
            destination.reformat(change.cell, format_index)?;
            if let Some(column) = change.widens {
                sample.widen_header(column);
            }
        }
        let fits_columns = layout.theme.as_ref().is_none_or(|theme| theme.fit_columns);
        let mut widths = if fits_columns {
            sample.widths(more_rows_follow, formats.theme(), formats.font(), &layout.widths)
        } else {
            BTreeMap::new()
        };
        widths.extend(&layout.widths);
        for &column in &layout.text_columns {
            // A column that has a format must state its width.
            widths.entry(column).or_insert(Width::Characters(9.0));
        }
        destination.set_widths(layout, &Vec::from_iter(widths))
    }
}
