//! Links.

use std::borrow::Cow;

use super::{Cell, ToCell};

/// A link: clickable in a spreadsheet, and its URL in CSV and XML.
///
/// A URL that starts with `#`, such as `#Orders!A1`, leads to a cell of the same workbook.
///
/// ```
/// use comma_core::{Link, ToCell};
///
/// let link = Link::new("https://example.com/7").text("Order 7").tooltip("Open the order");
/// assert_eq!(link.to_cell().to_string(), "https://example.com/7");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub(crate) url: Box<str>,
    pub(crate) text: Option<Box<str>>,
    pub(crate) tooltip: Option<Box<str>>,
}

impl Link {
    /// A link that shows its URL.
    pub fn new(url: impl Into<String>) -> Self {
        Self { url: url.into().into(), text: None, tooltip: None }
    }

    /// What the cell shows in place of the URL.
    #[must_use]
    pub fn text(self, text: impl Into<String>) -> Self {
        Self { text: Some(text.into().into()), ..self }
    }

    /// What appears when the pointer rests on the link: at most 255 characters.
    #[must_use]
    pub fn tooltip(self, tooltip: impl Into<String>) -> Self {
        Self { tooltip: Some(tooltip.into().into()), ..self }
    }

    /// The text in the link's cell.
    #[cfg(any(feature = "xlsx", feature = "ods"))]
    pub(crate) fn shown(&self) -> &str {
        match &self.text {
            Some(text) if !text.is_empty() => text,
            _ => &self.url,
        }
    }
}

#[diagnostic::do_not_recommend]
impl ToCell for Link {
    fn to_cell(&self) -> Cell<'_> {
        Cell::Link(Cow::Borrowed(self))
    }
}
