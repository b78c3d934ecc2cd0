//! What a cell holds, as far as that tells a record from what stands around it.

use super::super::bind::PlaceholderText;
use crate::base::error::Result;
use crate::spreadsheet::formula::{Expression, Origin, Reference, Token, Use};
use crate::spreadsheet::reference::{Area, CellRange};
use crate::template::model::{CellXml, WorkbookModel, Worksheet};
use crate::values::cell::Cell;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ContentKind {
    Blank,
    Text,
    /// A number, or any other value that is no text.
    Number,
    Formula,
}

impl ContentKind {
    pub(super) fn of(cell: &CellXml<'_>) -> Self {
        if cell.has_formula {
            Self::Formula
        } else if cell.is_blank() {
            Self::Blank
        } else if cell.is_text() {
            Self::Text
        } else {
            Self::Number
        }
    }
}

/// A cell's formula, with its references to cells of its own sheet.
pub(super) struct CellFormula {
    pub(super) at: CellRange,
    pub(super) expression: Expression,
    pub(super) own_sheet: Vec<(Area, Reference)>,
}

impl CellFormula {
    /// The ranges that it takes as lists.
    pub(super) fn lists(&self) -> impl Iterator<Item = CellRange> {
        let is_list =
            |(area, reference): &&(Area, Reference)| area.last.is_some() || reference.is_list();
        self.own_sheet.iter().filter(is_list).map(|(area, _)| area.cells())
    }

    /// The cells of its own record that it reads. The list starts on the row `top`.
    pub(super) fn reads_of_record(
        &self,
        record: CellRange,
        top: u32,
    ) -> impl Iterator<Item = CellRange> {
        let is_own = move |(area, reference): &&(Area, Reference)| {
            let cells = area.cells();
            // `SUM(C2)` sums a column up, where `SUM(B2:C2)` and `SUM(C$2:C2)` are a record's.
            let sums_column = matches!(reference.used_as, Use::List | Use::Elements)
                && cells.width() == 1
                && cells.top <= top
                && [area.first.row, area.first.column].iter().flatten().all(|one| !one.is_fixed);
            record.has_row(cells.bottom) && !area.ends_fixed() && !sums_column
        };
        self.own_sheet.iter().filter(is_own).map(|(area, _)| area.cells())
    }

    /// Whether it is a running balance, which reads the record before and something more, as `=D2+C3`
    /// in D3 does.
    pub(super) fn is_balance(&self, record_rows: u32) -> bool {
        self.reads_record_before(record_rows) && self.own_sheet.len() > 1
    }

    /// Whether another formula may be a copy of it, since it has the same functions and operators.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        let (own, others) = (&self.expression.tokens, &other.expression.tokens);
        let is_operand = |token: &Token| !matches!(token, Token::Function(_) | Token::Sign(_));
        own.len() == others.len()
            && own.iter().zip(others).all(|pair| match pair {
                (Token::Function(own), Token::Function(other)) => own.eq_ignore_ascii_case(other),
                (own, other) => own == other || (is_operand(own) && is_operand(other)),
            })
    }

    /// Whether it takes one value from its own column of the record before, as a running balance does.
    pub(super) fn reads_record_before(&self, record_rows: u32) -> bool {
        self.own_sheet.iter().any(|(area, reference)| {
            let cell = area.cells();
            reference.used_as != Use::List
                && cell == CellRange::cell(cell.top, self.at.left)
                && (1..=record_rows).contains(&self.at.top.saturating_sub(cell.top))
        })
    }
}

/// One sheet with the workbook around it, for the questions that find a list. It changes nothing.
#[derive(Clone, Copy)]
pub(crate) struct SheetView<'m> {
    pub(super) model: &'m WorkbookModel,
    pub(super) index: usize,
    pub(super) name: &'m str,
    pub(super) sheet: &'m Worksheet,
}

impl WorkbookModel {
    pub(crate) fn view(&self, index: usize) -> Result<SheetView<'_>> {
        Ok(SheetView {
            model: self,
            index,
            name: &self.sheets[index].name,
            sheet: self.sheet(index)?,
        })
    }
}

