//! A sheet's page, view and protection as SpreadsheetML (ECMA-376 part 1, 18.3).

use super::text::Xstring;
use crate::base::text::markup::put;
use crate::records::description::SheetSetup;
use crate::spreadsheet::format::{Page, Paper};
use crate::writing::layout::settings::page::{EDGE_SHARE, excel_code};

/// Writes the element that opens a sheet, if it has something to say.
pub(super) fn push_properties(out: &mut Vec<u8>, setup: &SheetSetup) {
    if setup.shrinks_to_paper || setup.page.as_ref().is_some_and(|page| page.fits_width) {
        put!(*out, r#"<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>"#);
    }
}

pub(super) fn push_view_attributes(out: &mut Vec<u8>, setup: &SheetSetup) {
    if setup.hides_grid_lines {
        put!(*out, r#" showGridLines="0""#);
    }
    if setup.is_right_to_left {
        put!(*out, r#" rightToLeft="1""#);
    }
}

/// Writes the element that follows the rows. People may still filter, and widen columns.
pub(super) fn push_protection(out: &mut Vec<u8>, setup: &SheetSetup) {
    if setup.is_protected {
        put!(*out, r#"<sheetProtection sheet="1" objects="1" scenarios="1""#);
        put!(*out, r#" formatColumns="0" autoFilter="0"/>"#);
    }
}

/// Writes the elements that stand between a sheet's links and its tables.
pub(crate) fn push_page(out: &mut Vec<u8>, setup: &SheetSetup) {
    if setup.shrinks_to_paper {
        put!(*out, r#"<pageSetup fitToHeight="0"/>"#);
    }
    let Some(page) = &setup.page else { return };
    put!(*out, "<pageMargins");
    let names = ["left", "right", "top", "bottom", "header", "footer"];
    for (name, inches) in names.into_iter().zip(margins(page)) {
        put!(*out, r#" {name}="{inches:.4}""#);
    }
    let orientation = if page.is_landscape { "landscape" } else { "portrait" };
    put!(
        *out,
        r#"/><pageSetup paperSize="{}" orientation="{orientation}""#,
        paper_number(page.paper)
    );
    if page.fits_width {
        put!(*out, r#" fitToHeight="0""#);
    }
    // The header and the footer keep their size when the cells shrink.
    put!(*out, r#"/><headerFooter scaleWithDoc="0">"#);
    for (element, texts) in [("oddHeader", &page.header), ("oddFooter", &page.footer)] {
        let code = excel_code(texts);
        if !code.is_empty() {
            put!(*out, "<{element}>{}</{element}>", Xstring(&code));
        }
    }
    put!(*out, "</headerFooter>");
}

/// The left, right, top, bottom, header and footer margin, in inches.
pub(super) fn margins(page: &Page) -> [f64; 6] {
    let sides = [page.margins.left, page.margins.right, page.margins.top, page.margins.bottom];
    let [left, right, top, bottom] = sides.map(|millimetres| f64::from(millimetres) / 25.4);
    [left, right, top, bottom, top * EDGE_SHARE, bottom * EDGE_SHARE]
}

pub(super) fn paper_number(paper: Paper) -> u8 {
    match paper {
        Paper::Letter => 1,
        Paper::Legal => 5,
        Paper::A3 => 8,
        Paper::A4 => 9,
        Paper::A5 => 11,
    }
}
