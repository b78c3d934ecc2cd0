//! What a backend is told about one column.

use super::Total;
use crate::error::Error;
use crate::format::{CellFormat, Width};
use crate::notation::{Guard, Notation};

/// One column, apart from its values. Generated code sets the public fields.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Column {
    pub(crate) key: String,
    pub(crate) header: String,
    /// The choices of the column's drop-down list.
    pub(crate) choices: Option<Vec<String>>,
    /// Whether the column is a part of the items of an `expand`.
    pub(crate) is_expanded: bool,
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

    /// Names this column in an error.
    pub(crate) fn blame(&self, error: Error) -> Error {
        error.in_column(&self.key, &self.header)
    }
}
