//! ODS, the spreadsheet of OpenDocument 1.3.
//!
//! Start at `destination`, which writes a sheet through `rows` and `cell`. `styles`, `number` and
//! `setup` write the formats and pages, and `package` the other parts.

mod cell;
mod destination;
mod digits;
mod formula;
mod highlights;
mod inputs;
mod locale;
mod marks;
mod number;
mod package;
mod rows;
mod setup;
mod styles;

use super::spreadsheet::{self, OpenFile, SpreadsheetBackend};
use super::{Backend, Encode};
use crate::base::error::Result;
use crate::records::description::Description;
use crate::writing::encoder::Encoder;
use crate::writing::layout::{Converter, Declarations, SheetWriter};
use crate::writing::zip::Compression;
use destination::OdsDestination;

/// The ODS backend. It shows what XLSX shows, and the same input gives the same bytes.
///
/// ```
/// use comma_core::prelude::*;
///
/// #[derive(Comma)]
/// struct Reading { celsius: f64 }
///
/// let export = Export::new([Reading { celsius: 21.5 }], Reading::DEFAULT);
/// assert_eq!(export.write(Ods::new().compression(6), Vec::new())?.records(), 1);
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Ods {
    compression: Compression,
}

impl Ods {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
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
    /// Workbook::new().sheet(Sheet::new("A")).write(Ods::new().compression(0), &mut stored)?;
    /// Workbook::new().sheet(Sheet::new("A")).write(Ods::new().compression(9), &mut packed)?;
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
    /// Workbook::new().sheet(Sheet::new("A")).write(Ods::new(), &mut alone)?;
    /// Workbook::new().sheet(Sheet::new("A")).write(Ods::new().threads(4), &mut shared)?;
    /// assert_eq!(alone, shared);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn threads(mut self, threads: usize) -> Self {
        self.compression.threads = threads;
        self
    }

    fn converter(&self, declarations: Declarations) -> Result<Converter<OdsDestination>> {
        Converter::for_file(declarations, |declarations| {
            OdsDestination::new(self.compression, declarations)
        })
    }
}

impl Backend for Ods {
    fn extension(&self) -> &'static str {
        "ods"
    }

    fn content_type(&self) -> String {
        package::MEDIA_TYPE.into()
    }
}

impl Encode for Ods {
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

impl OpenFile for Ods {
    fn open_file(&self, declarations: Declarations) -> Result<Box<dyn SheetWriter + Send>> {
        Ok(Box::new(self.converter(declarations)?))
    }
}
