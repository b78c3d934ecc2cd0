//! Gives the cells of a record to a sink as they are read, in the order of the columns.

use std::sync::Arc;

use super::ScopedColumns;
use super::declared::RowSink;
use super::picks::{self, Pick};
use super::sources::{Compute, Computed, ExtractPicked};
use crate::base::error::Result;
use crate::values::cell::{Cell, Sink};

/// The steps that give a record's one row.
pub(super) struct Direct<'a, T: ?Sized> {
    steps: Vec<Step<'a, T>>,
    row_number: i128,
}

enum Step<'a, T: ?Sized> {
    /// Some columns of the style.
    Picked(Arc<ExtractPicked<'a, T>>, Vec<Pick>),
    /// The computed column of this slot.
    Value(Arc<Compute<'a, T>>, usize),
    RowNumber,
}

impl<'a, T: ?Sized> Direct<'a, T> {
    /// The steps for the columns in these slots, unless their cells have to be gathered first.
    ///
    /// An expanded column gives all its items one after another, which only a tree can take.
    pub(super) fn new(columns: &ScopedColumns<'a, T>, slots: &[usize]) -> Option<Self> {
        if columns.slots.detect_types || !columns.spreads.is_empty() || slots.is_empty() {
            return None;
        }
        let mut steps = Vec::new();
        for &slot in slots {
            match columns.computed.get(slot) {
                Some(Computed::Value(compute)) => {
                    steps.push(Step::Value(Arc::clone(compute), slot))
                }
                Some(Computed::RowNumber) => steps.push(Step::RowNumber),
                None => {
                    let style = columns.style.as_ref()?;
                    if !matches!(steps.last(), Some(Step::Picked(..))) {
                        steps.push(Step::Picked(style.extract_picked.clone()?, Vec::new()));
                    }
                    if let Some(Step::Picked(_, picked)) = steps.last_mut() {
                        picks::push(picked, style.entries, slot);
                    }
                }
            }
        }
        Some(Self { steps, row_number: 0 })
    }

    #[inline]
    pub(super) fn emit(
        &mut self,
        record: &T,
        columns: &ScopedColumns<'a, T>,
        row: &mut RowSink<'_, dyn Sink + '_>,
    ) -> Result<()> {
        self.row_number += 1;
        for step in &self.steps {
            match step {
                Step::Picked(extract, picks) => extract(record, picks, row),
                Step::Value(compute, slot) => {
                    compute(record, row.sink)
                        .map_err(|error| columns.slots.all[*slot].blame(error))?;
                }
                Step::RowNumber => row.sink.cell(&Cell::Integer(self.row_number)),
            }
        }
        Ok(())
    }
}
