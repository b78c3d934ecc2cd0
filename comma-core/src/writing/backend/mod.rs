//! The file types. A backend is pushed rows, fills a buffer, and does no I/O.
//!
//! - `csv`, `json`, `xml` and `markdown`: the text formats.
//! - `xlsx` and `ods`: the spreadsheets. Each is a `Destination` for the cells that `layout` prepares.
//! - `spreadsheet`: the traits through which a workbook opens a file of either kind.
//! - `custom`: backends that users write, as a `RowWriter`.
//! - `choice`: finds a backend by its name or by a path's extension.
//!
//! Start at `Backend` and `Encode` below. `markdown` is the shortest backend, and `csv` the most
//! used.

mod choice;
pub(crate) mod csv;
pub(crate) mod custom;
#[cfg(feature = "json")]
pub(crate) mod json;
#[cfg(feature = "markdown")]
pub(crate) mod markdown;
#[cfg(feature = "ods")]
pub(crate) mod ods;
#[cfg(any(feature = "xlsx", feature = "ods"))]
pub(crate) mod spreadsheet;
#[cfg(feature = "xlsx")]
pub(crate) mod xlsx;
#[cfg(feature = "xml")]
pub(crate) mod xml;

use std::fmt::Debug;

use crate::base::error::Result;
use crate::records::description::Description;
use crate::writing::encoder::Encoder;
#[cfg(any(feature = "axum", feature = "actix"))]
pub(crate) use choice::extension_for;
pub(crate) use choice::{all, for_path};

/// A file type with its options: `Csv`, `Xlsx`, `Ods`, `Xml`, `Json`, `Markdown`, or a
/// [`Custom`](crate::Custom) one.
///
/// A reference to one, or a `Box<dyn Backend>` chosen at run time, is a backend too.
///
/// ```
/// # use comma_core::{Backend, prelude::*};
/// # #[derive(Comma)]
/// # struct Book { name: &'static str, pages: u32 }
/// let books = [Book { name: "Emma", pages: 474 }];
/// let for_excel = true;
/// let backend: Box<dyn Backend> = Box::new(if for_excel { Csv::excel() } else { Csv::tsv() });
/// assert_eq!(backend.extension(), "csv");
/// assert_eq!(backend.content_type(), "text/csv; charset=utf-8");
/// assert_eq!(Export::new(&books, Book::DEFAULT).write(&backend, Vec::new())?.records(), 1);
/// # Ok::<(), comma_core::Error>(())
/// ```
pub trait Backend: Encode + Debug + Send + Sync {
    /// The extension of a file's name, without the dot.
    fn extension(&self) -> &'static str;

    /// The value for a `Content-Type` header.
    fn content_type(&self) -> String;
}

/// The part of `Backend` that users cannot name, which also seals it.
pub trait Encode {
    /// Checks the options, and starts a file with the export's headers.
    fn encoder(&self, description: Description) -> Result<Box<dyn Encoder + Send>>;

    /// A copy that borrows nothing.
    fn boxed(&self) -> Box<dyn Backend>;

    /// A copy for an async task, which never sleeps until another thread is done.
    fn for_async(&self) -> Box<dyn Backend> {
        self.boxed()
    }

    /// The backend as one whose files have sheets, if it is one.
    #[cfg(any(feature = "xlsx", feature = "ods"))]
    fn as_spreadsheet(&self) -> Option<&dyn spreadsheet::SpreadsheetBackend> {
        None
    }
}

macro_rules! pointer_backends {
    ($($pointer:ty),+) => {$(
        impl<B: Backend + ?Sized> Backend for $pointer {
            fn extension(&self) -> &'static str {
                B::extension(self)
            }

            fn content_type(&self) -> String {
                B::content_type(self)
            }
        }

        impl<B: Backend + ?Sized> Encode for $pointer {
            fn encoder(&self, description: Description) -> Result<Box<dyn Encoder + Send>> {
                B::encoder(self, description)
            }

            fn boxed(&self) -> Box<dyn Backend> {
                B::boxed(self)
            }

            fn for_async(&self) -> Box<dyn Backend> {
                B::for_async(self)
            }

            #[cfg(any(feature = "xlsx", feature = "ods"))]
            fn as_spreadsheet(&self) -> Option<&dyn spreadsheet::SpreadsheetBackend> {
                B::as_spreadsheet(self)
            }
        }
    )+};
}

pointer_backends!(&B, Box<B>);
