//! Makes all that reads a list as a whole follow it to its new end.

use std::collections::BTreeSet;

use super::content::SheetView;
use crate::base::error::Result;
use crate::base::text::fold;
use crate::spreadsheet::formula::{Edit, Expression, RecordCells, Resize, Target, Token};
use crate::spreadsheet::reference::CellRange;
use crate::template::model::{List, WorkbookModel};

impl WorkbookModel {
    pub(crate) fn stretch(&mut self, index: usize, resize: &Resize) -> Result<()> {
        if resize.by == 0 { Ok(()) } else { self.follow(index, Edit::Resize(resize)) }
    }
}

impl SheetView<'_> {
    /// Describes the resize that makes `bottom` the last row of a list. The list's cells must not have
    /// changed yet.
    pub(crate) fn resize_to(&self, list: &List, bottom: u32) -> Result<Resize> {
        let last = list.record_at(list.bottom + 1 - list.record_rows);
        let mut record = RecordCells { columns: list.columns.clone(), ..RecordCells::default() };
        for formula in
            self.formulas_on(last)?.iter().filter(|formula| list.has_column_of(formula.at))
        {
            let before = formula
                .at
                .offset(-i64::from(list.record_rows), 0)
                .ok()
                .filter(|at| at.top >= list.top);
            if let Some(before) = before.map(|at| self.formula_at(at)).transpose()?.flatten() {
                let is_common = |cells: &CellRange| {
                    cells.height() > 1 && before.lists().any(|other| other == *cells)
                };
                record.common_ranges.extend(formula.lists().filter(is_common));
            }
        }
        record.balances = self.balances(list, last.top)?.iter().map(|at| at.left).collect();
        if list.top == last.top {
            record.value_names = self.value_names(list)?;
        }
        let by = i64::from(bottom) - i64::from(list.bottom);
        Ok(Resize {
            list: list.cells(),
            record_rows: list.record_rows,
            by,
            pushes_totals: false,
            inserted_rows: 0,
            record,
        })
    }

    /// The cells of the record on the row `top` that have a running balance.
    pub(crate) fn balances(&self, list: &List, top: u32) -> Result<Vec<CellRange>> {
        let mut formulas = self.formulas_on(list.record_at(top))?;
        formulas.retain(|formula| {
            list.has_column_of(formula.at) && formula.is_balance(list.record_rows)
        });
        Ok(formulas.into_iter().map(|formula| formula.at).collect())
    }

    /// The defined names for single cells of the list that must not stretch: formulas outside the list
    /// use them as one value, and no formula uses them as a range.
    fn value_names(&self, list: &List) -> Result<Vec<String>> {
        let mut names = BTreeSet::new();
        for defined in self.model.package.read(&self.model.part)?.list("definedNames") {
            if let [Token::Reference { sheets: Some(sheets), target: Target::Area(area) }] =
                &Expression::parse(&defined.text()).tokens[..]
                && sheets.is(self.name)
                && area.last.is_none()
                && list.cells().overlaps(area.cells())
            {
                names.insert(fold(&defined.get("name").unwrap_or_default()));
            }
        }
        let (mut as_values, mut as_lists) = (BTreeSet::new(), BTreeSet::new());
        for other in self
            .model
            .sheets
            .with_references(&self.model.package)?
            .into_iter()
            .filter(|_| !names.is_empty())
        {
            for (at, stored) in self.model.sheet(other)?.cells.within(CellRange::WHOLE_SHEET) {
                let Some(formula) = self.model.view(other)?.formula_of(at, &stored.xml)? else {
                    continue;
                };
                for reference in formula.expression.references(stored.xml.is_array()) {
                    let Token::Reference { target: Target::Name(name), .. } =
                        &formula.expression.tokens[reference.index]
                    else {
                        continue;
                    };
                    if reference.is_list() {
                        as_lists.insert(fold(name));
                    } else if other != self.index || !list.cells().overlaps(at) {
                        as_values.insert(fold(name));
                    }
                }
            }
        }
        Ok(names
            .into_iter()
            .filter(|name| as_values.contains(name) && !as_lists.contains(name))
            .collect())
    }
}
