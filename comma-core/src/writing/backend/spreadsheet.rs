//! What the backends whose files have sheets share.

use super::Backend;
use crate::base::error::{Error, Result};
use crate::records::description::Description;
use crate::writing::encoder::Encoder;
use crate::writing::layout::{Converter, Declarations, Destination, SheetEncoder, SheetWriter};

/// A backend whose files have sheets: `Xlsx` or `Ods`.
///
/// A `dyn Backend` is one too, and fails before the first byte if it is of another kind.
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

/// A backend that was chosen at run time serves a workbook, or is refused if it has no sheets.
impl OpenFile for dyn Backend + '_ {
    fn open_file(&self, declarations: Declarations) -> Result<Box<dyn SheetWriter + Send>> {
        let Some(backend) = self.as_spreadsheet() else {
            let what = format!("write a workbook as {}", self.extension());
            return Err(Error::option(what, "only XLSX and ODS have sheets"));
        };
        backend.open_file(declarations)
    }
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
