//! Recognizes a row of totals by a formula that sums up other rows of its own column.

use std::ops::RangeInclusive;

use super::labels::{Confidence, Label, Labels};
use crate::import::headers::normalized;
use crate::import::walk::SheetRows;
use crate::reading::RowFormula;
use crate::spreadsheet::formula::{Expression, TablePart, Target, Token};
use crate::spreadsheet::reference::{Area, Corner};

pub(super) enum FormulaVerdict {
    /// The row is totals. Its formulas add up the `counted` rows, which are therefore records.
    Totals { counted: Vec<RangeInclusive<u32>> },
    /// It sums up its column, but is not laid out as totals are.
    Unlabelled,
    /// The formulas prove nothing, so the values decide.
    Nothing,
}

/// What a formula does with its own column, from the surest sign of totals on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum FormulaRole {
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
pub(super) fn judge(rows: &SheetRows, labels: &Labels) -> FormulaVerdict {
    // Only a range or a sum can sum up rows, so most formulas need not be parsed.
    let may_sum = |formula: &RowFormula| formula.text.contains(['(', '+']);
    if rows.row.formulas.iter().any(may_sum) {
        judge_parsed(rows, labels)
    } else {
        FormulaVerdict::Nothing
    }
}

fn judge_parsed(rows: &SheetRows, labels: &Labels) -> FormulaVerdict {
    let row = &rows.row;
    let mut counted = Vec::new();
    let mut roles = vec![FormulaRole::Other; row.width()];
    for formula in &row.formulas {
        let inputs = ReadRanges::of(formula, rows);
        if let Some(own) = roles.get_mut(formula.column) {
            *own = inputs.role();
        }
        if inputs.role() <= FormulaRole::Summarizes {
            counted.extend(inputs.counted);
        }
    }
    let surest = roles.iter().copied().min().unwrap_or(FormulaRole::Other);
    if surest > FormulaRole::Calculates {
        return FormulaVerdict::Nothing;
    }
    let label = labels.find(rows);
    let others = row
        .values()
        .zip(&roles)
        .filter(|(value, own)| **own == FormulaRole::Other && !value.is_blank());
    let other_cells = match Vec::from_iter(others.map(|(value, _)| value))[..] {
        [] => OtherCells::Nothing,
        [only] if only.text().is_some() => OtherCells::OneText,
        _ => OtherCells::More,
    };
    let is_sure = label.is_some_and(|Label { confidence, .. }| confidence == Confidence::Sure);
    match (surest, other_cells) {
        (FormulaRole::Sums, OtherCells::Nothing | OtherCells::OneText) => {}
        (FormulaRole::Summarizes | FormulaRole::Picks, OtherCells::Nothing) => {}
        (FormulaRole::Sums | FormulaRole::Summarizes | FormulaRole::AddsCells, _)
            if label.is_some() => {}
        (FormulaRole::Picks, OtherCells::OneText) if label.is_some() => {}
        (FormulaRole::Picks, _) | (FormulaRole::Calculates, OtherCells::OneText) if is_sure => {}
        (FormulaRole::Sums, _)
        | (
            FormulaRole::Summarizes | FormulaRole::AddsCells,
            OtherCells::Nothing | OtherCells::OneText,
        ) => {
            return FormulaVerdict::Unlabelled;
        }
        _ => return FormulaVerdict::Nothing,
    }
    FormulaVerdict::Totals { counted }
}

/// What a row has beside its formulas over their own columns or its own row.
#[derive(Clone, Copy)]
enum OtherCells {
    Nothing,
    OneText,
    More,
}

/// What one formula reads, and how.
#[derive(Default)]
struct ReadRanges {
    /// Of the functions over other rows of its column, the role that most surely shows totals.
    function: Option<FormulaRole>,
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

impl ReadRanges {
    fn role(&self) -> FormulaRole {
        match self.function {
            Some(_) if self.has_own_row => FormulaRole::Other,
            Some(FormulaRole::Summarizes | FormulaRole::Picks)
                if self.has_growing_range && self.has_arithmetic =>
            {
                FormulaRole::Other
            }
            Some(FormulaRole::Picks) if self.has_arithmetic => FormulaRole::Other,
            Some(FormulaRole::Summarizes | FormulaRole::Picks) if self.has_growing_range => {
                FormulaRole::Calculates
            }
            Some(_) if self.has_arithmetic => FormulaRole::Calculates,
            Some(function) => function,
            None if self.has_other_cells => FormulaRole::Other,
            None if self.has_own_row && self.own_cells == 0 => FormulaRole::OwnRowOnly,
            None if self.own_cells > 1 && !self.has_own_row && !self.has_arithmetic => {
                FormulaRole::AddsCells
            }
            None => FormulaRole::Other,
        }
    }

