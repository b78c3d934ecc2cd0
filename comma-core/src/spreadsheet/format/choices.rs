//! The alignments and borders that a cell format chooses from.

/// Where a value stands between the left and right of its cell.
///
/// ```
/// # #[cfg(feature = "template")] {
/// use comma_core::{Align, CellFormat, Template, prelude::*};
///
/// #[derive(Comma)]
/// struct Book {
///     #[comma(format = CellFormat::new().align(Align::Right))]
///     shelf_mark: &'static str,
/// }
///
/// let file = Template::from_bytes([Book { shelf_mark: "F 12" }].to_xlsx(Book::DEFAULT)?)?;
/// assert_eq!(file.format("Book", "A2")?.get_align(), Some(Align::Right));
/// # }
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Align {
    /// At the left.
    Left,
    /// In the middle.
    Center,
    /// At the right.
    Right,
    /// Broken into lines that reach both sides, but for the last.
    Justify,
    /// Spread out so that every line reaches both sides, the last one too.
    Distributed,
}

/// Where a value stands between the top and bottom of its cell.
///
/// ```
/// use comma_core::{CellFormat, VerticalAlign};
///
/// let long_text = CellFormat::new().wrap(true).vertical_align(VerticalAlign::Top);
/// assert_eq!(long_text.get_vertical_align(), Some(VerticalAlign::Top));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VerticalAlign {
    /// At the top.
    Top,
    /// In the middle.
    Center,
    /// At the bottom.
    Bottom,
    /// With its lines spread out from the top to the bottom.
    Distributed,
}

/// The line of a border.
///
/// ```
/// use comma_core::{Border, CellFormat, Edge};
///
/// let ruled_off = CellFormat::new().border(Edge::Top, Border::Double, 0x000000);
/// assert_eq!(ruled_off.get_border(Edge::Top), Some((Border::Double, 0x000000)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Border {
    /// No line, which removes that of a lower layer.
    None,
    /// A thin line.
    Thin,
    /// A line of medium weight.
    Medium,
    /// A thick line.
    Thick,
    /// Thin dashes.
    Dashed,
    /// Dots.
    Dotted,
    /// Two thin lines.
    Double,
    /// The finest line there is.
    Hair,
}

/// The edge of a cell that a border is on.
///
/// ```
/// use comma_core::{Border, CellFormat, Edge};
///
/// let mut boxed = CellFormat::new();
/// for edge in [Edge::Left, Edge::Right, Edge::Top, Edge::Bottom] {
///     boxed = boxed.border(edge, Border::Thin, 0x000000);
/// }
/// assert_eq!(boxed, CellFormat::new().border(Edge::All, Border::Thin, 0x000000));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Edge {
    /// The left edge.
    Left,
    /// The right edge.
    Right,
    /// The top edge.
    Top,
    /// The bottom edge.
    Bottom,
    /// All four edges.
    All,
    /// A line through the cell, from its top left corner to its bottom right.
    DiagonalDown,
    /// A line through the cell, from its bottom left corner to its top right. If a cell has both
    /// diagonals, they must have the same line and colour.
    DiagonalUp,
}
