//! The one operation under every edit that moves cells: whatever refers to them follows.
//!
//! It changes references only. The caller moves the cells themselves.
//!
//! `formulas` updates what the model holds of a sheet, and `parts` the other parts of the file. Both
//! use `elements`, whose lists of names say which XML elements have references; a new element goes
//! there. `anchors` moves drawings, and `notes` the VML of notes.

mod anchors;
mod elements;
mod formulas;
mod notes;
mod parts;

use crate::base::error::{Error, ErrorKind, Result};
use crate::spreadsheet::formula::{Edit, Holder, Move, Origin, Resize};
use crate::spreadsheet::reference::CellRange;
use crate::template::model::WorkbookModel;
use formulas::follow_in_sheet;

/// Applies an edit of the sheet `sheet` to things that stand on the sheet `own`.
#[derive(Clone, Copy)]
struct Follower<'f> {
    sheet: &'f str,
    edit: Edit<'f>,
    /// It is `""` for what stands on no sheet, such as a defined name.
    own: &'f str,
}

impl Follower<'_> {
    fn formula(self, text: &str, holder: Holder) -> Result<String> {
        Move::Edit { sheet: self.sheet, edit: self.edit }
            .formula(text, Origin { sheet: self.own, holder })
    }

    fn is_on_edited_sheet(self) -> bool {
        self.own == self.sheet
    }

    /// Where something comes to stand that lies on these cells, such as a note.
    fn place(self, cells: CellRange) -> Option<CellRange> {
        match self.edit {
            _ if !self.is_on_edited_sheet() => Some(cells),
            Edit::Shift(shift) => shift.range(cells),
            Edit::Resize(resize) if !resize.spans(cells) => Some(cells),
            // What lies within the last record is that record's alone.
            Edit::Resize(resize) => {
                let last_record = resize.list.bottom + 1 - resize.record_rows;
                Some(resize.rows(cells, cells.top < last_record))
            }
            Edit::Rename { .. }
            | Edit::Remove { .. }
            | Edit::CutTable { .. }
            | Edit::RenameColumn { .. } => Some(cells),
        }
    }

    /// A merge stretches only if it starts above the list, since it would hide the new records.
    fn merge(self, cells: CellRange) -> Option<CellRange> {
        match self.edit {
            Edit::Resize(resize) if resize.list.encloses(cells) => Some(cells),
            _ => self.place(cells),
        }
    }

    /// Where a list with its header comes to stand, as the range of a filter does.
    fn list(self, cells: CellRange) -> Option<CellRange> {
        match self.edit {
            Edit::Resize(resize) if self.is_on_edited_sheet() => Some(resize.range(cells)),
            _ => self.place(cells),
        }
    }

    /// The cells that a rule, such as a conditional format, comes to cover.
    fn rule(self, cells: CellRange) -> Vec<CellRange> {
        match self.edit {
            Edit::Resize(resize) if self.is_on_edited_sheet() => {
                let is_part_of_record =
                    resize.list.encloses(cells) && cells.height() < resize.record_rows;
                if !is_part_of_record || !resize.ends(cells) {
                    return vec![resize.range(cells)];
                }
                let steps = (0..=resize.by).step_by(resize.record_rows as usize);
                steps.filter_map(|down| cells.offset(down, 0).ok()).collect()
            }
            Edit::Shift(shift) if self.is_on_edited_sheet() => {
                Vec::from_iter(shift.formatted(cells))
            }
            _ => Vec::from_iter(self.place(cells)),
        }
    }

    /// The error for something that cannot follow.
    fn refusal(self, why: impl Into<String>) -> Error {
        let what = match self.edit {
            Edit::Shift(shift) => shift.to_string(),
            Edit::Resize(resize) => format!("resize the list at {}", resize.list),
            Edit::Rename { .. } => "rename the sheet".into(),
            Edit::Remove { .. } => "remove the sheet".into(),
            Edit::CutTable { table, .. } => format!("cut the table {table}"),
            Edit::RenameColumn { table, .. } => format!("rename a column of the table {table}"),
        };
        Error::new(ErrorKind::Layout, what, why)
    }
}

impl WorkbookModel {
    /// Makes all that refers to the cells of a sheet follow an edit of it.
    pub(super) fn follow(&mut self, index: usize, edit: Edit<'_>) -> Result<()> {
        let names = Vec::from_iter(self.sheets.iter().map(|entry| entry.name.clone()));
        let follower = |own| Follower { sheet: &names[index], edit, own };
        if !self.package.related(&self.part, "revisionHeaders")?.is_empty()
            && !matches!(edit, Edit::Resize(_))
        {
            let why =
                "the workbook is shared, and its log of changes cannot follow; stop sharing it";
            return Err(follower("").refusal(why));
        }
        if let Edit::Resize(resize) = edit {
            make_way_for_validations(self, index, resize)?;
        }
        let mut with_references = self.sheets.with_references(&self.package)?;
        if self.sheets[index].has_cells && !with_references.contains(&index) {
            with_references.push(index);
        }
        for other in with_references {
            follow_in_sheet(self, other, follower(&names[other]))?;
        }
        for (other, name) in names.iter().enumerate() {
            let part = self.sheets[other].part.clone();
            follower(name).related_parts(&mut self.package, &part)?;
        }
        follower("").workbook_parts(&mut self.package, &self.part)?;
        self.sheets.read_tables_again(&self.package)
    }
}

/// A list's validations replace any others on the rows that it grows into.
fn make_way_for_validations(book: &mut WorkbookModel, index: usize, resize: &Resize) -> Result<()> {
    for old in book.sheet(index)?.validated_areas() {
        let new = resize.range(old);
        if resize.record_rows == 1 && new.top == old.top && new.bottom > old.bottom {
            book.sheet_mut(index)?.remove_validations(CellRange { top: old.bottom + 1, ..new });
        }
    }
    Ok(())
}
