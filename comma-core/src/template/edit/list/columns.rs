//! Finds the columns that belong to a list's records.
//!
//! They are its fields, the unbroken run of columns around those, and the formulas that read the
//! record from anywhere on its rows. A side panel, another list and another list's total stay out.

use std::collections::{BTreeMap, BTreeSet};

use super::content::{CellFormula, ContentKind, SheetView};
use crate::base::error::Result;
use crate::spreadsheet::formula::{Token, Use};
use crate::spreadsheet::reference::{CellRange, MAX_COLUMNS};
use crate::template::model::List;

type ListColumns = BTreeSet<u32>;

/// What stands above a column of the list.
#[derive(Clone, Copy, PartialEq)]
enum Above {
    Nothing,
    Header,
    /// The field of another list.
    Field,
    /// A number or a formula, as in a side panel.
    Figure,
}

pub(super) struct FoundColumns {
    pub(super) header_row: Option<u32>,
    pub(super) own: ListColumns,
    /// Those of its own whose formulas read the fields of a list beside it too.
    pub(super) shared: ListColumns,
    /// The columns beside it that it reads row by row, and that must stay in line with it.
    pub(super) parallel: ListColumns,
}

struct ColumnFinder<'f> {
    view: SheetView<'f>,
    list: &'f List,
    /// The whole rows of the record that is looked at.
    record: CellRange,
    header_row: Option<u32>,
    /// The first cell with content in each column of the record.
    content: BTreeMap<u32, (CellRange, ContentKind)>,
    formulas: Vec<CellFormula>,
    /// The columns that are fields of this list or read those, and the same for the lists beside it.
    own: ListColumns,
    foreign: ListColumns,
}

impl SheetView<'_> {
    /// Looks at the record that starts on the row `top`, of which there are to be `count`.
    pub(super) fn find_columns(&self, list: &List, top: u32, count: u32) -> Result<FoundColumns> {
        let finder = ColumnFinder::new(*self, list, list.record_at(top))?;
        let parallel = finder.parallel_columns(count)?;
        let mut columns = finder.unbroken_run()?;
        columns.extend(&finder.own);
        columns.extend(finder.far_columns(&columns)?);
        let mut own = ListColumns::new();
        for column in finder.with_readers(columns) {
            if list.fields.contains(&column)
                || !(parallel.contains(&column) || finder.is_taken(column)?)
            {
                own.insert(column);
            }
        }
        let shared = own.intersection(&finder.foreign).copied().collect();
        Ok(FoundColumns { header_row: finder.header_row, own, shared, parallel })
    }
}

impl<'f> ColumnFinder<'f> {
    fn new(view: SheetView<'f>, list: &'f List, record: CellRange) -> Result<Self> {
        let sheet = view.sheet;
        let mut content = BTreeMap::new();
        for at in sheet.used_cells(record)? {
            content.entry(at.left).or_insert((at, view.kind_at(at)?));
        }
        let mut header_row = list.header_row;
        for &column in list.fields.iter().filter(|_| list.header_row.is_none() && list.top > 0) {
            let at = CellRange::cell(list.top - 1, column);
            let is_header = matches!(view.kind_at(at)?, ContentKind::Text) && !view.is_field(at)?;
            if is_header || sheet.merges.overlapping(at).any(|merge| merge.height() > 1) {
                header_row = Some(at.top);
            }
        }
        let formulas = view.formulas_on(record)?;
        let (own, foreign) = (ListColumns::new(), ListColumns::new());
        let mut finder = Self { view, list, record, header_row, content, formulas, own, foreign };
        finder.own = finder.with_readers(list.fields.iter().copied().collect());
        finder.foreign = finder.with_readers(
            finder.neighbours().flat_map(|other| other.fields.iter().copied()).collect(),
        );
        Ok(finder)
    }

    fn neighbours(&self) -> impl Iterator<Item = &'f List> + use<'f> {
        let (list, record) = (self.list, self.record);
        let is_beside = move |other: &&List| {
            other.cells().overlaps(record)
                && !other.fields.iter().any(|field| list.fields.contains(field))
        };
        self.view.sheet.lists.iter().filter(is_beside)
    }

