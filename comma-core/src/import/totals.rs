//! Tells a row of totals from a record.

use super::cursor::Cursor;
use super::spelling::{Habit, Spelling};
use super::{FromCell, ImportedCell};
use crate::reading::{Row, Value};
use crate::reference::column_letters;

/// `LEN` is in the count that Comma writes below a form's computed column.
const FUNCTIONS: [&str; 9] =
    ["SUBTOTAL(", "AGGREGATE(", "SUM(", "AVERAGE(", "COUNT(", "COUNTA(", "MIN(", "MAX(", "LEN("];
/// The words of a label that leave no doubt, in small letters.
const LABELS: [&str; 14] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "somme",
    "suma",
    "totaal",
    "totale",
    "итого",
    "合計",
    "合计",
];
const OTHER_LABELS: [&str; 7] = ["average", "mean", "count", "min", "minimum", "max", "maximum"];

#[derive(PartialEq)]
pub(super) enum RowKind {
    Record,
    Totals,
    /// It is the sum of its own column, under a label that could be anything.
    Unclear,
}

/// A totals row has nothing but formulas and a label.
#[inline]
pub(super) fn by_formulas(row: &Row) -> RowKind {
    if row.formulas.is_empty() {
        return RowKind::Record;
    }
    let has_formula = |column| row.formulas.iter().any(|(other, _)| *other == column);
    let mut typed = row
        .values()
        .enumerate()
        .filter(|(column, value)| !value.is_blank() && !has_formula(*column));
    let label = match (typed.next().map(|(_, value)| value.text()), typed.next()) {
        (None, _) => String::new(),
        (Some(Some(label)), None) => label.trim().trim_end_matches(':').to_lowercase(),
        _ => return RowKind::Record,
    };
    let own_totals =
        row.formulas.iter().filter(|(column, formula)| totals_own_column(formula, *column));
    let own_totals = Vec::from_iter(own_totals.map(|(_, formula)| formula.to_ascii_uppercase()));
    if own_totals.is_empty() {
        let adds_up =
            row.formulas.iter().any(|(column, formula)| adds_own_column(formula, *column));
        return if adds_up && LABELS.contains(&label.as_str()) {
            RowKind::Totals
        } else {
            RowKind::Record
        };
    }
    let is_labelled =
        label.split_whitespace().any(|word| LABELS.contains(&word) || OTHER_LABELS.contains(&word));
    let is_bare_sum = |formula: &String| {
        formula.trim_start_matches("OF:=").starts_with("SUM(") && formula.ends_with(')')
    };
    if label.is_empty()
        || is_labelled
        || own_totals.iter().any(|formula| formula.contains("SUBTOTAL("))
    {
        RowKind::Totals
    } else if own_totals.iter().any(is_bare_sum) {
        RowKind::Unclear
    } else {
        RowKind::Record
    }
}

/// Whether a reference such as `$B$2`, or `[.B2]` in ODS, is to a cell of this column.
fn is_in_column(reference: &str, column: usize) -> bool {
    let (letters, length) = column_letters(column as u32);
    let reference = reference.replace(['[', ']', '.', '$', ' '], "");
    let (start, row) = reference.split_at_checked(length).unwrap_or_default();
    start.as_bytes().eq_ignore_ascii_case(&letters[..length]) && row.parse::<u32>().is_ok()
}

/// Whether the formula is as `B2+B3` is in column B.
fn adds_own_column(formula: &str, column: usize) -> bool {
    formula.trim_start_matches("of:=").split('+').all(|term| is_in_column(term, column))
}

/// Whether a function such as `SUM` takes a range in the formula's own column, or a table's column.
fn totals_own_column(formula: &str, column: usize) -> bool {
    let formula = formula.to_ascii_uppercase();
    let is_column = |argument: &str| {
        // ODS writes `[.B2:.B9]`. Other brackets are a table's.
        if argument.contains('[') && !argument.starts_with("[.") && !argument.starts_with("[$") {
            return formula.contains("SUBTOTAL(")
                && !formula.contains("THIS ROW")
                && !formula.contains('@');
        }
        let corners = argument.split_once(':');
        corners
            .is_some_and(|(first, last)| is_in_column(first, column) && is_in_column(last, column))
    };
    let mut calls = FUNCTIONS.iter().filter_map(|name| formula.split_once(name));
    calls.any(|(_, rest)| {
        rest.split(')').next().unwrap_or_default().split([',', ';']).any(is_column)
    })
}

