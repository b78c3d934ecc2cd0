//! Everything that a backend is told about an export before its first row.

mod column;
pub(crate) mod highlight;
pub(crate) mod input;
mod properties;
mod setup;
mod sheet_options;

mod column_names;

use crate::base::error::Error;
pub use crate::spreadsheet::format::Total;
pub use column::Column;
pub(crate) use column::Group;
pub use highlight::Highlight;
pub use input::{Choices, Input};
pub use properties::Properties;
pub(crate) use setup::SheetSetup;
pub(crate) use sheet_options::{RecordSettings, SheetOptions};

pub(crate) use column_names::ColumnNames;

/// The columns of an export and its settings.
#[derive(Clone, Debug, Default)]
pub struct Description {
    pub(crate) columns: Vec<Column>,
    /// The notation and the guard that are the export's own, for cells that are in no column.
    pub(crate) defaults: Column,
    /// Whether there may be such cells: those of a ragged list, or of a line that is no record.
    pub(crate) has_cells_in_no_column: bool,
    /// Keys that `only` or `except` removed: a setting may name one, to no effect.
    pub(crate) omitted_keys: Vec<String>,
    /// Whether the columns' headers are written.
    pub(crate) headers: bool,
    /// Whether a value may be changed to fit, where the export would otherwise fail.
    pub(crate) lossy: bool,
    pub(crate) sheet_options: SheetOptions,
}

impl Description {
    #[cfg(any(feature = "xlsx", feature = "ods"))]
    pub(crate) fn has_highlights(&self) -> bool {
        !self.sheet_options.row_highlights.is_empty()
            || self.columns.iter().any(|column| !column.highlights.is_empty())
    }

    /// Where the column with this key stands, or `None` if it was left out.
    pub(crate) fn position(&self, key: &str) -> Result<Option<usize>, Error> {
        let keys = self.columns.iter().map(|column| column.key.as_str());
        if let Some(position) = keys.clone().position(|known| known == key) {
            return Ok(Some(position));
        }
        if self.omitted_keys.iter().any(|omitted| omitted == key) {
            return Ok(None);
        }
        Err(Error::unknown_key(key, keys))
    }
}
