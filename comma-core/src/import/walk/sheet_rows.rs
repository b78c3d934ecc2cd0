//! The rows of one sheet below its headers.

use std::collections::{HashMap, VecDeque};
use std::fmt::Display;

use crate::base::error::Result;
use crate::import::headers::HeaderRow;
use crate::import::messages;
use crate::import::plan::{ImportPlan, Presence};
use crate::import::problem::{self, FileLayout, Problem};
use crate::import::settings::ImportSettings;
use crate::import::{ImportedCell, ProblemKind};
use crate::reading::{Row, RowReader, Value};

pub(in crate::import) struct SheetRows {
    pub(in crate::import) reader: RowReader,
    pub(in crate::import) sheet: RecordSheet,
    pub(in crate::import) row: Row,
    /// Whether nothing was typed into the cells of `row` that are read. A formula that shows nothing
    /// is no more than a blank.
    pub(in crate::import) is_blank: bool,
    /// Whether `row` was marked as wrong and has not been changed since. See `messages`.
    pub(in crate::import) is_still_wrong: bool,
    /// The last row above `row` that is not blank.
    pub(in crate::import) row_above: Row,
}

/// Where the records of a sheet stand.
#[derive(Clone, Default)]
pub(in crate::import) struct RecordSheet {
    pub(in crate::import) index: usize,
    pub(in crate::import) name: String,
    pub(in crate::import) headers: HeaderRow,
    /// For each slot, the file's column that fills its field.
    pub(in crate::import) positions: Vec<Option<usize>>,
    /// The key of each of the file's columns that the style has.
    keys: HashMap<usize, String>,
    /// The file's columns that fill a field.
    pub(in crate::import) read_columns: Vec<usize>,
    /// The file's columns whose header names no wanted column.
    pub(in crate::import) unknown_columns: Vec<usize>,
    /// Whether it is an export's sheet that nobody has saved since, so that its totals are all formulas.
    pub(in crate::import) is_as_exported: bool,
    /// The first of the lines that the dialect has below its records.
    end_row: Option<u32>,
    layout: FileLayout,
    is_marked: bool,
}

impl RecordSheet {
    /// The reader's open sheet, which has these headers.
    pub(super) fn new(
        reader: &RowReader,
        headers: HeaderRow,
        plan: &ImportPlan,
        settings: &ImportSettings,
    ) -> Self {
        let mut positions = vec![None; plan.slot_count];
        for (wanted, position) in plan.columns.iter().zip(&headers.positions) {
            if wanted.presence != Presence::Ignored {
                positions[wanted.slot] = *position;
            }
        }
        let columns = headers.positions.iter().zip(&plan.columns);
        let provenance = reader.provenance();
        Self {
            keys: columns
                .filter_map(|(at, wanted)| Some(((*at)?, wanted.column.key.clone())))
                .collect(),
            index: reader.index(),
            name: reader.name().to_owned(),
            read_columns: positions.iter().flatten().copied().collect(),
            positions,
            unknown_columns: headers.unknown_columns().collect(),
            is_as_exported: provenance.is_untouched
                && provenance.note.is_some_and(|note| note.sheet(reader.name()).is_some()),
            end_row: first_line_below(reader, settings.lines_below()),
            is_marked: provenance.is_marked || headers.messages_column.is_some(),
            layout: headers.layout(reader, &plan.columns),
            headers,
        }
    }
}

impl SheetRows {
    pub(in crate::import) fn new(reader: RowReader) -> Self {
        let (row, row_above) = Default::default();
        Self {
            reader,
            sheet: RecordSheet::default(),
            row,
            is_blank: true,
            is_still_wrong: false,
            row_above,
        }
    }

    /// Goes to the start of a sheet that another reader has found, to look ahead of that reader.
    pub(in crate::import) fn start_over(&mut self, sheet: &RecordSheet) -> Result<()> {
        self.reader.open(sheet.index)?;
        self.reader.go_back_to(sheet.headers.row)?;
        self.enter(sheet.clone());
        Ok(())
    }

    /// Starts on a sheet whose headers the reader has just passed.
    pub(super) fn enter(&mut self, sheet: RecordSheet) {
        if sheet.layout.has_spaced_delimiters {
            self.reader.skip_spaces();
        }
        self.row.number = sheet.headers.row;
        self.sheet = sheet;
        self.row_above.clear();
        self.is_still_wrong = false;
        self.is_blank = true;
    }

    /// Goes to the sheet's next row, and says whether there is one.
    #[inline]
    pub(in crate::import) fn advance(&mut self) -> Result<bool> {
        let last_number = self.row.number;
        if !self.is_blank {
            std::mem::swap(&mut self.row, &mut self.row_above);
        }
        self.is_blank = true;
        let has_row = self.reader.next_row(&mut self.row);
        let has_row =
            has_row.map_err(|error| problem::located(error, &self.sheet.name, self.row.number))?;
        if !has_row || self.sheet.end_row == Some(self.row.number) {
            self.row.number = last_number;
            return Ok(false);
        }
        if self.sheet.is_marked {
            self.take_message();
        }
        self.is_blank = self.sheet.read_columns.iter().all(|&column| self.row.is_blank(column));
        if !self.is_blank && !self.reader.is_text() {
            self.fill_merged_cells()?;
        }
        Ok(true)
    }

    /// Takes the message of a marked upload out of the row.
    #[cold]
    fn take_message(&mut self) {
        self.is_still_wrong = messages::is_still_wrong(&self.row);
        let own =
            messages::last_text(&self.row).filter(|(_, text)| messages::is_messages_header(text));
        let column = self.sheet.headers.messages_column.or(own.map(|(column, _)| column));
        if let Some(column) = column.filter(|&column| column < self.row.width()) {
            self.row.set(column, Value::Empty);
        }
    }

    /// A problem of the open row.
    pub(in crate::import) fn problem(&self, kind: ProblemKind, message: impl Display) -> Problem {
        Problem::new(kind, message).at(&self.sheet.name, self.row.number).in_file(self.sheet.layout)
    }

    /// A problem of the open row's cell in one of the file's columns.
    pub(in crate::import) fn cell_problem(
        &self,
        column: usize,
        kind: ProblemKind,
        message: impl Display,
    ) -> Problem {
        let header = self.sheet.headers.texts.get(column).map_or("", |header| header.trim());
        let key = self.sheet.keys.get(&column).map_or("", String::as_str);
        self.problem(kind, message)
            .in_column(key, Some(column))
            .in_cell(header, &ImportedCell::of(self.row.get(column)).shown())
    }
}

/// The number of the first of a text's last `count` rows that are not blank.
fn first_line_below(reader: &RowReader, count: usize) -> Option<u32> {
    if count == 0 || !reader.is_text() {
        return None;
    }
    // The import itself reports an error later.
    let mut scan = reader.duplicate();
    scan.open(0).ok()?;
    let mut row = Row::default();
    let mut last_rows = VecDeque::new();
    while scan.next_row(&mut row).ok()? {
        if !row.values().all(Value::is_blank) {
            last_rows.push_back(row.number);
            last_rows.drain(..last_rows.len().saturating_sub(count));
        }
    }
    last_rows.front().copied()
}
