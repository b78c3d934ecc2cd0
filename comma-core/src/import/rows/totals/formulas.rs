//! Knows totals by a formula that sums up other rows of its own column.

use std::ops::RangeInclusive;

use super::labels::{Label, Labels, Sureness};
use crate::import::headers::loosely;
use crate::import::walk::SheetRows;
use crate::reading::RowFormula;
use crate::spreadsheet::formula::{Expression, TablePart, Target, Token};
use crate::spreadsheet::reference::{Area, Corner};

pub(super) enum ByFormulas {
    /// Its formulas take the rows that are `counted` for records.
    Totals { counted: Vec<RangeInclusive<u32>> },
    /// It sums up its column, but is not laid out as totals are.
    Unlabelled,
    /// The formulas prove nothing, so the values decide.
    Nothing,
}

/// What a formula does with its own column, from the surest sign of totals on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    /// `SUM(B2:B9)`, `SUMIF(A2:A9,"East",B2:B9)` or `SUBTOTAL(1,B2:B9)`.
    Sums,
    /// `AVERAGE(B2:B9)` or `COUNT(B2:B9)`.
    Summarizes,
    /// `B4+B9`, which a series may have too.
    AddsCells,
    /// `MAX(B2:B9)`, with which a record may take the value of another.
    Picks,
    /// `SUM(B2:B9)*0.1`, or `COUNT(B$1:B4)` in a column that numbers its rows.
    Calculates,
    /// It reads only its own row, as the margin of a totals row does.
    OwnRowOnly,
    Other,
}

#[inline]
pub(super) fn judge(rows: &SheetRows, labels: &Labels) -> ByFormulas {
    // Only a range or a sum can sum up rows, so most formulas need not be parsed.
    let may_sum = |formula: &RowFormula| formula.text.contains(['(', '+']);
    if rows.row.formulas.iter().any(may_sum) {
        judge_closely(rows, labels)
    } else {
        ByFormulas::Nothing
    }
}

fn judge_closely(rows: &SheetRows, labels: &Labels) -> ByFormulas {
    let row = &rows.row;
    let mut counted = Vec::new();
    let mut uses = vec![Use::Other; row.width()];
    for formula in &row.formulas {
        let reads = Reads::of(formula, rows);
        if let Some(own) = uses.get_mut(formula.column) {
            *own = reads.summary();
        }
        if reads.summary() <= Use::Summarizes {
            counted.extend(reads.counted);
        }
    }
    let surest = uses.iter().copied().min().unwrap_or(Use::Other);
    if surest > Use::Calculates {
        return ByFormulas::Nothing;
    }
    let label = labels.find(rows);
    let others =
        row.values().zip(&uses).filter(|(value, own)| **own == Use::Other && !value.is_blank());
    let filling = match Vec::from_iter(others.map(|(value, _)| value))[..] {
        [] => Filling::Nothing,
        [only] if only.text().is_some() => Filling::OneText,
        _ => Filling::More,
    };
    let is_sure = label.is_some_and(|Label { sureness, .. }| sureness == Sureness::Sure);
    match (surest, filling) {
        (Use::Sums, Filling::Nothing | Filling::OneText) => {}
        (Use::Summarizes | Use::Picks, Filling::Nothing) => {}
        (Use::Sums | Use::Summarizes | Use::AddsCells, _) if label.is_some() => {}
        (Use::Picks, Filling::OneText) if label.is_some() => {}
        (Use::Picks, _) | (Use::Calculates, Filling::OneText) if is_sure => {}
        (Use::Sums, _)
        | (Use::Summarizes | Use::AddsCells, Filling::Nothing | Filling::OneText) => {
            return ByFormulas::Unlabelled;
        }
        _ => return ByFormulas::Nothing,
    }
    ByFormulas::Totals { counted }
}

/// What a row has beside its formulas over their own columns or its own row.
#[derive(Clone, Copy)]
enum Filling {
    Nothing,
    OneText,
    More,
}

