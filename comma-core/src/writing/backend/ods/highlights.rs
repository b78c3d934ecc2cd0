//! Highlights as LibreOffice's conditional formats, which follow a sheet's rows.
//!
//! The standard's own `style:map` knows no bars or scales. LibreOffice also heeds it only in
//! automatic styles, which would have to be known before the first row.

use super::formula;
use crate::base::error::Result;
use crate::base::text::markup::{Escaped, put};
use crate::records::description::highlight::Look;
use crate::spreadsheet::format::CellFormat;
use crate::spreadsheet::reference::Corner;
use crate::writing::layout::{Layout, PlacedHighlight, Test};

const NAMESPACE: &str = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0";

/// The markup of a sheet's highlights, if it has any. `index_of` gives the index of a cell format.
pub(super) fn markup(
    layout: &Layout,
    mut index_of: impl FnMut(&CellFormat) -> Result<u32>,
) -> Result<Vec<u8>> {
    let highlights = PlacedHighlight::among(layout.rules.iter());
    let mut out = Vec::new();
    if highlights.is_empty() {
        return Ok(out);
    }
    put!(out, r#"<calcext:conditional-formats xmlns:calcext="{NAMESPACE}">"#);
    for group in PlacedHighlight::by_areas(&highlights) {
        let areas = highlights[group[0]].areas.iter();
        let addresses = Vec::from_iter(areas.map(|&area| formula::address(&layout.name, area)));
        put!(out, "<calcext:conditional-format");
        put!(out, r#" calcext:target-range-address="{}">"#, Escaped(&addresses.join(" ")));
        for position in group {
            push_entry(&mut out, &layout.name, highlights[position], &mut index_of)?;
        }
        put!(out, "</calcext:conditional-format>");
    }
    put!(out, "</calcext:conditional-formats>");
    Ok(out)
}

fn push_entry(
    out: &mut Vec<u8>,
    sheet: &str,
    highlight: &PlacedHighlight,
    index_of: &mut impl FnMut(&CellFormat) -> Result<u32>,
) -> Result<()> {
    match &highlight.look {
        Look::When(test, format) => {
            let condition = match test {
                Test::Formula(test) => {
                    format!("formula-is({})", formula::translate(test)?.trim_start_matches("of:="))
                }
                Test::Duplicates => "duplicate".into(),
            };
            let style = match index_of(format)? {
                0 => "Default".into(),
                index => format!("ce{index}"),
            };
            let first = Corner::cell(highlight.areas[0].top, highlight.areas[0].left, false);
            let base = format!("{}.{first}", formula::sheet_name(sheet));
            put!(*out, r#"<calcext:condition calcext:apply-style-name="{style}""#);
            put!(*out, r#" calcext:value="{}""#, Escaped(&condition));
            put!(*out, r#" calcext:base-cell-address="{}"/>"#, Escaped(&base));
        }
        Look::DataBar(rgb) => push_bar(out, *rgb),
        Look::ColorScale(colors) => push_scale(out, colors),
    }
    Ok(())
}

/// The lengths are those of a bar in XLSX, which has no axis either.
fn push_bar(out: &mut Vec<u8>, rgb: u32) {
    put!(*out, r##"<calcext:data-bar calcext:positive-color="#{rgb:06X}""##);
    put!(*out, r##" calcext:negative-color="#{rgb:06X}" calcext:axis-position="none""##);
    put!(*out, r#" calcext:min-length="10" calcext:max-length="90">"#);
    for end in ["minimum", "maximum"] {
        put!(*out, r#"<calcext:formatting-entry calcext:value="0" calcext:type="{end}"/>"#);
    }
    put!(*out, "</calcext:data-bar>");
}

fn push_scale(out: &mut Vec<u8>, colors: &[u32]) {
    let mut points = vec![("minimum", 0), ("maximum", 0)];
    if colors.len() == 3 {
        points.insert(1, ("percentile", 50));
    }
    put!(*out, "<calcext:color-scale>");
    for ((kind, value), rgb) in points.into_iter().zip(colors) {
        put!(*out, r#"<calcext:color-scale-entry calcext:value="{value}" calcext:type="{kind}""#);
        put!(*out, r##" calcext:color="#{rgb:06X}"/>"##);
    }
    put!(*out, "</calcext:color-scale>");
}
