//! The one operation that makes references follow their cells.

#[cfg(feature = "template")]
use super::Edit;
use super::Origin;
use super::{Expression, Target, Token};
use crate::base::error::Result;
use crate::spreadsheet::reference::{Area, CellRange, Corner};

/// A change to which references must adapt.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Move<'m> {
    /// The formula itself is copied so far down and to the right. What has a `$` stays.
    #[cfg(feature = "template")]
    Copy { rows: i64, columns: i64 },
    /// All of a sheet's cells move, so that its A1 comes to stand at `corner`.
    Place { sheet: &'m str, corner: CellRange },
    /// A sheet of a template is edited.
    #[cfg(feature = "template")]
    Edit { sheet: &'m str, edit: Edit<'m> },
}

impl Expression {
    /// Adapts the references to a change.
    pub(crate) fn follow(&mut self, change: Move<'_>, origin: Origin<'_>) -> Result<()> {
        match change {
            #[cfg(feature = "template")]
            Move::Copy { rows, columns } => self.move_corners(None, origin, |corner| {
                let row_stays = corner.row.is_some_and(|row| row.is_fixed);
                let column_stays = corner.column.is_some_and(|column| column.is_fixed);
                offset(
                    corner,
                    if row_stays { 0 } else { rows },
                    if column_stays { 0 } else { columns },
                )
            }),
            Move::Place { sheet, corner: to } => self.move_corners(Some(sheet), origin, |corner| {
                offset(corner, to.top.into(), to.left.into())
            }),
            #[cfg(feature = "template")]
            Move::Edit { sheet, edit } => self.follow_edit(sheet, edit, origin),
        }
    }

    /// Changes the references to one sheet, or to any.
    fn move_corners(
        &mut self,
        sheet: Option<&str>,
        origin: Origin<'_>,
        change: impl Fn(Corner) -> Result<Corner>,
    ) -> Result<()> {
        for token in &mut self.tokens {
            if sheet.is_none_or(|sheet| token.is_on(sheet, origin))
                && let Token::Reference { target: Target::Area(area), .. } = token
            {
                *area =
                    Area { first: change(area.first)?, last: area.last.map(&change).transpose()? };
            }
        }
        Ok(())
    }
}

impl Token {
    /// Whether this is a reference to that one sheet.
    pub(crate) fn is_on(&self, sheet: &str, origin: Origin<'_>) -> bool {
        match self {
            Self::Reference { sheets: Some(sheets), .. } => sheets.is(sheet),
            Self::Reference { sheets: None, .. } => origin.sheet == sheet,
            _ => false,
        }
    }
}

impl Move<'_> {
    /// The text of a formula after this change. If no reference changes, the text is returned as it
    /// was.
    pub(crate) fn formula(self, text: &str, origin: Origin<'_>) -> Result<String> {
        let old = Expression::parse(text);
        let mut new = old.clone();
        new.follow(self, origin)?;
        Ok(if new == old { text.into() } else { new.to_string() })
    }
}

/// Moves a corner. `B:B` has no row to move, and `2:2` no column.
fn offset(mut corner: Corner, rows: i64, columns: i64) -> Result<Corner> {
    let (row, rows) = corner.row.map_or((0, 0), |row| (row.index, rows));
    let (column, columns) = corner.column.map_or((0, 0), |column| (column.index, columns));
    let moved = CellRange::cell(row, column).offset(rows, columns)?;
    if let Some(row) = &mut corner.row {
        row.index = moved.top;
    }
    if let Some(column) = &mut corner.column {
        column.index = moved.left;
    }
    Ok(corner)
}

#[cfg(all(test, feature = "template"))]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn moved(text: &str, change: Move<'_>) -> String {
        change.formula(text, Origin::on("Own")).unwrap()
    }

    #[test]
    fn a_copy_moves_what_has_no_dollar_on_any_sheet() {
        let copy = Move::Copy { rows: 2, columns: 1 };
        assert_eq!(moved("A1+$A1+A$1:$B$2+S!A:A+1:1", copy), "B3+$A3+B$1:$B$2+S!B:B+3:3");
        assert!(Move::Copy { rows: -1, columns: 0 }.formula("A1", Origin::on("Own")).is_err());
    }

    #[test]
    fn placing_a_sheet_moves_all_references_to_it() {
        let place = Move::Place { sheet: "Own", corner: CellRange::cell(1, 1) };
        assert_eq!(moved("$A$1+own!A1+S!A1+[1]Own!A1", place), "$B$2+own!B2+S!A1+[1]Own!A1");
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(500))]

        #[test]
        fn copying_there_and_back_changes_nothing(
            text in r"(S!)?\$?[A-Z]\$?[1-9](:\$?[A-Z]\$?[1-9])?\+[A-C]:\$?[D-F]",
            rows in 0..1000_i64,
            columns in 0..1000_i64,
        ) {
            let there = moved(&text, Move::Copy { rows, columns });
            prop_assert_eq!(moved(&there, Move::Copy { rows: -rows, columns: -columns }), text);
        }
    }
}
