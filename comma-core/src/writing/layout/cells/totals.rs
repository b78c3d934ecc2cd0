//! The formulas of a totals row.

use super::rounding::{rounded_fraction, rounded_long_fraction};
use super::value::SheetValue;
use crate::records::description::{Description, Total};
use crate::spreadsheet::formula::{Expression, Token};
use crate::spreadsheet::reference::CellRange;
use crate::values::cell::{Cell, Date, Formula};

/// The levels in the outline of subtotals, as Excel gives them. The grand total is at level 0.
pub(crate) const RECORD_LEVEL: u8 = 2;
pub(crate) const SUBTOTAL_LEVEL: u8 = 1;

/// What a cell is to the total of its column.
#[derive(Clone, Copy, Debug)]
pub enum TotalPart {
    /// One of the values.
    Term(Total),
    /// The formula below them, which gets their result.
    Formula(Total),
    /// One of the values, which its group's subtotal takes too.
    GroupTerm(Total),
    /// The formula below a group's values.
    Subtotal(Total),
}

/// What decides the formula of one column's total on one sheet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TotalFormula {
    pub(crate) total: Total,
    has_numbers: bool,
    /// Whether its rows can be folded away, and must count all the same.
    pub(crate) is_in_outline: bool,
    /// Whether it has formulas that may give `""`, as those of empty rows do.
    pub(crate) has_blank_formulas: bool,
}

impl TotalFormula {
    pub(crate) fn new(total: Total) -> Self {
        Self { total, has_numbers: false, is_in_outline: false, has_blank_formulas: false }
    }

    /// The total of each of an export's columns, before any value.
    pub(crate) fn of_columns(description: &Description) -> Vec<Option<Self>> {
        let is_in_outline = description.sheet_options.has_subtotals;
        let new = |total| Self { is_in_outline, ..Self::new(total) };
        description.columns.iter().map(|column| column.total.map(new)).collect()
    }

    /// Takes note of a value of the column.
    #[inline]
    pub(crate) fn note(&mut self, cell: &Cell<'_>) {
        self.has_numbers = self.has_numbers || is_number(cell);
        if let (Total::Count, Cell::Formula(formula)) = (self.total, cell) {
            self.has_blank_formulas = self.has_blank_formulas || may_be_blank(formula);
        }
    }
}

/// Whether the cell is a number in every file type. A formula with no result is assumed to give
/// one.
fn is_number(cell: &Cell<'_>) -> bool {
    match cell {
        Cell::Formula(formula) => {
            !is_subtotal(formula) && formula.result.as_deref().is_none_or(is_number)
        }
        Cell::Decimal(decimal) => rounded_fraction(*decimal).is_some(),
        Cell::LongDecimal(number) => rounded_long_fraction(number).is_some(),
        other => {
            let all_hold = |date: Date| (1904..=9999).contains(&date.year);
            SheetValue::typed(other, all_hold).is_some_and(|(value, _)| value.number(0).is_some())
        }
    }
}

/// Whether the formula gives `""`, or has that among its strings.
pub(crate) fn may_be_blank(formula: &Formula) -> bool {
    let has_blank =
        || Expression::parse(&formula.expression).tokens.contains(&Token::Text("\"\"".into()));
    formula.result.as_deref() == Some(&Cell::from(""))
        || (formula.expression.contains("\"\"") && has_blank())
}

/// Whether the formula is a total of its own, which `SUBTOTAL` passes over.
pub(crate) fn is_subtotal(formula: &Formula) -> bool {
    calls(formula, "SUBTOTAL")
}

pub(crate) fn calls(formula: &Formula, function: &str) -> bool {
    Expression::parse(&formula.expression).calls(function)
}

/// Makes a total's [`expression`] count folded rows too: `SUBTOTAL(109,…)` becomes `SUBTOTAL(9,…)`.
pub(crate) fn count_folded_rows(total: &mut Expression) {
    for token in &mut total.tokens {
        if let Token::Number(text) = token
            && let Ok(function @ 101..) = text.parse::<u32>()
        {
            *text = (function - 100).to_string();
        }
    }
}

/// The formula for a total over `range`. It uses `SUBTOTAL`, which unlike `SUM` follows the filter.
pub(crate) fn expression(formula: TotalFormula, range: CellRange) -> String {
    // The numbers from 101 on pass over rows that are hidden or folded too.
    let base = if formula.is_in_outline { 0 } else { 100 };
    let function = base
        + match formula.total {
            Total::Average => 1,
            Total::Count => 3,
            Total::Max => 4,
            Total::Min => 5,
            Total::Sum => 9,
        };
    // The range names two corners even for one cell, as in `B2:B2`, so that it grows with its
    // table.
    let first = CellRange::cell(range.top, range.left);
    let last = CellRange::cell(range.bottom, range.right);
    if formula.total == Total::Count && formula.has_blank_formulas {
        // `SUBTOTAL` would count a formula that gives `""`. So it only tells which cells the filter
        // shows, and `LEN` tells which of those have a value.
        let each = format!("OFFSET({first},ROW({first}:{last})-ROW({first}),0)");
        return format!("SUMPRODUCT(SUBTOTAL({function},{each}),--(LEN({first}:{last})>0))");
    }
    let subtotal = format!("SUBTOTAL({function},{first}:{last})");
    if formula.has_numbers || matches!(formula.total, Total::Sum | Total::Count) {
        return subtotal;
    }
    // The average of nothing would be `#DIV/0!`, and its smallest and largest 0.
    format!(r#"IF(SUBTOTAL({},{first}:{last})=0,"",{subtotal})"#, base + 2)
}
