//! Cell formats as rust_xlsxwriter's.

use std::collections::HashMap;

use rust_xlsxwriter::{Color, Format, FormatAlign, FormatBorder, FormatUnderline};

use crate::format::{Align, Border, CellFormat, Font, Theme, VerticalAlign};

type SetFlag = fn(Format) -> Format;
type SetEdge = fn(Format, (FormatBorder, Color)) -> Format;

/// Numbers the formats in order of first use. Number 0 is the workbook's default.
pub(crate) struct Styles {
    pub(crate) formats: Vec<Format>,
    numbers: HashMap<Format, u32>,
}

impl Styles {
    pub(crate) fn new(font: &Font) -> Self {
        let default = match *font == Theme::new().font {
            true => Format::new(),
            false => convert(Format::new(), &font.to_format()),
        };
        Self { formats: vec![default.clone()], numbers: HashMap::from([(default, 0)]) }
    }

    pub(crate) fn number(&mut self, format: &CellFormat) -> u32 {
        *self.numbers.entry(convert(self.formats[0].clone(), format)).or_insert_with_key(|format| {
            self.formats.push(format.clone());
            self.formats.len() as u32 - 1
        })
    }
}

/// Applies `set` if the option has a value.
fn with<T>(format: Format, option: Option<T>, set: impl FnOnce(Format, T) -> Format) -> Format {
    match option {
        Some(value) => set(format, value),
        None => format,
    }
}

fn convert(mut format: Format, ours: &CellFormat) -> Format {
    let flags: [(_, SetFlag); 5] = [
        (ours.bold, Format::set_bold),
        (ours.italic, Format::set_italic),
        (ours.underline, |format| format.set_underline(FormatUnderline::Single)),
        (ours.strike, Format::set_font_strikethrough),
        (ours.wrap, Format::set_text_wrap),
    ];
    for (flag, set) in flags {
        format = with(format, flag.filter(|&on| on), |format, _| set(format));
    }
    format = with(format, ours.font_name.as_deref(), Format::set_font_name);
    format = with(format, ours.font_size.map(|size| size.get()), Format::set_font_size);
    format = with(format, ours.font_color.map(Color::RGB), Format::set_font_color);
    format = with(format, ours.fill.map(Color::RGB), Format::set_background_color);
    format = with(format, ours.indent, Format::set_indent);
    format = with(format, ours.rotation, Format::set_rotation);
    format = with(format, ours.number_format.as_deref(), Format::set_num_format);
    format = with(format, ours.align.map(horizontal), Format::set_align);
    format = with(format, ours.vertical_align.map(vertical), Format::set_align);
    let edges: [SetEdge; 4] = [
        |format, (line, color)| format.set_border_left(line).set_border_left_color(color),
        |format, (line, color)| format.set_border_right(line).set_border_right_color(color),
        |format, (line, color)| format.set_border_top(line).set_border_top_color(color),
        |format, (line, color)| format.set_border_bottom(line).set_border_bottom_color(color),
    ];
    for (border, set) in ours.borders.into_iter().zip(edges) {
        format =
            with(format, border.and_then(|(kind, rgb)| Some((line(kind)?, Color::RGB(rgb)))), set);
    }
    format
}

fn horizontal(align: Align) -> FormatAlign {
    match align {
        Align::Left => FormatAlign::Left,
        Align::Center => FormatAlign::Center,
        Align::Right => FormatAlign::Right,
    }
}

fn vertical(align: VerticalAlign) -> FormatAlign {
    match align {
        VerticalAlign::Top => FormatAlign::Top,
        VerticalAlign::Center => FormatAlign::VerticalCenter,
        VerticalAlign::Bottom => FormatAlign::Bottom,
    }
}

fn line(border: Border) -> Option<FormatBorder> {
    Some(match border {
        Border::None => return None,
        Border::Thin => FormatBorder::Thin,
        Border::Medium => FormatBorder::Medium,
        Border::Thick => FormatBorder::Thick,
        Border::Dashed => FormatBorder::Dashed,
        Border::Dotted => FormatBorder::Dotted,
        Border::Double => FormatBorder::Double,
    })
}
