//! Finds the columns that a formula names, as in `[@Price]`.

#[cfg(any(feature = "xlsx", feature = "ods"))]
use heck::ToSnakeCase;

use super::Column;
#[cfg(any(feature = "xlsx", feature = "ods"))]
use super::Description;
use crate::base::text::fold;
use crate::spreadsheet::formula::{Expression, TablePart, Token};
use crate::values::cell::Formula;

/// The headers and keys of the columns that an export shows.
#[derive(Default)]
pub(crate) struct ColumnNames {
    headers: Vec<String>,
    folded_headers: Vec<String>,
    keys: Vec<String>,
    #[cfg(any(feature = "xlsx", feature = "ods"))]
    omitted_keys: Vec<String>,
}

impl ColumnNames {
    pub(crate) fn new<'c>(columns: impl IntoIterator<Item = &'c Column>) -> Self {
        let mut names = Self::default();
        for column in columns {
            names.headers.push(column.header.clone());
            names.folded_headers.push(fold(&column.header));
            names.keys.push(column.key.clone());
        }
        names
    }

    #[cfg(any(feature = "xlsx", feature = "ods"))]
    pub(crate) fn of(description: &Description) -> Self {
        Self { omitted_keys: description.omitted_keys.clone(), ..Self::new(&description.columns) }
    }

    /// The first and the last column that the part names, or the reason why one is not found.
    #[cfg(any(feature = "xlsx", feature = "ods"))]
    pub(crate) fn ends(&self, part: &TablePart) -> Result<(usize, usize), String> {
        let position = |name: Option<&String>| {
            let name = name.ok_or("it names no column")?;
            self.find(name).ok_or_else(|| self.why_not_found(name))
        };
        let first = position(part.columns.first())?;
        let last = position(part.columns.last())?;
        Ok((first.min(last), first.max(last)))
    }

    #[cfg(any(feature = "xlsx", feature = "ods"))]
    fn why_not_found(&self, name: &str) -> String {
        let keys = self.keys.join(", ");
        if self.with_header(name).len() > 1 {
            return format!(
                "several columns have the header {name:?}; write one of the keys {keys}"
            );
        }
        if self.omitted_keys.iter().any(|key| key == name || *key == name.to_snake_case()) {
            return format!("the column {name:?} is left out of the export");
        }
        let headers = self.headers.join(", ");
        format!("the export has no column {name:?}; its headers are {headers}, and its keys {keys}")
    }

    /// The column that has this header, ignoring case. If none or several have, the column with
    /// this key.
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
