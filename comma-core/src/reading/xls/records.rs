//! Goes through the records of an XLS file before calamine gets them. The layouts are those of
//! Microsoft's MS-XLS.
//!
//! calamine panics on some records that are too short, drops a cell whose shared string is not
//! there, and holds a copy of that string for each cell, so those are checked. It hides number
//! formats, cuts off a formula's long result and garbles an emoji that two records share, so those
//! are noted.

use std::collections::HashMap;

use super::bytes::Bytes;
use crate::base::error::Result;
use crate::reading::Limits;
use crate::reading::failure::{damaged, has_password, other_format};
use crate::reading::merges::MergeIndex;
use crate::reading::value::NumberFormat;
use crate::values::cell::serial::DateSystem;

/// No record has this type. A part of the file that was overwritten with zeros reads as it.
const ZEROED: u16 = 0x0000;
const FORMULA: u16 = 0x0006;
const EOF: u16 = 0x000A;
const DATE_1904: u16 = 0x0022;
const FILE_PASS: u16 = 0x002F;
const BOUND_SHEET: u16 = 0x0085;
const MUL_RK: u16 = 0x00BD;
const XF: u16 = 0x00E0;
const MERGE_CELLS: u16 = 0x00E5;
const SST: u16 = 0x00FC;
const LABEL_SST: u16 = 0x00FD;
const RECALC_ID: u16 = 0x01C1;
const NUMBER: u16 = 0x0203;
const STRING: u16 = 0x0207;
const RK: u16 = 0x027E;
const FORMAT: u16 = 0x041E;
const BOF: u16 = 0x0809;

/// The limit on repeated text is checked only after the scan, so the scan copies no more bytes than
/// this.
const MAX_COPIED: u64 = 64 << 20;

/// A cell's row and column, counted from 0.
type Place = (u32, usize);

/// What calamine does not tell of a workbook.
pub(super) struct WorkbookExtras {
    /// Whether the file is of Excel 97 or later.
    pub(super) is_unicode: bool,
    pub(super) date_system: DateSystem,
    /// Whether the file names the version of the program that has calculated it, or is older than that record.
    pub(super) is_calculated: bool,
    /// In the order in which the workbook lists them.
    pub(super) sheets: Vec<SheetExtras>,
}

#[derive(Default)]
pub(super) struct SheetExtras {
    /// The number formats that show a date, a time or leading zeros.
    pub(super) formats: HashMap<Place, NumberFormat>,
    /// The texts that take more than one record.
    pub(super) long_texts: HashMap<Place, String>,
    pub(super) merges: MergeIndex,
}

impl WorkbookExtras {
    pub(super) fn scan(stream: &[u8], limits: Limits) -> Result<Self> {
        if is_before_excel_5(stream) {
            return Err(other_format("a workbook of Excel 4 or older"));
        }
        let mut scanner = RecordScanner::default();
        let extras = scanner.workbook(stream);
        if scanner.has_password {
            return Err(has_password());
        }
        limits.check_repeated_bytes(scanner.copied_bytes)?;
        extras.ok_or_else(|| damaged("one of its records is cut off or out of place"))
    }
}

/// Whether the bytes start with the first record of Excel 2, 3 or 4.
pub(in crate::reading) fn is_before_excel_5(start: &[u8]) -> bool {
    matches!(start, [0x09, 0x00 | 0x02 | 0x04, 4 | 6 | 8 | 16, 0, ..])
}

/// Scans the workbook's records. Each method gives `None` if a record is damaged.
#[derive(Default)]
struct RecordScanner {
    has_password: bool,
    is_unicode: bool,
    /// The length of each shared string.
    strings: Vec<u16>,
    /// The shared strings that span several records and have a surrogate pair, by their index.
    split_strings: HashMap<usize, String>,
    copied_bytes: u64,
    /// The number format of each cell format.
    formats: Vec<NumberFormat>,
}

