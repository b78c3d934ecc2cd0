//! What a sheet has before its rows, and its links (ECMA-376 part 1, 18.3).

use super::setup;
use super::text::Xstring;
use crate::base::text::markup::{DECLARATION, Escaped, put};
use crate::spreadsheet::format::Width;
use crate::spreadsheet::reference::CellRange;
use crate::writing::layout::{Freeze, Hyperlink, Layout};

pub(crate) const MAIN_NAMESPACE: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
pub(crate) const RELATIONSHIP_TYPES: &str =
    "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
pub(crate) const RELATIONSHIPS_NAMESPACE: &str =
    "http://schemas.openxmlformats.org/package/2006/relationships";

/// The element that follows a sheet's dimension.
const VIEWS: &str = "<sheetViews>";

/// A link, which the file lists after the rows.
pub(crate) struct PlacedLink {
    cell: CellRange,
    target: Box<str>,
    tooltip: Box<str>,
}

impl PlacedLink {
    #[inline(never)]
    pub(crate) fn new(row: u32, column: u32, link: &Hyperlink<'_>) -> Self {
        Self {
            cell: CellRange::cell(row, column),
            target: link.target.as_str().into(),
            tooltip: link.tooltip.into(),
        }
    }

    /// Writes the `<hyperlink>`. An external one refers to the relationship `id`.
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

    /// Writes the relationship `id`, if the link needs one.
    pub(crate) fn push_relationship(&self, out: &mut Vec<u8>, id: &str) {
        if self.is_external() {
            put!(*out, r#"<Relationship Id="{id}" Type="{RELATIONSHIP_TYPES}/hyperlink""#);
            put!(*out, r#" Target="{}" TargetMode="External"/>"#, Escaped(&self.target));
        }
    }
}

/// A sheet's part up to its first row. `digit_pixels` is the width of a digit in the usual font.
///
/// There is no `dimension`: it may not be known yet, and a wrong one makes readers drop rows.
pub(crate) fn head(
    layout: &Layout,
    widths: &[(u32, Width)],
    text_format: Option<u32>,
    digit_pixels: u32,
    is_selected: bool,
) -> Vec<u8> {
    let mut out = start_of_part();
    let selected = if is_selected { r#" tabSelected="1""# } else { "" };
    let sheet_setup = layout.themed_setup();
    setup::push_properties(&mut out, &sheet_setup);
    put!(out, "{VIEWS}<sheetView");
    setup::push_view_attributes(&mut out, &sheet_setup);
    put!(out, r#"{selected} workbookViewId="0">"#);
    push_frozen_pane(&mut out, layout.freeze);
    put!(out, "</sheetView></sheetViews>");
    if let depth @ 1.. = layout.outline_depth {
        // Excel makes room for the outline's buttons by this. The height is required, and a hint.
        put!(out, r#"<sheetFormatPr defaultRowHeight="15" outlineLevelRow="{depth}"/>"#);
    }
    if !widths.is_empty() {
        put!(out, "<cols>");
        for &(column, width) in widths {
            let format = text_format.filter(|_| layout.text_columns.contains(&column));
            push_column(&mut out, column, width, format, digit_pixels);
        }
        put!(out, "</cols>");
    }
    put!(out, "<sheetData>");
    out
}

/// Adds the range of all the sheet's cells to its `head`.
pub(super) fn add_dimension(head: &mut Vec<u8>, cells: CellRange) {
    let at = head.windows(VIEWS.len()).position(|bytes| bytes == VIEWS.as_bytes());
    let Some(at) = at else { return };
    head.splice(at..at, format!(r#"<dimension ref="{cells}"/>"#).into_bytes());
}

fn start_of_part() -> Vec<u8> {
    let mut out = Vec::new();
    put!(out, r#"{DECLARATION}<worksheet xmlns="{MAIN_NAMESPACE}""#);
    put!(out, r#" xmlns:r="{RELATIONSHIP_TYPES}">"#);
    out
}

fn push_frozen_pane(out: &mut Vec<u8>, Freeze { rows, columns }: Freeze) {
    let pane = match (rows, columns) {
        (0, 0) => return,
        (_, 0) => "bottomLeft",
        (0, _) => "topRight",
        _ => "bottomRight",
    };
    put!(*out, "<pane");
    if columns > 0 {
        put!(*out, r#" xSplit="{columns}""#);
    }
    if rows > 0 {
        put!(*out, r#" ySplit="{rows}""#);
    }
    let corner = CellRange::cell(rows, columns);
    put!(*out, r#" topLeftCell="{corner}" activePane="{pane}" state="frozen"/>"#);
    put!(*out, r#"<selection pane="{pane}"/>"#);
}

fn push_column(
    out: &mut Vec<u8>,
    column: u32,
    width: Width,
    format: Option<u32>,
    digit_pixels: u32,
) {
    // A width is counted in digits, and rounded down to a 256th of one.
    let in_256ths = width.pixels(digit_pixels) * 256 / digit_pixels;
    let digits = (f64::from(in_256ths) / 256.0).min(255.0);
    let hidden = if in_256ths == 0 { r#" hidden="1""# } else { "" };
    let number = column + 1;
    let style = format.map(|index| format!(r#" style="{index}""#)).unwrap_or_default();
    put!(
        *out,
        r#"<col min="{number}" max="{number}" width="{digits}"{style}{hidden} customWidth="1"/>"#
    );
}
