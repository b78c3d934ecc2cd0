//! Finds the list that `append` joins, where its records end, and what stands below them.

use std::collections::{BTreeSet, HashMap};

use super::super::in_the_way;
use super::super::landing::normalized_header;
use super::content::{CellFormula, ContentKind, SheetView};
use crate::base::error::Result;
use crate::spreadsheet::formula::{Origin, Target, Token};
use crate::spreadsheet::reference::{Area, CellRange, MAX_COLUMNS};
use crate::template::model::{CellXml, List};

/// A list as it stands, and the room below it.
pub(crate) struct ListEnd {
    pub(crate) list: List,
    /// The first row that new records may take.
    pub(crate) first_free: u32,
    /// The first row from there on that they may not, unless nothing stands below.
    pub(crate) first_taken: Option<u32>,
}

/// A range over a list's records.
struct SummedRange {
    bottom: u32,
    /// Whether its formula stands below the list.
    is_below: bool,
}

/// What one row has in the list's columns.
#[derive(Default)]
struct RowContent {
    /// The fields that have a value of their own, and no formula that waits for the row's others.
    fields: HashMap<u32, ContentKind>,
    has_other_values: bool,
    has_formulas: bool,
    /// The columns whose formulas sum up rows above, each with the first of those rows.
    sums: HashMap<u32, u32>,
    /// Whether a formula sums up the rows below it in its own column.
    sums_below: bool,
    /// Whether a formula takes one value from the row above, and nothing from its own.
    carries_balance: bool,
}

impl RowContent {
    /// Whether the row is plainly a list's first record. Its `MAX(A$1:A1)+1` is then a running number,
    /// and no total.
    fn is_first_record(&self, list: &List) -> bool {
        list.is_empty && self.fields.len() > 2
    }

    /// Whether the row carries the balance of `record` on with no more than a label. A record with a
    /// running number also reads the row above, but has its fields.
    fn is_closing_balance(&self, record: &Self) -> bool {
        self.carries_balance
            && !record.carries_balance
            && self.fields.len() < record.fields.len().min(2)
            && (self.has_other_values || !self.fields.is_empty())
    }

    /// Whether a row after a gap has most of a record's fields, and no text where that has a number.
    fn resembles(&self, record: &Self) -> bool {
        let is_text = |(column, kind): (&u32, &ContentKind)| {
            *kind == ContentKind::Number && self.fields.get(column) == Some(&ContentKind::Text)
        };
        self.fields.len() * 2 > record.fields.len() && !record.fields.iter().any(is_text)
    }
}

