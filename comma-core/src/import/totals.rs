//! Tells a row of totals from a record by its formulas.

use crate::reading::Row;
use crate::reference::column_letters;

/// `LEN` is in the count that Comma writes below a form's computed column.
const FUNCTIONS: [&str; 9] =
    ["SUBTOTAL(", "AGGREGATE(", "SUM(", "AVERAGE(", "COUNT(", "COUNTA(", "MIN(", "MAX(", "LEN("];
/// The words of a label that leave no doubt, in small letters.
pub(super) const LABELS: [&str; 14] = [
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
    let has_formula = |column| row.formulas.iter().any(|formula| formula.column == column);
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
        row.formulas.iter().filter(|formula| totals_own_column(&formula.text, formula.column));
    let own_totals = Vec::from_iter(own_totals.map(|formula| formula.text.to_ascii_uppercase()));
    if own_totals.is_empty() {
        let adds_up =
            row.formulas.iter().any(|formula| adds_own_column(&formula.text, formula.column));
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
