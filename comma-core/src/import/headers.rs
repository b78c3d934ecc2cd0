//! Matches a row of a file with the headers that are wanted.

use std::collections::HashSet;

use super::messages::is_messages_header;
use super::plan::{ImportPlan, Presence, WantedColumn};
use super::problem::{FileLayout, Problem, listed};
use super::{ImportedCell, ProblemKind};
use crate::reading::{Row, RowReader, Value};

/// Which of a file's columns is which.
#[derive(Clone, Default)]
pub(super) struct HeaderRow {
    /// The row's number. With no headers, it is the last row above the records, or 0.
    pub(super) row: u32,
    pub(super) are_in_file: bool,
    /// The header of each of the file's columns.
    pub(super) texts: Vec<String>,
    /// How many columns there are up to the last that has a header or is read.
    pub(super) named_width: usize,
    /// The file's column for each wanted one.
    pub(super) positions: Vec<Option<usize>>,
    pub(super) are_all_quoted: bool,
    /// The column of a marked upload's messages, which is no part of its rows.
    pub(super) messages_column: Option<usize>,
}

/// The ways to match a header with a column, from the strictest to the loosest.
#[derive(Clone, Copy)]
enum MatchBy {
    Exact,
    ExactKey,
    Header,
    Alias,
    Key,
}

impl HeaderRow {
    /// For a file that has the columns in the order of the export.
    pub(super) fn by_position(wanted: &[WantedColumn], row: u32) -> Self {
        Self {
            row,
            texts: wanted.iter().map(|wanted| wanted.column.header.clone()).collect(),
            named_width: wanted.len(),
            positions: (0..wanted.len()).map(Some).collect(),
            ..Self::default()
        }
    }

    pub(super) fn of_row(row: &Row, wanted: &[WantedColumn]) -> Self {
        let mut texts = Vec::from_iter(row.values().map(|value| ImportedCell::of(value).shown()));
        let messages_column = texts.iter().rposition(|text| is_messages_header(text));
        if let Some(column) = messages_column {
            texts[column].clear();
            // The messages stand past the widest row, so empty headers may come before them.
            while texts.pop_if(|text| text.is_empty()).is_some() {}
        }
        let normalized_texts = Vec::from_iter(texts.iter().map(|text| normalized(text)));
        let mut positions = vec![None; wanted.len()];
        let mut is_taken = vec![false; texts.len()];
        // In a file for programs, one column's key may look like another's header.
        let all_read = || wanted.iter().filter(|wanted| wanted.has_field());
        let has_keys = all_read().all(|wanted| texts.contains(&wanted.column.key))
            && !all_read().all(|wanted| texts.contains(&wanted.column.header));
        let exact = if has_keys { MatchBy::ExactKey } else { MatchBy::Exact };
        for match_by in [exact, MatchBy::Header, MatchBy::Alias, MatchBy::Key] {
            for (WantedColumn { column, aliases, .. }, position) in
                wanted.iter().zip(&mut positions)
            {
                let (names, forms) = match match_by {
                    _ if position.is_some() => continue,
                    MatchBy::Exact => (vec![column.header.clone()], &texts),
                    MatchBy::ExactKey => (vec![column.key.clone()], &texts),
                    MatchBy::Header => (vec![normalized(&column.header)], &normalized_texts),
                    MatchBy::Alias => {
                        (aliases.iter().map(|alias| normalized(alias)).collect(), &normalized_texts)
                    }
                    MatchBy::Key => (vec![normalized(&column.key)], &normalized_texts),
                };
                // Columns that share a header are matched from left to right.
                *position = (0..texts.len())
                    .find(|&index| !is_taken[index] && names.contains(&forms[index]));
                if let Some(index) = *position {
                    is_taken[index] = true;
                }
            }
        }
        let are_all_quoted = row.values().all(|value| matches!(value, Value::Quoted(_)));
        let last_named =
            (0..texts.len()).rfind(|&index| is_taken[index] || !normalized_texts[index].is_empty());
        let named_width = last_named.map_or(0, |index| index + 1);
        Self {
            row: row.number,
            are_in_file: true,
            named_width,
            texts,
            positions,
            are_all_quoted,
            messages_column,
        }
    }

    /// How the file is laid out, if these are the headers of the reader's open sheet.
    pub(super) fn layout(&self, reader: &RowReader, wanted: &[WantedColumn]) -> FileLayout {
        let delimiter = reader.marks().map(|marks| marks.delimiter);
        FileLayout {
            header_row: self.are_in_file.then_some(self.row),
            delimiter,
            has_spaced_delimiters: delimiter.is_some_and(|byte| byte != b' ')
                && self.are_spaced(wanted),
        }
    }

