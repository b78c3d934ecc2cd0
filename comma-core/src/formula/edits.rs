//! How references follow the edits of a sheet, as they do in Excel.

use super::{Expression, Function, Origin, Sheets, TablePart, Target, Token};
use crate::error::{Error, ErrorKind, Result};
use crate::reference::{Area, Axis, CellRange, Coordinate, MAX_ROWS, Shift};
use crate::text::fold;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Edit<'e> {
    Shift(Shift),
    Resize(Resize),
    Rename {
        to: &'e str,
    },
    /// The sheet is removed. `order` has the names of all sheets until now.
    Remove {
        order: &'e [&'e str],
    },
    /// A table on the sheet loses these columns, or is removed if there are none.
    CutTable {
        table: &'e str,
        columns: &'e [String],
    },
}

/// A list of records grows or shrinks at its end. Ranges that ended with it still do.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resize {
    /// The cells of the records until now. The cells of other columns stay where they are.
    pub(crate) list: CellRange,
    /// How many rows a record takes.
    pub(crate) record_rows: u32,
    /// How many rows come, or go if it is negative.
    pub(crate) by: i64,
    /// Whether the row below the list, which is a table's totals, moves along.
    pub(crate) pushes_totals: bool,
}

/// What has a formula, which decides what its references mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Holder {
    /// A cell, or a rule whose formula is written for this cell.
    Cell(CellRange),
    /// A defined name. What has no `$` there counts from the cell that uses it, and so stays.
    Name,
    /// The values of a chart or a sparkline: a list, even if it is one cell.
    Series,
    Other,
}

impl Resize {
    /// A single cell stretches only if `is_list`, and if the list has one record.
    pub(crate) fn range(self, range: CellRange, is_list: bool) -> CellRange {
        let may_stretch = range.area() > 1 || (is_list && self.list.height() == self.record_rows);
        self.rows(range, may_stretch)
    }

    /// Whether a range has no column that the list lacks.
    pub(crate) fn spans(self, range: CellRange) -> bool {
        self.list.left <= range.left && range.right <= self.list.right
    }

    pub(crate) fn rows(self, range: CellRange, may_stretch: bool) -> CellRange {
        // A wider range keeps the cells beside the list, unless it would take in the totals.
        let must_follow = self.by > 0 || (self.pushes_totals && self.ends(range));
        let follows = self.spans(range) || (must_follow && range.overlaps(self.list));
        if !follows {
            return range;
        }
        let is_pushed = |row: u32| self.pushes_totals && row == self.list.bottom + 1;
        let moved = |row: u32| (i64::from(row) + self.by).clamp(0, (MAX_ROWS - 1).into()) as u32;
        let top = if is_pushed(range.top) { moved(range.top) } else { range.top };
        let is_at_end = is_pushed(range.bottom) || (may_stretch && self.ends(range));
        let bottom = if is_at_end { moved(range.bottom) } else { range.bottom };
        if top <= bottom { CellRange { top, bottom, ..range } } else { range }
    }

    /// Whether a range ends on the last record.
    pub(crate) fn ends(self, range: CellRange) -> bool {
        self.list.bottom.checked_sub(range.bottom).is_some_and(|above| above < self.record_rows)
    }

    /// `is_list` says that the holder takes the area for a list, even if it is one cell.
    fn area(self, mut area: Area, is_list: bool, is_in_list: bool) -> Option<Area> {
        let Some(first_row) = area.first.row else { return Some(area) };
        let last_row = area.last.and_then(|last| last.row).unwrap_or(first_row);
        let end = if first_row.index > last_row.index { first_row } else { last_row };
        let cells = area.cells();
        // A record's own formula, such as a running sum, ends on its own row unless that has a `$`.
        let is_about_list = !is_in_list || end.is_fixed;
        let may_stretch = is_about_list
            && (area.last.is_some() || (is_list && self.list.height() == self.record_rows));
        let mut moved = self.rows(cells, may_stretch);
        // The totals come to stand where records were, and must not be taken for one.
        let last = (i64::from(self.list.bottom) + self.by) as u32;
        let ends_on_lost_row = last < moved.bottom && cells.bottom <= self.list.bottom;
        if self.pushes_totals && is_about_list && ends_on_lost_row && self.spans(cells) {
            if moved.top > last {
                return None;
            }
            moved.bottom = last;
        }
        if moved.area() > 1 {
            area.last.get_or_insert(area.first);
        }
        Some(area.with_span(Axis::Rows, (moved.top, moved.bottom)))
    }
}

