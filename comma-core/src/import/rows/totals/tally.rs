//! The sum, count, minimum and maximum of each column, over some rows.

use super::amount::{Amount, Interpretation};
use crate::reading::Row;
use crate::records::description::Total;

#[derive(Clone, Debug, Default)]
pub(super) struct Tally {
    pub(super) rows: u64,
    columns: Vec<ColumnTally>,
}

#[derive(Clone, Copy, Debug, Default)]
struct ColumnTally {
    filled: u64,
    amounts: u64,
    /// One for each of an amount's two readings.
    statistics: [Statistics; 2],
}

#[derive(Clone, Copy, Debug)]
struct Statistics {
    sum: f64,
    /// How far the sum may be off.
    error: f64,
    min: f64,
    max: f64,
}

impl Default for Statistics {
    fn default() -> Self {
        Self { sum: 0.0, error: 0.0, min: f64::INFINITY, max: f64::NEG_INFINITY }
    }
}

impl Statistics {
    fn of(reading: Interpretation) -> Self {
        let value = reading.value;
        Self {
            sum: value,
            error: reading.likely_rounding() + float_error(value),
            min: value,
            max: value,
        }
    }

    fn add(&mut self, other: Self) {
        self.sum += other.sum;
        self.error += other.error;
        self.min = self.min.min(other.min);
        self.max = self.max.max(other.max);
    }
}

/// What floating-point arithmetic and the 15 digits of a sheet may change in a number.
fn float_error(value: f64) -> f64 {
    value.abs() * 1e-12
}

impl ColumnTally {
    fn add(&mut self, other: &Self) {
        self.filled += other.filled;
        self.amounts += other.amounts;
        for (own, other) in self.statistics.iter_mut().zip(other.statistics) {
            own.add(other);
        }
    }
}

impl Tally {
    pub(super) fn add_row(&mut self, row: &Row) {
        self.rows += 1;
        self.widen(row.width());
        for (column, value) in self.columns.iter_mut().zip(row.values()) {
            let amount = Amount::of(value);
            column.add(&ColumnTally {
                filled: (!value.is_blank()).into(),
                amounts: amount.is_some().into(),
                statistics: amount
                    .map(|amount| amount.interpretations.map(Statistics::of))
                    .unwrap_or_default(),
            });
        }
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.rows += other.rows;
        self.widen(other.columns.len());
        for (own, other) in self.columns.iter_mut().zip(&other.columns) {
            own.add(other);
        }
    }

    fn widen(&mut self, width: usize) {
        self.columns.resize(self.columns.len().max(width), ColumnTally::default());
    }

    /// Whether an amount is that total of a column. An average that is shown with no decimals counts
    /// as rounded only if `may_be_rounded`, since many whole numbers lie that near to one.
    pub(super) fn has_total(
        &self,
        column: usize,
        total: Total,
        amount: &Amount,
        may_be_rounded: bool,
    ) -> bool {
        let ColumnTally { filled, amounts, statistics } =
            self.columns.get(column).copied().unwrap_or_default();
        let count = amounts as f64;
        statistics.iter().zip(amount.interpretations).any(|(statistics, shown)| {
            let is_near =
                |value: f64, error: f64| (shown.value - value).abs() <= error + float_error(value);
            match total {
                Total::Sum => is_near(statistics.sum, statistics.error + shown.likely_rounding()),
                Total::Count => [filled, self.rows].iter().any(|&count| is_near(count as f64, 0.0)),
                _ if amounts == 0 => false,
                Total::Min => is_near(statistics.min, 0.0),
                Total::Max => is_near(statistics.max, 0.0),
                Total::Average => {
                    let rounding =
                        if may_be_rounded { shown.rounding } else { shown.likely_rounding() };
                    is_near(statistics.sum / count, statistics.error / count + rounding)
                }
            }
        })
    }

    /// The one decimal mark with which an amount is the sum, where the numbers can be read with both.
    pub(super) fn only_mark_for_sum(&self, column: usize, amount: &Amount) -> Option<char> {
        let statistics = self.columns.get(column).filter(|_| !amount.is_date)?.statistics;
        let is_sum = |index: usize| {
            let (Statistics { sum, error, .. }, shown) =
                (statistics[index], amount.interpretations[index]);
            (!sum.is_nan()).then(|| (shown.value - sum).abs() <= error + shown.likely_rounding())
        };
        match (is_sum(0)?, is_sum(1)?) {
            (true, false) => Some('.'),
            (false, true) => Some(','),
            _ => None,
        }
    }

    /// Whether an amount is above all of a column's, as a sum is even when it is out of date.
    pub(super) fn is_below(&self, column: usize, amount: &Amount) -> bool {
        let Some(column) = self.columns.get(column) else { return false };
        column.statistics.iter().zip(amount.interpretations).any(|(statistics, shown)| {
            column.amounts > 1 && !statistics.sum.is_nan() && shown.value > statistics.max
        })
    }
}
