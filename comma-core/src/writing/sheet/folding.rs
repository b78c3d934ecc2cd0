//! Makes a total count folded rows, if another export's outline on the same rows can fold them.

use super::content::SheetContent;
use crate::spreadsheet::formula::{Expression, Target, Token};
use crate::values::cell::Cell;
use crate::writing::layout::{TotalPart, cells::totals};

impl SheetContent {
    pub(super) fn count_folded_rows(&mut self) {
        if self.outline_levels.is_empty() {
            return;
        }
        let can_fold = |top, end| self.outline_levels.range(top..end).next().is_some();
        for (&(row, _), stored) in &mut self.cells {
            if let Some(TotalPart::Formula(_)) = stored.total_part
                && let Cell::Formula(formula) = &mut stored.cell
            {
                let mut expression = Expression::parse(&formula.expression);
                if first_row(&expression).is_some_and(|top| can_fold(top, row)) {
                    totals::count_folded_rows(&mut expression);
                    formula.to_mut().expression = expression.to_string();
                }
            }
        }
        for (records, table) in self.layout.rules.tables_mut() {
            for total in table.columns.iter_mut().filter_map(|(_, total)| total.as_mut()) {
                total.is_in_outline = can_fold(records.top, records.bottom + 1);
            }
        }
    }
}

/// The row from which a total reaches down to its own.
fn first_row(total: &Expression) -> Option<u32> {
    total.tokens.iter().find_map(|token| match token {
        Token::Reference { target: Target::Area(area), .. } => area.first.row.map(|row| row.index),
        _ => None,
    })
}
