//! The rules that hold for ranges of a sheet: merges, inputs, highlights, the filter and tables.
//!
//! Whatever treats the kinds differently matches on `RuleKind` without a wildcard. A new kind then
//! does not compile until it has its conflicts, and every destination applies or refuses it.

use std::collections::BTreeMap;

use crate::base::error::{Error, ErrorKind, Result};
use crate::records::description::Input;
use crate::records::description::input::{Quantity, Validation};
use crate::spreadsheet::format::TableStyle;
use crate::spreadsheet::formula::{Move, Origin};
use crate::spreadsheet::reference::{CellRange, MAX_COLUMNS, MAX_ROWS};
use crate::writing::layout::cells::totals::TotalFormula;
use crate::writing::layout::cells::value::ValueKind;
use crate::writing::layout::{PlacedHighlight, RangeIndex, SheetFormula};

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) range: CellRange,
    pub(crate) kind: RuleKind,
}

#[derive(Clone, Debug)]
pub(crate) enum RuleKind {
    Merge,
    /// What people may type, such as a choice from a drop-down list.
    Input(Input),
    /// A conditional format. Its range encloses its areas.
    Highlight(PlacedHighlight),
    /// The sheet's filter. Its range is the header and the records.
    Filter,
    /// An Excel table. Its range is the header and the records; a totals row is right below.
    Table(Table),
}

#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// The name and the style, if they were chosen.
    pub(crate) name: Option<String>,
    pub(crate) style: Option<TableStyle>,
    /// The header and the total of each column.
    pub(crate) columns: Vec<(String, Option<TotalFormula>)>,
    /// The formulas that new rows get, by the column's index in the table.
    pub(crate) formulas: BTreeMap<u32, SheetFormula>,
    /// Whether its headers have filter buttons.
    pub(crate) has_buttons: bool,
    /// The label of the totals row, with the index of its column. XLSX repeats it in the table's
    /// part.
    #[cfg(feature = "xlsx")]
    pub(crate) totals_label: Option<(usize, String)>,
}

impl Table {
    pub(crate) fn has_totals(&self) -> bool {
        self.columns.iter().any(|(_, total)| total.is_some())
    }

    fn placed_at(&self, corner: CellRange) -> Result<Self> {
        let mut placed = self.clone();
        for formula in placed.formulas.values_mut() {
            formula.expression.follow(Move::Place { sheet: "", corner }, Origin::on(""))?;
        }
        Ok(placed)
    }

    /// The table's `range`, and its totals row if it has one.
    pub(crate) fn with_totals(&self, range: CellRange) -> CellRange {
        CellRange { bottom: range.bottom + u32::from(self.has_totals()), ..range }
    }
}

impl Rule {
    pub(crate) fn merge(range: CellRange) -> Self {
        Self { range, kind: RuleKind::Merge }
    }

    /// Fails if a file could not store the input.
    pub(crate) fn input(range: CellRange, input: Input) -> Result<Self> {
        input.check()?;
        Ok(Self { range, kind: RuleKind::Input(input) })
    }

    pub(crate) fn is_merge(&self) -> bool {
        matches!(self.kind, RuleKind::Merge)
    }

    /// The kind of value that it lets people type, if it is an input for dates or numbers.
    pub(crate) fn demanded_kind(&self) -> Option<ValueKind> {
        let RuleKind::Input(Input { demand: Validation::Range(quantity, _), .. }) = self.kind
        else {
            return None;
        };
        Some(if quantity == Quantity::Date { ValueKind::Date } else { ValueKind::Number })
    }

    /// Whether it is a highlight or an input on whole columns or rows.
    pub(crate) fn is_open_ended(&self) -> bool {
        matches!(self.kind, RuleKind::Highlight(_) | RuleKind::Input(_))
            && (self.range.height() == MAX_ROWS || self.range.width() == MAX_COLUMNS)
    }

    /// The rule of a section, whose whole columns or rows end where its `written` cells do.
    pub(crate) fn ending_with(&self, written: CellRange) -> Self {
        let mut rule = self.clone();
        if self.is_open_ended() {
            rule.range = self.range.ending_with(written);
            if let RuleKind::Highlight(highlight) = &mut rule.kind {
                for area in &mut highlight.areas {
                    *area = area.ending_with(written);
                }
            }
        }
        rule
    }

