//! Highlights as SpreadsheetML's conditional formats (ECMA-376 part 1, 18.3.1.18).

use super::formula::stored_text;
use super::text::Xstring;
use crate::base::text::markup::put;
use crate::records::description::highlight::Look;
use crate::spreadsheet::format::CellFormat;
use crate::writing::layout::{PlacedHighlight, Test};

/// Gives the number that a format has among the workbook's differential formats.
pub(crate) type FormatNumbers<'n> = &'n mut dyn FnMut(&CellFormat) -> u32;

/// Writes highlights that come in the order in which they must be tried.
pub(super) fn push_highlights(
    out: &mut Vec<u8>,
    highlights: &[&PlacedHighlight],
    number_of: FormatNumbers<'_>,
) {
    for group in PlacedHighlight::by_areas(highlights) {
        put!(*out, r#"<conditionalFormatting sqref="{}">"#, areas(highlights[group[0]]));
        for position in group {
            push_rule(out, highlights[position], position + 1, number_of);
        }
        put!(*out, "</conditionalFormatting>");
    }
}

fn push_rule(
    out: &mut Vec<u8>,
    highlight: &PlacedHighlight,
    priority: usize,
    number_of: FormatNumbers<'_>,
) {
    put!(*out, r#"<cfRule priority="{priority}""#);
    match &highlight.look {
        Look::When(test, format) => {
            put!(*out, r#" dxfId="{}" stopIfTrue="1""#, number_of(format));
            match test {
                Test::Formula(formula) => {
                    let text = stored_text(formula);
                    put!(*out, r#" type="expression"><formula>{}</formula>"#, Xstring(&text));
                }
                Test::Duplicates => put!(*out, r#" type="duplicateValues">"#),
            }
        }
        Look::DataBar(rgb) => push_bar_or_scale(out, "dataBar", &[*rgb]),
        Look::ColorScale(colors) => push_bar_or_scale(out, "colorScale", colors),
    }
    put!(*out, "</cfRule>");
}

pub(super) fn areas(highlight: &PlacedHighlight) -> String {
    Vec::from_iter(highlight.areas.iter().map(ToString::to_string)).join(" ")
}

/// Writes a bar or a scale that runs from the smallest value to the largest.
fn push_bar_or_scale(out: &mut Vec<u8>, kind: &str, colors: &[u32]) {
    put!(*out, r#" type="{kind}"><{kind}><cfvo type="min"/>"#);
    if colors.len() == 3 {
        put!(*out, r#"<cfvo type="percentile" val="50"/>"#);
    }
    put!(*out, r#"<cfvo type="max"/>"#);
    for rgb in colors {
        put!(*out, r#"<color rgb="FF{rgb:06X}"/>"#);
    }
    put!(*out, "</{kind}>");
}
