//! An export: records, their columns, and the settings that go with them.
//!
//! Its methods are in `basics`, `sheet_options` (titles, totals, groups), `formats` (the look of
//! cells), `setup` (printing, viewing, forms) and `destination` (writing it). Start at `feed`.

mod basics;
mod collections;
mod destination;
mod feed;
pub(crate) mod file;
mod formats;
#[cfg(any(feature = "xlsx", feature = "ods"))]
mod placement;
mod setup;
mod sheet_options;
pub(crate) mod source;
mod writer;

use std::fmt;

use crate::base::error::Result;
use crate::records::description::{Column, Description};
pub use collections::ToComma;
#[cfg(feature = "stream")]
pub(crate) use feed::WRITE_BYTES;
#[cfg(any(feature = "xlsx", feature = "ods"))]
pub(crate) use feed::flush;
pub(crate) use feed::{Feed, drain};
#[cfg(any(feature = "xlsx", feature = "ods"))]
pub use placement::Placement;
pub use source::{RecordStream, Records};
pub use writer::RecordWriter;
#[cfg(any(feature = "xlsx", feature = "ods"))]
pub(crate) use writer::has_failed;

/// Records and their columns, ready to be written by any backend.
///
/// Records are pulled one at a time and never collected. A setting that is wrong, such as an
/// unknown key, is reported when the export is written, before its first byte.
///
/// ```
/// use comma_core::prelude::*;
///
/// #[derive(Comma)]
/// struct Square { side: u32, area: u32 }
///
/// let squares = (1..=3).map(|side| Square { side, area: side * side });
/// let mut file = Vec::new();
/// Export::new(squares, Square::DEFAULT).headers(false).write(Csv::tsv(), &mut file)?;
/// assert_eq!(file, b"1\t1\n2\t4\n3\t9\n");
/// # Ok::<(), comma_core::Error>(())
/// ```
///
/// `T` is the record type and `S` the source. A function that builds an export returns
/// `Export<'a, Book, impl Records<Book>>`.
#[must_use = "an export does nothing until it is written"]
pub struct Export<'a, T: ?Sized, S> {
    source: S,
    /// The first setting that is wrong leaves its error here, until the export is written.
    settings: Result<ExportSettings<'a, T>>,
}

struct ExportSettings<'a, T: ?Sized> {
    description: Description,
    feed: Feed<'a, T>,
}

impl<'a, T: ?Sized, S> Export<'a, T, S> {
    /// Takes the export apart for writing, or gives the error of a setting.
    pub(crate) fn into_parts(self) -> Result<(S, Description, Feed<'a, T>)> {
        let ExportSettings { mut description, mut feed } = self.settings?;
        for column in &mut description.columns {
            let own = std::mem::take(&mut column.notation).of_column();
            column.notation = description.defaults.notation.clone().under(own);
            column.guard = column.guard.or(description.defaults.guard);
            feed.totalled.push(column.total.is_some());
        }
        Ok((self.source, description, feed))
    }

    fn try_set(mut self, change: impl FnOnce(&mut ExportSettings<'a, T>) -> Result<()>) -> Self {
        if let Ok(settings) = &mut self.settings
            && let Err(error) = change(settings)
        {
            self.settings = Err(error);
        }
        self
    }

    fn set(mut self, change: impl FnOnce(&mut ExportSettings<'a, T>)) -> Self {
        if let Ok(settings) = &mut self.settings {
            change(settings);
        }
        self
    }

    fn set_column(self, key: &str, change: impl FnOnce(&mut Column)) -> Self {
        self.try_set(|ExportSettings { description, .. }| {
            if let Some(position) = description.position(key)? {
                change(&mut description.columns[position]);
            }
            Ok(())
        })
    }
}

impl<T: ?Sized, S> fmt::Debug for Export<'_, T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let description = self.settings.as_ref().map(|settings| &settings.description);
        f.debug_struct("Export").field("description", &description).finish_non_exhaustive()
    }
}
