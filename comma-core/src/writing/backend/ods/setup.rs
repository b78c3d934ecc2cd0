//! The setups of sheets, as OpenDocument's table styles and master pages.

use crate::base::text::markup::{Escaped, put};
use crate::records::description::SheetSetup;
use crate::spreadsheet::format::Page;
use crate::writing::layout::settings::page::{EDGE_SHARE, PagePiece, page_pieces};

/// The name of the table style for the declared setup with this number.
pub(super) fn style_name(number: usize) -> String {
    if number == 0 { "sheet".into() } else { format!("sheet{number}") }
}

pub(super) fn push_table_styles(out: &mut Vec<u8>, setups: &[SheetSetup]) {
    for (number, setup) in setups.iter().enumerate() {
        let page = match setup.page {
            Some(_) => format!("Page{number}"),
            None if setup.shrinks_to_paper => "Shrunk".into(),
            None => "Default".into(),
        };
        put!(*out, r#"<style:style style:name="{}" style:family="table""#, style_name(number));
        put!(*out, r#" style:master-page-name="{page}">"#);
        put!(*out, r#"<style:table-properties table:display="{}""#, !setup.is_hidden);
        if setup.is_right_to_left {
            put!(*out, r#" style:writing-mode="rl-tb""#);
        }
        put!(*out, "/></style:style>");
    }
}

/// Writes the end of `styles.xml`. Excel is reported to offer a repair of a file whose sheets have
/// no master page, so there is always the default one.
pub(super) fn push_pages(out: &mut Vec<u8>, setups: &[SheetSetup]) {
    let numbered = setups.iter().enumerate();
    let pages =
        Vec::from_iter(numbered.filter_map(|(number, setup)| Some((number, setup.page.as_ref()?))));
    put!(*out, r#"<office:automatic-styles><style:page-layout style:name="page">"#);
    put!(*out, "<style:page-layout-properties/></style:page-layout>");
    put!(*out, r#"<style:page-layout style:name="shrunk">"#);
    put!(*out, r#"<style:page-layout-properties style:scale-to-X="1"/></style:page-layout>"#);
    for &(number, page) in &pages {
        push_page_layout(out, number, page);
    }
    put!(*out, r#"</office:automatic-styles><office:master-styles>"#);
    put!(*out, r#"<style:master-page style:name="Default" style:page-layout-name="page"/>"#);
    put!(*out, r#"<style:master-page style:name="Shrunk" style:page-layout-name="shrunk"/>"#);
    for (number, page) in pages {
        put!(*out, r#"<style:master-page style:name="Page{number}""#);
        put!(*out, r#" style:page-layout-name="page{number}">"#);
        push_texts(out, "header", &page.header);
        push_texts(out, "footer", &page.footer);
        put!(*out, "</style:master-page>");
    }
    put!(*out, "</office:master-styles>");
}

fn push_page_layout(out: &mut Vec<u8>, number: usize, page: &Page) {
    // In ODS the margin ends where the header begins, but a `Page`'s margin includes the header.
    let header = text_height(page.margins.top, &page.header);
    let footer = text_height(page.margins.bottom, &page.footer);
    let top = f64::from(page.margins.top) - header;
    let bottom = f64::from(page.margins.bottom) - footer;
    let (width, height) = page.size();
    let orientation = if page.is_landscape { "landscape" } else { "portrait" };
    put!(*out, r#"<style:page-layout style:name="page{number}"><style:page-layout-properties"#);
    put!(*out, r#" fo:page-width="{width}mm" fo:page-height="{height}mm""#);
    put!(*out, r#" style:print-orientation="{orientation}" style:first-page-number="continue""#);
    put!(*out, r#" fo:margin-top="{top:.1}mm" fo:margin-bottom="{bottom:.1}mm""#);
    put!(
        *out,
        r#" fo:margin-left="{}mm" fo:margin-right="{}mm""#,
        page.margins.left,
        page.margins.right
    );
    if page.fits_width {
        put!(*out, r#" style:scale-to-X="1""#);
    }
    put!(*out, "/>");
    for (element, height) in [("header", header), ("footer", footer)] {
        put!(*out, "<style:{element}-style><style:header-footer-properties");
        put!(*out, r#" fo:min-height="{height:.1}mm" fo:margin-left="0mm""#);
        put!(*out, r#" fo:margin-right="0mm" fo:margin-top="0mm" fo:margin-bottom="0mm"/>"#);
        put!(*out, "</style:{element}-style>");
    }
    put!(*out, "</style:page-layout>");
}

/// How many millimetres of a margin its header or footer takes.
fn text_height(margin: u8, texts: &[String; 3]) -> f64 {
    if texts.iter().all(String::is_empty) { 0.0 } else { f64::from(margin) * (1.0 - EDGE_SHARE) }
}

fn push_texts(out: &mut Vec<u8>, element: &str, texts: &[String; 3]) {
    if texts.iter().all(String::is_empty) {
        put!(*out, r#"<style:{element} style:display="false"/>"#);
        return;
    }
    put!(*out, "<style:{element}>");
    for (region, text) in ["left", "center", "right"].into_iter().zip(texts) {
        put!(*out, "<style:region-{region}><text:p>");
        for piece in page_pieces(text) {
            match piece {
                PagePiece::Character('\n') => put!(*out, "</text:p><text:p>"),
                PagePiece::Character(' ') => put!(*out, "<text:s/>"),
                PagePiece::Character(other) => put!(*out, "{}", Escaped(&other.to_string())),
                PagePiece::PageNumber => put!(*out, "<text:page-number/>"),
                PagePiece::PageCount => put!(*out, "<text:page-count/>"),
                PagePiece::SheetName => put!(*out, "<text:sheet-name/>"),
            }
        }
        put!(*out, "</text:p></style:region-{region}>");
    }
    put!(*out, "</style:{element}>");
}
