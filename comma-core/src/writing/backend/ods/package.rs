//! The parts of an ODS file around its rows and formats.

use std::collections::BTreeSet;
use std::fmt::Display;

use super::{inputs, setup};
use crate::base::text::markup::{DECLARATION, Escaped, put};
use crate::records::description::{Properties, SheetSetup};
use crate::spreadsheet::format::Width;
use crate::spreadsheet::sheet_note::NoteText;
use crate::writing::layout::{Declarations, Freeze, MAX_FITTED};

pub(super) const MEDIA_TYPE: &str = "application/vnd.oasis.opendocument.spreadsheet";
const OASIS: &str = "urn:oasis:names:tc:opendocument:xmlns";
const POINTS_PER_PIXEL: f64 = 0.75;

/// The start of a part, with every namespace that any part uses.
pub(super) fn root(name: &str) -> Vec<u8> {
    let mut out = Vec::new();
    put!(out, "{DECLARATION}<office:{name}");
    for prefix in ["office", "style", "text", "table", "meta", "config"] {
        put!(out, r#" xmlns:{prefix}="{OASIS}:{prefix}:1.0""#);
    }
    put!(out, r#" xmlns:number="{OASIS}:datastyle:1.0" xmlns:fo="{OASIS}:xsl-fo-compatible:1.0""#);
    put!(out, r#" xmlns:of="{OASIS}:of:1.2" xmlns:xlink="http://www.w3.org/1999/xlink""#);
    put!(out, r#" xmlns:dc="http://purl.org/dc/elements/1.1/""#);
    put!(out, r#" xmlns:ooo="http://openoffice.org/2004/office""#);
    put!(out, r#" office:version="1.3">"#);
    out
}

/// What `content.xml` has before its first sheet.
pub(super) fn content_head(declarations: &Declarations) -> Vec<u8> {
    let mut out = root("document-content");
    put!(out, "<office:automatic-styles>");
    setup::push_table_styles(&mut out, &declarations.ods.setups);
    push_widths(&mut out, declarations);
    for height in &declarations.ods.heights {
        put!(out, r#"<style:style style:name="ro{}" style:family="table-row">"#, height.0);
        put!(out, r#"<style:table-row-properties style:row-height="{}pt""#, height.get());
        put!(out, r#" style:use-optimal-row-height="false"/></style:style>"#);
    }
    put!(out, "</office:automatic-styles><office:body><office:spreadsheet>");
    // These settings are Excel's, so that a formula gives the same result in both files.
    put!(out, r#"<table:calculation-settings table:case-sensitive="false""#);
    put!(out, r#" table:use-wildcards="true" table:use-regular-expressions="false""#);
    put!(out, r#" table:automatic-find-labels="false"/>"#);
    if !declarations.ods.inputs.is_empty() {
        put!(out, "<table:content-validations>");
        for (number, input) in declarations.ods.inputs.iter().enumerate() {
            inputs::push_validation(&mut out, number, input, &declarations.long_lists);
        }
        put!(out, "</table:content-validations>");
    }
    out
}

/// Declares the chosen widths. No row is seen yet, so it adds every one that fitting can give.
fn push_widths(out: &mut Vec<u8>, declarations: &Declarations) {
    let digit_pixels = declarations.font().digit_pixels();
    let chosen = declarations.ods.widths.iter().filter_map(|width| width.check().ok());
    let fitted = (1..=MAX_FITTED).map(|count| Width::Characters(count.into()));
    let mut all = BTreeSet::from_iter(chosen.chain(fitted).map(|width| width.pixels(digit_pixels)));
    // A column of no width is hidden instead.
    all.remove(&0);
    for pixels in all {
        let points = f64::from(pixels) * POINTS_PER_PIXEL;
        put!(*out, r#"<style:style style:name="co{pixels}" style:family="table-column">"#);
        put!(*out, r#"<style:table-column-properties style:column-width="{points}pt"/>"#);
        put!(*out, "</style:style>");
    }
}

/// The columns of one sheet, which refer to the declared widths. A sheet needs at least one.
pub(super) fn columns(
    widths: &[(u32, Width)],
    format_of: impl Fn(u32) -> Option<u32>,
    digit_pixels: u32,
) -> Vec<u8> {
    let mut out = Vec::new();
    let mut next = 0;
    for &(column, width) in widths {
        let skipped = column - next;
        if skipped > 0 {
            put!(out, r#"<table:table-column table:number-columns-repeated="{skipped}"/>"#);
        }
        match width.pixels(digit_pixels) {
            0 => put!(out, r#"<table:table-column table:visibility="collapse""#),
            pixels => put!(out, r#"<table:table-column table:style-name="co{pixels}""#),
        }
        if let Some(index) = format_of(column) {
            put!(out, r#" table:default-cell-style-name="ce{index}""#);
        }
        put!(out, "/>");
        next = column + 1;
    }
    if widths.is_empty() {
        put!(out, "<table:table-column/>");
    }
    out
}

/// The range of a filter or a table, with its name if one was chosen.
pub(super) struct DatabaseRange {
    pub(super) address: String,
    pub(super) name: Option<String>,
    pub(super) has_buttons: bool,
}

/// Writes what `content.xml` has after its last sheet.
pub(super) fn push_content_tail(out: &mut Vec<u8>, filters: &[DatabaseRange]) {
    if !filters.is_empty() {
        put!(*out, "<table:database-ranges>");
        for (DatabaseRange { address, name, has_buttons }, number) in filters.iter().zip(1..) {
            let name = name.clone().unwrap_or_else(|| format!("Table{number}"));
            put!(*out, r#"<table:database-range table:name="{name}""#);
            put!(*out, r#" table:display-filter-buttons="{has_buttons}""#);
            put!(*out, r#" table:target-range-address="{}"/>"#, Escaped(address));
        }
        put!(*out, "</table:database-ranges>");
    }
    put!(*out, "</office:spreadsheet></office:body></office:document-content>");
}

/// How a finished sheet is shown.
pub(super) struct View {
    pub(super) name: String,
    pub(super) freeze: Freeze,
    pub(super) setup: SheetSetup,
}

/// The standard has no frozen panes or grid lines; these are the settings in which LibreOffice keeps them.
pub(super) fn settings(views: &[View]) -> Vec<u8> {
    let mut out = root("document-settings");
    put!(out, r#"<office:settings><config:config-item-set config:name="ooo:view-settings">"#);
    put!(out, r#"<config:config-item-map-indexed config:name="Views">"#);
    put!(out, "<config:config-item-map-entry>");
    push_setting(&mut out, "ViewId", "string", "view1");
    put!(out, r#"<config:config-item-map-named config:name="Tables">"#);
    for View { name, freeze, setup } in views {
        put!(out, r#"<config:config-item-map-entry config:name="{}">"#, Escaped(name));
        push_freeze(&mut out, *freeze);
        if setup.hides_grid_lines {
            push_setting(&mut out, "ShowGrid", "boolean", false);
        }
        put!(out, "</config:config-item-map-entry>");
    }
    put!(out, "</config:config-item-map-named>");
    if let Some(index @ 1..) = views.iter().position(|view| !view.setup.is_hidden) {
        push_setting(&mut out, "ActiveTable", "string", Escaped(&views[index].name));
    }
    put!(out, "</config:config-item-map-entry>");
    put!(out, "</config:config-item-map-indexed></config:config-item-set>");
    put!(out, "</office:settings></office:document-settings>");
    out
}

fn push_freeze(out: &mut Vec<u8>, Freeze { rows, columns }: Freeze) {
    const NOT_SPLIT: u32 = 0;
    const FROZEN: u32 = 2;
    const BOTTOM_LEFT: u32 = 2;
    const BOTTOM_RIGHT: u32 = 3;
    let mode = |count: u32| if count > 0 { FROZEN } else { NOT_SPLIT };
    let active_pane = if columns > 0 { BOTTOM_RIGHT } else { BOTTOM_LEFT };
    push_setting(out, "HorizontalSplitMode", "short", mode(columns));
    push_setting(out, "VerticalSplitMode", "short", mode(rows));
    push_setting(out, "HorizontalSplitPosition", "int", columns);
    push_setting(out, "VerticalSplitPosition", "int", rows);
    push_setting(out, "ActiveSplitRange", "short", active_pane);
    push_setting(out, "PositionRight", "int", columns);
    push_setting(out, "PositionBottom", "int", rows);
}

fn push_setting(out: &mut Vec<u8>, name: &str, kind: &str, value: impl Display) {
    put!(*out, r#"<config:config-item config:name="{name}" config:type="{kind}">"#);
    put!(*out, "{value}</config:config-item>");
}

pub(super) fn meta(properties: &Properties, note: &NoteText) -> Vec<u8> {
    let mut out = root("document-meta");
    put!(out, "<office:meta><meta:generator>Comma</meta:generator>");
    for (element, attributes, text) in [
        ("dc:title", "", &properties.title),
        ("dc:subject", "", &properties.subject),
        ("meta:initial-creator", "", &properties.author),
        ("meta:keyword", "", &properties.keywords),
        ("dc:description", "", &properties.comment),
        ("meta:user-defined", r#" meta:name="Company""#, &properties.company),
    ] {
        if !text.is_empty() {
            put!(out, "<{element}{attributes}>{}</{element}>", Escaped(text));
        }
    }
    for (name, value) in note.properties() {
        put!(out, r#"<meta:user-defined meta:name="{name}">{value}</meta:user-defined>"#);
    }
    put!(out, "</office:meta></office:document-meta>");
    out
}

pub(super) fn manifest() -> Vec<u8> {
    let mut out = Vec::new();
    put!(out, r#"{DECLARATION}<manifest:manifest xmlns:manifest="{OASIS}:manifest:1.0""#);
    put!(out, r#" manifest:version="1.3">"#);
    put!(out, r#"<manifest:file-entry manifest:full-path="/" manifest:version="1.3""#);
    put!(out, r#" manifest:media-type="{MEDIA_TYPE}"/>"#);
    for part in ["content", "styles", "settings", "meta"] {
        put!(out, r#"<manifest:file-entry manifest:full-path="{part}.xml""#);
        put!(out, r#" manifest:media-type="text/xml"/>"#);
    }
    put!(out, "</manifest:manifest>");
    out
}
