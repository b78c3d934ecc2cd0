//! Finds what is in the way of an edit.

use super::destination::Written;
use super::{Editor, Target};
use crate::cell::Cell;
use crate::error::Result;
use crate::reference::CellRange;
use crate::template::model::table::SheetTable;
use crate::template::model::worksheet::in_the_way;

impl Editor<'_> {
    /// Returns all that the rows take, a table's other columns included, if there are any rows.
    pub(crate) fn check(
        &self,
        target: &Target,
        own: CellRange,
        written: &Written,
    ) -> Result<Option<CellRange>> {
        let (table, end) =
            (target.table.as_ref().map(|(_, table)| table), target.at.top + written.row_count);
        let mut range = (written.row_count > 0).then(|| CellRange { bottom: end - 1, ..own });
        if let Some(range) = range {
            self.check_table_headers(range, |cell| target.header_of(cell))?;
            self.check_free(range, table, |cell| target.header_of(cell))?;
        }
        for rule in written.marks.layout.rules.iter().filter(|rule| rule.is_merge()) {
            self.sheet.check_merge(rule.range)?;
        }
        if let Some(table) = table {
            // The rows that the table takes, and those that it leaves.
            let bottom = table
                .rows(end - 1, end - 1)
                .offset(table.has_totals.into(), 0)?
                .bottom
                .max(table.range.bottom);
            if target.body_top <= bottom {
                self.check_free(table.rows(target.body_top, bottom), Some(table), |_| None)?;
            }
            range = range.map(|range| range.union(table.rows(end - 1, end - 1)));
        }
        Ok(range)
    }

    /// A table's header must stay the name of its column, which formulas refer to.
    pub(crate) fn check_table_headers(
        &self,
        range: CellRange,
        new_text: impl Fn(CellRange) -> Option<String>,
    ) -> Result<()> {
        for table in self
            .sheet
            .tables
            .iter()
            .filter(|table| table.has_header && range.has_row(table.range.top))
        {
            for column in table.range.left.max(range.left)..=table.range.right.min(range.right) {
                let cell = CellRange::cell(table.range.top, column);
                let old = self.sheet.value(cell, self.values)?.to_string();
                if new_text(cell).as_ref() != Some(&old) {
                    let fix = "to fill the table, start in the row below it";
                    let why =
                        format!("{cell} is the header {old:?} of the table {}; {fix}", table.name);
                    return Err(in_the_way(range, why));
                }
            }
        }
        Ok(())
    }

    /// The cells of `own`, the table being filled, may go; so may a header that is written again.
    fn check_free(
        &self,
        range: CellRange,
        own: Option<&SheetTable>,
        new_text: impl Fn(CellRange) -> Option<String>,
    ) -> Result<()> {
        self.sheet.check_structure(range)?;
        let is_own = |other: CellRange| own.is_some_and(|own| own.range.overlaps(other));
        if let Some(table) = self
            .sheet
            .tables
            .iter()
            .find(|table| table.range.overlaps(range) && !is_own(table.range))
        {
            return Err(in_the_way(
                range,
                format!("it overlaps the table {} at {}", table.name, table.range),
            ));
        }
        let occupied =
            self.sheet.cells.within(range).filter(|(at, cell)| cell.has_content && !is_own(*at));
        for (at, cell) in occupied.take_while(|_| !self.overwrite) {
            let value = self.sheet.value(at, self.values)?;
            if cell.has_formula || (value != Cell::Empty && new_text(at) != Some(value.to_string()))
            {
                let why = format!("{at} is not empty; move it, or allow `overwrite`");
                return Err(in_the_way(range, why));
            }
        }
        Ok(())
    }
}