/// Finds the totals row of a sheet that was saved as CSV, where no formula is left.
#[derive(Default)]
pub(super) struct PlainTotals {
    /// The sheet and the row of the totals, once they have been looked for.
    place: Option<Option<(usize, u32)>>,
}

impl PlainTotals {
    #[inline]
    pub(super) fn is_at(&mut self, cursor: &Cursor, spellings: &[Spelling]) -> bool {
        label_position(&cursor.row).is_some()
            && *self.place.get_or_insert_with(|| find(cursor, spellings))
                == Some((cursor.sheet, cursor.row.number))
    }
}

/// The column of the row's first text, if that is a label such as "Total".
#[inline]
fn label_position(row: &Row) -> Option<usize> {
    let (position, first) = row.values().enumerate().find(|(_, value)| !value.is_blank())?;
    // Most rows start with a number, and are spared the comparisons.
    let text = first
        .text()
        .filter(|text| !text.starts_with(|first: char| first.is_ascii_digit()))?
        .trim_end_matches([' ', ':']);
    let is_label = |label: &&str| {
        text.eq_ignore_ascii_case(label)
            || (!label.is_ascii() && text.len() == label.len() && text.to_lowercase() == *label)
    };
    LABELS.iter().any(is_label).then_some(position)
}

/// A record may be named "Total" too. So the row must be the last, and each of its other cells
/// must be in a column that the style totals, or be the sum of the numbers above it.
fn find(cursor: &Cursor, spellings: &[Spelling]) -> Option<(usize, u32)> {
    let mut scan = cursor.restarted().ok()?;
    // A sum is taken with each decimal mark, so that no doubt about one has to be settled first.
    let mut sums = vec![[0.0; 2]; scan.plan.columns.len()];
    let mut count: u64 = 0;
    let mut place = None;
    while scan.advance().ok()? {
        let label = label_position(&scan.row);
        let mut has_total = false;
        let mut has_other = false;
        for ((wanted, position), sums) in
            scan.plan.columns.iter().zip(&scan.headers.positions).zip(&mut sums)
        {
            let value = position
                .filter(|_| *position != label)
                .map_or(Value::Empty, |position| scan.row.get(position));
            if value.is_blank() {
                continue;
            }
            let mut is_total = wanted.column.total.is_some();
            for (mark, sum) in ['.', ','].into_iter().zip(sums) {
                let spelling = Spelling {
                    decimal_mark: Habit::Set(mark),
                    is_guarded: spellings[wanted.slot].is_guarded,
                    ..Spelling::default()
                };
                let Ok(number) = f64::from_cell(&ImportedCell { value, spelling: &spelling })
                else {
                    continue;
                };
                // The numbers may have been saved as they are shown, rounded to cents.
                let rounding = if number.fract() == 0.0 && *sum % 1.0 == 0.0 {
                    0.0
                } else {
                    0.005 * (count + 1) as f64
                };
                is_total |= count >= 2 && (number - *sum).abs() <= rounding;
                *sum += number;
            }
            has_total |= is_total;
            has_other |= !is_total;
        }
        place =
            (label.is_some() && has_total && !has_other).then_some((scan.sheet, scan.row.number));
        count += 1;
    }
    place
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_total_is_over_its_own_column() {
        for formula in [
            "SUBTOTAL(109,B2:B9)",
            "sum($B$2:B9)*2",
            "of:=SUBTOTAL(109;[.B2:.B9])",
            "SUBTOTAL(109,Table1[Price])",
            r#"IF(SUBTOTAL(102,B2:B2)=0,"",1)"#,
        ] {
            assert!(totals_own_column(formula, 1), "{formula}");
        }
        for formula in [
            "SUM(A2:C2)",
            "SUBTOTAL(3,C$2:C5)",
            "SUM(Other!B2:B9)",
            "of:=SUM([$Other.B2:.B9])",
            "SUM(BB2:BB9)",
            "SUM(T[[#This Row],[A]:[B]])",
            "B2*2",
        ] {
            assert!(!totals_own_column(formula, 1), "{formula}");
        }
    }
}
