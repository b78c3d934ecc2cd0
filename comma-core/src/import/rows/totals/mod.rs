//! Tells a row of totals from a record.
//!
//! A row that has `formulas` is known by them. Any other is known by its `labels` and by whether it
//! adds up. Few rows look like totals, so the sums are kept only from the first that does, by a
//! `ledger` that reads the sheet again.

mod amount;
mod candidate;
mod formulas;
mod groups;
mod labels;
mod ledger;
mod tally;
mod text_columns;

use super::Verdict;
use super::repeated_headers::RepeatedHeaders;
use crate::import::ProblemKind;
use crate::import::row_fields::Slot;
use crate::import::settings::ImportSettings;
use crate::import::walk::Walk;
use candidate::NeededMark;
use formulas::FormulaVerdict;
use labels::Labels;
use ledger::Ledger;
use text_columns::TextColumns;

/// Why a row may be totals or a record.
#[derive(Clone, Copy, Debug, PartialEq)]
enum TotalsDoubt {
    DoesNotAddUp,
    LooksLikeRecord,
    HasNoLabel,
}

impl TotalsDoubt {
    fn message(self) -> String {
        let why = match self {
            Self::DoesNotAddUp => {
                "this row is labelled as totals, but its numbers do not match the rows above it; \
                 if it is totals, correct or delete it"
            }
            Self::LooksLikeRecord => {
                "this row may be totals or an entry, since it matches the rows above it and is \
                 filled as they are; if it is totals, delete it"
            }
            Self::HasNoLabel => {
                "this row sums up other rows, but has no label that is known; if it is totals, \
                 label it \"Total\" or use the setting `totals_label`"
            }
        };
        format!("{why}. If the file has no totals, use the setting `totals(false)`")
    }
}

/// What a row was found to be, before a doubt is put into words.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Ruling {
    Record,
    Totals(Option<NeededMark>),
    Doubt(TotalsDoubt),
}

pub(super) struct Totals {
    labels: Labels,
    text_columns: TextColumns,
    ledger: Option<Box<Ledger>>,
}

impl Totals {
    pub(super) fn new(settings: &ImportSettings) -> Self {
        let labels = Labels::new(settings.totals_label.as_deref());
        Self { labels, text_columns: TextColumns::default(), ledger: None }
    }

    pub(super) fn begin_sheet(&mut self) {
        self.text_columns = TextColumns::default();
    }

    #[inline]
    pub(super) fn verdict(
        &mut self,
        walk: &Walk,
        repeated_headers: &RepeatedHeaders,
        slots: &[Slot],
    ) -> Verdict {
        let rows = &walk.rows;
        let blank = self.text_columns.blank_in(&rows.row);
        let has_label = self.labels.find(rows).is_some();
        let ruling = match formulas::judge(rows, &self.labels) {
            FormulaVerdict::Totals { .. } => Ruling::Totals(None),
            FormulaVerdict::Unlabelled => Ruling::Doubt(TotalsDoubt::HasNoLabel),
            FormulaVerdict::Nothing if rows.is_blank => return Verdict::Nothing,
            FormulaVerdict::Nothing
                if (has_label || blank.has_any()) && !rows.sheet.is_as_exported =>
            {
                let ledger = self.ledger.get_or_insert_with(|| Ledger::new(walk).into());
                ledger.ruling(walk, &self.labels, repeated_headers)
            }
            FormulaVerdict::Nothing => Ruling::Record,
        };
        match ruling {
            Ruling::Record => {
                self.text_columns.add_record(&rows.row, blank);
                Verdict::Record
            }
            Ruling::Totals(Some(needed)) if is_read_with_other_mark(needed, slots) => {
                let message = "this total is right only if the numbers above it are read with the other \
                    decimal mark; use the setting `decimal_comma`";
                rows.cell_problem(needed.column, ProblemKind::Ambiguous, message).into()
            }
            Ruling::Totals(_) => Verdict::Totals,
            Ruling::Doubt(doubt) => rows.problem(ProblemKind::DoubtfulRow, doubt.message()).into(),
        }
    }
}

fn is_read_with_other_mark(needed: NeededMark, slots: &[Slot]) -> bool {
    let mut slots = slots.iter().filter(|slot| slot.position == Some(needed.column));
    slots.any(|slot| slot.spelling.mark_in_use().is_some_and(|mark| mark != needed.mark))
}
