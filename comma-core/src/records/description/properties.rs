//! Document properties.

#[cfg(any(feature = "xlsx", feature = "ods"))]
use crate::base::error::Result;
#[cfg(any(feature = "xlsx", feature = "ods"))]
use crate::base::text::check_setting;

/// What a spreadsheet program shows under the file's properties.
///
/// ```
/// # #[cfg(feature = "xlsx")] {
/// use comma_core::{Columns, Properties, prelude::*};
///
/// let properties = Properties::new().title("Sales, March").author("Finance");
/// let export = Export::new([("Tea", 2)], Columns::for_lists(["Item", "Count"]));
/// let summary = export.properties(properties).write(Xlsx::new(), Vec::new())?;
/// assert_eq!(summary.records(), 1);
/// # }
/// # Ok::<(), comma_core::Error>(())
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
    /// Starts with no property set.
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

    /// Who made the document.
    pub fn author(self, author: impl Into<String>) -> Self {
        Self { author: author.into(), ..self }
    }

    /// The author's company.
    pub fn company(self, company: impl Into<String>) -> Self {
        Self { company: company.into(), ..self }
    }

    /// The words to find the document by.
    pub fn keywords(self, keywords: impl Into<String>) -> Self {
        Self { keywords: keywords.into(), ..self }
    }

    /// A longer description of the document.
    pub fn comment(self, comment: impl Into<String>) -> Self {
        Self { comment: comment.into(), ..self }
    }

    /// Takes from `other` each property that is not set yet.
    #[cfg(any(feature = "xlsx", feature = "ods"))]
    pub(crate) fn complete_from(&mut self, other: &Self) {
        let pairs = [
            (&mut self.title, &other.title),
            (&mut self.subject, &other.subject),
            (&mut self.author, &other.author),
            (&mut self.company, &other.company),
            (&mut self.keywords, &other.keywords),
            (&mut self.comment, &other.comment),
        ];
        for (own, offered) in pairs {
            if own.is_empty() {
                own.clone_from(offered);
            }
        }
    }

    #[cfg(any(feature = "xlsx", feature = "ods"))]
    pub(crate) fn check(&self) -> Result<()> {
        let Self { title, subject, author, company, keywords, comment } = self;
        for text in [title, subject, author, company, keywords, comment] {
            check_setting("document property", text, 32_767)?;
        }
        Ok(())
    }
}
