//! Decides whether a row is a record, is to be skipped, or is in doubt.
//!
//! Start at `RowClassifier::verdict`. It asks whether a row of CSV has its values in place
//! (`alignment`), whether the row is the headers again (`repeated_headers`), and whether it is a
//! row of `totals`.

mod alignment;
mod repeated_headers;
mod text_filter;
mod totals;

use super::ProblemKind;
use super::problem::{self, Problem};
use super::row_fields::Slot;
use super::walk::Walk;
use crate::base::error::{ErrorKind, Result};
use alignment::AlignmentCheck;
use repeated_headers::{Repeat, RepeatedHeaders};
use totals::Totals;

pub(super) enum Verdict {
    Record,
    Totals,
    /// A blank row, or the headers again.
    Nothing,
    /// The row may be wrong, or no record. The problem tells the sender how to settle that.
    Doubt(Box<Problem>),
}

impl From<Problem> for Verdict {
    #[cold]
    fn from(problem: Problem) -> Self {
        Self::Doubt(problem.into())
    }
}

pub(super) struct RowClassifier {
    /// `None` for a workbook, whose values cannot shift into other columns.
    alignment: Option<AlignmentCheck>,
    repeated_headers: RepeatedHeaders,
    /// `None` with the setting `totals(false)`.
    totals: Option<Totals>,
}

impl RowClassifier {
    pub(super) fn new(walk: &Walk) -> Self {
        Self {
            alignment: walk.rows.reader.is_text().then(|| AlignmentCheck::new(walk)),
            repeated_headers: RepeatedHeaders::new(walk),
            totals: walk.settings.has_totals.then(|| Totals::new(&walk.settings)),
        }
    }

    pub(super) fn begin_sheet(&mut self, walk: &Walk) {
        self.repeated_headers = RepeatedHeaders::new(walk);
        if let Some(totals) = &mut self.totals {
            totals.begin_sheet();
        }
    }

    /// What the walk's open row is. An error means that no later row can be trusted either.
    #[inline]
    pub(super) fn verdict(&mut self, walk: &Walk, slots: &[Slot]) -> Result<Verdict> {
        let rows = &walk.rows;
        match self.repeated_headers.find(rows, &walk.plan) {
            Repeat::No => {}
            Repeat::SameColumns => return Ok(Verdict::Nothing),
            Repeat::OtherColumns => {
                let message = "the headers stand here again, but not in the same columns; give all \
                    rows the columns of the first headers, and delete this row";
                return Err(problem::error(
                    ErrorKind::Problems,
                    vec![rows.problem(ProblemKind::MisplacedValue, message)],
                ));
            }
        }
        if rows.is_still_wrong {
            let message = "this row was marked as wrong, and has not been changed; mend it, or delete its \
                message if it is right";
            return Ok(rows.problem(ProblemKind::DoubtfulRow, message).into());
        }
        if let Some(problem) =
            self.alignment.as_ref().and_then(|alignment| alignment.misplaced_value(rows))
        {
            return Ok(problem.into());
        }
        let verdict = match &mut self.totals {
            Some(totals) => totals.verdict(walk, &self.repeated_headers, slots),
            None => Verdict::Record,
        };
        Ok(match verdict {
            Verdict::Record | Verdict::Doubt(_) if rows.is_blank => Verdict::Nothing,
            Verdict::Record => {
                match self.alignment.as_mut().and_then(|alignment| alignment.unusual_width(walk)) {
                    Some(problem) => problem.into(),
                    None => Verdict::Record,
                }
            }
            verdict => verdict,
        })
    }
}
