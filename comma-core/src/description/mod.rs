//! Everything that a backend is told about an export before its first row.

mod properties;
mod sheet_options;

use crate::error::Error;
use crate::format::{CellFormat, Width};
use crate::notation::{Guard, Notation};
pub use properties::Properties;
pub(crate) use sheet_options::{RecordSettings, SheetOptions};

/// What the totals row shows for a column. Rows that a filter hides are left out of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Total {
    /// The sum of the numbers.
    Sum,
    /// Their mean.
    Average,
    /// How many cells are not empty.
    Count,
    /// The smallest number or earliest date.
    Min,
    /// The largest number or latest date.
    Max,
}

/// One column, apart from its values. Generated code sets the public fields.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Column {
    pub(crate) key: String,
    pub(crate) header: String,
    pub(crate) choices: Option<Vec<String>>,
    pub format: CellFormat,
    pub width: Option<Width>,
    pub total: Option<Total>,
    pub notation: Notation,
    pub guard: Option<Guard>,
}

impl Column {
    pub(crate) fn new(key: impl Into<String>, header: impl Into<String>) -> Self {
        Self { key: key.into(), header: header.into(), ..Self::default() }
    }

    pub(crate) fn blame(&self, error: Error) -> Error {
        error.in_column(&self.key, &self.header)
    }
}

/// The columns of an export and its settings.
#[derive(Clone, Debug, Default)]
pub struct Description {
    pub(crate) columns: Vec<Column>,
    /// Keys that `only` or `except` removed: a setting may name one, to no effect.
    pub(crate) omitted_keys: Vec<String>,
    pub(crate) headers: bool,
    pub(crate) lossy: bool,
    pub(crate) sheet_options: SheetOptions,
}

impl Description {
    /// Where the column with this key stands, or `None` if it was left out.
    pub(crate) fn position(&self, key: &str) -> Result<Option<usize>, Error> {
        let keys = || self.columns.iter().map(|column| column.key.as_str());
        match keys().position(|known| known == key) {
            None if !self.omitted_keys.iter().any(|omitted| omitted == key) => {
                Err(Error::unknown_key(key, keys()))
            }
            position => Ok(position),
        }
    }
}
