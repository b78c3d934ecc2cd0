//! Markdown: a table as GitHub reads it. It uses nothing that a user's own backend could not.

mod escape;
mod writer;

use super::custom::Custom;
use super::{Backend, Encode};
use crate::base::error::Result;
use crate::records::description::Description;
use crate::writing::encoder::Encoder;
use writer::MarkdownWriter;

/// The Markdown backend. Values stay text, and columns of numbers are aligned right.
///
/// ```
/// use comma_core::{Markdown, prelude::*};
///
/// #[derive(Comma)]
/// struct Book { name: &'static str, pages: u32 }
///
/// let export = Export::new([Book { name: "*Emma*", pages: 474 }], Book::DEFAULT);
/// assert_eq!(export.to_text(Markdown::new().padded(true))?, r"| Name     | Pages |
/// | -------- | ----: |
/// | \*Emma\* |   474 |
/// ");
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Markdown {
    is_padded: bool,
}

impl Markdown {
    /// A table with no padding.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether columns line up in a terminal. They are as wide as the first 1,000 rows need.
    pub fn padded(self, is_padded: bool) -> Self {
        Self { is_padded }
    }

    fn custom(&self) -> Custom<MarkdownWriter> {
        Custom::new("md", "text/markdown; charset=utf-8", MarkdownWriter::new(self.is_padded))
    }
}

impl Backend for Markdown {
    fn extension(&self) -> &'static str {
        self.custom().extension()
    }

    fn content_type(&self) -> String {
        self.custom().content_type()
    }
}

impl Encode for Markdown {
    fn boxed(&self) -> Box<dyn Backend> {
        Box::new(self.clone())
    }

    fn encoder(&self, description: Description) -> Result<Box<dyn Encoder + Send>> {
        self.custom().encoder(description)
    }
}
