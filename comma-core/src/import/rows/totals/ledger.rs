//! Reads a sheet a second time and keeps its sums, to decide which rows that look like totals
//! really are.
//!
//! Later rows can change the answer. So such a row first gets a `Finding`, which becomes a `Ruling`
//! at the end of the sheet.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeBounds;

use super::candidate::{Candidate, NeededMark, Proof};
use super::formulas::{self, FormulaVerdict};
use super::groups::RowGroups;
use super::labels::{Confidence, Label, Labels};
use super::tally::Tally;
use super::text_columns::{ColumnSet, TextColumns};
use super::{Ruling, TotalsDoubt};
use crate::import::rows::repeated_headers::{Repeat, RepeatedHeaders};
use crate::import::walk::{SheetRows, Walk};
use crate::records::description::Total;

/// What a row seems to be, judged by the rows above it.
#[derive(Clone, Copy, Debug)]
enum Finding {
    /// It has a label and adds up. If `is_plain`, it does not look like a record in any way.
    Proven {
        is_plain: bool,
        mark: Option<NeededMark>,
    },
    InDoubt(TotalsDoubt),
    /// It has a label such as "Total Recall", and does not add up.
    LooseLabel {
        is_likely: bool,
        blank: ColumnSet,
        is_above_records: bool,
    },
    /// It has a label and adds up, but perhaps by chance, as when it equals the only record above
    /// it.
    Matches {
        is_sure: bool,
    },
    /// It adds up, has no label, and is blank where the records above it have text.
    Unlabelled {
        blank: ColumnSet,
        may_be_chance: bool,
    },
}

pub(super) struct Ledger {
    rows: SheetRows,
    /// The index of the sheet that `sums` are of.
    sheet: Option<usize>,
    sums: Sums,
}

#[derive(Default)]
struct Sums {
    declared: Vec<(usize, Total)>,
    text_columns: TextColumns,
    groups: RowGroups,
    /// By the number of their row. A row that a total counts is taken out.
    findings: BTreeMap<u32, Finding>,
    /// The rows that are plainly totals, and that a formula counts all the same.
    counted_totals: BTreeSet<u32>,
    /// A labelled row above all records, which may be the total of those below it.
    on_top: Option<(u32, Candidate, ColumnSet)>,
    /// The last row and the last record so far.
    last_row: u32,
    last_record: u32,
    /// The label of the row before, if that may be the total of the group below it.
    open_label: Option<String>,
    has_totals: bool,
    has_subtotals: bool,
    is_complete: bool,
}

impl Ledger {
    pub(super) fn new(walk: &Walk) -> Self {
        Self {
            rows: SheetRows::new(walk.rows.reader.duplicate()),
            sheet: None,
            sums: Sums::default(),
        }
    }

    /// Decides what the walk's open row is. It stops silently at an error, which the walk reports
    /// on reaching that row.
    #[cold]
    pub(super) fn ruling(
        &mut self,
        walk: &Walk,
        labels: &Labels,
        headers: &RepeatedHeaders,
    ) -> Ruling {
        let (sheet, row) = (&walk.rows.sheet, walk.rows.row.number);
        if self.sheet.replace(sheet.index) != Some(sheet.index) {
            let columns = walk.plan.columns.iter().zip(&sheet.headers.positions);
            let declared = columns.filter_map(|(wanted, column)| column.zip(wanted.column.total));
            self.sums = Sums { declared: declared.collect(), ..Sums::default() };
            self.sums.is_complete = self.rows.start_over(sheet).is_err();
        }
        while !self.sums.is_complete && (self.rows.row.number < row || self.sums.is_open(row)) {
            if !self.rows.advance().unwrap_or(false) {
                self.sums.complete(sheet.headers.row);
            } else if !self.rows.is_blank && headers.find(&self.rows, &walk.plan) == Repeat::No {
                self.sums.add(&self.rows, labels);
            }
        }
        self.sums.ruling(row)
    }
}

impl Sums {
    fn is_open(&self, row: u32) -> bool {
        self.findings.contains_key(&row) || (row == self.last_row && self.open_label.is_some())
    }

