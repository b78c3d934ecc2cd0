//! What the formulas of `add_formula` read, and what follows from that.

use std::collections::BTreeSet;

use super::formulas::refusal;
use crate::description::{ColumnNames, Description};
use crate::error::Result;
use crate::formula::{Expression, TablePart, Token};
use crate::text::fold;

/// These take their first argument for its place, and not for its value.
const TAKE_A_PLACE: [&str; 5] = ["ROW", "ROWS", "COLUMN", "COLUMNS", "OFFSET"];

/// The columns of an export, as its formulas see them.
pub(super) struct Computed<'d> {
    description: &'d Description,
    names: ColumnNames,
}

impl<'d> Computed<'d> {
    pub(super) fn new(description: &'d Description) -> Self {
        Self { description, names: ColumnNames::of(description) }
    }

    /// Refuses a formula that needs its own result.
    pub(super) fn check_circles(&self) -> Result<()> {
        for (index, column) in self.description.columns.iter().enumerate() {
            let Some(formula) = &column.formula else { continue };
            if self.reached(index, TablePart::has_records).contains(&index) {
                let why = "it reads its own column, directly or through another formula";
                return Err(column.blame(refusal(&formula.expression, why.into())));
            }
        }
        Ok(())
    }

    /// The columns that a column's formula reads by the parts that count, also through others.
    pub(super) fn reached(&self, index: usize, counts: fn(&TablePart) -> bool) -> BTreeSet<usize> {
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
        let mut columns = Vec::new();
        let mut is_place = false;
        for token in Expression::parse(&formula.expression).tokens {
            if let Some(part) = self.own_part(&token)
                && !is_place
                && counts(&part)
                && let Ok((first, last)) = self.names.ends(&part)
            {
                columns.extend(first..=last);
            }
            is_place = match token {
                Token::Function(name) => TAKE_A_PLACE.contains(&&*name.to_ascii_uppercase()),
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