    /// The rule of a section whose A1 comes to stand at `corner`.
    pub(crate) fn placed_at(&self, corner: CellRange) -> Result<Self> {
        let kind = match &self.kind {
            RuleKind::Highlight(highlight) => RuleKind::Highlight(highlight.placed_at(corner)?),
            RuleKind::Table(table) => RuleKind::Table(table.placed_at(corner)?),
            RuleKind::Merge | RuleKind::Input(_) | RuleKind::Filter => self.kind.clone(),
        };
        Ok(Self { range: self.range.placed_at(corner)?, kind })
    }

    /// All the cells that the rule takes.
    pub(crate) fn extent(&self) -> CellRange {
        match &self.kind {
            RuleKind::Table(table) => table.with_totals(self.range),
            RuleKind::Merge | RuleKind::Input(_) | RuleKind::Highlight(_) | RuleKind::Filter => {
                self.range
            }
        }
    }

    /// Refuses this rule if it cannot share cells with `other`, which it overlaps.
    fn check_against(&self, other: &Self) -> Result<()> {
        let taken = other.extent();
        let why = match (&self.kind, &other.kind) {
            (RuleKind::Merge | RuleKind::Table(_), RuleKind::Merge) => {
                format!("it overlaps the merge {taken}")
            }
            (RuleKind::Merge | RuleKind::Table(_), RuleKind::Table(_)) => {
                format!("it overlaps the table {taken}")
            }
            (RuleKind::Input(_), RuleKind::Input(_)) => format!("{taken} has one"),
            (RuleKind::Merge | RuleKind::Table(_), RuleKind::Input(_) | RuleKind::Filter)
            | (RuleKind::Input(_), RuleKind::Merge | RuleKind::Table(_) | RuleKind::Filter)
            | (RuleKind::Filter | RuleKind::Highlight(_), _)
            | (_, RuleKind::Highlight(_)) => return Ok(()),
        };
        let action = match &self.kind {
            RuleKind::Input(input) if !input.is_list() => "put an input on",
            RuleKind::Merge => "merge",
            RuleKind::Input(_) => "put a drop-down list on",
            RuleKind::Highlight(_) => "highlight",
            RuleKind::Filter => "filter",
            RuleKind::Table(_) => "make a table of",
        };
        Err(Error::new(ErrorKind::Layout, format!("{action} {}", self.range), why))
    }
}

/// The rules of one sheet, in the order in which they were added.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    list: Vec<Rule>,
    /// The extent of each rule, under its position in `list`.
    extents: RangeIndex,
}

impl Rules {
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Rule> + Clone {
        self.list.iter()
    }

    /// The rules that take a cell of `range`, the oldest first.
    pub(crate) fn overlapping(&self, range: CellRange) -> impl Iterator<Item = &Rule> {
        self.extents.overlapping(range).into_iter().map(|number| &self.list[number])
    }

    /// Refuses a rule that conflicts with one of these.
    pub(crate) fn check(&self, rule: &Rule) -> Result<()> {
        for other in self.overlapping(rule.extent()) {
            rule.check_against(other)?;
        }
        Ok(())
    }

    /// Adds a rule, unless it conflicts with one of these.
    pub(crate) fn add(&mut self, rule: Rule) -> Result<()> {
        self.check(&rule)?;
        let is_merge_of_one_cell = rule.is_merge() && rule.range.area() == 1;
        if !is_merge_of_one_cell {
            self.push(rule);
        }
        Ok(())
    }

    /// Adds all the rules of `other`, or none if one of them conflicts with one of these.
    pub(crate) fn add_all(&mut self, other: Self) -> Result<()> {
        for rule in &other.list {
            self.check(rule)?;
        }
        for rule in other.list {
            self.push(rule);
        }
        Ok(())
    }

    /// These rules, each as `new_rule` gives it. A rule that gets `None` is left out. The ranges
    /// may shrink or move together, but must not come to overlap.
    pub(crate) fn moved(&self, new_rule: impl Fn(&Rule) -> Result<Option<Rule>>) -> Result<Self> {
        let mut moved = Self::default();
        for rule in &self.list {
            if let Some(rule) = new_rule(rule)? {
                moved.push(rule);
            }
        }
        Ok(moved)
    }

