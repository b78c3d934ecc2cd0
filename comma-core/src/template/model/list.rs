//! A list on a template's sheet: the rectangle that a run of records takes, in a table or not.

use std::collections::BTreeSet;

use super::SheetTable;
use crate::spreadsheet::reference::{Axis, CellRange, Shift};

#[derive(Clone, Debug)]
pub(crate) struct List {
    pub(crate) header_row: Option<u32>,
    /// The first row of the first record, and the last row of the last.
    pub(crate) top: u32,
    pub(crate) bottom: u32,
    /// How many rows one record takes, with its merges.
    pub(crate) record_rows: u32,
    /// Whether it has no records. It then still takes the rows of one blank record.
    pub(crate) is_empty: bool,
    /// The columns that an export fills, in the export's order.
    pub(crate) fields: Vec<u32>,
    /// The headers of that export, by which `append` knows the list again.
    pub(crate) field_headers: Vec<String>,
    /// All columns of a record: its fields, and the formulas and constants that go with them.
    pub(crate) columns: BTreeSet<u32>,
    /// The columns with a running balance that starts from a number above the list. They stay visible
    /// when the list is empty.
    pub(crate) balance_columns: BTreeSet<u32>,
    /// The row of the formulas below it that sum it up, if that has been looked for.
    pub(crate) total_row: Option<u32>,
}

impl List {
    /// A list of one record, of which only the fields are known so far.
    pub(crate) fn new(top: u32, record_rows: u32, fields: Vec<u32>) -> Self {
        Self {
            header_row: None,
            top,
            bottom: top + record_rows - 1,
            record_rows,
            is_empty: false,
            columns: fields.iter().copied().collect(),
            fields,
            field_headers: Vec::new(),
            balance_columns: BTreeSet::new(),
            total_row: None,
        }
    }

    /// A table that has no row of data counts its header as one.
    pub(crate) fn of_table(table: &SheetTable) -> Self {
        let bottom = table.data_end().saturating_sub(1);
        let columns = Vec::from_iter(table.range.left..=table.range.right);
        Self {
            header_row: table.has_header.then_some(table.range.top),
            bottom,
            total_row: table.has_totals.then_some(table.range.bottom),
            ..Self::new(table.first_data_row().min(bottom), 1, columns)
        }
    }

    /// The rectangle around its records.
    pub(crate) fn cells(&self) -> CellRange {
        let [left, right] =
            [self.columns.first(), self.columns.last()].map(|end| end.copied().unwrap_or(0));
        CellRange { top: self.top, bottom: self.bottom, left, right }
    }

    /// The whole rows of the record that starts on the row `top`.
    pub(crate) fn record_at(&self, top: u32) -> CellRange {
        CellRange { top, bottom: top + self.record_rows - 1, ..CellRange::WHOLE_SHEET }
    }

    pub(crate) fn has_column_of(&self, range: CellRange) -> bool {
        self.columns.range(range.left..=range.right).next().is_some()
    }

    /// The list after a shift. A list that is torn or deleted gives `None`, and `append` finds it anew
    /// if need be.
    pub(crate) fn shifted(mut self, shift: Shift) -> Option<Self> {
        let cells = self.cells();
        if !shift.lane.encloses(cells) {
            return (!shift.tears(cells)).then_some(self);
        }
        if shift.axis == Axis::Rows {
            (self.top, self.bottom) = Axis::Rows.span(shift.range(cells)?);
            self.header_row = self.header_row.and_then(|row| shift.index(row));
            self.total_row = self.total_row.and_then(|row| shift.index(row));
        } else {
            self.fields =
                self.fields.iter().map(|&column| shift.index(column)).collect::<Option<_>>()?;
            self.balance_columns =
                self.balance_columns.iter().filter_map(|&column| shift.index(column)).collect();
            self.columns = self.columns.iter().filter_map(|&column| shift.index(column)).collect();
        }
        Some(self)
    }
}

/// The runs of columns that lie side by side, each on the given rows.
pub(crate) fn column_runs(columns: &BTreeSet<u32>, rows: CellRange) -> Vec<CellRange> {
    let mut runs: Vec<CellRange> = Vec::new();
    for &column in columns {
        match runs.last_mut() {
            Some(run) if run.right + 1 == column => run.right = column,
            _ => runs.push(CellRange { left: column, right: column, ..rows }),
        }
    }
    runs
}
