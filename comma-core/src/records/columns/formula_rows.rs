//! Decides on which of an expanded record's rows a formula is new, and on which it only repeats.
//!
//! A formula is made once for a record, but it is another on each row where it reads other values.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::row_buffer::RowBuffer;
use super::slots::Slots;
use crate::records::description::ColumnNames;
use crate::values::cell::{Cell, Formula};

/// What is known of the rows of one record that has formulas.
pub(super) struct FormulaRows {
    /// For each row and shown column, how many rows further up its value first stands.
    rows_up: Vec<Vec<u32>>,
    /// The buffer's values that are formulas with several results, so that no given one is right.
    varying: HashSet<usize>,
}

impl FormulaRows {
    /// Looks at the record in `buffer`. It gives `None` if that has no formula.
    pub(super) fn new(buffer: &RowBuffer, columns: &Slots, numbers_rows: &[bool]) -> Option<Self> {
        let formulas = buffer.formulas();
        if formulas.is_empty() {
            return None;
        }
        let names = ColumnNames::new(columns.order.iter().map(|&slot| &columns.all[slot]));
        let inputs = formulas.into_iter().map(|(value, formula)| (value, names.read_by(formula)));
        let sources =
            Sources { buffer, slots: &columns.order, numbers_rows, inputs: inputs.collect() };
        let mut rows_up = vec![vec![0; columns.order.len()]; buffer.row_count()];
        let mut varying = HashSet::new();
        for (column, &slot) in columns.order.iter().enumerate() {
            let mut first_rows = HashMap::new();
            for (row, distances) in rows_up.iter_mut().enumerate() {
                let Some(value) = buffer.value_number(row, slot) else { continue };
                let first_row = *first_rows.entry(sources.of(row, column)).or_insert(row);
                distances[column] = (row - first_row) as u32;
                if first_row == row && buffer.is_repeat(row, slot) {
                    varying.insert(value);
                }
            }
        }
        Some(Self { rows_up, varying })
    }

    /// How far above `row` each column's value stands, if only the columns in `once` leave it out.
    pub(super) fn rows_up(&self, row: usize, once: &[bool]) -> Vec<u32> {
        let distances = self.rows_up[row].iter().zip(once);
        distances.map(|(&distance, &is_once)| if is_once { distance } else { 0 }).collect()
    }

    /// The buffer's cell, without a result that cannot be that of each row.
    pub(super) fn cell<'b>(&self, buffer: &'b RowBuffer, row: usize, slot: usize) -> Cell<'b> {
        let value = buffer.value_number(row, slot);
        match buffer.get(row, slot) {
            Cell::Formula(formula) if value.is_some_and(|value| self.varying.contains(&value)) => {
                let expression = formula.expression.clone();
                Cell::Formula(Cow::Owned(Formula { expression, result: None }))
            }
            cell => cell,
        }
    }
}

/// Traces cells back to the values that they come from.
struct Sources<'s> {
    buffer: &'s RowBuffer,
    slots: &'s [usize],
    numbers_rows: &'s [bool],
    /// The columns that each formula reads, under its number among the buffer's values.
    inputs: HashMap<usize, Vec<usize>>,
}

impl Sources<'_> {
    /// The numbers of a cell's value and of all that it reads, also through other formulas.
    fn of(&self, row: usize, column: usize) -> Vec<Option<usize>> {
        let mut columns = vec![column];
        let mut values = Vec::new();
        while let Some(&next) = columns.get(values.len()) {
            if self.numbers_rows[next] {
                values.push(Some(row));
                continue;
            }
            let value = self.buffer.value_number(row, self.slots[next]);
            values.push(value);
            let Some(inputs) = value.and_then(|value| self.inputs.get(&value)) else { continue };
            for input in inputs {
                if !columns.contains(input) {
                    columns.push(*input);
                }
            }
        }
        values
    }
}
