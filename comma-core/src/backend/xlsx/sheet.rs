//! What a sheet has before and after its rows, and its tables (ECMA-376 part 1, 18.3 and 18.5).

use super::text::Xstring;
use crate::format::Width;
use crate::layout::{DropDown, Hyperlink, Layout, TableArea, totals};
use crate::reference::CellRange;
use crate::text::markup::{DECLARATION, Escaped, put};

pub(crate) const MAIN_NAMESPACE: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
pub(crate) const RELATIONSHIP_TYPES: &str =
    "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
pub(crate) const RELATIONSHIPS_NAMESPACE: &str =
    "http://schemas.openxmlformats.org/package/2006/relationships";

/// A link, which the file lists after the rows.
pub(crate) struct PlacedLink {
    cell: CellRange,
    target: Box<str>,
    tooltip: Box<str>,
}

impl PlacedLink {
    #[inline(never)]
    pub(crate) fn new(row: u32, column: u32, link: &Hyperlink<'_>) -> Self {
        let (target, tooltip) = (link.target.as_str().into(), link.tooltip.into());
        Self { cell: CellRange::cell(row, column), target, tooltip }
    }

    /// `id` is that of its relationship, if it needs one.
    pub(crate) fn push_element(&self, out: &mut Vec<u8>, id: &str) {
        put!(*out, r#"<hyperlink ref="{}""#, self.cell);
        match self.target.strip_prefix('#') {
            Some(place) => put!(*out, r#" location="{}""#, Xstring(place)),
            None => put!(*out, r#" r:id="{id}""#),
        }
        if !self.tooltip.is_empty() {
            put!(*out, r#" tooltip="{}""#, Xstring(&self.tooltip));
        }
        put!(*out, "/>");
    }

    pub(crate) fn is_external(&self) -> bool {
        !self.target.starts_with('#')
    }

    pub(crate) fn push_relationship(&self, out: &mut Vec<u8>, id: &str) {
        if self.is_external() {
            put!(*out, r#"<Relationship Id="{id}" Type="{RELATIONSHIP_TYPES}/hyperlink""#);
            put!(*out, r#" Target="{}" TargetMode="External"/>"#, Escaped(&self.target));
        }
    }
}

/// There is no `dimension`: it is not known yet, and a wrong one makes readers drop rows.
pub(crate) fn head(
    layout: &Layout,
    widths: &[(u32, Width)],
    digit_pixels: u32,
    is_selected: bool,
) -> Vec<u8> {
    let mut out = Vec::new();
    let selected = if is_selected { r#" tabSelected="1""# } else { "" };
    put!(
        out,
        r#"{DECLARATION}<worksheet xmlns="{MAIN_NAMESPACE}" xmlns:r="{RELATIONSHIP_TYPES}">"#
    );
    put!(out, r#"<sheetViews><sheetView{selected} workbookViewId="0">"#);
    let (rows, columns) = layout.freeze;
    if rows > 0 || columns > 0 {
        let split =
            |name: &str, at: u32| if at > 0 { format!(r#" {name}="{at}""#) } else { String::new() };
        let pane = match (rows, columns) {
            (_, 0) => "bottomLeft",
            (0, _) => "topRight",
            _ => "bottomRight",
        };
        let (splits, corner) =
            (split("xSplit", columns) + &split("ySplit", rows), CellRange::cell(rows, columns));
        put!(out, r#"<pane{splits} topLeftCell="{corner}" activePane="{pane}" state="frozen"/>"#);
        put!(out, r#"<selection pane="{pane}"/>"#);
    }
    put!(out, "</sheetView></sheetViews>");
    if !widths.is_empty() {
        put!(out, "<cols>");
        for (column, width) in widths {
            // The unit is a 256th of a digit.
            let width =
                (f64::from(width.pixels(digit_pixels) * 256 / digit_pixels) / 256.0).min(255.0);
            let hidden = if width == 0.0 { r#" hidden="1""# } else { "" };
            put!(
                out,
                r#"<col min="{0}" max="{0}" width="{width}"{hidden} customWidth="1"/>"#,
                column + 1
            );
        }
        put!(out, "</cols>");
    }
    put!(out, "<sheetData>");
    out
}

/// What follows the rows, up to the links.
pub(crate) fn push_ranges(out: &mut Vec<u8>, layout: &Layout) {
    put!(*out, "</sheetData>");
    if let Some(range) = layout.filter {
        put!(*out, r#"<autoFilter ref="{range}"/>"#);
    }
    if !layout.merges.is_empty() {
        put!(*out, r#"<mergeCells count="{}">"#, layout.merges.len());
        layout.merges.iter().for_each(|range| put!(*out, r#"<mergeCell ref="{range}"/>"#));
        put!(*out, "</mergeCells>");
    }
    if !layout.drop_downs.is_empty() {
        put!(*out, r#"<dataValidations count="{}">"#, layout.drop_downs.len());
        for DropDown { range, choices } in &layout.drop_downs {
            put!(
                *out,
                r#"<dataValidation type="list" allowBlank="1" showErrorMessage="1" sqref="{range}">"#
            );
            let list = choices.join(",").replace('"', "\"\"");
            put!(*out, r#"<formula1>"{}"</formula1></dataValidation>"#, Xstring(&list));
        }
        put!(*out, "</dataValidations>");
    }
}

pub(crate) fn table(area: &TableArea, number: usize) -> Vec<u8> {
    let mut out = Vec::new();
    let totals_row =
        if area.has_totals() { r#"totalsRowCount="1""# } else { r#"totalsRowShown="0""# };
    put!(out, r#"{DECLARATION}<table xmlns="{MAIN_NAMESPACE}" id="{number}" name="Table{number}""#);
    put!(out, r#" displayName="Table{number}" ref="{}" {totals_row}>"#, area.with_totals());
    put!(out, r#"<autoFilter ref="{}"/><tableColumns count="{}">"#, area.range, area.columns.len());
    for ((header, total), index) in area.columns.iter().zip(0..) {
        // Excel knows a line end in a column's name only in this form.
        let name = Xstring(header).to_string().replace("&#10;", "_x000a_");
        put!(out, r#"<tableColumn id="{}" name="{name}""#, index + 1);
        match (total, &area.totals_label) {
            (Some(total), _) => {
                let column = area.range.left + index;
                let cells = CellRange {
                    top: area.range.top + 1,
                    left: column,
                    right: column,
                    ..area.range
                };
                put!(out, r#" totalsRowFunction="custom"><totalsRowFormula>"#);
                put!(out, "{}</totalsRowFormula></tableColumn>", totals::expression(*total, cells));
            }
            (None, Some(label)) if index == 0 => {
                put!(out, r#" totalsRowLabel="{}"/>"#, Xstring(label))
            }
            (None, _) => put!(out, "/>"),
        }
    }
    // A style with dark header text, which shows on the theme's fill.
    put!(
        out,
        r#"</tableColumns><tableStyleInfo name="TableStyleLight1" showRowStripes="1"/></table>"#
    );
    out
}
