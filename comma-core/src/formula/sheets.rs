//! What a reference has before its `!`.

use std::fmt;

use crate::text::fold;

/// A sheet such as `'North East'`, a run of sheets such as `Jan:Mar`, or either of another
/// workbook, as in `[1]Prices`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sheets {
    /// The text as it was written, with its quotes.
    written: String,
    /// The name of the sheet, or of the first of a run.
    pub(crate) first: String,
    pub(crate) last: Option<String>,
    /// Whether the sheets are another workbook's. `first` then starts with that workbook.
    pub(crate) is_external: bool,
}

impl Sheets {
    /// A sheet's own name has no colon and no bracket, so those mark the other two kinds.
    pub(super) fn parse(written: &str) -> Self {
        let quoted = written.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
        let text = quoted.map_or_else(|| written.to_owned(), |text| text.replace("''", "'"));
        let is_external = text.contains('[');
        let (first, last) = match text.split_once(':') {
            Some((first, last)) if !is_external => (first.to_owned(), Some(last.to_owned())),
            _ => (text, None),
        };
        Self { written: written.into(), first, last, is_external }
    }

    /// Whether this is the one sheet of that name. Sheets' names ignore case.
    pub(crate) fn is(&self, name: &str) -> bool {
        self.last.is_none() && !self.is_external && fold(&self.first) == fold(name)
    }
}

impl fmt::Display for Sheets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written)
    }
}