    fn add(&mut self, rows: &SheetRows, labels: &Labels) {
        let row = &rows.row;
        if let Some(label) = self.open_label.take()
            && labels.names_group_of(&label, row)
        {
            self.findings.insert(self.last_row, Finding::InDoubt(TotalsDoubt::DoesNotAddUp));
        }
        self.last_row = row.number;
        match formulas::judge(rows, labels) {
            FormulaVerdict::Totals { counted } => {
                counted.into_iter().for_each(|rows| self.count_as_records(rows));
                self.has_totals = true;
                return self.groups.close_narrowest();
            }
            FormulaVerdict::Unlabelled => return self.groups.close_narrowest(),
            FormulaVerdict::Nothing => {}
        }
        let (label, blank) = (labels.find(rows), self.text_columns.blank_in(row));
        let mut finding = None;
        if label.is_some() || blank.has_any() {
            finding =
                self.examine(Candidate::new(rows, label, blank, &self.declared), rows, labels);
        }
        if matches!(finding, None | Some(Finding::LooseLabel { .. })) {
            let likely = label.filter(|label| label.confidence == Confidence::Likely);
            self.open_label =
                likely.and_then(|label| row.get(label.column).text()).map(String::from);
        }
        match finding {
            Some(finding) => _ = self.findings.insert(row.number, finding),
            None => {
                self.last_record = row.number;
                self.text_columns.add_record(row, blank);
                self.groups.add_record(row);
            }
        }
    }

    /// Gives the row's finding and updates the groups, or gives `None` for a record.
    fn examine(
        &mut self,
        candidate: Candidate,
        rows: &SheetRows,
        labels: &Labels,
    ) -> Option<Finding> {
        let groups = self.groups.candidates();
        let is_filled = candidate.is_filled(&groups);
        let Some((_, widest)) = groups.last() else {
            let is_sure = candidate.label.is_some_and(|label| label.confidence == Confidence::Sure);
            let is_empty_average = candidate.label.is_some() && !candidate.has_figures();
            if is_filled || !(is_sure || is_empty_average) {
                // Sorting may have put a subtotal first.
                let is_likely =
                    candidate.label.is_some_and(|label| label.confidence == Confidence::Likely);
                if is_filled || !is_likely {
                    return None;
                }
                self.groups.add_suspect(&rows.row);
                return Some(Finding::LooseLabel {
                    is_likely,
                    blank: candidate.blank,
                    is_above_records: false,
                });
            }
            self.on_top = Some((rows.row.number, candidate, ColumnSet::blank_in(&rows.row)));
            self.groups.add_suspect(&rows.row);
            return Some(Finding::InDoubt(TotalsDoubt::DoesNotAddUp));
        };
        // A row with text of its own that merely equals its column's minimum or maximum is a
        // record.
        let is_weak = |proof: &Proof| {
            (is_filled || candidate.has_entry()) && !(proof.is_sum && proof.rows > 1)
        };
        let names_group = candidate.label.is_some_and(|label| label.names_group);
        let proof = candidate.proof(&groups).filter(|proof| names_group || !is_weak(proof));
        let finding = match candidate.label {
            Some(label) => self.by_label(label, &candidate, proof, is_filled, &widest.records)?,
            None if labels.may_be_missing() && !candidate.has_entry() => {
                proof.map(|proof| Finding::Proven { is_plain: true, mark: proof.mark })?
            }
            None => {
                let proof = proof.filter(|proof| !candidate.has_entry() || proof.rows > 2)?;
                let may_be_chance = candidate.has_entry() || !proof.is_sum || proof.rows < 2;
                Finding::Unlabelled { blank: candidate.blank, may_be_chance }
            }
        };
        self.has_subtotals |= matches!(finding, Finding::Matches { .. })
            && candidate.label.is_some_and(|label| label.is_grand);
        if matches!(finding, Finding::Proven { .. }) {
            self.has_totals = true;
            self.has_subtotals |= candidate.label.is_some_and(|label| {
                label.names_group || label.is_grand || label.confidence != Confidence::Sure
            });
            // The largest number of a column may well be a subtotal, so that proves no record.
            let counting = proof.filter(|proof| !proof.may_be_chance);
            if let Some(first_row) = counting.and_then(|proof| proof.counts_suspects_from) {
                self.clear_suspects(first_row);
            }
        } else if !matches!(finding, Finding::Matches { is_sure: true }) {
            self.groups.add_suspect(&rows.row);
        }
        match proof {
            Some(proof) => self.groups.close(proof.depth),
            None if names_group
                || matches!(finding, Finding::LooseLabel { is_likely: true, .. }) =>
            {
                self.groups.close(0)
            }
            None => {}
        }
        Some(finding)
    }

