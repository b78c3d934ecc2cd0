//! Reads the notation of ODS (OpenDocument 1.3, part 4), by turning it into Excel's.

use super::Expression;
use super::lexer::quoted_length;

impl Expression {
    /// Parses a formula as a file of any type stores it. ODS starts it with a prefix such as `of:=`.
    pub(crate) fn parse_stored(text: &str) -> Self {
        match text.trim_start_matches(|letter: char| letter.is_ascii_lowercase()).strip_prefix(":=")
        {
            Some(formula) => Self::parse(&in_excel_notation(formula)),
            None => Self::parse(text.strip_prefix('=').unwrap_or(text)),
        }
    }
}

fn in_excel_notation(mut rest: &str) -> String {
    let mut formula = String::new();
    while let Some(first) = rest.chars().next() {
        let length = quoted_length(rest, '"').unwrap_or(first.len_utf8());
        // After a name, a bracket opens a column of a table.
        let is_after_name = formula.ends_with(|last: char| last.is_alphanumeric() || last == '[');
        if !is_after_name && let Some((reference, after)) = reference(rest) {
            formula += &reference;
            rest = after;
        } else {
            formula += if first == ';' { "," } else { &rest[..length] };
            rest = &rest[length..];
        }
    }
    formula
}

/// Turns `[$Sheet.A1:.B2]` into `Sheet!A1:B2`, and gives the text after it.
fn reference(text: &str) -> Option<(String, &str)> {
    let (sheet, first, rest) = corner(text.strip_prefix('[')?)?;
    let mut reference =
        if sheet.is_empty() { first.to_owned() } else { format!("{sheet}!{first}") };
    let Some(rest) = rest.strip_prefix(':') else {
        return Some((reference, rest.strip_prefix(']')?));
    };
    let (last_sheet, last, rest) = corner(rest)?;
    reference.push(':');
    if !last_sheet.is_empty() && last_sheet != sheet {
        reference.extend([last_sheet, "!"]);
    }
    Some((reference + last, rest.strip_prefix(']')?))
}

/// Splits off the sheet and the cell of one end of a reference.
fn corner(text: &str) -> Option<(&str, &str, &str)> {
    let text = text.strip_prefix('$').unwrap_or(text);
    let sheet_length = quoted_length(text, '\'').or_else(|| text.find(['.', '[', ']']))?;
    let (sheet, rest) = text.split_at(sheet_length);
    let rest = rest.strip_prefix('.')?;
    let (cell, rest) = rest.split_at(rest.find([':', '[', ']'])?);
    Some((sheet, cell, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stored_formula_is_read_in_either_notation() {
        for (stored, expected) in [
            ("of:=SUBTOTAL(109;[.B2:.$B$9])", "SUBTOTAL(109,B2:$B$9)"),
            ("of:=[$Other.A1]+SUM([$'a.b'.A1:$'a.b'.A2])", "Other!A1+SUM('a.b'!A1:A2)"),
            (r#"of:=IF([.A1]="[.x];";Sales[No.];[.B:.B])"#, r#"IF(A1="[.x];",Sales[No.],B:B)"#),
            ("of:=[.A1", "[.A1"),
            ("SUM(a1:a2)", "SUM(A1:A2)"),
        ] {
            assert_eq!(Expression::parse_stored(stored).to_string(), expected);
        }
    }
}
