//! Document properties.

use crate::error::Result;
use crate::text::check_setting;

/// What a spreadsheet program shows under the file's properties.
///
/// ```
/// let properties = comma_core::Properties::new().title("Sales, March").author("Finance");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Properties {
    pub(crate) title: String,
    pub(crate) subject: String,
    pub(crate) author: String,
    pub(crate) company: String,
    pub(crate) keywords: String,
    pub(crate) comment: String,
}

impl Properties {
    /// No properties.
    pub fn new() -> Self {
        Self::default()
    }

    /// The document's title.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// What the document is about.
    pub fn subject(self, subject: impl Into<String>) -> Self {
        Self { subject: subject.into(), ..self }
    }

    /// Who made it.
    pub fn author(self, author: impl Into<String>) -> Self {
        Self { author: author.into(), ..self }
    }

    /// The author's company.
    pub fn company(self, company: impl Into<String>) -> Self {
        Self { company: company.into(), ..self }
    }

    /// Words to find it by.
    pub fn keywords(self, keywords: impl Into<String>) -> Self {
        Self { keywords: keywords.into(), ..self }
    }

    /// A longer description.
    pub fn comment(self, comment: impl Into<String>) -> Self {
        Self { comment: comment.into(), ..self }
    }

    pub(crate) fn check(&self) -> Result<()> {
        [&self.title, &self.subject, &self.author, &self.company, &self.keywords, &self.comment]
            .into_iter()
            .try_for_each(|text| check_setting("document property", text, 32_767))
    }
}
