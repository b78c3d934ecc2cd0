//! Finds the formulas whose stored results the edits may have outdated.
//!
//! LibreOffice and other readers show a stored result as it is, so an outdated one must go. The
//! others must stay: LibreOffice cannot calculate what refers to another workbook, for one.

use std::collections::HashSet;

use super::precedents::{FormulaInputs, Precedents};
use super::{CellLayer, ChangedCells, OwnCell, WorkbookModel, Worksheet};
use crate::base::error::Result;
use crate::spreadsheet::formula::Expression;
use crate::spreadsheet::reference::CellRange;

/// The limit on passes over all formulas, after which every formula that reads cells counts as
/// outdated. One pass follows a whole chain of formulas that runs down a sheet, but only one step
/// of a chain that runs up.
const MAX_PASSES: usize = 24;
/// The limit on the cells that `trace` visits. Past it, `find_outdated` is quicker.
const MAX_TRACED_CELLS: usize = 2000;

#[derive(Debug, Default)]
pub(crate) struct Outdated {
    /// The sheets' own cells, by the index of their sheet.
    pub(super) cells: HashSet<(usize, CellRange)>,
    /// The indices of a sheet and of one of its fills.
    pub(super) fills: HashSet<(usize, usize)>,
    /// For each sheet, the cells that were edited or have an outdated result.
    changed: Vec<ChangedCells>,
    last_edit: u32,
    has_lost_sheet: bool,
}

/// A formula, or all those of a fill.
struct Calculation {
    sheet: usize,
    cells: CellRange,
    kind: FormulaSource,
    /// The edit that wrote it, as of which its result was right.
    edit: u32,
    reads: FormulaInputs,
}

#[derive(Clone, Copy)]
enum FormulaSource {
    Own,
    Fill(usize),
    /// The copies of a model row. They have no results, but they can outdate the formulas that read
    /// them.
    Repeated,
}

impl Outdated {
    /// Whether anything that `reads` has changed after this edit.
    pub(super) fn affects(&self, reads: &FormulaInputs, edit: u32) -> bool {
        let has_changed = |sheet: usize, range| self.changed[sheet].has_after(range, edit);
        edit < self.last_edit && reads.any(self.has_lost_sheet, has_changed)
    }

    fn add(&mut self, calculation: &Calculation) {
        self.changed[calculation.sheet].add(calculation.cells, self.last_edit);
        match calculation.kind {
            FormulaSource::Own => _ = self.cells.insert((calculation.sheet, calculation.cells)),
            FormulaSource::Fill(index) => _ = self.fills.insert((calculation.sheet, index)),
            FormulaSource::Repeated => {}
        }
    }
}

impl WorkbookModel {
    pub(super) fn outdated(&self) -> Result<&Outdated> {
        if let Some(known) = self.history.outdated.get() {
            return Ok(known);
        }
        let found = find_outdated(self)?;
        Ok(self.history.outdated.get_or_init(|| found.into()))
    }

    /// Whether the cell shows a result that is outdated.
    pub(super) fn is_outdated(
        &self,
        index: usize,
        at: CellRange,
        has_formula: bool,
    ) -> Result<bool> {
        let sheet = self.sheet(index)?;
        let array = sheet.cells.arrays.iter().find(|array| array.overlaps(at));
        if !has_formula && array.is_none() {
            return Ok(false);
        }
        if array.is_none()
            && let Some(is_outdated) = trace(self, index, at)?
        {
            return Ok(is_outdated);
        }
        let outdated = self.outdated()?;
        let is_set = sheet.cells.get(at).is_some_and(|own| own.layer == CellLayer::OverFills);
        let mut fills = sheet.fills.iter().enumerate().filter(|_| !is_set);
        Ok(outdated.cells.contains(&(index, *array.unwrap_or(&at)))
            || fills.any(|(number, fill)| {
                fill.range.overlaps(at) && outdated.fills.contains(&(index, number))
            }))
    }
}

fn find_outdated(book: &WorkbookModel) -> Result<Outdated> {
    let mut outdated = Outdated {
        last_edit: book.history.current(),
        has_lost_sheet: book.history.has_lost_sheet,
        ..Outdated::default()
    };
    for entry in book.sheets.iter() {
        outdated.changed.push(entry.loaded().map(|sheet| sheet.edited.clone()).unwrap_or_default());
    }
    let mut unaffected = if book.history.current() == 0 { Vec::new() } else { calculations(book)? };
    for pass in 0.. {
        let count = unaffected.len();
        unaffected.retain(|one| {
            let gives_up = pass >= MAX_PASSES && !one.reads.ranges.is_empty();
            let is_affected = gives_up || outdated.affects(&one.reads, one.edit);
            if is_affected {
                outdated.add(one);
            }
            !is_affected
        });
        if unaffected.len() == count {
            break;
        }
    }
    Ok(outdated)
}

