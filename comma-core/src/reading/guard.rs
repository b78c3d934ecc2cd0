//! Checks a ZIP archive before calamine gets it, which trusts what it is given.

use std::io::{BufReader, Read};

use zip::ZipArchive;

use super::{Limits, Sheets, Source, damaged, held, no_spreadsheet, ods_size, unreadable, xlsx};
use crate::error::Result;

type Archive = ZipArchive<BufReader<Source>>;

pub(super) fn open(source: Source, limits: Limits) -> Result<Box<dyn Sheets>> {
    let mut archive = ZipArchive::new(BufReader::new(source.clone())).map_err(damaged)?;
    let names = check_stated_sizes(&mut archive, limits)?;
    let has = |wanted: &str| names.iter().any(|name| name == wanted);
    if has("xl/workbook.bin") {
        return Err(unreadable("the file is a binary workbook (XLSB); save it as XLSX"));
    }
    if !has("content.xml") && !names.iter().any(|name| name.contains("workbook")) {
        return Err(no_spreadsheet());
    }
    for (index, name) in names.iter().enumerate() {
        check_part(&mut archive, index, name, limits)?;
    }
    if !has("content.xml") {
        return xlsx::open(source, limits);
    }
    let content = BufReader::new(archive.by_name("content.xml").map_err(damaged)?);
    let is_calculated = ods_size::check(content, limits)?;
    held::open_ods(source, is_calculated)
}

fn is_xml(name: &str) -> bool {
    name.ends_with(".xml") || name.ends_with(".rels")
}

/// Whether calamine may keep the part's content in memory.
fn is_held(name: &str) -> bool {
    let others = ["worksheets/", "content.xml", "/pivotcache/", "/calcchain", "/externallinks/"];
    is_xml(name) && !others.iter().any(|other| name.contains(other))
}

/// Gives the names of the parts, in small letters.
fn check_stated_sizes(archive: &mut Archive, limits: Limits) -> Result<Vec<String>> {
    let mut names = Vec::new();
    let mut all_bytes: u64 = 0;
    let mut held_bytes: u64 = 0;
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase().replace('\\', "/");
        all_bytes = all_bytes.saturating_add(part.size());
        if is_held(&name) {
            held_bytes = held_bytes.saturating_add(part.size());
        }
        names.push(name);
    }
    limits.check_bytes(all_bytes)?;
    limits.check_held_bytes(held_bytes)?;
    Ok(names)
}

/// Unpacks a part and drops it. That proves its stated size and its checksum, which calamine would
/// not reach, and finds a text that is too long before anything holds it.
fn check_part(archive: &mut Archive, index: usize, name: &str, limits: Limits) -> Result<()> {
    /// An escape such as `_x000D_` takes this many bytes for one.
    const MAX_ESCAPE_BYTES: u64 = 7;
    let mut part = archive.by_index(index).map_err(damaged)?;
    let mut bytes_left = part.size();
    let mut bytes_with_no_tag = 0;
    let mut tags = 0;
    let mut piece = vec![0; 32 * 1024];
    loop {
        let count = part.read(&mut piece).map_err(damaged)?;
        if count == 0 {
            return Ok(());
        }
        let too_long = || damaged("a part is larger than the archive says");
        bytes_left = bytes_left.checked_sub(count as u64).ok_or_else(too_long)?;
        if is_held(name) {
            tags += memchr::memchr_iter(b'<', &piece[..count]).count() as u64;
            limits.check_held_tags(tags)?;
        }
        if is_xml(name) && !piece[..count].contains(&b'<') {
            bytes_with_no_tag += count as u64;
            limits.check_cell_bytes(bytes_with_no_tag / MAX_ESCAPE_BYTES)?;
        } else {
            bytes_with_no_tag = 0;
        }
    }
}
