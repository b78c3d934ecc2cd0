//! The one operation that makes references follow their cells.

use super::{Expression, Target, Token};
use crate::error::Result;
use crate::reference::{Area, CellRange, Corner};

/// A change to which references must adapt. A sheet that has no name yet, such as a section, is `""`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Move<'m> {
    /// The formula itself is copied so far down and to the right. What has a `$` stays.
    #[cfg(feature = "template")]
    Copy { rows: i64, columns: i64 },
    /// All of a sheet's cells move, so that its A1 comes to stand at `corner`.
    Place { sheet: &'m str, corner: CellRange },
    /// The rows of `area` come to end on row `bottom`. Areas that ended with them still do, and
    /// the `pushed` rows below them move along. Other columns stay.
    #[cfg(feature = "template")]
    Resize { sheet: &'m str, area: CellRange, bottom: u32, pushed: u32 },
}

impl Expression {
    /// Adapts the references of a formula that stands on `own_sheet`.
    pub(crate) fn follow(&mut self, change: Move<'_>, own_sheet: &str) -> Result<()> {
        for token in &mut self.tokens {
            if let Token::Reference { sheets, target: Target::Area(area) } = token {
                let is_on = |sheet: &str| match sheets {
                    Some(sheets) => sheets.is(sheet),
                    None => own_sheet == sheet,
                };
                if change.sheet().is_none_or(is_on) {
                    *area = change.apply(*area)?;
                }
            }
        }
        Ok(())
    }
}

impl<'m> Move<'m> {
    /// The text of a formula on `own_sheet` after this change.
    pub(crate) fn formula(self, text: &str, own_sheet: &str) -> Result<String> {
        let mut expression = Expression::parse(text);
        expression.follow(self, own_sheet)?;
        Ok(expression.to_string())
    }

    /// The sheet whose cells move, or `None` if references to any sheet change.
    fn sheet(self) -> Option<&'m str> {
        match self {
            #[cfg(feature = "template")]
            Self::Copy { .. } => None,
            #[cfg(feature = "template")]
            Self::Resize { sheet, .. } => Some(sheet),
            Self::Place { sheet, .. } => Some(sheet),
        }
    }

    fn apply(self, reference: Area) -> Result<Area> {
        match self {
            #[cfg(feature = "template")]
            Self::Copy { rows, columns } => map_corners(reference, |corner| {
                let rows = if corner.row.is_some_and(|row| row.is_fixed) { 0 } else { rows };
                let is_fixed = corner.column.is_some_and(|column| column.is_fixed);
                offset(corner, rows, if is_fixed { 0 } else { columns })
            }),
            Self::Place { corner: to, .. } => {
                map_corners(reference, |corner| offset(corner, to.top.into(), to.left.into()))
            }
            #[cfg(feature = "template")]
            Self::Resize { area, bottom, pushed, .. } => resize(reference, area, bottom, pushed),
        }
    }
}

#[cfg(feature = "template")]
fn resize(reference: Area, area: CellRange, bottom: u32, pushed: u32) -> Result<Area> {
    let cells = reference.cells();
    if cells.left < area.left || cells.right > area.right {
        return Ok(reference);
    }
    let step = i64::from(bottom) - i64::from(area.bottom);
    let is_pushed = |row: u32| row > area.bottom && row - area.bottom <= pushed;
    let follow = |corner: Corner, ends_area: bool| {
        let row = corner.row.map_or(0, |row| row.index);
        let moves = is_pushed(row) || (ends_area && row == area.bottom);
        offset(corner, if moves { step } else { 0 }, 0)
    };
    let last = reference.last.map(|last| follow(last, true)).transpose()?;
    Ok(Area { first: follow(reference.first, false)?, last })
}

fn map_corners(area: Area, change: impl Fn(Corner) -> Result<Corner>) -> Result<Area> {
    Ok(Area { first: change(area.first)?, last: area.last.map(change).transpose()? })
}

/// A whole column has no row to move, and a whole row no column.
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
        change.formula(text, "Own").unwrap()
    }

    #[test]
    fn a_copy_moves_what_has_no_dollar_on_any_sheet() {
        let copy = Move::Copy { rows: 2, columns: 1 };
        assert_eq!(moved("A1+$A1+A$1:$B$2+S!A:A+1:1", copy), "B3+$A3+B$1:$B$2+S!B:B+3:3");
        assert!(Move::Copy { rows: -1, columns: 0 }.formula("A1", "Own").is_err());
    }

    #[test]
    fn placing_a_sheet_moves_all_references_to_it() {
        let place = Move::Place { sheet: "Own", corner: CellRange::cell(1, 1) };
        assert_eq!(moved("$A$1+own!A1+S!A1+[1]Own!A1", place), "$B$2+own!B2+S!A1+[1]Own!A1");
    }

    #[test]
    fn a_resized_area_takes_its_ends_and_totals_along() {
        let area = "A2:B3".parse().unwrap();
        let resize = Move::Resize { sheet: "Own", area, bottom: 5, pushed: 1 };
        assert_eq!(moved("SUM(B2:B3)*A4*E4+B3+B5", resize), "SUM(B2:B6)*A7*E4+B3+B5");
    }

    proptest! {
        #![proptest_config(crate::property::seeded(500))]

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
