//! Writes a workbook's parts in order, and takes the records of those that are pushed.

use std::collections::VecDeque;
use std::fmt;
use std::io::Write;
use std::sync::Arc;

use super::{Started, Workbook, WorkbookPart};
use crate::base::error::{Error, Result};
use crate::base::summary::Summary;
use crate::writing::backend::spreadsheet::SpreadsheetBackend;
use crate::writing::encoder::Encoder;
use crate::writing::export::{Export, Feed, Records, drain, flush, has_failed};
use crate::writing::layout::{SheetEncoder, SheetWriter};

/// Pushes an export's records into an encoder, and returns how many they were.
type PushAll<'a> = Box<dyn FnOnce(&mut dyn Encoder, &mut dyn Write) -> Result<u64> + 'a>;

/// Where the records of an export in a `Workbook` come from.
pub(super) enum RecordSupply<'a> {
    Pulled(PushAll<'a>),
    Pushed(Ticket),
}

/// A ticket ties a `PushedSheet` to its place in one workbook. Only its clones are equal to it.
#[derive(Clone, Default)]
pub(super) struct Ticket(Arc<()>);

impl PartialEq for Ticket {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<'a> RecordSupply<'a> {
    pub(super) fn pulled<T: ?Sized + 'a>(
        source: impl Records<T> + 'a,
        mut feed: Feed<'a, T>,
    ) -> Self {
        Self::Pulled(Box::new(move |encoder, out| {
            feed.push_all(source, encoder, out)?;
            Ok(feed.records)
        }))
    }
}

/// A sheet of a workbook whose records come one at a time, through a [`WorkbookWriter`].
pub struct PushedSheet<'a, T: ?Sized> {
    ticket: Ticket,
    name: String,
    feed: Feed<'a, T>,
}

/// Takes the records of a workbook's [pushed](Workbook::pushed) sheets, one sheet after another.
///
/// Dropping it writes nothing more: only [`finish`](Self::finish) completes the file.
///
/// ```
/// # #[cfg(feature = "xlsx")] {
/// use comma_core::{Workbook, prelude::*};
///
/// #[derive(Comma)]
/// struct Author { name: &'static str }
/// #[derive(Comma)]
/// struct Book { title: &'static str }
///
/// let mut workbook = Workbook::new();
/// let mut authors = workbook.pushed(Export::pushed(Author::DEFAULT))?;
/// let mut books = workbook.pushed(Export::pushed(Book::DEFAULT))?;
///
/// let mut writer = workbook.writer(Xlsx::new(), Vec::new())?;
/// writer.write(&mut authors, &Author { name: "Jane Austen" })?;
/// writer.write(&mut books, &Book { title: "Emma" })?;
/// assert_eq!(writer.finish()?.sheets(), ["Author", "Book"]);
/// # }
/// # Ok::<(), comma_core::Error>(())
/// ```
#[must_use = "the file is incomplete until `finish` is called"]
pub struct WorkbookWriter<'a, W> {
    /// The file is gone after a failure.
    file: Option<FileState>,
    /// The parts that have not been begun.
    parts: VecDeque<WorkbookPart<RecordSupply<'a>>>,
    records: u64,
    out: W,
}

enum FileState {
    BetweenSheets(Box<dyn SheetWriter + Send>),
    InSheet(Box<OpenPushedSheet>),
}

/// A pushed sheet that is taking records.
struct OpenPushedSheet {
    ticket: Ticket,
    encoder: SheetEncoder<Box<dyn SheetWriter + Send>>,
}

impl<'a> Workbook<'a> {
    /// Adds a sheet whose records come later, through the [`writer`](Self::writer).
    ///
    /// A file declares its sheets before its first row, so add them all first. If the sheets
    /// depend on the records, use [`Export::sheet_per`].
    ///
    /// # Errors
    /// If a setting of the export is wrong.
    pub fn pushed<'e, T: ?Sized>(
        &mut self,
        export: Export<'e, T, ()>,
    ) -> Result<PushedSheet<'e, T>> {
        let ((), description, feed) = export.into_parts()?;
        let name = description.sheet_options.sheet_name.clone();
        let ticket = Ticket::default();
        self.plan.parts.push(Ok(WorkbookPart::Export(
            Box::new(description),
            RecordSupply::Pushed(ticket.clone()),
        )));
        Ok(PushedSheet { ticket, name, feed })
    }

    /// Starts a workbook that has [`pushed`](Self::pushed) sheets. Each of its other exports and
    /// sheets is written when its turn comes.
    ///
    /// # Errors
    /// If a setting is wrong.
    pub fn writer<W: Write>(
        self,
        backend: impl SpreadsheetBackend,
        writer: W,
    ) -> Result<WorkbookWriter<'a, W>> {
        let Started { sheets, parts } = self.plan.start(&backend)?;
        Ok(WorkbookWriter {
            file: Some(FileState::BetweenSheets(sheets)),
            parts,
            records: 0,
            out: writer,
        })
    }
}

