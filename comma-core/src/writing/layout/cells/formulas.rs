//! Checks a user's formula, and gives its sheets and tables the names that they have in the file.

use super::sheet_formula::SheetFormula;
use super::sheet_names::SheetNames;
use super::table_names::{TableNames, is_default_table_name};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text::{fold, utf16_len, utf16_prefix, xml_forbids};
use crate::spreadsheet::formula::{Expression, Function, Sheets, TablePart, Target, Token};
use crate::spreadsheet::reference::{Area, CellRange, Corner};
use crate::writing::layout::{Layout, RuleKind};

const MAX_FORMULA_UNITS: usize = 8192;

/// A table of the open sheet.
#[derive(Clone, Debug)]
pub struct KnownTable {
    pub(crate) name: String,
    /// The name that the export asked for. It differs from `name` if an earlier table has taken it.
    pub(crate) wanted_name: String,
    /// Whether the file knows the table by `name`. If not, formulas must name its cells.
    pub(crate) is_named: bool,
    /// The cells of its records.
    pub(crate) data: CellRange,
    pub(crate) headers: Vec<String>,
}

impl KnownTable {
    /// The tables of a layout, numbered on from the `earlier` ones of the file.
    pub(crate) fn of(layout: &Layout, earlier: usize, is_named: bool) -> Vec<Self> {
        let mut tables = Vec::new();
        for rule in layout.rules.iter() {
            if let RuleKind::Table(table) = &rule.kind {
                let numbered = || format!("Table{}", earlier + tables.len() + 1);
                let name = table.name.clone().unwrap_or_else(numbered);
                tables.push(Self {
                    wanted_name: name.clone(),
                    name,
                    is_named,
                    data: CellRange { top: rule.range.top + 1, ..rule.range },
                    headers: table.columns.iter().map(|(header, _)| header.clone()).collect(),
                });
            }
        }
        tables
    }

    /// Whether `name` means this table, in a formula that stands inside the table.
    pub(crate) fn answers_to(&self, name: &str) -> bool {
        [&self.name, &self.wanted_name].into_iter().any(|own| fold(own) == fold(name))
    }

    /// The sheet's column that has this header.
    pub(crate) fn column(&self, header: &str) -> Result<u32, String> {
        match self.headers.iter().position(|known| fold(known) == fold(header)) {
            Some(index) => Ok(self.data.left + index as u32),
            None => Err(format!(
                "the table has no column {header:?}; its headers are {}",
                self.headers.join(", ")
            )),
        }
    }
}

/// What a formula in one cell can refer to.
pub(crate) struct FormulaScope<'s> {
    pub(crate) cell: CellRange,
    pub(crate) sheets: &'s mut SheetNames,
    pub(crate) tables: &'s [KnownTable],
    pub(crate) table_names: &'s mut TableNames,
    /// How many other workbooks the file has links to.
    pub(crate) linked_workbooks: usize,
}

