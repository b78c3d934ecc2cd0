//! Several sheets in one file.

pub(crate) mod plan;
mod writer;

use std::fmt;
use std::io::Write;
use std::path::Path;

use crate::base::error::Result;
use crate::base::summary::Summary;
use crate::records::description::Properties;
use crate::spreadsheet::format::Theme;
use crate::writing::backend;
use crate::writing::backend::spreadsheet::SpreadsheetBackend;
use crate::writing::export::{Export, Records, file};
use crate::writing::sheet::Sheet;
pub(crate) use plan::{Started, WorkbookPart, WorkbookPlan};
use writer::RecordSupply;
pub use writer::{PushedSheet, WorkbookWriter};

/// Several sheets for one file, which either spreadsheet backend can write.
///
/// No record is pulled until the workbook is written. The exports are then streamed one after
/// another.
///
/// A workbook is not `Send`, because its records need not be. For async streams, or to hold a
/// workbook across an `.await` in a handler, use `AsyncWorkbook` of the `stream` feature.
///
/// ```
/// # #[cfg(feature = "xlsx")] {
/// use comma_core::{Workbook, prelude::*};
///
/// #[derive(Comma)]
/// struct Author { name: &'static str }
/// #[derive(Comma)]
/// #[comma(sheet_name = "Books")]
/// struct Book { title: &'static str }
///
/// let summary = Workbook::new()
///     .export(Export::new([Author { name: "Jane Austen" }], Author::DEFAULT))
///     .export(Export::new([Book { title: "Emma" }], Book::DEFAULT))
///     .write(Xlsx::new(), Vec::new())?;
/// assert_eq!(summary.sheets(), ["Author", "Books"]);
/// # }
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Default)]
#[must_use = "a workbook does nothing until it is written"]
pub struct Workbook<'a> {
    plan: WorkbookPlan<RecordSupply<'a>>,
}

impl<'a> Workbook<'a> {
    /// A workbook with no sheets yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The theme of every export and sheet that has none of its own.
    ///
    /// ```
    /// # #[cfg(feature = "template")] {
    /// # use comma_core::{Sheet, Template, Theme, Workbook, prelude::*};
    /// let mut notes = Sheet::new("Notes");
    /// notes.write("Paid in March")?;
    /// let workbook = Workbook::new().theme(Theme::new().font("Arial", 10)).sheet(notes);
    /// let file = Template::from_bytes(workbook.to_bytes(Xlsx::new())?)?;
    /// assert_eq!(file.format("Notes", "A1")?.get_font_name(), Some("Arial"));
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn theme(mut self, theme: Theme) -> Self {
        self.plan.theme = Some(theme);
        self
    }

    /// The document's properties.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::{Properties, Sheet, Workbook, prelude::*};
    /// let properties = Properties::new().title("Sales, March").author("Finance");
    /// let workbook = Workbook::new().properties(properties).sheet(Sheet::new("Sales"));
    /// assert_eq!(workbook.write(Xlsx::new(), Vec::new())?.sheets(), ["Sales"]);
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn properties(mut self, properties: Properties) -> Self {
        self.plan.properties = Some(properties);
        self
    }