impl<W: Write> WorkbookWriter<'_, W> {
    /// Writes one record into `sheet`, and so completes every sheet before that one.
    ///
    /// # Errors
    /// If the sheet is complete already, the writer fails or a value does not fit. Every later
    /// call then fails too.
    pub fn write<T: ?Sized>(&mut self, sheet: &mut PushedSheet<'_, T>, record: &T) -> Result<()> {
        // Taken, so that an error or a panic in mid-row leaves no file to go on with.
        let mut open = match self.file.take().ok_or_else(has_failed)? {
            FileState::InSheet(open) if open.ticket == sheet.ticket => open,
            file => self.advance_to(sheet, file)?,
        };
        sheet.feed.push(record, &mut open.encoder)?;
        drain(open.encoder.output(), &mut self.out)?;
        self.records += 1;
        self.file = Some(FileState::InSheet(open));
        Ok(())
    }

    /// Completes the file and flushes the writer. A sheet that got no record has its headers.
    ///
    /// # Errors
    /// If a later export or the writer fails, or an earlier call did.
    pub fn finish(mut self) -> Result<Summary> {
        let mut sheets = self.file.take().ok_or_else(has_failed)?.end_sheet()?;
        while let Some(part) = self.parts.pop_front() {
            self.write_whole(part, &mut *sheets)?;
        }
        let summary = sheets.finish()?;
        flush(sheets.output(), &mut self.out)?;
        Ok(Summary { records: self.records, ..summary })
    }

    /// Writes the parts that stand before `sheet`, and opens it.
    fn advance_to<T: ?Sized>(
        &mut self,
        sheet: &PushedSheet<'_, T>,
        file: FileState,
    ) -> Result<Box<OpenPushedSheet>> {
        let mut sheets = file.end_sheet()?;
        let is_to_come = self.parts.iter().any(|part| match part {
            WorkbookPart::Export(_, RecordSupply::Pushed(ticket)) => *ticket == sheet.ticket,
            _ => false,
        });
        while is_to_come && let Some(part) = self.parts.pop_front() {
            match part {
                WorkbookPart::Export(description, RecordSupply::Pushed(ticket))
                    if ticket == sheet.ticket =>
                {
                    let encoder = SheetEncoder::new(sheets, *description, None)?;
                    return Ok(Box::new(OpenPushedSheet { ticket, encoder }));
                }
                earlier => self.write_whole(earlier, &mut *sheets)?,
            }
        }
        let why = "a later sheet has begun, or it belongs to another workbook";
        Err(Error::option(format!("write into the sheet {:?}", sheet.name), why))
    }

    fn write_whole(
        &mut self,
        part: WorkbookPart<RecordSupply<'_>>,
        sheets: &mut dyn SheetWriter,
    ) -> Result<()> {
        match part {
            WorkbookPart::Export(description, rows) => {
                let mut encoder = SheetEncoder::new(&mut *sheets, *description, None)?;
                if let RecordSupply::Pulled(push_all) = rows {
                    self.records += push_all(&mut encoder, &mut self.out)?;
                }
                encoder.end()?;
            }
            WorkbookPart::Whole(whole) => self.records += whole.write(sheets, &mut self.out)?,
        }
        drain(sheets.output(), &mut self.out)
    }
}

impl FileState {
    fn end_sheet(self) -> Result<Box<dyn SheetWriter + Send>> {
        match self {
            Self::BetweenSheets(sheets) => Ok(sheets),
            Self::InSheet(open) => open.encoder.into_writer(),
        }
    }
}

impl<T: ?Sized> fmt::Debug for PushedSheet<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PushedSheet").field("name", &self.name).finish_non_exhaustive()
    }
}

impl<W> fmt::Debug for WorkbookWriter<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WorkbookWriter").field("records", &self.records).finish_non_exhaustive()
    }
}