impl RecordScanner {
    fn workbook(&mut self, stream: &[u8]) -> Option<WorkbookExtras> {
        const EXCEL_97: usize = 0x0600;
        let mut records = Bytes(stream);
        let mut date_system = DateSystem::From1900;
        let mut has_recalc_id = false;
        let mut sheet_starts = Vec::new();
        let mut formats_by_id = HashMap::new();
        let mut format_ids = Vec::new();
        loop {
            let (kind, mut data) = records.record()?;
            match kind {
                EOF => break,
                ZEROED if data.0.is_empty() => return None,
                BOF => self.is_unicode = data.number(2)? >= EXCEL_97,
                FILE_PASS => {
                    self.has_password = true;
                    return None;
                }
                DATE_1904 if data.number(2)? == 1 => date_system = DateSystem::From1904,
                RECALC_ID => has_recalc_id = true,
                FORMAT => formats_by_id.extend(self.number_format(data)),
                XF => format_ids.push(data.skip(2)?.number(2)?),
                BOUND_SHEET => sheet_starts.push((data.number(4)?, sheet_starts.len())),
                SST => self.strings = string_lengths(data, &mut records, &mut self.split_strings)?,
                _ => {}
            }
        }
        let format = |id| {
            formats_by_id.entry(id).or_insert_with(|| NumberFormat::built_in(id as u32)).clone()
        };
        self.formats = format_ids.into_iter().map(format).collect();
        let mut sheets = Vec::from_iter(sheet_starts.iter().map(|_| SheetExtras::default()));
        // Sheets that overlap would be read many times over.
        sheet_starts.sort_unstable();
        for (start, index) in sheet_starts {
            records.take(start.checked_sub(stream.len() - records.0.len())?)?;
            sheets[index] = self.sheet(&mut records)?;
        }
        Some(WorkbookExtras {
            is_unicode: self.is_unicode,
            date_system,
            is_calculated: has_recalc_id || !self.is_unicode,
            sheets,
        })
    }

    /// Gives a number format with its id.
    fn number_format(&self, mut data: Bytes<'_>) -> Option<(usize, NumberFormat)> {
        let id = data.number(2)?;
        let code = if self.is_unicode {
            data.text(&mut Bytes(&[]))?
        } else {
            // All that has a meaning in a code is ASCII, whatever the code page.
            let length = data.number(1)?;
            data.take(length)?.iter().map(|&byte| char::from(byte)).collect()
        };
        Some((id, NumberFormat::parse(&code)))
    }

    fn sheet(&mut self, records: &mut Bytes<'_>) -> Option<SheetExtras> {
        let mut extras = SheetExtras::default();
        let mut last_formula = (0, 0);
        // A chart has a beginning and an end of its own, inside those of its sheet.
        let mut depth = 0;
        loop {
            let (kind, mut data) = records.record()?;
            match kind {
                ZEROED if data.0.is_empty() => return None,
                BOF => depth += 1,
                EOF if depth <= 1 => return Some(extras),
                EOF => depth -= 1,
                _ if depth > 1 => {}
                NUMBER | RK | FORMULA => {
                    let place = (data.number(2)? as u32, data.number(2)?);
                    self.note_format(place, data.number(2)?, &mut extras);
                    last_formula = if kind == FORMULA { place } else { last_formula };
                }
                MUL_RK => self.mul_rk(data, &mut extras)?,
                STRING if self.is_unicode && { *records }.continuation().is_some() => {
                    extras.long_texts.insert(last_formula, data.text(records)?);
                }
                MERGE_CELLS => {
                    for _ in 0..data.number(2)? {
                        let (top, bottom, left, right) =
                            (data.number(2)?, data.number(2)?, data.number(2)?, data.number(2)?);
                        extras.merges.add(left, top as u32 + 1, bottom as u32 + 1);
                        if right > left {
                            extras.merges.add_across(left, top as u32 + 1);
                        }
                    }
                }
                LABEL_SST => {
                    let place = (data.number(2)? as u32, data.number(2)?);
                    let index = data.skip(2)?.number(4)?;
                    if let Some(text) =
                        self.split_strings.get(&index).filter(|_| self.copied_bytes < MAX_COPIED)
                    {
                        extras.long_texts.insert(place, text.clone());
                    }
                    self.copied_bytes += u64::from(*self.strings.get(index)?);
                }
                _ => {}
            }
        }
    }

