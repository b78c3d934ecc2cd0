//! Widths, heights and font sizes.

use crate::base::error::{Error, Result};

/// The width of a column. A plain number converts to characters.
///
/// ```
/// use comma_core::Width;
///
/// assert_eq!(Width::from(12), Width::Characters(12.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Width {
    /// Room for this many digits of the workbook's font, up to 255.
    Characters(f64),
    /// Pixels at 96 to the inch, up to 1,790.
    Pixels(u32),
}

impl Width {
    pub(crate) fn check(self) -> Result<Self> {
        match self {
            Self::Characters(0.0..=255.0) | Self::Pixels(..=1790) => Ok(self),
            _ => Err(Error::option(
                format!("use the width {self:?}"),
                "a column is 0 to 255 characters wide, or up to 1790 pixels",
            )),
        }
    }

    /// The width in pixels, in a workbook whose font has digits that are `digit_pixels` wide.
    pub(crate) fn pixels(self, digit_pixels: u32) -> u32 {
        /// The margins and the grid line.
        const PADDING: u32 = 5;
        match self {
            Self::Characters(0.0) => 0,
            Self::Characters(count) => (count * f64::from(digit_pixels)).round() as u32 + PADDING,
            Self::Pixels(pixels) => pixels,
        }
    }

    #[cfg(any(feature = "xlsx", feature = "ods"))]
    pub(crate) fn hides(self) -> bool {
        matches!(self, Self::Characters(0.0) | Self::Pixels(0))
    }
}

impl From<f64> for Width {
    fn from(characters: f64) -> Self {
        Self::Characters(characters)
    }
}

impl From<i32> for Width {
    fn from(characters: i32) -> Self {
        Self::Characters(characters.into())
    }
}

/// A font size or row height, in hundredths so that it can be hashed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Points(pub(crate) i32);

impl Points {
    pub(crate) fn new(points: impl Into<f64>) -> Self {
        Self((points.into() * 100.0).round() as i32)
    }

    pub(crate) fn get(self) -> f64 {
        f64::from(self.0) / 100.0
    }

    /// Refuses a size that a sheet cannot hold. `what` names it in the error.
    pub(crate) fn check(self, what: &str) -> Result<Self> {
        match self.0 {
            100..=40_900 => Ok(self),
            _ => Err(Error::option(
                format!("use the {what} {}", self.get()),
                "it must be from 1 to 409 points",
            )),
        }
    }
}
