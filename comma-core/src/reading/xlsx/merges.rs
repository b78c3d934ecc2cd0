//! Tells which cells a merge covers, though a sheet lists its merges only after all its cells.
//!
//! Looking ahead unpacks the sheet twice, which takes about 50% longer, so a large sheet avoids it
//! where it can. Spreadsheet programs write each covered cell as a blank `<c>`, so a cell that they
//! leave out is assumed to be in no merge. The merges at the end of the sheet check that
//! assumption.

use std::io::Read;

use super::cell::CellReference;
use crate::base::error::Result;
use crate::reading::Limits;
use crate::reading::failure::{in_cell, unreadable};
use crate::reading::merges::MergeIndex;
use crate::reading::xml::XmlReader;

/// A sheet of fewer bytes than this is unpacked twice in a few milliseconds.
pub(super) const LARGE_SHEET_BYTES: u64 = 4 << 20;

/// Reads what is left of a sheet's part, and gives the merges in it.
pub(super) fn read(xml: &mut XmlReader<impl Read>, limits: Limits) -> Result<MergeIndex> {
    let mut merges = MergeIndex::default();
    while xml.next_child_named(1, "mergeCells")? {
        while xml.next_child_named(2, "mergeCell")? {
            let range = xml.attribute("ref")?.unwrap_or_default();
            let (first, last) = range.split_once(':').unwrap_or_default();
            if let Some((first, last)) = CellReference::parse(first).zip(CellReference::parse(last))
            {
                merges.add(first.column as usize, first.row, last.row);
                if last.column > first.column {
                    merges.add_across(first.column as usize, first.row);
                }
            }
            limits.check_merges(merges.count())?;
        }
    }
    Ok(merges)
}

/// As `read`, from the start of a part and without parsing its cells.
pub(super) fn read_past_cells(
    xml: &mut XmlReader<impl Read>,
    limits: Limits,
) -> Result<MergeIndex> {
    if xml.next_child_named(1, "sheetData")? {
        xml.skip_to_end_tag()?;
    }
    let merges = read(xml, limits)?;
    // A comment can make the skip stop early. Tags are then left after the root's end, which fails
    // here.
    xml.expect_end()?;
    Ok(merges)
}

/// The cells that were taken to be in no merge, without looking ahead.
#[derive(Default)]
pub(super) struct AssumedUnmerged {
    /// For each column, a bit for each row.
    columns: Vec<Vec<u64>>,
}

impl AssumedUnmerged {
    #[inline]
    pub(super) fn add(&mut self, column: usize, row: u32) {
        if self.columns.len() <= column {
            self.columns.resize(column + 1, Vec::new());
        }
        let (bits, word) = (&mut self.columns[column], row as usize / 64);
        if bits.len() <= word {
            bits.resize(word + 1, 0);
        }
        bits[word] |= 1 << (row % 64);
    }

    /// Refuses a sheet in which a merge covers one of the cells after all.
    pub(super) fn check(&self, merges: &MergeIndex) -> Result<()> {
        if merges.count() == 0 {
            return Ok(());
        }
        for (column, bits) in self.columns.iter().enumerate() {
            let is_assumed = |row: &u32| bits[*row as usize / 64] >> (row % 64) & 1 == 1;
            let mut rows = (1..64 * bits.len() as u32).filter(is_assumed);
            if let Some(row) = rows.find(|&row| merges.joins(column, row - 1, row)) {
                let why = "the cell was read as empty, and is merged with the one above it; open the \
                    file in a spreadsheet program and save it again";
                return Err(in_cell(unreadable(why), row, column));
            }
        }
        Ok(())
    }
}
