//! Goes through a workbook's other sheets, and opens those that have more of the records.

use super::relation::{Relation, StartSheet, copy_numbers};
use super::shared_rows::{Overlap, SharedRows};
use super::sheet_rows::RecordSheet;
use crate::base::error::{Error, ErrorKind, Result};
use crate::import::ProblemKind;
use crate::import::headers::HeaderRow;
use crate::import::plan::ImportPlan;
use crate::import::problem::{self, Problem};
use crate::import::search;
use crate::import::settings::ImportSettings;
use crate::reading::{Provenance, RowReader, SheetInfo};

pub(in crate::import) struct OtherSheets {
    /// The names of those that have the headers and are not read.
    pub(in crate::import) unread: Vec<String>,
    provenance: Provenance,
    first: StartSheet,
    first_rows: RecordSheet,
    /// The next sheet to look at. It goes from the start sheet to the end, and then wraps around.
    next_index: usize,
    shared_rows: Option<SharedRows>,
    /// How many sheets of the first one's export the file still has.
    sheets_of_export: usize,
    /// A sheet that has the headers, and that the note does not have.
    unlisted: Option<String>,
}

impl OtherSheets {
    pub(super) fn new(reader: &RowReader, first: &RecordSheet) -> Self {
        let provenance = reader.provenance();
        let noted = provenance.note.as_ref().and_then(|note| note.sheet(&first.name));
        Self {
            unread: Vec::new(),
            provenance,
            first: StartSheet {
                index: first.index,
                name: first.name.clone(),
                noted,
                last_number: None,
            },
            first_rows: first.clone(),
            next_index: first.index + 1,
            shared_rows: None,
            sheets_of_export: 1,
            unlisted: None,
        }
    }

    /// Opens the next sheet that has more of the records, if there is one, and gives its headers.
    #[cold]
    pub(super) fn open_next(
        &mut self,
        reader: &mut RowReader,
        plan: &ImportPlan,
        settings: &ImportSettings,
    ) -> Result<Option<HeaderRow>> {
        while let Some((index, info)) = self.next_sheet(reader)? {
            let note = self.provenance.note.as_deref();
            let relation = self.first.relation_of(index, &info, note, settings);
            let export = note.and_then(|note| note.sheet(&info.name)).map(|sheet| sheet.export);
            let is_of_export = |export| self.first.noted.is_none_or(|own| own.export == export);
            self.sheets_of_export += usize::from(export.is_some_and(is_of_export));
            if let Some(headers) = self.find_headers(reader, index, relation, plan, settings)? {
                let sheet = RecordSheet::new(reader, headers, plan, settings);
                if self.is_to_be_read(&sheet, relation, reader, plan, settings)? {
                    let number =
                        copy_numbers(&self.first.name, &sheet.name).map(|(_, number)| number);
                    self.first.last_number = number.or(self.first.last_number);
                    return Ok(Some(sheet.headers));
                }
                if sheet.headers.are_in_file {
                    self.unread.push(info.name);
                }
            }
            reader.discard_sheet();
        }
        self.check_for_renamed_sheet().map(|()| None)
    }

    fn next_sheet(&mut self, reader: &mut RowReader) -> Result<Option<(usize, SheetInfo)>> {
        while self.next_index != self.first.index {
            let index = self.next_index;
            let sheet = search::sheet_at(reader, index)?;
            self.next_index = if sheet.is_some() { index + 1 } else { 0 };
            if let Some(sheet) = sheet {
                return Ok(Some((index, sheet)));
            }
        }
        Ok(None)
    }

    /// The headers of a sheet, if they make it a list of the same records.
    fn find_headers(
        &self,
        reader: &mut RowReader,
        index: usize,
        relation: Relation,
        plan: &ImportPlan,
        settings: &ImportSettings,
    ) -> Result<Option<HeaderRow>> {
        let opened = reader
            .open_continuation(index)
            .map_err(|error| problem::located(error, reader.name(), 0));
        let headers = opened.and_then(|_| search::in_open_sheet(reader, &plan.columns, settings));
        let found = |headers: &HeaderRow| headers.found_count(&plan.columns);
        Ok(match relation {
            Relation::SameExport => headers?,
            // Most of the headers show a sheet that someone has changed, and not another list.
            Relation::Requested | Relation::NamedAsNext => {
                headers?.filter(|headers| 2 * found(headers) > found(&self.first_rows.headers))
            }
            // A sheet that is not needed may be in any state.
            _ => headers.ok().flatten().filter(|headers| headers.are_complete(&plan.columns)),
        })
    }

