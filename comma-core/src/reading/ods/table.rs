//! Streams the rows of one sheet, and expands repeated rows and cells.

use std::io::Read;

use super::cell::{TableCell, ValueAttribute, count};
use super::context::Context;
use super::scanner;
use crate::base::error::Result;
use crate::reading::failure::{in_cell, over_limit};
use crate::reading::merges::MergeIndex;
use crate::reading::xml::{XmlEvent, XmlReader, local};
use crate::reading::{Limits, Row};
use crate::spreadsheet::reference::{MAX_COLUMNS, MAX_ROWS};

/// The elements that only hold rows or columns together.
const GROUPS: [&str; 6] = [
    "table-header-rows",
    "table-row-group",
    "table-rows",
    "table-header-columns",
    "table-column-group",
    "table-columns",
];

pub(super) struct TableReader {
    /// The level of `<table:table>`.
    level: usize,
    /// The default cell style of each run of columns, with the column after that run.
    column_styles: Vec<(u64, String)>,
    /// The rows up to the end of the last `<table:table-row>`.
    row_count: u64,
    /// That element's cells, and how many more rows have them.
    repeated: Row,
    repeats_left: u64,
    pub(super) merges: MergeIndex,
}

/// The `<table:table-row>` that is being read.
struct OpenRow {
    count: u64,
    style: Option<String>,
    /// Where its next cell stands.
    column: u64,
}

impl TableReader {
    pub(super) fn new(level: usize) -> Self {
        Self {
            level,
            column_styles: Vec::new(),
            row_count: 0,
            repeated: Row::default(),
            repeats_left: 0,
            merges: MergeIndex::default(),
        }
    }

    pub(super) fn next_row(
        &mut self,
        xml: &mut XmlReader<impl Read>,
        context: &mut Context,
        row: &mut Row,
    ) -> Result<bool> {
        if self.repeats_left > 0 {
            self.repeats_left -= 1;
            self.repeated.number += 1;
            row.clone_from(&self.repeated);
            return Ok(true);
        }
        while xml.level() >= self.level {
            if xml.next_event()? != XmlEvent::Start {
                continue;
            }
            match xml.name() {
                "table-row" => {
                    self.read_row(xml, context, row)?;
                    if row.width() > 0 {
                        return Ok(true);
                    }
                }
                "table-column" => self.read_column(xml)?,
                name if GROUPS.contains(&name) => {}
                _ => xml.leave(xml.level())?,
            }
        }
        Ok(false)
    }

    fn read_column(&mut self, xml: &XmlReader<impl Read>) -> Result<()> {
        const LONGEST_NAME: usize = 255;
        let start = self.column_styles.last().map_or(0, |(end, _)| *end);
        if start < MAX_COLUMNS.into() {
            let columns =
                xml.attribute("number-columns-repeated")?.map_or(Ok(1), |text| count(&text))?;
            let style =
                xml.attribute("default-cell-style-name")?.filter(|name| name.len() <= LONGEST_NAME);
            self.column_styles
                .push((start + columns.max(1), style.unwrap_or_default().into_owned()));
        }
        Ok(())
    }

    fn read_row(
        &mut self,
        xml: &mut XmlReader<impl Read>,
        context: &mut Context,
        row: &mut Row,
    ) -> Result<()> {
        let mut open = OpenRow { count: 1, style: None, column: 0 };
        for attribute in xml.attributes() {
            let (name, text) = attribute?;
            match local(name) {
                "number-rows-repeated" => open.count = count(&text)?.max(1),
                "default-cell-style-name" => open.style = Some(text.into_owned()),
                _ => {}
            }
        }
        row.number = self.row_count as u32 + 1;
        self.row_count += open.count;
        // Programs fill a sheet up with empty rows, which a low limit must not refuse.
        Limits::default().check_rows(self.row_count)?;
        self.read_cells(xml, &mut open, context, row)
            .map_err(|error| in_cell(error, row.number, open.column as usize))?;
        if open.count > 1 && row.width() > 0 {
            self.repeated.clone_from(row);
            self.repeats_left = open.count - 1;
        }
        Ok(())
    }

