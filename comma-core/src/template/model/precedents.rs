//! Which cells a formula reads.

use std::collections::HashMap;

use super::WorkbookModel;
use crate::base::error::Result;
use crate::base::text::fold;
use crate::spreadsheet::formula::{Expression, Sheets, Target, Token};
use crate::spreadsheet::reference::{Area, CellRange};

/// These read cells that the formula does not name, or tell where something stands.
const READ_ANYTHING: [&str; 11] = [
    "ADDRESS",
    "CELL",
    "COLUMN",
    "FORMULATEXT",
    "GETPIVOTDATA",
    "INDIRECT",
    "OFFSET",
    "ROW",
    "SHEET",
    "SHEETS",
    "ANCHORARRAY",
];
/// Names may stand for one another in a circle, so only so many are followed for one formula.
const MAX_NAMES: usize = 200;

#[derive(Default)]
pub(super) struct FormulaInputs {
    /// Each with the index of its sheet.
    pub(super) ranges: Vec<(usize, CellRange)>,
    /// Whether it may read cells that it does not name, as `INDIRECT` does.
    pub(super) anything: bool,
    /// Whether it names a sheet. Removing a sheet can then change it, as with `Jan:Mar!A1`.
    pub(super) other_sheets: bool,
}

impl FormulaInputs {
    /// Whether anything that is read may have changed. `has_changed` tells that for a sheet's range.
    pub(super) fn any(
        &self,
        has_lost_sheet: bool,
        has_changed: impl Fn(usize, CellRange) -> bool,
    ) -> bool {
        self.anything
            || (has_lost_sheet && self.other_sheets)
            || self.ranges.iter().any(|&(sheet, range)| has_changed(sheet, range))
    }

    fn grow_to_largest(&mut self) {
        let height = self.ranges.iter().map(|(_, range)| range.height()).max().unwrap_or(1);
        let width = self.ranges.iter().map(|(_, range)| range.width()).max().unwrap_or(1);
        for (_, range) in &mut self.ranges {
            range.bottom = range.top + height - 1;
            range.right = range.left + width - 1;
        }
    }
}

/// Whether a function may read past a range: `SUMIF(A1:A9,1,B1)` reads B1:B9.
fn resizes_a_range(token: &Token) -> bool {
    let Token::Function(name) = token else { return false };
    ["SUMIF", "AVERAGEIF", "LOOKUP"].iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// What the names in a workbook's formulas stand for. Each key is folded.
pub(super) struct Precedents {
    sheets: HashMap<String, usize>,
    tables: HashMap<String, (usize, CellRange)>,
    /// A name may be defined for the workbook and for several sheets.
    names: HashMap<String, Vec<Expression>>,
}

impl Precedents {
    pub(super) fn new(model: &WorkbookModel) -> Result<Self> {
        let sheets =
            model.sheets.iter().enumerate().map(|(index, entry)| (fold(&entry.name), index));
        let mut tables = HashMap::new();
        for index in model.sheets.with_references(&model.package)? {
            for table in &model.sheet(index)?.tables {
                tables.insert(fold(&table.name), (index, table.range));
            }
        }
        let mut names = HashMap::<_, Vec<_>>::new();
        for name in model.package.read(&model.part)?.list("definedNames") {
            let key = fold(&name.get("name").unwrap_or_default());
            names.entry(key).or_default().push(Expression::parse(&name.text()));
        }
        Ok(Self { sheets: sheets.collect(), tables, names })
    }

    /// `place` is the sheet and the cells where the formula stands, if it does.
    pub(super) fn of(
        &self,
        formula: &Expression,
        place: Option<(usize, CellRange)>,
    ) -> FormulaInputs {
        let mut reads = FormulaInputs::default();
        let mut names = Vec::new();
        for token in &formula.tokens {
            self.add(token, place, &mut reads, &mut names);
        }
        let mut followed = 0;
        while let Some(name) = names.pop() {
            followed += 1;
            if followed > MAX_NAMES {
                reads.anything = true;
                break;
            }
            for token in &name.tokens {
                // In a name, what has no `$` counts from the cell that uses it.
                if let Token::Reference { target: Target::Area(area), .. } = token {
                    reads.anything |= !is_fixed(*area);
                }
                self.add(token, place, &mut reads, &mut names);
            }
        }
        if formula.tokens.iter().any(resizes_a_range) {
            reads.grow_to_largest();
        }
        reads
    }

    /// Adds what one token reads. The formulas of a defined name go to `names`.
    fn add<'p>(
        &'p self,
        token: &Token,
        place: Option<(usize, CellRange)>,
        reads: &mut FormulaInputs,
        names: &mut Vec<&'p Expression>,
    ) {
        match token {
            Token::Reference { sheets: Some(Sheets { is_external: true, .. }), .. } => {}
            Token::Reference { sheets, target: Target::Area(area) } => {
                reads.other_sheets |= sheets.is_some();
                let indices = self.sheet_indices(sheets.as_ref(), place.map(|(sheet, _)| sheet));
                reads.ranges.extend(indices.map(|sheet| (sheet, area.cells())));
            }
            Token::Reference { target: Target::Name(name), .. } => {
                reads.ranges.extend(self.tables.get(&fold(name)));
                match self.names.get(&fold(name)) {
                    Some(formulas) => names.extend(formulas),
                    None => reads.anything |= !self.tables.contains_key(&fold(name)),
                }
            }
            Token::TablePart { table, .. } if table.is_empty() => {
                let is_around = |(sheet, range): &&(usize, CellRange)| {
                    place.is_some_and(|(own, cells)| own == *sheet && range.overlaps(cells))
                };
                reads.ranges.extend(self.tables.values().filter(is_around));
            }
            Token::TablePart { table, .. } => reads.ranges.extend(self.tables.get(&fold(table))),
            Token::Function(name) => {
                let name = name.to_ascii_uppercase();
                reads.anything |= READ_ANYTHING.contains(&name.trim_start_matches("_XLFN."));
            }
            // The range operator reads between its ends. `#REF!` may have been a reference.
            Token::Sign(':') | Token::Reference { target: Target::Deleted, .. } => {
                reads.anything = true
            }
            Token::Error(error) => reads.anything |= error.starts_with("#REF!"),
            _ => {}
        }
    }

    fn sheet_indices(&self, sheets: Option<&Sheets>, own: Option<usize>) -> std::ops::Range<usize> {
        let index = |name: &str| self.sheets.get(&fold(name)).copied();
        let first = sheets.map_or(own, |sheets| index(&sheets.first));
        let last = sheets.and_then(|sheets| sheets.last.as_deref()).map_or(first, index);
        match (first, last) {
            (Some(first), Some(last)) => first.min(last)..first.max(last) + 1,
            _ => 0..0,
        }
    }
}

fn is_fixed(area: Area) -> bool {
    let corners = [Some(area.first), area.last].into_iter().flatten();
    corners.flat_map(|corner| [corner.row, corner.column]).flatten().all(|one| one.is_fixed)
}
