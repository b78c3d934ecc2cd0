//! The parts of an ODS file around its sheets and styles.

use std::collections::BTreeSet;

use crate::description::Properties;
use crate::layout::{Declarations, Freeze};
use crate::text::markup::{DECLARATION, Escaped, put};

pub(super) const MEDIA_TYPE: &str = "application/vnd.oasis.opendocument.spreadsheet";
const OASIS: &str = "urn:oasis:names:tc:opendocument:xmlns";

/// The start of a part, with every namespace that any part uses.
pub(super) fn root(name: &str) -> Vec<u8> {
    let mut out = Vec::new();
    put!(out, "{DECLARATION}<office:{name}");
    for prefix in ["office", "style", "text", "table", "meta", "config"] {
        put!(out, r#" xmlns:{prefix}="{OASIS}:{prefix}:1.0""#);
    }
    put!(out, r#" xmlns:number="{OASIS}:datastyle:1.0" xmlns:fo="{OASIS}:xsl-fo-compatible:1.0""#);
    put!(out, r#" xmlns:of="{OASIS}:of:1.2" xmlns:xlink="http://www.w3.org/1999/xlink""#);
    put!(
        out,
        r#" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:ooo="http://openoffice.org/2004/office""#
    );
    put!(out, r#" office:version="1.3">"#);
    out
}

pub(super) fn content_head(declarations: &Declarations, column_pixels: &BTreeSet<u32>) -> Vec<u8> {
    let mut out = root("document-content");
    put!(out, "<office:automatic-styles>");
    for pixels in column_pixels.iter().filter(|&&pixels| pixels > 0) {
        put!(out, r#"<style:style style:name="co{pixels}" style:family="table-column">"#);
        let points = f64::from(*pixels) * 0.75;
        put!(
            out,
            r#"<style:table-column-properties style:column-width="{points}pt"/></style:style>"#
        );
    }
    for height in &declarations.heights {
        put!(out, r#"<style:style style:name="ro{}" style:family="table-row">"#, height.0);
        put!(out, r#"<style:table-row-properties style:row-height="{}pt""#, height.get());
        put!(out, r#" style:use-optimal-row-height="false"/></style:style>"#);
    }
    put!(out, "</office:automatic-styles><office:body><office:spreadsheet>");
    // As in Excel, so that a formula gives the same result in both files.
    put!(
        out,
        r#"<table:calculation-settings table:case-sensitive="false" table:use-wildcards="true""#
    );
    put!(out, r#" table:use-regular-expressions="false" table:automatic-find-labels="false"/>"#);
    if !declarations.drop_downs.is_empty() {
        put!(out, "<table:content-validations>");
        for (number, choices) in declarations.drop_downs.iter().enumerate() {
            let quoted =
                choices.iter().map(|choice| format!("\"{}\"", choice.replace('"', "\"\"")));
            let list = Vec::from_iter(quoted).join(";");
            put!(
                out,
                r#"<table:content-validation table:name="list{number}" table:display-list="unsorted""#
            );
            put!(out, r#" table:condition="of:cell-content-is-in-list({})">"#, Escaped(&list));
            put!(out, r#"<table:error-message table:display="true"/></table:content-validation>"#);
        }
        put!(out, "</table:content-validations>");
    }
    out
}

pub(super) fn push_content_tail(out: &mut Vec<u8>, filters: &[String]) {
    if !filters.is_empty() {
        put!(*out, "<table:database-ranges>");
        for (address, number) in filters.iter().zip(1..) {
            put!(
                *out,
                r#"<table:database-range table:name="Table{number}" table:display-filter-buttons="true""#
            );
            put!(*out, r#" table:target-range-address="{}"/>"#, Escaped(address));
        }
        put!(*out, "</table:database-ranges>");
    }
    put!(*out, "</office:spreadsheet></office:body></office:document-content>");
}

/// The standard has no frozen panes; these are the settings in which LibreOffice keeps them.
pub(super) fn settings(views: &[(String, Freeze)]) -> Vec<u8> {
    let mut out = root("document-settings");
    put!(out, r#"<office:settings><config:config-item-set config:name="ooo:view-settings">"#);
    put!(
        out,
        r#"<config:config-item-map-indexed config:name="Views"><config:config-item-map-entry>"#
    );
    put!(
        out,
        r#"<config:config-item config:name="ViewId" config:type="string">view1</config:config-item>"#
    );
    put!(out, r#"<config:config-item-map-named config:name="Tables">"#);
    for &(ref name, Freeze { rows, columns }) in views {
        const FROZEN: u32 = 2;
        put!(out, r#"<config:config-item-map-entry config:name="{}">"#, Escaped(name));
        for (name, kind, value) in [
            ("HorizontalSplitMode", "short", FROZEN * u32::from(columns > 0)),
            ("VerticalSplitMode", "short", FROZEN * u32::from(rows > 0)),
            ("HorizontalSplitPosition", "int", columns),
            ("VerticalSplitPosition", "int", rows),
            ("ActiveSplitRange", "short", 2 + u32::from(columns > 0)),
            ("PositionRight", "int", columns),
            ("PositionBottom", "int", rows),
        ] {
            put!(out, r#"<config:config-item config:name="{name}" config:type="{kind}">"#);
            put!(out, "{value}</config:config-item>");
        }
        put!(out, "</config:config-item-map-entry>");
    }
    put!(out, "</config:config-item-map-named></config:config-item-map-entry>");
    put!(out, "</config:config-item-map-indexed></config:config-item-set>");
    put!(out, "</office:settings></office:document-settings>");
    out
}

pub(super) fn meta(properties: &Properties) -> Vec<u8> {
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
    put!(out, "</office:meta></office:document-meta>");
    out
}

pub(super) fn manifest() -> Vec<u8> {
    let mut out = Vec::new();
    put!(
        out,
        r#"{DECLARATION}<manifest:manifest xmlns:manifest="{OASIS}:manifest:1.0" manifest:version="1.3">"#
    );
    put!(out, r#"<manifest:file-entry manifest:full-path="/" manifest:version="1.3""#);
    put!(out, r#" manifest:media-type="{MEDIA_TYPE}"/>"#);
    for part in ["content", "styles", "settings", "meta"] {
        put!(
            out,
            r#"<manifest:file-entry manifest:full-path="{part}.xml" manifest:media-type="text/xml"/>"#
        );
    }
    put!(out, "</manifest:manifest>");
    out
}
