//! Exports that stand on a sheet beside other things.

use super::{Feed, Records};
use crate::description::Description;
use crate::error::{Error, Result};
use crate::layout::{SheetEncoder, SheetWriter};
use crate::reference::CellRange;
use crate::summary::Summary;

/// Where an export came to stand, for use in formulas and charts.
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
    keys: Vec<String>,
    summary: Summary,
}

impl Placement {
    /// All that the export took, with its titles, headers and totals.
    pub fn range(&self) -> CellRange {
        self.range
    }

    /// The cells that hold one column's values. With no records, it is where the first would be.
    ///
    /// # Errors
    /// If the key is unknown.
    pub fn column(&self, key: &str) -> Result<CellRange> {
        let index = self.keys.iter().position(|known| known == key);
        let index =
            index.ok_or_else(|| Error::unknown_key(key, self.keys.iter().map(String::as_str)))?;
        let column = self.body.left + index as u32;
        Ok(CellRange { left: column, right: column, ..self.body })
    }

    /// What was written.
    pub fn summary(&self) -> &Summary {
        &self.summary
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
        let keys = description.columns.iter().map(|column| column.key.clone()).collect();
        let mut encoder = SheetEncoder::new(&mut *sheets, description, Some(at))?;
        self.push_all(source, &mut encoder, &mut std::io::sink())?;
        let (range, body) = encoder.end()?;
        let summary = Summary { records: self.records, ..sheets.finish()? };
        Ok(Placement { range, body, keys, summary })
    }
}
