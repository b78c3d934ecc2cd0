//! What a workbook is to have, before any of it is written.

use std::collections::VecDeque;
use std::io::Write;

use crate::base::error::{Error, Result};
use crate::records::description::{Description, Properties};
use crate::spreadsheet::format::Theme;
use crate::writing::backend::spreadsheet::OpenFile;
use crate::writing::layout::{Declarations, SheetWriter};
use crate::writing::sheet::Sheet;

/// The parts and settings of a workbook. `R` is where the records of an export come from.
pub(crate) struct WorkbookPlan<R> {
    /// A mistake in an export waits here until the workbook is written.
    pub(crate) parts: Vec<Result<WorkbookPart<R>>>,
    pub(crate) theme: Option<Theme>,
    pub(crate) properties: Option<Properties>,
}

pub(crate) enum WorkbookPart<R> {
    Export(Box<Description>, R),
    Whole(Box<dyn WholeSheets>),
}

/// Sheets that do not come from an export and write themselves, such as a composed `Sheet`.
pub(crate) trait WholeSheets: Send {
    /// Takes the workbook's theme where there is none, and declares what the sheets need.
    fn join(&mut self, declarations: &mut Declarations, theme: Option<&Theme>) -> Result<()>;

    /// Gives the number of records that they have.
    fn write(&self, writer: &mut dyn SheetWriter, out: &mut dyn Write) -> Result<u64>;
}

impl WholeSheets for Sheet {
    fn join(&mut self, declarations: &mut Declarations, theme: Option<&Theme>) -> Result<()> {
        self.content.join(declarations, theme)
    }

    fn write(&self, writer: &mut dyn SheetWriter, out: &mut dyn Write) -> Result<u64> {
        self.content.write(writer, out)
    }
}

/// A file that has been started, and the parts that are to go into it.
pub(crate) struct Started<R> {
    pub(crate) sheets: Box<dyn SheetWriter + Send>,
    pub(crate) parts: VecDeque<WorkbookPart<R>>,
}

impl<R> Default for WorkbookPlan<R> {
    fn default() -> Self {
        Self { parts: Vec::new(), theme: None, properties: None }
    }
}

impl<R> WorkbookPlan<R> {
    pub(crate) fn add_sheet(&mut self, sheet: impl WholeSheets + 'static) {
        self.parts.push(Ok(WorkbookPart::Whole(Box::new(sheet))));
    }

    /// Checks every part, and starts the file.
    pub(crate) fn start(self, backend: &dyn OpenFile) -> Result<Started<R>> {
        let mut parts = self.parts.into_iter().collect::<Result<VecDeque<_>>>()?;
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
        Ok(Started { sheets: backend.open_file(declarations)?, parts })
    }
}

impl<R> WorkbookPart<R> {
    /// Takes the workbook's theme if the part has none, and declares what the part needs.
    fn join(&mut self, declarations: &mut Declarations, theme: Option<&Theme>) -> Result<()> {
        match self {
            Self::Export(description, _) => {
                if description.sheet_options.theme.is_none() {
                    description.sheet_options.theme = theme.cloned();
                }
                // A mistake in a later sheet must not show only after a million rows.
                crate::writing::layout::check(description)?;
                declarations.add_export(description);
            }
            Self::Whole(sheets) => sheets.join(declarations, theme)?,
        }
        Ok(())
    }
}
