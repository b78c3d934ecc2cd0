//! Cell formats as the XML of `styles.xml`, which a template reads and edits itself.
//!
//! The names come from the tables of the parent module, which rust_xlsxwriter's formats use too.

use crate::spreadsheet::format::{Align, Border, CellFormat, VerticalAlign};

/// An edge of a `<border>`.
pub(crate) struct BorderEdge {
    pub(crate) element: &'static str,
    pub(crate) line: &'static str,
    pub(crate) rgb: u32,
}

/// The children of `<font>` that the format turns on or off.
pub(crate) fn font_flags(format: &CellFormat) -> Vec<(&'static str, bool)> {
    let mut flags = Vec::new();
    for (element, _, on) in super::font_flags(format) {
        if let Some(on) = on {
            flags.push((element, on));
        }
    }
    flags
}

/// The edges that the format sets.
pub(crate) fn border_edges(format: &CellFormat) -> Vec<BorderEdge> {
    let mut edges = Vec::new();
    for ((element, _), edge) in super::EDGES.into_iter().zip(format.borders) {
        if let Some((border, rgb)) = edge {
            edges.push(BorderEdge { element, line: super::line(border).0, rgb });
        }
    }
    if let Some((border, rgb)) = format.shown_diagonals().into_iter().flatten().next() {
        edges.push(BorderEdge { element: "diagonal", line: super::line(border).0, rgb });
    }
    edges
}

/// The attributes of a `<border>` that turn its diagonals on, as `CellFormat` orders them.
pub(crate) const DIAGONALS: [&str; 2] = ["diagonalDown", "diagonalUp"];
/// The `textRotation` of stacked text.
const STACKED: i16 = 255;

/// The format with the edge of a `<border>`. A line that we have no name for reads as thin.
/// `has_diagonal` says which of the `DIAGONALS` are on.
pub(crate) fn with_border(
    mut format: CellFormat,
    element: &str,
    line: &str,
    rgb: u32,
    has_diagonal: [bool; 2],
) -> CellFormat {
    use Border::{Dashed, Dotted, Double, Hair, Medium, Thick, Thin};
    let mut lines = [Medium, Thick, Dashed, Dotted, Double, Hair].into_iter();
    let border = lines.find(|&border| super::line(border).0 == line).unwrap_or(Thin);
    let drawn = Some((border, rgb)).filter(|_| !["", "none"].contains(&line));
    if let Some(index) = super::EDGES.iter().position(|(name, _)| *name == element) {
        format.borders[index] = drawn;
    } else if element == "diagonal" {
        format.diagonals = has_diagonal.map(|is_on| drawn.filter(|_| is_on));
    }
    format
}

/// The format with the attributes of an `<alignment>`, which `get` gives by their names.
pub(crate) fn with_alignment(
    mut format: CellFormat,
    get: impl Fn(&str) -> Option<String>,
) -> CellFormat {
    let is = |attribute, name: &str| get(attribute).as_deref() == Some(name);
    let mut aligns =
        [Align::Left, Align::Center, Align::Right, Align::Justify, Align::Distributed].into_iter();
    format.align = aligns.find(|&align| is("horizontal", super::horizontal(align).0));
    let mut aligns = [
        VerticalAlign::Top,
        VerticalAlign::Center,
        VerticalAlign::Bottom,
        VerticalAlign::Distributed,
    ]
    .into_iter();
    format.vertical_align = aligns.find(|&align| is("vertical", super::vertical(align).0));
    let flag = |attribute| (is(attribute, "1") || is(attribute, "true")).then_some(true);
    format.wrap = flag("wrapText");
    format.shrink_to_fit = flag("shrinkToFit");
    format.indent = get("indent").and_then(|steps| steps.parse().ok()).filter(|&steps| steps > 0);
    let rotation = get("textRotation").and_then(|degrees| degrees.parse().ok());
    format.stacked = (rotation == Some(STACKED)).then_some(true);
    format.rotation = match rotation {
        Some(degrees @ 1..=90) => Some(degrees),
        Some(clockwise @ 91..=180) => Some(90 - clockwise),
        _ => None,
    };
    format
}

/// The attributes of `<alignment>` that the format sets.
pub(crate) fn alignment(format: &CellFormat) -> Vec<(&'static str, String)> {
    let mut attributes = Vec::new();
    if let Some(align) = format.shown_align() {
        attributes.push(("horizontal", super::horizontal(align).0.to_owned()));
    }
    if let Some(align) = format.vertical_align {
        attributes.push(("vertical", super::vertical(align).0.to_owned()));
    }
    if format.stacked == Some(true) {
        attributes.push(("textRotation", STACKED.to_string()));
    } else if let Some(degrees) = format.rotation.or(format.stacked.map(|_| 0)) {
        // 91 to 180 stand for 1 to 90 degrees clockwise.
        let rotation = if degrees < 0 { 90 - degrees } else { degrees };
        attributes.push(("textRotation", rotation.to_string()));
    }
    if let Some(on) = format.wrap {
        attributes.push(("wrapText", u8::from(on).to_string()));
    }
    if let Some(on) = format.shown_shrink_to_fit() {
        attributes.push(("shrinkToFit", u8::from(on).to_string()));
    }
    if let Some(steps) = format.shown_indent() {
        attributes.push(("indent", steps.to_string()));
    }
    attributes
}
