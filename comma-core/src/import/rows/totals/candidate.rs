//! A row that has no formula to prove it, and may be totals by its label or its blank cells.

use super::amount::Amount;
use super::groups::RowGroup;
use super::labels::Label;
use super::tally::Tally;
use super::text_columns::ColumnSet;
use crate::import::walk::SheetRows;
use crate::records::description::Total;

const FUNCTIONS: [Total; 5] = [Total::Sum, Total::Average, Total::Count, Total::Min, Total::Max];

pub(super) struct Candidate {
    pub(super) label: Option<Label>,
    /// The columns in which the row is blank, though every record above it has text.
    pub(super) blank: ColumnSet,
    figures: Vec<Figure>,
    /// How many cells look like a record's: text beside the label, or the next running number.
    entries: usize,
}

/// A number or a date of the row.
struct Figure {
    column: usize,
    amount: Amount,
    /// The total that the style has in this column.
    declared: Option<Total>,
    /// Whether totals usually have nothing in this column, so that the figure may be a record's.
    is_unexpected: bool,
}

/// A sum that is right only if the numbers of its column, such as `1.200`, have this decimal mark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::import::rows) struct NeededMark {
    pub(super) column: usize,
    pub(super) mark: char,
}

/// The group that a row's figures are the totals of.
#[derive(Clone, Copy)]
pub(super) struct Proof {
    /// As `RowGroups::candidates` gives it.
    pub(super) depth: usize,
    pub(super) rows: u64,
    pub(super) is_sum: bool,
    /// Whether each figure only equals one value or a count, as a record's often does.
    pub(super) may_be_chance: bool,
    pub(super) mark: Option<NeededMark>,
    /// The group's first row, if the figures add up only when its `suspects` are counted as
    /// records.
    pub(super) counts_suspects_from: Option<u32>,
}

impl Candidate {
    /// `declared` has the style's total for each of the file's columns that has one.
    pub(super) fn new(
        rows: &SheetRows,
        label: Option<Label>,
        blank: ColumnSet,
        declared: &[(usize, Total)],
    ) -> Self {
        let mut candidate = Self { label, blank, figures: Vec::new(), entries: 0 };
        let label_column = label.map(|label| label.column);
        let filled = rows.row.values().enumerate().filter(|(_, value)| !value.is_blank());
        for (column, value) in filled.filter(|(column, _)| Some(*column) != label_column) {
            let is_before_label = Some(column) < label_column;
            match Amount::of(value) {
                Some(amount) if is_before_label && is_next_number(rows, column, &amount) => {
                    candidate.entries += 1;
                }
                Some(amount) => {
                    let own =
                        declared.iter().find(|(at, _)| *at == column).map(|(_, total)| *total);
                    let is_unexpected = own.is_none() && (amount.is_date || !declared.is_empty());
                    candidate.figures.push(Figure { column, amount, declared: own, is_unexpected });
                }
                // A dash stands for a blank, and totals may repeat the name of their group.
                None if value.text().is_some_and(|text| text.trim() == "-") => {}
                None if (is_before_label || label.is_none())
                    && value == rows.row_above.get(column) => {}
                None => candidate.entries += 1,
            }
        }
        candidate
    }

    pub(super) fn has_figures(&self) -> bool {
        !self.figures.is_empty()
    }

    pub(super) fn has_only_zeros(&self) -> bool {
        self.figures.iter().all(|figure| figure.amount.is(0.0))
    }

    /// Whether each of its numbers is above those of the records.
    pub(super) fn is_above(&self, records: &Tally) -> bool {
        self.has_figures()
            && self.figures.iter().all(|figure| records.is_below(figure.column, &figure.amount))
    }

    /// Whether any of its numbers is the sum of several records.
    pub(super) fn has_a_sum_of(&self, records: &Tally) -> bool {
        let is_sum = |Figure { column, amount, .. }: &Figure| {
            records.has_total(*column, Total::Sum, amount, false)
                && !records.has_total(*column, Total::Max, amount, false)
        };
        self.figures.iter().any(is_sum)
    }

    pub(super) fn has_entry(&self) -> bool {
        self.entries > 0
    }

    /// Whether it fills the cells that totals leave blank, or at least half of them. One or two
    /// records do not show which cells every record fills.
    pub(super) fn is_filled(&self, groups: &[(usize, RowGroup)]) -> bool {
        let mut records = groups.iter().map(|(_, group)| &group.records);
        let is_own = |figure: &&Figure| {
            figure.is_unexpected
                && records.clone().all(|tally| self.function(figure, tally).is_none())
        };
        let filled = self.entries + self.figures.iter().filter(is_own).count();
        filled > 0 && (filled >= self.blank.count() || records.all(|tally| tally.rows < 3))
    }

    /// Finds the narrowest group whose totals match the row's figures.
    pub(super) fn proof(&self, groups: &[(usize, RowGroup)]) -> Option<Proof> {
        let without_suspects =
            groups.iter().find_map(|(depth, group)| self.proof_by(*depth, &group.records));
        without_suspects.or_else(|| {
            groups.iter().filter(|(_, group)| group.suspects.rows > 0).find_map(|(depth, group)| {
                let mut all = group.records.clone();
                all.add(&group.suspects);
                let proof =
                    self.proof_by(*depth, &all).filter(|proof| proof.rows > group.suspects.rows)?;
                Some(Proof { counts_suspects_from: Some(group.first_row), ..proof })
            })
        })
    }

    pub(super) fn proof_by(&self, depth: usize, tally: &Tally) -> Option<Proof> {
        let mut functions = Vec::new();
        for figure in &self.figures {
            match self.function(figure, tally) {
                Some(function) => functions.push(function),
                None if figure.is_unexpected => {}
                None => return None,
            }
        }
        if tally.rows == 0 || functions.is_empty() {
            return None;
        }
        let needed_mark = |Figure { column, amount, .. }: &Figure| {
            Some(NeededMark { column: *column, mark: tally.only_mark_for_sum(*column, amount)? })
        };
        Some(Proof {
            depth,
            rows: tally.rows,
            is_sum: functions.iter().all(|function| *function == Total::Sum),
            may_be_chance: tally.rows == 1
                || !functions
                    .iter()
                    .any(|function| matches!(function, Total::Sum | Total::Average)),
            mark: self.figures.iter().find_map(needed_mark),
            counts_suspects_from: None,
        })
    }

    /// The function that gives a figure. Where the label or the style names one, any other would be
    /// chance, unless the row is plainly laid out as totals.
    fn function(&self, figure: &Figure, tally: &Tally) -> Option<Total> {
        let is_plain = self.label.is_some_and(|label| label.names_group || self.blank.has_any());
        let named =
            self.label.and_then(|label| label.function).or(figure.declared.filter(|_| !is_plain));
        let may_be_rounded = is_plain || named.is_some();
        let is_allowed = |function: &Total| named.is_none_or(|named| named == *function);
        let mut functions = FUNCTIONS.into_iter().filter(is_allowed);
        functions.find(|function| {
            tally.has_total(figure.column, *function, &figure.amount, may_be_rounded)
        })
    }
}

/// Whether the cell is a running number: one more than the cell above, with further numbers to its
/// right.
fn is_next_number(rows: &SheetRows, column: usize, amount: &Amount) -> bool {
    let above = Amount::of(rows.row_above.get(column));
    above.is_some_and(|above| amount.is(above.interpretations[0].value + 1.0))
        && rows.row.values().skip(column + 1).any(|value| Amount::of(value).is_some())
}