    /// Gives the columns of an export's table the formulas that its totals row came to have.
    pub(crate) fn set_totals(&mut self, formulas: &[Option<TotalFormula>]) {
        for rule in &mut self.list {
            if let RuleKind::Table(table) = &mut rule.kind {
                for ((_, total), formula) in table.columns.iter_mut().zip(formulas) {
                    *total = *formula;
                }
            }
        }
    }

    /// Each table, with the cells of its records.
    pub(crate) fn tables_mut(&mut self) -> impl Iterator<Item = (CellRange, &mut Table)> {
        self.list.iter_mut().filter_map(|Rule { range, kind }| match kind {
            RuleKind::Table(table) => Some((CellRange { top: range.top + 1, ..*range }, table)),
            _ => None,
        })
    }

    /// The names that were chosen for tables.
    pub(crate) fn table_names(&mut self) -> impl Iterator<Item = &mut String> {
        self.tables_mut().filter_map(|(_, table)| table.name.as_mut())
    }

    fn push(&mut self, rule: Rule) {
        self.extents.push(rule.extent());
        self.list.push(rule);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::records::description::Total;

    fn range(reference: &str) -> CellRange {
        reference.parse().unwrap()
    }

    fn merge(reference: &str) -> Rule {
        Rule::merge(range(reference))
    }

    fn list(reference: &str) -> Rule {
        Rule::input(range(reference), Input::list(["yes"])).unwrap()
    }

    fn table_with_totals(reference: &str) -> Rule {
        let table = Table {
            has_buttons: true,
            name: None,
            style: None,
            formulas: BTreeMap::new(),
            columns: vec![("Units".into(), Some(TotalFormula::new(Total::Sum)))],
            #[cfg(feature = "xlsx")]
            totals_label: None,
        };
        Rule { range: range(reference), kind: RuleKind::Table(table) }
    }

    fn rules<const N: usize>(list: [Rule; N]) -> Rules {
        let mut rules = Rules::default();
        for rule in list {
            rules.add(rule).unwrap();
        }
        rules
    }

    fn ranges(rules: &Rules) -> Vec<String> {
        rules.iter().map(|rule| rule.range.to_string()).collect()
    }

    #[test]
    fn a_conflict_names_both_ranges() {
        let mut rules = rules([merge("A1:B1"), table_with_totals("D1:D3"), list("F1:F9")]);
        for (rule, message) in [
            (merge("B1:B2"), "cannot merge B1:B2: it overlaps the merge A1:B1"),
            (merge("C4:D4"), "cannot merge C4:D4: it overlaps the table D1:D4"),
            (list("F9:G9"), "cannot put a drop-down list on F9:G9: F1:F9 has one"),
            (
                table_with_totals("A1:A2"),
                "cannot make a table of A1:A2: it overlaps the merge A1:B1",
            ),
        ] {
            assert_eq!(rules.add(rule).unwrap_err().to_string(), message);
        }
        assert_eq!(ranges(&rules), ["A1:B1", "D1:D3", "F1:F9"]);
    }

    #[test]
    fn lists_and_the_filter_share_cells_with_other_kinds() {
        let filter = Rule { range: range("A1:D9"), kind: RuleKind::Filter };
        let rules = rules([filter, merge("A2:B2"), table_with_totals("D1:D3"), list("A2:D2")]);
        assert_eq!(rules.overlapping(range("B2")).count(), 3);
    }

    #[test]
    fn a_single_cell_needs_no_merge() {
        assert_eq!(ranges(&rules([merge("A1"), list("A1")])), ["A1"]);
    }

    #[test]
    fn rules_are_added_together_or_not_at_all() {
        let mut sheet = rules([list("B2")]);
        assert!(sheet.add_all(rules([merge("A1:B1"), list("B2:B3")])).is_err());
        assert_eq!(ranges(&sheet), ["B2"]);
    }

    #[test]
    fn moved_rules_are_found_at_their_new_place() {
        let rules = rules([merge("A1:B1"), list("A2")]);
        let moved = rules.moved(|rule| rule.placed_at(range("C5")).map(Some)).unwrap();
        assert_eq!(ranges(&moved), ["C5:D5", "C6"]);
        assert!(moved.check(&merge("A1:B1")).is_ok());
        assert!(moved.check(&merge("D5:E5")).is_err());
    }
}