    /// Reads a `MulRk` record: a row, a first column, a format and a number for each cell, and a
    /// last column.
    fn mul_rk(&self, mut data: Bytes<'_>, extras: &mut SheetExtras) -> Option<()> {
        let (row, first) = (data.number(2)? as u32, data.number(2)?);
        let mut cells = Bytes(data.take(data.0.len().checked_sub(2)?)?);
        let last = data.number(2).filter(|&last| first <= last && last < usize::from(u16::MAX))?;
        for column in first..=last {
            self.note_format((row, column), cells.number(2)?, extras);
            cells.take(4)?;
        }
        Some(())
    }

    fn note_format(&self, place: Place, index: usize, extras: &mut SheetExtras) {
        if let Some(format) = self.formats.get(index).filter(|format| format.changes_value()) {
            extras.formats.insert(place, format.clone());
        }
    }
}

/// Walks the shared strings, which go on in further records.
fn string_lengths<'b>(
    mut data: Bytes<'b>,
    records: &mut Bytes<'b>,
    split: &mut HashMap<usize, String>,
) -> Option<Vec<u16>> {
    let mut lengths = Vec::new();
    let mut units = Vec::new();
    data.take(8)?;
    loop {
        while data.0.is_empty() {
            let Some(next) = records.continuation() else { return Some(lengths) };
            data = next;
        }
        let characters = data.number(2)?;
        lengths.push(characters as u16);
        let flags = data.number(1)?;
        let run_bytes = if flags & 8 != 0 { 4 * data.number(2)? } else { 0 };
        let phonetic_bytes = if flags & 4 != 0 { data.number(4)? } else { 0 };
        let records_left = records.0.len();
        units.clear();
        data.characters(characters, flags, records, |unit| units.push(unit))?;
        if records.0.len() < records_left
            && units.iter().any(|unit| (0xD800..0xDC00).contains(unit))
        {
            split.insert(lengths.len() - 1, String::from_utf16_lossy(&units));
        }
        let mut rest = run_bytes.checked_add(phonetic_bytes)?;
        while rest > data.0.len() {
            rest -= data.0.len();
            data = records.continuation()?;
        }
        data.take(rest)?;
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
        let strings = [record(SST, b"12345678\x05\0\0abc"), record(0x003C, continuation)].concat();
        let start = (strings.len() as u32 + 12).to_le_bytes();
        let end = record(EOF, &[]);
        let stream = [&strings, &record(BOUND_SHEET, &start), &end, cells, &end].concat();
        let mut scanner = RecordScanner::default();
        scanner.workbook(&stream).map(|_| scanner.copied_bytes)
    }

    #[test]
    fn a_shared_string_counts_for_each_cell() {
        let cell = record(LABEL_SST, &[0; 10]);
        assert_eq!(check(b"\x01d\0e\0", &cell.repeat(3)), Some(15));
    }

    #[test]
    fn a_character_may_be_split_between_two_records() {
        let mut split = HashMap::new();
        let continuation = record(0x003C, b"\x01\x00\xDE");
        string_lengths(Bytes(b"12345678\x02\0\x01\x3D\xD8"), &mut Bytes(&continuation), &mut split);
        assert_eq!(split[&0], "😀");
    }

    #[test]
    fn what_calamine_would_fail_on_is_refused() {
        for continuation in [&b""[..], b"\0d", b"\0de\x01\0\x08"] {
            assert_eq!(check(continuation, &[]), None);
        }
        let cells = [
            record(MUL_RK, &[0, 0, 2, 0, 1, 0]),
            record(MERGE_CELLS, &[1, 0]),
            vec![0; 8],
            record(LABEL_SST, &[1; 10]),
        ];
        for cell in cells {
            assert_eq!(check(b"\0de", &cell), None);
        }
    }
}
