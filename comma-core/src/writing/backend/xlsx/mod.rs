//! XLSX: rust_xlsxwriter makes the workbook around sheets that are streamed from here.
//!
//! Start at `destination`, which writes a sheet through `sheet`, `rows`, `rules` and `setup`.
//! `package` adds the other parts. The `worksheet` files do the same jobs for a user's own
//! `rust_xlsxwriter::Worksheet`, so a new setting needs both.

mod destination;
pub(crate) mod formats;
mod formula;
mod highlights;
mod inputs;
pub(crate) mod package;
pub(crate) mod rows;
pub(crate) mod rules;
pub(crate) mod setup;
pub(crate) mod sheet;
mod strings;
pub(crate) mod text;
pub(crate) mod worksheet;
mod worksheet_highlights;
mod worksheet_setup;

use super::spreadsheet::{self, OpenFile, SpreadsheetBackend};
use super::{Backend, Encode};
use crate::base::error::Result;
use crate::records::description::Description;
use crate::writing::encoder::Encoder;
use crate::writing::layout::{Converter, Declarations, SheetWriter};
use crate::writing::zip::Compression;
use destination::XlsxDestination;
pub use strings::SharedStrings;

/// The XLSX backend. The same records and options give the same bytes.
///
/// ```
/// use comma_core::prelude::*;
///
/// #[derive(Comma)]
/// struct Reading { celsius: f64 }
///
/// let readings = (0..5000).map(|n| Reading { celsius: f64::from(n) / 8.0 });
/// let export = Export::new(readings, Reading::DEFAULT);
/// let summary = export.write(Xlsx::fast().threads(2), Vec::new())?;
/// assert_eq!(summary.sheets(), ["Reading"]);
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Xlsx {
    cell_references: bool,
    shared_strings: SharedStrings,
    compression: Compression,
}

impl Xlsx {
    /// Aims at every reader: each cell names its place, and repeated text is shared.
    pub fn new() -> Self {
        Self {
            cell_references: true,
            shared_strings: SharedStrings::Capped,
            compression: Compression::default(),
        }
    }

    /// Faster and smaller, without cell references and shared text. exceljs and Gnumeric need
    /// the references, and cannot read such a file.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Reading { celsius: i32 }
    /// let readings = Vec::from_iter((0..1000).map(|celsius| Reading { celsius }));
    /// let mut usual = Vec::new();
    /// let mut fast = Vec::new();
    /// Export::new(&readings, Reading::DEFAULT).write(Xlsx::new(), &mut usual)?;
    /// Export::new(&readings, Reading::DEFAULT).write(Xlsx::fast(), &mut fast)?;
    /// assert!(fast.len() < usual.len());
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn fast() -> Self {
        Self { cell_references: false, shared_strings: SharedStrings::None, ..Self::new() }
    }

    /// Which text is stored once for the workbook, rather than in each cell.
    pub fn shared_strings(self, shared_strings: SharedStrings) -> Self {
        Self { shared_strings, ..self }
    }

    /// Compresses with zlib-rs at this level, from 0 (none) to 9 (smallest).
    ///
    /// Without a level, the sheets go through a deflater that is told where their markup repeats.
    /// That is much faster than level 2, and its files are mostly of about the same size.
    ///
    /// ```
    /// # use comma_core::{Sheet, Workbook, prelude::*};
    /// let mut stored = Vec::new();
    /// let mut packed = Vec::new();
    /// Workbook::new().sheet(Sheet::new("A")).write(Xlsx::new().compression(0), &mut stored)?;
    /// Workbook::new().sheet(Sheet::new("A")).write(Xlsx::new().compression(9), &mut packed)?;
    /// assert!(packed.len() < stored.len());
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn compression(mut self, level: u8) -> Self {
        self.compression.level = Some(level);
        self
    }

    /// Compresses on this many threads, the caller's among them. The default is one.
    ///
    /// Records stay on the caller's thread, and the bytes are the same for any count.
    ///
    /// ```
    /// # use comma_core::{Sheet, Workbook, prelude::*};
    /// let mut alone = Vec::new();
    /// let mut shared = Vec::new();
    /// Workbook::new().sheet(Sheet::new("A")).write(Xlsx::new(), &mut alone)?;
    /// Workbook::new().sheet(Sheet::new("A")).write(Xlsx::new().threads(4), &mut shared)?;
    /// assert_eq!(alone, shared);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn threads(mut self, threads: usize) -> Self {
        self.compression.threads = threads;
        self
    }

    fn converter(&self, declarations: Declarations) -> Result<Converter<XlsxDestination>> {
        Converter::for_file(declarations, |declarations| XlsxDestination::new(self, declarations))
    }
}

impl Default for Xlsx {
    fn default() -> Self {
        Self::new()
    }
}

impl Backend for Xlsx {
    fn extension(&self) -> &'static str {
        "xlsx"
    }

    fn content_type(&self) -> String {
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet".into()
    }
}

impl Encode for Xlsx {
    fn boxed(&self) -> Box<dyn Backend> {
        Box::new(self.clone())
    }

    fn for_async(&self) -> Box<dyn Backend> {
        let mut backend = self.clone();
        backend.compression.may_wait = false;
        Box::new(backend)
    }

    fn as_spreadsheet(&self) -> Option<&dyn SpreadsheetBackend> {
        Some(self)
    }

    fn encoder(&self, description: Description) -> Result<Box<dyn Encoder + Send>> {
        spreadsheet::encoder(description, |declarations| self.converter(declarations))
    }
}

impl OpenFile for Xlsx {
    fn open_file(&self, declarations: Declarations) -> Result<Box<dyn SheetWriter + Send>> {
        Ok(Box::new(self.converter(declarations)?))
    }
}
