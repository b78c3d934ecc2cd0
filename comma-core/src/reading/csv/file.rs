//! Opens a text file as a workbook of one sheet, and finds its encoding.

use super::{CsvRows, Dialect};
use crate::base::error::Result;
use crate::base::text::charset::{Charset, decoder};
use crate::reading::{FileReader, Limits, Row, SheetInfo, Source};

/// What the user knows of a text file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TextOptions {
    /// The encoding of a file that is not Unicode.
    pub(crate) charset: Charset,
    /// The dialect to try first.
    pub(crate) marks: Dialect,
}

impl Default for TextOptions {
    fn default() -> Self {
        Self { charset: Charset::Utf8, marks: Dialect::USUAL }
    }
}

pub(in crate::reading) struct TextFile {
    source: Source,
    charset: Charset,
    marks: Dialect,
    limits: Limits,
    rows: Option<CsvRows<Source>>,
}

impl TextFile {
    pub(in crate::reading) fn new(
        source: Source,
        options: &TextOptions,
        limits: Limits,
    ) -> Result<Self> {
        let charset = charset(&source, options.charset)?;
        Ok(Self { source, charset, marks: options.marks, limits, rows: None })
    }
}

/// Picks the encoding. A file in Unicode is read as that whatever was `given`, since people send
/// both kinds.
fn charset(source: &Source, given: Charset) -> Result<Charset> {
    if let Some(charset) = Charset::shown_by(&source.start(4)?) {
        return Ok(charset);
    }
    if given == Charset::Utf8 {
        return Ok(given);
    }
    let fits = |charset| decoder::mismatch(source.clone(), charset).map(|why| why.is_none());
    Ok(if fits(given)? || !fits(Charset::Utf8)? { given } else { Charset::Utf8 })
}

impl FileReader for TextFile {
    fn sheet(&mut self, index: usize) -> Result<Option<SheetInfo>> {
        Ok((index == 0).then(SheetInfo::default))
    }

    fn open(&mut self, _: usize) -> Result<()> {
        let rows = CsvRows::new(self.source.clone(), self.charset, self.marks, self.limits)?;
        self.marks = rows.marks();
        self.rows = Some(rows);
        Ok(())
    }

    fn next_row(&mut self, row: &mut Row) -> Result<bool> {
        match &mut self.rows {
            Some(rows) => rows.next_row(row),
            None => Ok(false),
        }
    }

    fn marks(&self) -> Option<Dialect> {
        Some(self.marks)
    }

    fn set_marks(&mut self, marks: Dialect) {
        self.marks = marks;
    }

    fn skip_spaces(&mut self) {
        if let Some(rows) = &mut self.rows {
            rows.skip_spaces();
        }
    }

    fn duplicate(&self) -> Box<dyn FileReader> {
        Box::new(Self { source: self.source.clone(), rows: None, ..*self })
    }
}
