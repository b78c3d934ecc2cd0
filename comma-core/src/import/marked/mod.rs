//! Gives an upload back as a workbook, with its problems marked.
//!
//! The file is read twice: once for what each sheet must declare, and once while it is written.

mod cells;
mod sheet;

use std::io::Write;

use super::{Import, Problem, problem, search};
use crate::base::error::{Error, Result};
use crate::reading::RowReader;
use crate::reading::csv::Dialect;
use crate::spreadsheet::format::Theme;
use crate::spreadsheet::sheet_note::NoteText;
use crate::writing::layout::{Declarations, SheetWriter};
use crate::writing::workbook::Workbook;
use crate::writing::workbook::plan::WholeSheets;
use sheet::MarkedSheet;

impl Import {
    /// The file as a workbook to send back, in which each bad cell is coloured. The messages stand in a
    /// last column, which an import passes over, so the file can be mended and sent again.
    ///
    /// Give the import the settings that found the problems. Every sheet keeps its values in their
    /// cells, and text stays text. It keeps the formulas that need only the workbook's cells, and of the
    /// formats only dates and leading zeros. The rows stream when the workbook is written.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// use comma_core::{FromComma, Import, prelude::*};
    ///
    /// #[derive(Debug, Comma, FromComma)]
    /// struct Book { name: String, pages: u32 }
    ///
    /// let upload = "Name,Pages\nEmma,many\n";
    /// let error = Import::from_bytes(upload)?.read(Book::DEFAULT).unwrap_err();
    /// let xlsx = Import::from_bytes(upload)?.marked(error.problems())?.to_bytes(Xlsx::new())?;
    ///
    /// let emma = Import::from_bytes(xlsx)?.rows()?.nth(1).unwrap()?;
    /// assert_eq!(emma.cells()[2].to_string(), "Pages: this is not a number");
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be read to its end within the limits, has more rows or columns than a sheet
    /// holds, or lacks the sheet of a problem.
    pub fn marked(self, problems: &[Problem]) -> Result<Workbook<'static>> {
        let mut file = self.reader()?;
        let layout =
            problems.iter().map(|problem| problem.layout).find(|layout| layout.delimiter.is_some());
        let marks = match (file.marks(), layout.and_then(|layout| layout.delimiter)) {
            (Some(marks), Some(delimiter)) => Some(Dialect { delimiter, ..marks }),
            (Some(_), None) => search::without_headers(file.duplicate(), &self.settings)?.marks(),
            (None, _) => None,
        };
        if let Some(marks) = marks {
            file = search::open_text(&file, marks)?;
        }
        let mut reader = file.duplicate();
        let mut sheets = Vec::new();
        while let Some(info) = search::sheet_at(&mut reader, sheets.len())? {
            // A problem of the whole file goes on the first sheet.
            let is_own = |problem: &&Problem| {
                problem.is_on(&info.name) || (problem.sheet().is_empty() && sheets.is_empty())
            };
            let own = problems.iter().filter(is_own).cloned().collect();
            let opened = reader.open_continuation(sheets.len());
            opened.map_err(|error| problem::located(error, &info.name, 0))?;
            sheets.push(MarkedSheet::survey(&mut reader, info, own, &self.settings)?);
        }
        let is_stray = |problem: &&Problem| {
            !problem.sheet().is_empty()
                && (file.is_text() || !sheets.iter().any(|sheet| problem.is_on(sheet.name())))
        };
        if let Some(stray) = problems.iter().find(is_stray) {
            let why =
                format!("it has no sheet {:?}, so the problems are another file's", stray.sheet());
            return Err(Error::option("mark the file", why));
        }
        Ok(Workbook::of(MarkedFile { file, sheets }))
    }
}

struct MarkedFile {
    file: RowReader,
    sheets: Vec<MarkedSheet>,
}

impl WholeSheets for MarkedFile {
    fn join(&mut self, declarations: &mut Declarations, theme: Option<&Theme>) -> Result<()> {
        let provenance = self.file.provenance();
        let delimiter =
            self.file.marks().map(|marks| marks.delimiter).or(provenance.former_delimiter);
        declarations.note = NoteText::of_marked(provenance.note.as_deref(), delimiter);
        let is_all_hidden = self.sheets.iter().all(|sheet| sheet.layout.setup.is_hidden);
        for sheet in &mut self.sheets {
            sheet.layout.theme = theme.cloned();
            sheet.layout.setup.is_hidden &= !is_all_hidden;
            declarations.add_sheet(&sheet.layout);
        }
        Ok(())
    }

    fn write(&self, writer: &mut dyn SheetWriter, out: &mut dyn Write) -> Result<u64> {
        let mut reader = self.file.duplicate();
        for (index, sheet) in self.sheets.iter().enumerate() {
            reader.open_continuation(index)?;
            sheet.write(&mut reader, writer, out)?;
        }
        Ok(0)
    }
}
