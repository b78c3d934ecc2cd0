//! Names the sheets and tables of a file, and makes formulas use those names.
//!
//! A name may differ from the one that was asked for: a second table `Sales` becomes `Sales_2`.

use crate::base::error::{Error, ErrorKind, Result};
use crate::spreadsheet::reference::CellRange;
use crate::spreadsheet::sheet_note::SheetRole;
use crate::writing::layout::cells::formulas::{FormulaScope, KnownTable};
use crate::writing::layout::cells::sheet_names::SheetNames;
use crate::writing::layout::cells::table_names::TableNames;
use crate::writing::layout::{Destination, Layout, Rules, SheetFormula};

#[derive(Default)]
pub(super) struct NamesInFile {
    pub(super) sheets: SheetNames,
    table_names: TableNames,
    /// The tables of the open sheet.
    tables: Vec<KnownTable>,
    /// How many tables the sheets before the open one have.
    earlier_tables: usize,
}

impl NamesInFile {
    /// Gives the tables of a new sheet names that the file does not have yet.
    pub(super) fn begin_sheet<D: Destination>(
        &mut self,
        layout: &mut Layout,
        destination: &D,
    ) -> Result<()> {
        if layout.role == Some(SheetRole::Continuation) {
            for table in &self.tables {
                let outcome = self.table_names.roll_over(&table.name);
                outcome
                    .map_err(|why| Error::new(ErrorKind::Layout, "go on to the next sheet", why))?;
            }
        }
        self.earlier_tables += self.tables.len();
        let wanted = KnownTable::of(layout, self.earlier_tables, D::NAMES_TABLES);
        self.table_names.begin_sheet(&mut layout.rules);
        let given = KnownTable::of(layout, self.earlier_tables, D::NAMES_TABLES);
        self.tables = destination.existing_tables();
        for (given, wanted) in given.into_iter().zip(wanted) {
            self.tables.push(KnownTable { wanted_name: wanted.name, ..given });
        }
        Ok(())
    }

    /// Puts the names into the sheet's final rules, and into the formulas that its tables give to
    /// new rows. Those formulas are read as if they stood on the table's first row.
    pub(super) fn end_sheet(
        &mut self,
        rules: &mut Rules,
        destination: &impl Destination,
    ) -> Result<()> {
        self.table_names.end_sheet(rules);
        for (records, table) in rules.tables_mut() {
            for (index, formula) in &mut table.formulas {
                let cell = CellRange::cell(records.top, records.left + index);
                *formula =
                    self.resolve_formula(cell, &formula.expression.to_string(), destination)?;
            }
        }
        Ok(())
    }

    /// The table whose records have this cell of the open sheet.
    pub(super) fn table_at(&self, cell: CellRange) -> Option<&KnownTable> {
        self.tables.iter().find(|table| table.data.overlaps(cell))
    }

    /// Checks the formula of a cell, and gives it the names that the file has.
    pub(super) fn resolve_formula(
        &mut self,
        cell: CellRange,
        text: &str,
        destination: &impl Destination,
    ) -> Result<SheetFormula> {
        let mut scope = FormulaScope {
            cell,
            sheets: &mut self.sheets,
            tables: &self.tables,
            table_names: &mut self.table_names,
            linked_workbooks: destination.linked_workbooks(),
        };
        scope.resolve(text)
    }
}
