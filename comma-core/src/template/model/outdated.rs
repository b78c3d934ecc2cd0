//! Finds the formulas whose stored results the edits may have outdated.
//!
//! LibreOffice and other readers show a stored result as it is, so an outdated one must go. The
//! others must stay: LibreOffice cannot calculate what refers to another workbook, for one.

use std::collections::{BTreeMap, HashSet};

use super::precedents::{Precedents, Reads};
use super::{Layer, WorkbookModel};
use crate::error::Result;
use crate::formula::Expression;
use crate::reference::CellRange;

/// One pass follows a chain of formulas down a sheet, and one step of a chain that runs upwards.
/// After so many, every formula that reads anything is taken for outdated.
const MAX_PASSES: usize = 24;

#[derive(Debug, Default)]
pub(crate) struct Outdated {
    /// The sheets' own cells, by the index of their sheet.
    pub(super) cells: HashSet<(usize, CellRange)>,
    /// The indices of a sheet and of one of its fills.
    pub(super) fills: HashSet<(usize, usize)>,
    /// For each sheet, the cells that were edited or have an outdated result.
    changed: Vec<Changed>,
    last_edit: u32,
    has_lost_sheet: bool,
}

/// Each changed cell has the number of the last edit that changed it.
#[derive(Debug, Default)]
struct Changed {
    /// By column, then by row.
    cells: BTreeMap<u32, BTreeMap<u32, u32>>,
    ranges: Vec<(CellRange, u32)>,
}

impl Changed {
    fn add(&mut self, range: CellRange, edit: u32) {
        if range.area() == 1 {
            let known = self.cells.entry(range.left).or_default().entry(range.top).or_default();
            *known = edit.max(*known);
        } else {
            self.ranges.push((range, edit));
        }
    }

    fn has_after(&self, range: CellRange, edit: u32) -> bool {
        let columns = self.cells.range(range.left..=range.right);
        let mut cells = columns.flat_map(|(_, rows)| rows.range(range.top..=range.bottom));
        cells.any(|(_, &changed)| changed > edit)
            || self.ranges.iter().any(|&(other, changed)| changed > edit && other.overlaps(range))
    }
}

/// A formula, or all those of a fill.
struct Calculation {
    sheet: usize,
    cells: CellRange,
    kind: Kind,
    /// The edit that wrote it, as of which its result was right.
    edit: u32,
    reads: Reads,
}

#[derive(Clone, Copy)]
enum Kind {
    Own,
    Fill(usize),
    /// It has no result, and matters only to what reads it.
    Repeated,
}

impl Outdated {
    /// Whether anything that `reads` has changed after this edit.
    pub(super) fn affects(&self, reads: &Reads, edit: u32) -> bool {
        let has_changed = |&(sheet, range): &(usize, _)| self.changed[sheet].has_after(range, edit);
        let may_be_cut = self.has_lost_sheet && reads.other_sheets;
        edit < self.last_edit
            && (reads.anything || may_be_cut || reads.ranges.iter().any(has_changed))
    }

    fn add(&mut self, calculation: &Calculation) {
        self.changed[calculation.sheet].add(calculation.cells, self.last_edit);
        match calculation.kind {
            Kind::Own => _ = self.cells.insert((calculation.sheet, calculation.cells)),
            Kind::Fill(index) => _ = self.fills.insert((calculation.sheet, index)),
            Kind::Repeated => {}
        }
    }
}

impl WorkbookModel {
    pub(super) fn outdated(&self) -> Result<&Outdated> {
        if let Some(known) = self.outdated.get() {
            return Ok(known);
        }
        let found = self.find_outdated()?;
        Ok(self.outdated.get_or_init(|| found.into()))
    }

    fn find_outdated(&self) -> Result<Outdated> {
        let mut outdated = Outdated {
            last_edit: self.edits,
            has_lost_sheet: self.has_lost_sheet,
            ..Outdated::default()
        };
        for entry in &self.sheets {
            let mut changed = Changed::default();
            for &(range, edit) in entry.loaded.get().iter().flat_map(|sheet| &sheet.edited) {
                changed.add(range, edit);
            }
            outdated.changed.push(changed);
        }
        let mut unaffected = if self.edits == 0 { Vec::new() } else { self.calculations()? };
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

    fn calculations(&self) -> Result<Vec<Calculation>> {
        let precedents = Precedents::new(self)?;
        let mut all = Vec::new();
        for index in self.sheets_with_references()? {
            let sheet = self.sheet(index)?;
            let mut add = |cells, kind, edit, formula: &Expression| {
                let reads = precedents.of(formula, Some((index, cells)));
                all.push(Calculation { sheet: index, cells, kind, edit, reads });
            };
            for (at, stored) in sheet.cells.within(CellRange::WHOLE_SHEET) {
                if stored.xml.has_formula {
                    let cell = stored.xml.element();
                    // A what-if table has no text, and may read anything, as `INDIRECT` does.
                    let text = sheet.cells.formula(at, &cell).unwrap_or("INDIRECT()".into());
                    add(
                        sheet.cells.array_at(at, &cell),
                        Kind::Own,
                        stored.edit,
                        &Expression::parse(&text),
                    );
                }
            }
            // Reading a fill takes time. Only a result that a user gave can be outdated through it.
            if !self.has_given_results {
                continue;
            }
            let fills = sheet.fills.iter().enumerate().map(|(at, fill)| (fill, Kind::Fill(at)));
            for (fill, kind) in fills.chain(sheet.repeats.iter().map(|fill| (fill, Kind::Repeated)))
            {
                if fill.edit < self.edits {
                    add(fill.range, kind, fill.edit, fill.references()?);
                }
            }
        }
        Ok(all)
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
        let outdated = self.outdated()?;
        let is_set = sheet.cells.get(at).is_some_and(|own| own.layer == Layer::OverFills);
        let mut fills = sheet.fills.iter().enumerate().filter(|_| !is_set);
        Ok(outdated.cells.contains(&(index, *array.unwrap_or(&at)))
            || fills.any(|(number, fill)| {
                fill.range.overlaps(at) && outdated.fills.contains(&(index, number))
            }))
    }
}
