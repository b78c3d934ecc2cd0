//! Reads what a cell format sets.

use super::{Align, Border, CellFormat, Edge, Points, VerticalAlign};

/// # Reading a format
///
/// Each getter returns what the setter of the same name has set, or `None` if it is not set.
///
/// ```
/// let format = comma_core::CellFormat::percent().bold(true);
/// assert_eq!((format.get_number_format(), format.get_bold()), (Some("0.0%"), Some(true)));
/// assert_eq!(format.get_fill(), None);
/// ```
impl CellFormat {
    /// The font's name.
    pub fn get_font_name(&self) -> Option<&str> {
        self.font_name.as_deref()
    }

    /// The font's size in points.
    pub fn get_font_size(&self) -> Option<f64> {
        self.font_size.map(Points::get)
    }

    /// The colour of the text.
    pub fn get_font_color(&self) -> Option<u32> {
        self.font_color
    }

    /// Whether the text is bold.
    pub fn get_bold(&self) -> Option<bool> {
        self.bold
    }

    /// Whether the text is italic.
    pub fn get_italic(&self) -> Option<bool> {
        self.italic
    }

    /// Whether there is a line under the text.
    pub fn get_underline(&self) -> Option<bool> {
        self.underline
    }

    /// Whether there is a line through the text.
    pub fn get_strike(&self) -> Option<bool> {
        self.strike
    }

    /// The colour of the background.
    pub fn get_fill(&self) -> Option<u32> {
        self.fill
    }

    /// The horizontal alignment.
    pub fn get_align(&self) -> Option<Align> {
        self.align
    }

    /// The vertical alignment.
    pub fn get_vertical_align(&self) -> Option<VerticalAlign> {
        self.vertical_align
    }

    /// Whether long text is broken into lines.
    pub fn get_wrap(&self) -> Option<bool> {
        self.wrap
    }

    /// Whether text that is too wide is made smaller.
    pub fn get_shrink_to_fit(&self) -> Option<bool> {
        self.shrink_to_fit
    }

    /// The steps of the indent.
    pub fn get_indent(&self) -> Option<u8> {
        self.indent
    }

    /// The degrees by which the text is turned.
    pub fn get_rotation(&self) -> Option<i16> {
        self.rotation
    }

    /// Whether the letters stand below each other.
    pub fn get_stacked(&self) -> Option<bool> {
        self.stacked
    }

    /// The line and colour of an edge. For `Edge::All`, the four must be alike.
    pub fn get_border(&self, edge: Edge) -> Option<(Border, u32)> {
        match edge {
            Edge::All => self.borders[0].filter(|&first| self.borders == [Some(first); 4]),
            Edge::DiagonalDown => self.diagonals[0],
            Edge::DiagonalUp => self.diagonals[1],
            one => self.borders[one as usize],
        }
    }

    /// The number format, in Excel's notation.
    pub fn get_number_format(&self) -> Option<&str> {
        self.number_format.as_deref()
    }
}