    fn read_cells(
        &mut self,
        xml: &mut XmlReader<impl Read>,
        open: &mut OpenRow,
        context: &mut Context,
        row: &mut Row,
    ) -> Result<()> {
        let level = xml.level();
        loop {
            let ahead = xml.ahead();
            let mut rest = ahead;
            while let Some((cell, after)) = scanner::cell(rest) {
                self.add_cell(&cell, open, context, row)?;
                rest = after;
            }
            xml.skip(ahead.len() - rest.len());
            if !xml.next_child(level)? {
                return Ok(());
            }
            if matches!(xml.name(), "table-cell" | "covered-table-cell") {
                let cell = TableCell::read(xml, &context.limits, &mut context.repeats.added_bytes)?;
                self.add_cell(&cell, open, context, row)?;
            } else {
                xml.leave(xml.level())?;
            }
        }
    }

    #[inline(always)]
    fn add_cell(
        &mut self,
        cell: &TableCell<'_>,
        open: &mut OpenRow,
        context: &mut Context,
        row: &mut Row,
    ) -> Result<()> {
        let end = open.column.saturating_add(cell.count);
        context.repeats.written_cells += 1;
        if !cell.is_blank() {
            context.limits.check_columns(end)?;
            if cell.count > 1 || open.count > 1 {
                self.check_repeats(cell, open.count, context)?;
            }
            if cell.merged_rows > 1 {
                let last_row = u32::try_from(u64::from(row.number) + cell.merged_rows - 1);
                self.merges.replace(open.column as usize, row.number, last_row.unwrap_or(u32::MAX));
            }
            if cell.is_merged_across {
                self.merges.add_across(open.column as usize, row.number);
            }
            for column in open.column..end {
                let format = |kind| {
                    if kind == ValueAttribute::Number && !context.styles.has_padding {
                        return None;
                    }
                    let style = cell.style.as_deref().or(open.style.as_deref());
                    context.styles.number_format(style.or_else(|| self.column_style(column))?)
                };
                context.limits.check_row_bytes(row.text_bytes())?;
                cell.decode(format, context.calendar, row, column as usize);
                if let Some(formula) = &cell.formula {
                    row.add_formula(column as usize, formula);
                }
            }
        }
        open.column = end;
        Ok(())
    }

    fn column_style(&self, column: u64) -> Option<&str> {
        let index = self.column_styles.partition_point(|(end, _)| *end <= column);
        Some(&self.column_styles.get(index)?.1)
    }

    /// Checks a repeat against the limits before it is expanded, since a few bytes can stand for
    /// billions of cells.
    fn check_repeats(&self, cell: &TableCell<'_>, rows: u64, context: &mut Context) -> Result<()> {
        if rows > 1 && self.row_count > MAX_ROWS.into() {
            return Err(over_limit(format!("a sheet has more than the limit of {MAX_ROWS} rows")));
        }
        let Context { repeats, limits, .. } = context;
        let copies = (cell.count * rows).saturating_sub(1);
        repeats.added_cells = repeats.added_cells.saturating_add(copies);
        // An ordinary row may have runs of equal cells.
        limits
            .check_implied_cells(repeats.added_cells.saturating_sub(4 * repeats.written_cells))?;
        let texts = [
            cell.text.as_ref(),
            cell.formula.as_ref(),
            cell.value.as_ref().map(|(_, stored)| stored),
        ];
        let bytes: usize = texts.into_iter().flatten().map(|text| text.len()).sum();
        repeats.added_bytes =
            repeats.added_bytes.saturating_add(copies.saturating_mul(bytes as u64));
        limits.check_repeated_bytes(repeats.added_bytes)
    }
}
