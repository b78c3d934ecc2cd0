//! Cell formats as what OpenDocument calls styles, in the part `styles.xml`.
//!
//! They are named styles, which can follow the rows. Automatic ones would have to precede them,
//! and a format may first appear on the last row.

use std::collections::BTreeSet;
use std::fmt::Display;

use super::{number, package, setup};
use crate::base::text::markup::{Escaped, put};
use crate::records::description::SheetSetup;
use crate::spreadsheet::format::{Align, Border, CellFormat, Font, VerticalAlign};

/// The attributes for the edges, in the order of `CellFormat::borders`.
const EDGES: [&str; 4] = ["fo:border-left", "fo:border-right", "fo:border-top", "fo:border-bottom"];
const DIAGONALS: [&str; 2] = ["style:diagonal-tl-br", "style:diagonal-bl-tr"];
/// OpenDocument has no distributed text, so that takes LibreOffice's attributes in these namespaces.
const CSS_TEXT: &str = "http://www.w3.org/TR/css3-text/";
const LIBREOFFICE: &str = "urn:org:documentfoundation:names:experimental:office:xmlns:loext:1.0";
const POINTS_PER_INDENT: f64 = 7.5;

/// The whole part. Each format is named `ce` and its index, but the first, which sets nothing.
pub(super) fn part(formats: &[CellFormat], font: &Font, setups: &[SheetSetup]) -> Vec<u8> {
    let mut out = package::root("document-styles");
    put!(out, r#"<office:styles><style:style style:name="Default" style:family="table-cell">"#);
    push_properties(&mut out, &font.to_format());
    put!(out, "</style:style>");

    let codes = formats.iter().filter_map(|format| format.number_format.as_deref());
    let codes = Vec::from_iter(BTreeSet::from_iter(codes));
    for (index, code) in codes.iter().enumerate() {
        number::push_data_style(&mut out, &format!("N{index}"), code);
    }

    for (index, format) in formats.iter().enumerate().skip(1) {
        put!(out, r#"<style:style style:name="ce{index}" style:family="table-cell""#);
        if let Some(code) = format.number_format.as_deref()
            && let Ok(code_index) = codes.binary_search(&code)
        {
            put!(out, r#" style:data-style-name="N{code_index}""#);
        }
        put!(out, r#" style:parent-style-name="Default">"#);
        push_properties(&mut out, format);
        put!(out, "</style:style>");
    }
    put!(out, "</office:styles>");
    setup::push_pages(&mut out, setups);
    put!(out, "</office:document-styles>");
    out
}

/// The attributes of one element, as they are written.
#[derive(Default)]
struct Attributes(String);

impl Attributes {
    fn add(&mut self, name: &str, value: impl Display) {
        self.0 += &format!(r#" {name}="{}""#, Escaped(&value.to_string()));
    }

    /// Adds a font's attribute for Western text, and the same for the other two kinds of script.
    fn add_for_all_scripts(&mut self, name: &str, value: &str) {
        self.add(&format!("fo:{name}"), value);
        self.add(&format!("style:{name}-asian"), value);
        self.add(&format!("style:{name}-complex"), value);
    }

    /// Writes the element, unless it would say nothing.
    fn push_as(self, element: &str, out: &mut Vec<u8>) {
        if !self.0.is_empty() {
            put!(*out, "<{element}{}/>", self.0);
        }
    }
}

fn push_properties(out: &mut Vec<u8>, format: &CellFormat) {
    cell_attributes(format).push_as("style:table-cell-properties", out);
    paragraph_attributes(format).push_as("style:paragraph-properties", out);
    text_attributes(format).push_as("style:text-properties", out);
}

fn cell_attributes(format: &CellFormat) -> Attributes {
    let mut attributes = Attributes::default();
    if let Some(rgb) = format.fill {
        attributes.add("fo:background-color", color(rgb));
    }
    let diagonals = DIAGONALS.into_iter().zip(format.diagonals);
    for (name, edge) in EDGES.into_iter().zip(format.borders).chain(diagonals) {
        if let Some((border, rgb)) = edge
            && let Some(line) = line(border)
        {
            attributes.add(name, format!("{line} {}", color(rgb)));
        }
    }
    if format.is_open {
        attributes.add("style:cell-protect", "none");
    }
    if format.wrap == Some(true) {
        attributes.add("fo:wrap-option", "wrap");
    }
    if format.shown_shrink_to_fit() == Some(true) {
        attributes.add("style:shrink-to-fit", "true");
    }
    if let Some(align) = format.vertical_align {
        attributes.add("style:vertical-align", vertical(align));
    }
    if format.vertical_align == Some(VerticalAlign::Distributed) {
        attributes.add("xmlns:loext", LIBREOFFICE);
        attributes.add("loext:vertical-justify", "distribute");
    }
    if format.shown_align().is_some() {
        attributes.add("style:text-align-source", "fix");
    }
    if format.stacked == Some(true) {
        attributes.add("style:direction", "ttb");
    } else if let Some(degrees) = format.rotation {
        attributes.add("style:rotation-angle", degrees.rem_euclid(360));
    }
    attributes
}

fn paragraph_attributes(format: &CellFormat) -> Attributes {
    let mut attributes = Attributes::default();
    if let Some(align) = format.shown_align() {
        attributes.add("fo:text-align", horizontal(align));
    }
    if format.align == Some(Align::Distributed) {
        attributes.add("xmlns:css3t", CSS_TEXT);
        attributes.add("css3t:text-justify", "distribute");
    }
    if let Some(steps @ 1..) = format.shown_indent() {
        attributes.add("fo:margin-left", format!("{}pt", f64::from(steps) * POINTS_PER_INDENT));
    }
    attributes
}

fn text_attributes(format: &CellFormat) -> Attributes {
    let mut attributes = Attributes::default();
    if let Some(name) = &format.font_name {
        attributes.add("fo:font-family", format!("'{name}'"));
    }
    if let Some(rgb) = format.font_color {
        attributes.add("fo:color", color(rgb));
    }
    if let Some(size) = format.font_size {
        attributes.add_for_all_scripts("font-size", &format!("{}pt", size.get()));
    }
    if format.bold == Some(true) {
        attributes.add_for_all_scripts("font-weight", "bold");
    }
    if format.italic == Some(true) {
        attributes.add_for_all_scripts("font-style", "italic");
    }
    if format.underline == Some(true) {
        attributes.add("style:text-underline-style", "solid");
    }
    if format.strike == Some(true) {
        attributes.add("style:text-line-through-style", "solid");
    }
    attributes
}

fn color(rgb: u32) -> String {
    format!("#{rgb:06X}")
}

fn horizontal(align: Align) -> &'static str {
    match align {
        Align::Left => "start",
        Align::Center => "center",
        Align::Right => "end",
        Align::Justify | Align::Distributed => "justify",
    }
}

fn vertical(align: VerticalAlign) -> &'static str {
    match align {
        VerticalAlign::Top => "top",
        VerticalAlign::Center => "middle",
        VerticalAlign::Bottom => "bottom",
        VerticalAlign::Distributed => "justify",
    }
}

fn line(border: Border) -> Option<&'static str> {
    Some(match border {
        Border::None => return None,
        Border::Thin => "0.74pt solid",
        Border::Medium => "1.76pt solid",
        Border::Thick => "2.49pt solid",
        Border::Dashed => "0.74pt dashed",
        Border::Dotted => "0.74pt dotted",
        Border::Double => "1.76pt double",
        Border::Hair => "0.06pt solid",
    })
}