impl Area {
    fn coordinates(&mut self, axis: Axis) -> Vec<&mut Coordinate> {
        let corners = std::iter::once(&mut self.first).chain(&mut self.last);
        let on_axis = corners.filter_map(|corner| match axis {
            Axis::Rows => corner.row.as_mut(),
            Axis::Columns => corner.column.as_mut(),
        });
        let mut coordinates = Vec::from_iter(on_axis);
        coordinates.sort_by_key(|coordinate| coordinate.index);
        coordinates
    }

    /// The same reference, with its `$`s, from the first to the last of these rows or columns.
    fn with_span(mut self, axis: Axis, (first, last): (u32, u32)) -> Self {
        for (coordinate, index) in self.coordinates(axis).into_iter().zip([first, last]) {
            coordinate.index = index;
        }
        self
    }

    fn shifted(mut self, shift: Shift, holder: Holder) -> Option<Self> {
        let is_relative = self.coordinates(shift.axis).iter().any(|one| !one.is_fixed);
        if holder == Holder::Name && is_relative && !shift.is_whole() {
            return Some(self);
        }
        if holder == Holder::Name && is_relative {
            for fixed in self.coordinates(shift.axis).into_iter().filter(|one| one.is_fixed) {
                fixed.index = shift.index(fixed.index).unwrap_or(shift.at);
            }
            return Some(self);
        }
        let cells = shift.range(self.cells())?;
        Some(self.with_span(shift.axis, shift.axis.span(cells)))
    }
}

