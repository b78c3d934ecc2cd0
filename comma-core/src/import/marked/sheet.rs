//! One sheet of a marked upload.

use std::collections::BTreeMap;
use std::io::Write;

use super::cells::{Copier, MAX_TEXT_UNITS};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text::{utf16_len, utf16_prefix};
use crate::import::messages::{self, MESSAGES_HEADER};
use crate::import::settings::ImportSettings;
use crate::import::{Problem, ProblemKind, problem};
use crate::reading::{Row, RowReader, SheetInfo};
use crate::spreadsheet::format::{CellFormat, Role, Width};
use crate::spreadsheet::reference::{CellRange, MAX_COLUMNS, MAX_ROWS};
use crate::values::cell::Cell;
use crate::writing::export::drain;
use crate::writing::layout::{Layout, Rule, SheetWriter};

/// These are the colours of Excel's own cell style "Bad".
const BAD_FILL: u32 = 0xFFC7CE;
const BAD_TEXT: u32 = 0x9C0006;
/// A row's messages are cut off here, well within what a cell holds.
const MAX_MESSAGE_UNITS: usize = 8000;

pub(super) struct MarkedSheet {
    pub(super) layout: Layout,
    /// The problems by the number of the row that shows them.
    problems: BTreeMap<u32, Vec<Problem>>,
    header_row: Option<u32>,
    /// The column of the messages: the one that an earlier marking added, or else a new one.
    messages_column: Option<u32>,
    has_spaced_delimiters: bool,
    is_guarded: bool,
}

impl MarkedSheet {
    /// Reads the open sheet for its width and its merges.
    pub(super) fn survey(
        reader: &mut RowReader,
        info: SheetInfo,
        problems: Vec<Problem>,
        settings: &ImportSettings,
    ) -> Result<Self> {
        let header_row = problems.iter().find_map(|problem| problem.layout.header_row);
        let mut sheet = Self {
            layout: Layout {
                name: if reader.is_text() { "Sheet1".into() } else { info.name },
                ..Layout::default()
            },
            has_spaced_delimiters: problems
                .iter()
                .any(|problem| problem.layout.has_spaced_delimiters),
            is_guarded: reader.is_text() && settings.is_guarded(),
            problems: BTreeMap::new(),
            header_row,
            messages_column: None,
        };
        sheet.layout.setup.is_hidden = info.is_hidden && problems.is_empty();
        for problem in problems {
            let row = if problem.row() == 0 { header_row.unwrap_or(1) } else { problem.row() };
            sheet.problems.entry(row).or_default().push(problem);
        }
        let mut row = Row::default();
        let width = sheet.measure(reader, &mut row);
        let width = width.map_err(|error| problem::located(error, sheet.name(), row.number))?;
        if let Some(&last_row) = sheet.problems.keys().next_back() {
            let bad_columns = sheet
                .problems
                .values()
                .flatten()
                .filter_map(Problem::cell)
                .map(|cell| cell.left + 1);
            let column = *sheet.messages_column.get_or_insert(bad_columns.fold(width, u32::max));
            check_place(last_row, column + 1)?;
            sheet.layout.widths.insert(column, Width::Characters(60.0));
            sheet.layout.setup = sheet.layout.setup.with_columns(column as usize + 1);
        }
        Ok(sheet)
    }

    pub(super) fn name(&self) -> &str {
        &self.layout.name
    }

    /// Gives the width of the widest row. It keeps the merges that an import gives a meaning to.
    fn measure(&mut self, reader: &mut RowReader, row: &mut Row) -> Result<u32> {
        let mut width = 0;
        // For each column, the range from its last value down to the last row merged with that
        // value so far.
        let mut runs: BTreeMap<usize, CellRange> = BTreeMap::new();
        let mut merges = Vec::new();
        let mut is_in_titles = true;
        let is_marked = reader.provenance().is_marked;
        while reader.next_row(row)? {
            check_place(row.number, row.width() as u32)?;
            width = width.max(row.width() as u32);
            if let Some((column, text)) = messages::last_text(row)
                && is_marked
                && messages::is_messages_header(text)
            {
                self.messages_column.get_or_insert(column as u32);
            }
            self.note_long_texts(row);
            if reader.is_text() {
                continue;
            }
            let index = row.number - 1;
            is_in_titles =
                is_in_titles && row.width() == 1 && reader.is_merged_across(0, row.number)?;
            if is_in_titles {
                merges.push(CellRange { right: 1, ..CellRange::cell(index, 0) });
                continue;
            }
            for (column, run) in std::mem::take(&mut runs) {
                if row.lacks(column) && reader.is_merged(column, run.bottom + 1, row.number)? {
                    runs.insert(column, CellRange { bottom: index, ..run });
                } else if run.top < run.bottom {
                    merges.push(run);
                }
            }
            let filled = (0..row.width()).filter(|&column| !row.lacks(column));
            runs.extend(filled.map(|column| (column, CellRange::cell(index, column as u32))));
        }
        for merge in merges.into_iter().chain(runs.into_values().filter(|run| run.top < run.bottom))
        {
            width = width.max(merge.right + 1);
            self.layout.rules.add(Rule::merge(merge))?;
        }
        Ok(width)
    }

