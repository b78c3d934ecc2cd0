//! Highlights in the terms of the user's own `Worksheet`.

use rust_xlsxwriter::{
    ConditionalFormat2ColorScale, ConditionalFormat3ColorScale, ConditionalFormatDataBar,
    ConditionalFormatDuplicate, ConditionalFormatFormula, Worksheet, XlsxError,
};

use super::formats::translated;
use super::formula::stored_text;
use super::highlights::areas;
use crate::records::description::highlight::Look;
use crate::spreadsheet::reference::CellRange;
use crate::writing::layout::{PlacedHighlight, Test};

pub(super) fn add(sheet: &mut Worksheet, highlight: &PlacedHighlight) -> Result<(), XlsxError> {
    let (top, left, bottom, right) = corners(highlight.areas[0]);
    // Each kind of rule has a type of its own, and no trait has `set_multi_range`.
    macro_rules! add {
        ($rule:expr) => {{
            let rule = $rule.set_multi_range(areas(highlight));
            sheet.add_conditional_format(top, left, bottom, right, &rule).map(drop)
        }};
    }
    match &highlight.look {
        Look::When(Test::Formula(formula), format) => {
            let rule = ConditionalFormatFormula::new().set_rule(stored_text(formula).as_str());
            add!(rule.set_format(translated(format)).set_stop_if_true(true))
        }
        Look::When(Test::Duplicates, format) => {
            let rule = ConditionalFormatDuplicate::new();
            add!(rule.set_format(translated(format)).set_stop_if_true(true))
        }
        Look::DataBar(rgb) => {
            add!(ConditionalFormatDataBar::new().use_classic_style().set_fill_color(*rgb))
        }
        Look::ColorScale(colors) if colors.len() == 2 => {
            let scale = ConditionalFormat2ColorScale::new();
            add!(scale.set_minimum_color(colors[0]).set_maximum_color(colors[1]))
        }
        Look::ColorScale(colors) => {
            let scale = ConditionalFormat3ColorScale::new().set_midpoint_color(colors[1]);
            add!(scale.set_minimum_color(colors[0]).set_maximum_color(colors[2]))
        }
    }
}

pub(super) fn corners(range: CellRange) -> (u32, u16, u32, u16) {
    (range.top, range.first_column(), range.bottom, range.last_column())
}
