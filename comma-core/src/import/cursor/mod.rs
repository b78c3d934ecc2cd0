//! Walks the rows that are records: below the headers, past blank rows and totals, and on into
//! the sheets that an export rolled over to.

mod merged;
mod sheets;

use std::collections::VecDeque;

use super::headers::Headers;
use super::plan::{Need, Plan};
use super::problem::{self, Problem};
use super::settings::Settings;
use super::totals::{self, RowKind};
use super::{ImportedCell, search};
use crate::error::Result;
use crate::reading::{Row, RowReader, Value};

pub(super) struct Cursor {
    reader: RowReader,
    pub(super) plan: Plan,
    pub(super) settings: Settings,
    first_sheet: usize,
    first_name: String,
    name: String,
    pub(super) sheet: usize,
    pub(super) headers: Headers,
    /// For each slot, the file's column that fills its field.
    pub(super) positions: Vec<Option<usize>>,
    pub(super) unknown_columns: Vec<String>,
    pub(super) row: Row,
    /// The record before `row` in its sheet.
    record_above: Row,
    pub(super) totals_rows: u64,
    /// The cells of the first record, by which a copy of its sheet is known.
    first_record: Option<Vec<String>>,
    is_at_sheet_start: bool,
    /// The first of the lines that the dialect has below its records.
    end_row: Option<u32>,
}

impl Cursor {
    pub(super) fn new(file: RowReader, plan: Plan, settings: Settings) -> Result<Self> {
        let (mut reader, headers) = search::find(file, &plan.columns, &settings)?;
        if headers.are_spaced(&plan.columns)
            && reader.marks().is_some_and(|marks| marks.delimiter != b' ')
        {
            reader.skip_spaces();
        }
        let end_row = first_line_below(&reader, settings.lines_below());
        let (sheet, name) = (reader.index(), reader.name().to_owned());
        let mut cursor = Self {
            end_row,
            reader,
            plan,
            settings,
            first_sheet: sheet,
            first_name: name.clone(),
            name,
            sheet,
            headers: Headers::default(),
            positions: Vec::new(),
            unknown_columns: Vec::new(),
            row: Row::default(),
            record_above: Row::default(),
            totals_rows: 0,
            first_record: None,
            is_at_sheet_start: true,
        };
        cursor.begin_sheet(headers);
        Ok(cursor)
    }

    /// Another cursor, before the first record.
    pub(super) fn restarted(&self) -> Result<Self> {
        Self::new(self.reader.duplicate(), self.plan.clone(), self.settings.clone())
    }

    pub(super) fn sheet_name(&self) -> &str {
        &self.name
    }

    /// The delimiter, if the file is text.
    pub(super) fn delimiter(&self) -> Option<u8> {
        self.reader.marks().map(|marks| marks.delimiter)
    }

    /// The open row's cell for a slot, if a field is read from it.
    #[inline(always)]
    pub(super) fn value(&self, slot: usize) -> Option<Value<&str>> {
        Some(self.row.get((*self.positions.get(slot)?)?))
    }

    /// A problem of the open row.
    pub(super) fn problem(&self, message: impl std::fmt::Display) -> Problem {
        Problem::new(message).at(self.sheet_name(), self.row.number)
    }

    /// A problem of the open row's cell in one of the file's columns.
    pub(super) fn cell_problem(&self, position: usize, message: impl std::fmt::Display) -> Problem {
        let header = self.headers.texts.get(position).map_or("", |header| header.trim());
        self.problem(message).in_cell(header, &ImportedCell::of(self.row.get(position)).shown())
    }

    /// What is wrong with the open row as a whole, such that its cells cannot be trusted.
    #[inline]
    pub(super) fn flaw(&self) -> Option<Problem> {
        if let Some(position) = self.row.stray_quote {
            let message =
                "text follows the closing quote; a quote may be missing, or needs to be doubled";
            return Some(self.cell_problem(position, message));
        }
        if totals::by_formulas(&self.row) == RowKind::Unclear {
            return Some(self.problem("this row sums its own column, so it may be totals and no entry; label it \"Total\", or type the number in"));
        }
        let named = self.headers.named_width;
        let is_misplaced = |&position: &usize| match self.row.get(position) {
            value if !self.reader.is_text() || value.is_blank() => false,
            // A note may stand under no header. Digits right after the last may be those of `1,234`.
            value if position < self.headers.texts.len() => {
                position == named
                    && value
                        .text()
                        .is_some_and(|text| text.starts_with(|first: char| first.is_ascii_digit()))
            }
            _ => true,
        };
        let position = (named..self.row.width()).find(is_misplaced)?;
        let message = "the row has more values than there are headers; if a comma or the like is \
            part of a value, put that value in quotes, or use the setting `dialect`";
        Some(self.cell_problem(position, message))
    }

    /// Goes to the next record, and says whether there is one.
    pub(super) fn advance(&mut self) -> Result<bool> {
        std::mem::swap(&mut self.row, &mut self.record_above);
        if self.next_record()? {
            if !self.reader.is_text() {
                self.fill_merged_cells()?;
            }
            return Ok(true);
        }
        self.row.number = self.row.number.max(self.record_above.number);
        self.reader.finish().map_err(|error| problem::located(error, "", 0))?;
        Ok(false)
    }

    fn next_record(&mut self) -> Result<bool> {
        loop {
            let outcome = self.reader.next_row(&mut self.row);
            let has_row = outcome
                .map_err(|error| problem::located(error, self.sheet_name(), self.row.number))?;
            if !has_row || self.end_row == Some(self.row.number) {
                if self.open_next_sheet()? {
                    continue;
                }
                return Ok(false);
            }
            if totals::by_formulas(&self.row) == RowKind::Totals {
                self.totals_rows += 1;
            } else if !self.is_blank() && !self.repeats_headers() {
                if self.is_at_sheet_start {
                    self.is_at_sheet_start = false;
                    if self.is_in_copy()? {
                        return Ok(false);
                    }
                }
                return Ok(true);
            }
        }
    }

    /// Whether nothing was typed into the row. A formula that shows nothing is no more than a blank.
    #[inline]
    fn is_blank(&self) -> bool {
        self.positions.iter().flatten().all(|&position| self.row.get(position).is_blank())
            && self.flaw().is_none()
    }

    /// Whether the row is the headers again, as it is where two files were joined.
    #[inline]
    fn repeats_headers(&self) -> bool {
        let mut headers = self.headers.texts.iter().enumerate();
        self.headers.row > 0
            && self.headers.named_width > 1
            && headers.all(|(position, header)| {
                let text = self.row.get(position).text().unwrap_or_default();
                text.bytes().eq(header.bytes())
            })
    }

    fn begin_sheet(&mut self, headers: Headers) {
        self.positions = vec![None; self.plan.slot_count];
        for (wanted, position) in self.plan.columns.iter().zip(&headers.positions) {
            if wanted.need != Need::Ignored {
                self.positions[wanted.slot] = *position;
            }
        }
        let known = self.unknown_columns.clone();
        let unknown = headers.unknown().map(String::from).filter(|header| !known.contains(header));
        self.unknown_columns.extend(unknown);
        self.headers = headers;
        self.record_above.clear();
        self.is_at_sheet_start = true;
    }
}

/// The number of the first of a text's last `count` rows that are not blank.
fn first_line_below(reader: &RowReader, count: usize) -> Option<u32> {
    if count == 0 || !reader.is_text() {
        return None;
    }
    // An error here is left for the import itself to come to.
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
