//! Highlights among the rules of a sheet.

use super::conditions::TestedCells;
use super::{PlacedHighlight, Test, refusal};
use crate::base::error::Result;
use crate::records::description::Highlight;
use crate::records::description::highlight::Look;
use crate::spreadsheet::reference::{CellRange, Corner};
use crate::writing::layout::{Rule, RuleKind};

impl PlacedHighlight {
    /// The highlights among `rules`, in the order in which a program must try them.
    ///
    /// LibreOffice stops at the first format whose condition holds, so Excel is told to as well.
    /// Bars and scales go first, since they must show all the same.
    pub(crate) fn among<'r>(rules: impl IntoIterator<Item = &'r Rule>) -> Vec<&'r Self> {
        let mut highlights = Vec::new();
        for rule in rules {
            if let RuleKind::Highlight(highlight) = &rule.kind {
                highlights.push(highlight);
            }
        }
        highlights.sort_by_key(|highlight| matches!(highlight.look, Look::When(..)));
        highlights
    }
}

impl Rule {
    /// The rule for a highlight on a range of a composed sheet.
    pub(crate) fn highlight(range: CellRange, highlight: &Highlight) -> Result<Self> {
        if highlight.is_for_whole_row {
            return Err(refusal(
                "a range has no records; give all the cells a formula such as `$B2>5`",
            ));
        }
        let tested = TestedCells { cell: Corner::cell(range.top, range.left, false), all: range };
        let no_columns = |_: &_| Err("a range has no columns to name; name the cell".to_owned());
        Ok(Self::on_areas(vec![range], highlight.look_for(&tested, &no_columns)?))
    }

    pub(crate) fn on_areas(areas: Vec<CellRange>, look: Look<Test>) -> Self {
        let range = areas.iter().copied().fold(areas[0], CellRange::union);
        Self { range, kind: RuleKind::Highlight(PlacedHighlight { areas, look }) }
    }
}
