//! Conditional formats on the cells that they came to stand on.

pub(crate) mod conditions;
mod rule;

use std::collections::HashMap;

use crate::base::error::{Error, Result};
use crate::records::description::highlight::Look;
use crate::spreadsheet::format::{Border, CellFormat};
use crate::spreadsheet::formula::{Expression, Move, Origin};
use crate::spreadsheet::reference::CellRange;

/// Excel opens no rule with more areas than this.
pub(crate) const MAX_AREAS: usize = 8192;

/// A condition as a file stores it.
#[derive(Clone, Debug)]
pub(crate) enum Test {
    /// A formula that is written for the top left cell of the first area.
    Formula(Expression),
    Duplicates,
}

#[derive(Clone, Debug)]
pub(crate) struct PlacedHighlight {
    /// The cells, from the top left. There is at least one area.
    pub(crate) areas: Vec<CellRange>,
    pub(crate) look: Look<Test>,
}

impl PlacedHighlight {
    /// The positions among `highlights` of those that have the same areas, for each set of areas.
    ///
    /// LibreOffice combines the highlights on a cell only if one element of the file has them all.
    pub(crate) fn by_areas(highlights: &[&Self]) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut numbers = HashMap::new();
        for (position, highlight) in highlights.iter().enumerate() {
            let number = *numbers.entry(&highlight.areas).or_insert(groups.len());
            groups.resize(groups.len().max(number + 1), Vec::new());
            groups[number].push(position);
        }
        groups
    }

    /// The highlight of a section whose A1 comes to stand at `corner`.
    pub(crate) fn placed_at(&self, corner: CellRange) -> Result<Self> {
        let mut placed = self.clone();
        for area in &mut placed.areas {
            *area = area.placed_at(corner)?;
        }
        if let Look::When(Test::Formula(formula), _) = &mut placed.look {
            formula.follow(Move::Place { sheet: "", corner }, Origin::on(""))?;
        }
        Ok(placed)
    }
}

pub(crate) fn refusal(why: impl Into<String>) -> Error {
    Error::option("use the highlight", why.into())
}

/// Refuses what Excel's conditional formats cannot change.
fn check_format(format: &CellFormat) -> Result<()> {
    format.check()?;
    let is_on = |flag: Option<bool>| flag.filter(|&on| on);
    let is_thin = |&(line, _): &(Border, u32)| {
        matches!(line, Border::Thin | Border::Hair | Border::Dashed | Border::Dotted)
    };
    let possible = CellFormat {
        font_color: format.font_color,
        bold: is_on(format.bold),
        italic: is_on(format.italic),
        underline: is_on(format.underline),
        strike: is_on(format.strike),
        fill: format.fill,
        borders: format.borders.map(|edge| edge.filter(is_thin)),
        number_format: format.number_format.clone(),
        ..CellFormat::new()
    };
    if possible != *format {
        return Err(refusal(
            "it can only add a font colour, bold, italic, underline, strike, a fill, thin borders \
             and a number format",
        ));
    }
    Ok(())
}
