//! Finds the encoding of a text file, and the delimiters that it may have.

use super::rows::TextRows;
use crate::backend::csv::{Csv, DELIMITERS, Marks, declared_delimiter};
use crate::error::Result;
use crate::reading::{Limits, Opened, Row, SheetInfo, Sheets, Source, no_spreadsheet};
use crate::text::charset::{Charset, decoder};

/// What the user knows of a text file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TextOptions {
    /// The encoding of a file that is not Unicode.
    pub(crate) charset: Charset,
    /// The dialect to try first.
    pub(crate) marks: Marks,
}

impl Default for TextOptions {
    fn default() -> Self {
        Self { charset: Charset::Utf8, marks: Csv::new().marks() }
    }
}

#[derive(Clone)]
pub(super) struct TextFile {
    pub(super) source: Source,
    pub(super) charset: Charset,
    pub(super) limits: Limits,
    /// Whether the first line is one such as `sep=;`, which is no row.
    pub(super) declares_delimiter: bool,
    dialects: Vec<Marks>,
}

struct TextSheets {
    file: TextFile,
    rows: Option<TextRows>,
}

pub(in crate::reading) fn open(
    source: Source,
    options: &TextOptions,
    limits: Limits,
) -> Result<Opened> {
    let start = source.start(64)?;
    if [&b"%PDF-"[..], b"\x89PNG", b"\xFF\xD8\xFF", b"\x1F\x8B"]
        .iter()
        .any(|mark| start.starts_with(mark))
    {
        return Err(no_spreadsheet());
    }
    let charset = charset(&source, &start, options.charset)?;
    let start_text = charset.lossy_text(&start).trim_start().to_ascii_lowercase();
    if ["<!doctype", "<html", "<table", "<?xml"].iter().any(|tag| start_text.starts_with(tag)) {
        return Err(no_spreadsheet());
    }
    let expected = options.marks;
    let declared = declared_delimiter(&charset.lossy_text(&start)).map(|(delimiter, _)| delimiter);
    let mut dialects =
        vec![Marks { delimiter: declared.unwrap_or(expected.delimiter), ..expected }];
    if declared.is_none() {
        let others = DELIMITERS.into_iter().filter(|&delimiter| !expected.has(delimiter));
        dialects.extend(others.map(|delimiter| Marks { delimiter, ..expected }));
    }
    let sheet =
        |marks: &Marks| SheetInfo { delimiter: Some(marks.delimiter), ..SheetInfo::default() };
    let sheets = dialects.iter().map(sheet).collect();
    let file =
        TextFile { source, charset, limits, declares_delimiter: declared.is_some(), dialects };
    Ok((Box::new(TextSheets { file, rows: None }), sheets))
}

/// Unicode goes before the encoding that was given, since people send both.
fn charset(source: &Source, start: &[u8], given: Charset) -> Result<Charset> {
    // In UTF-16, each ASCII character has a zero byte.
    let label = match start {
        [0xEF, 0xBB, 0xBF, ..] => "utf-8",
        [0xFF, 0xFE, ..] | [1..=255, 0, _, 0, ..] => "utf-16le",
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, ..] => "utf-16be",
        _ if given == Charset::Utf8 => return Ok(given),
        _ => {
            let fits =
                |charset| decoder::decode(source.clone(), charset, |_| {}).map(|why| why.is_none());
            return Ok(if fits(given)? || !fits(Charset::Utf8)? { given } else { Charset::Utf8 });
        }
    };
    Charset::for_label(Some(label))
}

impl Sheets for TextSheets {
    fn open(&mut self, index: usize) -> Result<()> {
        self.rows = Some(TextRows::new(self.file.clone(), self.file.dialects[index])?);
        Ok(())
    }

    fn next_row(&mut self, row: &mut Row) -> Result<bool> {
        match &mut self.rows {
            Some(rows) => rows.next_row(row),
            None => Ok(false),
        }
    }

    fn skip_spaces(&mut self) {
        if let Some(rows) = &mut self.rows {
            rows.skips_spaces = true;
        }
    }

    fn duplicate(&self) -> Result<Box<dyn Sheets>> {
        Ok(Box::new(Self { file: self.file.clone(), rows: None }))
    }
}
