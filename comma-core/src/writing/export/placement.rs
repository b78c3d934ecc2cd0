//! Exports that stand on a sheet beside other things.

use super::{Feed, Records};
use crate::base::error::{Error, Result};
use crate::base::summary::Summary;
use crate::records::description::Description;
use crate::spreadsheet::reference::CellRange;
use crate::writing::layout::{SheetEncoder, SheetWriter};

/// The cells that an export was written to, for use in formulas and charts.
///
/// ```
/// # use comma_core::{Sheet, prelude::*};
/// # #[derive(Comma)]
/// # struct Book { name: &'static str, pages: u32 }
/// let books = [Book { name: "Emma", pages: 474 }, Book { name: "Kim", pages: 368 }];
/// let mut sheet = Sheet::new("Books");
/// let placed = sheet.write_export(Export::new(&books, Book::DEFAULT))?;
/// assert_eq!(placed.range().to_string(), "A1:B3");
/// assert_eq!(placed.column("pages")?.to_string(), "B2:B3");
/// assert_eq!(placed.summary().records(), 2);
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Placement {
    range: CellRange,
    body: CellRange,
    /// Each column's key, and the column of the sheet where it stands.
    columns: Vec<(String, u32)>,
    summary: Summary,
}

impl Placement {
    /// The range of the whole export, with its titles, headers and totals.
    pub fn range(&self) -> CellRange {
        self.range
    }

    /// The cells that hold one column's values. With no records, it is where the first would be.
    ///
    /// # Errors
    /// If the key is unknown.
    pub fn column(&self, key: &str) -> Result<CellRange> {
        match self.columns.iter().find(|(known, _)| known == key) {
            Some(&(_, column)) => Ok(CellRange { left: column, right: column, ..self.body }),
            None => Err(Error::unknown_key(key, self.columns.iter().map(|(key, _)| key.as_str()))),
        }
    }

    /// The placement of an export whose columns went to these of the sheet.
    #[cfg(feature = "template")]
    pub(crate) fn in_columns(mut self, columns: &[u32]) -> Self {
        for ((_, own), &column) in self.columns.iter_mut().zip(columns) {
            *own = column;
        }
        self.range.left = columns.iter().copied().min().unwrap_or(self.range.left);
        self.range.right = columns.iter().copied().max().unwrap_or(self.range.right);
        self
    }

    /// What was written.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Its cells, with the blank row that [`column`](Self::column) gives if there are no records.
    pub(crate) fn with_blank_row(&self) -> CellRange {
        self.range.union(self.body)
    }
}

impl<T: ?Sized> Feed<'_, T> {
    /// Writes the whole export on the one sheet of `sheets`, from the top left of `at`.
    pub(crate) fn place(
        mut self,
        source: impl Records<T>,
        description: Description,
        sheets: &mut dyn SheetWriter,
        at: CellRange,
    ) -> Result<Placement> {
        let keys = description.columns.iter().map(|column| column.key.clone());
        let columns = keys.zip(at.left..).collect();
        let mut encoder = SheetEncoder::new(&mut *sheets, description, Some(at))?;
        self.push_all(source, &mut encoder, &mut std::io::sink())?;
        let (range, body) = encoder.end()?;
        let summary = Summary { records: self.records, ..sheets.finish()? };
        Ok(Placement { range, body, columns, summary })
    }
}
