//! Goes through the rows below the headers, and on into the sheets that have more of them.
//!
//! `sheet_rows` reads one sheet, and `sheets` finds the next. Whether a row is a record is decided
//! in `import::rows`.

mod merged;
mod sheet_rows;
mod sheets;

pub(super) use sheet_rows::SheetRows;

use super::headers::Headers;
use super::plan::Plan;
use super::settings::Settings;
use super::{problem, search};
use crate::error::Result;
use crate::reading::RowReader;

pub(super) struct Walk {
    pub(super) plan: Plan,
    pub(super) settings: Settings,
    pub(super) rows: SheetRows,
    pub(super) unknown_columns: Vec<String>,
    first_sheet: usize,
    first_name: String,
    /// The cells of the first record, by which a copy of its sheet is known.
    first_record: Option<Vec<String>>,
    is_at_sheet_start: bool,
}

impl Walk {
    pub(super) fn new(file: RowReader, plan: Plan, settings: Settings) -> Result<Self> {
        let (reader, headers) = search::find(file, &plan.columns, &settings)?;
        let mut walk = Self {
            first_sheet: reader.index(),
            first_name: reader.name().to_owned(),
            rows: SheetRows::new(reader),
            plan,
            settings,
            unknown_columns: Vec::new(),
            first_record: None,
            is_at_sheet_start: true,
        };
        walk.begin_sheet(headers);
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
            if !self.open_next_sheet()? {
                self.rows.reader.finish().map_err(|error| problem::located(error, "", 0))?;
                return Ok(false);
            }
        }
        if self.is_at_sheet_start && !self.rows.is_blank {
            self.is_at_sheet_start = false;
            return Ok(!self.is_in_copy()?);
        }
        Ok(true)
    }

    fn begin_sheet(&mut self, headers: Headers) {
        for header in headers.unknown() {
            if !self.unknown_columns.iter().any(|known| known == header) {
                self.unknown_columns.push(header.to_owned());
            }
        }
        self.rows.begin_sheet(headers, &self.plan, &self.settings);
        self.is_at_sheet_start = true;
    }
}
