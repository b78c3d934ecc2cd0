//! How references follow a list that grows or shrinks at its end.
//!
//! `Resize::referent` decides what a reference stands for. A reference to the whole list stretches,
//! a reference to the last record moves, and a reference to particular cells stays.

use std::collections::BTreeSet;

use super::deleted_reference;
use super::{Expression, Holder, Origin, Reference, Target, Token, Use};
use crate::base::error::{Error, ErrorKind, Result};
use crate::spreadsheet::reference::{Area, Axis, CellRange, MAX_ROWS};

/// A change in the number of a list's rows.
#[derive(Clone, Debug)]
pub(crate) struct Resize {
    /// The cells of the records until now. The cells of other columns stay where they are.
    pub(crate) list: CellRange,
    /// How many rows a record takes.
    pub(crate) record_rows: u32,
    /// How many rows come, or go if it is negative.
    pub(crate) by: i64,
    /// Whether the row below the list, which is a table's totals, moves along.
    pub(crate) pushes_totals: bool,
    /// How many rows were just inserted to make room. An error subtracts them, so that it names a
    /// cell as the user knows it.
    pub(crate) inserted_rows: u32,
    pub(crate) record: RecordCells,
}

/// What the cells of a record are, as far as that decides what a reference to them means.
#[derive(Clone, Debug, Default)]
pub(crate) struct RecordCells {
    /// The record's columns. A side panel on the same rows is not among them, and must not stretch.
    pub(crate) columns: BTreeSet<u32>,
    /// The columns of running balances, in which each record reads the record before it.
    pub(crate) balances: BTreeSet<u32>,
    /// The ranges that are the same in every record's formulas, though they have no `$`.
    pub(crate) common_ranges: Vec<CellRange>,
    /// The cells with numbers and those with text, for a record of several rows.
    pub(crate) numbers: Vec<CellRange>,
    pub(crate) texts: Vec<CellRange>,
    /// The defined names, folded, that formulas outside the list take for one value.
    pub(crate) value_names: Vec<String>,
}

/// What a reference stands for.
#[derive(Clone, Copy, PartialEq)]
enum Referent {
    /// Only the cells that it names, however the list changes.
    Cells,
    WholeList,
    LastRecord,
}

impl Resize {
    /// The list's last row from now on.
    pub(crate) fn bottom(&self) -> u32 {
        self.moved(self.list.bottom)
    }

    fn moved(&self, row: u32) -> u32 {
        (i64::from(row) + self.by).clamp(0, (MAX_ROWS - 1).into()) as u32
    }

    fn has_one_record(&self) -> bool {
        self.list.height() == self.record_rows
    }

    /// The new range of a rule or a filter. A single cell stretches only if the list has one
    /// record.
    pub(crate) fn range(&self, range: CellRange) -> CellRange {
        self.rows(range, range.area() > 1 || self.has_one_record())
    }

    /// Whether a range lies within the list's columns.
    pub(crate) fn spans(&self, range: CellRange) -> bool {
        self.list.left <= range.left && range.right <= self.list.right
    }

    /// Whether a range ends on the last record.
    pub(crate) fn ends(&self, range: CellRange) -> bool {
        self.list.bottom.checked_sub(range.bottom).is_some_and(|above| above < self.record_rows)
    }

    pub(crate) fn rows(&self, range: CellRange, may_stretch: bool) -> CellRange {
        // A range that is wider than the list grows with it. It does not shrink, which would drop
        // cells beside the list, unless the totals row would move into it.
        let must_follow = self.by > 0 || (self.pushes_totals && self.ends(range));
        let follows = self.spans(range) || (must_follow && range.overlaps(self.list));
        if !follows {
            return range;
        }
        let is_pushed = |row: u32| self.pushes_totals && row == self.list.bottom + 1;
        let top = if is_pushed(range.top) { self.moved(range.top) } else { range.top };
        let bottom = if is_pushed(range.bottom) || (may_stretch && self.ends(range)) {
            self.moved(range.bottom)
        } else if may_stretch && self.outgrows(range) {
            self.bottom()
        } else {
            range.bottom
        };
        if top <= bottom { CellRange { top, bottom, ..range } } else { range }
    }

    /// Whether a range reaches below the old list, but not to the end of the new list.
    fn outgrows(&self, range: CellRange) -> bool {
        self.record_rows == 1
            && range.overlaps(self.list)
            && (self.list.bottom + 1..self.bottom()).contains(&range.bottom)
    }

