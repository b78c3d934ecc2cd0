//! Follows an edit in the parts around the sheets.

use super::Follower;
use crate::base::error::Result;
use crate::spreadsheet::formula::{Edit, Holder, Move, Origin};
use crate::spreadsheet::reference::{Axis, CellRange};
use crate::template::package::{Package, XmlElement};

/// The kinds of a sheet's parts that refer to cells, apart from VML drawings and pivot tables.
const KINDS: &str =
    "drawing table comments threadedComment ctrlProp tableSingleCells namedSheetView";

impl Follower<'_> {
    /// Follows the edit in the parts of the sheet whose own part is `sheet`.
    pub(super) fn related_parts(self, package: &mut Package, sheet: &str) -> Result<()> {
        let relationships =
            if sheet.is_empty() { Vec::new() } else { package.relationships(sheet)? };
        for found in relationships {
            match found.kind.as_str() {
                _ if !package.has(&found.part) => {}
                "vmlDrawing" => package.edit_text(&found.part, |text| self.vml(text))?,
                "pivotTable" => package.edit(&found.part, |root| self.pivot_table(root))?,
                kind if KINDS.split(' ').any(|known| known == kind) => {
                    package.edit(&found.part, |root| self.part(root))?;
                    self.charts_and_links(package, &found.part)?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn workbook_parts(self, package: &mut Package, workbook: &str) -> Result<()> {
        for part in package.related(workbook, "pivotCacheDefinition")? {
            package.edit(&part, |root| self.element(root).map(drop))?;
        }
        package.edit(workbook, |root| self.element(root).map(drop))
    }

    fn part(self, root: &mut XmlElement) -> Result<()> {
        let table = root.parsed::<CellRange>("ref").filter(|_| root.is("table"));
        let Some(table) = table else { return self.element(root).map(drop) };
        // A column's formula is written for the table's first row of data.
        let first_row = table.top + u32::from(root.parsed("headerRowCount") != Some(0));
        let first_cell = CellRange::cell(first_row, table.left);
        for column in root.list_mut("tableColumns") {
            let declared = column.child("calculatedColumnFormula").cloned();
            self.element(column)?;
            if let (Some(old), Some(formula)) =
                (declared, column.child_mut("calculatedColumnFormula"))
            {
                *formula = self.column_formula(old, first_cell)?;
            }
        }
        // Its filter follows the table itself, which need not be the list that is resized.
        if matches!(self.edit, Edit::Resize(_)) {
            return Ok(());
        }
        for child in root.children.iter_mut().filter(|child| !child.is("tableColumns")) {
            if !self.element(child)? {
                child.name.clear();
            }
        }
        root.children.retain(|child| !child.name.is_empty());
        Ok(())
    }

    /// The formula stays that of the first row, also if another row comes to be the first.
    fn column_formula(self, formula: XmlElement, first_cell: CellRange) -> Result<XmlElement> {
        let old = formula.text();
        let mut down = 0;
        let mut back = 0;
        if let Some(shift) = self.shift_of(first_cell).filter(|shift| shift.axis == Axis::Rows) {
            if shift.inserts && shift.at == first_cell.top {
                back = shift.count;
            } else if !shift.inserts && shift.band().overlaps(first_cell) {
                down = shift.at + shift.count - first_cell.top;
            }
        }
        let copy = |text: &str, rows| Move::Copy { rows, columns: 0 }.formula(text, Origin::on(""));
        let followed = self.formula(&copy(&old, down.into())?, Holder::Cell(first_cell))?;
        let new = copy(&followed, -i64::from(back))?;
        Ok(if new == old { formula.clone() } else { formula.clone().with_text(&new) })
    }

    fn charts_and_links(self, package: &mut Package, drawing: &str) -> Result<()> {
        for chart in
            [package.related(drawing, "chart")?, package.related(drawing, "chartEx")?].concat()
        {
            // A chart's own shapes are anchored to the chart, and all its references name a sheet.
            let in_chart = Self { own: "", ..self };
            package.edit(&chart, |root| {
                in_chart.pivot_chart(root);
                in_chart.element(root).map(drop)
            })?;
        }
        let mut outcome = Ok(());
        package.edit_relationships(drawing, |entries| {
            for entry in entries {
                let old = entry.get("Target").unwrap_or_default().into_owned();
                match self.link_target(&old) {
                    Ok(new) if new != old => entry.set("Target", new),
                    Ok(_) => {}
                    Err(error) => outcome = Err(error),
                }
            }
        })?;
        outcome
    }

    /// A pivot chart names its table as `[File.xlsx]Sheet!Pivot`, without quotes.
    fn pivot_chart(self, chart: &mut XmlElement) {
        let name = chart.child_mut("pivotSource").and_then(|source| source.child_mut("name"));
        if let (Edit::Rename { to }, Some(name)) = (self.edit, name) {
            let renamed = name.text().replace(&format!("]{}!", self.sheet), &format!("]{to}!"));
            if renamed != name.text() {
                name.set_text(&renamed);
            }
        }
    }

    /// A pivot table moves only as a whole.
    fn pivot_table(self, root: &mut XmlElement) -> Result<()> {
        let name = root.get("name").unwrap_or_default().into_owned();
        let Some(location) = root.child_mut("location") else { return Ok(()) };
        let (Some(shift), Some(old)) = (self.shift(), location.parsed("ref")) else {
            return Ok(());
        };
        match shift.range(old).filter(|_| !shift.cuts(old)) {
            Some(new) if new == old => {}
            Some(new) => location.set("ref", new),
            None => return Err(self.refusal(format!("that cuts the pivot table {name} at {old}"))),
        }
        Ok(())
    }
}
