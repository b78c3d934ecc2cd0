//! Finds which columns the formulas of `add_formula` read, and adapts those formulas to empty rows
//! and to tables.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::error::Result;
use crate::base::text::fold;
use crate::records::description::{ColumnNames, Description};
use crate::spreadsheet::formula::{Expression, TablePart, Target, Token};
use crate::values::cell::Formula;
use crate::writing::layout::SheetFormula;
use crate::writing::layout::cells::formulas::refusal;

/// These functions use only the position of their first argument, so `ROW([@A])` does not read A.
const POSITION_FUNCTIONS: [&str; 5] = ["ROW", "ROWS", "COLUMN", "COLUMNS", "OFFSET"];

/// The columns of an export, as its formulas see them.
pub(super) struct FormulaColumns<'d> {
    description: &'d Description,
    names: ColumnNames,
}

impl<'d> FormulaColumns<'d> {
    pub(super) fn new(description: &'d Description) -> Self {
        Self { description, names: ColumnNames::of(description) }
    }

    /// Whether these columns together belong to every expanded list, and so have a new value on
    /// each row of a record.
    pub(super) fn change_on_each_row(&self, indices: impl IntoIterator<Item = usize>) -> bool {
        let columns = &self.description.columns;
        let own = Vec::from_iter(indices.into_iter().flat_map(|index| &columns[index].groups));
        let mut lists =
            columns.iter().flat_map(|column| &column.groups).filter(|group| group.is_list);
        lists.all(|list| own.iter().any(|group| group.number == list.number))
    }

    /// Refuses a formula that needs its own result.
    pub(super) fn check_circles(&self) -> Result<()> {
        for (index, column) in self.description.columns.iter().enumerate() {
            let Some(formula) = &column.formula else { continue };
            if self.columns_read(index, TablePart::has_records).contains(&index) {
                let why = "it reads its own column, directly or through another formula";
                return Err(column.blame(refusal(&formula.expression, why.into())));
            }
        }
        Ok(())
    }

    /// Each column's formula for a row that people fill in. The formula gives `""` until a cell
    /// that it reads has a value.
    pub(super) fn for_empty_rows(&self) -> Vec<Option<Formula>> {
        let columns = &self.description.columns;
        let is_typed = |&at: &usize| columns[at].formula.is_none() && !columns[at].numbers_rows;
        let typed = BTreeSet::from_iter((0..columns.len()).filter(is_typed));
        // For each formula, the columns in which a typed value makes it calculate.
        let mut triggers = vec![BTreeSet::new(); columns.len()];
        for index in (0..columns.len()).filter(|&index| columns[index].formula.is_some()) {
            let reached = self.columns_read(index, TablePart::is_this_row);
            let read = &reached & &typed;
            let read = if read.is_empty() { &typed } else { &read };
            // The formulas that this one reads must calculate as soon as it does, since `""*2` is
            // an error.
            for &started in reached.iter().chain([&index]) {
                triggers[started].extend(read);
            }
        }
        let mut formulas = Vec::new();
        for (column, triggers) in columns.iter().zip(triggers) {
            let triggers = Vec::from_iter(triggers);
            formulas
                .push(column.formula.as_ref().map(|own| self.blank_until_filled(&triggers, own)));
        }
        formulas
    }

    /// The formulas that a table gives to new rows, which are those of its last row.
    pub(super) fn for_table(&self, has_empty_rows: bool) -> BTreeMap<u32, SheetFormula> {
        let formulas = if has_empty_rows {
            self.for_empty_rows()
        } else {
            self.description.columns.iter().map(|column| column.formula.clone()).collect()
        };
        let mut by_column = BTreeMap::new();
        for (formula, index) in formulas.into_iter().zip(0..) {
            let Some(formula) = formula else { continue };
            let mut expression = Expression::parse(&formula.expression);
            expression.tokens.iter_mut().for_each(|token| self.make_valid_on_any_row(token));
            by_column.insert(index, SheetFormula { expression, array: None });
        }
        by_column
    }

    /// Adapts a token to a table's formula for new rows. A key becomes its column's header, and
    /// `B2` becomes `B$2`, since Excel would shift it from row to row.
    fn make_valid_on_any_row(&self, token: &mut Token) {
        if let Some(part) = self.own_part(token)
            && part.is_this_row()
            && let Ok((first, last)) = self.names.ends(&part)
        {
            *token =
                Token::TablePart { table: String::new(), brackets: self.on_this_row(first, last) };
        } else if let Token::Reference { target: Target::Area(area), .. } = token {
            for corner in std::iter::once(&mut area.first).chain(&mut area.last) {
                if let Some(row) = &mut corner.row {
                    row.is_fixed = true;
                }
            }
        }
    }

    /// The formula, but `""` while these sorted columns are all empty on its row.
    fn blank_until_filled(&self, columns: &[usize], formula: &Formula) -> Formula {
        if columns.is_empty() {
            return formula.clone();
        }
        let strips = columns.chunk_by(|left, right| left + 1 == *right);
        let cells = strips.map(|strip| self.on_this_row(strip[0], strip[strip.len() - 1]));
        let cells = Vec::from_iter(cells).join(",");
        Formula::new(format!(r#"IF(COUNTA({cells})=0,"",{})"#, formula.expression)).result("")
    }

    /// The brackets that name these columns on a formula's row, by header where that is clear.
    fn on_this_row(&self, first: usize, last: usize) -> String {
        let mut part = TablePart::parse("[@]");
        for index in BTreeSet::from([first, last]) {
            let column = &self.description.columns[index];
            let is_clear =
                !column.header.is_empty() && self.names.find(&column.header) == Some(index);
            part.columns.push(if is_clear { &column.header } else { &column.key }.clone());
        }
        part.to_string()
    }

    /// The columns that a column's formula reads, directly or through other formulas. `counts`
    /// chooses the references to follow, such as only those to the same row.
    pub(super) fn columns_read(
        &self,
        index: usize,
        counts: fn(&TablePart) -> bool,
    ) -> BTreeSet<usize> {
        let mut reached = BTreeSet::new();
        let mut pending = vec![index];
        while let Some(next) = pending.pop() {
            for read in self.read_by(next, counts) {
                if reached.insert(read) {
                    pending.push(read);
                }
            }
        }
        reached
    }

    fn read_by(&self, index: usize, counts: fn(&TablePart) -> bool) -> Vec<usize> {
        let Some(formula) = &self.description.columns[index].formula else { return Vec::new() };
        self.read_in(&formula.expression, counts)
    }

    /// The columns that a formula reads directly, by the references that `counts` chooses.
    pub(super) fn read_in(&self, formula: &str, counts: fn(&TablePart) -> bool) -> Vec<usize> {
        let mut columns = Vec::new();
        let mut is_place = false;
        for token in Expression::parse(formula).tokens {
            if let Some(part) = self.own_part(&token)
                && !is_place
                && counts(&part)
                && let Ok((first, last)) = self.names.ends(&part)
            {
                columns.extend(first..=last);
            }
            is_place = match token {
                Token::Function(name) => POSITION_FUNCTIONS.contains(&&*name.to_ascii_uppercase()),
                Token::Sign('(') | Token::Space(_) => is_place,
                _ => false,
            };
        }
        columns
    }

    /// The part of this export that the token names, if it names one.
    fn own_part(&self, token: &Token) -> Option<TablePart> {
        let Token::TablePart { table, brackets } = token else { return None };
        let own_name = self.description.sheet_options.table_name.as_deref().unwrap_or_default();
        (table.is_empty() || fold(table) == fold(own_name)).then(|| TablePart::parse(brackets))
    }
}