    /// Whether a formula on the list's sheet belongs to a record.
    fn is_in_record(&self, holder: Holder) -> bool {
        let rows = self.list.top..=self.list.bottom.max(self.bottom());
        match holder {
            Holder::Cell(cell) | Holder::ArrayCell(cell) => {
                let is_totals = self.pushes_totals && cell.top == self.list.bottom + 1;
                rows.contains(&cell.top) && self.record.columns.contains(&cell.left) && !is_totals
            }
            Holder::Rule(cell) => self.list.overlaps(cell),
            Holder::Name | Holder::Series | Holder::Other => false,
        }
    }

    /// Decides what a reference stands for. `others` are all references of the same formula.
    fn referent(
        &self,
        reference: Reference,
        area: Area,
        others: &[Reference],
        place: FormulaPlace,
    ) -> Referent {
        if self.is_closing_balance(reference, area, place) {
            Referent::LastRecord
        } else if self.is_read_as_list(reference, area, others, place)
            && self.is_same_for_all_records(area, place)
        {
            Referent::WholeList
        } else {
            Referent::Cells
        }
    }

    /// Whether a formula outside the list reads the last cell of a running balance.
    fn is_closing_balance(&self, reference: Reference, area: Area, place: FormulaPlace) -> bool {
        area.last.is_none()
            && place == FormulaPlace::Outside
            && matches!(reference.used_as, Use::Value | Use::Item)
            && self.record.balances.contains(&area.cells().left)
            && self.is_on_last_record(area)
    }

    /// Whether the formula takes the area as a list. One cell can be a list only while there is one
    /// record, as in `SUM(B8)`.
    fn is_read_as_list(
        &self,
        reference: Reference,
        area: Area,
        others: &[Reference],
        place: FormulaPlace,
    ) -> bool {
        let mut in_same_call = others
            .iter()
            .filter(|other| other.call == reference.call)
            .filter_map(|other| other.area);
        match reference.used_as {
            _ if area.last.is_some() => true,
            _ if !self.has_one_record() => false,
            Use::List => true,
            // In a record, `MAX($C$2,C2)` compares two cells: the first record's and its own.
            Use::Item => place != FormulaPlace::InRecord || in_same_call.all(Area::ends_fixed),
            // In `SUMPRODUCT(C2:C9*C2)` the range is the list, so `C2` is meant as one cell.
            Use::Elements => !in_same_call
                .any(|other| other.last.is_some() && other.cells().overlaps(area.cells())),
            Use::Operand => place != FormulaPlace::InRecord,
            Use::Value => place == FormulaPlace::WantsList,
        }
    }

    /// Whether the area means the same cells for every record. The range of a running sum, such as
    /// `C$2:C2`, does not: it ends on each record's own row.
    fn is_same_for_all_records(&self, area: Area, place: FormulaPlace) -> bool {
        place != FormulaPlace::InRecord
            || area.ends_fixed()
            || (area.last == Some(area.first)
                && area.first.column.is_some_and(|column| !column.is_fixed))
            || self.record.common_ranges.contains(&area.cells())
    }

    /// Whether a cell is on the last record, or on the last of the rows that were prepared for more. A
    /// `$` on the only record means the first.
    fn is_on_last_record(&self, cell: Area) -> bool {
        let is_last_prepared =
            self.inserted_rows > 0 && cell.cells().top + self.inserted_rows == self.bottom();
        (self.ends(cell.cells()) || is_last_prepared)
            && !(cell.ends_fixed() && self.has_one_record() && self.ends(cell.cells()))
    }

    /// The area after the resize, or `None` if all its rows are removed.
    fn resized_area(
        &self,
        mut area: Area,
        referent: Referent,
        place: FormulaPlace,
    ) -> Option<Area> {
        let cells = area.cells();
        let mut moved = self.rows(cells, referent != Referent::Cells);
        if referent == Referent::LastRecord {
            let row = if self.ends(cells) { moved.bottom } else { self.bottom() };
            (moved.top, moved.bottom) = (row, row);
        }
        // When the list shrinks, the totals row moves up to where records were. A range of records
        // must then end above it.
        let is_about_list = place != FormulaPlace::InRecord || area.ends_fixed();
        let ends_on_lost_row = self.bottom() < moved.bottom && cells.bottom <= self.list.bottom;
        if self.pushes_totals && is_about_list && ends_on_lost_row && self.spans(cells) {
            if moved.top > self.bottom() {
                return None;
            }
            moved.bottom = self.bottom();
        }
        if moved.area() > 1 {
            area.last.get_or_insert(area.first);
        }
        if !is_about_list && referent == Referent::WholeList && moved != cells {
            area = area.with_fixed_rows();
        }
        Some(area.with_span(Axis::Rows, (moved.top, moved.bottom)))
    }

