//! Finds the columns that a formula names, as in `[@Price]`.

use super::Column;
use crate::cell::Formula;
use crate::formula::{Expression, TablePart, Token};
use crate::text::fold;

/// The headers and keys of the columns that an export shows.
pub(crate) struct ColumnNames {
    folded_headers: Vec<String>,
    keys: Vec<String>,
}

impl ColumnNames {
    pub(crate) fn new<'c>(columns: impl IntoIterator<Item = &'c Column>) -> Self {
        let mut names = Self { folded_headers: Vec::new(), keys: Vec::new() };
        for column in columns {
            names.folded_headers.push(fold(&column.header));
            names.keys.push(column.key.clone());
        }
        names
    }

    /// The one column that has this header, in any case, or else the one that has this key.
    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        match self.with_header(name)[..] {
            [only] => Some(only),
            _ => self.keys.iter().position(|key| key == name),
        }
    }

    /// All the columns that have this header, in any case.
    pub(crate) fn with_header(&self, header: &str) -> Vec<usize> {
        let header = fold(header);
        (0..self.keys.len()).filter(|&index| self.folded_headers[index] == header).collect()
    }

    /// The columns whose cells the formula reads on its own row.
    pub(crate) fn read_by(&self, formula: &Formula) -> Vec<usize> {
        let mut columns = Vec::new();
        for token in Expression::parse(&formula.expression).tokens {
            let Token::TablePart { brackets, .. } = token else { continue };
            let part = TablePart::parse(&brackets);
            if !part.is_this_row() {
                continue;
            }
            let ends = Vec::from_iter(part.columns.iter().map(|name| self.find(name)));
            match ends[..] {
                [Some(only)] => columns.push(only),
                [Some(first), Some(last)] => columns.extend(first.min(last)..=first.max(last)),
                // A template's table has further columns, which may read any of these.
                _ => columns.extend(0..self.keys.len()),
            }
        }
        columns
    }
}