/// What one formula reads, and how.
#[derive(Default)]
struct Reads {
    /// The surest of the functions that take other rows of its column.
    function: Option<Use>,
    /// The numbers of the rows that such a function takes as a range, and with no condition.
    counted: Vec<RangeInclusive<u32>>,
    /// How many cells of its column it reads outside such functions.
    own_cells: usize,
    has_own_row: bool,
    has_other_cells: bool,
    /// Whether a range is as `B$1:B4`, and so grows when the formula is filled down.
    has_growing_range: bool,
    has_arithmetic: bool,
}

impl Reads {
    fn summary(&self) -> Use {
        match self.function {
            Some(_) if self.has_own_row => Use::Other,
            Some(Use::Summarizes | Use::Picks) if self.has_growing_range && self.has_arithmetic => {
                Use::Other
            }
            Some(Use::Picks) if self.has_arithmetic => Use::Other,
            Some(Use::Summarizes | Use::Picks) if self.has_growing_range => Use::Calculates,
            Some(_) if self.has_arithmetic => Use::Calculates,
            Some(function) => function,
            None if self.has_other_cells => Use::Other,
            None if self.has_own_row && self.own_cells == 0 => Use::OwnRowOnly,
            None if self.own_cells > 1 && !self.has_own_row && !self.has_arithmetic => {
                Use::AddsCells
            }
            None => Use::Other,
        }
    }

    fn of(formula: &RowFormula, rows: &SheetRows) -> Self {
        let mut tokens = Expression::parse_stored(&formula.text).tokens;
        tokens.retain(|token| !matches!(token, Token::Space(_)));
        let mut reads = Self::default();
        // For each open bracket, the function that sums up whatever stands in it.
        let mut brackets: Vec<Option<Aggregate>> = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            let aggregate = brackets.last().copied().flatten();
            let before = index.checked_sub(1).map(|before| &tokens[before]);
            match token {
                Token::Sign('(') => {
                    brackets.push(Aggregate::called(before, tokens.get(index + 1)).or(aggregate));
                }
                Token::Sign(')') => _ = brackets.pop(),
                Token::Sign('-' | '*' | '/' | '^' | '&') if aggregate.is_none() => {
                    reads.has_arithmetic = true
                }
                Token::Number(_) if aggregate.is_none() => {
                    reads.has_arithmetic |=
                        [before, tokens.get(index + 1)].contains(&Some(&Token::Sign('+')));
                }
                // As in `SUM(A2,1)`, which counts on.
                Token::Number(_) if aggregate.is_some_and(|found| found.takes_only_terms) => {
                    reads.has_arithmetic = true;
                }
                Token::Reference { .. } | Token::TablePart { .. } => {
                    reads.add(Cells::of(token, formula, rows), aggregate);
                }
                _ => {}
            }
        }
        reads
    }

    fn add(&mut self, cells: Cells, aggregate: Option<Aggregate>) {
        match (cells, aggregate) {
            (Cells::OwnColumn { rows, is_growing }, Some(aggregate)) => {
                // `SUBTOTAL(3,A$1:A4)` numbers the rows that a filter shows.
                let function = if is_growing { aggregate.when_growing } else { aggregate.function };
                self.function = Some(self.function.map_or(function, |known| known.min(function)));
                self.has_growing_range |= is_growing;
                if !aggregate.has_condition && rows.start() < rows.end() {
                    self.counted.push(rows);
                }
            }
            (Cells::OwnColumn { .. }, None) => self.own_cells += 1,
            // The condition of a `SUMIF` may stand in its row.
            (Cells::OwnRow, Some(Aggregate { has_condition: true, .. })) => {}
            (Cells::OwnRow, _) => self.has_own_row = true,
            (Cells::Other, Some(_)) => self.has_other_cells = true,
            (Cells::Other, None) => (self.has_other_cells, self.has_arithmetic) = (true, true),
        }
    }
}

/// A function that sums up its arguments.
#[derive(Clone, Copy)]
struct Aggregate {
    function: Use,
    when_growing: Use,
    has_condition: bool,
    takes_only_terms: bool,
}