    fn reads<'r>(&'r self, formula: &'r CellFormula) -> impl Iterator<Item = CellRange> {
        formula.reads_of_record(self.record, self.list.top)
    }

    fn formulas_in(&self, column: u32) -> impl Iterator<Item = &CellFormula> {
        self.formulas.iter().filter(move |formula| formula.at.left == column)
    }

    /// These columns, and those whose formulas read them in the same record, also by way of others.
    fn with_readers(&self, mut columns: ListColumns) -> ListColumns {
        loop {
            let reads_them = |formula: &&CellFormula| {
                self.reads(formula)
                    .any(|cells| columns.range(cells.left..=cells.right).next().is_some())
            };
            let readers = Vec::from_iter(
                self.formulas.iter().filter(reads_them).map(|formula| formula.at.left),
            );
            let count = columns.len();
            columns.extend(readers);
            if columns.len() == count {
                return columns;
            }
        }
    }

    fn cell_above(&self, column: u32) -> Result<Above> {
        let Some(row) = self.header_row.or(self.list.top.checked_sub(1)) else {
            return Ok(Above::Nothing);
        };
        let mut at = CellRange::cell(row, column);
        let sheet = self.view.sheet;
        if let Some(merge) = sheet.merges.overlapping(at).next() {
            at = CellRange::cell(merge.top, merge.left);
        }
        Ok(match self.view.kind_at(at)? {
            _ if self.view.is_field(at)? => Above::Field,
            ContentKind::Blank => Above::Nothing,
            ContentKind::Text => Above::Header,
            ContentKind::Formula if sheet.cell(at)?.is_some_and(|cell| cell.is_text()) => {
                Above::Header
            }
            ContentKind::Number | ContentKind::Formula => Above::Figure,
        })
    }

    /// Whether a column is another list's or another table's, or lies in a merge that leaves the record.
    fn is_taken(&self, column: u32) -> Result<bool> {
        let sheet = self.view.sheet;
        let cells = CellRange { left: column, right: column, ..self.record };
        let has_field = |table: CellRange| {
            self.list.fields.iter().any(|&field| table.contains(self.record.top, field))
        };
        Ok((self.foreign.contains(&column) && !self.own.contains(&column))
            || sheet
                .tables
                .iter()
                .any(|table| table.range.overlaps(cells) && !has_field(table.range))
            || sheet.merges.overlapping(cells).any(|merge| !self.record.encloses(merge)))
    }

    /// Whether a column that does not read the record is a part of a side panel or of a total.
    fn stands_apart(&self, column: u32) -> Result<bool> {
        let is_total = |formula: &CellFormula| {
            // `MAX(A$1:A1)+1` numbers the records.
            formula
                .lists()
                .any(|cells| cells.top <= self.record.bottom && cells.bottom + 1 >= self.record.top)
                && self.reads(formula).next().is_none()
                && !formula.expression.tokens.contains(&Token::Sign('+'))
        };
        Ok(match self.cell_above(column)? {
            _ if self.own.contains(&column) || self.is_calculated(column)? => false,
            Above::Header => false,
            Above::Field => true,
            Above::Figure if self.header_row.is_some() => true,
            Above::Figure | Above::Nothing => {
                let is_number =
                    self.content.get(&column).is_some_and(|(_, kind)| *kind == ContentKind::Number);
                self.formulas_in(column).any(is_total)
                    || (is_number && self.kind_below(column)? == ContentKind::Number)
            }
        })
    }

    /// Whether the record before has the same formula in a column.
    fn is_calculated(&self, column: u32) -> Result<bool> {
        let Some(row) = self.record.top.checked_sub(1).filter(|&row| row >= self.list.top) else {
            return Ok(false);
        };
        let before = self.view.formula_at(CellRange::cell(row, column))?;
        Ok(before.is_some_and(|before| self.formulas_in(column).any(|own| own.is_like(&before))))
    }

    /// What the template has below the record, past any rows that a neighbour has made.
    fn kind_below(&self, column: u32) -> Result<ContentKind> {
        self.view.kind_at(self.cell_below(column)?)
    }

    fn cell_below(&self, column: u32) -> Result<CellRange> {
        let neighbours = self.neighbours().filter(|other| other.top == self.record.top);
        let bottom = neighbours.map(|other| other.bottom).fold(self.record.bottom, u32::max);
        Ok(CellRange::cell(bottom + 1, column))
    }

    /// The columns from the first field to the last, and on either side up to the first empty one.
    fn unbroken_run(&self) -> Result<ListColumns> {
        let (Some(&left), Some(&right)) =
            (self.list.fields.iter().min(), self.list.fields.iter().max())
        else {
            return Ok(ListColumns::new());
        };
        let mut run = ListColumns::from_iter(left..=right);
        run.extend(self.run_outwards(right + 1..MAX_COLUMNS)?);
        let leftwards = self.run_outwards((0..left).rev())?;
        // What stands between two lists with no gap goes with the left one.
        let next = leftwards.last().unwrap_or(&left).checked_sub(1);
        if !next.is_some_and(|next| self.foreign.contains(&next)) {
            run.extend(leftwards);
        }
        Ok(run)
    }

    /// The columns on one side of the fields, up to the first that is empty or belongs to something
    /// else.
    fn run_outwards(&self, outwards: impl Iterator<Item = u32>) -> Result<Vec<u32>> {
        let mut side = Vec::new();
        for column in outwards {
            let cells = CellRange { left: column, right: column, ..self.record };
            let is_empty = !self.content.contains_key(&column)
                && self.cell_above(column)? != Above::Header
                && self.view.sheet.merges.overlapping(cells).next().is_none();
            if is_empty || self.is_taken(column)? || self.stands_apart(column)? {
                break;
            }
            side.push(column);
        }
        Ok(side)
    }

    /// The columns beyond a gap that still belong to the record: running numbers, constants under a
    /// header, and empty input cells that its formulas read.
    fn far_columns(&self, near: &ListColumns) -> Result<ListColumns> {
        let mut far = ListColumns::new();
        for &column in self.content.keys().filter(|column| !near.contains(column)) {
            let numbers = |formula: &CellFormula| {
                let counts_on = formula.expression.to_string().ends_with("+1")
                    && formula.reads_record_before(self.list.record_rows);
                formula.expression.calls("ROW") || counts_on
            };
            let is_own = self.formulas_in(column).any(numbers)
                || self.is_far_constant(column)?
                || self.reads_only_blanks(column)?;
            if is_own
                && !self.stands_apart(column)?
                && !self.neighbours().any(|other| other.columns.contains(&column))
            {
                far.insert(column);
            }
        }
        let all = self.with_readers(near | &far);
        let is_own = |formula: &&CellFormula| all.contains(&formula.at.left);
        let read = self.formulas.iter().filter(is_own).flat_map(|formula| self.reads(formula));
        for cells in Vec::from_iter(
            read.filter(|cells| cells.top >= self.record.top && cells.width() < MAX_COLUMNS),
        ) {
            for column in cells.left..=cells.right {
                let at = CellRange::cell(cells.bottom, column);
                let is_open = !self.content.contains_key(&column)
                    && (self.header_row.is_none() || self.cell_above(column)? == Above::Header);
                if is_open || self.view.is_field(at)? {
                    far.insert(column);
                }
            }
        }
        Ok(far)
    }

    /// Whether a constant beyond a gap is a record's. It needs a header like the list's. A number must
    /// also be summed up below, and a text must have nothing below it and no figure beside it.
    fn is_far_constant(&self, column: u32) -> Result<bool> {
        let (Some(row), Some(&field)) = (self.header_row, self.list.fields.first()) else {
            return Ok(false);
        };
        let sheet = self.view.sheet;
        let [own, other] =
            [field, column].map(|column| sheet.own_format(CellRange::cell(row, column)));
        let is_field = self.view.is_field(CellRange::cell(self.record.top, column))?;
        if own != other || is_field || self.cell_above(column)? != Above::Header {
            return Ok(false);
        }
        let kind = |column| self.content.get(&column).map_or(ContentKind::Blank, |(_, kind)| *kind);
        Ok(match kind(column) {
            ContentKind::Number => {
                let total = self.view.formula_at(self.cell_below(column)?)?;
                total.is_some_and(|total| {
                    total.lists().any(|cells| (cells.top, cells.left) == (self.list.top, column))
                })
            }
            ContentKind::Text => {
                self.kind_below(column)? == ContentKind::Blank
                    && (matches!(kind(column + 1), ContentKind::Blank | ContentKind::Text)
                        || self.own.contains(&(column + 1)))
            }
            ContentKind::Blank | ContentKind::Formula => false,
        })
    }

    fn reads_only_blanks(&self, column: u32) -> Result<bool> {
        let read = Vec::from_iter(self.formulas_in(column).flat_map(|formula| self.reads(formula)));
        let is_blank =
            |cells: &CellRange| self.content.range(cells.left..=cells.right).next().is_none();
        Ok(!read.is_empty()
            && read.iter().all(is_blank)
            && (self.header_row.is_none() || self.cell_above(column)? == Above::Header))
    }

    /// The columns beside the list that already have a value for each record, and that its formulas
    /// read row by row.
    fn parallel_columns(&self, count: u32) -> Result<ListColumns> {
        let mut parallel = ListColumns::new();
        let mut has_room = true;
        for &field in &self.list.fields {
            has_room &= self.kind_below(field)? == ContentKind::Blank;
        }
        let run = self.unbroken_run()?;
        for formula in
            self.formulas.iter().filter(|formula| count > 1 && self.own.contains(&formula.at.left))
        {
            for (area, _) in formula
                .own_sheet
                .iter()
                .filter(|(area, one)| one.used_as != Use::List && !area.ends_fixed())
            {
                let at = area.cells();
                // Within the run, the cell below may be a total's or a footer's.
                let may_be = at.area() == 1
                    && self.record.overlaps(at)
                    && !self.own.contains(&at.left)
                    && !self.neighbours().any(|other| other.columns.contains(&at.left))
                    && (has_room || !run.contains(&at.left));
                if may_be && self.view.starts_parallel_list(*area, self.list.record_rows, count)? {
                    parallel.insert(at.left);
                }
            }
        }
        Ok(parallel)
    }
}