    fn of(formula: &RowFormula, rows: &SheetRows) -> Self {
        let mut tokens = Expression::parse_stored(&formula.text).tokens;
        tokens.retain(|token| !matches!(token, Token::Space(_)));
        let mut inputs = Self::default();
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
                    inputs.has_arithmetic = true
                }
                Token::Number(_) if aggregate.is_none() => {
                    inputs.has_arithmetic |=
                        [before, tokens.get(index + 1)].contains(&Some(&Token::Sign('+')));
                }
                // `SUM(A2,1)` is a running number, and no total.
                Token::Number(_) if aggregate.is_some_and(|found| found.takes_only_terms) => {
                    inputs.has_arithmetic = true;
                }
                Token::Reference { .. } | Token::TablePart { .. } => {
                    inputs.add(Referenced::of(token, formula, rows), aggregate);
                }
                _ => {}
            }
        }
        inputs
    }

    fn add(&mut self, cells: Referenced, aggregate: Option<Aggregate>) {
        match (cells, aggregate) {
            (Referenced::OwnColumn { rows, is_growing }, Some(aggregate)) => {
                // `SUBTOTAL(3,A$1:A4)` numbers the rows that a filter shows.
                let function = if is_growing { aggregate.when_growing } else { aggregate.function };
                self.function = Some(self.function.map_or(function, |known| known.min(function)));
                self.has_growing_range |= is_growing;
                if !aggregate.has_condition && rows.start() < rows.end() {
                    self.counted.push(rows);
                }
            }
            (Referenced::OwnColumn { .. }, None) => self.own_cells += 1,
            // The condition of a `SUMIF` may stand in its row.
            (Referenced::OwnRow, Some(Aggregate { has_condition: true, .. })) => {}
            (Referenced::OwnRow, _) => self.has_own_row = true,
            (Referenced::Other, Some(_)) => self.has_other_cells = true,
            (Referenced::Other, None) => (self.has_other_cells, self.has_arithmetic) = (true, true),
        }
    }
}

/// A function that sums up its arguments.
#[derive(Clone, Copy)]
struct Aggregate {
    function: FormulaRole,
    when_growing: FormulaRole,
    has_condition: bool,
    takes_only_terms: bool,
}

impl Aggregate {
    /// The function whose name stands before a bracket.
    fn called(name: Option<&Token>, first_argument: Option<&Token>) -> Option<Self> {
        let Some(Token::Function(name)) = name else { return None };
        let name = name.to_ascii_uppercase().replace("_XLFN.", "").replace("COM.MICROSOFT.", "");
        let function = match name.as_str() {
            "SUM" | "SUMIF" | "SUMIFS" | "SUMPRODUCT" | "SUBTOTAL" | "AGGREGATE" => {
                FormulaRole::Sums
            }
            "AVERAGE" | "AVERAGEA" | "AVERAGEIF" | "AVERAGEIFS" | "MEDIAN" => {
                FormulaRole::Summarizes
            }
            "STDEV" | "STDEVP" | "VAR" | "VARP" | "STDEV.S" | "STDEV.P" | "VAR.S" | "VAR.P" => {
                FormulaRole::Summarizes
            }
            "COUNT" | "COUNTA" | "COUNTIF" | "COUNTIFS" => FormulaRole::Summarizes,
            "MIN" | "MINA" | "MINIFS" | "MAX" | "MAXA" | "MAXIFS" => FormulaRole::Picks,
            _ => return None,
        };
        let is_by_number = name == "SUBTOTAL" || name == "AGGREGATE";
        let is_sum =
            matches!(first_argument, Some(Token::Number(code)) if code == "9" || code == "109");
        Some(Self {
            function,
            when_growing: if is_by_number && !is_sum { FormulaRole::Summarizes } else { function },
            has_condition: name.contains("IF") || name == "SUMPRODUCT",
            takes_only_terms: matches!(name.as_str(), "SUM" | "MIN" | "MAX"),
        })
    }
}

/// Where a reference leads, as seen from its formula.
enum Referenced {
    /// Other rows of the formula's column, by their numbers.
    OwnColumn {
        rows: RangeInclusive<u32>,
        is_growing: bool,
    },
    OwnRow,
    Other,
}

impl Referenced {
    fn of(token: &Token, formula: &RowFormula, rows: &SheetRows) -> Self {
        match token {
            Token::Reference { sheets, target: Target::Area(area) }
                if sheets.as_ref().is_none_or(|sheets| sheets.is(&rows.sheet.name)) =>
            {
                Self::of_area(*area, formula, rows.row.number)
            }
            Token::TablePart { brackets, .. } => {
                let part = TablePart::parse(brackets);
                let header =
                    rows.sheet.headers.texts.get(formula.column).map(|text| normalized(text));
                match &part.columns[..] {
                    _ if part.is_this_row() => Self::OwnRow,
                    [column] if part.has_records() && Some(normalized(column)) == header => {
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