    /// Whether a space follows each delimiter, as in `Name, Price`. Spaces that the style's own
    /// headers start with do not count.
    fn are_spaced(&self, wanted: &[WantedColumn]) -> bool {
        let [first, others @ ..] = &self.texts[..] else { return false };
        !first.starts_with(' ')
            && !others.is_empty()
            && others.iter().all(|text| text.starts_with(' '))
            && !wanted.iter().any(|wanted| wanted.column.header.starts_with(' '))
    }

    /// How many of the columns that fill a field are there.
    pub(super) fn found_count(&self, wanted: &[WantedColumn]) -> usize {
        let is_found = |(wanted, position): &(&WantedColumn, &Option<usize>)| {
            wanted.has_field() && position.is_some_and(|index| !self.texts[index].is_empty())
        };
        wanted.iter().zip(&self.positions).filter(is_found).count()
    }

    pub(super) fn are_complete(&self, wanted: &[WantedColumn]) -> bool {
        let is_missing = |(wanted, position): (&WantedColumn, &Option<usize>)| {
            wanted.presence == Presence::Required && position.is_none()
        };
        self.found_count(wanted) > 0 && !wanted.iter().zip(&self.positions).any(is_missing)
    }

    /// Whether two rows name the same columns in the same places. One match may be chance, so then
    /// the other headers must agree too.
    pub(super) fn is_same_as(&self, other: &Self, wanted: &[WantedColumn]) -> bool {
        let mut places = wanted.iter().zip(self.positions.iter().zip(&other.positions));
        places.all(|(wanted, (own, other))| own == other || wanted.presence == Presence::Ignored)
            && (self.found_count(wanted) > 1
                || (self.positions == other.positions
                    && self.unknown().map(normalized).eq(other.unknown().map(normalized))))
    }

    /// The file's columns whose header names no wanted column.
    pub(super) fn unknown_columns(&self) -> impl Iterator<Item = usize> {
        let taken = HashSet::<&usize>::from_iter(self.positions.iter().flatten());
        (0..self.texts.len())
            .filter(move |column| !self.texts[*column].trim().is_empty() && !taken.contains(column))
    }

    /// The headers of the `unknown_columns`.
    pub(super) fn unknown(&self) -> impl Iterator<Item = &str> {
        self.unknown_columns().map(|column| self.texts[column].trim())
    }

    /// Adds the unknown columns to the plan, if its struct has `other_columns`.
    pub(super) fn add_other_columns_to(&mut self, plan: &mut ImportPlan) {
        let unknown = self.unknown_columns().map(|column| (column, self.texts[column].trim()));
        let places = plan.add_other_columns(unknown);
        self.positions.extend(places.into_iter().map(Some));
    }

    /// A problem for each column that is missing, or that stands twice.
    pub(super) fn problems(&self, wanted: &[WantedColumn]) -> Vec<Problem> {
        let found = listed(self.texts.iter().map(String::as_str).filter(|text| !text.is_empty()));
        let unknown = Vec::from_iter(self.unknown().map(normalized));
        let has_none = self.found_count(wanted) == 0;
        let mut problems = Vec::new();
        for (WantedColumn { column, presence, accepts, is_other, .. }, position) in
            wanted.iter().zip(&self.positions)
        {
            match position {
                _ if *presence == Presence::Ignored => {}
                None if *is_other => {}
                None if *presence == Presence::Required || has_none => {
                    let mut message =
                        format!("this column is missing; the headers found are {found}");
                    let is_own = |text: &String| normalized(text) == normalized(&column.header);
                    if self.texts.iter().any(is_own) {
                        message += ". It stands there once, and another column has taken it";
                    } else if accepts.none && !has_none {
                        message += ". A file may lack it only if its field has `#[comma(default)]`";
                    }
                    problems.push(
                        Problem::new(ProblemKind::MissingColumn, message)
                            .in_column(&column.key, None)
                            .in_cell(&column.header, ""),
                    );
                }
                Some(index) if unknown.contains(&normalized(&self.texts[*index])) => {
                    let message = "two columns have this header; remove or rename one";
                    problems.push(
                        Problem::new(ProblemKind::RepeatedColumn, message)
                            .in_column(&column.key, *position)
                            .in_cell(&self.texts[*index], ""),
                    );
                }
                _ => {}
            }
        }
        problems
    }
}

/// A header without its case, its word separators and the formula guard's apostrophe, so that
/// `Unit_Price` matches `unit price`.
pub(super) fn normalized(header: &str) -> String {
    let is_between_words =
        |character: char| character.is_whitespace() || "_-.\u{feff}\u{200b}".contains(character);
    // Upper case comes first, so that `ß` becomes `ss`.
    header.trim_start_matches('\'').replace(is_between_words, "").to_uppercase().to_lowercase()
}