    pub(super) fn write(
        &self,
        reader: &mut RowReader,
        writer: &mut dyn SheetWriter,
        out: &mut dyn Write,
    ) -> Result<()> {
        writer.set_cell_settings(self.layout.theme.as_ref(), false);
        let name = writer.begin_sheet(&self.layout)?;
        let mut row = Row::default();
        let mut written = 0;
        let mut copier = Copier::new(self.is_guarded);
        loop {
            let has_row = reader.next_row(&mut row)?;
            // A problem may be on a row that has no cells.
            let end = if has_row { row.number.max(written + 1) } else { u32::MAX };
            for &number in self.problems.range(written + 1..end).map(|(number, _)| number) {
                self.write_row(number, &Row::default(), &mut copier, writer)?;
            }
            if !has_row {
                return writer.end_sheet(&self.layout);
            }
            if row.number <= written {
                let why = format!("its row {} stands below row {written}", row.number);
                return Err(
                    Error::new(ErrorKind::Unreadable, "mark the sheet", why).in_sheet(&name)
                );
            }
            self.write_row(row.number, &row, &mut copier, writer)
                .map_err(|error| error.in_sheet(&name))?;
            drain(writer.output(), out)?;
            written = row.number;
            if self.has_spaced_delimiters && Some(written) == self.header_row {
                reader.skip_spaces();
            }
        }
    }

    fn write_row(
        &self,
        number: u32,
        row: &Row,
        copier: &mut Copier,
        writer: &mut dyn SheetWriter,
    ) -> Result<()> {
        let problems = self.problems.get(&number).map_or(&[][..], Vec::as_slice);
        let is_header = Some(number) == self.header_row;
        let is_bad = |column| {
            problems.iter().any(|problem| match problem.cell() {
                Some(cell) => cell.left == column,
                None => !is_header && problem.row() == number && problem.header().is_empty(),
            })
        };
        let mut cells = copier.row(row);
        let messages_column = self.messages_column.map(|column| column as usize);
        if let Some(column) = messages_column
            .filter(|&column| is_header || !problems.is_empty() || column < cells.len())
        {
            cells.resize(cells.len().max(column + 1), Default::default());
            // With no header row, each message starts with `MESSAGES_HEADER`, so that an import
            // finds it again.
            let has_header = is_header || (self.header_row.is_none() && !problems.is_empty());
            let text = message_of(problems, has_header, &cells[..column]);
            cells[column] = (text.into(), CellFormat::new().font_color(BAD_TEXT));
        }
        writer.begin_row(number - 1, None)?;
        for ((cell, mut format), column) in cells.into_iter().zip(0..) {
            if is_bad(column) && Some(column) != self.messages_column {
                format = format.fill(BAD_FILL).font_color(BAD_TEXT);
            }
            format.role = is_header.then_some(Role::Header);
            if cell != Cell::Empty || format != CellFormat::new() {
                let format = writer.formats().add(&format)?;
                let at = CellRange::cell(number - 1, column);
                writer.cell(column, &cell, format).map_err(|error| error.in_cell(at))?;
            }
        }
        writer.end_row()
    }

    /// Adds a problem for each text that has to be cut off.
    fn note_long_texts(&mut self, row: &Row) {
        let is_long = |text: &str| text.len() > MAX_TEXT_UNITS && utf16_len(text) > MAX_TEXT_UNITS;
        for column in (0..row.width()).filter(|&column| row.get(column).text().is_some_and(is_long))
        {
            let problem = Problem::new(
                ProblemKind::BrokenCell,
                "a text was longer than a cell holds, and is cut off here",
            );
            let problem = problem.at("", row.number).in_column("", Some(column));
            self.problems.entry(row.number).or_default().push(problem);
        }
    }
}

/// The text of the cell that follows a row's `cells`.
fn message_of(problems: &[Problem], has_header: bool, cells: &[(Cell<'_>, CellFormat)]) -> String {
    let message = |problem: &Problem| match problem.header() {
        "" => problem.message().to_owned(),
        header => format!("{header}: {}", problem.message()),
    };
    let header = has_header.then(|| MESSAGES_HEADER.to_owned());
    let text = Vec::from_iter(header.into_iter().chain(problems.iter().map(message))).join(" | ");
    let text = utf16_prefix(&text, MAX_MESSAGE_UNITS);
    let needs_tag = |problem: &Problem| {
        matches!(
            problem.kind(),
            ProblemKind::MisplacedValue | ProblemKind::BrokenCell | ProblemKind::DoubtfulRow
        )
    };
    if !problems.iter().any(needs_tag) {
        return text.to_owned();
    }
    let values = cells.iter().map(|(cell, _)| match cell {
        Cell::Formula(formula) => formula.result.as_deref().cloned().unwrap_or_default(),
        other => other.clone(),
    });
    format!("{text} {}", messages::tag(values))
}

fn check_place(rows: u32, columns: u32) -> Result<()> {
    if rows > MAX_ROWS || columns > MAX_COLUMNS {
        let why = "with its messages, it has more rows or columns than a sheet holds";
        return Err(Error::new(ErrorKind::Limit, "mark the file", why));
    }
    Ok(())
}
