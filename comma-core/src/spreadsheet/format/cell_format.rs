//! The appearance of a cell.

use std::sync::Arc;

use super::{Align, Border, Edge, Points, Role, Total, VerticalAlign, number};
use crate::base::error::{Error, Result};
use crate::base::text::check_setting;

/// Font, fill, alignment, borders and number format, in XLSX and ODS alike.
///
/// A format holds only what was set on it, so that formats can be laid over one another.
/// Colours are `0xRRGGBB`. A value out of range fails the export that uses it.
///
/// ```
/// use comma_core::{Border, CellFormat, Edge};
///
/// let overdue = CellFormat::currency("€").bold(true).font_color(0x9C0006).fill(0xFFC7CE);
/// let ruled = overdue.border(Edge::Bottom, Border::Thin, 0x000000);
/// assert_eq!(ruled.get_fill(), Some(0xFFC7CE));
/// assert_eq!(ruled.get_italic(), None); // Not set, so a lower layer decides.
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct CellFormat {
    /// The part of the theme that goes under this format, until `Theme::resolve` puts it there.
    pub(crate) role: Option<Role>,
    pub(crate) font_name: Option<Arc<str>>,
    pub(crate) font_size: Option<Points>,
    pub(crate) font_color: Option<u32>,
    pub(crate) bold: Option<bool>,
    pub(crate) italic: Option<bool>,
    pub(crate) underline: Option<bool>,
    pub(crate) strike: Option<bool>,
    pub(crate) fill: Option<u32>,
    pub(crate) align: Option<Align>,
    pub(crate) vertical_align: Option<VerticalAlign>,
    pub(crate) wrap: Option<bool>,
    pub(crate) shrink_to_fit: Option<bool>,
    pub(crate) indent: Option<u8>,
    pub(crate) rotation: Option<i16>,
    pub(crate) stacked: Option<bool>,
    /// The line and colour of the diagonal that goes down, and of the one that goes up.
    pub(crate) diagonals: [Option<(Border, u32)>; 2],
    /// The line and colour of the left, right, top and bottom edge.
    pub(crate) borders: [Option<(Border, u32)>; 4],
    pub(crate) number_format: Option<Arc<str>>,
    /// Whether the cell can be edited on a protected sheet.
    pub(crate) is_open: bool,
    /// Whether the cell is in an export with empty rows to fill in. The theme gives it borders.
    pub(crate) is_in_form: bool,
    /// A small number that differs between neighbouring columns. It becomes a nearly black font
    /// colour, since LibreOffice drops a cell's indent if the cell before it has the same font.
    pub(crate) column_mark: u8,
    /// The kind of total in the cell, which the theme may show as a caption, as in `Avg 12`.
    pub(crate) named_total: Option<Total>,
}

impl CellFormat {
    /// Starts a format that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// The format of a title: bold, at 16 points.
    ///
    /// ```
    /// use comma_core::CellFormat;
    ///
    /// assert_eq!(CellFormat::title().font_size(20), CellFormat::new().bold(true).font_size(20));
    /// ```
    pub fn title() -> Self {
        Self::new().bold(true).font_size(16)
    }

    /// Shows whole numbers with a thousands separator: `1,234`.
    ///
    /// ```
    /// use comma_core::CellFormat;
    ///
    /// assert_eq!(CellFormat::thousands(), CellFormat::new().number_format("#,##0"));
    /// ```
    pub fn thousands() -> Self {
        Self::new().number_format("#,##0")
    }

    /// Shows a fraction as a percentage with one decimal: 0.125 shows as `12.5%`.
    ///
    /// ```
    /// use comma_core::CellFormat;
    ///
    /// assert_eq!(CellFormat::percent(), CellFormat::new().number_format("0.0%"));
    /// ```
    pub fn percent() -> Self {
        Self::new().number_format("0.0%")
    }

