//! What a reference has before its `!`.

use std::fmt;

use crate::base::text::fold;
use crate::spreadsheet::reference::{Area, r1c1_length};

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
    /// A sheet's name cannot have a colon or a bracket. So a colon marks a run of sheets, and a
    /// bracket another workbook.
    pub(crate) fn parse(written: &str) -> Self {
        let text = unquoted(written);
        let is_external = text.contains('[');
        let (first, last) = match text.split_once(':') {
            Some((first, last)) if !is_external => (first.to_owned(), Some(last.to_owned())),
            _ => (text, None),
        };
        Self { written: written.into(), first, last, is_external }
    }

    /// A sheet, or a run of sheets, with quotes if it needs them.
    pub(crate) fn new(first: &str, last: Option<&str>) -> Self {
        let text = last.map_or_else(|| first.to_owned(), |last| format!("{first}:{last}"));
        let is_bare = needs_no_quotes(first) && last.is_none_or(needs_no_quotes);
        let written = if is_bare { text } else { format!("'{}'", text.replace('\'', "''")) };
        Self { written, first: first.into(), last: last.map(Into::into), is_external: false }
    }

    pub(crate) fn unquoted(&self) -> String {
        unquoted(&self.written)
    }

    /// Whether this is the one sheet of that name. Sheets' names ignore case.
    pub(crate) fn is(&self, name: &str) -> bool {
        self.last.is_none() && !self.is_external && fold(&self.first) == fold(name)
    }
}

fn unquoted(written: &str) -> String {
    let quoted = written.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    quoted.map_or_else(|| written.to_owned(), |text| text.replace("''", "'"))
}

/// Whether a sheet's name is a word that is not taken for a cell, as `B2` or `R1C1` would be.
fn needs_no_quotes(name: &str) -> bool {
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let r1c1_length = r1c1_length(name);
    let starts_like_r1c1 = r1c1_length == name.len() || r1c1_length > 2;
    let is_bool = ["true", "false"].contains(&name.to_ascii_lowercase().as_str());
    is_word && !starts_like_r1c1 && !is_bool && Area::parse(name).is_none()
}

impl fmt::Display for Sheets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_quoted_unless_they_are_plain_words() {
        let written = |name| Sheets::new(name, None).to_string();
        assert_eq!(
            ["Sheet1", "Q1_Q2", "Costs", "Rent"].map(written),
            ["Sheet1", "Q1_Q2", "Costs", "Rent"]
        );
        for name in ["North East", "Q1", "R1C1", "rc", "2024", "v1.2", "True", "It's"] {
            assert_eq!(written(name), format!("'{}'", name.replace('\'', "''")));
            assert!(Sheets::parse(&written(name)).is(name));
        }
        assert_eq!(Sheets::new("a", Some("b c")).to_string(), "'a:b c'");
    }
}
