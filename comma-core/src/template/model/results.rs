//! Drops outdated results before a template is saved.

use std::collections::HashSet;

use super::outdated::Outdated;
use super::precedents::Precedents;
use super::{WORKBOOK_ORDER, WorkbookModel, Worksheet};
use crate::base::error::Result;
use crate::spreadsheet::formula::{Expression, Sheets};
use crate::spreadsheet::reference::CellRange;
use crate::template::package::XmlElement;

impl WorkbookModel {
    /// The workbook as it is saved: no result in it is outdated, and Excel is told to calculate.
    pub(super) fn without_outdated_results(&self) -> Result<Self> {
        let outdated = self.outdated()?;
        let mut model = self.clone();
        for &(index, cells) in &outdated.cells {
            if model.sheet(index)?.has_result_to_drop(cells) {
                model.sheet_mut(index)?.drop_result(cells);
            }
        }
        for &(index, number) in &outdated.fills {
            let fill = &mut model.sheet_mut(index)?.fills[number];
            let emptied = fill.rewritten(|at, cell| {
                let cell = if cell.has_formula { cell.without_result() } else { cell.into_owned() };
                Ok(Some((at.left, cell)))
            })?;
            *fill = emptied.unwrap_or(fill.clone());
        }
        let leaves_results_open = !outdated.cells.is_empty()
            || self.sheets.loaded().any(|sheet| sheet.has_new_formulas());
        if leaves_results_open && self.was_never_calculated()? {
            for index in self.sheets.with_references(&self.package)? {
                for at in self.sheet(index)?.placeholder_results() {
                    model.sheet_mut(index)?.drop_result(at);
                }
            }
        }
        model.refresh_pivots(outdated)?;
        model.package.edit(&self.part, |workbook| {
            workbook.ensure("calcPr", WORKBOOK_ORDER).set("fullCalcOnLoad", 1);
            Ok(())
        })?;
        let mut sheets = self.sheets.loaded();
        if sheets.any(|sheet| sheet.lost_formulas) {
            // Excel repairs a file whose chain lists a cell with no formula, and rebuilds a
            // missing chain.
            model.package.remove(&self.part, "calcChain")?;
        }
        Ok(model)
    }

    /// Whether a library wrote the template. It asks for a calculation, since it cannot do one.
    fn was_never_calculated(&self) -> Result<bool> {
        let workbook = self.package.read(&self.part)?;
        Ok(workbook.child("calcPr").is_some_and(|settings| settings.flag("fullCalcOnLoad"))
            && self.package.related(&self.part, "calcChain")?.is_empty()
            && !self.package.is_from_comma())
    }

    /// A pivot table shows a copy of its source, which Excel renews on opening if it is told to.
    fn refresh_pivots(&mut self, outdated: &Outdated) -> Result<()> {
        let caches = self.package.related(&self.part, "pivotCacheDefinition")?;
        if caches.is_empty() {
            return Ok(());
        }
        let precedents = Precedents::new(self)?;
        for part in caches {
            self.package.edit(&part, |cache| {
                let is_outdated = |source: &XmlElement| {
                    let reads = precedents.of(&pivot_source(source), None);
                    outdated.affects(&reads, 0)
                };
                if cache.descendants().filter(|e| is_pivot_source(e)).any(is_outdated) {
                    cache.set("refreshOnLoad", 1);
                }
                Ok(())
            })?;
        }
        Ok(())
    }
}

/// Whether the element names cells of this workbook for a pivot table to read.
pub(crate) fn is_pivot_source(element: &XmlElement) -> bool {
    (element.is("worksheetSource") || element.is("rangeSet")) && element.relationship_id().is_none()
}

fn pivot_source(source: &XmlElement) -> Expression {
    Expression::parse(&match (source.get("sheet"), source.get("ref")) {
        (Some(sheet), Some(cells)) => format!("{}!{cells}", Sheets::new(&sheet, None)),
        _ => source.get("name").unwrap_or_default().into(),
    })
}

impl Worksheet {
    fn has_new_formulas(&self) -> bool {
        let mut own = self.cells.within(CellRange::WHOLE_SHEET);
        self.fills.iter().chain(&self.repeats).any(|fill| fill.has_formulas)
            || own.any(|(_, cell)| cell.xml.has_formula && cell.edit > 0)
    }

    /// The template's own formulas whose result is 0, in the columns where no formula has another.
    ///
    /// A library stores that for a result that it does not know. LibreOffice would calculate the
    /// formulas whose results we dropped from those zeros.
    fn placeholder_results(&self) -> Vec<CellRange> {
        let mut zeros = Vec::new();
        let mut calculated_columns = HashSet::new();
        let cells = self.cells.within(CellRange::WHOLE_SHEET);
        for (at, own) in cells.filter(|(_, own)| own.xml.has_formula && own.edit == 0) {
            match own.xml.element().child("v").map(|result| result.escaped_text.as_str()) {
                None | Some("") => {}
                Some("0") => zeros.push(at),
                Some(_) => _ = calculated_columns.insert(at.left),
            }
        }
        zeros.retain(|at| !calculated_columns.contains(&at.left));
        zeros
    }

    /// Whether `drop_result` would change anything. If not, the part stays byte for byte.
    fn has_result_to_drop(&self, cells: CellRange) -> bool {
        let has_result =
            |cell: XmlElement| cell.child("v").is_some_and(|v| !v.escaped_text.is_empty());
        self.cells.within(cells).any(|(_, stored)| has_result(stored.xml.element()))
            || self.tables.iter().any(|table| table.range.overlaps(cells))
    }

    /// `cells` are one formula's: its own, and the others if it is an array formula.
    fn drop_result(&mut self, cells: CellRange) {
        let table = self.tables.iter().find(|table| table.range.overlaps(cells));
        for (_, row) in self.cells.rows.range_mut(cells.top..=cells.bottom) {
            for (_, stored) in row.cells.range_mut(cells.left..=cells.right) {
                stored.xml = stored.xml.without_result();
                if let Some(table) = table {
                    stored.xml = stored.xml.with_formula(|text| table.qualify_references(text));
                }
            }
        }
    }
}