    /// The first of a record's `cells` that `range` leaves out now, but would include once it is
    /// stretched over several records.
    fn first_unwanted_cell(&self, range: CellRange, cells: &[CellRange]) -> Option<CellRange> {
        let columns = CellRange { top: self.list.top, bottom: self.list.bottom, ..range };
        cells.iter().copied().find(|&cell| columns.overlaps(cell) && !range.overlaps(cell))
    }
}

/// Where a formula stands, relative to the list.
#[derive(Clone, Copy, PartialEq)]
enum FormulaPlace {
    /// The formula belongs to a record.
    InRecord,
    /// The formula is a list by its nature, as a chart's values are.
    WantsList,
    Outside,
}

impl Expression {
    pub(super) fn follow_resize(
        &mut self,
        sheet: &str,
        resize: &Resize,
        origin: Origin<'_>,
    ) -> Result<()> {
        let references = self.references(matches!(origin.holder, Holder::ArrayCell(_)));
        let cell = origin.holder.cell().filter(|_| origin.sheet == sheet);
        let place = match origin.holder {
            holder if origin.sheet == sheet && resize.is_in_record(holder) => {
                FormulaPlace::InRecord
            }
            Holder::Series => FormulaPlace::WantsList,
            Holder::Name if self.tokens.len() == 1 => FormulaPlace::WantsList,
            _ => FormulaPlace::Outside,
        };
        let mut stretched = Vec::new();
        for &reference in &references {
            let token = &mut self.tokens[reference.index];
            let Some(area) = reference.area.filter(|area| area.first.row.is_some()) else {
                continue;
            };
            let mut columns = resize.record.columns.range(area.cells().left..=area.cells().right);
            // In a defined name, a reference without `$` is relative to the cell that uses the
            // name.
            let is_relative_name = origin.holder == Holder::Name && !area.ends_fixed();
            if !token.is_on(sheet, origin) || columns.next().is_none() || is_relative_name {
                continue;
            }
            let referent = resize.referent(reference, area, &references, place);
            let Some(new) = resize.resized_area(area, referent, place) else {
                *token = deleted_reference();
                continue;
            };
            // A formula beside the list must not come to read itself.
            let reads_itself = cell.is_some_and(|cell| {
                cell.top > resize.list.bottom && !resize.spans(cell) && new.cells().overlaps(cell)
            });
            if let Token::Reference { target: Target::Area(own), .. } = token
                && !reads_itself
            {
                *own = new;
                if referent == Referent::WholeList && new.cells().height() > area.cells().height() {
                    stretched.push((reference, area));
                }
            }
        }
        for &(reference, old) in &stretched {
            let why = self.mixed_fields_fault(reference, old.cells(), &stretched, resize);
            let why = why.or_else(|| self.switch_to_sumproduct(reference, old));
            if let (Some(why), Holder::Cell(at) | Holder::ArrayCell(at)) = (why, origin.holder) {
                let has_moved = origin.sheet == sheet && at.top > resize.bottom();
                let at =
                    at.offset(if has_moved { -i64::from(resize.inserted_rows) } else { 0 }, 0)?;
                let what = format!("stretch {}!{at} over the records", origin.sheet);
                return Err(Error::new(ErrorKind::Layout, what, why));
            }
        }
        Ok(())
    }

    /// Turns `SUM(B8*C8)` into `SUMPRODUCT`, which can calculate with the stretched ranges. Gives
    /// the reason if the formula needs such a change and cannot have it.
    fn switch_to_sumproduct(&mut self, reference: Reference, old: Area) -> Option<String> {
        let call =
            reference.call.filter(|_| reference.used_as == Use::Operand && old.last.is_none())?;
        let name = self.function_at(call)?.to_ascii_uppercase();
        let references = self.references(false);
        let mut operands = references.iter().filter(|other| other.call == Some(call));
        let adds = |one: &Reference| {
            self.signs_around(one.index).iter().any(|sign| matches!(sign, Some('+' | '-')))
        };
        // `SUM(C2+C9)` would add the one C9 for each record.
        let adds_one_cell =
            operands.any(|one| adds(one) && one.area.is_none_or(|area| area.last.is_none()));
        if name.starts_with("SUM") && !adds_one_cell && !self.calls("IF") {
            self.tokens[call] = Token::Function("SUMPRODUCT".into());
            return None;
        }
        Some(format!(
            "{name} calculates with {old} there, which an ordinary formula can do for only one record; \
             give {name} the cells as arguments of their own, or enter it as an array formula"
        ))
    }