    fn is_to_be_read(
        &mut self,
        sheet: &RecordSheet,
        relation: Relation,
        reader: &RowReader,
        plan: &ImportPlan,
        settings: &ImportSettings,
    ) -> Result<bool> {
        match relation {
            Relation::SameExport | Relation::Requested => Ok(true),
            Relation::NamedAsNext if self.may_start_roll_over(reader, plan, settings) => {
                self.is_continuation(sheet, reader, settings)
            }
            Relation::NamedAsCopy if self.compare(sheet, reader).0 == Overlap::Few => {
                Err(self.doubt(&sheet.name, "may have more of its list"))
            }
            Relation::OtherExport => {
                Err(self.doubt(&sheet.name, "may be a copy of it, or the one that is meant"))
            }
            Relation::NotInNote if sheet.headers.are_in_file => {
                self.unlisted.get_or_insert_with(|| sheet.name.clone());
                Ok(false)
            }
            _ => Ok(false),
        }
    }

    /// Whether a roll-over may have begun with the first sheet. One that is named "Sale (2)" must
    /// stand behind a "Sale" that is something else, such as a cover.
    fn may_start_roll_over(
        &self,
        reader: &RowReader,
        plan: &ImportPlan,
        settings: &ImportSettings,
    ) -> bool {
        let StartSheet { index, name, last_number, .. } = &self.first;
        if last_number.is_some()
            || copy_numbers(name, reader.name()).is_some_and(|(own, _)| own == 1)
        {
            return true;
        }
        let mut reader = reader.duplicate();
        (0..*index).any(|before| {
            reader.open(before).is_ok()
                && copy_numbers(reader.name(), name).is_some_and(|(own, next)| own + 1 == next)
                && !search::in_open_sheet(&mut reader, &plan.columns, settings).is_ok_and(
                    |headers| headers.is_some_and(|headers| headers.are_complete(&plan.columns)),
                )
        })
    }

    /// Without a note, rows that two sheets share are the sign of a copy.
    fn is_continuation(
        &mut self,
        sheet: &RecordSheet,
        reader: &RowReader,
        settings: &ImportSettings,
    ) -> Result<bool> {
        let (shared, hashes) = self.compare(sheet, reader);
        // Nobody has copied a sheet in a file that is as Comma wrote it, but an export may stand twice.
        let is_old_export = self.provenance.is_untouched && self.provenance.note.is_none();
        if shared == Overlap::Few || (is_old_export && shared < Overlap::All) {
            if let Some(rows) = &mut self.shared_rows {
                rows.add(hashes);
            }
            Ok(true)
        } else if shared >= Overlap::Most && settings.sheet.is_some() {
            Ok(false)
        } else {
            Err(self.doubt(
                &sheet.name,
                "shares rows with it, so it may be a copy and not more of its list, which the setting `roll_over` can say",
            ))
        }
    }

    fn compare(&mut self, sheet: &RecordSheet, reader: &RowReader) -> (Overlap, Vec<u32>) {
        let rows =
            self.shared_rows.get_or_insert_with(|| SharedRows::new(reader, &self.first_rows));
        let hashes = rows.hashes(sheet);
        (rows.compare(&hashes), hashes)
    }

    fn check_for_renamed_sheet(&self) -> Result<()> {
        // If the first sheet has been renamed too, it may be of any export.
        let written = self.provenance.note.as_ref().map(|note| match self.first.noted {
            Some(own) => note.size_of_export(own),
            None => note.size_of_largest_export(),
        });
        match &self.unlisted {
            Some(name) if written > Some(self.sheets_of_export) => {
                Err(self.doubt(name, "may be a sheet of the same export that has been renamed"))
            }
            _ => Ok(()),
        }
    }

    fn doubt(&self, sheet: &str, why: &str) -> Error {
        let message = format!(
            "this sheet has the headers of the sheet {}, and {why}; keep the whole list in one sheet, \
             or use the setting `sheet` or `all_sheets`",
            problem::listed([self.first.name.as_str()])
        );
        problem::error(
            ErrorKind::Problems,
            vec![Problem::new(ProblemKind::DoubtfulSheet, message).at(sheet, 0)],
        )
    }
}
