//! Reads ahead for values that settle an ambiguous one: `2,5` shows that `1,234` has decimals, and
//! `31/3/2024` shows that `3/4/2024` is in April.
//!
//! One pass gathers the evidence of all columns. It stops when the column in doubt has its answer,
//! and goes on from there if another has none yet.

use super::plan::{Presence, WantedColumn};
use super::spelling::{self, Ambiguity, Convention, DateOrders, Spelling};
use super::walk::Walk;
use crate::writing::backend::csv::unguarded;

/// A column's own evidence is trusted after this many rows.
const ENOUGH_ROWS: u64 = 10_000;

pub(super) struct Survey {
    /// The walk that reads ahead, or `None` once the file has ended.
    scan: Option<Walk>,
    rows: u64,
    /// For each of the plan's columns.
    wanted: Vec<Evidence>,
    /// For each of the file's columns that has an unknown header.
    unknown: Vec<Evidence>,
}

/// What the values of one column show.
#[derive(Clone, Copy)]
struct Evidence {
    decimal_mark: Convention<char>,
    date_orders: DateOrders,
    /// Whether a value is plain text, so that the others may only look like numbers or dates.
    has_words: bool,
}

impl Evidence {
    const NONE: Self = Self {
        decimal_mark: Convention::NoEvidence,
        date_orders: DateOrders::all(Convention::NoEvidence),
        has_words: false,
    };

    fn add(&mut self, text: &str) {
        let text = unguarded(text);
        if let Some(mark) = spelling::detect_decimal_mark(text) {
            self.decimal_mark.add(Convention::Detected(mark));
        } else if let Some((separator, order)) = spelling::detect_date_order(text) {
            self.date_orders.with_mut(separator).add(Convention::Detected(order));
        } else {
            self.has_words |= !text.contains(|character: char| character.is_ascii_digit())
                && text.contains(char::is_alphabetic);
        }
    }

    fn settles(&self, ambiguity: Ambiguity) -> bool {
        match ambiguity {
            Ambiguity::DecimalMark => self.decimal_mark != Convention::NoEvidence,
            Ambiguity::DateOrder { separator } => {
                self.date_orders.with(separator) != Convention::NoEvidence
            }
        }
    }
}

impl Survey {
    pub(super) fn new(walk: &Walk) -> Self {
        let wanted = vec![Evidence::NONE; walk.plan.columns.len()];
        Self { scan: walk.restarted().ok(), rows: 0, wanted, unknown: Vec::new() }
    }

    /// Surveys the decimal mark or the date order of a slot's column. It gives `false` if that was
    /// set or surveyed already.
    pub(super) fn settle(
        &mut self,
        ambiguity: Ambiguity,
        slot: usize,
        columns: &[WantedColumn],
        spelling: &mut Spelling,
    ) -> bool {
        let is_open = match ambiguity {
            Ambiguity::DecimalMark => spelling.decimal_mark == Convention::NotSurveyed,
            Ambiguity::DateOrder { separator } => {
                spelling.date_orders.with(separator) == Convention::NotSurveyed
            }
        };
        let Some(index) = columns.iter().position(|wanted| wanted.slot == slot).filter(|_| is_open)
        else {
            return false;
        };
        while !(self.rows >= ENOUGH_ROWS && self.wanted[index].settles(ambiguity))
            && self.read_row()
        {}
        let own = self.wanted[index];
        // A column with a pattern of its own need not be written as the others are.
        let has_pattern = |wanted: &WantedColumn| {
            wanted.column.notation.date.is_some() || wanted.column.notation.date_time.is_some()
        };
        match ambiguity {
            Ambiguity::DecimalMark => {
                // Beside semicolons, `1.1` under an unknown header is more likely a section or a day.
                if spelling.mark_of_delimiter == Some(',') {
                    self.unknown.iter_mut().for_each(|other| {
                        other.has_words |= other.decimal_mark == Convention::Detected('.')
                    });
                }
                let others = self.others(columns, |wanted| wanted.accepts.only_numbers);
                spelling.decimal_mark =
                    own.decimal_mark.or_combined(others.map(|other| other.decimal_mark));
            }
            Ambiguity::DateOrder { separator } => {
                let others = self
                    .others(columns, |wanted| wanted.accepts.only_dates && !has_pattern(wanted));
                let others = others.filter(|_| !has_pattern(&columns[index]));
                *spelling.date_orders.with_mut(separator) = own
                    .date_orders
                    .with(separator)
                    .or_combined(others.map(|other| other.date_orders.with(separator)));
            }
        }
        true
    }

    /// The evidence of the columns that are of a kind, by their field or by all their values.
    fn others<'s>(
        &'s self,
        columns: &'s [WantedColumn],
        is_of_kind: impl Fn(&WantedColumn) -> bool + 's,
    ) -> impl Iterator<Item = &'s Evidence> {
        let wanted = columns.iter().zip(&self.wanted).filter(move |(wanted, _)| is_of_kind(wanted));
        wanted
            .map(|(_, evidence)| evidence)
            .chain(self.unknown.iter().filter(|evidence| !evidence.has_words))
    }

    /// Adds one row's evidence. It stops silently at an error, which the import reports on reaching
    /// that row.
    fn read_row(&mut self) -> bool {
        let Some(scan) = &mut self.scan else { return false };
        if !scan.advance().unwrap_or(false) {
            self.scan = None;
            return false;
        }
        self.rows += 1;
        let (row, headers) = (&scan.rows.row, &scan.rows.sheet.headers);
        let may_be_shifted =
            (headers.texts.len()..row.width()).any(|column| !row.get(column).is_blank());
        if row.stray_quote.is_some() || (may_be_shifted && scan.rows.reader.is_text()) {
            return true;
        }
        for ((wanted, column), evidence) in
            scan.plan.columns.iter().zip(&headers.positions).zip(&mut self.wanted)
        {
            if let Some(text) = column
                .filter(|_| wanted.presence != Presence::Ignored)
                .and_then(|column| row.get(column).text())
            {
                evidence.add(text);
            }
        }
        self.unknown.resize(self.unknown.len().max(headers.texts.len()), Evidence::NONE);
        for &column in &scan.rows.sheet.unknown_columns {
            self.unknown[column].add(row.get(column).text().unwrap_or_default());
        }
        true
    }
}
