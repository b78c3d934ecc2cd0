//! Finds the sheets that go on with the records of the first.

use super::Walk;
use crate::error::{ErrorKind, Result};
use crate::import::headers::Headers;
use crate::import::{ImportedCell, problem, search};

impl Walk {
    /// Opens the next sheet that has more of the records, and says whether there is one.
    pub(super) fn open_next_sheet(&mut self) -> Result<bool> {
        if self.rows.reader.is_text() {
            return Ok(false);
        }
        for next in self.rows.sheet.index + 1.. {
            let Some(sheet) = search::sheet_at(&mut self.rows.reader, next)? else { break };
            if !self.settings.reads_all_sheets {
                return Ok(self.is_continued_by(&sheet.name) && self.try_sheet(next)?);
            }
            if !sheet.is_hidden && self.try_sheet(next)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the next sheet is named as one that an export rolled over to, such as "Books (2)".
    fn is_continued_by(&self, name: &str) -> bool {
        let suffix = format!(" ({})", self.rows.sheet.index - self.first_sheet + 2);
        let first_name = &self.first_name;
        let stem = name.strip_suffix(&suffix);
        // A long name is cut to make room for its number.
        let is_cut = |stem: &str| {
            stem.encode_utf16().count() + suffix.len() >= 30 && first_name.starts_with(stem)
        };
        self.settings.roll_over != Some(false)
            && stem.is_some_and(|stem| stem == first_name || is_cut(stem))
    }

    /// Goes on in a sheet if that has the headers.
    fn try_sheet(&mut self, sheet: usize) -> Result<bool> {
        let opened = self.rows.reader.open_further(sheet);
        opened.map_err(|error| problem::located(error, self.rows.reader.name(), 0))?;
        let wanted = &self.plan.columns;
        let headers = search::in_open_sheet(&mut self.rows.reader, wanted, &self.settings)?;
        // Most of the headers show a sheet that someone has changed, and not another list.
        let is_alike = |headers: &Headers| {
            2 * headers.found_count(wanted) > self.rows.sheet.headers.found_count(wanted)
        };
        let Some(headers) = headers.filter(is_alike) else { return Ok(false) };
        search::check(&headers, wanted, self.rows.reader.name())?;
        self.begin_sheet(headers);
        Ok(true)
    }

    /// Whether the open row, the first record of its sheet, shows that sheet to be a copy of the one
    /// that was named. Excel names a copy as an export names a continuation.
    pub(super) fn is_in_copy(&mut self) -> Result<bool> {
        let shown = |&position| ImportedCell::of(self.rows.row.get(position)).shown();
        let record = Vec::from_iter(self.rows.sheet.read_columns.iter().map(shown));
        let is_settled = self.settings.roll_over.is_some() || self.settings.reads_all_sheets;
        if is_settled || self.first_record.as_ref() != Some(&record) {
            self.first_record.get_or_insert(record);
            return Ok(false);
        }
        if self.settings.sheet.is_some() {
            return Ok(true);
        }
        let message = "this sheet begins as the first one does, so it may be a copy and not the \
            rest of the list; delete or rename it, or use the setting `roll_over`";
        Err(problem::error(ErrorKind::Problems, vec![self.rows.problem(message)]))
    }
}