fn calculations(book: &WorkbookModel) -> Result<Vec<Calculation>> {
    let precedents = Precedents::new(book)?;
    let mut all = Vec::new();
    for index in book.sheets.with_references(&book.package)? {
        let sheet = book.sheet(index)?;
        let mut add = |cells, kind, edit, formula: &Expression| {
            let reads = precedents.of(formula, Some((index, cells)));
            all.push(Calculation { sheet: index, cells, kind, edit, reads });
        };
        for (at, stored) in sheet.cells.within(CellRange::WHOLE_SHEET) {
            if stored.xml.has_formula {
                let (cells, formula) = formula_and_cells(sheet, at, stored);
                add(cells, FormulaSource::Own, stored.edit, &formula);
            }
        }
        // Reading a fill is slow, and its formulas have results only if a user gave them.
        if !book.history.has_given_results {
            continue;
        }
        let fills =
            sheet.fills.iter().enumerate().map(|(at, fill)| (fill, FormulaSource::Fill(at)));
        for (fill, kind) in
            fills.chain(sheet.repeats.iter().map(|fill| (fill, FormulaSource::Repeated)))
        {
            if fill.edit < book.history.current() {
                add(fill.range, kind, fill.edit, fill.references()?);
            }
        }
    }
    Ok(all)
}

/// Whether one formula is outdated, found by following what it reads. `None` means that only
/// `find_outdated` can tell. Without this, a program that calls `set` and `get` in turn would
/// search the whole workbook for each cell.
fn trace(book: &WorkbookModel, index: usize, at: CellRange) -> Result<Option<bool>> {
    let sheets = book.sheets.loaded();
    let mut fills = sheets.flat_map(|sheet| sheet.fills.iter().chain(&sheet.repeats));
    let needs_all = book.history.has_given_results && fills.any(|fill| fill.has_formulas);
    if needs_all || book.history.outdated.get().is_some() {
        return Ok(None);
    }
    let precedents = Precedents::new(book)?;
    let mut seen = HashSet::from([(index, at)]);
    let mut ahead = vec![(index, at)];
    let mut traced = 0;
    while let Some((index, at)) = ahead.pop() {
        let sheet = book.sheet(index)?;
        let own = sheet
            .cells
            .get(at)
            .filter(|own| own.xml.has_formula && own.edit < book.history.current());
        let Some(own) = own else { continue };
        let (cells, formula) = formula_and_cells(sheet, at, own);
        let reads = precedents.of(&formula, Some((index, cells)));
        let has_changed = |other: usize, range| {
            book.sheets[other].loaded().is_some_and(|other| other.edited.has_after(range, own.edit))
        };
        if reads.any(book.history.has_lost_sheet, has_changed) {
            return Ok(Some(true));
        }
        for (other, range) in
            reads.ranges.into_iter().filter(|(other, _)| book.sheets[*other].has_cells)
        {
            let cells = &book.sheet(other)?.cells;
            let arrays = cells.arrays.iter().filter(|array| array.overlaps(range));
            let arrays = arrays.map(|array| (CellRange::cell(array.top, array.left), true));
            let own = cells.within(range).map(|(at, cell)| (at, cell.xml.has_formula));
            for (at, has_formula) in arrays.chain(own) {
                traced += 1;
                if traced > MAX_TRACED_CELLS {
                    return Ok(None);
                }
                if has_formula && seen.insert((other, at)) {
                    ahead.push((other, at));
                }
            }
        }
    }
    Ok(Some(false))
}

/// The cells that one of a sheet's own formulas gives their values, and that formula.
fn formula_and_cells(
    sheet: &Worksheet,
    at: CellRange,
    stored: &OwnCell,
) -> (CellRange, Expression) {
    let cell = stored.xml.element();
    // A what-if table has no text, and may read anything, as `INDIRECT` does.
    let text = sheet.cells.formula(at, &cell).unwrap_or("INDIRECT()".into());
    let array = cell.child("f").filter(|formula| formula.get("si").is_none());
    (array.and_then(|formula| formula.parsed("ref")).unwrap_or(at), Expression::parse(&text))
}