    /// A record of several rows has several fields in one column. This gives the reason to refuse a
    /// stretched range that would mix those fields.
    fn mixed_fields_fault(
        &self,
        reference: Reference,
        old: CellRange,
        stretched: &[(Reference, Area)],
        resize: &Resize,
    ) -> Option<String> {
        let name = self.function_at(reference.call?)?.to_ascii_uppercase();
        let RecordCells { numbers, texts, .. } = &resize.record;
        let is_operand =
            self.signs_around(reference.index).iter().flatten().any(|sign| "+-*/".contains(*sign));
        // A row counts in `SUMIF(A2,"x",C2)` or `SUMPRODUCT(B2,C2)` only if each of the ranges has it.
        let mut same_call = stretched.iter().filter(|(other, _)| other.call == reference.call);
        let counts = reference.used_as == Use::Item
            || same_call
                .all(|(_, area)| resize.first_unwanted_cell(area.cells(), numbers).is_some());
        let number =
            resize.first_unwanted_cell(old, numbers).filter(|_| counts || name == "COUNTA");
        let other = number.or(resize
            .first_unwanted_cell(old, texts)
            .filter(|_| is_operand || name == "COUNTA"))?;
        Some(format!(
            "a record has {} rows, and a range over {old} would take in each record's {other} too; \
             move one of them to a column of its own, or label their rows and use SUMIF",
            resize.record_rows
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Edit, Move};
    use super::*;

    fn range(text: &str) -> CellRange {
        text.parse().unwrap()
    }

    fn grown(cells: &str, pushes_totals: bool) -> Resize {
        let list = range(cells);
        let record =
            RecordCells { columns: (list.left..=list.right).collect(), ..RecordCells::default() };
        Resize { list, record_rows: 1, by: 3, pushes_totals, inserted_rows: 0, record }
    }

    fn after(resize: &Resize, holder: Holder, text: &str) -> String {
        let change = Move::Edit { sheet: "S", edit: Edit::Resize(resize) };
        change.formula(text, Origin { sheet: "S", holder }).unwrap()
    }

    #[test]
    fn ranges_that_end_with_a_table_stretch() {
        assert_eq!(
            after(&grown("A2:B3", true), Holder::Other, "SUM(B2:B3)*A4*E4+SUM(B3)+B5+SUM(A2:C3)"),
            "SUM(B2:B6)*A7*E4+SUM(B3)+B5+SUM(A2:C6)"
        );
    }

    #[test]
    fn one_cell_stretches_where_a_list_is_meant() {
        let row = grown("A8:F8", false);
        let own = Holder::Cell(range("C8"));
        for (holder, before, expected) in [
            (Holder::Other, "SUBTOTAL(9, B8)+B8+ROUND(B8,1)", "SUBTOTAL(9, B8:B11)+B8+ROUND(B8,1)"),
            (Holder::Other, "SUM(B8*C8)+SUM(B8:B9)", "SUMPRODUCT(B8:B11*C8:C11)+SUM(B8:B11)"),
            (Holder::Other, "SUMPRODUCT(--(B8:B8>B8))", "SUMPRODUCT(--(B8:B11>B8))"),
            (Holder::ArrayCell(range("A1")), "SUM(IF(A8,B8))", "SUM(IF(A8:A11,B8:B11))"),
            (own, "SUM($B$8:B8)/SUM($B$8)+SUM(A8:B8)", "SUM($B$8:B8)/SUM($B$8:$B$11)+SUM(A8:B8)"),
            (own, "MAX($B$8,B8)/SUM(B8:B8)", "MAX($B$8,B8)/SUM(B$8:B$11)"),
            (Holder::Series, "S!$B$8", "S!$B$8:$B$11"),
            (Holder::Name, "S!$B$8*2+SUM(S!B8:B8)", "S!$B$8*2+SUM(S!B8:B8)"),
        ] {
            assert_eq!(after(&row, holder, before), expected);
        }
    }
}
