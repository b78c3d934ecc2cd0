//! What a sheet has before its rows, and its links (ECMA-376 part 1, 18.3).

use super::text::Xstring;
use crate::format::Width;
use crate::layout::{Freeze, Hyperlink, Layout};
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
    let Freeze { rows, columns } = layout.freeze;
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
