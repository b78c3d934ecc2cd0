//! What the edits so far mean for the stored results of formulas.
//!
//! Edits are numbered from 1. A cell notes the edit that wrote it, and a sheet notes the edit that last
//! changed each range. A result is outdated if its formula reads a range with a later number.

use std::sync::{Arc, OnceLock};

use super::outdated::Outdated;

#[derive(Clone, Debug, Default)]
pub(crate) struct EditHistory {
    current: u32,
    /// Whether a user has written a formula with its result, which a later edit may outdate.
    pub(crate) has_given_results: bool,
    /// Whether a sheet was removed, which changes what a reference such as `Jan:Mar!A1` reads.
    pub(crate) has_lost_sheet: bool,
    /// The outdated results, kept from when they are first needed until the next change.
    pub(super) outdated: OnceLock<Arc<Outdated>>,
}

impl EditHistory {
    /// The number of the edit that is being made, or else of the last one. It is 0 before the first.
    pub(crate) fn current(&self) -> u32 {
        self.current
    }

    pub(crate) fn begin_edit(&mut self) {
        self.current += 1;
        self.outdated.take();
    }

    /// Whether rows of different edits may be joined under one number. They may not once a user has
    /// given a result, since that result is right only as of its own edit.
    pub(super) fn may_join_edits(&self) -> bool {
        !self.has_given_results
    }
}