    /// Shows two decimals after a currency symbol: `€1,234.50`.
    ///
    /// ```
    /// use comma_core::CellFormat;
    ///
    /// assert_eq!(CellFormat::currency("€"), CellFormat::new().number_format("\"€\"#,##0.00"));
    /// ```
    pub fn currency(symbol: &str) -> Self {
        // A quote cannot stand in a quoted literal, so it is escaped between two of them.
        let symbol = symbol.replace('"', r#""\"""#);
        Self::new().number_format(format!("\"{symbol}\"#,##0.00"))
    }

    /// The font's name.
    pub fn font_name(self, name: impl AsRef<str>) -> Self {
        Self { font_name: Some(name.as_ref().into()), ..self }
    }

    /// The font's size in points, from 1 to 409.
    pub fn font_size(self, points: impl Into<f64>) -> Self {
        Self { font_size: Some(Points::new(points)), ..self }
    }

    /// The colour of the text.
    pub fn font_color(self, rgb: u32) -> Self {
        Self { font_color: Some(rgb), ..self }
    }

    /// Whether the text is bold. `false` takes away the bold of a lower layer, such as the theme.
    ///
    /// ```
    /// use comma_core::CellFormat;
    ///
    /// assert_eq!(CellFormat::new().bold(false).get_bold(), Some(false));
    /// assert_eq!(CellFormat::new().get_bold(), None);
    /// ```
    pub fn bold(self, on: bool) -> Self {
        Self { bold: Some(on), ..self }
    }

    /// Whether the text is italic.
    pub fn italic(self, on: bool) -> Self {
        Self { italic: Some(on), ..self }
    }

    /// Whether there is a line under the text.
    pub fn underline(self, on: bool) -> Self {
        Self { underline: Some(on), ..self }
    }

    /// Whether there is a line through the text.
    pub fn strike(self, on: bool) -> Self {
        Self { strike: Some(on), ..self }
    }

    /// The colour of the background.
    pub fn fill(self, rgb: u32) -> Self {
        Self { fill: Some(rgb), ..self }
    }

    /// The horizontal alignment.
    pub fn align(self, align: Align) -> Self {
        Self { align: Some(align), ..self }
    }

    /// The vertical alignment.
    pub fn vertical_align(self, align: VerticalAlign) -> Self {
        Self { vertical_align: Some(align), ..self }
    }

    /// Breaks long text into lines, and shows the line ends that it has.
    pub fn wrap(self, on: bool) -> Self {
        Self { wrap: Some(on), ..self }
    }

    /// Makes the text smaller where it is too wide for its cell.
    ///
    /// Text cannot both shrink and break into lines. So this turns off the `wrap` that was set
    /// before it or on a lower layer, and gives way to a later one and to [`Align::Justify`].
    ///
    /// ```
    /// use comma_core::CellFormat;
    ///
    /// assert_eq!(CellFormat::new().wrap(true).shrink_to_fit(true).get_wrap(), Some(false));
    /// ```
    pub fn shrink_to_fit(self, on: bool) -> Self {
        let wrap = if on { Some(false) } else { self.wrap };
        Self { shrink_to_fit: Some(on), wrap, ..self }
    }

    /// Indents the value by up to 250 steps, from the side that it is aligned to. A centred or
    /// justified value has no such side, and stays where it is.
    pub fn indent(self, steps: u8) -> Self {
        Self { indent: Some(steps), ..self }
    }

    /// Turns the text anticlockwise, by -90 to 90 degrees.
    pub fn rotation(self, degrees: i16) -> Self {
        Self { rotation: Some(degrees), ..self }
    }

    /// Writes the letters upright, each below the one before. This wins over a `rotation`.
    pub fn stacked(self, on: bool) -> Self {
        Self { stacked: Some(on), ..self }
    }

    /// Draws a border on one edge, or on all.
    ///
    /// ```
    /// use comma_core::{Border, CellFormat, Edge};
    ///
    /// let boxed = CellFormat::new().border(Edge::All, Border::Thin, 0x000000);
    /// let open_below = boxed.border(Edge::Bottom, Border::None, 0x000000);
    /// assert_eq!(open_below.get_border(Edge::Top), Some((Border::Thin, 0x000000)));
    /// assert_eq!(open_below.get_border(Edge::Bottom), Some((Border::None, 0x000000)));
    /// ```
    pub fn border(mut self, edge: Edge, line: Border, rgb: u32) -> Self {
        let border = Some((line, rgb));
        match edge {
            Edge::Left => self.borders[0] = border,
            Edge::Right => self.borders[1] = border,
            Edge::Top => self.borders[2] = border,
            Edge::Bottom => self.borders[3] = border,
            Edge::All => self.borders.fill(border),
            Edge::DiagonalDown => self.diagonals[0] = border,
            Edge::DiagonalUp => self.diagonals[1] = border,
        }
        self
    }

    /// A number format in Excel's notation, such as `#,##0.00` or `dd.mm.yyyy`.
    ///
    /// Text needs no quotes where it cannot be a code: `0.0 m` shows metres, and `hh:mm Uhr` a
    /// time with that word.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// use comma_core::{CellFormat, Columns, prelude::*};
    ///
    /// let write = |code| {
    ///     Export::new([[-2.5]], Columns::for_lists(["Change"]))
    ///         .column_format("change", CellFormat::new().number_format(code))
    ///         .write(Xlsx::new(), Vec::new())
    /// };
    /// assert!(write("0.00;[Red]-0.00").is_ok());
    /// assert!(write("0.00;[Red").is_err());
    /// # }
    /// ```
    pub fn number_format(self, code: impl AsRef<str>) -> Self {
        Self { number_format: Some(number::normalize(code.as_ref()).into()), ..self }
    }

    /// The alignment to write. An indent shows only on a value that is aligned to a side.
    #[cfg(any(feature = "xlsx", feature = "ods"))]
    pub(crate) fn shown_align(&self) -> Option<Align> {
        let is_indented = self.indent.is_some_and(|steps| steps > 0);
        if self.align.is_none() && is_indented { Some(Align::Left) } else { self.align }
    }

    /// The indent to write. It is 0 for a centred or justified value, since readers disagree on how
    /// to indent those.
    #[cfg(any(feature = "xlsx", feature = "ods"))]
    pub(crate) fn shown_indent(&self) -> Option<u8> {
        let steps = self.indent?;
        Some(if matches!(self.align, Some(Align::Center | Align::Justify | Align::Distributed)) {
            0
        } else {
            steps
        })
    }

    /// Whether to write that the text shrinks. Text that breaks into lines does not.
    #[cfg(any(feature = "xlsx", feature = "ods"))]
    pub(crate) fn shown_shrink_to_fit(&self) -> Option<bool> {
        let breaks = self.wrap == Some(true)
            || matches!(self.align, Some(Align::Justify | Align::Distributed));
        Some(self.shrink_to_fit? && !breaks)
    }

    /// The diagonals that have a line.
    pub(crate) fn shown_diagonals(&self) -> [Option<(Border, u32)>; 2] {
        self.diagonals.map(|diagonal| diagonal.filter(|(line, _)| *line != Border::None))
    }

    /// A format that sets nothing of its own, and takes this part of the theme.
    pub(crate) fn of(role: Role) -> Self {
        Self { role: Some(role), ..Self::default() }
    }

    /// This format, with whatever `top` sets in place of its own.
    pub(crate) fn under(&self, top: &Self) -> Self {
        Self {
            role: top.role.or(self.role),
            is_open: top.is_open || self.is_open,
            is_in_form: top.is_in_form || self.is_in_form,
            column_mark: top.column_mark.max(self.column_mark),
            named_total: top.named_total.or(self.named_total),
            font_name: top.font_name.as_ref().or(self.font_name.as_ref()).cloned(),
            font_size: top.font_size.or(self.font_size),
            font_color: top.font_color.or(self.font_color),
            bold: top.bold.or(self.bold),
            italic: top.italic.or(self.italic),
            underline: top.underline.or(self.underline),
            strike: top.strike.or(self.strike),
            fill: top.fill.or(self.fill),
            align: top.align.or(self.align),
            vertical_align: top.vertical_align.or(self.vertical_align),
            wrap: top.wrap.or(self.wrap),
            shrink_to_fit: top.shrink_to_fit.or(self.shrink_to_fit),
            indent: top.indent.or(self.indent),
            rotation: top.rotation.or(self.rotation),
            stacked: top.stacked.or(self.stacked),
            diagonals: std::array::from_fn(|way| top.diagonals[way].or(self.diagonals[way])),
            borders: std::array::from_fn(|edge| top.borders[edge].or(self.borders[edge])),
            number_format: top.number_format.as_ref().or(self.number_format.as_ref()).cloned(),
        }
    }

    /// Refuses a value that a sheet cannot hold.
    pub(crate) fn check(&self) -> Result<()> {
        let border_colors =
            self.borders.iter().chain(&self.diagonals).flatten().map(|(_, rgb)| rgb);
        let mut colors = self.font_color.iter().chain(&self.fill).chain(border_colors);
        if let Some(rgb) = colors.find(|&&rgb| rgb > 0xFF_FFFF) {
            return Err(Error::option(format!("use the colour {rgb:#X}"), "a colour is 0xRRGGBB"));
        }
        if let [Some(down), Some(up)] = self.shown_diagonals()
            && down != up
        {
            let why = "XLSX has one line and colour for both; make them alike";
            return Err(Error::option("draw two different diagonals", why));
        }
        if let Some(degrees) = self.rotation
            && !(-90..=90).contains(&degrees)
        {
            let why = "it must be from -90 to 90 degrees";
            return Err(Error::option(format!("use the rotation {degrees}"), why));
        }
        if let Some(steps @ 251..) = self.indent {
            return Err(Error::option(format!("use the indent {steps}"), "the most is 250"));
        }
        if let Some(size) = self.font_size {
            size.check("font size")?;
        }
        match self.font_name.as_deref() {
            Some("") => return Err(Error::option("use the font name \"\"", "it is empty")),
            Some(name) => check_setting("font name", name, 31)?,
            None => {}
        }
        if let Some(code) = &self.number_format {
            number::check(code)?;
        }
        Ok(())
    }
}
