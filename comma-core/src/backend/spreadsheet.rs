//! What the backends whose files have sheets share.

use super::Backend;
use crate::description::Description;
use crate::encoder::Encoder;
use crate::error::Result;
use crate::layout::{Converter, Declarations, Destination, SheetEncoder, SheetWriter};

/// A backend whose files have sheets: `Xlsx` or `Ods`.
///
/// ```
/// use comma_core::{Result, Sheet, SpreadsheetBackend, Workbook};
///
/// fn notes(backend: impl SpreadsheetBackend) -> Result<Vec<u8>> {
///     let mut bytes = Vec::new();
///     Workbook::new().sheet(Sheet::new("Notes")).write(backend, &mut bytes)?;
///     Ok(bytes)
/// }
///
/// # #[cfg(feature = "xlsx")]
/// assert!(notes(comma_core::Xlsx::new())?.starts_with(b"PK"));
/// # #[cfg(feature = "ods")]
/// assert!(notes(comma_core::Ods::new())?.starts_with(b"PK"));
/// # Ok::<(), comma_core::Error>(())
/// ```
pub trait SpreadsheetBackend: Backend + OpenFile {}

impl<B: Backend + OpenFile + ?Sized> SpreadsheetBackend for B {}

/// The part of `SpreadsheetBackend` that users cannot name, which also seals it.
pub trait OpenFile {
    /// Starts a file.
    fn open_file(&self, declarations: Declarations) -> Result<Box<dyn SheetWriter + Send>>;
}

impl<B: OpenFile + ?Sized> OpenFile for &B {
    fn open_file(&self, declarations: Declarations) -> Result<Box<dyn SheetWriter + Send>> {
        B::open_file(self, declarations)
    }
}

impl<B: OpenFile + ?Sized> OpenFile for Box<B> {
    fn open_file(&self, declarations: Declarations) -> Result<Box<dyn SheetWriter + Send>> {
        B::open_file(self, declarations)
    }
}

/// Refuses a backend that was chosen at run time for a workbook, if it has no sheets.
#[cfg(feature = "stream")]
pub(crate) fn required(backend: &dyn Backend) -> Result<&dyn SpreadsheetBackend> {
    backend.as_spreadsheet().ok_or_else(|| {
        let what = format!("write a workbook as {}", backend.extension());
        crate::error::Error::option(what, "only XLSX and ODS have sheets")
    })
}

/// The encoder for a file of one export.
pub(crate) fn encoder<D: Destination + Send + 'static>(
    description: Description,
    open: impl FnOnce(Declarations) -> Result<Converter<D>>,
) -> Result<Box<dyn Encoder + Send>> {
    let mut declarations = Declarations::default();
    declarations.add_export(&description);
    let converter = Box::new(open(declarations)?);
    Ok(Box::new(SheetEncoder::new(converter, description, None)?))
}
