//! What a cell format means in SpreadsheetML (ECMA-376 part 1, 18.8).
//!
//! rust_xlsxwriter writes the formats of our own files, while a template's are edited as XML. So
//! each row of the tables here has both: the name in the XML, and the same in that library's terms.

#[cfg(feature = "template")]
pub(crate) mod xml;

use rust_xlsxwriter::{
    Color, Format, FormatAlign, FormatBorder, FormatDiagonalBorder, FormatUnderline,
};

use crate::spreadsheet::format::{Align, Border, CellFormat, Font, Theme, VerticalAlign};
use crate::writing::layout::Interner;

type SetFlag = fn(Format) -> Format;
type SetEdge = fn(Format, FormatBorder, Color) -> Format;

fn horizontal(align: Align) -> (&'static str, FormatAlign) {
    match align {
        Align::Left => ("left", FormatAlign::Left),
        Align::Center => ("center", FormatAlign::Center),
        Align::Right => ("right", FormatAlign::Right),
        Align::Justify => ("justify", FormatAlign::Justify),
        Align::Distributed => ("distributed", FormatAlign::Distributed),
    }
}

fn vertical(align: VerticalAlign) -> (&'static str, FormatAlign) {
    match align {
        VerticalAlign::Top => ("top", FormatAlign::Top),
        VerticalAlign::Center => ("center", FormatAlign::VerticalCenter),
        VerticalAlign::Bottom => ("bottom", FormatAlign::Bottom),
        VerticalAlign::Distributed => ("distributed", FormatAlign::VerticalDistributed),
    }
}

fn line(border: Border) -> (&'static str, FormatBorder) {
    match border {
        Border::None => ("none", FormatBorder::None),
        Border::Thin => ("thin", FormatBorder::Thin),
        Border::Medium => ("medium", FormatBorder::Medium),
        Border::Thick => ("thick", FormatBorder::Thick),
        Border::Dashed => ("dashed", FormatBorder::Dashed),
        Border::Dotted => ("dotted", FormatBorder::Dotted),
        Border::Double => ("double", FormatBorder::Double),
        Border::Hair => ("hair", FormatBorder::Hair),
    }
}

/// The edges, in the order of `CellFormat::borders`.
const EDGES: [(&str, SetEdge); 4] = [
    ("left", |format, line, color| format.set_border_left(line).set_border_left_color(color)),
    ("right", |format, line, color| format.set_border_right(line).set_border_right_color(color)),
    ("top", |format, line, color| format.set_border_top(line).set_border_top_color(color)),
    ("bottom", |format, line, color| format.set_border_bottom(line).set_border_bottom_color(color)),
];

/// The flags of a font, each with what `format` says of it.
fn font_flags(format: &CellFormat) -> [(&'static str, SetFlag, Option<bool>); 4] {
    [
        ("b", Format::set_bold, format.bold),
        ("i", Format::set_italic, format.italic),
        ("strike", Format::set_font_strikethrough, format.strike),
        ("u", |format| format.set_underline(FormatUnderline::Single), format.underline),
    ]
}

/// The formats of a workbook, in rust_xlsxwriter's terms. Number 0 is the workbook's default.
pub(super) struct WorkbookFormats {
    cells: Interner<Format>,
    /// The formats of highlights, which are numbered apart.
    pub(super) highlights: Vec<Format>,
}

impl WorkbookFormats {
    pub(super) fn new(font: &Font) -> Self {
        // Naming the library's own font would cut its tie to the workbook's theme.
        let is_own_font = *font == Theme::new().font;
        let default = if is_own_font { Format::new() } else { translated(&font.to_format()) };
        Self { cells: Interner::new(default), highlights: Vec::new() }
    }

    pub(super) fn number(&mut self, format: &CellFormat) -> u32 {
        let translated = lay_over(self.get(0).clone(), format);
        self.cells.number(translated)
    }

    pub(super) fn highlight_number(&mut self, format: &CellFormat) -> u32 {
        let format = translated(format);
        let known = self.highlights.iter().position(|known| *known == format);
        let number = known.unwrap_or(self.highlights.len());
        if known.is_none() {
            self.highlights.push(format);
        }
        number as u32
    }

    pub(super) fn get(&self, number: u32) -> &Format {
        self.cells.get(number)
    }

    /// All formats of cells, by their numbers.
    pub(super) fn all(&self) -> &[Format] {
        self.cells.values()
    }
}

/// The format that has only what `ours` sets.
pub(super) fn translated(ours: &CellFormat) -> Format {
    lay_over(Format::new(), ours)
}

/// `base` with all that `ours` sets. It has no flag or border that `ours` would have to remove.
fn lay_over(base: Format, ours: &CellFormat) -> Format {
    let mut format = with_alignment(with_font(base, ours), ours);
    if ours.is_open {
        format = format.set_unlocked();
    }
    if let Some(rgb) = ours.fill {
        format = format.set_background_color(Color::RGB(rgb));
    }
    if let Some(code) = ours.number_format.as_deref() {
        format = format.set_num_format(code);
    }
    for ((_, set_edge), edge) in EDGES.into_iter().zip(ours.borders) {
        if let Some((border, rgb)) = edge
            && border != Border::None
        {
            format = set_edge(format, line(border).1, Color::RGB(rgb));
        }
    }
    let (way, (border, rgb)) = match ours.shown_diagonals() {
        [Some(both), Some(_)] => (FormatDiagonalBorder::BorderUpDown, both),
        [Some(down), None] => (FormatDiagonalBorder::BorderDown, down),
        [None, Some(up)] => (FormatDiagonalBorder::BorderUp, up),
        [None, None] => return format,
    };
    let format = format.set_border_diagonal_type(way).set_border_diagonal(line(border).1);
    format.set_border_diagonal_color(Color::RGB(rgb))
}

fn with_font(mut format: Format, ours: &CellFormat) -> Format {
    for (_, set_flag, on) in font_flags(ours) {
        if on == Some(true) {
            format = set_flag(format);
        }
    }
    if let Some(name) = ours.font_name.as_deref() {
        format = format.set_font_name(name);
    }
    if let Some(size) = ours.font_size {
        format = format.set_font_size(size.get());
    }
    if let Some(rgb) = ours.font_color {
        format = format.set_font_color(Color::RGB(rgb));
    }
    format
}

fn with_alignment(mut format: Format, ours: &CellFormat) -> Format {
    if let Some(align) = ours.shown_align() {
        format = format.set_align(horizontal(align).1);
    }
    if let Some(align) = ours.vertical_align {
        format = format.set_align(vertical(align).1);
    }
    if ours.stacked == Some(true) {
        // This is that library's number for stacked text.
        format = format.set_rotation(270);
    } else if let Some(degrees) = ours.rotation {
        format = format.set_rotation(degrees);
    }
    if ours.wrap == Some(true) {
        format = format.set_text_wrap();
    }
    if ours.shown_shrink_to_fit() == Some(true) {
        format = format.set_shrink();
    }
    if let Some(steps) = ours.shown_indent() {
        format = format.set_indent(steps);
    }
    format
}
