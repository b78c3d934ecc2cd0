//! Lists that stand side by side, and differ in length.

use std::collections::BTreeMap;

use super::landing::ModelRows;
use crate::error::Result;
use crate::formula::{Expression, Target, Token};
use crate::template::model::{CellXml, SheetTable, Worksheet};

impl Worksheet {
    /// The row below the records of the longest table or list that goes on beside a table's end.
    pub(super) fn end_of_longer_neighbour(&self, table: &SheetTable) -> Option<u32> {
        let tables = self.tables.iter().map(|other| (other.range.top, other.data_end()));
        let lists = self.lists.iter().map(|list| (list.top, list.bottom + 1));
        let goes_on = |&(top, end): &(u32, u32)| top < table.data_end() && table.data_end() < end;
        tables.chain(lists).filter(goes_on).map(|(_, end)| end).max()
    }

    /// Where lists share their model rows, ends each formula's copies with the records it reads.
    pub(super) fn drop_spare_formulas(&mut self, model: ModelRows) -> Result<()> {
        let lists = Vec::from_iter(self.fills.iter().filter(|fill| fill.model_row == model.top));
        if lists.len() < 2 {
            return Ok(());
        }
        let mut last_rows = BTreeMap::new();
        for fill in lists {
            last_rows.extend(fill.columns.iter().map(|&column| (column, fill.range.bottom)));
        }
        let formulas = self.columns_read(model)?;
        // A formula may read another, so each round carries the last rows one step further.
        for _ in 0..formulas.len() {
            for (column, read) in &formulas {
                let last = read.iter().flat_map(|columns| last_rows.range(columns.clone()));
                if let Some(last) = last.map(|(_, &row)| row).max() {
                    last_rows.insert(*column, last);
                }
            }
        }
        for fill in self.repeats.iter_mut().filter(|fill| fill.model_row == model.top) {
            let ended = fill.rewritten(|at, cell| {
                let is_spare =
                    cell.has_formula && last_rows.get(&at.left).is_some_and(|&last| at.top > last);
                let cell = if is_spare { CellXml::blank(cell.format) } else { cell.into_owned() };
                Ok(Some((at.left, cell)))
            })?;
            if let Some(ended) = ended {
                *fill = ended;
            }
        }
        Ok(())
    }

    /// The column of each formula on the model rows, with the columns that it reads on those rows.
    fn columns_read(&self, model: ModelRows) -> Result<Vec<(u32, Vec<Columns>)>> {
        let mut formulas = Vec::new();
        for (at, _) in self.cells.within(model.cells()) {
            let Some(text) = self.formula(at)? else { continue };
            let mut read = Vec::new();
            for token in Expression::parse(&text).tokens {
                if let Token::Reference { sheets: None, target: Target::Area(area) } = token
                    && area.cells().overlaps(model.cells())
                {
                    read.push(area.cells().left..=area.cells().right);
                }
            }
            formulas.push((at.left, read));
        }
        Ok(formulas)
    }
}

type Columns = std::ops::RangeInclusive<u32>;
