//! Checks the records of an XLS file before calamine gets them.
//!
//! calamine panics on some that are too short, drops a cell whose shared string is not there, and
//! holds a copy of that string for each cell. The layouts are those of Microsoft's MS-XLS.

use std::io::{BufReader, Read};

use crate::error::Result;
use crate::reading::{Limits, Source, damaged};

const END: u16 = 0x000A;
const FILE_PASS: u16 = 0x002F;
const CONTINUE: u16 = 0x003C;
const SHEET: u16 = 0x0085;
const NUMBERS: u16 = 0x00BD;
const MERGES: u16 = 0x00E5;
const STRINGS: u16 = 0x00FC;
const STRING_CELL: u16 = 0x00FD;
const BEGIN: u16 = 0x0809;

/// Says whether the file has a password, in which case its records cannot be read.
pub(super) fn check(source: &Source, limits: Limits) -> Result<bool> {
    let mut file = cfb::CompoundFile::open(BufReader::new(source.clone())).map_err(damaged)?;
    if file.is_stream("EncryptedPackage") {
        return Ok(true);
    }
    let stream = file.open_stream("Workbook").or_else(|_| file.open_stream("Book"));
    let stream = stream.map_err(|_| crate::reading::no_spreadsheet())?;
    let mut bytes = Vec::new();
    stream.take(source.length()).read_to_end(&mut bytes).map_err(damaged)?;

    let mut workbook = Workbook::default();
    let is_sound = workbook.check(&bytes).is_some();
    if !is_sound && !workbook.has_password {
        return Err(damaged("one of its records is cut off or out of place"));
    }
    limits.check_repeated_bytes(workbook.copied_bytes)?;
    Ok(workbook.has_password)
}

/// Its methods give `None` for what is damaged.
#[derive(Default)]
struct Workbook {
    has_password: bool,
    /// The length of each shared string.
    strings: Vec<u16>,
    copied_bytes: u64,
}

impl Workbook {
    fn check(&mut self, stream: &[u8]) -> Option<()> {
        let mut records = Bytes(stream);
        let mut sheet_starts = Vec::new();
        loop {
            let (kind, mut data) = records.record()?;
            match kind {
                END => break,
                FILE_PASS => {
                    self.has_password = true;
                    return None;
                }
                SHEET => sheet_starts.push(data.number(4)?),
                STRINGS => self.strings = string_lengths(data, &mut records)?,
                _ => {}
            }
        }
        // Sheets that overlap would be read many times over.
        sheet_starts.sort_unstable();
        for start in sheet_starts {
            records.take(start.checked_sub(stream.len() - records.0.len())?)?;
            self.check_sheet(&mut records)?;
        }
        Some(())
    }

    fn check_sheet(&mut self, records: &mut Bytes<'_>) -> Option<()> {
        // A chart has a beginning and an end of its own, inside those of its sheet.
        let mut depth = 0;
        loop {
            let (kind, mut data) = records.record()?;
            match kind {
                BEGIN => depth += 1,
                END if depth <= 1 => return Some(()),
                END => depth -= 1,
                NUMBERS => {
                    let first = data.skip(2)?.number(2)?;
                    let last = data.skip(data.0.len().checked_sub(2)?)?.number(2)?;
                    (first <= last && last < usize::from(u16::MAX)).then_some(())?;
                }
                MERGES => {
                    let count = data.number(2)?;
                    data.take(8 * count)?;
                }
                STRING_CELL => {
                    let index = data.skip(6)?.number(4)?;
                    self.copied_bytes += u64::from(*self.strings.get(index)?);
                }
                _ => {}
            }
        }
    }
}

/// Walks the shared strings, which go on in further records.
fn string_lengths<'b>(mut data: Bytes<'b>, records: &mut Bytes<'b>) -> Option<Vec<u16>> {
    let mut lengths = Vec::new();
    data.take(8)?;
    loop {
        while data.0.is_empty() {
            let Some(next) = records.continuation() else { return Some(lengths) };
            data = next;
        }
        let mut characters = data.number(2)?;
        lengths.push(characters as u16);
        let flags = data.number(1)?;
        let run_bytes = if flags & 8 != 0 { 4 * data.number(2)? } else { 0 };
        let phonetic_bytes = if flags & 4 != 0 { data.number(4)? } else { 0 };
        let mut width = 1 + (flags & 1);
        loop {
            let here = characters.min(data.0.len() / width);
            data.take(here * width)?;
            characters -= here;
            if characters == 0 {
                break;
            }
            // Text that goes on says again how wide its characters are.
            data = records.continuation()?;
            width = 1 + (data.number(1)? & 1);
        }
        let mut rest = run_bytes.checked_add(phonetic_bytes)?;
        while rest > data.0.len() {
            rest -= data.0.len();
            data = records.continuation()?;
        }
        data.take(rest)?;
    }
}

/// What is left to read of the stream or of a record.
#[derive(Clone, Copy)]
struct Bytes<'b>(&'b [u8]);

impl<'b> Bytes<'b> {
    fn take(&mut self, count: usize) -> Option<&'b [u8]> {
        let (taken, rest) = self.0.split_at_checked(count)?;
        self.0 = rest;
        Some(taken)
    }

    fn skip(&mut self, count: usize) -> Option<&mut Self> {
        self.take(count)?;
        Some(self)
    }

    /// Reads a number of so many bytes, of which the lowest is first.
    fn number(&mut self, count: usize) -> Option<usize> {
        Some(
            self.take(count)?.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte)),
        )
    }

    fn record(&mut self) -> Option<(u16, Self)> {
        let kind = self.number(2)? as u16;
        let length = self.number(2)?;
        Some((kind, Self(self.take(length)?)))
    }

    /// The next record, if it continues the one before.
    fn continuation(&mut self) -> Option<Self> {
        let mut ahead = *self;
        let (CONTINUE, data) = ahead.record()? else { return None };
        *self = ahead;
        Some(data)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn record(kind: u16, data: &[u8]) -> Vec<u8> {
        [&kind.to_le_bytes(), &(data.len() as u16).to_le_bytes(), data].concat()
    }

    /// The bytes that the cells of one sheet would copy. The one shared string has five characters.
    fn check(continuation: &[u8], cells: &[u8]) -> Option<u64> {
        let strings =
            [record(STRINGS, b"12345678\x05\0\0abc"), record(CONTINUE, continuation)].concat();
        let start = (strings.len() as u32 + 12).to_le_bytes();
        let end = record(END, &[]);
        let stream = [&strings, &record(SHEET, &start), &end, cells, &end].concat();
        let mut workbook = Workbook::default();
        workbook.check(&stream).map(|()| workbook.copied_bytes)
    }

    #[test]
    fn a_shared_string_counts_for_each_cell() {
        let cell = record(STRING_CELL, &[0; 10]);
        assert_eq!(check(b"\x01d\0e\0", &cell.repeat(3)), Some(15));
    }

    #[test]
    fn what_calamine_would_fail_on_is_refused() {
        for continuation in [&b""[..], b"\0d", b"\0de\x01\0\x08"] {
            assert_eq!(check(continuation, &[]), None);
        }
        let cells = [
            record(NUMBERS, &[0, 0, 2, 0, 1, 0]),
            record(MERGES, &[1, 0]),
            record(STRING_CELL, &[1; 10]),
        ];
        for cell in cells {
            assert_eq!(check(b"\0de", &cell), None);
        }
    }
}