impl Aggregate {
    /// The function whose name stands before a bracket.
    fn called(name: Option<&Token>, first_argument: Option<&Token>) -> Option<Self> {
        let Some(Token::Function(name)) = name else { return None };
        let name = name.to_ascii_uppercase().replace("_XLFN.", "").replace("COM.MICROSOFT.", "");
        let function = match name.as_str() {
            "SUM" | "SUMIF" | "SUMIFS" | "SUMPRODUCT" | "SUBTOTAL" | "AGGREGATE" => Use::Sums,
            "AVERAGE" | "AVERAGEA" | "AVERAGEIF" | "AVERAGEIFS" | "MEDIAN" => Use::Summarizes,
            "STDEV" | "STDEVP" | "VAR" | "VARP" | "STDEV.S" | "STDEV.P" | "VAR.S" | "VAR.P" => {
                Use::Summarizes
            }
            "COUNT" | "COUNTA" | "COUNTIF" | "COUNTIFS" => Use::Summarizes,
            "MIN" | "MINA" | "MINIFS" | "MAX" | "MAXA" | "MAXIFS" => Use::Picks,
            _ => return None,
        };
        let is_by_number = name == "SUBTOTAL" || name == "AGGREGATE";
        let is_sum =
            matches!(first_argument, Some(Token::Number(code)) if code == "9" || code == "109");
        Some(Self {
            function,
            when_growing: if is_by_number && !is_sum { Use::Summarizes } else { function },
            has_condition: name.contains("IF") || name == "SUMPRODUCT",
            takes_only_terms: matches!(name.as_str(), "SUM" | "MIN" | "MAX"),
        })
    }
}

/// Where a reference leads, as seen from its formula.
enum Cells {
    /// Other rows of the formula's column, by their numbers.
    OwnColumn {
        rows: RangeInclusive<u32>,
        is_growing: bool,
    },
    OwnRow,
    Other,
}

impl Cells {
    fn of(token: &Token, formula: &RowFormula, rows: &SheetRows) -> Self {
        match token {
            Token::Reference { sheets, target: Target::Area(area) }
                if sheets.as_ref().is_none_or(|sheets| sheets.is(&rows.sheet.name)) =>
            {
                Self::of_area(*area, formula, rows.row.number)
            }
            Token::TablePart { brackets, .. } => {
                let part = TablePart::parse(brackets);
                let header = rows.sheet.headers.texts.get(formula.column).map(|text| loosely(text));
                match &part.columns[..] {
                    _ if part.is_this_row() => Self::OwnRow,
                    [column] if part.has_records() && Some(loosely(column)) == header => {
                        Self::OwnColumn { rows: 1..=rows.row.number, is_growing: false }
                    }
                    _ => Self::Other,
                }
            }
            _ => Self::Other,
        }
    }

    fn of_area(area: Area, formula: &RowFormula, own_row: u32) -> Self {
        // A shared formula was written for another cell, and moves with the distance from that.
        let (origin_row, origin_column) = formula.origin.unwrap_or((own_row, formula.column));
        let down = i64::from(own_row) - i64::from(origin_row);
        let right = formula.column as i64 - origin_column as i64;
        let row = |corner: Corner| {
            corner.row.map(|row| i64::from(row.index) + 1 + if row.is_fixed { 0 } else { down })
        };
        let column = |corner: Corner| {
            corner
                .column
                .map(|column| i64::from(column.index) + if column.is_fixed { 0 } else { right })
        };
        let (first, last) = (area.first, area.last.unwrap_or(area.first));
        let (top, bottom) = row(first).zip(row(last)).unwrap_or((1, u32::MAX.into()));
        let (left, right) = column(first).zip(column(last)).unwrap_or((0, i64::MAX));
        if top == bottom && top == i64::from(own_row) {
            return Self::OwnRow;
        }
        let number = |row: i64| row.clamp(0, u32::MAX.into()) as u32;
        let is_fixed = |corner: Corner| corner.row.is_some_and(|row| row.is_fixed);
        if (left.min(right)..=left.max(right)).contains(&(formula.column as i64)) {
            let rows = number(top.min(bottom))..=number(top.max(bottom));
            Self::OwnColumn { rows, is_growing: is_fixed(first) && !is_fixed(last) }
        } else {
            Self::Other
        }
    }
}