impl FormulaScope<'_> {
    pub(crate) fn resolve(&mut self, text: &str) -> Result<SheetFormula> {
        self.try_resolve(text).map_err(|why| refusal(text, why))
    }

    fn try_resolve(&mut self, text: &str) -> Result<SheetFormula, String> {
        let (mut expression, is_array) = checked(text)?;
        for token in &mut expression.tokens {
            match token {
                Token::Reference { sheets: Some(sheets), .. } => self.rename_sheets(sheets)?,
                Token::TablePart { table, brackets } => {
                    *token = self.table_part(table, brackets)?
                }
                // LibreOffice takes a table's bare name to include its header and its totals.
                Token::Reference { sheets: None, target: Target::Name(name) }
                    if self.is_table(name) =>
                {
                    *token = self.table_part(name, "[]")?
                }
                _ => {}
            }
        }
        // A file spells `[@A]` out, and gives the newer functions a prefix of six characters.
        let functions = expression.tokens.iter().filter(|token| matches!(token, Token::Function(name) if Function::named(name).is_some_and(Function::is_new)));
        let length = utf16_len(&expression.to_string()) + "_xlfn.".len() * functions.count();
        if length > MAX_FORMULA_UNITS {
            return Err(format!(
                "a file would store it as {length} characters, and 8192 fit; spread it over several columns"
            ));
        }
        Ok(SheetFormula { expression, array: is_array.then_some(self.cell) })
    }

    /// Gives the sheets the names that they have in the file.
    fn rename_sheets(&mut self, sheets: &mut Sheets) -> Result<(), String> {
        let whole = sheets.unquoted();
        if self.sheets.is_wanted(&whole) {
            // A sheet was named so, as in `Q1:Q2`, so this is no range of sheets and no other
            // workbook.
            *sheets = Sheets::new(&self.sheets.resolve(&whole), None);
        } else if !sheets.is_external {
            let first = self.sheets.resolve(&sheets.first);
            let last = sheets.last.as_ref().map(|last| self.sheets.resolve(last));
            *sheets = Sheets::new(&first, last.as_deref());
        } else if !self.has_link(&sheets.first) {
            // A template lists other workbooks, and its formulas name them by number.
            return Err(format!("{sheets} is in another workbook; export its values to a sheet"));
        }
        Ok(())
    }

    /// Whether the `[1]` that a sheet's name starts with is one of the file's links, or `[0]` for its own.
    fn has_link(&self, sheet: &str) -> bool {
        let number = sheet.strip_prefix('[').and_then(|rest| rest.split_once(']')?.0.parse().ok());
        number.is_some_and(|number: usize| number <= self.linked_workbooks)
    }

    /// Whether this is the name of a table on this sheet, or one that Comma gives its tables.
    fn is_table(&self, name: &str) -> bool {
        let name = fold(name);
        is_default_table_name(&name)
            || self.tables.iter().any(|table| fold(&table.name) == name)
            || self.table_around().is_some_and(|table| table.answers_to(&name))
    }

    fn table_around(&self) -> Option<&KnownTable> {
        self.tables.iter().find(|table| table.data.overlaps(self.cell))
    }

    /// Rewrites a table reference as a file stores it: `[@Price]` becomes `Table1[[#This
    /// Row],[Price]]`, or a cell such as `B2` if the file has no table names.
    fn table_part(&mut self, name: &str, brackets: &str) -> Result<Token, String> {
        let part = TablePart::parse(brackets);
        // A table that rolls over becomes one table on each sheet. A formula inside it then reads
        // its own sheet's records, but a formula elsewhere would miss the other sheets.
        let is_own =
            name.is_empty() || self.table_around().is_some_and(|table| table.answers_to(name));
        if !is_own && part.has_records() && !part.is_this_row() {
            self.table_names.read_whole(name)?;
        }
        let around = self.table_around();
        let table = if name.is_empty() {
            let fix = "turn on `table`, or name the cell";
            Some(around.ok_or_else(|| format!("{brackets} stands in no table; {fix}"))?)
        } else {
            let own = around.filter(|table| table.answers_to(name));
            own.or_else(|| self.tables.iter().find(|table| fold(&table.name) == fold(name)))
        };
        let Some(table) = table else {
            if part.is_this_row() && around.is_some() {
                return Err(format!(
                    "{name} is on another sheet; for this row's cell, write {brackets}"
                ));
            }
            return Ok(Token::TablePart { table: name.into(), brackets: part.to_string() });
        };
        let columns = part.columns.iter().map(|header| table.column(header));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        if part.is_this_row() && !table.data.has_row(self.cell.top) {
            return Err(format!("{brackets} stands on no row of {}; name the cell", table.name));
        }
        if table.is_named || !part.is_this_row() {
            return Ok(Token::TablePart { table: table.name.clone(), brackets: part.to_string() });
        }
        let left = columns.first().copied().unwrap_or(table.data.left);
        let right = columns.last().copied().unwrap_or(table.data.right);
        let corner = |column| Corner::cell(self.cell.top, column, false);
        let area = Area { first: corner(left), last: (left != right).then(|| corner(right)) };
        Ok(Token::Reference { sheets: None, target: Target::Area(area) })
    }
}

/// Parses a formula that a file can hold, and says whether it must be stored as an array formula.
pub(crate) fn checked(text: &str) -> Result<(Expression, bool), String> {
    if text.trim().is_empty() || utf16_len(text) > MAX_FORMULA_UNITS || text.contains(xml_forbids) {
        return Err("a formula has 1 to 8192 characters, and no control ones".into());
    }
    let mut expression = Expression::parse(text);
    let is_array = expression.check()?;
    Ok((expression, is_array))
}

/// The error for a formula that cannot be written.
pub(crate) fn refusal(formula: &str, why: String) -> Error {
    let what = format!("write the formula {:?}", utf16_prefix(formula, 60));
    Error::new(ErrorKind::Value, what, why)
}

/// A link's URL in which the sheet of `#Sheet!A1` has its name in the file, quoted if need be.
pub(crate) fn link_to_place(url: &str, sheets: &mut SheetNames) -> Option<String> {
    let (sheet, place) = url.strip_prefix('#')?.rsplit_once('!')?;
    let name = sheets.resolve(&Sheets::parse(sheet).unquoted());
    Some(format!("#{}!{place}", Sheets::new(&name, None)))
}