impl Expression {
    pub(super) fn follow_edit(
        &mut self,
        sheet: &str,
        edit: Edit<'_>,
        origin: Origin<'_>,
    ) -> Result<()> {
        let lists = if let Edit::Resize(_) = edit { self.whole_lists() } else { Vec::new() };
        for (index, token) in self.tokens.iter_mut().enumerate() {
            let is_on_sheet = token.is_on(sheet, origin);
            match (edit, &mut *token) {
                (Edit::Shift(shift), Token::Reference { target: Target::Area(area), .. })
                    if is_on_sheet =>
                {
                    match area.shifted(shift, origin.holder) {
                        Some(shifted) => *area = shifted,
                        None => *token = deleted(),
                    }
                }
                (Edit::Resize(resize), Token::Reference { target: Target::Area(area), .. })
                    if is_on_sheet =>
                {
                    let is_list = lists.contains(&index)
                        || (matches!(origin.holder, Holder::Series | Holder::Name)
                            && lists.is_empty());
                    let is_in_list = match origin.holder {
                        Holder::Cell(cell) => origin.sheet == sheet && resize.list.overlaps(cell),
                        holder => holder == Holder::Name,
                    };
                    match resize.area(*area, is_list, is_in_list) {
                        // A formula beside the list must not come to read itself.
                        Some(new) if is_beside(origin, sheet, resize, new) => {}
                        Some(new) => *area = new,
                        None => *token = deleted(),
                    }
                }
                (Edit::Rename { to }, Token::Reference { sheets: Some(sheets), .. }) => {
                    sheets.rename(sheet, to);
                }
                (Edit::Remove { order }, Token::Reference { sheets: Some(sheets), .. }) => {
                    let has_others = sheets.remove(sheet, order);
                    if !has_others {
                        *token = deleted();
                    }
                }
                (Edit::CutTable { table, columns }, Token::TablePart { table: own, brackets }) => {
                    let is_gone = fold(own) == fold(table) && is_cut(table, brackets, columns)?;
                    if is_gone {
                        *token = deleted();
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The indices of the references that are a whole argument of a function such as `SUM`.
    ///
    /// Excel writes `SUM(B8)` for a list of one record, and that must stretch as `B8:B8` does.
    fn whole_lists(&self) -> Vec<usize> {
        let mut lists = Vec::new();
        // For each open parenthesis, its function and the index of the argument.
        let mut open: Vec<(Option<&Function>, usize)> = Vec::new();
        let tokens = self.tokens.iter().enumerate();
        let tokens = Vec::from_iter(tokens.filter(|(_, token)| !matches!(token, Token::Space(_))));
        for (position, &(index, token)) in tokens.iter().enumerate() {
            let before = position.checked_sub(1).map(|before| tokens[before].1);
            let after = tokens.get(position + 1).map(|(_, after)| *after);
            match (before, token, after, open.last_mut()) {
                (Some(Token::Function(name)), Token::Sign('('), ..) => {
                    open.push((Function::stored_as(name), 0));
                }
                (_, Token::Sign('(' | '{'), ..) => open.push((None, 0)),
                (_, Token::Sign(')' | '}'), ..) => _ = open.pop(),
                (_, Token::Sign(','), _, Some((_, argument))) => *argument += 1,
                (
                    Some(Token::Sign('(' | ',')),
                    Token::Reference { .. },
                    Some(Token::Sign(')' | ',')),
                    Some((Some(function), argument)),
                ) if function.takes_list(*argument) => lists.push(index),
                _ => {}
            }
        }
        lists
    }

    /// Whether an edit may change one of these references, or any that lies within one of them.
    pub(crate) fn may_follow(&self, sheet: &str, edit: Edit<'_>, origin: Origin<'_>) -> bool {
        self.tokens.iter().any(|token| match (edit, token) {
            (Edit::Shift(shift), Token::Reference { target: Target::Area(area), .. }) => {
                token.is_on(sheet, origin) && shift.axis.span(area.cells()).1 >= shift.at
            }
            (Edit::Resize(resize), Token::Reference { target: Target::Area(area), .. }) => {
                let lost_rows = resize.by.min(0).unsigned_abs() as u32;
                let reaches_end =
                    area.cells().bottom + resize.record_rows + lost_rows > resize.list.bottom;
                token.is_on(sheet, origin) && reaches_end
            }
            (Edit::Rename { .. } | Edit::Remove { .. }, Token::Reference { sheets, .. }) => {
                sheets.is_some()
            }
            (Edit::CutTable { .. }, Token::TablePart { .. }) => true,
            _ => false,
        })
    }

    /// Names the table in references such as `[Amount]`, which only Excel reads without it.
    pub(crate) fn name_table(&mut self, name: &str) {
        for token in &mut self.tokens {
            if let Token::TablePart { table, .. } = token
                && table.is_empty()
            {
                *table = name.into();
            }
        }
    }
}

/// Whether the formula stands beside the list, in `area`.
fn is_beside(origin: Origin<'_>, sheet: &str, resize: Resize, area: Area) -> bool {
    let Holder::Cell(cell) = origin.holder else { return false };
    let is_below_records = cell.top > resize.list.bottom;
    origin.sheet == sheet && is_below_records && !resize.spans(cell) && area.cells().overlaps(cell)
}

/// The sheet's name goes too, since LibreOffice cannot read `Data!#REF!`.
fn deleted() -> Token {
    Token::Error(Target::Deleted.to_string())
}

/// Whether a part of a table goes with `columns`.
fn is_cut(table: &str, brackets: &str, columns: &[String]) -> Result<bool> {
    let named = TablePart::parse(brackets).columns;
    let goes = |name: &&String| columns.iter().any(|gone| fold(gone) == fold(name));
    match named.iter().filter(goes).count() {
        0 => Ok(columns.is_empty()),
        count if count == named.len() => Ok(true),
        _ => {
            let why = format!("{table}{brackets} ends on it; let that end on another column");
            Err(Error::new(ErrorKind::Layout, "delete the table's column", why))
        }
    }
}

impl Sheets {
    fn rename(&mut self, from: &str, to: &str) {
        let renamed =
            |name: &str| if fold(name) == fold(from) { to.to_owned() } else { name.into() };
        let first = renamed(&self.first);
        let last = self.last.as_deref().map(renamed);
        if !self.is_external && (first != self.first || last != self.last) {
            *self = Self::new(&first, last.as_deref());
        }
    }

    /// Takes a sheet out, and says whether any is left. A run that ended on it ends on the next.
    fn remove(&mut self, sheet: &str, order: &[&str]) -> bool {
        let position = |name: &str| order.iter().position(|known| fold(known) == fold(name));
        let Some(last) = self.last.as_deref() else { return !self.is(sheet) };
        let (Some(first), Some(last)) = (position(&self.first), position(last)) else {
            return true;
        };
        if ![order[first], order[last]].contains(&sheet) {
            return true;
        }
        let mut run = order[first.min(last)..=first.max(last)].to_vec();
        run.retain(|name| *name != sheet);
        match run[..] {
            [] => return false,
            [only] => *self = Self::new(only, None),
            [first, .., last] => *self = Self::new(first, Some(last)),
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::super::Move;
    use super::*;

    fn after(edit: Edit<'_>, holder: Holder, text: &str) -> String {
        Move::Edit { sheet: "S", edit }.formula(text, Origin { sheet: "S", holder }).unwrap()
    }

    fn range(text: &str) -> CellRange {
        text.parse().unwrap()
    }

    #[test]
    fn references_to_deleted_cells_shrink_or_go() {
        let delete = Edit::Shift(Shift::delete(Axis::Rows, 1, 2));
        assert_eq!(
            after(delete, Holder::Other, "A2+s!$A$3+A1:B3+B4:A2+A:A+3:9+T!A2+A4:A1048576"),
            "#REF!+#REF!+A1:B1+B2:A2+A:A+2:7+T!A2+A2:A1048576"
        );
        assert_eq!(after(delete, Holder::Name, "S!A5+S!$A$5"), "S!A5+S!$A$3");
    }

    #[test]
    fn ranges_that_end_with_a_list_stretch() {
        let list = |cells, pushes_totals| {
            Edit::Resize(Resize { list: range(cells), record_rows: 1, by: 3, pushes_totals })
        };
        let table = list("A2:B3", true);
        assert_eq!(
            after(table, Holder::Other, "SUM(B2:B3)*A4*E4+SUM(B3)+B5+SUM(A2:C3)"),
            "SUM(B2:B6)*A7*E4+SUM(B3)+B5+SUM(A2:C6)"
        );
        let row = list("A8:F8", false);
        assert_eq!(
            after(row, Holder::Other, "SUBTOTAL(9, B8)+B8+ROUND(B8,1)+SUM(B8*2)+ROW(B8)"),
            "SUBTOTAL(9, B8:B11)+B8+ROUND(B8,1)+SUM(B8*2)+ROW(B8)"
        );
        assert_eq!(
            after(row, Holder::Cell(range("C8")), "SUM($B$8:B8)/SUM($B$8)+SUM(A8:B8)"),
            "SUM($B$8:B8)/SUM($B$8:$B$11)+SUM(A8:B8)"
        );
        assert_eq!(after(row, Holder::Series, "S!$B$8"), "S!$B$8:$B$11");
    }

    #[test]
    fn sheets_are_renamed_and_removed_in_runs_too() {
        let text = "S!A1+'R:s'!A1+S:U!Rate+[1]S!A1+A1";
        assert_eq!(
            after(Edit::Rename { to: "It's" }, Holder::Other, text),
            "'It''s'!A1+'R:It''s'!A1+'It''s:U'!Rate+[1]S!A1+A1"
        );
        assert_eq!(
            after(Edit::Remove { order: &["R", "S", "T", "U"] }, Holder::Other, text),
            "#REF!+'R'!A1+T:U!Rate+[1]S!A1+A1"
        );
    }
}
