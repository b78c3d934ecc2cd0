//! Cell formats as OpenDocument styles.
//!
//! They are named styles in `styles.xml`, which can follow the rows. Automatic ones would have to
//! precede them, and a format may first appear on the last row.

use std::collections::BTreeSet;

use super::{number, package};
use crate::format::{Align, Border, CellFormat, Font, VerticalAlign};
use crate::layout::Interner;
use crate::text::markup::{Escaped, put};

/// Numbers the formats in order of first use. Number 0 is the workbook's default.
pub(super) struct Styles {
    formats: Interner<CellFormat>,
}

impl Styles {
    pub(super) fn new() -> Self {
        Self { formats: Interner::new(CellFormat::new()) }
    }

    pub(super) fn number(&mut self, format: &CellFormat) -> u32 {
        self.formats.number(format.clone())
    }

    pub(super) fn part(&self, font: &Font) -> Vec<u8> {
        let mut out = package::root("document-styles");
        put!(out, r#"<office:styles><style:style style:name="Default" style:family="table-cell">"#);
        push_properties(&mut out, &font.to_format());
        let codes = BTreeSet::from_iter(
            self.formats.values().iter().filter_map(|f| f.number_format.as_deref()),
        );
        let codes = Vec::from_iter(codes);
        for (index, code) in codes.iter().enumerate() {
            number::push_style(&mut out, &format!("N{index}"), code);
        }
        for (format, number) in self.formats.values().iter().zip(0..).skip(1) {
            put!(out, r#"<style:style style:name="ce{number}" style:family="table-cell""#);
            if let Some(Ok(index)) =
                format.number_format.as_deref().map(|code| codes.binary_search(&code))
            {
                put!(out, r#" style:data-style-name="N{index}""#);
            }
            put!(out, r#" style:parent-style-name="Default">"#);
            push_properties(&mut out, format);
        }
        put!(out, "</office:styles></office:document-styles>");
        out
    }
}

/// The content of a style, and its end.
fn push_properties(out: &mut Vec<u8>, format: &CellFormat) {
    let on = |flag: Option<bool>, value: &str| (flag == Some(true)).then(|| value.to_owned());
    let color = |rgb: u32| format!("#{rgb:06X}");
    let indent = format.indent.filter(|&steps| steps > 0);
    let align = format.shown_align().map(|align| match align {
        Align::Left => "start",
        Align::Center => "center",
        Align::Right => "end",
    });
    let vertical_align = format.vertical_align.map(|align| match align {
        VerticalAlign::Top => "top",
        VerticalAlign::Center => "middle",
        VerticalAlign::Bottom => "bottom",
    });
    let [left, right, top, bottom] = format.borders.map(|border| {
        border.and_then(|(kind, rgb)| Some(format!("{} {}", line(kind)?, color(rgb))))
    });
    push_element(
        out,
        "table-cell",
        [
            ("fo:background-color", format.fill.map(color)),
            ("fo:border-left", left),
            ("fo:border-right", right),
            ("fo:border-top", top),
            ("fo:border-bottom", bottom),
            ("fo:wrap-option", on(format.wrap, "wrap")),
            ("style:vertical-align", vertical_align.map(Into::into)),
            ("style:text-align-source", align.map(|_| "fix".into())),
            (
                "style:rotation-angle",
                format.rotation.map(|degrees| degrees.rem_euclid(360).to_string()),
            ),
        ],
    );
    push_element(
        out,
        "paragraph",
        [
            ("fo:text-align", align.map(Into::into)),
            ("fo:margin-left", indent.map(|steps| format!("{}pt", f64::from(steps) * 7.5))),
        ],
    );
    let size = format.font_size.map(|size| format!("{}pt", size.get()));
    push_element(
        out,
        "text",
        [
            ("fo:font-family", format.font_name.as_ref().map(|name| format!("'{name}'"))),
            ("fo:color", format.font_color.map(color)),
            ("fo:font-size", size.clone()),
            ("style:font-size-asian", size.clone()),
            ("style:font-size-complex", size),
            ("fo:font-weight", on(format.bold, "bold")),
            ("style:font-weight-asian", on(format.bold, "bold")),
            ("style:font-weight-complex", on(format.bold, "bold")),
            ("fo:font-style", on(format.italic, "italic")),
            ("style:font-style-asian", on(format.italic, "italic")),
            ("style:font-style-complex", on(format.italic, "italic")),
            ("style:text-underline-style", on(format.underline, "solid")),
            ("style:text-line-through-style", on(format.strike, "solid")),
        ],
    );
    put!(*out, "</style:style>");
}

fn push_element<const N: usize>(
    out: &mut Vec<u8>,
    kind: &str,
    attributes: [(&str, Option<String>); N],
) {
    if attributes.iter().any(|(_, value)| value.is_some()) {
        put!(*out, "<style:{kind}-properties");
        for (name, value) in attributes {
            value.inspect(|value| put!(*out, r#" {name}="{}""#, Escaped(value)));
        }
        put!(*out, "/>");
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
    })
}
