//! Tells ODS from XLSX, and measures ODS before calamine gets it.

use std::io::BufReader;

use super::archive::Archive;
use super::xlsx::XlsxFile;
use super::{Limits, Sheets, Source, held, ods_size};
use crate::error::Result;

pub(super) fn open(source: Source, limits: Limits) -> Result<Box<dyn Sheets>> {
    let archive = Archive::open(source.clone(), limits)?;
    let Some(content) = archive.entry("content.xml") else {
        return Ok(Box::new(XlsxFile::new(archive, limits)?));
    };
    let is_calculated = ods_size::check(BufReader::new(archive.part(content)?), limits)?;
    held::open_ods(source, is_calculated)
}
