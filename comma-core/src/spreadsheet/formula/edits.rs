//! How references follow the edits of a sheet, as they do in Excel.

use super::Holder;
use super::deleted_reference;
use super::{Expression, Origin, Resize, Sheets, TablePart, Target, Token};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text::fold;
use crate::spreadsheet::reference::{Area, Axis, Coordinate, Shift};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Edit<'e> {
    Shift(Shift),
    /// A list of records grows or shrinks at its end.
    Resize(&'e Resize),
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
    /// A column of a table on the sheet gets another name.
    RenameColumn {
        table: &'e str,
        from: &'e str,
        to: &'e str,
    },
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

    /// The area moved to these first and last rows or columns. Each `$` is kept.
    pub(super) fn with_span(mut self, axis: Axis, (first, last): (u32, u32)) -> Self {
        for (coordinate, index) in self.coordinates(axis).into_iter().zip([first, last]) {
            coordinate.index = index;
        }
        self
    }

    /// Whether the area's bottom row has a `$`.
    pub(crate) fn ends_fixed(mut self) -> bool {
        self.coordinates(Axis::Rows).last().is_none_or(|row| row.is_fixed)
    }

    pub(crate) fn with_fixed_rows(mut self) -> Self {
        self.coordinates(Axis::Rows).into_iter().for_each(|row| row.is_fixed = true);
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
        if let Edit::Resize(resize) = edit {
            return self.follow_resize(sheet, resize, origin);
        }
        for token in &mut self.tokens {
            let is_on_sheet = token.is_on(sheet, origin);
            match (edit, &mut *token) {
                (Edit::Shift(shift), Token::Reference { target: Target::Area(area), .. })
                    if is_on_sheet =>
                {
                    match area.shifted(shift, origin.holder) {
                        Some(shifted) => *area = shifted,
                        None => *token = deleted_reference(),
                    }
                }
                (Edit::Rename { to }, Token::Reference { sheets: Some(sheets), .. }) => {
                    sheets.rename(sheet, to);
                }
                (Edit::Remove { order }, Token::Reference { sheets: Some(sheets), .. }) => {
                    let has_others = sheets.remove(sheet, order);
                    if !has_others {
                        *token = deleted_reference();
                    }
                }
                (Edit::CutTable { table, columns }, Token::TablePart { table: own, brackets }) => {
                    let is_gone =
                        fold(own) == fold(table) && is_deleted_with(table, brackets, columns)?;
                    if is_gone {
                        *token = deleted_reference();
                    }
                }
                (
                    Edit::RenameColumn { table, from, to },
                    Token::TablePart { table: own, brackets },
                ) if fold(own) == fold(table) => {
                    let mut part = TablePart::parse(brackets);
                    let named = part.columns.iter_mut().filter(|column| fold(column) == fold(from));
                    if named.map(|column| *column = to.into()).count() > 0 {
                        *brackets = part.to_string();
                    }
                }
                _ => {}
            }
        }
        Ok(())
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
            (Edit::CutTable { .. } | Edit::RenameColumn { .. }, Token::TablePart { .. }) => true,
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

/// Whether a table reference loses its cells when `columns` are deleted. No columns means the whole
/// table. It fails if only one end of a range of columns is deleted.
fn is_deleted_with(table: &str, brackets: &str, columns: &[String]) -> Result<bool> {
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

    /// Removes a sheet, and says whether any is left. Removing `Mar` turns `Jan:Mar` into
    /// `Jan:Feb`.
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