    /// The finding for a row that has a label, or `None` for a record.
    fn by_label(
        &self,
        label: Label,
        candidate: &Candidate,
        proof: Option<Proof>,
        is_filled: bool,
        records: &Tally,
    ) -> Option<Finding> {
        let blank = candidate.blank;
        let is_plain = label.names_group || blank.has_any();
        let proven = Finding::Proven { is_plain, mark: proof.and_then(|proof| proof.mark) };
        Some(match (label.confidence, proof) {
            (Confidence::Sure, Some(_)) if is_filled && !label.names_group => {
                Finding::InDoubt(TotalsDoubt::LooksLikeRecord)
            }
            (Confidence::Sure, Some(proof)) if is_plain || !proof.may_be_chance => proven,
            (Confidence::Sure, Some(_)) => Finding::Matches { is_sure: true },
            (Confidence::Sure, None) if is_filled && candidate.has_a_sum_of(records) => {
                Finding::InDoubt(TotalsDoubt::LooksLikeRecord)
            }
            (Confidence::Likely, Some(_)) if is_filled => {
                Finding::InDoubt(TotalsDoubt::LooksLikeRecord)
            }
            _ if is_filled => return None,
            // An average of no numbers shows nothing.
            (Confidence::Sure, None) if !candidate.has_figures() && label.names_group => proven,
            (_, None) if !candidate.has_figures() && !blank.has_any() => return None,
            (Confidence::Sure, None) => Finding::InDoubt(TotalsDoubt::DoesNotAddUp),
            (Confidence::Name, Some(_)) if self.groups.has_just_closed() => proven,
            (Confidence::Name, Some(proof)) if proof.rows > 1 => {
                Finding::InDoubt(TotalsDoubt::LooksLikeRecord)
            }
            (Confidence::Name, _) => return None,
            (_, Some(proof)) if is_plain || !proof.may_be_chance => proven,
            (_, Some(_)) => Finding::Matches { is_sure: false },
            (confidence, None) => Finding::LooseLabel {
                is_likely: confidence == Confidence::Likely,
                blank,
                is_above_records: candidate.is_above(records),
            },
        })
    }

    /// Takes the suspects from `first_row` on for records, since a total adds up only with them.
    fn clear_suspects(&mut self, first_row: u32) {
        let mut from_there = self.findings.split_off(&first_row);
        from_there.retain(|_, finding| matches!(finding, Finding::Proven { .. }));
        self.findings.extend(from_there);
    }

    /// The sheet's own formula counts these rows, so they are records whatever their names.
    fn count_as_records(&mut self, rows: impl RangeBounds<u32>) {
        for row in Vec::from_iter(self.findings.range(rows).map(|(row, _)| *row)) {
            if let Some(Finding::Proven { is_plain: true, .. }) = self.findings.remove(&row) {
                self.counted_totals.insert(row);
            }
        }
    }

    /// Ends the sheet, whose headers are in the row `top`.
    fn complete(&mut self, top: u32) {
        self.is_complete = true;
        let Some((row, candidate, blank)) = self.on_top.take() else { return };
        if self.findings.remove(&row).is_none() {
            return;
        }
        let records = self.groups.candidates().pop().unwrap_or_default().1.records;
        // Comma keeps a blank row for the records, if there are none.
        let sums_nothing = candidate.has_only_zeros() && (candidate.has_figures() || row > top + 1);
        let sums_all =
            candidate.proof_by(0, &records).is_some_and(|proof| proof.is_sum && proof.rows > 1);
        if sums_all || (sums_nothing && records.rows == 0) {
            self.findings.insert(row, Finding::Proven { is_plain: true, mark: None });
        } else if (records.rows > 0 && candidate.has_figures())
            || self.text_columns.include_any_of(blank)
        {
            self.findings.insert(row, Finding::InDoubt(TotalsDoubt::DoesNotAddUp));
        }
    }

    fn ruling(&self, row: u32) -> Ruling {
        let is_last = row == self.last_row;
        let is_blank = |blank| self.text_columns.include_any_of(blank);
        let ends_with_totals =
            matches!(self.findings.get(&self.last_row), Some(Finding::Matches { .. }));
        match self.findings.get(&row).copied() {
            Some(Finding::Proven { mark, .. }) => Ruling::Totals(mark),
            Some(Finding::InDoubt(doubt)) => Ruling::Doubt(doubt),
            Some(Finding::LooseLabel { is_likely, blank, is_above_records })
                if is_blank(blank)
                    || (is_likely && (self.has_subtotals || (is_last && is_above_records))) =>
            {
                Ruling::Doubt(TotalsDoubt::DoesNotAddUp)
            }
            Some(Finding::Matches { .. })
                if row > self.last_record || self.has_totals || ends_with_totals =>
            {
                Ruling::Totals(None)
            }
            Some(Finding::Matches { is_sure: true }) => Ruling::Doubt(TotalsDoubt::LooksLikeRecord),
            Some(Finding::Unlabelled { blank, may_be_chance })
                if is_blank(blank) && (is_last || !may_be_chance) =>
            {
                Ruling::Doubt(TotalsDoubt::HasNoLabel)
            }
            None if self.counted_totals.contains(&row) => {
                Ruling::Doubt(TotalsDoubt::LooksLikeRecord)
            }
            _ => Ruling::Record,
        }
    }
}