    /// Adds an export on a sheet of its own, or on several if it has groups or rolls over.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::{Workbook, prelude::*};
    /// #[derive(Comma)]
    /// struct Sale { units: u32 }
    ///
    /// let summary = Workbook::new()
    ///     .export(Export::new([Sale { units: 3 }], Sale::DEFAULT).sheet_name("North"))
    ///     .export(Export::new([Sale { units: 5 }], Sale::DEFAULT).sheet_name("South"))
    ///     .write(Xlsx::new(), Vec::new())?;
    /// assert_eq!(summary.sheets(), ["North", "South"]);
    /// assert_eq!(summary.records(), 2);
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn export<T: ?Sized + 'a>(mut self, export: Export<'a, T, impl Records<T> + 'a>) -> Self {
        let part = export.into_parts().map(|(source, description, feed)| {
            WorkbookPart::Export(Box::new(description), RecordSupply::pulled(source, feed))
        });
        self.plan.parts.push(part);
        self
    }

    /// Adds a composed sheet.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::{Sheet, Workbook, prelude::*};
    /// let workbook = Workbook::new().sheet(Sheet::new("Q1/Q2")).sheet(Sheet::new("Q1/Q2"));
    /// assert_eq!(workbook.write(Xlsx::new(), Vec::new())?.sheets(), ["Q1_Q2", "Q1_Q2 (2)"]);
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn sheet(mut self, sheet: Sheet) -> Self {
        self.plan.add_sheet(sheet);
        self
    }

    /// Writes to any writer, as [`Export::write`] does.
    ///
    /// ```
    /// # #[cfg(all(feature = "xlsx", feature = "testing"))] {
    /// # use comma_core::{Sheet, Workbook, prelude::*, read_back};
    /// let mut bytes = Vec::new();
    /// Workbook::new().sheet(Sheet::new("Notes")).write(Xlsx::new(), &mut bytes)?;
    /// assert_eq!(read_back(bytes)?[0].name(), "Notes");
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an export fails as in [`Export::write`], a composed sheet has a value that the file
    /// cannot hold, or the writer fails. Also if the workbook has no sheet or only hidden ones, or
    /// if a backend that was chosen at run time is not a spreadsheet.
    pub fn write(self, backend: impl SpreadsheetBackend, writer: impl Write) -> Result<Summary> {
        self.writer(backend, writer)?.finish()
    }

    /// Gives the file in memory.
    ///
    /// ```
    /// # #[cfg(all(feature = "xlsx", feature = "testing"))] {
    /// # use comma_core::{Sheet, Workbook, prelude::*, read_back};
    /// let bytes = Workbook::new().sheet(Sheet::new("Notes")).to_bytes(Xlsx::new())?;
    /// assert_eq!(read_back(bytes)?[0].name(), "Notes");
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`write`](Self::write), except that there is no writer to fail.
    pub fn to_bytes(self, backend: impl SpreadsheetBackend) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.write(backend, &mut bytes)?;
        Ok(bytes)
    }

    /// Saves as XLSX or ODS by the path's extension, as safely as [`Export::save`] does.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::{Sheet, Workbook, prelude::*};
    /// # let folder = tempfile::tempdir().unwrap();
    /// let path = folder.path().join("notes.xlsx");
    /// Workbook::new().sheet(Sheet::new("Notes")).save(&path)?;
    /// assert!(path.exists());
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the extension is not `xlsx` or `ods`, or needs a cargo feature that is off. Otherwise as
    /// [`save_as`](Self::save_as).
    pub fn save(self, path: impl AsRef<Path>) -> Result<Summary> {
        let choices: Vec<Box<dyn SpreadsheetBackend>> = vec![
            #[cfg(feature = "xlsx")]
            Box::new(backend::xlsx::Xlsx::new()),
            #[cfg(feature = "ods")]
            Box::new(backend::ods::Ods::new()),
        ];
        self.save_as(backend::for_path(path.as_ref(), choices)?, path)
    }

    /// As [`save`](Self::save), with this backend whatever the extension.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::{Sheet, Workbook, prelude::*};
    /// # let folder = tempfile::tempdir().unwrap();
    /// let path = folder.path().join("notes.part");
    /// Workbook::new().sheet(Sheet::new("Notes")).save_as(Xlsx::fast(), &path)?;
    /// assert!(path.exists());
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file is read-only, or cannot be created or replaced. Otherwise as
    /// [`write`](Self::write).
    pub fn save_as(
        self,
        backend: impl SpreadsheetBackend,
        path: impl AsRef<Path>,
    ) -> Result<Summary> {
        file::replace(path.as_ref(), |file| self.write(backend, file))
    }
}

#[cfg(feature = "import")]
impl Workbook<'_> {
    pub(crate) fn of(sheets: impl plan::WholeSheets + 'static) -> Self {
        let mut workbook = Self::new();
        workbook.plan.add_sheet(sheets);
        workbook
    }
}

impl fmt::Debug for Workbook<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Workbook").field("parts", &self.plan.parts.len()).finish_non_exhaustive()
    }
}
