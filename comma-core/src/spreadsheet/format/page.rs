//! How a sheet is printed.

/// A size of paper.
///
/// ```
/// use comma_core::{Page, Paper};
///
/// assert_ne!(Page::new(Paper::A4), Page::new(Paper::Letter));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Paper {
    /// 297 by 420 millimetres.
    A3,
    /// 210 by 297 millimetres.
    A4,
    /// 148 by 210 millimetres.
    A5,
    /// 8.5 by 11 inches.
    Letter,
    /// 8.5 by 14 inches.
    Legal,
}

/// The paper, margins, header and footer of a printed sheet.
///
/// ```
/// # #[cfg(any(feature = "xlsx", feature = "ods"))] {
/// use comma_core::{Page, Paper, Sheet};
///
/// let page = Page::new(Paper::A4)
///     .landscape(true)
///     .fit_to_width(true)
///     .footer("Research & Development", "", "Page {page} of {pages}");
/// let mut sheet = Sheet::new("Costs");
/// sheet.page(page.clone())?;
/// // The footer does not fit in a bottom margin of 5 millimetres.
/// assert!(sheet.page(page.margins(20, 20, 5, 20)).is_err());
/// # }
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Page {
    pub(crate) paper: Paper,
    pub(crate) is_landscape: bool,
    pub(crate) fits_width: bool,
    pub(crate) margins: Margins,
    /// The left, centre and right text of the header. The footer has the same three.
    pub(crate) header: [String; 3],
    pub(crate) footer: [String; 3],
}

/// The millimetres between each edge of the paper and the cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Margins {
    pub(crate) top: u8,
    pub(crate) right: u8,
    pub(crate) bottom: u8,
    pub(crate) left: u8,
}

impl Page {
    /// Starts an upright page at full scale, with margins of 20 millimetres.
    pub fn new(paper: Paper) -> Self {
        Self {
            paper,
            is_landscape: false,
            fits_width: false,
            margins: Margins { top: 20, right: 20, bottom: 20, left: 20 },
            header: Default::default(),
            footer: Default::default(),
        }
    }

    /// Whether the paper lies on its long side.
    pub fn landscape(self, is_landscape: bool) -> Self {
        Self { is_landscape, ..self }
    }

    /// Whether the sheet shrinks until its columns fit on one page. Rows take the pages they need.
    pub fn fit_to_width(self, fits_width: bool) -> Self {
        Self { fits_width, ..self }
    }

    /// The margins in whole millimetres. A header or a footer stands inside its margin, and needs
    /// 7.5 of them for each line.
    pub fn margins(self, top: u8, right: u8, bottom: u8, left: u8) -> Self {
        Self { margins: Margins { top, right, bottom, left }, ..self }
    }

    /// The texts at the top of each page.
    ///
    /// `{page}`, `{pages}` and `{sheet}` stand for the page's number, the count of pages and the
    /// sheet's name, and `{{` for `{`. All else is printed as it is.
    pub fn header(self, left: &str, center: &str, right: &str) -> Self {
        Self { header: [left, center, right].map(String::from), ..self }
    }

    /// The texts at the foot of each page, written as those of [`header`](Self::header) are.
    pub fn footer(self, left: &str, center: &str, right: &str) -> Self {
        Self { footer: [left, center, right].map(String::from), ..self }
    }
}
