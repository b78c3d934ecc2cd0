//! Several sheets in one file.

use std::fmt;
use std::io::Write;
use std::path::Path;

use crate::backend;
use crate::backend::spreadsheet::SpreadsheetBackend;
use crate::description::{Description, Properties};
use crate::encoder::Encoder;
use crate::error::{Error, Result};
use crate::export::{Export, Records, drain, file, flush};
use crate::format::Theme;
use crate::layout::{Declarations, SheetEncoder, SheetWriter};
use crate::sheet::Sheet;
use crate::summary::Summary;

/// A description of several sheets, which either spreadsheet backend can write.
///
/// No record is pulled until then; the exports are streamed one after another.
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
    /// A mistake in an export waits here until the workbook is written.
    parts: Vec<Result<Part<'a>>>,
    theme: Option<Theme>,
    properties: Option<Properties>,
}

/// Pushes an export's records into an encoder, and returns how many they were.
type PushAll<'a> = Box<dyn FnOnce(&mut dyn Encoder, &mut dyn Write) -> Result<u64> + 'a>;

enum Part<'a> {
    Streamed(Box<Description>, PushAll<'a>),
    Composed(Box<Sheet>),
}

impl<'a> Part<'a> {
    fn streamed<T: ?Sized + 'a>(export: Export<'a, T, impl Records<T> + 'a>) -> Result<Self> {
        let (source, description, mut feed) = export.into_parts()?;
        let push_all: PushAll<'a> = Box::new(move |encoder, out| {
            feed.push_all(source, encoder, out)?;
            Ok(feed.records)
        });
        Ok(Self::Streamed(Box::new(description), push_all))
    }

    /// Takes the workbook's theme if the part has none, and declares what the part needs.
    fn join(&mut self, declarations: &mut Declarations, theme: Option<&Theme>) -> Result<()> {
        match self {
            Self::Streamed(description, _) => {
                if description.sheet_options.theme.is_none() {
                    description.sheet_options.theme = theme.cloned();
                }
                // A mistake in a later sheet must not show only after a million rows.
                crate::layout::check(description)?;
                declarations.add_export(description);
            }
            Self::Composed(sheet) => sheet.content.join(declarations, theme)?,
        }
        Ok(())
    }

    /// Writes the part's sheets, and returns how many records they had.
    fn write(self, sheets: &mut dyn SheetWriter, out: &mut dyn Write) -> Result<u64> {
        match self {
            Self::Streamed(description, push_all) => {
                let mut encoder = SheetEncoder::new(sheets, *description, None)?;
                let records = push_all(&mut encoder, out)?;
                encoder.end()?;
                Ok(records)
            }
            Self::Composed(sheet) => sheet.content.write(sheets, out),
        }
    }
}

impl<'a> Workbook<'a> {
    /// A workbook with no sheets yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The theme of every export and sheet that has none of its own.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::{Sheet, Theme, Workbook, prelude::*};
    /// let workbook = Workbook::new().theme(Theme::plain()).sheet(Sheet::new("Notes"));
    /// assert_eq!(workbook.write(Xlsx::new(), Vec::new())?.sheets(), ["Notes"]);
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn theme(self, theme: Theme) -> Self {
        Self { theme: Some(theme), ..self }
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
    pub fn properties(self, properties: Properties) -> Self {
        Self { properties: Some(properties), ..self }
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
        self.parts.push(Part::streamed(export));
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
        self.parts.push(Ok(Part::Composed(Box::new(sheet))));
        self
    }

    /// Writes to any writer, as [`Export::write`] does.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::{Sheet, Workbook, prelude::*};
    /// let mut bytes = Vec::new();
    /// Workbook::new().sheet(Sheet::new("Notes")).write(Xlsx::new(), &mut bytes)?;
    /// assert!(bytes.starts_with(b"PK"));
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn write(
        self,
        backend: impl SpreadsheetBackend,
        mut writer: impl Write,
    ) -> Result<Summary> {
        let mut parts = self.parts.into_iter().collect::<Result<Vec<_>>>()?;
        if parts.is_empty() {
            return Err(Error::option("write the workbook", "it needs an export or a sheet"));
        }
        let mut declarations = Declarations::new(self.properties);
        if let Some(theme) = &self.theme {
            declarations.add_theme(Some(theme));
        }
        for part in &mut parts {
            part.join(&mut declarations, self.theme.as_ref())?;
        }
        let mut sheets = backend.open_file(declarations)?;
        let mut records = 0;
        for part in parts {
            records += part.write(&mut *sheets, &mut writer)?;
            drain(sheets.output(), &mut writer)?;
        }
        let summary = sheets.finish()?;
        flush(sheets.output(), &mut writer)?;
        Ok(Summary { records, ..summary })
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
    pub fn save_as(
        self,
        backend: impl SpreadsheetBackend,
        path: impl AsRef<Path>,
    ) -> Result<Summary> {
        file::replace(path.as_ref(), |file| self.write(backend, file))
    }
}

impl fmt::Debug for Workbook<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Workbook").field("parts", &self.parts.len()).finish_non_exhaustive()
    }
}