impl SheetView<'_> {
    pub(super) fn kind_at(&self, at: CellRange) -> Result<ContentKind> {
        let Some(cell) = self.sheet.cell(at)? else { return Ok(ContentKind::Blank) };
        Ok(self.kind_of(&cell))
    }

    /// An empty text counts as blank.
    pub(super) fn kind_of(&self, cell: &CellXml<'_>) -> ContentKind {
        let is_empty = |value: Cell<'_>| value.to_string().trim().is_empty();
        match ContentKind::of(cell) {
            ContentKind::Text if self.model.read_value(cell).is_some_and(is_empty) => {
                ContentKind::Blank
            }
            kind => kind,
        }
    }

    pub(super) fn formula_at(&self, at: CellRange) -> Result<Option<CellFormula>> {
        let Some(cell) = self.sheet.cell(at)? else { return Ok(None) };
        self.formula_of(at, &cell)
    }

    pub(super) fn formula_of(
        &self,
        at: CellRange,
        cell: &CellXml<'_>,
    ) -> Result<Option<CellFormula>> {
        let cells = &self.sheet.cells;
        let text = cell.has_formula.then(|| cells.formula(at, &cell.element())).flatten();
        let Some(expression) = text.as_deref().map(Expression::parse) else { return Ok(None) };
        let sheet = self.name;
        let references = expression.references(cell.is_array()).into_iter();
        let own_sheet = references
            .filter(|one| expression.tokens[one.index].is_on(sheet, Origin::on(sheet)))
            .filter_map(|one| Some((one.area?, one)))
            .collect();
        Ok(Some(CellFormula { at, expression, own_sheet }))
    }

    /// The formulas on some rows, row by row.
    pub(super) fn formulas_on(&self, rows: CellRange) -> Result<Vec<CellFormula>> {
        let mut formulas = Vec::new();
        let mut walk = self.sheet.rows_from(rows.top);
        while let Some(row) = walk.next_row()?.filter(|row| row.index <= rows.bottom) {
            for (column, cell) in &row.cells {
                formulas.extend(self.formula_of(CellRange::cell(row.index, *column), cell)?);
            }
        }
        Ok(formulas)
    }

    /// Whether a cell belongs to some list: it lies in a known list, or has a placeholder such as
    /// `{{lines.item}}`.
    pub(super) fn is_field(&self, at: CellRange) -> Result<bool> {
        let sheet = self.sheet;
        let text = sheet.cell(at)?.and_then(|cell| PlaceholderText::of(&cell, &self.model.strings));
        let has_list_key =
            text.as_ref().and_then(PlaceholderText::only_key).is_some_and(|key| key.contains('.'));
        let is_listed =
            sheet.lists.iter().any(|list| list.cells().overlaps(at) && list.has_column_of(at));
        Ok(has_list_key || is_listed)
    }

    /// Whether a cell starts a parallel list, which has a cell of the same kind every `step` rows.
    ///
    /// Cells with labels on their left may as well be settings, so they need a header, and one cell for
    /// each of `count` records. A `$` on the column alone says that the row is meant to move.
    pub(super) fn starts_parallel_list(&self, area: Area, step: u32, count: u32) -> Result<bool> {
        let sheet = self.sheet;
        let first = CellRange::cell(area.cells().bottom, area.cells().left);
        let kind_beside = |rows, columns| {
            first.offset(rows, columns).map_or(Ok(ContentKind::Blank), |at| self.kind_at(at))
        };
        let (kind, above) = (self.kind_at(first)?, kind_beside(-1, 0)?);
        let may_be_setting = kind_beside(0, -1)? == ContentKind::Text
            && area.first.column.is_some_and(|column| !column.is_fixed);
        let is_start = above == ContentKind::Text || (above != kind && !may_be_setting);
        let count = if may_be_setting { count } else { count.min(2) };
        let is_filled = sheet.is_filled(first)?;
        let bottom = u64::from(first.top) + u64::from(count.saturating_sub(1)) * u64::from(step);
        if is_filled {
            let mut fills = sheet.fills.iter().filter(|fill| fill.columns.contains(&first.left));
            return Ok(fills.any(|fill| fill.range.overlaps(first) && fill.range.height() > step));
        }
        let look = |cell: &CellXml<'_>| {
            (ContentKind::of(cell), self.model.styles.number_format(cell.format))
        };
        let Some(model) = sheet.cell(first)?.filter(|_| is_start && kind != ContentKind::Blank)
        else {
            return Ok(false);
        };
        let mut next = u64::from(first.top);
        let mut rows = sheet.rows_from(first.top);
        while next <= bottom {
            let Some(row) = rows.next_row()?.filter(|row| u64::from(row.index) <= next) else {
                return Ok(false);
            };
            if u64::from(row.index) == next {
                let cell = row.cells.iter().find(|(column, _)| *column == first.left);
                if cell.is_none_or(|(_, cell)| look(cell) != look(&model)) {
                    return Ok(false);
                }
                next += u64::from(step);
            }
        }
        Ok(true)
    }
}
