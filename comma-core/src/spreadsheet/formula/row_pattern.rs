//! A formula that is copied down many rows, with all but its row numbers spelt out once.

use std::fmt::Write;

use super::{Expression, Target, Token};
use crate::base::error::Result;
use crate::base::text::markup::Escaped;
use crate::spreadsheet::reference::{CellRange, Corner};
use crate::values::cell::text::push_integer;

pub(crate) struct RowPattern {
    /// The formula, cut at each relative row number: the XML-escaped text before the number, and
    /// how far that row is below the formula's own.
    pieces: Vec<(String, i64)>,
    rest: String,
}

impl RowPattern {
    /// The formula is written for the row `own_row`.
    pub(crate) fn new(formula: &Expression, own_row: u32) -> Self {
        let mut pieces = Vec::new();
        let mut text = String::new();
        for token in &formula.tokens {
            let Token::Reference { sheets, target: Target::Area(area) } = token else {
                text += &token.to_string();
                continue;
            };
            text.extend(sheets.iter().map(|sheets| format!("{sheets}!")));
            for (corner, before) in
                std::iter::once((area.first, "")).chain(area.last.map(|last| (last, ":")))
            {
                let moving = corner.row.filter(|row| !row.is_fixed);
                _ = write!(
                    text,
                    "{before}{}",
                    if moving.is_some() { Corner { row: None, ..corner } } else { corner }
                );
                if let Some(row) = moving {
                    let down = i64::from(row.index) - i64::from(own_row);
                    pieces.push((Escaped(&std::mem::take(&mut text)).to_string(), down));
                }
            }
        }
        Self { pieces, rest: Escaped(&text).to_string() }
    }

    /// Appends the formula as a copy on this row has it.
    #[inline]
    pub(crate) fn push_escaped(&self, row: u32, out: &mut Vec<u8>) -> Result<()> {
        for (text, down) in &self.pieces {
            out.extend_from_slice(text.as_bytes());
            push_integer(out, CellRange::cell(row, 0).offset(*down, 0)?.top + 1);
        }
        out.extend_from_slice(self.rest.as_bytes());
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_rows_with_no_dollar_move() {
        let pattern = RowPattern::new(&Expression::parse("'a&b'!A1<SUM($B$2:B3,C:C,2:2)"), 2);
        let mut out = Vec::new();
        pattern.push_escaped(12, &mut out).unwrap();
        assert_eq!(String::from_utf8(out).unwrap(), "'a&amp;b'!A11&lt;SUM($B$2:B13,C:C,12:12)");
        assert!(pattern.push_escaped(1, &mut Vec::new()).is_err());
    }
}
