//! Goes through the rows below the headers, and on into the sheets that have more of them.
//!
//! `sheet_rows` reads one sheet, and `sheets` finds the next by its `relation` to the first. Whether
//! a row is a record is decided in `import::rows`.

mod merged;
mod relation;
mod shared_rows;
mod sheet_rows;
mod sheets;

pub(super) use sheet_rows::SheetRows;

use super::headers::HeaderRow;
use super::plan::{ImportPlan, Presence};
use super::settings::ImportSettings;
use super::{problem, search};
use crate::base::error::Result;
use crate::reading::RowReader;
use sheet_rows::RecordSheet;
use sheets::OtherSheets;

/// A cursor over the rows that may be records, in all the sheets that have them.
pub(super) struct Walk {
    pub(super) plan: ImportPlan,
    pub(super) settings: ImportSettings,
    pub(super) rows: SheetRows,
    pub(super) unknown_columns: Vec<String>,
    pub(super) unread_columns: Vec<String>,
    pub(super) other_sheets: OtherSheets,
}

impl Walk {
    pub(super) fn new(
        file: RowReader,
        mut plan: ImportPlan,
        settings: ImportSettings,
    ) -> Result<Self> {
        let (reader, headers) = search::find(file, &plan.columns, &settings)?;
        let sheet = checked_sheet(&reader, headers, &mut plan, &settings)?;
        let mut walk = Self {
            other_sheets: OtherSheets::new(&reader, &sheet),
            rows: SheetRows::new(reader),
            plan,
            settings,
            unknown_columns: Vec::new(),
            unread_columns: Vec::new(),
        };
        walk.enter(sheet);
        Ok(walk)
    }

    /// Another walk, before the first row.
    pub(super) fn restarted(&self) -> Result<Self> {
        Self::new(self.rows.reader.duplicate(), self.plan.clone(), self.settings.clone())
    }

    /// Goes to the next row, and says whether there is one.
    #[inline]
    pub(super) fn advance(&mut self) -> Result<bool> {
        while !self.rows.advance()? {
            let reader = &mut self.rows.reader;
            let Some(headers) = self.other_sheets.open_next(reader, &self.plan, &self.settings)?
            else {
                reader.finish().map_err(|error| problem::located(error, "", 0))?;
                return Ok(false);
            };
            let sheet = checked_sheet(reader, headers, &mut self.plan, &self.settings)?;
            self.enter(sheet);
        }
        Ok(true)
    }

    fn enter(&mut self, sheet: RecordSheet) {
        let add = |list: &mut Vec<String>, header: &str| {
            if !list.iter().any(|known| known == header) {
                list.push(header.to_owned());
            }
        };
        sheet.headers.unknown().for_each(|header| add(&mut self.unknown_columns, header));
        for (wanted, column) in self.plan.columns.iter().zip(&sheet.headers.positions) {
            if let Some(column) = column.filter(|_| wanted.presence == Presence::Ignored) {
                add(&mut self.unread_columns, sheet.headers.texts[column].trim());
            }
        }
        self.rows.enter(sheet);
    }
}

/// The reader's open sheet, unless a column is missing or stands twice. Its unknown columns join the
/// plan first, if the struct has `other_columns`.
fn checked_sheet(
    reader: &RowReader,
    mut headers: HeaderRow,
    plan: &mut ImportPlan,
    settings: &ImportSettings,
) -> Result<RecordSheet> {
    headers.add_other_columns_to(plan);
    search::check(&headers, &plan.columns, reader)?;
    Ok(RecordSheet::new(reader, headers, plan, settings))
}
