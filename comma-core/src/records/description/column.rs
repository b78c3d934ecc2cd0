//! What a backend is told about one column.

use super::{Highlight, Input, Total};
use crate::base::error::Error;
use crate::spreadsheet::format::{CellFormat, Width};
use crate::values::cell::Formula;
use crate::values::notation::{Guard, Notation};

/// One column, apart from its values. Generated code sets the public fields.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Column {
    pub(crate) key: String,
    pub(crate) header: String,
    /// The flattened and expanded values that the column is a part of, the outermost first.
    pub(crate) groups: Vec<Group>,
    pub(crate) is_hidden: bool,
    pub(crate) numbers_rows: bool,
    /// The formula of every cell in the column, if that is known before the records.
    pub(crate) formula: Option<Formula>,
    pub format: CellFormat,
    pub width: Option<Width>,
    pub total: Option<Total>,
    pub input: Option<Input>,
    pub highlights: Vec<Highlight>,
    pub notation: Notation,
    pub guard: Option<Guard>,
}

/// A flattened value, or an expanded list.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(
    not(any(feature = "xml", feature = "json")),
    expect(dead_code, reason = "only trees nest")
)]
pub(crate) struct Group {
    /// A style's groups are numbered from 0, in the order in which they begin.
    pub(crate) number: usize,
    /// How many segments of its columns' keys name the group: 2 for `order.buyer` in
    /// `order.buyer.name`.
    pub(crate) depth: usize,
    pub(crate) is_list: bool,
}

impl Column {
    pub(crate) fn is_expanded(&self) -> bool {
        self.groups.iter().any(|group| group.is_list)
    }

    pub(crate) fn new(key: impl Into<String>, header: impl Into<String>) -> Self {
        Self { key: key.into(), header: header.into(), ..Self::default() }
    }

    /// Names this column in an error.
    pub(crate) fn blame(&self, error: Error) -> Error {
        error.in_column(&self.key, &self.header)
    }
}
