//! Tells a file's type by its content, and names the types that cannot be read.

use super::archive::Archive;
use super::csv::file::TextFile;
use super::failure::{damaged, no_spreadsheet, other_format};
use super::ods::OdsFile;
use super::xls::{XlsFile, is_before_excel_5};
use super::xlsx::XlsxFile;
use super::{FileReader, Limits, Source, TextOptions};
use crate::base::error::{Error, Result};
use crate::base::text::charset::Charset;

pub(crate) fn is_archive(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04")
}

pub(super) fn open(
    source: Source,
    options: &TextOptions,
    limits: Limits,
) -> Result<Box<dyn FileReader>> {
    let start = source.start(2048)?;
    if is_archive(&start) {
        let archive = Archive::open(source, limits)?;
        if OdsFile::is_open_document(&archive) {
            return Ok(Box::new(OdsFile::new(archive, limits)?));
        }
        return Ok(Box::new(XlsxFile::new(archive, limits)?));
    }
    if start.starts_with(b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1") {
        return Ok(Box::new(XlsFile::new(source, limits)?));
    }
    match refusal_of_binary(&start).or_else(|| refusal_of_markup(&start)) {
        Some(refusal) => Err(refusal),
        None => Ok(Box::new(TextFile::new(source, options, limits)?)),
    }
}

fn refusal_of_binary(start: &[u8]) -> Option<Error> {
    const OTHER_FILES: [&[u8]; 5] =
        [b"%PDF-", b"\x89PNG", b"\xFF\xD8\xFF", b"\x1F\x8B", b"PK\x05\x06"];
    match start {
        _ if is_before_excel_5(start) => Some(other_format("a workbook of Excel 4 or older")),
        [0x09, 0x08, 8 | 16, 0, ..] => {
            Some(other_format("an old Excel sheet without its workbook"))
        }
        // No text has eight zero bytes in a row, or the start of a ZIP archive among its first.
        _ if start.starts_with(&[0; 8])
            || (1..8).any(|at| start.get(at..).is_some_and(is_archive)) =>
        {
            Some(damaged("its first bytes are not those of a workbook or of text"))
        }
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Some(other_format("text in UTF-32")),
        _ => OTHER_FILES.iter().any(|mark| start.starts_with(mark)).then(no_spreadsheet),
    }
}

fn refusal_of_markup(start: &[u8]) -> Option<Error> {
    let charset = Charset::shown_by(start).unwrap_or(Charset::Utf8);
    let text = charset.lossy_text(start).trim_start().to_ascii_lowercase();
    let tags = ["<!doctype", "<html", "<table", "<?xml", "<workbook xmlns"];
    if !tags.iter().any(|tag| text.starts_with(tag)) {
        None
    } else if text.contains("<office:document") {
        Some(other_format("a flat OpenDocument file"))
    } else if !text.contains("<html") && text.contains("schemas-microsoft-com:office:spreadsheet") {
        Some(other_format("in the old format XML Spreadsheet 2003"))
    } else {
        Some(no_spreadsheet())
    }
}