impl SheetView<'_> {
    /// The list under the lowest row that has all these headers, as far as its first row.
    pub(crate) fn list_under_headers(&self, headers: &[String]) -> Result<Option<List>> {
        let text_count = headers.iter().filter(|header| header.parse::<f64>().is_err()).count();
        let mut found: Option<List> = None;
        let mut rows = self.sheet.rows_from(0);
        while let Some(row) = rows.next_row()? {
            if row.cells.iter().filter(|(_, cell)| cell.is_text()).count() < text_count.max(1) {
                continue;
            }
            let mut columns = HashMap::new();
            for (column, cell) in &row.cells {
                let text =
                    self.model.read_value(cell).map(|value| normalized_header(&value.to_string()));
                columns.entry(text.unwrap_or_default()).or_insert(*column);
            }
            if let Some(fields) = headers.iter().map(|header| columns.remove(header)).collect() {
                found = Some(List {
                    header_row: Some(row.index),
                    is_empty: true,
                    ..List::new(row.index + 1, 1, fields)
                });
            }
        }
        if let Some(list) = &mut found {
            let known = self
                .sheet
                .lists
                .iter()
                .find(|known| known.top == list.top && known.has_column_of(list.cells()));
            list.columns.extend(known.iter().flat_map(|known| &known.columns));
        }
        Ok(found)
    }

    /// Finds where a list ends, which is normally at its last record. If the sums over the list end
    /// earlier, it ends with them, provided that the later rows lack a field or that a sum below leaves
    /// those rows out.
    pub(crate) fn end_of_list(&self, list: List) -> Result<ListEnd> {
        let end = self.find_end(list.clone(), None)?;
        if end.list.is_empty || (!list.is_empty && end.list.bottom == list.bottom) {
            return Ok(end);
        }
        let sums = self.sums_over(&end.list)?;
        let last_summed =
            sums.iter().map(|sum| sum.bottom).filter(|&row| row <= end.list.bottom).max();
        let Some(last) = last_summed.filter(|&row| row < end.list.bottom) else { return Ok(end) };
        let field_count = |row| -> Result<usize> {
            let kinds =
                list.fields.iter().map(|&column| self.kind_at(CellRange::cell(row, column)));
            Ok(kinds
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .filter(|kind| *kind != ContentKind::Blank)
                .count())
        };
        let is_left_out = sums.iter().any(|sum| sum.bottom == last && sum.is_below);
        for row in (last + 1..=end.list.bottom).filter(|_| !is_left_out) {
            if field_count(row)? >= field_count(last)? {
                return Ok(end);
            }
        }
        self.find_end(list, Some(last))
    }

    /// The ranges from a list's first record on that formulas outside it take as lists, on any sheet.
    fn sums_over(&self, list: &List) -> Result<Vec<SummedRange>> {
        let (name, mut sums) = (self.name, Vec::new());
        for other in self.model.sheets.with_references(&self.model.package)? {
            for (at, stored) in self.model.sheet(other)?.cells.within(CellRange::WHOLE_SHEET) {
                let Some(CellFormula { expression, .. }) =
                    self.model.view(other)?.formula_of(at, &stored.xml)?
                else {
                    continue;
                };
                for reference in
                    expression.references(stored.xml.is_array()).iter().filter(|one| one.is_list())
                {
                    let is_on_sheet = expression.tokens[reference.index]
                        .is_on(name, Origin::on(&self.model.sheets[other].name));
                    let Some(cells) = reference.area.filter(|_| is_on_sheet).map(Area::cells)
                    else {
                        continue;
                    };
                    let is_running = other == self.index && at.top == cells.bottom;
                    if cells.has_row(list.top) && list.has_column_of(cells) && !is_running {
                        let is_below =
                            other == self.index && at.top > list.bottom && list.has_column_of(at);
                        sums.push(SummedRange { bottom: cells.bottom, is_below });
                    }
                }
            }
        }
        Ok(sums)
    }

    /// Walks down a list from its last known record, to its total or whatever else ends it. No row
    /// after `last` counts as a record.
    fn find_end(&self, mut list: List, last: Option<u32>) -> Result<ListEnd> {
        let sheet = self.sheet;
        let width = self.list_width(&list)?;
        let mut first_free = if list.is_empty { list.top } else { list.bottom };
        let (mut first_taken, mut last_prepared, mut last_record) =
            (None, None, RowContent::default());
        list.total_row = None;
        let mut rows = sheet.rows_from(first_free);
        while let Some(row) = rows.next_row()? {
            let content = self.row_content(&list, width, row.index, &row.cells)?;
            let cells = CellRange { top: row.index, bottom: row.index, ..width };
            if list.is_empty && content.sums_below {
                (list.top, list.bottom, first_free) = (row.index + 1, row.index + 1, row.index + 1);
                continue;
            }
            let is_known = !list.is_empty && row.index <= list.bottom;
            let new_sum =
                content.sums.iter().find(|(column, _)| !last_record.sums.contains_key(column));
            let is_sum = new_sum.is_some() && !content.is_first_record(&list);
            let is_closing = !list.is_empty && content.is_closing_balance(&last_record);
            let is_total = !is_known && (is_sum || is_closing);
            let is_other = (last.is_some_and(|last| row.index > last)
                && !content.fields.is_empty())
                || sheet.tables.iter().any(|table| table.range.overlaps(cells))
                || (row.index > first_free
                    && !content.fields.is_empty()
                    && !content.resembles(&last_record));
            match (list.total_row, new_sum) {
                (Some(total), Some((_, &first))) if first > total && first_taken == Some(total) => {
                    let why = format!(
                        "the list has subtotals, as in row {}; use `insert_rows` and `fill` for the group that is meant",
                        total + 1
                    );
                    return Err(in_the_way(cells, why));
                }
                (Some(_), _)
                    if is_total || content.fields.is_empty() || content.resembles(&last_record) =>
                {
                    continue;
                }
                (Some(_), _) => break,
                (None, _) => {}
            }
            if is_total {
                self.check_total_stretches(&list, cells)?;
                (list.total_row, first_taken) = (Some(row.index), Some(row.index));
            } else if is_other
                || (row.index > first_free && content.fields.is_empty() && content.has_other_values)
            {
                first_taken = Some(row.index);
                break;
            } else if !content.fields.is_empty() || is_known {
                (list.bottom, list.is_empty, first_free) = (row.index, false, row.index + 1);
                last_record = content;
            } else if content.has_other_values {
                first_free = row.index + 1;
            } else if content.has_formulas {
                last_prepared = Some(row.index);
            }
        }
        if !list.is_empty {
            first_free = first_free.max(list.bottom + 1);
        }
        // A blank row that sets the list off from what is below it stays.
        let is_gap =
            |taken: u32| taken > first_free.max(list.top + 1) && last_prepared != Some(taken - 1);
        let first_taken = first_taken.map(|taken| taken - u32::from(is_gap(taken)));
        Ok(ListEnd { list, first_free, first_taken })
    }

    /// The columns of the fields, and of the headers and formulas that stand beside theirs with no gap.
    fn list_width(&self, list: &List) -> Result<CellRange> {
        let mut width =
            List { columns: list.fields.iter().copied().collect(), ..list.clone() }.cells();
        let row = list.header_row.unwrap_or(list.top);
        let is_used = |column| -> Result<bool> {
            let kind_on = |row| self.kind_at(CellRange::cell(row, column));
            Ok(list.columns.contains(&column)
                || kind_on(row)? != ContentKind::Blank
                || kind_on(list.top)? == ContentKind::Formula)
        };
        while width.left > 0 && is_used(width.left - 1)? {
            width.left -= 1;
        }
        while width.right + 1 < MAX_COLUMNS && is_used(width.right + 1)? {
            width.right += 1;
        }
        Ok(width)
    }

    fn row_content(
        &self,
        list: &List,
        width: CellRange,
        row: u32,
        cells: &[(u32, CellXml<'_>)],
    ) -> Result<RowContent> {
        let mut content = RowContent::default();
        for (column, cell) in
            cells.iter().filter(|(column, _)| (width.left..=width.right).contains(column))
        {
            let is_field = list.fields.contains(column);
            let Some(formula) = self.formula_of(CellRange::cell(row, *column), cell)? else {
                match self.kind_of(cell) {
                    ContentKind::Blank => {}
                    kind if is_field => _ = content.fields.insert(*column, kind),
                    _ => content.has_other_values = true,
                }
                continue;
            };
            content.has_formulas = true;
            let is_own_row = |cells: CellRange| {
                cells.bottom == row
                    && cells.left != *column
                    && (width.left..=width.right).contains(&cells.left)
            };
            let reads_own_row = formula.own_sheet.iter().any(|(area, _)| is_own_row(area.cells()));
            if let Some(first) =
                first_summed_row(&formula, list, width).filter(|_| is_field || !reads_own_row)
            {
                content.sums.insert(*column, first);
            }
            let mut cells = formula.own_sheet.iter().map(|(area, _)| area.cells());
            content.sums_below |=
                formula.lists().any(|cells| cells.top > row && cells.left == *column);
            content.carries_balance |= !reads_own_row
                && cells
                    .any(|cell| cell.area() == 1 && cell.top + 1 == row && cell.left == *column);
            if is_field && !reads_own_row {
                content.fields.insert(*column, ContentKind::Formula);
            }
        }
        Ok(content)
    }

    /// Refuses a total such as `=C2+C3`, which has no range that could stretch over new records.
    fn check_total_stretches(&self, list: &List, row: CellRange) -> Result<()> {
        for formula in self.formulas_on(row)?.iter().filter(|formula| row.overlaps(formula.at)) {
            if added_records(formula, list).len() > 1 {
                let why = format!(
                    "{} adds the records one by one, and would miss the new ones; write it with SUM",
                    formula.at
                );
                return Err(in_the_way(row, why));
            }
        }
        Ok(())
    }

    /// Sets `list.columns` from the record on the row `top`. Returns the columns of parallel lists
    /// beside it.
    pub(crate) fn learn_columns(
        &self,
        list: &mut List,
        top: u32,
        twin_row: Option<u32>,
    ) -> Result<BTreeSet<u32>> {
        let found = self.find_columns(list, top, 2)?;
        let width = self.list_width(list)?;
        list.columns = found.own;
        // A column beyond the headers belongs to the list only if two records have the same formula
        // there.
        for column in list
            .columns
            .clone()
            .into_iter()
            .filter(|column| !(width.left..=width.right).contains(column))
        {
            let Some(row) = twin_row else { break };
            let (own, other) = (
                self.formula_at(CellRange::cell(top, column))?,
                self.formula_at(CellRange::cell(row, column))?,
            );
            if !own.zip(other).is_some_and(|(own, other)| own.is_like(&other)) {
                list.columns.remove(&column);
            }
        }
        Ok(found.parallel)
    }

    /// The row that has a column's usual formula among the records up to `last`, and another such row.
    /// One record may have a typed value or a formula of its own.
    pub(crate) fn usual_formula_rows(
        &self,
        list: &List,
        column: u32,
        last: u32,
    ) -> Result<(u32, Option<u32>)> {
        const RECORDS: usize = 3;
        let rows = Vec::from_iter((list.top..=last).rev().take(RECORDS));
        let mut formulas = Vec::new();
        for &row in &rows {
            formulas.extend(self.formula_at(CellRange::cell(row, column))?);
        }
        // A typed sum such as `=5+3` is a value.
        formulas.retain(|formula| formula.at.top == last || !formula.own_sheet.is_empty());
        for (position, formula) in formulas.iter().enumerate() {
            if let Some(twin) = formulas[position + 1..].iter().find(|other| other.is_like(formula))
            {
                return Ok((formula.at.top, Some(twin.at.top)));
            }
        }
        let is_usual =
            |formula: &&CellFormula| formula.at.top == last || formulas.len() * 2 >= rows.len();
        Ok((formulas.first().filter(is_usual).map_or(last, |formula| formula.at.top), None))
    }
}

/// The first row above a formula that it sums up, if it is a total of the list's columns.
fn first_summed_row(formula: &CellFormula, list: &List, width: CellRange) -> Option<u32> {
    let is_above = |cells: &CellRange| {
        let ends_above = cells.bottom < formula.at.top || cells.top == 0;
        let is_in_list =
            cells.bottom + 1 >= list.top && width.left <= cells.right && cells.left <= width.right;
        cells.top < formula.at.top && ends_above && is_in_list
    };
    let references = formula.expression.references(false);
    let sums_name = references.iter().any(|one| {
        one.is_list()
            && matches!(
                formula.expression.tokens[one.index],
                Token::Reference { target: Target::Name(_), .. }
            )
    });
    // In `SUM(C2:OFFSET(C9,-1,0))` the range ends wherever the total has come to stand.
    let has_open_range = formula.expression.tokens.contains(&Token::Sign(':'));
    let is_total = (sums_name && formula.own_sheet.is_empty())
        || has_open_range
        || added_records(formula, list).len() > 1;
    formula.lists().filter(is_above).map(|cells| cells.top).min().or(is_total.then_some(list.top))
}

/// The rows of the records, if a formula reads each of them in its own column, one cell at a time.
fn added_records(formula: &CellFormula, list: &List) -> BTreeSet<u32> {
    let cells = formula.own_sheet.iter().map(|(area, _)| area.cells());
    let own_column = cells.filter(|cell| *cell == CellRange::cell(cell.top, formula.at.left));
    let rows = BTreeSet::from_iter(own_column.map(|cell| cell.top));
    if rows.iter().copied().eq(list.top..=list.bottom) { rows } else { BTreeSet::new() }
}
