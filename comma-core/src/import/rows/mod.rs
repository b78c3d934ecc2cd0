//! Decides what a row is: a record, something that is proven not to be one, or a doubt.
//!
//! Start at `Judge::verdict`. It asks whether a row of CSV has its values in place (`fit`), whether
//! the row is the headers again (`repeated_headers`), and whether it is a row of `totals`.

mod fit;
mod repeated_headers;
mod sieve;
mod totals;

use super::ProblemKind;
use super::problem::{self, Problem};
use super::row_fields::Slot;
use super::walk::Walk;
use crate::base::error::{ErrorKind, Result};
use fit::Fit;
use repeated_headers::{Repeat, RepeatedHeaders};
use totals::Totals;

pub(super) enum Verdict {
    Record,
    Totals,
    /// A blank row, or the headers again.
    Nothing,
    /// The problem says what would settle it.
    Doubt(Box<Problem>),
}

impl From<Problem> for Verdict {
    #[cold]
    fn from(problem: Problem) -> Self {
        Self::Doubt(problem.into())
    }
}

pub(super) struct Judge {
    /// There is none for a workbook, whose cells cannot slip.
    fit: Option<Fit>,
    repeated_headers: RepeatedHeaders,
    /// There is none if the file is said to have no totals.
    totals: Option<Totals>,
}

impl Judge {
    pub(super) fn new(walk: &Walk) -> Self {
        Self {
            fit: walk.rows.reader.is_text().then(|| Fit::new(walk)),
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
        if rows.is_unmended {
            let message = "this row was marked as wrong, and has not been changed; mend it, or delete its \
                message if it is right";
            return Ok(rows.problem(ProblemKind::DoubtfulRow, message).into());
        }
        if let Some(problem) = self.fit.as_ref().and_then(|fit| fit.misplaced_value(rows)) {
            return Ok(problem.into());
        }
        let verdict = match &mut self.totals {
            Some(totals) => totals.verdict(walk, &self.repeated_headers, slots),
            None => Verdict::Record,
        };
        Ok(match verdict {
            Verdict::Record | Verdict::Doubt(_) if rows.is_blank => Verdict::Nothing,
            Verdict::Record => match self.fit.as_mut().and_then(|fit| fit.unusual_width(walk)) {
                Some(problem) => problem.into(),
                None => Verdict::Record,
            },
            verdict => verdict,
        })
    }
}
